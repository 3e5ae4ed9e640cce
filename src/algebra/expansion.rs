//! Changes of basis between a frame's Chebyshev polynomials and plain monomials.

use super::{Frame, Monomials};
use crate::numbers::{Float, Wide};
use crate::runtime::{Control, Lease, Result};

/// A triangular change of basis: for each axis and degree, one basis polynomial in terms of the other basis.
pub(crate) struct Expansion<F> {
    tables: Vec<Vec<Vec<F>>>,
    _room: Lease,
}

/// An entry of a table's row, which is 0 past either end.
fn at<F: Float>(row: &[F], j: usize) -> F {
    row.get(j).cloned().unwrap_or_else(|| F::from_f64(0.0, 0))
}

impl<F: Float> Expansion<F> {
    /// From Chebyshev polynomials to monomials.
    pub fn new(frame: &Frame, degrees: &[u32], precision: u64, control: &Control) -> Result<Self> {
        Self::by_recurrence(
            degrees,
            precision,
            control,
            |variable| frame.inverse(variable, precision),
            F::minus,
        )
    }

    /// From monomials to Chebyshev polynomials. No sum in its tables cancels.
    pub fn inverse(frame: &Frame, degrees: &[u32], precision: u64, control: &Control) -> Result<Self> {
        Self::build(degrees, precision, control, |variable| {
            let centre = F::from_rational(&frame.centre(variable), precision);
            let half = F::from_rational(&frame.radius(variable).shifted(-1).to_rational(), precision);
            move |last: &[F], _: &[F], j: usize| {
                // u·T₀ = T₁, and u·Tⱼ = (Tⱼ₋₁ + Tⱼ₊₁) / 2 after that.
                let below = at(last, j.wrapping_sub(1)).times_power_of_two(i64::from(j == 1));
                centre.times(&at(last, j)).plus(&half.times(&below.plus(&at(last, j + 1))))
            }
        })
    }

    fn by_recurrence(
        degrees: &[u32],
        precision: u64,
        control: &Control,
        line: impl Fn(usize) -> (F, F),
        combine: fn(&F, &F) -> F,
    ) -> Result<Self> {
        Self::build(degrees, precision, control, |variable| {
            let (slope, shift) = line(variable);
            move |last: &[F], before: &[F], j: usize| {
                let product = slope.times(&at(last, j.wrapping_sub(1))).plus(&shift.times(&at(last, j)));
                if before.is_empty() {
                    product
                } else {
                    combine(&product.times_power_of_two(1), &at(before, j))
                }
            }
        })
    }

    /// `rule(variable)` gives an entry of a row from the two rows before it.
    fn build<R: Fn(&[F], &[F], usize) -> F>(
        degrees: &[u32],
        precision: u64,
        control: &Control,
        rule: impl Fn(usize) -> R,
    ) -> Result<Self> {
        let entries = degrees.iter().map(|&degree| (degree as usize + 2).pow(2) / 2).sum();
        let room = control.lease(entries, size_of::<F>() + precision as usize / 8)?;
        let start = |&degree: &u32| {
            let mut table = Vec::with_capacity(degree as usize + 1);
            table.push(vec![F::from_f64(1.0, precision)]);
            table
        };
        let mut tables: Vec<_> = degrees.iter().map(start).collect();
        for (variable, table) in tables.iter_mut().enumerate().filter(|axis| degrees[axis.0] > 0) {
            let entry = rule(variable);
            for a in 1..=degrees[variable] as usize {
                let before = table.get(a.wrapping_sub(2)).map_or(&[][..], Vec::as_slice);
                table.push((0..=a).map(|j| entry(&table[a - 1], before, j)).collect());
                control.poll()?;
            }
        }
        Ok(Self { tables, _room: room })
    }

    /// The coefficients of the one basis polynomial at `place`, as `(place, value)`, from the place `least` on.
    pub fn image(&self, monomials: &Monomials, place: usize, least: usize) -> Vec<(usize, F)> {
        let mut entries = vec![(place, F::from_f64(1.0, 0))];
        for (variable, exponent) in monomials[place].factors() {
            let row = &self.tables[variable][exponent as usize];
            for (top, value) in std::mem::take(&mut entries) {
                let down =
                    |&(place, a): &(usize, usize)| (a > 0).then(|| (monomials.down(place, variable), a - 1));
                let divisors = std::iter::successors(Some((top, exponent as usize)), down)
                    .take_while(|divisor| divisor.0 >= least);
                entries.extend(divisors.map(|(place, a)| (place, value.times(&row[a]))));
            }
        }
        entries
    }

    /// Changes the basis of the coefficients of the first monomials, in place.
    pub fn apply(&self, monomials: &Monomials, coefficients: &mut [F], control: &Control) -> Result<()> {
        let mut steps = 0;
        for (variable, (table, terms)) in self.tables.iter().zip(monomials.by_variable()).enumerate() {
            let len = coefficients.len();
            for &(place, exponent) in terms.iter().take_while(|entry| entry.0 < len) {
                if coefficients[place].is_zero() {
                    continue;
                }
                let (value, row) = (coefficients[place].clone(), &table[exponent as usize]);
                coefficients[place] = value.times(&row[exponent as usize]);
                let mut lower = place;
                for entry in row[..exponent as usize].iter().rev() {
                    lower = monomials.down(lower, variable);
                    coefficients[lower] = coefficients[lower].plus(&value.times(entry));
                    steps += 1;
                    control.poll_at(steps)?;
                }
            }
        }
        Ok(())
    }
}

impl Expansion<Wide> {
    /// [`Self::new`] with every sign positive. It carries error bounds through [`Self::apply`], whose own
    /// rounding is at most that of [`roundings`] operations on the result of this.
    pub fn majorant(frame: &Frame, degrees: &[u32], control: &Control) -> Result<Self> {
        let line = |variable| {
            let (slope, shift): (Wide, Wide) = frame.inverse(variable, 0);
            (slope, shift.abs())
        };
        Self::by_recurrence(degrees, 0, control, line, Wide::plus)
    }
}

/// How many roundings reach one coefficient in [`Expansion::apply`].
/// `degree` is the greatest total degree.
pub(crate) fn roundings(degree: u32) -> f64 {
    20.0 * f64::from(degree) + 4.0
}
