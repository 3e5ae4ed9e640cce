//! The map of each axis onto [−1, 1]. By the paper's Theorem 4.1 it changes no verdict.

use super::{Points, Term, Tolerance};
use crate::numbers::{Float, Number, Wide, power_of_two};
use crate::runtime::{Buffer, Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;

/// `u = (x − centre) / radius` on each axis. Both are exact, though not in lowest terms.
#[derive(Debug)]
pub(crate) struct Frame {
    axes: Vec<Axis>,
}

#[derive(Debug)]
struct Axis {
    /// One of the data. Subtracting it exactly keeps the digits of points far from 0.
    origin: Number,
    /// `centre − origin`.
    offset: Wide,
    radius: Wide,
}

/// Points in their frame, as doubles.
pub(crate) struct Normalized {
    /// Column-major. Each is in [−1, 1], as is its exact value, and within 9 · 2⁻⁵³ of that.
    coordinates: Buffer<f64>,
    count: usize,
    /// The greatest of each variable: within 9.04 roundings, or below the normal doubles, or capped.
    pub tolerance: Vec<f64>,
    /// Those of every point, for the variables where they differ.
    varying: Vec<Option<Buffer<f64>>>,
}

/// Larger tolerances could make the error bounds overflow.
const TOLERANCE_CAP: f64 = 1e100;

impl Normalized {
    /// Whether a tolerance is too large to be held here.
    pub fn is_capped(&self) -> bool {
        self.tolerance.contains(&TOLERANCE_CAP)
    }

    /// The tolerance of each point, unless all have the same.
    pub fn varying_tolerance(&self, variable: usize) -> Option<&[f64]> {
        self.varying[variable].as_deref()
    }

    #[inline]
    pub fn tolerance_at(&self, point: usize, variable: usize) -> f64 {
        self.varying_tolerance(variable).map_or(self.tolerance[variable], |each| each[point])
    }

    pub fn axis(&self, variable: usize) -> &[f64] {
        &self.coordinates[variable * self.count..][..self.count]
    }

    pub fn axis_mut(&mut self, variable: usize) -> &mut [f64] {
        &mut self.coordinates[variable * self.count..][..self.count]
    }
}

impl Frame {
    /// The tightest frame around the points, or if `padded` around their tolerance boxes; and the points in it.
    pub fn fit(points: &Points, padded: bool, control: &Control) -> Result<(Self, Normalized)> {
        let count = points.count();
        let mut coordinates = control.zeros(count * points.dimension())?;
        let columns = coordinates.chunks_mut(count).enumerate();
        let axes =
            control.map(100 * count * points.dimension(), columns, |(variable, column), control| {
                let padding = if padded { points.tolerance()[variable].to_wide() } else { Wide::ZERO };
                Axis::fit(points, variable, padding, column, control)
            })?;
        let scaled = |variable: usize, x: Wide| (x / axes[variable].radius).to_f64().min(TOLERANCE_CAP);
        let tolerance = points.tolerance().iter().enumerate().map(|(k, x)| scaled(k, x.to_wide())).collect();
        let work = if points.has_uniform_tolerance() { 0 } else { 100 * count * points.dimension() };
        let varying =
            control.map(work, points.tolerances().iter().enumerate(), |(k, tolerance), control| {
                if matches!(tolerance, Tolerance::Absolute(_)) {
                    return Ok(None);
                }
                let mut each = control.zeros(count)?;
                for (i, slot) in each.iter_mut().enumerate() {
                    *slot = scaled(k, points.rounded_tolerance_at(i, k));
                    control.poll_at(i)?;
                }
                Ok(Some(each))
            })?;
        Ok((Self { axes }, Normalized { coordinates, count, tolerance, varying }))
    }

    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// Each axis's origin, offset and radius.
    pub fn parts(&self) -> impl Iterator<Item = (&Number, Wide, Wide)> {
        self.axes.iter().map(|axis| (&axis.origin, axis.offset, axis.radius))
    }

    pub fn from_parts(parts: Vec<(Number, Wide, Wide)>) -> Self {
        Self {
            axes: parts.into_iter().map(|(origin, offset, radius)| Axis { origin, offset, radius }).collect(),
        }
    }

    pub fn radius(&self, variable: usize) -> Wide {
        self.axes[variable].radius
    }

    /// About the largest |x| among the points, or 1 if all are 0.
    pub fn extent(&self, variable: usize) -> Wide {
        let axis = &self.axes[variable];
        (axis.origin.to_wide() + axis.offset).abs() + axis.radius
    }

    /// log₂ of a bound on a term over the frame's box.
    pub fn log_extent(&self, term: &Term) -> f64 {
        term.factors().map(|(variable, exponent)| self.extent(variable).log2() * f64::from(exponent)).sum()
    }

    /// The multiple of a term's Chebyshev polynomial that is monic.
    pub fn monic_scale(&self, term: &Term) -> Wide {
        let radii = term
            .factors()
            .flat_map(|(variable, a)| (0..a).map(move |i| self.radius(variable).shifted(-i64::from(i > 0))));
        radii.fold(Wide::ONE, |product, radius| product * radius)
    }

    pub fn centre(&self, variable: usize) -> BigRational {
        let (a, b) = (self.axes[variable].origin.to_rational(), self.axes[variable].offset.to_rational());
        BigRational::new_raw(a.numer() * b.denom() + b.numer() * a.denom(), a.denom() * b.denom())
    }

    /// `(1 / radius, −centre / radius)`, so that u is linear in x with these coefficients.
    pub fn inverse<F: Float>(&self, variable: usize, precision: u64) -> (F, F) {
        let (centre, inverse) = (self.centre(variable), self.radius(variable).to_rational().recip());
        let shift = BigRational::new_raw(-centre.numer() * inverse.numer(), centre.denom() * inverse.denom());
        (F::from_rational(&inverse, precision), F::from_rational(&shift, precision))
    }

    /// The map of one axis on the frame's box, in units of 2^−bits and rounded down. Before that it errs by less than 1/64.
    pub fn fixed_map(&self, variable: usize, bits: u64) -> impl Fn(&BigRational) -> BigInt + use<> {
        // The slope's last digit is multiplied by x, so it is kept that much finer.
        let guard = (self.extent(variable).magnitude() + 2).max(0) as u64 + 8;
        let (centre, radius) = (self.centre(variable), self.radius(variable).to_rational());
        let unit = radius.denom() << (bits + guard);
        let (slope, shift) =
            (&unit / radius.numer(), unit * centre.numer() / (centre.denom() * radius.numer()));
        move |x| (&slope * x.numer() / x.denom() - &shift) >> guard
    }

    /// The exact image of `x` under the map of one axis, not in lowest terms.
    #[cfg(test)]
    pub fn exact_map(&self, variable: usize) -> impl Fn(&BigRational) -> BigRational + use<> {
        let (centre, radius) = (self.centre(variable), self.radius(variable).to_rational());
        move |x| {
            let difference = x.numer() * centre.denom() - centre.numer() * x.denom();
            BigRational::new_raw(difference * radius.denom(), x.denom() * centre.denom() * radius.numer())
        }
    }
}

impl Axis {
    fn fit(
        points: &Points,
        variable: usize,
        padding: Wide,
        column: &mut [f64],
        control: &Control,
    ) -> Result<Self> {
        let origin = points.point(0)[variable].clone();
        // Offsets are stored in units of 2^unit, which moves when the data leave a double's range.
        let mut unit = 0;
        let (low, high) = loop {
            let (mut low, mut high) = (Wide::ZERO, Wide::ZERO);
            for (i, (slot, point)) in column.iter_mut().zip(points.iter()).enumerate() {
                let offset = point[variable].minus(&origin);
                (low, high) = (low.min(offset), high.max(offset));
                *slot = offset.shifted(-unit).to_f64();
                control.poll_at(i)?;
            }
            (low, high) = (low - padding, high + padding);
            let width = high - low;
            if width.is_zero() {
                // Any radius serves a constant column; one of its own size keeps `extent` right.
                let radius = if origin.is_zero() {
                    Wide::ONE
                } else {
                    Wide::ONE.shifted(origin.to_wide().magnitude())
                };
                return Ok(Self { origin, offset: Wide::ZERO, radius });
            }
            if (width.magnitude() - unit).abs() < 500 {
                break (low.shifted(-unit).to_f64(), high.shifted(-unit).to_f64());
            }
            unit = width.magnitude();
        };
        // The margin keeps the exact images inside [−1, 1] too.
        let (middle, radius) = (0.5 * (low + high), 0.5 * (high - low) * (1.0 + power_of_two(-47)));
        column.iter_mut().for_each(|x| *x = (*x - middle) / radius);
        Ok(Self { origin, offset: Wide::new(middle, unit), radius: Wide::new(radius, unit) })
    }
}
