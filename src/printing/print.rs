//! Terms and polynomials as text.

use super::{Dialect, Names};
use crate::algebra::{Coefficient, Polynomial, SeriesCoefficients, Term};
use crate::numbers::Wide;
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// ±digits · 10^exponent.
struct Decimal {
    negative: bool,
    digits: String,
    exponent: i64,
}

impl Decimal {
    /// The shortest that reads back as `x`.
    fn shortest(x: f64) -> Self {
        let text = format!("{:e}", x.abs());
        let (mantissa, exponent) = text.split_once('e').expect("the exponent format");
        let digits = mantissa.replace('.', "");
        let exponent = exponent.parse::<i64>().expect("the exponent format") + 1 - digits.len() as i64;
        Self { negative: x < 0.0, digits, exponent }
    }

    /// `count · 10^place`, unless that is 0.
    fn new(count: &BigInt, place: i64) -> Option<Self> {
        let text = count.magnitude().to_string();
        let digits = text.trim_end_matches('0').to_owned();
        let exponent = place + (text.len() - digits.len()) as i64;
        (!count.is_zero()).then_some(Self { negative: count.is_negative(), digits, exponent })
    }

    /// An exact coefficient whose decimal ends, and whose denominator has at least this many bits.
    fn terminating(coefficient: Coefficient, least_bits: u64) -> Option<Self> {
        let Coefficient::Exact(x) = coefficient else { return None };
        let places = x.denom().bits();
        let scaled = x.numer() * crate::numbers::power_of_ten(places.min(4000) as u32);
        let ends = (least_bits..=4000).contains(&places) && (&scaled % x.denom()).is_zero();
        ends.then(|| Self::new(&(scaled / x.denom()), -(places as i64)))?
    }

    fn spell(&self, dialect: Dialect) -> (bool, String) {
        let (digits, length) = (&self.digits, self.digits.len() as i64);
        let power = self.exponent + length - 1;
        let text = if !(-5..9.max(length)).contains(&power) {
            let mantissa = match digits.split_at(1) {
                // Singular reads 1e-5 as a product with the variable e.
                (first, "") if dialect == Dialect::Singular => format!("{first}.0"),
                (first, "") => first.to_owned(),
                (first, rest) => format!("{first}.{rest}"),
            };
            match dialect {
                Dialect::Text | Dialect::Macaulay2 => format!("{mantissa}e{power}"),
                Dialect::Singular => format!("{mantissa}e{power:+}"),
                Dialect::Cocoa => format!("{mantissa}*10^({power})"),
                Dialect::Latex => format!("{mantissa} \\cdot 10^{{{power}}}"),
            }
        } else if self.exponent >= 0 {
            // Singular would take a long integer through a conversion that loses it.
            let point = if dialect == Dialect::Singular && power >= 9 { ".0" } else { "" };
            format!("{digits}{}{point}", "0".repeat(self.exponent as usize))
        } else if power >= 0 {
            format!("{}.{}", &digits[..=power as usize], &digits[power as usize + 1..])
        } else {
            format!("0.{}{digits}", "0".repeat(-power as usize - 1))
        };
        (self.negative, text)
    }
}

impl Coefficient<'_> {
    pub(crate) fn bits(self) -> u64 {
        if let Self::Exact(x) = self { x.numer().bits() + x.denom().bits() } else { 64 }
    }

    /// [`Self::spell`], as a decimal if that ends and the denominator has at least this many bits.
    pub(super) fn spell_as_decimal(self, dialect: Dialect, least_bits: u64) -> (bool, String) {
        Decimal::terminating(self, least_bits).map_or_else(|| self.spell(dialect), |d| d.spell(dialect))
    }

    /// The sign, and the text of the magnitude.
    fn spell(self, dialect: Dialect) -> (bool, String) {
        match self {
            Self::Double(x) => Decimal::shortest(x).spell(dialect),
            Self::Exact(x) => {
                let (numerator, denominator) = (x.numer().magnitude(), x.denom());
                let text = match dialect {
                    _ if denominator.is_one() => numerator.to_string(),
                    Dialect::Latex => format!("\\frac{{{numerator}}}{{{denominator}}}"),
                    // CoCoA warns of each product that follows a bare quotient.
                    Dialect::Cocoa => format!("({numerator}/{denominator})"),
                    _ => format!("{numerator}/{denominator}"),
                };
                (x.is_negative(), text)
            }
        }
    }
}

/// `p/q` or an integer when exact, and otherwise the shortest decimal that reads back as the double.
impl std::fmt::Display for Coefficient<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (negative, magnitude) = self.spell(Dialect::Text);
        write!(f, "{}{magnitude}", if negative { "-" } else { "" })
    }
}

impl Term {
    /// The term in the dialect of `names`. Panics if there are too few names.
    pub fn to_text(&self, names: &Names) -> String {
        let latex = names.dialect() == Dialect::Latex;
        let factor = |(variable, exponent): (usize, u32)| match (&names.as_slice()[variable], exponent) {
            (name, 1) => name.clone(),
            (name, _) if latex => format!("{name}^{{{exponent}}}"),
            (name, _) => format!("{name}^{exponent}"),
        };
        let factors: Vec<String> = self.factors().map(factor).collect();
        if factors.is_empty() { "1".to_owned() } else { factors.join(if latex { " " } else { "*" }) }
    }
}

pub(super) fn sum<'a>(terms: impl Iterator<Item = (&'a Term, (bool, String))>, names: &Names) -> String {
    let mut text = String::new();
    for (term, (negative, magnitude)) in terms {
        text += match (text.is_empty(), negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        if term.degree() == 0 {
            text += &magnitude;
            continue;
        }
        if magnitude != "1" {
            text += &magnitude;
            text += if names.dialect() == Dialect::Latex { " " } else { "*" };
        }
        text += &term.to_text(names);
    }
    text
}

impl Polynomial {
    /// The polynomial in the dialect of `names`, with every digit. Panics if there are too few names.
    pub fn to_text(&self, names: &Names) -> String {
        sum(self.terms().map(|(term, coefficient)| (term, coefficient.spell(names.dialect()))), names)
    }

    /// The same, with every exact coefficient as a decimal if that ends.
    pub(crate) fn to_decimal_text(&self, names: &Names) -> String {
        sum(
            self.terms().map(|(term, coefficient)| (term, coefficient.spell_as_decimal(names.dialect(), 2))),
            names,
        )
    }

    /// A bound on the length of [`Self::to_text`].
    pub(crate) fn text_bound(&self, names: &Names) -> usize {
        let length = |(term, coefficient): (&Term, Coefficient)| {
            coefficient.bits() as usize / 3
                + 50
                + term.factors().map(|factor| names.as_slice()[factor.0].len() + 14).sum::<usize>()
        };
        self.terms().map(length).sum()
    }

    /// Like [`Self::to_text`], with just the digits that keep its values within `error` of
    /// [`Self::evaluate`] over the points' bounding box. At high degree that takes more digits than a double has.
    /// With an error of 0 it keeps all the digits that mean anything. The head comes first. Exact coefficients
    /// stay exact, as decimals where those end.
    pub fn to_text_within(&self, names: &Names, error: f64) -> Result<String> {
        let Some((series, monomials)) = self.series() else {
            // Small fractions are simpler than their decimals, and 125089/10 is not.
            let spell =
                |c: Coefficient| c.spell_as_decimal(names.dialect(), if c.bits() > 8 { 1 } else { 5 });
            return Ok(sum(self.terms().map(|(term, coefficient)| (term, spell(coefficient))), names));
        };
        let noise = series.noise(monomials);
        let floor = if matches!(series.coefficients, SeriesCoefficients::Double(_)) {
            noise.shifted(-10)
        } else {
            Wide::ZERO
        };
        let error = if error.is_normal() { floor.max(error.abs().into()) } else { noise };
        let decimals = series.decimals(monomials, error, &Control::unlimited())?;
        // Terms too small to be among the doubles may still be needed at this accuracy.
        let tail =
            decimals.iter().zip(monomials.terms().take(series.size)).filter_map(|((count, place), term)| {
                Some((term, Decimal::new(count, *place)?.spell(names.dialect())))
            });
        Ok(sum(std::iter::once((self.head(), (false, "1".to_owned()))).chain(tail.rev()), names))
    }
}
