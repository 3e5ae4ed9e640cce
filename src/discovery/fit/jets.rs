//! Values and gradients of polynomials at points, and the first-order distance to their common zeros.

use super::{Table, row_squares};
use crate::linear::dense::Matrix;
use crate::runtime::{Control, Result};

pub(crate) struct Jets {
    /// One point to a row, and one polynomial to a column.
    pub values: Matrix,
    /// The same for each variable's derivative. Linear polynomials have one row for all points.
    slopes: Vec<Matrix>,
    /// Linear polynomials of a spectrum have independent residuals already.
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

    /// At each point, the mean of |∇g|² in the columns' `variances`.
    pub fn steepness(&self, variances: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.values.rows()];
        for (slopes, variance) in self.slopes.iter().zip(variances) {
            let factor = variance / self.values.cols() as f64;
            sums.iter_mut().zip(row_squares(slopes).iter().cycle()).for_each(|(sum, x)| *sum += factor * x);
        }
        sums
    }
}

/// The way from one point to the zeros of all the polynomials together: a point near one of three quadrics can
/// be far from the curve that they cut out. Gram and Schmidt's method picks the steepest independent gradients.
pub(crate) struct Foot {
    deviations: Vec<f64>,
    codimension: usize,
    /// Each polynomial's gradient in units of the noise, and then its value. The chosen ones come first.
    rows: Vec<f64>,
    /// The squared length of each chosen gradient, once the earlier ones are taken out.
    pub pivots: Vec<f64>,
    step: Vec<f64>,
}

impl Foot {
    pub fn new(variances: &[f64], codimension: usize) -> Self {
        let deviations = variances.iter().map(|variance| variance.sqrt()).collect();
        Self {
            deviations,
            codimension,
            rows: Vec::new(),
            pivots: Vec::new(),
            step: vec![0.0; variances.len()],
        }
    }

    /// The squared distance. `doubt`, the variance of the fit's own error, keeps it small at a singular point.
    pub fn find(&mut self, jets: &Jets, point: usize, doubt: f64) -> f64 {
        let (n, count) = (self.deviations.len(), jets.values.cols());
        let dot = |a: &[f64], b: &[f64]| a[..n].iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        self.rows.clear();
        for j in 0..count {
            self.rows.extend(self.deviations.iter().enumerate().map(|(k, d)| d * jets.slope(point, j, k)));
            self.rows.push(jets.values[(point, j)]);
        }
        self.pivots.clear();
        self.step.fill(0.0);
        let (mut rest, mut distance) = (&mut self.rows[..], 0.0);
        for _ in 0..self.codimension.min(count) {
            if !jets.flat && rest.len() > n + 1 {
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
            for row in rest.chunks_exact_mut(n + 1).filter(|_| !jets.flat) {
                let overlap = dot(row, pivot) / length;
                row.iter_mut().zip(&*pivot).for_each(|(x, p)| *x -= overlap * p);
            }
            self.pivots.push(length);
        }
        // Near the zeros, the other polynomials vanish with the chosen ones.
        let left = rest.chunks_exact(n + 1).map(|row| row[n] * row[n]).fold(0.0, f64::max);
        distance + left / (self.pivots[0] + doubt)
    }

    /// How far the last point is from its foot, along one axis.
    pub fn step(&self, variable: usize) -> f64 {
        self.step[variable] * self.deviations[variable]
    }

    /// For each normal there: the step's direction, and how its length grows with each coordinate.
    pub(super) fn normals(&self) -> impl Iterator<Item = (impl Fn(usize) -> f64, impl Fn(usize) -> f64)> {
        self.rows.chunks_exact(self.deviations.len() + 1).zip(&self.pivots).map(move |(row, length)| {
            (
                move |k: usize| row[k] * self.deviations[k] / length,
                move |k: usize| row[k] / self.deviations[k],
            )
        })
    }
}
