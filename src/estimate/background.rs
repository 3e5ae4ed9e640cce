//! The description of the points that knows no shape: each coordinate is drawn from its column's own distribution.
//!
//! A relation shortens it, because one coordinate then follows from the others, but for the noise. So a relation in
//! a single column saves nothing, and one on a grid saves no more than the choice of a node.

use crate::linear::dense::{Cholesky, Matrix, add_multiple};
use crate::model::statistics::quantile;
use crate::model::{Cloud, Deviations, Foot, Jets, RESOLUTION, Unit, row_squares};
use crate::runtime::{Control, Result};
use std::f64::consts::{E, TAU};

/// A blob is at most this many times narrower in one column, given the others, than that column is by itself.
/// Anything thinner is a shape.
const FLATTEST_BLOB: f64 = 3.0;
/// Past this leverage a point is beyond the others, where a wide column says only that it has wild values.
pub(super) const BEYOND: f64 = 4.0;

pub(super) struct Background {
    /// For each coordinate, the inverse of its column's density there.
    widths: Matrix,
    steps: Vec<f64>,
    /// What a mere correlation saves on each column, for each point.
    pub correlated: Vec<f64>,
    /// The ends of each column, without its wild values.
    pub ranges: Vec<[f64; 2]>,
}

/// What it saves that a point lies exactly on a shape.
#[derive(Clone, Copy)]
pub(super) struct Odds {
    pub log: f64,
    /// The first of the coordinates that then follow from the others.
    pub column: usize,
    /// Its σ, given those.
    pub deviation: f64,
}

impl Odds {
    /// Under noise that is larger by `factor`, where no grid is as coarse.
    pub fn scaled(self, factor: f64, codimension: usize) -> Self {
        Self { log: self.log - codimension as f64 * factor.ln(), deviation: self.deviation * factor, ..self }
    }
}

impl Background {
    /// For the `free` columns of points as they were measured.
    pub fn new(cloud: &Cloud, free: &[usize], units: &[Unit], control: &Control) -> Result<Self> {
        let (count, n) = (cloud.count(), cloud.dimension());
        let (mut widths, mut ranks) = (Matrix::zeros(count, n, control)?, Matrix::zeros(count, n, control)?);
        for &k in free {
            let column = cloud.coordinates.column(k);
            let mut order: Vec<usize> = (0..count).collect();
            order.sort_unstable_by(|&a, &b| column[a].total_cmp(&column[b]));
            let (sorted, mut first): (Vec<f64>, _) = (order.iter().map(|&i| column[i]).collect(), 0);
            for ties in order.chunk_by(|&a, &b| column[a] == column[b]) {
                let width = width(&sorted, first, ties.len(), units[k].step);
                let rank = (2 * first + ties.len()) as f64 / count as f64 - 1.0;
                ties.iter().for_each(|&i| (widths[(i, k)], ranks[(i, k)]) = (width, rank));
                first += ties.len();
            }
            control.poll()?;
        }
        let mut moments = ranks.view().transpose_times(ranks.view(), control)?;
        (0..n).for_each(|k| moments[(k, k)] = 1.001 * moments[(k, k)] + 1e-9);
        let diagonal: Vec<f64> = (0..n).map(|k| moments[(k, k)]).collect();
        let precisions = row_squares(&Cholesky::new(moments, control)?.inverse(control)?);
        let saved = |(a, b): (&f64, f64)| (a * b).sqrt().clamp(1.0, FLATTEST_BLOB).ln();
        let ends = |k: usize| {
            [0.0, 1.0].map(|end| {
                quantile(cloud.coordinates.column(k).iter().copied().filter(|x| x.abs() <= 3.0), end)
            })
        };
        Ok(Self {
            widths,
            steps: units.iter().map(|unit| unit.step).collect(),
            correlated: diagonal.iter().zip(precisions).map(saved).collect(),
            ranges: (0..n).map(ends).collect(),
        })
    }

    /// How many points apart the odds are worked out. They cost too much at each one where there are many relations.
    pub fn stride(&self, codimension: usize) -> usize {
        (self.widths.rows() * codimension.pow(2) * self.widths.cols()).div_ceil(1_000_000)
    }

    /// Whether a grid is coarse enough to matter beside noise of this level.
    pub fn has_grid(&self, level: f64) -> bool {
        self.steps.iter().any(|&step| step > 0.3 * level)
    }

    /// For every point, where the fit has no error of its own.
    pub fn all_odds(
        &self,
        jets: &Jets,
        deviations: &Deviations,
        codimension: usize,
        level: f64,
        control: &Control,
    ) -> Result<Vec<Odds>> {
        let (mut foot, mut all, stride) =
            (Foot::new(deviations, codimension), Vec::new(), self.stride(codimension));
        for i in (0..self.widths.rows()).step_by(stride) {
            foot.find(jets, i, 0.0);
            all.resize(self.widths.rows().min(i + stride), self.odds(&foot, i, deviations, level, 0.0));
            control.poll_at(16 * i + 15)?;
        }
        Ok(all)
    }

    /// For the point that `foot` has just measured with this `doubt`, under noise of this `level`.
    pub fn odds(&self, foot: &Foot, point: usize, deviations: &Deviations, level: f64, doubt: f64) -> Odds {
        // No value is written more briefly than as a node of its grid. A residual takes half a nat more, if there is one.
        let (n, cell) = (self.steps.len(), if level > RESOLUTION { 1.0 / E } else { 1.0 });
        let best = |normal: &[f64], length: f64| {
            let (variance, most) = (
                TAU * level * level * (length + doubt),
                if doubt > BEYOND * length { 2.0 } else { f64::MAX },
            );
            let square = |k: usize| {
                let slope = normal[k] / deviations.at(point, k);
                (self.widths[(point, k)].min(most) * slope).powi(2)
                    / variance.max(cell * (self.steps[k] * slope).powi(2))
            };
            (0..n)
                .map(|k| (square(k), k))
                .fold((1e-300, 0), |best, next| if next.0 > best.0 { next } else { best })
        };
        let mut normals = foot.normals();
        let (first, length) = normals.next().expect("a shape has a normal");
        let (square, column) = best(first, length);
        let (mut log, mut solved) = (0.5 * square.ln(), Vec::<(usize, Vec<f64>)>::new());
        for (normal, length) in normals {
            if solved.is_empty() {
                solved.push((column, first.to_vec()));
            }
            let mut normal = normal.to_vec();
            for (k, earlier) in solved.iter().filter(|(k, earlier)| earlier[*k] != 0.0) {
                let multiple = normal[*k] / earlier[*k];
                add_multiple(&mut normal, -multiple, earlier);
            }
            let (square, k) = best(&normal, length);
            log += 0.5 * square.ln();
            solved.push((k, normal));
        }
        Odds {
            log,
            column,
            deviation: level * deviations.at(point, column) * length.sqrt() / first[column].abs(),
        }
    }
}

/// The inverse density at some equal values of a column: by the narrowest quarter of the column that holds them, or
/// by their own number if that says more.
fn width(sorted: &[f64], first: usize, ties: usize, step: f64) -> f64 {
    let (count, middle) = (sorted.len(), first + ties / 2);
    let length = (count / 4).max(4).min(count - 1);
    let by_window = |quarter: usize| {
        let start = middle.saturating_sub(quarter * length / 4).min(count - 1 - length);
        (sorted[start + length] - sorted[start]).max(step) * (count + 1) as f64 / length as f64
    };
    let by_ties =
        if ties > 1 && step > 0.0 { step * (count - 1) as f64 / (ties - 1) as f64 } else { f64::MAX };
    let windows = (0..=4).map(by_window).fold(f64::MAX, f64::min);
    // Where each value has few points, their number says little.
    if 4 * ties > length { windows.min(by_ties) } else { windows }
}
