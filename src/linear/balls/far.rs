//! Finds the few points that lie far from all others. The choice changes the precision needed, and never a result.

use crate::algebra::Points;
use crate::numbers::{Number, Wide};
use crate::runtime::{Control, Result};

/// More far points than this are part of the data's shape.
const MOST: usize = 16;
/// How many times the usual distance from the median is far.
const FAR: f64 = 50.0;
const SAMPLE: usize = 255;

/// Their indices, ascending.
pub(super) fn far_points(points: &Points, control: &Control) -> Result<Vec<usize>> {
    let order = |a: &Wide, b: &Wide| a.partial_cmp(b).expect("coordinates are finite");
    let mut limits = Vec::with_capacity(points.dimension());
    for variable in 0..points.dimension() {
        let sample = points.iter().step_by(points.count().div_ceil(SAMPLE));
        let mut sample: Vec<(Wide, &Number)> =
            sample.map(|p| (p[variable].to_wide(), &p[variable])).collect();
        sample.sort_by(|a, b| order(&a.0, &b.0));
        let median = sample[sample.len() / 2].1;
        let mut distances: Vec<Wide> = sample.iter().map(|x| x.1.minus(median).abs()).collect();
        distances.sort_by(order);
        limits.push((median, distances[(distances.len() - 1) * 3 / 4] * FAR.into()));
        control.poll()?;
    }
    let mut far = Vec::new();
    for (i, point) in points.iter().enumerate() {
        let beyond = |(x, &(median, limit)): (&Number, &(&Number, Wide))| {
            !limit.is_zero() && x.minus(median).abs() > limit
        };
        far.extend(point.iter().zip(&limits).any(beyond).then_some(i));
        if far.len() > MOST.min(points.count() / 4) {
            return Ok(Vec::new());
        }
        control.poll_at(i)?;
    }
    Ok(far)
}
