//! A polynomial as an equation, solved for its last variable.

use super::print::sum;
use super::{Dialect, Names};
use crate::algebra::{Polynomial, Term};

impl Polynomial {
    /// The equation that the polynomial is 0, solved for its last variable if only one power of that occurs:
    /// `y = 98*x/(x + 6.2)`. Otherwise the head stands on the left. A law is not divided by what can be 0 at one
    /// of its points: `x*y + 6.2*y = 98*x`. Exact coefficients stay exact, as decimals where those end. Panics if
    /// there are too few names.
    pub fn to_equation(&self, names: &Names) -> String {
        let last = self.terms().flat_map(|(term, _)| term.factors()).max();
        let (variable, power) = last.unwrap_or_default();
        let exponents = || self.terms().map(|(term, _)| term.exponent(variable));
        let solvable = power > 0 && exponents().all(|e| e == 0 || e == power) && exponents().any(|e| e == 0);
        let divides = solvable && !self.has_pole();
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for (term, coefficient) in self.terms() {
            let (negative, magnitude) = coefficient.spell_as_decimal(names.dialect(), 1);
            if solvable && term.exponent(variable) == power {
                left.push((
                    term.with_exponent(variable, if divides { 0 } else { power }),
                    (negative, magnitude),
                ));
            } else if !solvable && term == self.head() {
                left.push((term.clone(), (negative, magnitude)));
            } else {
                right.push((term.clone(), (!negative, magnitude)));
            }
        }
        // "x/(3 - y)" reads better than "-x/(y - 3)", and "5 - 2*x" than "-2*x + 5".
        let is_negative = |(_, (negative, _)): &(Term, (bool, String))| *negative;
        if right.iter().all(is_negative) && left.iter().any(is_negative) {
            left.iter_mut().chain(&mut right).for_each(|(_, (negative, _))| *negative = !*negative);
        }
        for side in [&mut left, &mut right] {
            if let Some(positive) = side.iter().position(|term| !is_negative(term)) {
                side[..=positive].rotate_right(1);
            }
        }
        let text = |terms: &[(Term, (bool, String))]| {
            if terms.is_empty() {
                "0".to_owned()
            } else {
                sum(terms.iter().map(|(t, c)| (t, c.clone())), names)
            }
        };
        let (above, below) = (text(&right), text(&left));
        if !divides {
            return format!("{below} = {above}");
        }
        let grouped =
            |text: String, marks: &[char]| if text.contains(marks) { format!("({text})") } else { text };
        let quotient = match names.dialect() {
            _ if below == "1" => above,
            Dialect::Latex => format!("\\frac{{{above}}}{{{below}}}"),
            _ => format!("{}/{}", grouped(above, &[' ']), grouped(below, &[' ', '*', '/', '-'])),
        };
        format!("{} = {quotient}", Term::default().with_exponent(variable, power).to_text(names))
    }
}
