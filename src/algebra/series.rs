//! A polynomial in the Chebyshev basis of a frame: the form that evaluates well at any degree.

use super::evaluation::{Evaluator, of_sparse};
use super::{Expansion, Fractions, Frame, Monomials, Recipe, Sparse};
use crate::numbers::{BigFloat, Float, Number, Repr, Wide, round_to_place};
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
    pub(super) fn evaluator<'a>(
        &'a self,
        monomials: &'a Monomials,
        gradients: bool,
        control: &'a Control,
    ) -> Evaluator<'a> {
        match &self.coefficients {
            SeriesCoefficients::Double(c) => self.sum(c, 53, monomials),
            SeriesCoefficients::Precise { values, precision } => self.sum(values, *precision, monomials),
            SeriesCoefficients::Monomial(c) => {
                let terms = monomials.terms().cloned().zip(c.numerators.iter().cloned());
                of_sparse(Sparse::over(terms, c.denominator.clone()), gradients, control)
            }
        }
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

    fn sum<'a, F: Float>(
        &'a self,
        coefficients: &'a [F],
        precision: u64,
        monomials: &'a Monomials,
    ) -> Evaluator<'a> {
        let maps: Vec<AxisMap<F>> = (0..self.frame.dimension())
            .map(|variable| AxisMap::new(&self.frame, variable, precision))
            .collect();
        let (mut table, mut weights) = (Vec::<F>::with_capacity(coefficients.len()), Vec::<F>::new());
        Box::new(move |point, slopes| {
            table.clear();
            let mut sum = F::from_f64(0.0, precision);
            for (place, coefficient) in coefficients.iter().enumerate() {
                table.push(match monomials.recipe(place) {
                    Recipe::One => F::from_f64(1.0, precision),
                    Recipe::Variable(variable) => maps[variable].apply(&point[variable], precision),
                    Recipe::Recurrence { first, previous, before } => {
                        table[first].times(&table[previous]).times_power_of_two(1).minus(&table[before])
                    }
                    Recipe::Product(a, b) => table[a].times(&table[b]),
                });
                sum = sum.plus(&coefficient.times(&table[place]));
            }
            if !slopes.is_empty() {
                coefficients.clone_into(&mut weights);
                differentiate(monomials, &table, &mut weights, slopes);
                slopes
                    .iter_mut()
                    .zip(&maps)
                    .for_each(|(slope, map)| *slope = *slope * map.inverse.wide() * self.scale);
            }
            Ok(sum.wide() * self.scale)
        })
    }
}

/// The gradient in the frame of the series with the coefficients `weights`, from its terms' values. The recipes run
/// backwards, each handing its term's weight on to the terms that it was made of.
fn differentiate<F: Float>(monomials: &Monomials, table: &[F], weights: &mut [F], slopes: &mut [Wide]) {
    slopes.fill(Wide::ZERO);
    for place in (0..weights.len()).rev() {
        let weight = weights[place].clone();
        let (a, b, weight) = match monomials.recipe(place) {
            Recipe::One => continue,
            Recipe::Variable(variable) => {
                slopes[variable] = weight.wide();
                continue;
            }
            Recipe::Recurrence { first, previous, before } => {
                weights[before] = weights[before].minus(&weight);
                (first, previous, weight.times_power_of_two(1))
            }
            Recipe::Product(a, b) => (a, b, weight),
        };
        weights[a] = weights[a].plus(&weight.times(&table[b]));
        weights[b] = weights[b].plus(&weight.times(&table[a]));
    }
}

/// Takes one coordinate into the frame, and keeps the digits of those far from 0.
struct AxisMap<F> {
    centre: BigRational,
    /// The centre in two parts, so that the first subtraction from a double is exact near it.
    parts: [F; 2],
    /// Of the radius.
    inverse: F,
}

impl<F: Float> AxisMap<F> {
    fn new(frame: &Frame, variable: usize, precision: u64) -> Self {
        let centre = frame.centre(variable);
        let head = Wide::from_rational(&centre).to_rational();
        let parts = [&head, &(&centre - &head)].map(|part| F::from_rational(part, precision));
        Self { centre, parts, inverse: frame.inverse(variable, precision).0 }
    }

    fn apply(&self, x: &Number, precision: u64) -> F {
        let offset = if let Repr::Double(x) = x.0 {
            F::from_f64(x, precision).minus(&self.parts[0]).minus(&self.parts[1])
        } else {
            let (x, centre) = (x.to_rational(), &self.centre);
            let above = x.numer() * centre.denom() - centre.numer() * x.denom();
            F::from_rational(&BigRational::new_raw(above, x.denom() * centre.denom()), precision)
        };
        offset.times(&self.inverse)
    }
}
