//! Draws the sample, picks the units and the steady columns, and finishes the best attempt on many more points.

use super::attempt::{Attempt, Known, Task};
use super::coverage::is_loose;
use super::doubt::Doubt;
use super::forms::Form;
use super::polish::polish;
use super::select::Reach;
use super::steady::{Columns, Grounds};
use crate::algebra::{DistinctPoints, Points};
use crate::model::{Cloud, Extent, Noise, Unit, Variety};
use crate::numbers::Random;
use crate::runtime::{Control, Result};

const SAMPLE: usize = 2400;
/// The most points of the final fit, times its terms.
const FITTED_CELLS: usize = 2_100_000;

pub(crate) struct Estimate {
    /// It has no relations if none was found.
    pub variety: Variety,
    /// Of each column, in its own unit.
    pub noise: Noise,
    pub reach: Reach,
    pub doubts: Vec<Doubt>,
    pub forms: Vec<Form>,
    /// The distinct points that it was fitted to, in a random order.
    pub fitted: Vec<usize>,
}

/// The shape that all but a `share` of the points lie on.
pub(crate) fn estimate(
    points: &Points,
    known: Known,
    max_degree: Option<u32>,
    share: f64,
    control: &Control,
) -> Result<Estimate> {
    let sample = &draw(points, SAMPLE.max(3 * points.dimension()), control)?;
    // The search's own vectors: a few dozen numbers for each point, and the residuals of its candidates.
    let _room = control.lease(sample.len() * 80 + 24_000.min(100 * sample.len()) * points.dimension(), 8)?;
    let task = Task { points, sample, known, max_degree, share, is_brief: false, control };
    let units = |extent: Extent| -> Result<Vec<Unit>> {
        (0..points.dimension())
            .map(|k| control.poll().and_then(|()| Unit::of(points, sample, k, extent)))
            .collect()
    };
    let (crowd, trail) = (units(Extent::Crowd)?, units(Extent::Trail)?);
    let is_wider = crowd.iter().zip(&trail).any(|(crowd, trail)| trail.scale > 3.0 * crowd.scale);
    let merit = |attempt: &Attempt| {
        (attempt.kept.len() * usize::from(!attempt.variety.stages.is_empty()), attempt.doubts.is_empty())
    };
    let best = match is_wider.then(|| in_units(&task, trail)).transpose()? {
        Some(wide) if merit(&wide) == (sample.len(), true) => wide,
        Some(wide) => std::cmp::max_by_key(wide, in_units(&task, crowd)?, merit),
        None => in_units(&task, crowd)?,
    };
    finish(&task, best)
}

/// Distinct points in a random order. A repeat adds no evidence.
fn draw(points: &Points, size: usize, control: &Control) -> Result<Vec<usize>> {
    let (mut sample, mut distinct) = (Vec::new(), DistinctPoints::new(points, control)?);
    let most = points.count().min(size + 20 * SAMPLE);
    let _room = control.lease(most, 48)?;
    for (step, i) in Random::new().shuffled(points.count()).take(most).enumerate() {
        if distinct.first_equal(i)? == i {
            sample.push(i);
        }
        if sample.len() == size {
            break;
        }
        control.poll_at(step)?;
    }
    Ok(sample)
}

/// Searches with only the constant columns left out, and again without those that seem steady.
fn in_units(task: &Task, units: Vec<Unit>) -> Result<Attempt> {
    let Task { points, sample, known, share, control, .. } = *task;
    let cloud = &Cloud::of(points, sample, &units, control)?;
    let columns = Columns { cloud, units: &units, least_share: 1.0 - share, population: points.count() };
    let constants = if sample.len() > 2 || known == Known::Bounds { columns.constants() } else { Vec::new() };
    let first = task.attempt(units.clone(), constants.clone())?;
    let suspects = match known {
        Known::Bounds => {
            columns.within(|i, k| points.rounded_tolerance_at(sample[i], k).to_f64() / units[k].scale)
        }
        _ => columns.suspects(
            &first.variety,
            !first.doubts.contains(&Doubt::Pattern),
            task.given(&first.variety).as_ref(),
        ),
    };
    if suspects.len() <= constants.len() {
        return Ok(first);
    }
    let mut second = task.attempt(units.clone(), suspects.iter().map(|suspect| suspect.0).collect())?;
    let [has_first, has_second] = [&first, &second].map(|attempt| !attempt.variety.stages.is_empty());
    let is_weak =
        |grounds| grounds == Grounds::Assumed || (grounds == Grounds::Common && !(has_first && has_second));
    let weak = suspects.iter().filter(|suspect| is_weak(suspect.1));
    second.doubts.extend(weak.map(|suspect| Doubt::Steady(suspect.0.column)));
    let least_kept = match suspects.iter().any(|suspect| suspect.1 == Grounds::Common) {
        _ if has_first => 0.95 * first.kept.len() as f64,
        true if !has_second => 0.9 * sample.len() as f64,
        _ => (1.0 - share) * sample.len() as f64,
    };
    let is_better =
        second.kept.len() as f64 >= least_kept && second.variety.dimension() <= first.variety.dimension();
    Ok(if is_better { second } else { first })
}

/// Fits the chosen shape to many points, and looks for the doubts that need the whole of it.
fn finish(task: &Task, mut attempt: Attempt) -> Result<Estimate> {
    let Task { points, sample, control, .. } = *task;
    let terms =
        attempt.variety.stages.iter().map(|stage| stage.terms.len()).fold(3 * points.dimension(), usize::max);
    let is_all = points.count() <= sample.len() || attempt.variety.stages.is_empty();
    let many = if is_all {
        sample.to_vec()
    } else {
        draw(points, (FITTED_CELLS / terms).max(sample.len()), control)?
    };
    let fitted = fit(task, &mut attempt, many)?;
    let Attempt { variety, reach, mut doubts, forms, kept, aside, .. } = attempt;
    let some = variety.cloud(points, &kept[..kept.len().min(400)], control)?;
    let noise = variety.noise(&variety.confine(&mut some.duplicate(control)?, 1, control)?);
    if variety.stages.is_empty() {
        doubts.extend(
            (reach.too_few_points && reach.degree < 2 && variety.dimension() > 1)
                .then_some(Doubt::Unsearched),
        );
        return Ok(Estimate { variety, noise, reach, doubts, forms, fitted });
    }
    let has_strays = aside.len() >= 5.max(sample.len() / 50);
    if is_loose(&variety, &noise, &variety.cloud(points, &kept, control)?, has_strays, control)? {
        doubts.push(if kept.len() < 3 * terms { Doubt::FewPoints } else { Doubt::PartialCover });
    }
    if has_strays {
        let look = Task { sample: &aside, max_degree: Some(2), share: 0.4, is_brief: true, ..*task };
        let other = look.attempt(variety.units.clone(), variety.steady.clone())?;
        doubts.extend(
            (!other.variety.stages.is_empty() && !other.doubts.contains(&Doubt::Chance))
                .then_some(Doubt::SecondShape),
        );
    }
    Ok(Estimate { variety, noise, reach, doubts, forms, fitted })
}

/// Polishes each stage on those of `rows` that the earlier ones keep, and returns the rows that all keep.
fn fit(
    task: &Task,
    Attempt { variety, blobs, laws, .. }: &mut Attempt,
    mut rows: Vec<usize>,
) -> Result<Vec<usize>> {
    let (mut cloud, control, last) =
        (variety.cloud(task.points, &rows, task.control)?, task.control, laws.len());
    let is_near = |&i: &usize| {
        variety.steady.iter().all(|steady| steady.remoteness(cloud.coordinates[(i, steady.column)]) <= 1.0)
    };
    let mut kept: Vec<usize> = blobs.outside(&cloud).filter(is_near).collect();
    for (number, (stage, &law)) in (1..).zip(variety.stages.iter_mut().zip(&*laws)) {
        (cloud, rows) =
            (cloud.subset(kept.iter().copied(), control)?, kept.iter().map(|&i| rows[i]).collect());
        kept = polish(stage, law, &cloud, control)?;
        if number < last {
            stage.impose(&mut cloud, control)?;
        }
    }
    Ok(kept.iter().map(|&i| rows[i]).collect())
}
