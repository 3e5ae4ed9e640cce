//! From a core to a stage: count its relations, estimate the noise, and take in every point that they explain.

use super::cores::distance_weights;
use super::noise::Residuals;
use super::stage::{Gate, Stage};
use crate::discovery::fit::{Foot, Jets, Pencil, RESOLUTION, Table, Terms};
use crate::discovery::statistics::{chi_square, median, ranked, squared_cutoff, tail_factor};
use crate::runtime::{Control, Result};
use std::sync::Arc;

/// How much closer real relations are than the next best polynomial. On a cloud the ratio is about 1.3.
pub(super) const GAP: f64 = 2.8;
/// The least jump that ends the relations. A curve with a cusp has another polynomial within 3 times its distance.
const JUMP: f64 = 2.2;
const MOST_ROUNDS: usize = 12;

pub(super) struct Growth<'a> {
    pub terms: &'a Arc<Terms>,
    pub table: &'a Table<'a>,
    /// The dimension of what the points are known to lie on.
    pub dimension: usize,
    pub least_kept: usize,
    /// The points in the whole input, of which the table has a sample.
    pub population: usize,
    /// Whether to estimate the columns' proportions.
    pub estimates: bool,
    /// Whether a lower degree fits already, so that its multiples are among the close polynomials.
    pub challenges: bool,
    pub control: &'a Control,
}

pub(super) struct Grown {
    pub stage: Stage,
    /// Positive for the kept points.
    pub weights: Vec<f64>,
    /// The same, with the points that were just left out.
    pub generous: Vec<f64>,
    pub residuals: Residuals,
    pub gap: f64,
    /// The points that are left out by less than the gate's own width.
    pub fringe: usize,
    /// How many points it takes to fix the relations.
    pub freedom: f64,
    /// The root mean square of the kept points' plain distances.
    pub spread: f64,
}

impl Grown {
    pub fn kept(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.weights.len()).filter(|&i| self.weights[i] > 0.0)
    }
}

impl Growth<'_> {
    /// `None` if no polynomial stands out.
    pub fn run(&self, weights: &[f64], variances: &[f64]) -> Result<Option<Grown>> {
        let Some(mut grown) = self.round(weights, variances, 0)? else { return Ok(None) };
        for round in 1..MOST_ROUNDS {
            let Some(next) = self.round(&grown.weights, &grown.stage.variances, round)? else {
                return Ok(None);
            };
            let settled = next.kept().eq(grown.kept()) && (next.gap / grown.gap).ln().abs() < 0.1;
            grown = next;
            if settled {
                break;
            }
        }
        Ok(Some(grown))
    }

    /// The number of relations, by the first clear jump in distance or else the greatest; and the gap after them.
    fn count(&self, distances: &[f64], points: usize) -> (usize, f64) {
        // Past a distance of 1 lie only the constant and the multiples of known relations. Any curve leaves a
        // polynomial of each degree that does not vanish.
        let degree = self.terms.degree as usize;
        let real = distances.iter().take_while(|&&distance| distance < 1.0).count();
        let most = if degree == 1 { self.dimension - 1 } else { real.saturating_sub(degree) };
        let jumps = (1..distances.len().min(most + 1)).map(|m| (m, distances[m].min(1.0) / distances[m - 1]));
        // With few points to spare, the closest polynomial is often far closer than the next by chance.
        let spare = |m: usize| (points + m).saturating_sub(distances.len()) as f64;
        let first = jumps.clone().find(|&(m, jump)| jump >= JUMP && spare(m) * (jump / 1.8).ln() >= 5.0);
        let Some((count, jump)) = first.or_else(|| jumps.max_by(|a, b| a.1.total_cmp(&b.1))) else {
            return (1, 0.0);
        };
        // A few polynomials in between do not close the gap.
        let beyond = (count..=most.min(count + 2).min(distances.len() - 1)).filter(|_| first.is_some());
        let gaps =
            beyond.map(|j| distances[j].min(1.0) / (distances[count - 1] * 1.5f64.powi((j - count) as i32)));
        (count, gaps.fold(jump, f64::max))
    }

    /// The rank of the relations' gradients at a typical point. Noise tilts dependent ones by about 1 / gap.
    fn codimension(&self, jets: &Jets, kept: &[usize], variances: &[f64], gap: f64) -> usize {
        let most = jets.values.cols().min(self.dimension - 1);
        if most == 1 || self.table.is_flat() {
            return most;
        }
        let mut foot = Foot::new(variances, most);
        let ranks = kept.iter().take(41).map(|&i| {
            foot.find(jets, i, 0.0);
            foot.pivots.iter().filter(|&&pivot| pivot >= foot.pivots[0] / gap.max(10.0)).count() as f64
        });
        (median(ranks) as usize).max(1)
    }

    fn round(&self, weights: &[f64], variances: &[f64], round: usize) -> Result<Option<Grown>> {
        let (table, control) = (self.table, self.control);
        let kept: Vec<usize> = (0..weights.len()).filter(|&i| weights[i] > 0.0).collect();
        let spectrum = Pencil::new(table, weights, variances, control)?.spectrum(control)?;
        let (mut count, gap) = self.count(&spectrum.distances, kept.len());
        if gap < [1.5, 2.0, 2.0, 0.8 * GAP][round.min(3)] {
            return Ok(None);
        }
        let mut relations = spectrum.relations(count, control)?;
        let mut jets = Jets::new(table, &relations, control)?;
        let mut codimension = self.codimension(&jets, &kept, variances, gap);
        // One polynomial generates a hypersurface, however many come close. And on a thin band, the multiples of
        // its plane are close too, but not as close as the truth.
        let closest =
            spectrum.distances[..count].iter().filter(|&&d| d <= 1.8 * spectrum.distances[0]).count();
        let fewer = match codimension {
            1 if table.cloud.jacobians.is_none() => 1,
            _ if self.challenges && kept.len() >= 3 * self.terms.len() => closest,
            _ => count,
        };
        if fewer < count {
            count = fewer;
            relations = spectrum.relations(count, control)?;
            jets = Jets::new(table, &relations, control)?;
            codimension = self.codimension(&jets, &kept, variances, gap);
        }
        let errors = spectrum.errors(count, control)?;

        // Each point is judged by the fit to the others.
        let mut doubts = table.squares(errors.view(), control)?;
        let freedom: f64 = kept.iter().map(|&i| weights[i] * doubts[i]).sum();
        let factors: Vec<f64> =
            doubts.iter().zip(weights).map(|(u, w)| 1.0 / (1.0 - u * w).max(1e-9)).collect();
        doubts.iter_mut().zip(&factors).for_each(|(doubt, factor)| *doubt *= factor);
        let residuals = Residuals::new(&jets, kept.iter().map(|&i| (i, factors[i], doubts[i])), variances);
        let (mut variances, before) = (variances.to_vec(), residuals.across(variances));
        if self.estimates && spectrum.distances[count - 1] > RESOLUTION {
            residuals.improve(&mut variances);
        }
        let across = residuals.across(&variances);
        doubts.iter_mut().for_each(|doubt| *doubt *= across / before);
        let mut foot = Foot::new(&variances, codimension);
        let square =
            |i: usize| control.poll_at(i).map(|()| foot.find(&jets, i, doubts[i]) * factors[i].powi(2));
        let squares = (0..weights.len()).map(square).collect::<Result<Vec<f64>>>()?;
        let noise = (median(kept.iter().map(|&i| squares[i])) / chi_square(codimension, 0.0)).sqrt();
        let noise = noise.max(RESOLUTION);

        let steepness = jets.steepness(&variances);
        let floor = 0.1 * median(kept.iter().map(|&i| steepness[i])) + 1e-200;
        let cutoff = noise * squared_cutoff(codimension, self.population, kept.len() as f64 - freedom).sqrt();
        let strays = 1 + squares.iter().filter(|&&square| square > cutoff * cutoff).count();
        // At a leverage ℓ the gate is √ℓ cutoffs wide. One stray in twenty sets may fall into it.
        let by_chance = (0.05 / strays as f64).powf(2.0 / codimension as f64) / (cutoff * cutoff * across);
        let usual = median(kept.iter().map(|&i| doubts[i] / (steepness[i] + floor)));
        let modest = (20.0 * usual).max(1000.0 * usual * usual).max(0.5);
        let mut gate = Gate { cutoff, floor, leverage: by_chance.max(modest) };
        // An outlier in the fit can hide one of several relations, and then satisfies the rest. Only its leverage
        // shows, so early on such points are left out, to be judged from outside.
        let wary =
            if count > 1 && strays > 1 && round < 5 { Gate { leverage: modest, ..gate } } else { gate };
        let score =
            |i: usize| if weights[i] > 0.0 { wary } else { gate }.score(squares[i], doubts[i], steepness[i]);
        let scores: Vec<f64> = (0..squares.len()).map(score).collect();
        let widening =
            tail_factor(&scores, codimension).max(ranked(scores.iter().copied(), self.least_kept - 1));
        if !widening.is_finite() {
            return Ok(None);
        }
        gate.cutoff *= widening;

        let inside = || (0..scores.len()).filter(|&i| scores[i] <= widening);
        let mean = inside().map(|i| squares[i]).sum::<f64>() / (inside().count() * codimension) as f64;
        let [weights, generous] = [widening, 4.0 * widening].map(|limit| {
            let all = distance_weights(&steepness, floor).zip(&scores);
            all.map(|(weight, &score)| if score <= limit { weight } else { 0.0 }).collect()
        });
        let fringe = scores.iter().filter(|&&score| score > widening && score <= 2.0 * widening).count();
        let (terms, shares) = (self.terms.clone(), residuals.shares(&variances));
        let noise = mean.sqrt().max(RESOLUTION);
        let stage = Stage { terms, relations, errors, codimension, variances, noise, shares, gate };
        // First order halves the distance to a square, which would flatter the multiples of a relation.
        let spread = (noise * across.sqrt()).max(spectrum.distances[count - 1] * before.sqrt());
        Ok(Some(Grown { stage, weights, generous, residuals, gap, fringe, freedom, spread }))
    }
}
