//! Text to [`Number`], whatever the locale.

use super::Number;
use super::number::power_of_ten;
use crate::runtime::{Error, Result, excerpt, fail};
use num_bigint::BigInt;
use num_traits::One;
use std::str::FromStr;

/// A decimal as written.
struct Written<'a> {
    negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
    /// The power of ten of the last digit.
    last_place: i64,
}

impl<'a> Written<'a> {
    fn read(text: &'a [u8]) -> Option<Self> {
        let (negative, text) = sign(text);
        let (whole, text) = digits(text);
        let (fraction, text) = text.strip_prefix(b".").map_or((&[][..], text), digits);
        let exponent = match text {
            [] => 0,
            [b'e' | b'E' | b'd' | b'D', text @ ..] => {
                let (negative, text) = sign(text);
                let (exponent @ [_, ..], []) = digits(text) else { return None };
                let size =
                    exponent.iter().fold(0, |n: i64, digit| (10 * n + i64::from(digit - b'0')).min(1 << 50));
                if negative { -size } else { size }
            }
            _ => return None,
        };
        let last_place = exponent - fraction.len() as i64;
        (whole.len() + fraction.len() > 0).then_some(Self { negative, whole, fraction, last_place })
    }

    /// How many digits it has when written out with no exponent.
    fn length(&self) -> u64 {
        let written = (self.whole.len() + self.fraction.len()) as u64;
        if self.last_place >= 0 {
            written + self.last_place as u64
        } else {
            written.max(self.last_place.unsigned_abs())
        }
    }

    fn small(&self) -> Option<Number> {
        let append = |n: u64, digit: &u8| n.checked_mul(10)?.checked_add(u64::from(digit - b'0'));
        let digits = self.fraction.iter().try_fold(self.whole.iter().try_fold(0, append)?, append)?;
        Number::decimal(self.negative, digits, self.last_place)
    }

    fn fraction(&self) -> (BigInt, BigInt) {
        let digits = BigInt::parse_bytes(&[self.whole, self.fraction].concat(), 10).expect("only digits");
        let digits = if self.negative { -digits } else { digits };
        let power = power_of_ten(self.last_place.unsigned_abs() as u32);
        if self.last_place >= 0 { (digits * power, BigInt::one()) } else { (digits, power) }
    }
}

/// The common case in one pass: up to 19 digits, with at most a minus and a point.
#[inline]
fn plain(text: &[u8]) -> Option<(Number, Option<i64>)> {
    let rest = text.strip_prefix(b"-").unwrap_or(text);
    let (mut digits, mut point) = (0u64, None);
    for (i, &byte) in rest.iter().enumerate() {
        match byte {
            b'0'..=b'9' if i < 19 => digits = 10 * digits + u64::from(byte - b'0'),
            b'.' if point.is_none() && i > 0 => point = Some(i + 1),
            _ => return None,
        }
    }
    let last_place = point.map_or(0, |point| point as i64 - rest.len() as i64);
    Number::decimal(rest.len() < text.len(), digits, last_place)
        .filter(|_| !rest.is_empty())
        .map(|number| (number, Some(last_place)))
}

fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

impl Number {
    /// The most digits that [`str::parse`] takes, counting the zeros that an exponent stands for.
    pub const DEFAULT_MAX_DIGITS: u32 = 20_000;

    /// Parses with another limit than [`Self::DEFAULT_MAX_DIGITS`]. Also gives the power of ten of the last
    /// digit written, which a fraction does not have.
    #[inline]
    pub fn parse_with_limit(text: &str, max_digits: u32) -> Result<(Self, Option<i64>)> {
        plain(text.as_bytes())
            .filter(|_| max_digits >= 19)
            .map_or_else(|| Self::parse_any(text, max_digits), Ok)
    }

    fn parse_any(text: &str, max_digits: u32) -> Result<(Self, Option<i64>)> {
        let bytes = text.as_bytes().trim_ascii();
        let within_limit = |written: &Written| {
            if written.length() > u64::from(max_digits) {
                fail!(
                    Limit,
                    "{} is past the limit of {max_digits} digits, written out in full",
                    excerpt(text)
                );
            }
            Ok(())
        };
        if let Some(written) = Written::read(bytes) {
            within_limit(&written)?;
            let number = match written.small() {
                Some(number) => number,
                None => {
                    let (numerator, denominator) = written.fraction();
                    Self::from_fraction(&numerator, &denominator)?
                }
            };
            return Ok((number, Some(written.last_place)));
        }
        let mut parts = bytes.splitn(2, |&byte| byte == b'/').map(|part| Written::read(part.trim_ascii()));
        let (Some(Some(above)), Some(Some(below))) = (parts.next(), parts.next()) else {
            fail!(Data, "{} is not a number", excerpt(text));
        };
        within_limit(&above)?;
        within_limit(&below)?;
        let (above, below) = (above.fraction(), below.fraction());
        let number = Self::from_fraction(&(above.0 * below.1), &(above.1 * below.0));
        Ok((number.map_err(|error| error.at(excerpt(text)))?, None))
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self::parse_with_limit(text, Self::DEFAULT_MAX_DIGITS)?.0)
    }
}
