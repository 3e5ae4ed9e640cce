//! One pass over all the points: how far each is from the shape that the sample gave.

use super::fit::Cloud;
use super::search::Shape;
use super::units::coordinates;
use crate::algebra::Points;
use crate::linear::dense::Matrix;
use crate::runtime::{Buffer, Control, Result};

const BAND: usize = 256;

pub(super) struct Distances {
    /// In units of the cutoff for outliers.
    pub scores: Buffer<f64>,
    /// About the least box that reaches the relations, as a factor on the given one.
    pub boxes: Buffer<f64>,
}

/// `sides(point, column)` is the box to measure in, in the column's own unit.
pub(super) fn distances(
    points: &Points,
    shape: &Shape,
    sides: impl Fn(usize, usize) -> f64 + Sync,
    control: &Control,
) -> Result<Distances> {
    let (count, n) = (points.count(), points.dimension());
    let (mut scores, mut boxes) = (control.zeros::<f64>(count)?, control.zeros::<f64>(count)?);
    let work =
        shape.stages.iter().map(|stage| stage.terms.len().pow(2) + 200).sum::<usize>().saturating_mul(count);
    let bands = scores.chunks_mut(BAND).zip(boxes.chunks_mut(BAND)).enumerate();
    control.for_each(work, bands, |(band, (scores, boxes)), control| {
        let rows: Vec<usize> = (band * BAND..).take(scores.len()).collect();
        let start = || coordinates(points, &rows, &shape.units, control).map(Cloud::new);
        // The scores are the search's, which drops the variables of linear relations. A foot must lie on those too.
        let eliminates = shape.stages.len() > 1 && shape.stages[0].terms.degree == 1;
        let (mut cloud, mut moved) = (start()?, eliminates.then(start).transpose()?);
        let mut moves = Matrix::zeros(n, rows.len(), control)?;
        for (number, stage) in (1..).zip(&shape.stages) {
            let ((jets, doubts, steepness), mut foot) = (stage.measure(&cloud, control)?, stage.foot());
            let moved_jets = moved.as_ref().map(|moved| stage.jets(moved, control)).transpose()?;
            let (walking, slopes) = moved.as_ref().zip(moved_jets.as_ref()).unwrap_or((&cloud, &jets));
            for (i, greatest) in scores.iter_mut().enumerate() {
                let score = stage.gate.score(foot.find(&jets, i, doubts[i]), doubts[i], steepness[i]);
                // The box must reach the fitted shape itself. Only a kept point near a singularity gets some doubt.
                let singular = stage.gate.floor / (steepness[i] + stage.gate.floor);
                foot.find(slopes, i, if score > 1.0 { 0.0 } else { doubts[i] * singular });
                *greatest = greatest.max(score);
                moves.column_mut(i).iter_mut().enumerate().for_each(|(k, x)| *x += walking.step(&foot, i, k));
            }
            if number < shape.stages.len() {
                stage.impose(&mut cloud, control)?;
                moved.iter_mut().try_for_each(|moved| stage.move_onto(moved, control))?;
            }
        }
        for (i, factor) in boxes.iter_mut().enumerate() {
            let parts = moves.column(i).iter().zip(&shape.noise).enumerate();
            let parts = parts.map(|(k, (x, noise))| (x.abs(), x.abs() / (noise * noise), sides(rows[i], k)));
            // A hypersurface is met first by the box's corner. With more relations, the box must hold the foot.
            *factor = if shape.codimension() == 1 {
                let (value, reach) =
                    parts.fold((0.0, 1e-200), |a, (x, slope, side)| (a.0 + x * slope, a.1 + side * slope));
                value / reach
            } else {
                parts.map(|(x, _, side)| x / side).fold(0.0, f64::max)
            };
            if factor.is_nan() {
                *factor = f64::INFINITY;
            }
        }
        Ok(())
    })?;
    Ok(Distances { scores, boxes })
}
