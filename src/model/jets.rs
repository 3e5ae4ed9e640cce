//! Values and gradients of polynomials at points, and the first-order distance to their common zeros.

use super::statistics::median;
use super::{Deviations, Table, row_squares};
use crate::linear::dense::Matrix;
use crate::runtime::{Control, Result};

/// The part of a typical |∇g|² that is added to each, so that a singular point does not rule a fit.
const BLUNTING: f64 = 0.05;
/// A shape's radius of curvature near a singular point is taken to be this, in the columns' own units.
const RADIUS: f64 = 0.5;

pub(crate) struct Jets {
    /// One point to a row, and one polynomial to a column.
    pub values: Matrix,
    /// The same for each variable's derivative. Linear polynomials have one row for all points.
    slopes: Vec<Matrix>,
    flat: bool,
}

impl Jets {
    pub fn new(table: &Table, polynomials: &Matrix, control: &Control) -> Result<Self> {
        let flat = table.is_flat();
        Ok(Self {
            values: table.values.view().times(polynomials.view(), control)?,
            slopes: table.slopes(polynomials.view(), if flat { 1 } else { table.cloud.count() }, control)?,
            flat,
        })
    }

    #[inline]
    pub fn slope(&self, point: usize, polynomial: usize, variable: usize) -> f64 {
        self.slopes[variable][(if self.flat { 0 } else { point }, polynomial)]
    }

    /// Carries the values along the tangents, by these offsets.
    pub fn extrapolate(&mut self, offsets: &Matrix) {
        for (j, values) in self.values.columns_mut().into_iter().enumerate() {
            for (k, slopes) in self.slopes.iter().enumerate() {
                let changes = slopes.column(j).iter().cycle().zip(offsets.column(k));
                values.iter_mut().zip(changes).for_each(|(value, (slope, offset))| *value += slope * offset);
            }
        }
    }

    /// At each point, the variance of a polynomial's value under the noise, on average over the polynomials.
    /// Within the noise's `level` of a singular point that is a matter of second order. A fit that is still far from
    /// the shape gives a level of 1.
    pub fn steepness(&self, deviations: &Deviations, level: f64) -> Steepness {
        let (count, part) = (self.values.rows(), 1.0 / self.values.cols() as f64);
        let (mut variances, mut plain) = (vec![1e-200; count], vec![1e-200; count]);
        for (k, slopes) in self.slopes.iter().enumerate() {
            let mut squares = row_squares(slopes);
            squares.resize(count, squares.first().copied().unwrap_or(0.0));
            for (i, ((variance, plain), square)) in
                variances.iter_mut().zip(&mut plain).zip(squares).enumerate()
            {
                *variance += part * square * deviations.at(i, k).powi(2);
                *plain += square;
            }
        }
        let floor = (level / RADIUS).powi(2).clamp(1e-6, BLUNTING) * median(plain.iter().copied().take(101));
        let blunted =
            variances.iter().zip(plain).map(|(variance, plain)| variance * (1.0 + floor / plain)).collect();
        Steepness { variances, blunted }
    }
}

pub(crate) struct Steepness {
    pub variances: Vec<f64>,
    /// The same, kept away from 0 at a singular point. Its inverse is a point's weight in a fit.
    pub blunted: Vec<f64>,
}

/// The way from one point to the zeros of all the polynomials together: a point near one of three quadrics can
/// be far from the curve that they cut out. Gram and Schmidt's method picks the steepest independent gradients.
pub(crate) struct Foot<'a> {
    deviations: &'a Deviations,
    codimension: usize,
    /// Whether linear polynomials are orthogonal under the noise already, as those of a spectrum are.
    trusts_flat: bool,
    point: usize,
    /// Each polynomial's gradient in units of the noise, and then its value. The chosen ones come first.
    rows: Vec<f64>,
    /// The squared length of each chosen gradient, once the earlier ones are taken out.
    pub pivots: Vec<f64>,
    step: Vec<f64>,
}

impl<'a> Foot<'a> {
    pub fn new(deviations: &'a Deviations, codimension: usize) -> Self {
        let (trusts_flat, step) = (deviations.are_uniform(), vec![0.0; deviations.0.cols()]);
        Self { deviations, codimension, trusts_flat, point: 0, rows: Vec::new(), pivots: Vec::new(), step }
    }

    /// For polynomials that are no spectrum's.
    pub fn general(deviations: &'a Deviations, codimension: usize) -> Self {
        Self { trusts_flat: false, ..Self::new(deviations, codimension) }
    }

    /// The squared distance. `doubt`, the variance of the fit's own error, keeps it small at a singular point.
    pub fn find(&mut self, jets: &Jets, point: usize, doubt: f64) -> f64 {
        let (n, count) = (self.step.len(), jets.values.cols());
        let dot = |a: &[f64], b: &[f64]| a[..n].iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        self.point = point;
        self.rows.resize(count * (n + 1), 0.0);
        for (j, row) in self.rows.chunks_exact_mut(n + 1).enumerate() {
            (0..n).for_each(|k| row[k] = self.deviations.at(point, k) * jets.slope(point, j, k));
            row[n] = jets.values[(point, j)];
        }
        self.pivots.clear();
        self.step.fill(0.0);
        let orthogonal = count == 1 || (jets.flat && self.trusts_flat);
        let (mut rest, mut distance) = (&mut self.rows[..], 0.0);
        for _ in 0..self.codimension.min(count) {
            if count > self.codimension && !orthogonal {
                let lengths = rest.chunks_exact(n + 1).map(|row| dot(row, row)).enumerate();
                let steepest = lengths.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |found| found.0);
                (0..=n).for_each(|k| rest.swap(k, steepest * (n + 1) + k));
            }
            let pivot;
            (pivot, rest) = rest.split_at_mut(n + 1);
            let length = dot(pivot, pivot) + 1e-100;
            let multiple = pivot[n] / (length + doubt);
            distance += multiple * pivot[n];
            self.step.iter_mut().zip(&*pivot).for_each(|(step, x)| *step += multiple * x);
            if !orthogonal {
                for row in rest.chunks_exact_mut(n + 1) {
                    let overlap = dot(row, pivot) / length;
                    row.iter_mut().zip(&*pivot).for_each(|(x, p)| *x -= overlap * p);
                }
            }
            self.pivots.push(length);
        }
        // Near the zeros, the other polynomials vanish with the chosen ones.
        let left = rest.chunks_exact(n + 1).map(|row| row[n] * row[n]).fold(0.0, f64::max);
        let square = distance + left / (self.pivots[0] + doubt);
        if square.is_nan() { f64::INFINITY } else { square }
    }

    /// How far the last point is from its foot, along one axis.
    #[inline]
    pub fn step(&self, variable: usize) -> f64 {
        self.step[variable] * self.deviations.at(self.point, variable)
    }

    /// The squared distance between that step and another.
    pub fn square_from(&self, other: impl Fn(usize) -> f64) -> f64 {
        self.step
            .iter()
            .enumerate()
            .map(|(k, x)| (x - other(k) / self.deviations.at(self.point, k)).powi(2))
            .sum()
    }

    /// The orthogonal normals there, in units of the noise, each with its squared length.
    pub fn normals(&self) -> impl Iterator<Item = (&[f64], f64)> {
        let n = self.step.len();
        self.rows.chunks_exact(n + 1).zip(&self.pivots).map(move |(row, &length)| (&row[..n], length))
    }
}
