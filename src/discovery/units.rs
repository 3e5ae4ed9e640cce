//! Each column's own unit: the map that puts the bulk of the points in [−1, 1], whatever the strays are.

use crate::algebra::Points;
use crate::linear::dense::Matrix;
use crate::numbers::Number;
use crate::runtime::{Control, Result, fail};

/// Coordinates are clipped here, so that their powers stay finite.
const FARTHEST: f64 = 1e9;

#[derive(Clone)]
pub(super) struct Unit {
    /// One of the data, which is subtracted exactly.
    origin: Number,
    offset: f64,
    /// Half the width of the bulk.
    pub scale: f64,
    /// Half the width of the middle half, and of the middle 95%.
    pub quartile: f64,
    pub extent: f64,
    /// How many values the column takes, if most of them repeat: it is a setting, or a grid.
    pub levels: Option<usize>,
    /// Whether the scale was raised, because the column's whole spread may be noise.
    pub is_squeezed: bool,
}

impl Unit {
    pub fn of(points: &Points, sample: &[usize], variable: usize) -> Result<Self> {
        let mut column: Vec<(f64, &Number)> =
            sample.iter().map(|&i| &points.point(i)[variable]).map(|x| (x.to_wide().to_f64(), x)).collect();
        let middle = column.len() / 2;
        let origin = column.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0)).1.1.clone();
        let mut values: Vec<f64> = column.iter().map(|x| x.1.minus(&origin).to_f64()).collect();
        values.sort_unstable_by(f64::total_cmp);
        let distinct = values.chunk_by(|a, b| a == b).count();

        // The shortest interval that holds 70% still spans the shape when a third of the points are a clump.
        let widths = values.windows((7 * values.len()).div_ceil(10)).map(|w| w[w.len() - 1] - w[0]);
        let width = widths.fold(f64::INFINITY, f64::min);
        let typical = super::statistics::median(values.iter().map(|x| x.abs()));
        let reach = (4.0 * width).min(20.0 * typical);
        let bulk: Vec<f64> = values.iter().copied().filter(|x| x.abs() <= reach).collect();
        let span = |values: &[f64], share: f64| {
            let outside = (0.5 * (1.0 - share) * values.len() as f64) as usize;
            (values[outside], values[values.len() - 1 - outside])
        };
        let half = |(low, high): (f64, f64)| 0.5 * (high - low);
        let (low, high) = span(&bulk, 0.96);
        // Where most values are equal, the others set the scale, and failing those the value itself.
        let others = super::statistics::median(values.iter().map(|x| x.abs()).filter(|&x| x > 0.0));
        let scales = [half((low, high)), others, origin.to_f64().abs(), 1.0];
        let scale = scales.into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0);
        if !(1e-290..1e290).contains(&scale) {
            fail!(
                Data,
                "column {} is too near the end of a double's range for discovery; scale it",
                variable + 1
            );
        }
        Ok(Self {
            origin,
            offset: 0.5 * (low + high),
            scale,
            quartile: half(span(&bulk, 0.5)),
            extent: half(span(&bulk, 0.95)),
            levels: (2 * distinct <= values.len()).then_some(distinct),
            is_squeezed: false,
        })
    }

    /// Whether it has so few values that a polynomial of the highest degree can list most of them.
    pub fn is_setting(&self) -> bool {
        self.levels.is_some_and(|levels| (2..=13).contains(&levels))
    }

    pub fn squeeze(&mut self, scale: f64) {
        (self.is_squeezed, self.scale) = (scale > 2.0 * self.scale, scale);
    }

    /// The input's value for a coordinate in this unit.
    pub fn value(&self, coordinate: f64) -> f64 {
        self.origin.to_f64() + (self.offset + self.scale * coordinate)
    }

    /// The size of a typical value.
    pub fn magnitude(&self) -> f64 {
        self.origin.to_f64().abs()
    }
}

/// Some of the points in these units, one to a row.
pub(super) fn coordinates(
    points: &Points,
    rows: &[usize],
    units: &[Unit],
    control: &Control,
) -> Result<Matrix> {
    Matrix::from_fn(rows.len(), units.len(), control, |i, k| {
        let unit = &units[k];
        let x = points.point(rows[i])[k].minus(&unit.origin).to_f64();
        ((x - unit.offset) / unit.scale).clamp(-FARTHEST, FARTHEST)
    })
}
