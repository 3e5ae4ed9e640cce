//! An input number, held exactly.

use super::{Wide, euclid};
use crate::runtime::{Control, Result, fail};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::fmt;
use std::hash::{Hash, Hasher};

/// A coordinate or a tolerance: an exact rational, from text, from a fraction or from a double.
///
/// Text is parsed with [`str::parse`]: `5.1`, `-1e-4`, `.5` and `2/3` are all exact.
#[derive(Clone, Debug)]
pub struct Number(pub(crate) Repr);

/// Exact numbers have one form each, so that equal values compare equal without arithmetic.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Repr {
    /// ±digits · 10^exponent, with no trailing zero in `digits`. It needs no allocation.
    Decimal { negative: bool, digits: u64, exponent: i32 },
    /// Any other rational, in lowest terms.
    Ratio(Box<BigRational>),
    /// Finite, and never −0.
    Double(f64),
}

/// The largest exponent of a [`Repr::Decimal`].
const DECIMAL_RANGE: i32 = 350;

/// The powers of ten that a double holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];

pub(crate) fn power_of_ten(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

/// The nearest multiple of 10^place, as a count of those.
pub(crate) fn round_to_place(x: &BigRational, place: i64) -> BigInt {
    let numerator = x.numer() * power_of_ten(-place.min(0) as u32);
    let denominator = x.denom() * power_of_ten(place.max(0) as u32);
    num_integer::Integer::div_floor(&(numerator * 2 + &denominator), &(denominator * 2))
}

impl Number {
    pub(crate) const ZERO: Self = Self(Repr::Decimal { negative: false, digits: 0, exponent: 0 });

    /// The exact binary value of a double. NaN and the infinities are errors.
    pub fn from_f64(x: f64) -> Result<Self> {
        if !x.is_finite() {
            fail!(Data, "{x} is not a finite number");
        }
        Ok(Self(Repr::Double(x + 0.0)))
    }

    /// `numerator / denominator`, which need not be in lowest terms.
    pub fn from_fraction(numerator: &BigInt, denominator: &BigInt) -> Result<Self> {
        if denominator.is_zero() {
            fail!(Data, "the denominator is zero");
        }
        Ok(Self::from_lowest_terms(euclid::lowest_terms(numerator, denominator, &Control::unlimited())?))
    }

    /// `None` if the number needs a [`Repr::Ratio`].
    #[inline]
    pub(super) fn decimal(negative: bool, mut digits: u64, mut exponent: i64) -> Option<Self> {
        if digits == 0 {
            return Some(Self::ZERO);
        }
        while digits.is_multiple_of(10) {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        let exponent =
            i32::try_from(exponent).ok().filter(|e| (-DECIMAL_RANGE..=DECIMAL_RANGE).contains(e))?;
        Some(Self(Repr::Decimal { negative, digits, exponent }))
    }

    pub(crate) fn from_lowest_terms(x: BigRational) -> Self {
        Self::as_decimal(&x).unwrap_or_else(|| Self(Repr::Ratio(Box::new(x))))
    }

    fn as_decimal(x: &BigRational) -> Option<Self> {
        let most_bits = 64 + 4 * DECIMAL_RANGE as u64;
        if x.numer().bits().max(x.denom().bits()) > most_bits {
            return None;
        }
        let twos = x.denom().trailing_zeros()?;
        let (mut rest, mut fives) = (x.denom() >> twos, 0);
        while (&rest % 5u32).is_zero() {
            (rest, fives) = (rest / 5u32, fives + 1);
        }
        if !rest.is_one() {
            return None;
        }
        let places = twos.max(fives);
        let (mut digits, mut exponent) =
            (x.numer().abs() * power_of_ten(places as u32) / x.denom(), -(places as i64));
        while digits.bits() > 64 && (&digits % 10u32).is_zero() {
            (digits, exponent) = (digits / 10u32, exponent + 1);
        }
        Self::decimal(x.is_negative(), digits.to_u64()?, exponent)
    }

    /// The exact value, in lowest terms.
    pub fn to_rational(&self) -> BigRational {
        match &self.0 {
            &Repr::Decimal { negative, mut digits, exponent } => {
                // `digits` has no factor 10, so only its twos or its fives can cancel.
                let places = exponent.min(0).unsigned_abs();
                let (twos, mut fives) = (places.min(digits.trailing_zeros()), 0);
                digits >>= twos;
                while fives < places && digits.is_multiple_of(5) {
                    (digits, fives) = (digits / 5, fives + 1);
                }
                let numerator = power_of_ten(exponent.max(0) as u32) * digits;
                let denominator = BigInt::from(5).pow(places - fives) << (places - twos);
                BigRational::new_raw(if negative { -numerator } else { numerator }, denominator)
            }
            Repr::Ratio(x) => (**x).clone(),
            &Repr::Double(x) => Wide::from(x).to_rational(),
        }
    }

    /// The nearest double: infinite or zero when the number is out of a double's range.
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            Repr::Double(x) => x,
            Repr::Decimal { digits, exponent, .. } if digits >> 53 == 0 && exponent.abs() <= 22 => {
                self.to_wide().to_f64()
            }
            _ => self.to_rational().to_f64().expect("a rational is never NaN"),
        }
    }

    /// Within 3.02 roundings.
    #[inline]
    pub(crate) fn to_wide(&self) -> Wide {
        match self.0 {
            Repr::Double(x) => x.into(),
            Repr::Decimal { negative, digits, exponent: exponent @ -22..=0 } => {
                (if negative { -(digits as f64) } else { digits as f64 } / POWERS_OF_TEN[-exponent as usize])
                    .into()
            }
            _ => self.minus(&Self::ZERO),
        }
    }

    /// `self − other`, subtracted exactly and then rounded: within 3.02 roundings.
    #[inline]
    pub(crate) fn minus(&self, other: &Self) -> Wide {
        let quick = match (&self.0, &other.0) {
            (Repr::Double(a), Repr::Double(b)) => Some(a - b).filter(|x| x.is_finite()),
            _ => self.decimal_difference(other),
        };
        quick.map_or_else(|| self.rational_difference(other), Wide::from)
    }

    #[inline]
    fn decimal_difference(&self, other: &Self) -> Option<f64> {
        let signed = |x: &Self| match x.0 {
            Repr::Decimal { negative, digits, exponent } => {
                Some((if negative { -i128::from(digits) } else { i128::from(digits) }, exponent))
            }
            _ => None,
        };
        let ((a, a_exponent), (b, b_exponent)) = (signed(self)?, signed(other)?);
        let exponent = a_exponent.min(b_exponent);
        let aligned = |digits: i128, own: i32| {
            (own - exponent <= 18)
                .then(|| digits * i128::from(POWERS_OF_TEN[(own - exponent) as usize] as i64))
        };
        let difference = aligned(a, a_exponent)? - aligned(b, b_exponent)?;
        let difference =
            i64::try_from(difference).map_or_else(|_| wide_integer(difference), |small| small as f64);
        match exponent {
            0..=22 => Some(difference * POWERS_OF_TEN[exponent as usize]),
            -22..0 => Some(difference / POWERS_OF_TEN[-exponent as usize]),
            -44..-22 => Some(difference / 1e22 / POWERS_OF_TEN[(-exponent - 22) as usize]),
            _ => None,
        }
    }

    fn rational_difference(&self, other: &Self) -> Wide {
        let (a, b) = (self.to_rational(), other.to_rational());
        Wide::from_fraction(&(a.numer() * b.denom() - b.numer() * a.denom()), &(a.denom() * b.denom()))
    }

    /// The binary logarithm of one unit in the last digit. Zeros before the point count as digits.
    pub(crate) fn log_unit(&self) -> f64 {
        match &self.0 {
            Repr::Decimal { exponent, .. } => f64::from(*exponent.min(&0)) * std::f64::consts::LOG2_10,
            Repr::Ratio(x) => -Wide::from_integer(x.denom()).log2(),
            Repr::Double(x) => Wide::from(*x).to_dyadic().1.min(0) as f64,
        }
    }

    pub(crate) fn abs(&self) -> Self {
        Self(match &self.0 {
            &Repr::Decimal { digits, exponent, .. } => Repr::Decimal { negative: false, digits, exponent },
            Repr::Ratio(x) => Repr::Ratio(Box::new(x.abs())),
            Repr::Double(x) => Repr::Double(x.abs()),
        })
    }

    /// `self / 100 · whole`, exactly.
    pub(crate) fn percent_of(&self, whole: &Self) -> Self {
        if let (
            &Repr::Decimal { negative: p, digits: a, exponent: e },
            &Repr::Decimal { negative: q, digits: b, exponent: f },
        ) = (&self.0, &whole.0)
            && let Some(short) =
                a.checked_mul(b).and_then(|digits| Self::decimal(p != q, digits, (e + f - 2).into()))
        {
            return short;
        }
        Self::from_lowest_terms(self.to_rational() * whole.to_rational() / BigInt::from(100))
    }

    /// About what it takes beyond its own size.
    pub(crate) fn heap_bytes(&self) -> usize {
        if let Repr::Ratio(x) = &self.0 {
            160 + (x.numer().bits() + x.denom().bits()) as usize / 8
        } else {
            0
        }
    }

    pub(crate) fn is_double(&self) -> bool {
        matches!(self.0, Repr::Double(_))
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Decimal { digits: 0, .. } | Repr::Double(0.0))
    }

    pub(crate) fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Decimal { negative, .. } => *negative,
            Repr::Ratio(x) => x.is_negative(),
            Repr::Double(x) => *x < 0.0,
        }
    }
}

/// Kept out of line, or the compiler would always take this slow conversion.
#[cold]
#[inline(never)]
fn wide_integer(n: i128) -> f64 {
    n as f64
}

// No double here is NaN.
impl Eq for Repr {}

impl Hash for Repr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            &Self::Decimal { negative, digits, exponent } => {
                state.write_u64(digits ^ (exponent as u64) << 48 ^ u64::from(negative) << 47);
            }
            Self::Ratio(x) => (x.numer(), x.denom()).hash(state),
            Self::Double(x) => state.write_u64(x.to_bits()),
        }
    }
}

/// An exact number prints as text that parses back to it; a double, as the shortest text that rounds to it.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            &Repr::Decimal { negative, digits, exponent } => {
                let (sign, places) = (if negative { "-" } else { "" }, exponent.unsigned_abs() as usize);
                match exponent {
                    0..=15 => write!(f, "{sign}{digits}{:0<places$}", ""),
                    -25..0 => {
                        let text = format!("{digits:0>width$}", width = places + 1);
                        let (whole, fraction) = text.split_at(text.len() - places);
                        write!(f, "{sign}{whole}.{fraction}")
                    }
                    _ => write!(f, "{sign}{digits}e{exponent}"),
                }
            }
            Repr::Ratio(x) => write!(f, "{x}"),
            Repr::Double(x) => write!(f, "{x:?}"),
        }
    }
}

/// `count · 10^place`.
pub(crate) fn decimal(count: BigInt, place: i64, control: &Control) -> Result<BigRational> {
    control.poll()?;
    euclid::lowest_terms(
        &(count * power_of_ten(place.max(0) as u32)),
        &power_of_ten(-place.min(0) as u32),
        control,
    )
}
