//! Guesses at a core: a majority of the points, free of outliers. Each is a weight for every point.

use super::crowding::Neighbours;
use super::taubin::Pencil;
use crate::linear::dense::Matrix;
use crate::model::statistics::{median, quantile, ranked};
use crate::model::{Deviations, Jets, Noise, Table, row_squares};
use crate::numbers::Random;
use crate::runtime::{Control, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// Every point, for clean data.
    All,
    /// The crowded points, against scattered outliers.
    Dense,
    /// All but the surroundings of the densest place, against a clump.
    Declumped,
    /// The crowded points among those, against both.
    DenseDeclumped,
    /// The points nearest the middle, against a clump that is no denser than the shape but lies apart.
    Central,
    /// Every point, with ever less weight on those far from the fit.
    Graduated,
    /// What is left after peeling off the points of high leverage.
    Peeled,
    /// The best of many minimal subsets. It needs no crowd, but has a chance only with few terms.
    Drawn,
}

pub(super) struct Cores<'a> {
    table: &'a Table<'a>,
    noise: &'a Noise,
    deviations: Deviations,
    /// The points in a core.
    size: usize,
    /// Small for points outside the bulk, where the terms are large.
    calm: Vec<f64>,
    control: &'a Control,
}

/// A polynomial's squared distance and weight at each point.
struct Misfit {
    squares: Vec<f64>,
    weights: Vec<f64>,
}

impl<'a> Cores<'a> {
    pub fn new(table: &'a Table<'a>, noise: &'a Noise, share: f64, control: &'a Control) -> Result<Self> {
        let (count, norms) = (table.cloud.count(), row_squares(&table.values));
        let usual = 2.0 * median(norms.iter().copied());
        let size = ((share * count as f64).ceil() as usize).max((count + table.terms.size()).div_ceil(2));
        let calm = norms.iter().map(|norm| (usual / norm).min(1.0)).collect();
        let deviations = noise.deviations(table.cloud, control)?;
        Ok(Self { table, noise, deviations, size: size.min(count), calm, control })
    }

    /// `None` if this start does not apply.
    pub fn find(&self, start: Start, neighbours: &Neighbours) -> Result<Option<Vec<f64>>> {
        let count = self.calm.len();
        let remote = || neighbours.from_clump[..count].iter().map(|square| -square);
        let outside = ranked(remote(), self.size - 1);
        let prior = match start {
            Start::All => return Ok(Some(self.calm.clone())),
            _ if self.size == count => return Ok(None),
            Start::Dense => self.least(&neighbours.near[..count], self.size * 5 / 6),
            Start::Declumped => self.least(&remote().collect::<Vec<_>>(), self.size),
            Start::DenseDeclumped => {
                let edge = ranked(remote(), count * 3 / 4).max(outside);
                let near =
                    remote().zip(&neighbours.near).map(|(r, &near)| if r <= edge { near } else { f64::MAX });
                self.least(&near.collect::<Vec<_>>(), self.size * 3 / 4)
            }
            Start::Central => {
                let (cloud, mut squares) = (self.table.cloud, vec![0.0; count]);
                for column in cloud.free.iter().map(|&k| cloud.coordinates.column(k)) {
                    let middle = median(column.iter().copied());
                    squares.iter_mut().zip(column).for_each(|(sum, x)| *sum += (x - middle).powi(2));
                }
                self.least(&squares, self.size)
            }
            Start::Graduated => self.calm.iter().map(|calm| calm * calm).collect(),
            Start::Peeled => self.peeled()?,
            Start::Drawn => match self.drawn()? {
                Some(weights) => weights,
                None => return Ok(None),
            },
        };
        let shares: &[f64] = match start {
            Start::Graduated => &[0.8, 0.7, 0.6, 0.5, 0.45, 0.4, 0.35, 0.3, 0.3, 0.3],
            _ => &[0.5, 0.4, 0.3, 0.3],
        };
        self.concentrate(prior, shares).map(Some)
    }

    /// The calm weights of the `size` points with the least `values`.
    fn least(&self, values: &[f64], size: usize) -> Vec<f64> {
        let edge = ranked(values.iter().copied(), size.max(self.table.terms.size() + 1) - 1);
        values.iter().zip(&self.calm).map(|(&value, &calm)| if value <= edge { calm } else { 0.0 }).collect()
    }

    fn pencil(&self, weights: &[f64]) -> Result<Pencil<'a>> {
        Pencil::new(self.table, weights, &self.deviations, self.control)
    }

    fn misfit(&self, g: &Matrix) -> Result<Misfit> {
        let jets = Jets::new(self.table, g, self.control)?;
        let variances = jets.steepness(&self.deviations, 1.0).variances;
        let usual = median(variances.iter().copied().take(64));
        Ok(Misfit {
            squares: jets
                .values
                .column(0)
                .iter()
                .zip(&variances)
                .map(|(g, variance)| g * g / variance)
                .collect(),
            weights: variances.iter().map(|variance| usual / (variance + usual)).collect(),
        })
    }

    /// Refits with weights that fall off beyond each of these shares of the points, and keeps the closest.
    fn concentrate(&self, mut weights: Vec<f64>, shares: &[f64]) -> Result<Vec<f64>> {
        for (step, &share) in shares.iter().enumerate() {
            let misfit = self.misfit(&self.pencil(&weights)?.closest(self.control)?)?;
            weights = if step + 1 < shares.len() {
                let few = (self.table.terms.size() + 2) as f64 / weights.len() as f64;
                let scale = quantile(misfit.squares.iter().copied(), share.max(few)) + 1e-60;
                let falling = misfit.squares.iter().map(|square| (1.0 + square / scale).powi(-2));
                falling.zip(&self.calm).map(|(falling, calm)| falling * calm).collect()
            } else {
                self.least(&misfit.squares, self.size)
            };
            weights.iter_mut().zip(misfit.weights).for_each(|(weight, factor)| *weight *= factor);
        }
        Ok(weights)
    }

    /// Rousseeuw's minimum covariance determinant, on the terms' values.
    fn peeled(&self) -> Result<Vec<f64>> {
        const STEPS: usize = 8;
        let (mut weights, count) = (self.calm.clone(), self.calm.len());
        for step in 1..=STEPS + 2 {
            let leverages = self.pencil(&weights)?.leverages(self.table, self.control)?;
            weights = self.least(&leverages, count - (count - self.size) * step.min(STEPS) / STEPS);
        }
        Ok(weights)
    }

    /// Fischler and Bolles's random sample consensus, judged on the first points.
    fn drawn(&self) -> Result<Option<Vec<f64>>> {
        let (size, count) = (self.table.terms.size() - 1, self.calm.len().min(60));
        if size > 9 || count <= size {
            return Ok(None);
        }
        let cloud = self.table.cloud.subset(0..count, self.control)?;
        let table = Table::new(self.table.terms, &cloud, self.control)?;
        let few = Cores::new(&table, self.noise, self.size as f64 / self.calm.len() as f64, self.control)?;
        let (mut random, mut best) = (Random::new(), None::<(f64, Matrix)>);
        for _ in 0..(5.0 / 0.62f64.powi(size as i32)).min(200.0) as usize {
            let mut weights = vec![0.0; count];
            random.shuffled(count).take(size).for_each(|i| weights[i] = few.calm[i]);
            let g = few.pencil(&weights)?.closest(self.control)?;
            let spread = ranked(few.misfit(&g)?.squares, (few.size - 1).min((count + size) / 2));
            if best.as_ref().is_none_or(|best| spread < best.0) {
                best = Some((spread, g));
            }
        }
        best.map(|best| Ok(self.least(&self.misfit(&best.1)?.squares, self.size * 5 / 6))).transpose()
    }
}
