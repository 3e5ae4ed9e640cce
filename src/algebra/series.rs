//! A polynomial in the Chebyshev basis of a frame: the form that evaluates well at any degree.

use super::{Expansion, Fractions, Frame, Monomials, Recipe};
use crate::numbers::{BigFloat, Float, Wide, round_to_place};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::f64::consts::LOG10_2;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub frame: Arc<Frame>,
    /// One coefficient for each of the polynomial's monomials.
    pub coefficients: SeriesCoefficients,
    /// Makes the polynomial monic.
    pub scale: Wide,
    /// The place of the head, and how many terms of O the polynomial may use.
    pub head: usize,
    pub size: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum SeriesCoefficients {
    Double(Vec<Wide>),
    /// For a series that cancels at the points by more than doubles can hold.
    Precise {
        values: Vec<BigFloat>,
        precision: u64,
    },
    /// No series after all: the monomial coefficients, exact or with all the digits that cancelling takes.
    Monomial(Fractions),
}

impl Series {
    /// The values at row-major points, whose coordinates are finite.
    pub fn evaluate(
        &self,
        monomials: &Monomials,
        coordinates: &[f64],
        values: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        match &self.coefficients {
            SeriesCoefficients::Double(c) => self.sum(c, 53, monomials, coordinates, values),
            SeriesCoefficients::Precise { values: c, precision } => {
                self.sum(c, *precision, monomials, coordinates, values)
            }
            SeriesCoefficients::Monomial(c) => c.evaluate(monomials, coordinates, values, control)?,
        }
        Ok(())
    }

    /// About the rounding error that its values have anyway.
    pub fn noise(&self, monomials: &Monomials) -> Wide {
        let size = match &self.coefficients {
            SeriesCoefficients::Double(values) => {
                values.iter().fold(Wide::ZERO, |sum, x| sum + x.abs()) * self.scale
            }
            _ => self.frame.monic_scale(&monomials[self.head]),
        };
        size.abs().shifted(-43)
    }

    /// The tail's monomial coefficients as `(n, e)` for n · 10^e, with just the digits that keep the polynomial
    /// within `error` of the series over the frame's box.
    pub fn decimals(
        &self,
        monomials: &Monomials,
        error: Wide,
        control: &Control,
    ) -> Result<Vec<(BigInt, i64)>> {
        let share = error / Wide::from(self.size as f64);
        let expanded = self.expand(monomials, share, control)?;
        let rounded = expanded.iter().zip(monomials.terms()).take(self.size).map(|(x, term)| {
            let place = ((share.log2() - self.frame.log_extent(term)) * LOG10_2).floor() as i64;
            control.poll()?;
            Ok((round_to_place(x, place), place))
        });
        rounded.collect()
    }

    /// The monomial coefficients of the series, each times its term within `error` over the frame's box.
    fn expand(&self, monomials: &Monomials, error: Wide, control: &Control) -> Result<Vec<BigRational>> {
        let values = match &self.coefficients {
            SeriesCoefficients::Double(values) => {
                values.iter().map(|x| BigFloat::from_rational(&x.to_rational(), 64)).collect()
            }
            SeriesCoefficients::Precise { values, .. } => values.clone(),
            SeriesCoefficients::Monomial(exact) => {
                return Ok(exact
                    .numerators
                    .iter()
                    .map(|n| BigRational::new_raw(n.clone(), exact.denominator.clone()))
                    .collect());
            }
        };
        // The terms of Tₐ(u) in x add up to at most (1 + √2)ᵃ · (2 · extent / radius)ᵃ.
        let growth = |variable| (self.frame.extent(variable) / self.frame.radius(variable)).log2() + 2.4;
        let growth: Vec<f64> = (0..self.frame.dimension()).map(growth).collect();
        let sizes = values.iter().zip(monomials.terms()).map(|(value, term): (&BigFloat, _)| {
            let factors = term.factors().map(|(variable, exponent)| growth[variable] * f64::from(exponent));
            (value.to_wide() * self.scale / error).log2() + factors.sum::<f64>()
        });
        let (precision, mut values) = (sizes.fold(0.0, f64::max) as u64 + 64, values);
        Expansion::new(&self.frame, &monomials.degrees(), precision, control)?.apply(
            monomials,
            &mut values,
            control,
        )?;
        let head = values[self.head].to_rational();
        let monic = |x: BigRational| BigRational::new_raw(x.numer() * head.denom(), x.denom() * head.numer());
        Ok(values.iter().map(|x| monic(x.to_rational())).collect())
    }

    fn sum<F: Float>(
        &self,
        coefficients: &[F],
        precision: u64,
        monomials: &Monomials,
        coordinates: &[f64],
        values: &mut [f64],
    ) {
        let dimension = self.frame.dimension();
        // The centre is split in two, so that the first subtraction is exact near it.
        let axes: Vec<[F; 3]> = (0..dimension)
            .map(|variable| {
                let centre = self.frame.centre(variable);
                let head = Wide::from_rational(&centre).to_rational();
                let inverse = self.frame.inverse(variable, precision).0;
                [F::from_rational(&head, precision), F::from_rational(&(centre - head), precision), inverse]
            })
            .collect();
        let mut table: Vec<F> = Vec::with_capacity(coefficients.len());
        for (point, value) in coordinates.chunks_exact(dimension).zip(values) {
            table.clear();
            let mut sum = F::from_f64(0.0, precision);
            for (place, coefficient) in coefficients.iter().enumerate() {
                table.push(match monomials.recipe(place) {
                    Recipe::One => F::from_f64(1.0, precision),
                    Recipe::Variable(variable) => {
                        let [head, tail, inverse] = &axes[variable];
                        F::from_f64(point[variable], precision).minus(head).minus(tail).times(inverse)
                    }
                    Recipe::Recurrence { first, previous, before } => {
                        table[first].times(&table[previous]).times_power_of_two(1).minus(&table[before])
                    }
                    Recipe::Product(a, b) => table[a].times(&table[b]),
                });
                sum = sum.plus(&coefficient.times(&table[place]));
            }
            *value = (sum.wide() * self.scale).to_f64();
        }
    }
}
