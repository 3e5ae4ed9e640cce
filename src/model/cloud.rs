//! Points as the search sees them: in their columns' units, and on the relations that are known so far.

use super::units::FARTHEST;
use super::{Deviations, Foot, Jets, Unit, gather};
use crate::algebra::Points;
use crate::linear::dense::Matrix;
use crate::runtime::{Control, Result};

pub(crate) struct Cloud {
    /// One point to a row.
    pub coordinates: Matrix,
    /// The factor on each coordinate's relative variance, where it is not 1.
    gauges: Option<Matrix>,
    /// The variables that are neither steady nor eliminated by linear relations.
    pub free: Vec<usize>,
    /// For points that were moved onto curved relations: column `l·n + k` is ∂(moved xₗ) / ∂(measured xₖ).
    /// Gradients taken through it lie along those relations, so their multiples do not look like new ones.
    pub jacobians: Option<Matrix>,
    /// How far a step of the noise's size leaves those relations, by their curvature.
    pub slack: f64,
}

/// The points of a shape that are nearest to those of a cloud, under its noise.
pub(crate) struct Feet {
    pub cloud: Cloud,
    /// Each measured point minus its foot.
    pub offsets: Matrix,
    /// The squared distances.
    pub squares: Vec<f64>,
    /// The gradients at the feet, and the values that those predict at the measured points.
    pub jets: Jets,
}

impl Cloud {
    pub fn new(coordinates: Matrix) -> Self {
        Self {
            free: (0..coordinates.cols()).collect(),
            coordinates,
            gauges: None,
            jacobians: None,
            slack: 0.0,
        }
    }

    pub fn of(points: &Points, rows: &[usize], units: &[Unit], control: &Control) -> Result<Self> {
        let coordinate = |i: usize, k: usize| units[k].coordinate(&points.point(rows[i])[k]);
        Matrix::from_fn(rows.len(), units.len(), control, coordinate).map(Self::new)
    }

    /// Ready for relative noise too.
    pub fn gauged(points: &Points, rows: &[usize], units: &[Unit], control: &Control) -> Result<Self> {
        let gauges =
            Matrix::from_fn(rows.len(), units.len(), control, |i, k| units[k].gauge(points, rows[i], k))?;
        Ok(Self { gauges: Some(gauges), ..Self::of(points, rows, units, control)? })
    }

    pub fn count(&self) -> usize {
        self.coordinates.rows()
    }

    pub fn dimension(&self) -> usize {
        self.coordinates.cols()
    }

    #[inline]
    pub fn gauge(&self, point: usize, variable: usize) -> f64 {
        self.gauges.as_ref().map_or(1.0, |gauges| gauges[(point, variable)])
    }

    /// Whether a point is too far out to be held, and so to be measured.
    pub fn is_clipped(&self, point: usize) -> bool {
        (0..self.dimension()).any(|k| self.coordinates[(point, k)].abs() >= FARTHEST)
    }

    pub fn subset(&self, rows: impl Iterator<Item = usize>, control: &Control) -> Result<Self> {
        let rows: Vec<(usize, f64)> = rows.map(|i| (i, 1.0)).collect();
        let part = |all: &Option<Matrix>| all.as_ref().map(|all| gather(all, &rows, control)).transpose();
        Ok(Self {
            coordinates: gather(&self.coordinates, &rows, control)?,
            gauges: part(&self.gauges)?,
            free: self.free.clone(),
            jacobians: part(&self.jacobians)?,
            slack: self.slack,
        })
    }

    pub fn duplicate(&self, control: &Control) -> Result<Self> {
        self.subset(0..self.count(), control)
    }

    /// The points whose `remoteness` is at most 1.
    pub fn within(&self, remoteness: &[f64], control: &Control) -> Result<Self> {
        self.subset((0..self.count()).filter(|&i| remoteness[i] <= 1.0), control)
    }

    /// The squared distances of the first `count` points from one point.
    pub fn squares_from(&self, point: usize, count: usize) -> Vec<f64> {
        let mut squares = vec![0.0; count];
        for column in self.free.iter().map(|&k| self.coordinates.column(k)) {
            let own = column[point];
            squares.iter_mut().zip(column).for_each(|(sum, x)| *sum += (x - own) * (x - own));
        }
        squares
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
    fn push(&self, point: usize, l: usize, change: impl Fn(usize) -> f64) -> f64 {
        let Some(jacobians) = &self.jacobians else { return change(l) };
        self.free.iter().map(|&k| jacobians[(point, l * self.dimension() + k)] * change(k)).sum()
    }

    /// The feet on the zeros of the polynomials that `jets` evaluates, after so many projections onto a tangent.
    /// The way stays on the known relations.
    pub fn feet(
        &self,
        jets: impl Fn(&Self) -> Result<Jets>,
        foot: &mut Foot,
        steps: usize,
        control: &Control,
    ) -> Result<Feet> {
        let mut cloud = self.duplicate(control)?;
        let mut offsets = Matrix::zeros(self.count(), self.dimension(), control)?;
        let (mut squares, mut tangents) = (vec![0.0; self.count()], jets(self)?);
        for step in 0..steps {
            if step > 0 {
                tangents = jets(&cloud)?;
                tangents.extrapolate(&offsets);
            }
            for (i, square) in squares.iter_mut().enumerate() {
                *square = foot.find(&tangents, i, 0.0);
                // A projection that has not settled is charged for its last move too.
                let last = if step > 0 { foot.square_from(|k| offsets[(i, k)]) } else { 0.0 };
                if last > 1e-4 * *square {
                    *square = (square.sqrt() + last.sqrt()).powi(2);
                }
                for &l in &self.free {
                    offsets[(i, l)] = foot.step(l).clamp(-FARTHEST, FARTHEST);
                    let moved = self.coordinates[(i, l)] - self.push(i, l, |k| foot.step(k));
                    cloud.coordinates[(i, l)] = moved.clamp(-FARTHEST, FARTHEST);
                }
                control.poll_at(16 * i + 15)?;
            }
        }
        Ok(Feet { cloud, offsets, squares, jets: tangents })
    }

    /// Records that the points now stay on the zeros of `jets`.
    pub fn confine(
        &mut self,
        jets: &Jets,
        deviations: &Deviations,
        codimension: usize,
        control: &Control,
    ) -> Result<()> {
        let (count, n, mut foot) = (self.count(), self.dimension(), Foot::new(deviations, codimension));
        if self.jacobians.is_none() {
            self.jacobians = Some(Matrix::from_fn(count, n * n, control, |_, j| f64::from(j / n == j % n))?);
        }
        for i in 0..count {
            foot.find(jets, i, 0.0);
            for (normal, length) in foot.normals() {
                for &l in &self.free {
                    let pushed = self.push(i, l, |k| normal[k] * deviations.at(i, k) / length);
                    let jacobians = self.jacobians.as_mut().expect("it was just set");
                    for &k in &self.free {
                        jacobians[(i, l * n + k)] -= pushed * normal[k] / deviations.at(i, k);
                    }
                }
            }
            control.poll_at(16 * i + 15)?;
        }
        Ok(())
    }
}
