//! Whether the points that were set aside have a pattern. Strays have none, and the rest of a curve does.

use crate::algebra::Points;
use crate::model::Unit;
use crate::model::statistics::median;

/// Whether they crowd the edge of the band, or are a stretch of an ordered trace that leaves it smoothly.
/// `remoteness` is each point's distance in units of the cutoff.
pub(crate) fn continues_the_shape(
    points: &Points,
    units: &[Unit],
    remoteness: &[f64],
    codimension: usize,
) -> bool {
    let between = |low: f64, high: f64| remoteness.iter().filter(|&&d| d > low && d <= high).count() as f64;
    let volume =
        |low: f64, high: f64| high.powi(codimension.min(2) as i32) - low.powi(codimension.min(2) as i32);
    let (edge, strays) = (between(1.0, 2.0), between(2.0, 6.0) * volume(1.0, 2.0) / volume(2.0, 6.0));
    if edge > 3.0 + 0.01 * remoteness.len() as f64 + 2.0 * strays + 3.0 * strays.sqrt() {
        return true;
    }
    let step = |i: usize| {
        let moves = units.iter().zip(points.point(i).iter().zip(points.point(i - 1)));
        moves.map(|(unit, (a, b))| (unit.coordinate(a) - unit.coordinate(b)).powi(2)).sum::<f64>().sqrt()
    };
    let count = remoteness.len();
    let usual = median((1..count).step_by(count.div_ceil(200)).map(step));
    // Two points drawn at random are about 1 apart.
    let is_smooth = |i: usize| i == 0 || i == count || step(i) <= (8.0 * usual).min(0.5);
    let mut start = 0;
    usual < 0.25
        && remoteness.chunk_by(|a, b| (*a > 1.0) == (*b > 1.0)).any(|run| {
            start += run.len();
            let mut rows = start - run.len()..=start;
            run[0] > 1.0 && run.len() >= 3.max(count / 50) && rows.all(is_smooth)
        })
}
