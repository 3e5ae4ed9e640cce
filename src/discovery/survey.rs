//! Draws the sample, picks the units, and runs the search.

use super::fit::Cloud;
use super::search::{Limits, Shape, normalize};
use super::units::{Unit, coordinates};
use crate::algebra::{DistinctPoints, Points};
use crate::numbers::Random;
use crate::runtime::{Control, Result};

const SAMPLE: usize = 2400;
/// The most that a column is squeezed, relative to its own spread, to suit the noise's proportions.
const SQUEEZE: f64 = 1e3;

/// What the caller knows about the noise.
pub(super) enum Known<'a> {
    Nothing,
    Proportions(&'a [f64]),
    Tolerance(&'a [f64]),
}

pub(super) struct Survey<'a> {
    points: &'a Points,
    /// Distinct points in a random order. A repeat adds no evidence.
    sample: Vec<usize>,
    control: &'a Control,
}

impl<'a> Survey<'a> {
    pub fn new(points: &'a Points, control: &'a Control) -> Result<Self> {
        let (mut sample, mut distinct) = (Vec::new(), DistinctPoints::new(points, control)?);
        let size = SAMPLE.max(3 * points.dimension());
        let _room = control.lease(points.count().min(20 * size), 200)?;
        for (step, i) in Random::new().shuffled(points.count()).take(20 * size).enumerate() {
            if distinct.first_equal(i)? == i {
                sample.push(i);
            }
            if sample.len() == size {
                break;
            }
            control.poll_at(step)?;
        }
        Ok(Self { points, sample, control })
    }

    /// The part of the sample that the shape explains.
    pub fn kept(&self, shape: &Shape) -> Result<Cloud> {
        self.cloud(&shape.units)?.subset(shape.kept.iter().copied(), self.control)
    }

    fn cloud(&self, units: &[Unit]) -> Result<Cloud> {
        Ok(Cloud::new(coordinates(self.points, &self.sample, units, self.control)?))
    }

    pub fn shape(&self, known: &Known, max_degree: Option<u32>, share: f64) -> Result<Shape> {
        let (points, control) = (self.points, self.control);
        // The search's own vectors: a few dozen numbers for each point, and the residuals of its candidates.
        let _room = control
            .lease(self.sample.len() * 60 + 12_000.min(100 * self.sample.len()) * points.dimension(), 8)?;
        let unit = |k| control.poll().and_then(|()| Unit::of(points, &self.sample, k));
        let mut units = (0..points.dimension()).map(unit).collect::<Result<Vec<Unit>>>()?;
        let mut limits = Limits { max_degree, share, proportions: None, least_noise: 0.0 };
        let find = |units: Vec<Unit>, limits: &Limits| {
            Shape::find(self.cloud(&units)?, units, points.count(), limits, control)
        };
        let (Known::Proportions(given) | Known::Tolerance(given)) = *known else {
            let shape = find(units.clone(), &limits)?;
            let Some(squeezed) = squeeze_steady_columns(&shape) else { return Ok(shape) };
            let other = find(squeezed, &limits)?;
            return Ok(if other.codimension() > shape.codimension() { other } else { shape });
        };
        let ratios =
            units.iter().zip(given).filter(|pair| *pair.1 > 0.0).map(|(unit, given)| unit.scale / given);
        if let Some(widest) = ratios.reduce(f64::max) {
            let is_bound = matches!(known, Known::Tolerance(_));
            for (unit, given) in
                units.iter_mut().zip(given).filter(|(unit, given)| !is_bound || unit.scale <= **given)
            {
                unit.squeeze((given * widest).clamp(unit.scale, SQUEEZE * unit.scale));
            }
            let relative = || units.iter().zip(given).map(|(unit, given)| given / unit.scale);
            let greatest = relative().fold(0.0, f64::max);
            let mut variances: Vec<f64> = relative().map(|ratio| (ratio / greatest).powi(2)).collect();
            normalize(&mut variances);
            limits.proportions = Some(variances);
            limits.least_noise = if is_bound { 0.25 * greatest } else { 0.0 };
        }
        find(units, &limits)
    }
}

/// In its own unit, a column that holds one value and noise looks like any free variable. Two things give it
/// away: its spread is the noise of the widest column, or it is a bell that is tiny beside its own value and
/// beside a column that does range widely. Returns units in which such columns are thin, if there are any.
fn squeeze_steady_columns(shape: &Shape) -> Option<Vec<Unit>> {
    let varying = shape.units.iter().zip(&shape.noise).filter(|pair| pair.0.extent > 0.0);
    let (widest, noise) = varying.max_by(|a, b| a.0.scale.total_cmp(&b.0.scale))?;
    let is_steady = |unit: &Unit| {
        let (deviation, ratio) = (unit.quartile / 0.6745, widest.scale / unit.scale);
        let like_noise = (0.4..2.5).contains(&(deviation / (noise * widest.scale))) && ratio > 10.0;
        let is_bell = unit.extent > 2.3 * unit.quartile && unit.quartile > 0.0;
        let is_tiny = deviation <= 0.01 * unit.magnitude() && (30.0..1e4).contains(&ratio);
        like_noise || (is_bell && is_tiny && widest.extent >= 0.2 * widest.magnitude())
    };
    let mut units = shape.units.clone();
    let steady = units.iter_mut().filter(|unit| is_steady(unit));
    (steady.map(|unit| unit.squeeze(widest.scale)).count() > 0).then_some(units)
}
