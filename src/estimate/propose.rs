//! The best candidate of one family of polynomials, from several cores and under several kinds of noise.

use super::cores::{Cores, Start};
use super::crowding::Neighbours;
use super::pattern::Pattern;
use super::refine::{Refinement, Setting};
use super::score::{FINDING, SURE, Scored};
use crate::model::{Noise, RESOLUTION, Table, Terms};
use crate::runtime::Result;
use std::sync::Arc;

/// Past this many terms only the first starts are tried, and a fit that leaves only noise is not challenged.
pub(super) const MANY_TERMS: usize = 130;

pub(super) struct Proposer<'a> {
    pub setting: &'a Setting<'a>,
    pub neighbours: &'a Neighbours,
    /// Whether every kind of core is tried, which is needless where the outliers are gone.
    pub is_thorough: bool,
}

/// The best candidate so far, whose points are a core too.
#[derive(Clone, Copy)]
pub(super) struct Holder<'a> {
    pub scored: &'a Scored,
    /// Whether it leaves only a little noise.
    pub is_settled: bool,
}

impl Proposer<'_> {
    pub fn starts(&self, terms: &Terms, holder: Option<Holder>) -> &'static [Start] {
        use Start::{All, Central, Declumped, Dense, DenseDeclumped, Drawn, Graduated, Peeled};
        let count = self.setting.cloud.count();
        match holder.filter(|holder| holder.is_settled).map(|holder| holder.scored.kept.len()) {
            Some(kept) if kept == count || terms.span.is_some() => &[],
            Some(kept) if 10 * kept >= 9 * count => &[All],
            Some(_) => &[Graduated],
            None if terms.span.is_some() => &[All, Dense, Drawn],
            None if !self.is_thorough || terms.len() > MANY_TERMS => &[All, Dense],
            None => &[All, Dense, Declumped, Central, Graduated, DenseDeclumped, Peeled, Drawn],
        }
    }

    /// `None` if no core comes near the holder.
    pub fn best(
        &self,
        terms: &Arc<Terms>,
        starts: &[Start],
        holder: Option<Holder>,
    ) -> Result<Option<Scored>> {
        let (setting, Setting { cloud, given, control, .. }) = (self.setting, *self.setting);
        let (count, table) = (cloud.count(), Table::new(terms, cloud, control)?);
        let refinement = Refinement { setting, terms, table: &table, estimates: given.is_none() };
        let noise = given.cloned().unwrap_or_else(|| Noise::absolute(vec![1.0; cloud.dimension()]));
        // The sample is in a random order, so its first points are enough to find a core in.
        let part = cloud.subset(0..count.min(200 + 30 * terms.len()), control)?;
        let part = Table::new(terms, &part, control)?;
        let cores = Cores::new(&part, &noise, setting.least_share, control)?;

        // What the points must save before sheets and coefficients are paid for. Only what could win is scored.
        let goal = match holder {
            Some(Holder { scored, is_settled: true }) if terms.degree > scored.stage().terms.degree => {
                scored.refined.saving + FINDING
            }
            Some(Holder { scored, .. }) => 0.8 * scored.saving,
            None => 0.0,
        };
        let goal = goal.max(0.25 * count as f64 * f64::from(terms.degree).ln());
        // Where a relation need not be the only one, a core can hide one of them and still leave no point out.
        let least_starts = if setting.dimension > 2 && terms.len() <= MANY_TERMS { 3 } else { 1 };
        let (mut best, mut is_confirmed) = (None::<Scored>, false);
        let warm = holder.map(|holder| &holder.scored.refined);
        for (tried, start) in warm.map(|_| None).into_iter().chain(starts.iter().map(Some)).enumerate() {
            let is_complete = |best: &Scored| {
                best.is_sharp()
                    && best.evidence >= SURE
                    && (is_confirmed || 100 * best.kept.len() >= 97 * count)
            };
            if tried >= least_starts + usize::from(warm.is_some()) && best.as_ref().is_some_and(is_complete) {
                break;
            }
            let goal = best.as_ref().map_or(goal, |best| goal.max(0.9 * best.saving));
            let refined = match (start, warm) {
                (Some(&start), _) => {
                    cores.find(start, self.neighbours)?.map(|weights| refinement.run(&weights, &noise, goal))
                }
                (None, warm) => warm.map(|warm| refinement.run(&warm.weights, &warm.stage.noise, goal)),
            };
            let Some(refined) = refined.transpose()?.flatten() else { continue };
            if best.as_ref().is_some_and(|best| best.refined.is_like(&refined)) {
                is_confirmed = true;
                continue;
            }
            let (new, rank) = (Scored::new(refined, 0.0, setting)?, |scored: &Scored| {
                (scored.evidence >= FINDING, scored.saving)
            });
            if best.as_ref().is_none_or(|best| rank(&new) > rank(best)) {
                (best, is_confirmed) = (Some(new), false);
            }
        }
        Ok(best.filter(|best| best.saving > 0.0))
    }

    /// The candidate again, under the kind of noise that suits its residuals; and their pattern.
    pub fn with_best_noise(&self, scored: Scored) -> Result<(Scored, Pattern)> {
        let (setting, Setting { cloud, units, given, control, .. }) = (self.setting, *self.setting);
        let (pattern, terms) = (scored.pattern(setting)?, &scored.stage().terms.clone());
        if given.is_some() || scored.stage().noise.level <= 10.0 * RESOLUTION {
            return Ok((scored, pattern));
        }
        let refinement =
            Refinement { setting, terms, table: &Table::new(terms, cloud, control)?, estimates: true };
        // Residuals that are alike say less about the noise.
        let price = pattern.redundancy * (4.0 + cloud.free.len() as f64);
        // Under absolute noise the fit's own error hides how small the noise of small values is.
        let mixed = scored.refined.residuals.mixed_noise(&scored.stage().noise, price);
        let mixed = mixed
            .map(|noise| refinement.run(&scored.refined.weights, &noise, f64::MIN))
            .transpose()?
            .flatten();
        let last = mixed.as_ref().unwrap_or(&scored.refined);
        let kind = last.residuals.best_noise(&last.stage.noise, units, &cloud.free, price);
        let again = Refinement { estimates: kind.is_estimated, ..refinement }.run(
            &last.weights,
            &kind.noise,
            f64::MIN,
        )?;
        // The choice of a kind must not cost a few points their finding.
        let own = if scored.kept.len() > 20 { kind.price / pattern.redundancy } else { 0.0 };
        let again = again.map(|refined| Scored::new(refined, own, setting)).transpose()?;
        match again.filter(|again| again.saving + price > 0.95 * scored.saving) {
            Some(again) if pattern.is_present() || again.kept != scored.kept => {
                again.pattern(setting).map(|pattern| (again, pattern))
            }
            again => Ok((again.unwrap_or(scored), pattern)),
        }
    }
}
