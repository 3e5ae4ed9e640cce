//! Terms and polynomials as text.

use super::number::power_of_ten;
use super::{Coefficient, Dialect, Names, Polynomial, Term, Wide};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::f64::consts::LOG10_2;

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

    /// `x` rounded to a multiple of 10^place, unless that is 0.
    fn rounded(x: &BigRational, place: i64) -> Option<Self> {
        let numerator = x.numer().abs() * power_of_ten(-place.min(0) as u32);
        let denominator = x.denom() * power_of_ten(place.max(0) as u32);
        let count: BigInt = (2 * numerator + &denominator) / (2 * denominator);
        let text = count.to_string();
        let digits = text.trim_end_matches('0').to_owned();
        let exponent = place + (text.len() - digits.len()) as i64;
        (!count.is_zero()).then_some(Self { negative: x.is_negative(), digits, exponent })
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
            format!("{digits}{}", "0".repeat(self.exponent as usize))
        } else if power >= 0 {
            format!("{}.{}", &digits[..=power as usize], &digits[power as usize + 1..])
        } else {
            format!("0.{}{digits}", "0".repeat(-power as usize - 1))
        };
        (self.negative, text)
    }
}

impl Coefficient<'_> {
    /// The sign, and the text of the magnitude.
    fn spell(self, dialect: Dialect) -> (bool, String) {
        match self {
            Self::Double(x) => Decimal::shortest(x).spell(dialect),
            Self::Exact(x) => {
                let (numerator, denominator) = (x.numer().magnitude(), x.denom());
                let text = match dialect {
                    _ if denominator.is_one() => numerator.to_string(),
                    Dialect::Latex => format!("\\frac{{{numerator}}}{{{denominator}}}"),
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

fn sum<'a>(terms: impl Iterator<Item = (&'a Term, (bool, String))>, names: &Names) -> String {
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

    /// Like [`Self::to_text`], with just the digits that keep its values within `error` of
    /// [`Self::evaluate`] over the points' bounding box. At high degree that takes more digits than a double has.
    /// Exact coefficients stay exact.
    pub fn to_text_within(&self, names: &Names, error: f64) -> Result<String> {
        let Some((series, monomials)) = self.series() else { return Ok(self.to_text(names)) };
        let share = Wide::from(error).max(series.noise(monomials)) / Wide::from(monomials.len() as f64);
        let expanded = series.expand(monomials, share, &Control::unlimited())?;
        let extents: Vec<f64> =
            (0..self.dimension()).map(|variable| series.frame.extent(variable).log2()).collect();
        // Terms too small to be among the doubles may still be needed at this accuracy.
        let listed: Vec<usize> = self.terms().filter_map(|(term, _)| monomials.position(term)).collect();
        let head = monomials.position(self.head()).expect("the head is a monomial");
        let places = merge(&listed, (0..series.size).rev(), head);
        let terms = places.into_iter().filter_map(|place| {
            let term = &monomials[place];
            if place == head {
                return Some((term, (false, "1".to_owned())));
            }
            let weight: f64 =
                term.factors().map(|(variable, exponent)| extents[variable] * f64::from(exponent)).sum();
            let last_place = ((share.log2() - weight) * LOG10_2).floor() as i64;
            Some((term, Decimal::rounded(&expanded[place], last_place)?.spell(names.dialect())))
        });
        Ok(sum(terms, names))
    }
}

/// The descending `tail`, with `head` as far in as it is in `listed`.
fn merge(listed: &[usize], tail: impl Iterator<Item = usize>, head: usize) -> Vec<usize> {
    let above = listed.iter().take_while(|&&place| place != head).last();
    let (before, after): (Vec<usize>, Vec<usize>) =
        tail.partition(|place| above.is_some_and(|least| place >= least));
    [before, vec![head], after].concat()
}
