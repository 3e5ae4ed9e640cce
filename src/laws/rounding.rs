//! The simplest coefficients for which a law is proved.
//!
//! It allows longer and longer numbers. At each length it fixes one coefficient after another, and fits the rest
//! again, so that the most complicated of them is as simple as can be.

use super::fit::{ALL_FREE, Fit, Free};
use super::proof::unproved_point;
use crate::algebra::Points;
use crate::certify::{length, neighbours};
use crate::numbers::Wide;
use crate::runtime::{Control, Result};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::f64::consts::LN_10;

/// The lengths that are allowed in turn, in digits beyond that of 1. The last admits any double.
const DIGITS: [f64; 22] =
    [0., 1., 1.5, 2., 2.5, 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15., 16., 17., 18., 21.];
/// The values of one coefficient that are followed up.
const BRANCHES: usize = 3;

/// One coefficient for each term of the fit, proved for the boxes of `points`, which are those of the fit.
pub(super) fn simplest(
    fit: &mut Fit,
    points: &Points,
    control: &Control,
) -> Result<Option<Vec<BigRational>>> {
    let values = vec![BigRational::one(); fit.support.terms.len()];
    let mut rounding = Rounding { fit, points, values, equations: Vec::new(), control };
    let found = rounding.at_any_length()? || (rounding.add_equations()? && rounding.at_any_length()?);
    Ok(found.then_some(rounding.values))
}

struct Rounding<'a, 'b> {
    fit: &'a mut Fit<'b>,
    points: &'a Points,
    values: Vec<BigRational>,
    /// Each gives the coefficient at its index: the values' products with the row add up to 0. The row is 1 there,
    /// and 0 at the indices of the equations before it.
    equations: Vec<(usize, Vec<BigRational>)>,
    control: &'a Control,
}

impl Rounding<'_, '_> {
    fn at_any_length(&mut self) -> Result<bool> {
        for most in DIGITS.map(|digits| length(&BigRational::one()) + digits * LN_10) {
            // A failed proof adds its point to the fit, which may then round otherwise.
            for _ in 0..8 {
                self.fit.improve(ALL_FREE);
                let rows = self.fit.rows.len();
                if self.fix(1, ALL_FREE, most)? {
                    return Ok(true);
                }
                if self.fit.rows.len() == rows {
                    break;
                }
            }
        }
        Ok(false)
    }

    /// Fixes the coefficients from `index` on.
    fn fix(&mut self, index: usize, mut free: Free, most: f64) -> Result<bool> {
        if index == self.values.len() {
            return self.prove();
        }
        if self.equations.iter().any(|equation| equation.0 == index) {
            return self.fix(index + 1, free, most);
        }
        free[index] = false;
        let (start, shift, mut followed) = (self.fit.coefficients, self.shift(index), 0);
        for value in neighbours(Wide::from(start[index]).shifted(-shift), most, self.control)? {
            self.fit.coefficients[index] = Wide::from_rational(&value).shifted(shift).to_f64();
            self.values[index] = value;
            self.fit.improve(free);
            if self.fit.ratio < 1.0 && followed < BRANCHES {
                followed += 1;
                if self.fix(index + 1, free, most)? {
                    return Ok(true);
                }
            }
            self.fit.coefficients = start;
        }
        Ok(false)
    }

    /// A coefficient for the scaled columns is 2 to this power times the real one.
    fn shift(&self, index: usize) -> i64 {
        let of = |j: usize| -> i64 {
            let factors = self.fit.support.terms[j].factors();
            factors.map(|(variable, exponent)| self.fit.table.shifts[variable] * i64::from(exponent)).sum()
        };
        of(index) - of(0)
    }

    fn prove(&mut self) -> Result<bool> {
        for (index, row) in self.equations.iter().rev() {
            let sum: BigRational = row.iter().zip(&self.values).map(|(a, b)| a * b).sum();
            self.values[*index] -= sum;
        }
        if self.values.iter().any(Zero::is_zero) {
            return Ok(false);
        }
        let unproved = unproved_point(self.fit, &self.values, self.points, self.control)?;
        self.fit.rows.extend(unproved.filter(|point| !self.fit.rows.contains(point)));
        Ok(unproved.is_none())
    }

    /// Where a box leaves no room that doubles can see, the law must go through its centre. False if none does.
    fn add_equations(&mut self) -> Result<bool> {
        self.fit.improve(ALL_FREE);
        for &point in &self.fit.rows {
            if self.equations.len() + 1 == self.values.len()
                || self.fit.span(point).is_none_or(|span| span.half > span.noise)
            {
                continue;
            }
            let power =
                |(k, exponent): (usize, u32)| self.points.point(point)[k].to_rational().pow(exponent as i32);
            let mut row: Vec<BigRational> =
                self.fit.support.terms.iter().map(|term| term.factors().map(power).product()).collect();
            for (index, earlier) in &self.equations {
                let multiple = row[*index].clone();
                row.iter_mut().zip(earlier).for_each(|(x, y)| *x -= &multiple * y);
            }
            if let Some(index) = (1..row.len()).rfind(|&j| !row[j].is_zero()) {
                self.equations.push((index, row.iter().map(|x| x / &row[index]).collect()));
            }
            self.control.poll()?;
        }
        Ok(!self.equations.is_empty())
    }
}
