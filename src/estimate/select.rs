//! Finds the next stage: each family of polynomials proposes its best candidate, and the best score is taken.

use super::cores::Start;
use super::crowding::Neighbours;
use super::doubt::Doubt;
use super::pattern::Pattern;
use super::propose::{Holder, MANY_TERMS, Proposer};
use super::refine::Setting;
use super::score::{FINDING, SURE, Scored};
use crate::model::Terms;
use crate::runtime::{Phase, Result};
use std::ops::ControlFlow;
use std::sync::Arc;

/// The most terms of a degree that is tried: with a greatest degree given, up to degree 4, and above that.
const MOST_TERMS: [usize; 3] = [1500, 500, 90];
const HIGHEST_DEGREE: u32 = 8;
/// Scores this close decide nothing.
const CLOSE: f64 = 3.0;
/// The part of a score that the feet lost at a singular point can change.
const BLUR: f64 = 0.02;

/// How far a search went.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reach {
    pub degree: u32,
    /// Whether the next degree had too many terms for the points.
    pub too_few_points: bool,
}

struct Candidate {
    scored: Scored,
    pattern: Pattern,
    /// The most that it, or a simpler candidate, cuts the dimension by. The score is for each of those, because what a
    /// simpler one has not cut, a later stage may.
    cut: usize,
}

#[derive(Default)]
pub(super) struct Selection {
    /// The best of each family that is a finding, with the chosen one first.
    candidates: Vec<Candidate>,
    pub families: Vec<Arc<Terms>>,
    pub reach: Reach,
}

impl Candidate {
    fn score(&self) -> f64 {
        (self.scored.saving + self.pattern.saving) / self.cut as f64
    }

    fn degree(&self) -> u32 {
        self.scored.stage().terms.degree
    }
}

impl Selection {
    pub fn search(setting: &Setting, max_degree: Option<u32>, is_thorough: bool) -> Result<Self> {
        let (highest, mut selection) = (max_degree.unwrap_or(HIGHEST_DEGREE), Self::default());
        let proposer =
            Proposer { setting, neighbours: &Neighbours::of(setting.cloud, setting.control)?, is_thorough };
        for degree in 1..=highest {
            setting.control.report(Phase::Discovery, degree as usize - 1, highest as usize)?;
            // A shape that leaves only noise can be beaten only by its union with another, or by two close sheets.
            let most = match (selection.settled(), max_degree) {
                (Some(best), _) if degree > best.stage().terms.degree + 2 => break,
                (Some(_), _) => MANY_TERMS,
                (None, Some(_)) => MOST_TERMS[0],
                (None, None) => MOST_TERMS[if degree == 1 { 0 } else { 1 + usize::from(degree > 4) }],
            };
            let families = families(degree, most, setting)?;
            let Some(full) = families.first() else { break };
            let count = setting.cloud.count();
            selection.reach.too_few_points = full.size() >= count;
            // Five points lie on some conic, so a circle through them cannot be told from the others.
            for terms in
                families.into_iter().filter(|terms| terms.size() + usize::from(terms.span.is_some()) < count)
            {
                let (starts, terms) = (proposer.starts(&terms, selection.holder()), Arc::new(terms));
                if selection.try_family(&terms, starts, &proposer)?.is_break() {
                    return Ok(selection);
                }
                selection.families.push(terms);
            }
            if selection.reach.too_few_points {
                break;
            }
            selection.reach.degree = degree;
        }
        // A multiple can find the points where its factor found no core. So the lower degrees start again from there.
        for terms in selection.families.clone().iter().rev().filter(|terms| terms.span.is_none()) {
            let is_below = selection.candidates.first().is_some_and(|best| best.degree() == terms.degree + 1);
            let has_them = |other: &Candidate| other.degree() == terms.degree && !other.pattern.is_present();
            // One of several relations may have been hidden too.
            let has_several =
                selection.candidates.first().is_some_and(|best| best.scored.stage().relations.cols() > 1);
            if is_below && terms.degree > 1 && (has_several || !selection.candidates.iter().any(has_them)) {
                _ = selection.try_family(terms, &[], &proposer)?;
            }
        }
        Ok(selection)
    }

    fn holder(&self) -> Option<Holder<'_>> {
        let Candidate { scored, pattern, .. } = self.candidates.first()?;
        Some(Holder {
            scored,
            is_settled: !pattern.is_present() && scored.evidence >= SURE && scored.is_sharp(),
        })
    }

    fn settled(&self) -> Option<&Scored> {
        self.holder().filter(|holder| holder.is_settled).map(|holder| holder.scored)
    }

    /// Breaks if the best so far is only a part of the shape's relations.
    fn try_family(
        &mut self,
        terms: &Arc<Terms>,
        starts: &[Start],
        proposer: &Proposer,
    ) -> Result<ControlFlow<()>> {
        let Some(new) = proposer.best(terms, starts, self.holder())? else {
            return Ok(ControlFlow::Continue(()));
        };
        // The multiples of a relation that holds are no new finding: the next stage adds what they lack.
        if let Some(settled) =
            self.settled().filter(|settled| new.stage().codimension > settled.stage().codimension)
        {
            return Ok(if new.saving > settled.saving {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            });
        }
        // Another kind of noise cannot make up for that much, where the best leaves only noise.
        let is_beaten = |best: &Scored| {
            terms.degree > best.stage().terms.degree && new.saving < (1.0 - BLUR) * best.saving - 2.0 * CLOSE
        };
        if self.settled().is_some_and(is_beaten) {
            return Ok(ControlFlow::Continue(()));
        }
        let (before, (scored, pattern)) =
            (self.candidates.first().map(Candidate::degree), proposer.with_best_noise(new)?);
        let cut = self.candidates.iter().map(|other| other.cut).fold(scored.stage().codimension, usize::max);
        self.enter(Candidate { scored, pattern, cut }, proposer.setting);

        // A shape of degree 3 or more may have a singular point. A fit that is biased there must not cost it its place,
        // or be taken for a misfit.
        let best = self.candidates.first().map_or(0.0, |best| best.scored.saving);
        let is_in_question =
            |&(place, other): &(usize, &Candidate)| match (place, Some(other.degree()) == before) {
                (0, was_best) => !was_best && other.pattern.is_present() && other.pattern.redundancy < 2.0,
                (_, was_best) => was_best && other.scored.saving > 0.8 * best,
            };
        let found =
            self.candidates.iter().enumerate().filter(|pair| pair.1.degree() > 2).find(is_in_question);
        if let Some(place) = found.map(|found| found.0) {
            let Candidate { scored, cut, .. } = self.candidates.remove(place);
            let scored = scored.polished(proposer.setting)?;
            self.enter(
                Candidate { pattern: scored.pattern(proposer.setting)?, scored, cut },
                proposer.setting,
            );
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Ranks a candidate among the others, if it is a finding.
    fn enter(&mut self, new: Candidate, setting: &Setting) {
        let Candidate { scored, pattern, .. } = &new;
        // Beside relations that are known, a trend through a few slow swings is none.
        let confirmed =
            (scored.kept.len() as f64 / pattern.redundancy - scored.refined.freedom) * scored.gain;
        if scored.evidence >= FINDING && (setting.is_first() || confirmed >= FINDING) {
            self.candidates.push(new);
            self.candidates.sort_by(|a, b| b.score().total_cmp(&a.score()));
        }
    }

    /// The best candidate, and the reasons to doubt it that the search itself shows.
    pub fn take_best(&mut self) -> Option<(Scored, Vec<Doubt>)> {
        let (best, others) = self.candidates.split_first()?;
        let is_clean = |other: &Candidate| other.degree() < best.degree() && !other.pattern.is_present();
        let margin = |other: &Candidate| CLOSE + if is_clean(other) { BLUR * best.score() } else { 0.0 };
        let is_rival = |other: &&Candidate| {
            other.degree() != best.degree() && other.score() > best.score() - margin(other)
        };
        let doubts = [
            best.pattern.is_present().then_some(Doubt::Pattern),
            others.iter().find(is_rival).map(|rival| Doubt::Rival(rival.degree())),
            (best.scored.evidence < SURE).then_some(Doubt::Chance),
        ];
        Some((self.candidates.swap_remove(0).scored, doubts.into_iter().flatten().collect()))
    }
}

/// All the polynomials of a degree, and then the circles or spheres among them. None if they have too many terms.
fn families(degree: u32, most: usize, setting: &Setting) -> Result<Vec<Terms>> {
    let Setting { cloud, units, control, .. } = *setting;
    let Some(full) = Terms::up_to(degree, cloud, units, most, control)? else { return Ok(Vec::new()) };
    let has_round = degree == 2 && setting.is_first() && cloud.free.iter().all(|&k| units[k].ceiling() > 2);
    let round = has_round.then(|| Terms::new(full.monomials.clone()).round(units, control)).transpose()?;
    Ok([Some(full), round].into_iter().flatten().collect())
}
