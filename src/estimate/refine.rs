//! From a core to a candidate: count its relations, fit them, take in the points that they explain, and fit again.

use super::background::{BEYOND, Background};
use super::mixture::{Distances, Law};
use super::residuals::Residuals;
use super::taubin::{Pencil, Spectrum};
use crate::model::statistics::{chi_square, median};
use crate::model::{Cloud, Deviations, Foot, Gate, Jets, Noise, RESOLUTION, Stage, Table, Terms, Unit};
use crate::runtime::{Control, Result};
use std::sync::Arc;

/// The least jump in distance that ends the relations. On a cloud the jumps are about 1.3.
const JUMP: f64 = 2.2;
const MOST_ROUNDS: usize = 12;

/// What all the candidates for one stage share.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub cloud: &'a Cloud,
    pub units: &'a [Unit],
    pub background: &'a Background,
    /// The dimension of what the points are known to lie on.
    pub dimension: usize,
    /// The least share of the cloud that a shape must hold.
    pub least_share: f64,
    /// A fit closer than this is no better.
    pub least_level: f64,
    /// The proportions of the noise, if the caller gave them.
    pub given: Option<&'a Noise>,
    /// What the earlier stages save on each point, and lose on one that is now set aside.
    pub forfeit: f64,
    /// The points in the whole input, of which the cloud is a sample.
    pub population: usize,
    pub control: &'a Control,
}

pub(super) struct Refinement<'a> {
    pub setting: &'a Setting<'a>,
    pub terms: &'a Arc<Terms>,
    pub table: &'a Table<'a>,
    /// Whether to estimate the proportions of the noise.
    pub estimates: bool,
}

pub(super) struct Refined {
    /// Its gate is not set yet.
    pub stage: Stage,
    /// Of the points in the next fit.
    pub weights: Vec<f64>,
    /// The probability that each is on the shape.
    pub members: Vec<f64>,
    pub residuals: Residuals,
    /// How many points it takes to fix the relations.
    pub freedom: f64,
    /// The part of that which each point has taken up.
    pub leverages: Vec<f64>,
    /// Roughly what the points save, before the shape is paid for.
    pub saving: f64,
    /// Whether the next fit leaves out points for their leverage.
    is_wary: bool,
}

impl Setting<'_> {
    pub fn is_first(&self) -> bool {
        self.forfeit == 0.0
    }
}

impl Refined {
    /// Whether two cores have grown into the same.
    pub fn is_like(&self, other: &Self) -> bool {
        let differ = self.members.iter().zip(&other.members).filter(|(a, b)| (*a - *b).abs() > 0.5).count();
        self.stage.relations.cols() == other.stage.relations.cols()
            && 100 * differ <= self.members.len()
            && (self.saving - other.saving).abs() < 1.0 + 0.005 * self.saving
    }
}

impl Refinement<'_> {
    /// Goes on while the saving grows fast enough to reach `goal`. `None` if it does not. `weights` may be those
    /// of the first points only.
    pub fn run(&self, weights: &[f64], noise: &Noise, goal: f64) -> Result<Option<Refined>> {
        let weights = &[weights, &vec![0.0; self.setting.cloud.count() - weights.len()]].concat();
        let Some(mut refined) = self.round(weights, noise, 0)? else { return Ok(None) };
        let mut hope = refined.saving.abs().max(weights.len() as f64);
        for round in 1..MOST_ROUNDS {
            if refined.stage.noise.level <= RESOLUTION && refined.members.iter().all(|&member| member == 1.0)
            {
                break;
            }
            // The points that it was given are those that it takes, so it has arrived.
            let moved = || {
                weights
                    .iter()
                    .zip(&refined.members)
                    .filter(|(w, member)| (**w > 0.0) != (**member > 0.05))
                    .count()
            };
            if round == 1 && 100 * moved() <= weights.len() && !refined.is_wary {
                hope = 0.03 * weights.len() as f64;
            }
            if refined.saving + 3.0 * hope < goal {
                return Ok(None);
            }
            let Some(next) = self.round(&refined.weights, &refined.stage.noise, round)? else { break };
            let (step, same) = (
                next.saving - refined.saving,
                next.stage.relations.cols() == refined.stage.relations.cols() && !next.is_wary,
            );
            if round > 1 && step < 0.0 && same && !refined.is_wary {
                break;
            }
            (refined, hope) =
                (next, step.abs().max(if round == 1 { 0.1 * weights.len() as f64 } else { 0.0 }));
            if same && step.abs() < 0.5 + 0.002 * weights.len() as f64 {
                break;
            }
        }
        Ok((refined.saving > goal).then_some(refined))
    }

    /// The number of polynomials before the first clear jump in distance, or else the greatest. `None` if there is
    /// hardly any, which spares the scoring of a cloud.
    fn count(&self, distances: &[f64], points: usize) -> Option<usize> {
        // Past a distance of 1 lie only the constant and the multiples of known relations. Any curve leaves a
        // polynomial of each degree that does not vanish.
        let (degree, dimension) = (self.terms.degree as usize, self.setting.dimension);
        let real = distances.iter().take_while(|&&distance| distance < 1.0).count();
        let most = if degree == 1 { dimension - 1 } else { real.saturating_sub(degree).max(1) };
        let jumps = (1..distances.len().min(most + 1)).map(|m| (m, distances[m].min(1.0) / distances[m - 1]));
        // With few points to spare, the closest polynomial is often far closer than the next by chance.
        let spare = |m: usize| (points + m).saturating_sub(distances.len()) as f64;
        let first = jumps.clone().find(|&(m, jump)| jump >= JUMP && spare(m) * (jump / 1.8).ln() >= 5.0);
        let greatest = || jumps.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|jump| jump.1 >= 1.5);
        first.or_else(greatest).map(|jump| jump.0)
    }

    /// The relations of a spectrum, and by how much they cut the dimension: the rank of their gradients at a typical
    /// point, where noise tilts dependent ones by about the inverse of the jump.
    fn relations(
        &self,
        spectrum: &Spectrum,
        kept: &[usize],
        deviations: &Deviations,
    ) -> Result<Option<(usize, usize)>> {
        let distances = &spectrum.distances;
        let Some(count) = self.count(distances, kept.len()) else { return Ok(None) };
        let mut codimension = count.min(self.setting.dimension - 1);
        if codimension > 1 && !self.table.is_flat() {
            let (control, jump) = (self.setting.control, distances[count].min(1.0) / distances[count - 1]);
            let few = self.table.cloud.subset(kept.iter().copied().take(41), control)?;
            let jets = Jets::new(
                &Table::new(self.terms, &few, control)?,
                &spectrum.relations(count, control)?,
                control,
            )?;
            let own = Deviations(crate::linear::dense::Matrix::from_fn(
                few.count(),
                few.dimension(),
                control,
                |i, k| deviations.at(kept[i], k),
            )?);
            let mut foot = Foot::new(&own, codimension);
            let ranks = (0..few.count()).map(|i| {
                foot.find(&jets, i, 0.0);
                foot.pivots.iter().filter(|&&pivot| pivot >= foot.pivots[0] / jump.max(10.0)).count() as f64
            });
            codimension = (median(ranks) as usize).max(1);
        }
        // One polynomial generates a hypersurface, however many come close.
        let count = if codimension == 1 && self.table.cloud.jacobians.is_none() { 1 } else { count };
        // A sphere that is one of many is a circle in a plane, which a stage of its own finds.
        Ok((count == 1 || self.terms.span.is_none()).then_some((count, codimension)))
    }

    fn round(&self, weights: &[f64], noise: &Noise, round: usize) -> Result<Option<Refined>> {
        let (table, Setting { cloud, background, least_level, least_share, control, .. }) =
            (self.table, *self.setting);
        let kept: Vec<usize> = (0..weights.len()).filter(|&i| weights[i] > 0.0).collect();
        if kept.len() < self.terms.size() {
            return Ok(None);
        }
        let deviations = noise.deviations(cloud, control)?;
        let spectrum = Pencil::new(table, weights, &deviations, control)?.spectrum(control)?;
        let Some((count, codimension)) = self.relations(&spectrum, &kept, &deviations)? else {
            return Ok(None);
        };
        let (relations, errors) = (spectrum.relations(count, control)?, spectrum.errors(count, control)?);
        let jets = Jets::new(table, &relations, control)?;

        // Each point is judged by the fit to the others.
        let mut doubts = table.squares(&errors, control)?;
        let leverages: Vec<f64> =
            doubts.iter().zip(weights).map(|(u, w)| if *w > 0.0 { (u * w).min(1.0) } else { 0.0 }).collect();
        // On known relations, their multiples are no freedom.
        let freedom = if cloud.jacobians.is_some() {
            leverages.iter().sum()
        } else {
            (self.terms.size() - count) as f64
        };
        let factors: Vec<f64> = leverages.iter().map(|own| 1.0 / (1.0 - own).max(1e-9)).collect();
        doubts.iter_mut().zip(&factors).for_each(|(doubt, factor)| *doubt *= factor);
        let mut foot = Foot::new(&deviations, codimension);
        let mut square = |i: usize| foot.find(&jets, i, doubts[i]) * factors[i].powi(2);
        let typical = median(kept.iter().take(101).map(|&i| square(i)));
        let level = (typical / chi_square(codimension, 0.0)).sqrt().max(least_level);

        let (mut squares, mut odds, mut last) = (Vec::new(), Vec::new(), 0.0);
        let stride = background.stride(codimension);
        for i in 0..weights.len() {
            squares.push(foot.find(&jets, i, doubts[i]) * factors[i].powi(2));
            let is_beyond = doubts[i] > BEYOND * foot.pivots[0];
            if i % stride == 0 || is_beyond {
                let own = background.odds(&foot, i, &deviations, level, doubts[i]).log;
                // In a crowd as tight as the noise a point saves nothing, but it is no stray.
                odds.push(if is_beyond { own } else { own.max(0.0) });
                last = if is_beyond { last } else { odds[i] };
            } else {
                odds.push(last);
            }
            control.poll_at(16 * i + 15)?;
        }
        let (squares, odds) = (&squares[..], &odds[..]);
        let distances =
            Distances { squares, odds, level, codimension, fitted: 0.0, least_share, least_level };
        let mixture = distances.mixture(
            Law::Student,
            (kept.len() as f64 / weights.len() as f64).min(0.9).max(least_share),
            3,
        );

        let sure =
            (0..weights.len()).filter(|&i| mixture.members[i] > 0.5).map(|i| (i, factors[i], doubts[i]));
        let residuals = Residuals::new(&jets, cloud, noise, sure);
        let estimates = self.estimates && mixture.level > 10.0 * RESOLUTION && mixture.share > least_share;
        let noise = Noise {
            level: mixture.level,
            ..if estimates { residuals.improve(noise, 2) } else { noise.clone() }
        };
        let blunted = jets.steepness(&noise.deviations(cloud, control)?, 1.0).blunted;
        // A stray in the fit can hide one of several relations, and then satisfies the rest. Only its leverage shows,
        // so early on such points are left out, to be judged from outside.
        let most = if self.setting.dimension > 2 && round < 6 {
            (8.0 * freedom / kept.len() as f64).max(0.3)
        } else {
            1.0
        };
        let is_wary = leverages.iter().any(|&own| own > most);
        let weight = |i: usize| {
            let trust =
                mixture.members[i] * Law::Student.weight(squares[i] / mixture.level.powi(2), codimension);
            if mixture.members[i] > 0.05 && leverages[i] <= most { trust / blunted[i] } else { 0.0 }
        };
        let stage = Stage {
            terms: self.terms.clone(),
            relations,
            errors,
            codimension,
            noise,
            shares: residuals.shares.clone(),
            gate: Gate::default(),
            eliminated: Default::default(),
        };
        let (weights, saving) = ((0..weights.len()).map(weight).collect(), distances.saving(&mixture));
        Ok(saving.is_finite().then_some(Refined {
            stage,
            weights,
            members: mixture.members,
            residuals,
            freedom,
            leverages,
            saving,
            is_wary,
        }))
    }
}
