//! The coefficients for which a support needs the least part of the tolerance.
//!
//! Fix two places in each box. That a polynomial is positive at one and negative at the other is linear in its
//! coefficients, so each step is a linear programme (the differential correction of Cheney and Loeb). It sees a few
//! points only, and those that refute its answer join them.

use super::support::{Axis, MOST_TERMS, PerTerm, Span, Support};
use super::table::{Cell, Table, draw_distinct};
use crate::certify::{Plane, lowest};
use crate::numbers::Random;
use crate::runtime::{Control, Result};
use nalgebra::{Matrix3, Vector3};
use smallvec::SmallVec;

/// The interpolations that compete to be the first guess.
const STARTS: usize = 8;
/// The worst of each run of this many points may join the fit.
const RUN: usize = 256;
/// A fit that needs more points than this is given up.
const MOST_ROWS: usize = 600;
/// Without a tolerance, supports are compared on this many points, and only the best are fitted to all.
const COMPARED: usize = 256;
/// Doubles cannot tell smaller factors on a relative tolerance apart.
pub(super) const LEAST_FACTOR: f64 = 1e-13;

/// Which coefficients may change. The head's never does.
pub(super) type Free = [bool; MOST_TERMS];
pub(super) const ALL_FREE: Free = [false, true, true, true];

#[derive(Clone)]
pub(super) struct Fit<'a> {
    pub table: &'a Table<'a>,
    pub support: Support,
    /// For the table's scaled columns.
    pub coefficients: PerTerm,
    /// On the table's tolerance.
    pub factor: f64,
    /// The points that it is fitted to.
    pub rows: Vec<usize>,
    /// The greatest [`Span::ratio`] at those. Below 1, it fits them.
    pub ratio: f64,
    /// It is checked at every so many points.
    stride: usize,
}

impl<'a> Fit<'a> {
    /// A fit to all the points, with `factor` times the tolerance, if one is found.
    pub fn find(table: &'a Table, support: Support, factor: f64, control: &Control) -> Result<Option<Self>> {
        let coefficients = std::array::from_fn(|j| if j < support.terms.len() { 1.0 } else { 0.0 });
        let stride = if table.relative { table.count().div_ceil(COMPARED) } else { 1 };
        let (rows, ratio) = (table.sample.clone(), f64::INFINITY);
        let mut fit = Self { table, support, coefficients, factor, rows, ratio, stride };
        let mut random = Random::new();
        for _ in 0..STARTS {
            if let Some(guess) = fit.interpolation(draw_distinct(&mut random, &table.sample)) {
                fit.take_if_better(guess);
            }
        }
        fit.improve(ALL_FREE);
        Ok(fit.extend(1.0, control)?.then_some(fit))
    }

    /// Takes in the points that the stride passed over. False if they need a factor of 1 or more.
    pub fn complete(&mut self, control: &Control) -> Result<bool> {
        Ok(std::mem::replace(&mut self.stride, 1) == 1 || self.extend(1.0 / self.factor, control)?)
    }

    /// About the least factor on the tolerance that fits.
    pub fn need(&self) -> f64 {
        self.factor * self.ratio
    }

    /// Brings the factor near the need. Boxes far too large bend the fit, and misjudge the need.
    pub fn tighten(&mut self, control: &Control) -> Result<()> {
        let loose = self.clone();
        for _ in 0..6 {
            let (before, need) = ((self.coefficients, self.factor, self.ratio), self.need());
            if self.factor <= LEAST_FACTOR {
                break;
            }
            // A high ratio may be the bend itself, which shrinks faster than the box.
            let is_high = self.ratio > 0.3;
            self.factor = (need * if is_high { 0.5 } else { 1.5 }).max(LEAST_FACTOR);
            self.improve(ALL_FREE);
            if is_high && self.need() > 0.9 * need {
                (self.coefficients, self.factor, self.ratio) = before;
                break;
            }
        }
        if self.factor < loose.factor && !self.extend(loose.factor / self.factor, control)? {
            *self = loose;
        }
        Ok(())
    }

    /// The box whose cell on each axis comes from `point(axis)`.
    pub fn cells(&self, point: impl Fn(usize) -> usize) -> SmallVec<[Cell; 8]> {
        let cell = |(a, axis): (usize, &Axis)| {
            let cell = self.table.row(point(a))[axis.variable];
            Cell { reach: self.factor * cell.reach, ..cell }
        };
        self.support.axes.iter().enumerate().map(cell).collect()
    }

    pub fn span(&self, point: usize) -> Option<Span> {
        self.support.span(&self.coefficients, &self.cells(|_| point))
    }

    fn ratio_at(&self, point: usize, coefficients: &PerTerm) -> f64 {
        self.support.span(coefficients, &self.cells(|_| point)).map_or(0.0, |span| span.ratio())
    }

    /// The polynomial through as many of these points as there are coefficients to find.
    fn interpolation(&self, points: [usize; 3]) -> Option<PerTerm> {
        let (mut matrix, mut right) = (Matrix3::identity(), Vector3::zeros());
        for (i, &point) in points.iter().enumerate().take(self.support.terms.len() - 1) {
            let row = self.table.row(point);
            let values = self.support.values(|a| row[self.support.axes[a].variable].value);
            let size = values.iter().fold(0.0, |size, value| value.abs().max(size));
            (0..3).for_each(|j| matrix[(i, j)] = values[j + 1] / size);
            right[i] = -values[0] / size;
        }
        matrix.lu().solve(&right).map(|tail| [1.0, tail[0], tail[1], tail[2]])
    }

    fn take_if_better(&mut self, coefficients: PerTerm) -> bool {
        let worst = self.rows.iter().try_fold(0.0, |worst: f64, &point| {
            Some(worst.max(self.ratio_at(point, &coefficients))).filter(|&worst| worst < self.ratio)
        });
        worst.inspect(|&worst| (self.coefficients, self.ratio) = (coefficients, worst)).is_some()
    }

    /// Lowers the ratio as far as the `free` coefficients can. It first renews the ratio.
    pub fn improve(&mut self, free: Free) {
        let can_move = free[..self.support.terms.len()].contains(&true);
        for _ in 0..12 {
            let spans: Vec<Span> = self.rows.iter().filter_map(|&point| self.span(point)).collect();
            self.ratio = spans.iter().map(Span::ratio).fold(0.0, f64::max);
            let before = self.ratio;
            let Some(step) = (can_move && before.is_normal()).then(|| self.step(&spans, free)).flatten()
            else {
                return;
            };
            let start = self.coefficients;
            let moved = |part: f64| std::array::from_fn(|j| start[j] + part * step[j]);
            let better = [1.0, 0.25].into_iter().any(|part| self.take_if_better(moved(part)));
            // Near 1, small gains decide.
            if !better || before - self.ratio < (0.02 * self.ratio).min(0.1 * (1.0 - self.ratio).abs()) {
                return;
            }
        }
    }

    fn step(&self, spans: &[Span], free: Free) -> Option<PerTerm> {
        let (aim, mut sizes) = (self.ratio.min(1.0), [0.0; MOST_TERMS]);
        let mut planes = Vec::with_capacity(2 * spans.len());
        for Span { values: [high, low], middle, half, noise, .. } in spans {
            let weight = 0.5 / (half + noise);
            for side in [1.0, -1.0] {
                let slopes: PerTerm =
                    std::array::from_fn(|j| weight * (side * (high[j] + low[j]) - aim * (high[j] - low[j])));
                sizes.iter_mut().zip(slopes).for_each(|(size, slope)| *size = slope.abs().max(*size));
                let value = 2.0 * weight * side * middle - aim;
                planes.push(Plane { slopes: [slopes[1], slopes[2], slopes[3]], value });
            }
        }
        // The step is measured in units that move no plane by more than 1.
        let units: PerTerm =
            std::array::from_fn(|j| if free[j] && sizes[j] > 0.0 { 1.0 / sizes[j] } else { 0.0 });
        planes.iter_mut().for_each(|plane| (0..3).for_each(|j| plane.slopes[j] *= units[j + 1]));
        let bound = |j: usize| 100.0 * (self.coefficients[j].abs() * sizes[j]).max(sizes[0]);
        let bounds = [1, 2, 3].map(|j| if units[j] > 0.0 { bound(j) } else { 0.0 });
        let slack = (1e-3 * self.ratio).min(0.01 * (1.0 - self.ratio).abs()).max(1e-9);
        let step = lowest(&planes, bounds, slack)?;
        Some([0.0, step[0] * units[1], step[1] * units[2], step[2] * units[3]])
    }

    /// Goes on to all the points. False once the ratio reaches `limit`.
    fn extend(&mut self, limit: f64, control: &Control) -> Result<bool> {
        let count = self.table.count().div_ceil(self.stride);
        let runs = if self.table.sample.len() < self.table.count() { count.div_ceil(RUN) } else { 0 };
        let (mut run, mut clean) = (0, 0);
        while self.ratio < limit && clean < runs {
            let ratios = (run * RUN..count.min((run + 1) * RUN))
                .map(|i| i * self.stride)
                .map(|i| (self.ratio_at(i, &self.coefficients), i));
            let (ratio, point) = ratios.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a run has points");
            // The ratio itself matters only to a few percent.
            if ratio < limit && (ratio <= 1.05 * self.ratio || self.rows.len() > MOST_ROWS / 4) {
                clean += 1;
            } else if self.rows.len() >= MOST_ROWS {
                return Ok(false);
            } else {
                self.rows.push(point);
                self.improve(ALL_FREE);
                clean = 0;
            }
            run = (run + 1) % runs;
            control.poll()?;
        }
        Ok(self.ratio < limit)
    }
}
