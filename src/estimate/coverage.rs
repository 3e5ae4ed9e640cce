//! Whether the points cover enough of a shape to fix it.
//!
//! The test walks along the shape, up to the data's own size beyond them, and asks how well the fit knows where
//! the shape is there. A closed shape that is covered has no such places, and a line is known well in them.

use crate::linear::dense::Matrix;
use crate::model::statistics::quantile;
use crate::model::{Cloud, Noise, Stage, Variety, row_squares};
use crate::numbers::Random;
use crate::runtime::{Control, Result};

const PROBES: usize = 150;
/// The shape is loose where its standard error exceeds both this many σ and this share of the data's size.
const LOOSE: (f64, f64) = (1.6, 0.004);
/// It is loose too if the coefficients, in the columns' own units, have errors of this part of their size.
const VAGUE: f64 = 0.25;

/// `kept` is some of the points that the shape explains.
pub(super) fn is_loose(
    variety: &Variety,
    noise: &Noise,
    kept: &Cloud,
    has_strays: bool,
    control: &Control,
) -> Result<bool> {
    if variety.stages.iter().all(|stage| stage.terms.degree == 1) {
        return Ok(false);
    }
    let size = |polynomials: &Matrix| row_squares(polynomials).iter().sum::<f64>();
    let is_vague = |stage: &Stage| {
        let error = stage.noise.level
            * (size(&stage.errors) * stage.relations.cols() as f64 / size(&stage.relations)).sqrt();
        error > VAGUE
    };
    // On a curved relation, its multiples could be added to the later ones at will.
    if variety.stages.iter().find(|stage| stage.terms.degree > 1).is_some_and(is_vague) {
        return Ok(true);
    }
    let (n, varying) = (kept.dimension(), variety.varying());
    let range =
        |k: usize| [0.01, 0.99].map(|share| quantile(kept.coordinates.column(k).iter().copied(), share));
    let ranges: Vec<[f64; 2]> = (0..n).map(range).collect();
    // Lengths compare across columns in units of their noise, so a thin band is probed beyond its width.
    let width = |k: usize| ranges[k][1] - ranges[k][0];
    let sizes = || varying.iter().map(|&k| width(k) / noise.deviation(k));
    let size = sizes().fold(0.0, f64::max).min(30.0 * sizes().fold(f64::MAX, f64::min));
    let reach = |k: usize| (size * noise.deviation(k)).clamp(width(k), 8.0 * width(k));
    let middle = |k: usize| 0.5 * (ranges[k][0] + ranges[k][1]);
    let mut random = Random::new();
    let mut probes =
        Cloud::new(Matrix::from_fn(PROBES, n, control, |_, k| middle(k) + reach(k) * random.signed())?);
    probes.free = varying.clone();
    variety.project(&mut probes, 3, control)?;
    let inside = |i: usize| {
        varying
            .iter()
            .all(|&k| (probes.coordinates[(i, k)] - middle(k)).abs() <= reach(k) + 5.0 * noise.deviation(k))
    };
    let mut errors: Vec<Option<f64>> = (0..PROBES).map(|i| inside(i).then_some(0.0)).collect();
    variety.walk(&mut probes, control, |stage, probes| {
        let settled = stage.feet(probes, control)?.squares;
        for ((error, (_, leverage)), square) in
            errors.iter_mut().zip(stage.measure(probes, control)?).zip(settled)
        {
            *error = error
                .filter(|_| square.sqrt() <= 0.1 * stage.noise.level)
                .map(|error| error.max(leverage.sqrt()));
        }
        Ok(())
    })?;
    let lone = if has_strays { lone_share(variety, kept, control)? } else { 0.0 };
    let error = quantile(errors.into_iter().flatten(), 0.8) / (1.0 - lone).sqrt();
    Ok(error > LOOSE.0 && error > LOOSE.1 * size)
}

/// The part of what the fit knows that may rest on a few points far from the others. Among strays those prove nothing,
/// because some lie on any shape by chance.
fn lone_share(variety: &Variety, kept: &Cloud, control: &Control) -> Result<f64> {
    let mut share: f64 = 0.0;
    variety.walk(&mut kept.duplicate(control)?, control, |stage, cloud| {
        let leverages: Vec<f64> = stage.measure(cloud, control)?.into_iter().map(|pair| pair.1).collect();
        let usual = quantile(leverages.iter().copied(), 0.9);
        share = share.max(leverages.iter().filter(|&&own| own > 3.0 * usual).sum());
        Ok(())
    })?;
    Ok(share.min(0.75))
}
