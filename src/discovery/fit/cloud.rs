//! Points as the search sees them: on the relations that are known so far.

use super::{Foot, Jets, gather};
use crate::linear::dense::Matrix;
use crate::runtime::{Control, Result};

pub(crate) struct Cloud {
    /// One point to a row, in the columns' own units.
    pub coordinates: Matrix,
    /// The variables that linear relations have not eliminated.
    pub free: Vec<usize>,
    /// For points that were moved onto curved relations: column `l·n + k` is ∂(moved xₗ) / ∂(measured xₖ).
    /// Gradients taken through it lie along those relations, so their multiples do not look like new ones.
    pub jacobians: Option<Matrix>,
}

impl Cloud {
    pub fn new(coordinates: Matrix) -> Self {
        Self { free: (0..coordinates.cols()).collect(), coordinates, jacobians: None }
    }

    pub fn count(&self) -> usize {
        self.coordinates.rows()
    }

    pub fn dimension(&self) -> usize {
        self.coordinates.cols()
    }

    pub fn subset(&self, rows: impl Iterator<Item = usize>, control: &Control) -> Result<Self> {
        let rows: Vec<(usize, f64)> = rows.map(|i| (i, 1.0)).collect();
        Ok(Self {
            coordinates: gather(&self.coordinates, &rows, control)?,
            free: self.free.clone(),
            jacobians: self.jacobians.as_ref().map(|all| gather(all, &rows, control)).transpose()?,
        })
    }

    /// Turns derivatives in the moved coordinates, one matrix for each variable, into those in the measured ones.
    pub fn pull_back(&self, slopes: Vec<Matrix>, control: &Control) -> Result<Vec<Matrix>> {
        let Some(jacobians) = &self.jacobians else { return Ok(slopes) };
        let pulled = |k: usize| {
            let mut sum = Matrix::zeros(slopes[k].rows(), slopes[k].cols(), control)?;
            for (j, column) in sum.columns_mut().into_iter().enumerate().filter(|_| self.free.contains(&k)) {
                for &l in &self.free {
                    let factors = jacobians.column(l * self.dimension() + k).iter().zip(slopes[l].column(j));
                    column.iter_mut().zip(factors).for_each(|(x, (a, b))| *x += a * b);
                }
            }
            control.poll().map(|()| sum)
        };
        (0..self.dimension()).map(pulled).collect()
    }

    /// How coordinate `l` of a moved point follows a change in the measured ones.
    fn push(&self, jacobians: &Matrix, point: usize, l: usize, change: impl Fn(usize) -> f64) -> f64 {
        self.free.iter().map(|&k| jacobians[(point, l * self.dimension() + k)] * change(k)).sum()
    }

    /// How far a point is from the `foot` just found for it, along axis `l`. The way stays on the known relations.
    pub fn step(&self, foot: &Foot, point: usize, l: usize) -> f64 {
        self.jacobians.as_ref().map_or_else(|| foot.step(l), |j| self.push(j, point, l, |k| foot.step(k)))
    }

    /// Takes each point one Newton step towards the zeros of `jets`.
    pub fn descend(&mut self, jets: &Jets, foot: &mut Foot, control: &Control) -> Result<()> {
        for i in 0..self.count() {
            foot.find(jets, i, 0.0);
            for &l in &self.free {
                self.coordinates[(i, l)] =
                    (self.coordinates[(i, l)] - self.step(foot, i, l)).clamp(-1e9, 1e9);
            }
            control.poll_at(i)?;
        }
        Ok(())
    }

    /// Records that the points now stay on the zeros of `jets`.
    pub fn confine(&mut self, jets: &Jets, foot: &mut Foot, control: &Control) -> Result<()> {
        let (count, n) = (self.count(), self.dimension());
        let identity = || Matrix::from_fn(count, n * n, control, |_, j| f64::from(j / n == j % n));
        let mut jacobians = self.jacobians.take().map_or_else(identity, Ok)?;
        for i in 0..count {
            foot.find(jets, i, 0.0);
            for (along, across) in foot.normals() {
                for &l in &self.free {
                    let pushed = self.push(&jacobians, i, l, &along);
                    self.free.iter().for_each(|&k| jacobians[(i, l * n + k)] -= pushed * across(k));
                }
            }
            control.poll_at(16 * i + 15)?;
        }
        self.jacobians = Some(jacobians);
        Ok(())
    }
}
