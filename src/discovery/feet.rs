//! The sample's points, moved onto the shape. They carry the search's fit into the rest of the library.
//!
//! NBM fits a term by least squares on noisy values of the others, which shrinks its coefficients. The search's
//! fit has no such bias, and a least-squares fit at the feet reproduces it in NBM's own terms.

use super::fit::Cloud;
use super::search::Shape;
use super::statistics::quantile;
use crate::algebra::{Points, Polynomial};
use crate::runtime::{Control, Result};

/// The feet that a polynomial is measured at.
const MEASURED: usize = 150;

pub(super) struct Feet {
    /// Row-major, in the input's units.
    coordinates: Vec<f64>,
    noise: Vec<f64>,
}

impl Feet {
    /// `None` if the noise is too fine for doubles to show.
    pub fn new(shape: &Shape, mut kept: Cloud, noise: &[f64], control: &Control) -> Result<Option<Self>> {
        let shows = |(unit, &noise): (&super::units::Unit, &f64)| {
            noise == 0.0 || noise > 1e-10 * unit.scale + 1e-13 * unit.magnitude()
        };
        if !shape.units.iter().zip(noise).all(shows) {
            return Ok(None);
        }
        shape.project(&mut kept, 3, control, |_, _| Ok(()))?;
        let n = kept.dimension();
        let coordinate = |i: usize| shape.units[i % n].value(kept.coordinates[(i / n, i % n)]);
        let coordinates = control.collect((0..kept.count() * n).map(coordinate))?.into_vec();
        Ok(coordinates.iter().all(|x| x.is_finite()).then(|| Self { coordinates, noise: noise.to_vec() }))
    }

    pub fn points(&self) -> Result<Points> {
        Points::from_doubles(&self.coordinates, &self.noise)
    }

    /// The first-order distance, in σ, within which the zeros of `g` pass nine feet in ten.
    pub fn misfit(&self, g: &Polynomial) -> Result<f64> {
        let n = self.noise.len();
        let mut probes = Vec::new();
        for foot in self.coordinates.chunks(n).take(MEASURED) {
            let moved = |i: usize| foot[i % n] + if i / n == i % n + 1 { self.noise[i % n] } else { 0.0 };
            probes.extend((0..n * (n + 1)).map(moved));
        }
        let distance = |values: &[f64]| {
            let slope = values.iter().map(|value| (value - values[0]).powi(2)).sum::<f64>().sqrt();
            if slope > 0.0 { values[0].abs() / slope } else { 0.0 }
        };
        Ok(quantile(g.evaluate(&probes)?.chunks(n + 1).map(distance), 0.9))
    }
}
