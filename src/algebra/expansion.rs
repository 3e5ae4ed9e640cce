//! Changes of basis between a frame's Chebyshev polynomials and plain monomials.

use super::{Float, Frame, Monomials, Wide};
use crate::runtime::{Control, Lease, Result};

/// For each axis, the coefficients of T₀(u), T₁(u), … as polynomials in x.
pub(crate) struct Expansion<F> {
    tables: Vec<Vec<Vec<F>>>,
    _room: Lease,
}

impl<F: Float> Expansion<F> {
    pub fn new(frame: &Frame, degrees: &[u32], precision: u64, control: &Control) -> Result<Self> {
        Self::build(degrees, precision, control, |variable| frame.inverse(variable, precision), F::minus)
    }

    fn build(
        degrees: &[u32],
        precision: u64,
        control: &Control,
        line: impl Fn(usize) -> (F, F),
        combine: impl Fn(&F, &F) -> F,
    ) -> Result<Self> {
        let entries = degrees.iter().map(|&degree| (degree as usize + 2).pow(2) / 2).sum();
        let room = control.lease(entries, size_of::<F>() + precision as usize / 8)?;
        let (zero, one) = (F::from_f64(0.0, precision), F::from_f64(1.0, precision));
        let mut tables = Vec::with_capacity(degrees.len());
        for (variable, &degree) in degrees.iter().enumerate() {
            let mut table = vec![vec![one.clone()]];
            if degree > 0 {
                let (slope, shift) = line(variable);
                table.push(vec![shift.clone(), slope.clone()]);
                let (slope, shift) = (slope.times_power_of_two(1), shift.times_power_of_two(1));
                for a in 2..=degree as usize {
                    let at = |row: usize, j: usize| table[row].get(j).unwrap_or(&zero);
                    let entry = |j: usize| {
                        let doubled =
                            slope.times(at(a - 1, j.wrapping_sub(1))).plus(&shift.times(at(a - 1, j)));
                        combine(&doubled, at(a - 2, j))
                    };
                    table.push((0..=a).map(entry).collect());
                    control.poll()?;
                }
            }
            tables.push(table);
        }
        Ok(Self { tables, _room: room })
    }

    /// Turns Chebyshev coefficients into monomial ones, in place.
    pub fn apply(&self, monomials: &Monomials, coefficients: &mut [F], control: &Control) -> Result<()> {
        let mut steps = 0;
        for (variable, (table, terms)) in self.tables.iter().zip(monomials.by_variable()).enumerate() {
            let len = coefficients.len();
            for &(place, exponent) in terms.iter().take_while(|entry| entry.0 < len) {
                let (value, row) = (coefficients[place].clone(), &table[exponent as usize]);
                coefficients[place] = value.times(&row[exponent as usize]);
                let mut lower = place;
                for entry in row.iter().rev().skip(1) {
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
    /// The same with every sign positive. It carries error bounds through [`Self::apply`], whose own
    /// rounding is at most that of [`roundings`] operations on the result of this.
    pub fn majorant(frame: &Frame, degrees: &[u32], control: &Control) -> Result<Self> {
        let line = |variable| {
            let (slope, shift): (Wide, Wide) = frame.inverse(variable, 0);
            (slope, shift.abs())
        };
        Self::build(degrees, 0, control, line, Wide::plus)
    }
}

/// How many roundings reach one coefficient in [`Expansion::apply`] and [`chebyshev_coefficients`].
/// `degree` is the greatest total degree.
pub(crate) fn roundings(degree: u32) -> f64 {
    20.0 * f64::from(degree) + 4.0
}

/// The Chebyshev coefficients of the monomial at `place`, as `(place, value)`. No sum in it cancels.
pub(crate) fn chebyshev_coefficients<F: Float>(
    frame: &Frame,
    monomials: &Monomials,
    place: usize,
    precision: u64,
) -> Vec<(usize, F)> {
    let zero = F::from_f64(0.0, precision);
    let mut entries = vec![(place, F::from_f64(1.0, precision))];
    for (variable, exponent) in monomials[place].factors() {
        let centre = F::from_rational(&frame.centre(variable), precision);
        let half_radius =
            F::from_rational(&frame.radius(variable).to_rational(), precision).times_power_of_two(-1);
        let mut power = vec![F::from_f64(1.0, precision)];
        for _ in 0..exponent {
            // u·T₀ = T₁, and u·Tⱼ = (Tⱼ₋₁ + Tⱼ₊₁) / 2 after that.
            let at = |j: usize| power.get(j).unwrap_or(&zero);
            let below = |j: usize| if j == 1 { at(0).plus(at(0)) } else { at(j.wrapping_sub(1)).clone() };
            let entry = |j| centre.times(at(j)).plus(&half_radius.times(&below(j).plus(at(j + 1))));
            power = (0..=power.len()).map(entry).collect();
        }
        let spread = |(top, value): &(usize, F)| {
            let places = std::iter::successors(Some((*top, exponent)), |&(place, left)| {
                (left > 0).then(|| (monomials.down(place, variable), left - 1))
            });
            places.map(|(place, j)| (place, value.times(&power[j as usize]))).collect::<Vec<_>>()
        };
        entries = entries.iter().flat_map(spread).collect();
    }
    entries
}
