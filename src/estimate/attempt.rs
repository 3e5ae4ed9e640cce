//! One search on a sample, with given units and steady columns: it finds one stage after another.

use super::background::Background;
use super::blobs::Blobs;
use super::crowding::thinned;
use super::doubt::Doubt;
use super::forms::{Form, refinement, weighed};
use super::mixture::Law;
use super::refine::Setting;
use super::select::{Reach, Selection};
use crate::algebra::{Points, Tolerance};
use crate::model::{Cloud, Noise, RESOLUTION, Steady, Unit, Variety};
use crate::runtime::{Control, Result};

/// A polynomial of the highest degree can list most of so few values.
const SETTINGS: usize = 13;

/// What the points' tolerance says about the noise.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Known {
    Nothing,
    Proportions,
    Bounds,
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub points: &'a Points,
    /// Distinct points in a random order.
    pub sample: &'a [usize],
    pub known: Known,
    pub max_degree: Option<u32>,
    /// The most of the points that may be set aside.
    pub share: f64,
    /// Whether it is only a look at the points that another has set aside.
    pub is_brief: bool,
    pub control: &'a Control,
}

pub(super) struct Attempt {
    pub variety: Variety,
    pub blobs: Blobs,
    /// Of each stage's noise.
    pub laws: Vec<Law>,
    pub reach: Reach,
    pub doubts: Vec<Doubt>,
    pub forms: Vec<Form>,
    /// The sample's points that it keeps and sets aside.
    pub kept: Vec<usize>,
    pub aside: Vec<usize>,
}

impl Task<'_> {
    /// The proportions that the tolerance gives to the columns that vary, with the greatest typical tolerance as the level.
    pub fn given(&self, variety: &Variety) -> Option<Noise> {
        let (units, varying) = (&variety.units, variety.varying());
        let sizes = |k: usize| match &self.points.tolerances()[k] {
            _ if !varying.contains(&k) || self.points.tolerance()[k].is_zero() => [0.0; 2],
            Tolerance::Absolute(same) => [same.to_f64() / units[k].scale, 0.0],
            _ => [0.0, units[k].usual / units[k].scale],
        };
        let sizes: Vec<[f64; 2]> = (0..units.len()).map(|k| sizes(k).map(|size| size.min(1e100))).collect();
        let level = sizes.iter().flatten().copied().fold(0.0, f64::max);
        let [absolute, relative] =
            [0, 1].map(|part| sizes.iter().map(|size| (size[part] / level).powi(2)).collect());
        (self.known != Known::Nothing && level > 0.0)
            .then(|| Noise { level, ..Noise::new(absolute, relative) })
    }

    pub fn attempt(&self, units: Vec<Unit>, steady: Vec<Steady>) -> Result<Attempt> {
        let (variety, control) = (Variety { units, steady, stages: Vec::new() }, self.control);
        let whole = variety.cloud(self.points, self.sample, control)?;
        let cloud = whole.within(&variety.remoteness(whole.duplicate(control)?, control)?, control)?;
        let share = (self.share - 1.0 + cloud.count() as f64 / whole.count() as f64).max(0.0);
        let (blobs, reach) = (Blobs::find(&cloud, share, control)?, Reach::default());
        let (laws, doubts, forms, kept, aside) = Default::default();
        let mut attempt = Attempt { variety, blobs, laws, reach, doubts, forms, kept, aside };
        let search = |attempt: &mut Attempt| {
            let part = cloud.subset(attempt.blobs.outside(&cloud), control)?;
            let part = part.subset(thinned(&part, control)?.into_iter(), control)?;
            (attempt.variety.stages, attempt.laws, attempt.doubts, attempt.forms) = Default::default();
            attempt.reach = Reach { degree: 0, too_few_points: part.count() < 3 };
            self.add_stages(attempt, part, share)?;
            attempt.variety.remoteness(whole.duplicate(control)?, control)
        };
        let mut remoteness = search(&mut attempt)?;
        // A part of the shape that was taken for a blob has a say too.
        if !attempt.variety.stages.is_empty() && attempt.blobs.forget_those_on(&whole, &remoteness) {
            remoteness = search(&mut attempt)?;
        }
        for (&point, own) in self.sample.iter().zip(remoteness) {
            (if own <= 1.0 { &mut attempt.kept } else { &mut attempt.aside }).push(point);
        }
        Ok(attempt)
    }

    fn add_stages(&self, attempt: &mut Attempt, mut measured: Cloud, share: f64) -> Result<()> {
        let (Attempt { variety, laws, reach, doubts, forms, .. }, control) = (attempt, self.control);
        let (mut cloud, count, given, mut forfeit) =
            (measured.duplicate(control)?, measured.count(), self.given(variety), 0.0);
        let bound = given.as_ref().filter(|_| self.known == Known::Bounds).map_or(0.0, |given| given.level);
        while variety.dimension() > 1 && cloud.count() >= 3 {
            let setting = Setting {
                cloud: &cloud,
                units: &variety.units,
                background: &Background::new(&measured, &cloud.free, &variety.units, control)?,
                dimension: variety.dimension(),
                least_share: ((1.0 - share) * count as f64 / cloud.count() as f64).min(1.0),
                least_level: (0.25 * bound).max(RESOLUTION),
                given: given.as_ref(),
                forfeit,
                population: self.points.count(),
                control,
            };
            // If settings fix the place on the shape, it is a grid, through which a curve can only thread.
            let is_setting = |&&k: &&usize| variety.units[k].levels.is_some_and(|levels| levels <= SETTINGS);
            let is_grid =
                !setting.is_first() && cloud.free.iter().filter(is_setting).count() >= setting.dimension;
            // Strays do not lie on a curved relation, but a column may be computed from theirs.
            let is_thorough = !self.is_brief && cloud.jacobians.is_none() && 50 * cloud.count() >= 49 * count;
            let mut selection =
                Selection::search(&setting, if is_grid { Some(1) } else { self.max_degree }, is_thorough)?;
            *reach = selection.reach;
            let Some((best, own)) = selection.take_best() else { break };
            *forms = if self.is_brief { Vec::new() } else { weighed(&best, &selection.families, &setting)? };
            doubts.extend(own.into_iter().chain(refinement(&best, forms)));

            let remoteness = best.stage().remoteness(&cloud, control)?;
            (cloud, measured) = (cloud.within(&remoteness, control)?, measured.within(&remoteness, control)?);
            forfeit += best.gain;
            laws.push(best.law);
            variety.stages.push(best.refined.stage);
            if self.is_brief || variety.dimension() <= 1 {
                break;
            }
            // Moving along one curved relation leaves it a little, which would look like a new relation.
            let rounds = if cloud.jacobians.is_some() { 2 } else { 1 };
            variety.confine(&mut cloud, rounds, control)?;
        }
        Ok(())
    }
}
