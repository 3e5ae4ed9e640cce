//! Whether the points cover enough of a shape to fix it.
//!
//! The test walks along the shape, up to the data's own size beyond them, and asks how well the fit knows where
//! the shape is there. A closed shape that is covered has no such places, and a line is known well in them.

use super::fit::Cloud;
use super::search::Shape;
use super::statistics::quantile;
use crate::linear::dense::Matrix;
use crate::numbers::Random;
use crate::runtime::{Control, Result};

const PROBES: usize = 200;
const NEWTON_STEPS: usize = 9;
/// The shape is loose where its standard error exceeds both this many σ and this share of the data's size.
const LOOSE: (f64, f64) = (2.0, 0.004);

/// `kept` is the part of the sample that the shape explains.
pub(super) fn is_ambiguous(shape: &Shape, kept: &Cloud, control: &Control) -> Result<bool> {
    let n = kept.dimension();
    let range =
        |k: usize| [0.01, 0.99].map(|share| quantile(kept.coordinates.column(k).iter().copied(), share));
    let ranges: Vec<[f64; 2]> = (0..n).map(range).collect();
    // Lengths compare across columns in units of their noise, so a thin band is probed beyond its width.
    let size = (0..n).map(|k| (ranges[k][1] - ranges[k][0]) / shape.noise[k]).fold(0.0, f64::max);
    let reach = |k: usize| (size * shape.noise[k]).min(8.0 * (ranges[k][1] - ranges[k][0]));
    let middle = |k: usize| 0.5 * (ranges[k][0] + ranges[k][1]);
    let mut random = Random::new();
    let mut probes =
        Cloud::new(Matrix::from_fn(PROBES, n, control, |_, k| middle(k) + reach(k) * random.signed())?);
    let (mut errors, mut valid) = (vec![0.0; PROBES], vec![true; PROBES]);
    shape.project(&mut probes, NEWTON_STEPS, control, |stage, probes| {
        let ((jets, doubts, steepness), mut foot) = (stage.measure(probes, control)?, stage.foot());
        for i in 0..PROBES {
            let is_near = foot.find(&jets, i, doubts[i]).sqrt() <= stage.gate.cutoff;
            let settled = |k: usize| foot.step(k).abs() <= 0.01 * stage.noise;
            let inside =
                |k: usize| (probes.coordinates[(i, k)] - middle(k)).abs() <= reach(k) + 5.0 * shape.noise[k];
            valid[i] &= is_near && (0..n).all(|k| settled(k) && inside(k));
            errors[i] = (doubts[i] / (steepness[i] + stage.gate.floor)).sqrt().max(errors[i]);
        }
        Ok(())
    })?;
    let error = quantile(errors.into_iter().zip(valid).filter(|pair| pair.1).map(|pair| pair.0), 0.8);
    Ok(error > LOOSE.0 && error > LOOSE.1 * size)
}
