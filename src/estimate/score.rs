//! The one score: how much shorter a candidate makes the description of the points, in nats.
//!
//! A point on the shape is written as all but some coordinates, which of the shape's sheets it is on, and its distance
//! under the noise. Any other point is written as the background has it. The coefficients are written too.

use super::background::{BEYOND, Odds};
use super::mixture::{Distances, Law};
use super::pattern::Pattern;
use super::polish::polish;
use super::refine::{Refined, Setting};
use super::sheets::log_sheets;
use crate::model::statistics::median;
use crate::model::{Cloud, Deviations, Feet, Gate, Stage};
use crate::runtime::Result;

/// What a shape must save on each point beyond a mere correlation. A ring whose σ is a sixth of its radius saves
/// about 0.2.
const THIN: f64 = 0.1;
/// The evidence that makes a finding, and that below which it may yet be chance.
pub(super) const FINDING: f64 = 4.5;
pub(super) const SURE: f64 = 9.0;
/// The length of a noise level: it could have been any of a dozen orders of magnitude.
const LEVEL: f64 = 2.5;
/// The points at which sheets are counted.
const PROBED: usize = 32;

pub(super) struct Scored {
    pub refined: Refined,
    pub law: Law,
    /// The nats that it saves, if the residuals are written as noise.
    pub saving: f64,
    /// Roughly minus the logarithm of the probability that chance gives as much. 0 if it is no thinner than a blob.
    pub evidence: f64,
    /// What it saves on each of its points.
    pub gain: f64,
    pub kept: Vec<usize>,
    feet: Feet,
    /// The length of the description of the noise's proportions.
    price: f64,
    pub deviations: Deviations,
}

/// The points, as a candidate and one law of noise explain them.
struct Explained {
    law: Law,
    level: f64,
    /// Before sheets and coefficients are paid for.
    saving: f64,
    odds: Vec<Odds>,
    kept: Vec<usize>,
    gate: Gate,
}

impl Scored {
    /// Also sets the stage's level and gate.
    pub fn new(mut refined: Refined, price: f64, setting: &Setting) -> Result<Self> {
        let (Setting { cloud, control, .. }, stage) = (*setting, &refined.stage);
        let (feet, deviations) = (stage.feet(cloud, control)?, stage.noise.deviations(cloud, control)?);
        let explained = Explained::new(&refined, &feet, &deviations, setting)?;
        let (count, size) = (cloud.count() as f64, explained.kept.len().max(1) as f64);
        let axes: Vec<(usize, usize)> = explained.probed().collect();
        let points =
            explained.saving - size * log_sheets(stage, &feet, &deviations, &axes, refined.freedom, setting)?;
        let labels = size * (count / size).ln() - (count - size) * (1.0 - size / (count + 1e-9)).ln();
        let gain = ((points + labels) / size).max(0.0);

        let is_exact = explained.level <= setting.least_level;
        let own = explained.coefficients(&refined, gain) + price + if is_exact { 0.0 } else { LEVEL };
        let saving = points - own - setting.forfeit * (count - size);
        let evidence = match explained.is_shape(gain, stage.codimension, setting) {
            true => {
                saving.min(explained.by_sites(&refined, &feet.cloud, &deviations, [gain, labels], setting))
            }
            false => 0.0,
        };
        let Explained { law, level, kept, gate, .. } = explained;
        (refined.stage.noise.level, refined.stage.gate) =
            (level * if is_exact { 1.0 } else { law.deviation() }, gate);
        Ok(Self { refined, law, saving, evidence, gain, kept, feet, deviations, price })
    }

    /// Taubin's fit is biased near a singular point. This scores the fit by orthogonal distance instead.
    pub fn polished(self, setting: &Setting) -> Result<Self> {
        let mut refined = self.refined;
        polish(&mut refined.stage, self.law, setting.cloud, setting.control)?;
        Self::new(refined, self.price, setting)
    }

    /// Whether its band is so thin that no finer shape is likely to hide in it.
    pub fn is_sharp(&self) -> bool {
        self.gain > 2.0 * self.stage().codimension as f64
    }

    pub fn stage(&self) -> &Stage {
        &self.refined.stage
    }

    /// The rounding of the input's last digits is no pattern, nor is anything far inside a known tolerance.
    pub fn pattern(&self, setting: &Setting) -> Result<Pattern> {
        let Stage { noise, codimension, .. } = self.stage();
        if self.stage().is_rounding(setting.units) || noise.level <= setting.least_level {
            return Ok(Pattern::NONE);
        }
        Pattern::of(&self.feet, &self.kept, &self.deviations, noise.level, *codimension, setting.control)
    }
}

impl Explained {
    /// Under Gauss's law, or Student's if that repays its price.
    fn new(refined: &Refined, feet: &Feet, deviations: &Deviations, setting: &Setting) -> Result<Self> {
        let Setting { background, least_share, least_level, control, .. } = *setting;
        let (codimension, level, fitted) =
            (refined.stage.codimension, refined.stage.noise.level, refined.freedom);
        let odds_at = |level: f64| background.all_odds(&feet.jets, deviations, codimension, level, control);
        let (first, squares) = (odds_at(level)?, &feet.squares[..]);
        // In a crowd as tight as the noise a point saves nothing, but it is no stray.
        let crowded: Vec<f64> = first.iter().map(|odds| odds.log.max(0.0)).collect();
        let distances =
            Distances { squares, odds: &crowded, level, codimension, fitted, least_share, least_level };
        let start = (refined.members.iter().sum::<f64>() / squares.len() as f64).min(0.99).max(least_share);
        let under = |law: Law, price: f64| -> Result<Self> {
            let mixture = distances.mixture(law, start, 8);
            let odds = match background.has_grid(level) {
                true => odds_at(mixture.level)?,
                false => first.iter().map(|odds| odds.scaled(mixture.level / level, codimension)).collect(),
            };
            let logs: Vec<f64> = odds.iter().map(|odds| odds.log).collect();
            let saving =
                Distances { odds: &logs, level: mixture.level, ..distances }.saving(&mixture) - price;
            let kept: Vec<usize> = (0..squares.len()).filter(|&i| mixture.members[i] > 0.5).collect();
            let (usual, prior) =
                (median(kept.iter().map(|&i| logs[i])), mixture.share / (1.0 - mixture.share));
            let leverage =
                (2.0 * (usual + prior.min(kept.len().max(1) as f64).ln()) / codimension as f64).exp();
            let gate = Gate {
                cutoff: distances.cutoff(&mixture, usual, setting.population),
                leverage: leverage.max(BEYOND),
            };
            Ok(Self { law, level: mixture.level, saving, odds, kept, gate })
        };
        let (gauss, student) = (under(Law::Gauss, 0.0)?, under(Law::Student, LEVEL)?);
        Ok(if student.saving > gauss.saving { student } else { gauss })
    }

    /// Some of the kept points, each with the coordinate that follows from its others.
    fn probed(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.kept.iter().take(PROBED).map(|&i| (i, self.odds[i].column))
    }

    /// Their length. A coefficient can always put one point on the shape, and is written to its standard error. Those of
    /// a higher degree have a wider range.
    fn coefficients(&self, Refined { stage, freedom, leverages, .. }: &Refined, gain: f64) -> f64 {
        let half = 0.5 * stage.codimension as f64;
        let bought: f64 =
            leverages.iter().zip(&self.odds).map(|(own, odds)| own * (odds.log - half).max(0.0)).sum();
        let range = (self.kept.len() as f64 / freedom).max(1.0) * f64::from(stage.terms.degree);
        bought.max(freedom * gain) + freedom * half * range.ln()
    }

    /// Whether it is thinner than a blob, and holds enough of the points.
    fn is_shape(&self, gain: f64, codimension: usize, setting: &Setting) -> bool {
        let correlated = self.probed().map(|(_, k)| setting.background.correlated[k]).sum::<f64>()
            / self.probed().len().max(1) as f64;
        gain >= codimension as f64 * (THIN + correlated)
            && self.kept.len() as f64 + 0.5 >= setting.least_share * self.odds.len() as f64
    }

    /// The evidence if each place that the noise tells apart counts once, and to its last digit at most. Any curve passes
    /// through a few clusters, and a few short numbers may agree.
    fn by_sites(
        &self,
        refined: &Refined,
        feet: &Cloud,
        deviations: &Deviations,
        [gain, labels]: [f64; 2],
        setting: &Setting,
    ) -> f64 {
        let (codimension, size) = (refined.stage.codimension, self.kept.len() as f64);
        let deviation = |i: usize, k: usize| match self.odds[i] {
            Odds { column, deviation, .. } if column == k => deviation,
            _ => self.level * deviations.at(i, k),
        };
        let sites = sites(
            feet,
            &self.kept,
            deviation,
            (4.0 * refined.freedom) as usize + 20,
            setting.dimension - codimension,
        );
        let digits = self
            .probed()
            .map(|(_, k)| codimension as f64 * (2.0 / setting.units[k].digit[0]).ln_1p())
            .fold(0.0, f64::max);
        if sites >= size && gain <= digits {
            return f64::INFINITY;
        }
        (sites - refined.freedom) * (gain.min(digits) + 0.5 * codimension as f64 * (size / sites).ln())
            - labels * sites / size
    }
}

/// How many places on the shape the noise tells apart, or all the points if there are more than `enough`.
fn sites(
    feet: &Cloud,
    kept: &[usize],
    deviation: impl Fn(usize, usize) -> f64,
    enough: usize,
    dimension: usize,
) -> f64 {
    let apart = |a: usize, b: usize| {
        let square = |&k: &usize| {
            ((feet.coordinates[(a, k)] - feet.coordinates[(b, k)]) / deviation(a, k).max(deviation(b, k)))
                .powi(2)
        };
        feet.free.iter().map(square).sum::<f64>() > 14.0 + 2.0 * dimension as f64
    };
    let mut sites: Vec<(usize, usize)> = Vec::new();
    for &i in kept {
        match sites.iter_mut().find(|site| !apart(site.0, i)) {
            Some(site) => site.1 += 1,
            None => sites.push((i, 1)),
        }
        if sites.len() > enough {
            return kept.len() as f64;
        }
    }
    // The fringe of a cluster is no site.
    sites.iter().filter(|site| 4 * site.1 * sites.len() >= kept.len()).count().max(1) as f64
}
