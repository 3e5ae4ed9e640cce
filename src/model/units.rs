//! Each column's own unit: the map that puts the bulk of the points in [−1, 1], whatever the strays are.

use super::statistics::{median, quantile};
use crate::algebra::{Frame, Points, Tolerance};
use crate::numbers::Number;
use crate::runtime::{Result, fail};

/// Coordinates are clipped here, so that their powers stay finite.
pub(super) const FARTHEST: f64 = 1e9;

/// How much of a column counts as its bulk. A small shape among far strays, and a run that comes to rest in a crowd,
/// look alike in one column.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    /// What lies around the densest 70%.
    Crowd,
    /// That, and the values that trail away from it without a leap.
    Trail,
}

#[derive(Clone)]
pub(crate) struct Unit {
    /// One of the data, which is subtracted exactly.
    pub origin: Number,
    offset: f64,
    /// Half the width of the bulk.
    pub scale: f64,
    /// How many values the column takes, if most of them repeat: it is a setting, or a grid.
    pub levels: Option<usize>,
    /// The step of the grid that the values lie on, in this unit, or 0.
    pub step: f64,
    /// A unit in the last digit, in this unit: the finest, and that of most values.
    pub digit: [f64; 2],
    /// Whether the noise follows the tolerance of each point. Otherwise it may follow the value.
    follows_tolerance: bool,
    /// The usual size of what it follows.
    pub usual: f64,
}

impl Unit {
    pub fn of(points: &Points, sample: &[usize], variable: usize, extent: Extent) -> Result<Self> {
        let mut column: Vec<(f64, &Number)> =
            sample.iter().map(|&i| &points.point(i)[variable]).map(|x| (x.to_wide().to_f64(), x)).collect();
        let middle = column.len() / 2;
        let origin = column.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0)).1.1.clone();
        let mut values: Vec<f64> = column.iter().map(|x| x.1.minus(&origin).to_f64()).collect();
        values.sort_unstable_by(f64::total_cmp);
        let distinct = values.chunk_by(|a, b| a == b).count();

        let (low, high) = bulk(&values, extent);
        // Where most values are equal, the others set the scale, and failing those the value itself.
        let others = median(values.iter().map(|x| x.abs()).filter(|&x| x > 0.0));
        let scales = [0.5 * (high - low), others, origin.to_f64().abs(), 1.0];
        let scale = scales.into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0);
        if !(1e-290..1e290).contains(&scale) {
            fail!(
                Data,
                "column {} is too near the end of a double's range for discovery; scale it",
                variable + 1
            );
        }
        let steps = values.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0);
        let digits = || column.iter().filter(|x| !x.1.is_zero()).map(|x| x.1.log_unit());
        let digit = [0.0, 0.5].map(|share| quantile(digits(), share).exp2());
        // Integers that are far apart are taken to be exact, and other numbers to be rounded.
        let is_step = |&step: &f64| {
            let may_be_rounded = distinct > 8 && (step < 1.0 || high - low <= 4.0 * step * distinct as f64);
            10 * distinct <= 9 * values.len() || (may_be_rounded && is_grid(&values, step))
        };
        let step =
            steps.reduce(f64::min).filter(is_step).unwrap_or(if digit[0] < 1.0 { digit[0] } else { 0.0 });
        let mut unit = Self {
            offset: 0.5 * (low + high),
            scale,
            levels: (2 * distinct <= values.len()).then_some(distinct),
            step: step / scale,
            digit: digit.map(|digit| digit / scale),
            follows_tolerance: !matches!(points.tolerances()[variable], Tolerance::Absolute(_)),
            usual: 1.0,
            origin,
        };
        let usual = median(sample.iter().map(|&i| unit.followed(points, i, variable)).filter(|&x| x > 0.0));
        unit.usual = if usual.is_normal() { usual } else { scale };
        Ok(unit)
    }

    fn followed(&self, points: &Points, point: usize, variable: usize) -> f64 {
        let size = match self.follows_tolerance {
            true => points.rounded_tolerance_at(point, variable),
            false => points.point(point)[variable].to_wide().abs(),
        };
        size.to_f64()
    }

    /// The factor on a coordinate's relative variance. It is 1 at a typical point.
    pub fn gauge(&self, points: &Points, point: usize, variable: usize) -> f64 {
        (self.followed(points, point, variable) / self.usual).min(FARTHEST).powi(2)
    }

    pub fn coordinate(&self, x: &Number) -> f64 {
        ((x.minus(&self.origin).to_f64() - self.offset) / self.scale).clamp(-FARTHEST, FARTHEST)
    }

    /// The input's value for a coordinate in this unit.
    pub fn value(&self, coordinate: f64) -> f64 {
        self.origin.to_f64() + (self.offset + self.scale * coordinate)
    }

    /// A column's exponents stay below this: one with three values is a root of a cubic, which says nothing.
    pub fn ceiling(&self) -> u32 {
        self.levels.map_or(u32::MAX, |levels| levels.max(2) as u32)
    }

    pub fn frame(units: &[Self]) -> Frame {
        let parts = units.iter().map(|unit| (unit.origin.clone(), unit.offset.into(), unit.scale.into()));
        Frame::from_parts(parts.collect())
    }
}

/// The ends of the bulk of ascending values, whose median is 0.
fn bulk(values: &[f64], extent: Extent) -> (f64, f64) {
    // The shortest interval that holds 70% still spans the shape when a third of the points are a clump.
    let widths = values.windows((7 * values.len()).div_ceil(10)).map(|w| w[w.len() - 1] - w[0]);
    let mut sizes: Vec<f64> = values.iter().map(|x| x.abs()).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let mut reach = (4.0 * widths.fold(f64::INFINITY, f64::min)).min(20.0 * sizes[sizes.len() / 2]);
    if extent == Extent::Trail {
        let follow = |reach: f64, &size: &f64| {
            if size <= 4.0 * reach || reach == 0.0 { reach.max(size) } else { reach }
        };
        reach = sizes.iter().fold(reach, follow);
    }
    let inside: Vec<f64> = values.iter().copied().filter(|x| x.abs() <= reach).collect();
    let outside = if extent == Extent::Crowd { inside.len() / 50 } else { 0 };
    (inside[outside], inside[inside.len() - 1 - outside])
}

/// Whether the values differ by whole steps.
fn is_grid(values: &[f64], step: f64) -> bool {
    values.iter().all(|x| (x / step - (x / step).round()).abs() < 1e-6)
}
