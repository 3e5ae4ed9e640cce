//! Discovery when neither the noise nor the degree is known.

use super::boxes::{Boxes, remoteness};
use super::equations::Equations;
use super::found::{self, Proved, allowance, inner_options};
use super::supports::Sample;
use super::tolerance::{Chooser, two_digits};
use crate::algebra::{Coefficient, Order, Points, Polynomial, Tolerance};
use crate::certify::has_zeros;
use crate::estimate::{Doubt, Estimate, Known, continues_the_shape, estimate};
use crate::model::RESOLUTION;
use crate::model::statistics::ranked;
use crate::nbm::{Options, Outcome};
use crate::numbers::Number;
use crate::report::Discovery;
use crate::rules::compute;
use crate::runtime::{Control, Phase, Result, try_vec};
use num_traits::ToPrimitive;

/// The true relation must fit too, and it is a little farther from the points than the fitted one.
const MARGIN: f64 = 1.08;
/// Near a singular point a first box may not show both signs. These factors on it are tried, the last ones with each
/// column's greatest side for all points, since a relative box is empty at 0.
const WIDENINGS: [(f64, bool); 4] = [(1.0, false), (1.4, false), (2.5, true), (5.0, true)];

/// Finds the relations that most of the points satisfy, with no tolerance and no degree given.
///
/// At most `share` of the points are set aside; [`Discovery::DEFAULT_SHARE`] suits most data. A tolerance other
/// than 0 gives only the proportions of the noise, between columns and between points. [`Options::max_degree`] sets
/// how far to search. If the options set no order, DegLex may be taken with the variables ranked otherwise.
/// Where nothing is found, the outcome has no polynomials. The same input always gives the same answer.
pub fn discover(points: &Points, share: f64, options: &Options) -> Result<Discovery> {
    let options = &options.clone().rule(crate::Rule::Nbm);
    options.order.check_dimension(points.dimension())?;
    let (most, control) = (allowance(points, share)?, &Control::new(&options.resources));
    control.report(Phase::Discovery, 0, 1)?;
    let known = if points.have_zero_tolerance() { Known::Nothing } else { Known::Proportions };
    let estimate = estimate(points, known, options.max_degree, share, control)?;
    let reach = estimate.reach;
    match finding(points, most, estimate, options, control)? {
        Some(found) => Ok(found),
        None => Ok(Discovery::nothing(compute(points, &options.clone().max_degree(Some(0)))?, reach)),
    }
}

fn finding(
    points: &Points,
    most: usize,
    mut estimate: Estimate,
    options: &Options,
    control: &Control,
) -> Result<Option<Discovery>> {
    if estimate.variety.codimension() == 0 || estimate.fitted.is_empty() {
        return Ok(None);
    }
    let (held, mut inner) = inner_options(options, points, 3);
    let _room = control.lease(held, 1)?;
    let remoteness = remoteness(points, &estimate.variety, control)?;
    let cutoff = ranked(remoteness.iter().copied(), points.count() - most - 1).max(1.0);
    if cutoff > 2.0 {
        // The sample had fewer outliers than the share, but the input has more.
        return Ok(None);
    }
    if continues_the_shape(points, &estimate.variety.units, &remoteness, estimate.variety.codimension()) {
        estimate.doubts.push(Doubt::Continuation);
    }
    let (kept, outliers): (Vec<usize>, Vec<usize>) =
        (0..points.count()).partition(|&i| remoteness[i] <= cutoff);
    drop(remoteness);

    let (noise, sample) = (found::noise(points, &kept, &estimate), Sample::new(points, &estimate, control)?);
    let order_matrix = super::ranking::choose(points, &kept, &estimate, &sample, &noise, &inner)?;
    if let Some(matrix) = &order_matrix {
        inner = inner.order(Order::matrix(points.dimension(), matrix)?);
    }
    let order = inner.order.term_order().unwrap_or_default();
    let Some(equations) = Equations::new(points, &estimate, &sample, &order, control)? else {
        return Ok(None);
    };
    estimate.doubts.extend((equations.drift > 2.0).then_some(Doubt::Disagreement));
    let round_lost = estimate.forms.iter().any(|form| form.is_round && !form.is_chosen);
    estimate.doubts.extend(
        (round_lost && equations.polynomials.iter().any(is_nearly_round)).then_some(Doubt::NearlyRound),
    );
    let sides = Sides { points, kept: &kept, estimate: &estimate, noise: &noise };
    let (mut proved, cover, distances) = sides.prove(equations, control)?;
    if is_as_wide_as_its_columns(&proved, cover, &estimate) {
        return Ok(None);
    }

    let (boxed, mut chooser) =
        (proved.boxed.clone(), Chooser::new(points, &kept, &estimate.variety, &noise, cover));
    chooser.ready = Some(&boxed);
    let Some((outcome, is_forced)) = chooser.choose(&proved.polynomials, &inner)? else { return Ok(None) };
    if outcome.points().have_zero_tolerance() {
        // NBM's own polynomials hold exactly, however long their coefficients are.
        let exact = outcome.simplest_forms(&inner)?.into_iter().flatten();
        proved.polynomials = exact.filter(|g| !lists_values(g)).collect();
        (proved.holds, proved.boxed) = (vec![true; proved.polynomials.len()], outcome.points().clone());
    }
    estimate.doubts.extend(is_forced.then_some(Doubt::Forced));
    let (equations, equation_tolerance) =
        (for_each_polynomial(&outcome, &proved, &inner)?, proved.boxed.tolerance().to_vec());
    let (tolerance_range, degree) = (super::tolerance::range(&outcome, &inner)?, chooser.degree());
    let shape = found::shape(points, kept, &estimate, proved);
    let found = Discovery::found(outcome, shape, outliers, distances, estimate.doubts);
    Ok(Some(Discovery { degree, order_matrix, tolerance_range, equations, equation_tolerance, ..found }))
}

/// Whether it only lists the values of one column.
fn lists_values(g: &Polynomial) -> bool {
    let (column, degree) = (g.head().factors().next().map_or(0, |factor| factor.0), g.head().degree());
    degree > 1 && g.terms().all(|(term, _)| term.exponent(column) == term.degree())
}

/// Whether it is a quadric whose axes differ, but by less than about a twentieth.
fn is_nearly_round(g: &Polynomial) -> bool {
    let (mut squares, mut farthest) = (0, 0.0f64);
    for (term, coefficient) in g.terms().filter(|pair| pair.0.degree() == 2) {
        let Coefficient::Exact(x) = coefficient else { return false };
        let is_square = u8::from(term.factors().count() == 1);
        squares += usize::from(is_square);
        farthest = farthest.max((x.to_f64().unwrap_or(f64::INFINITY) - f64::from(is_square)).abs());
    }
    let has_square = |k: usize| g.terms().any(|pair| pair.0.factors().eq([(k, 2)]));
    let is_closed = g.terms().flat_map(|pair| pair.0.factors()).all(|factor| has_square(factor.0));
    g.head().degree() == 2 && squares > 1 && is_closed && farthest > 0.0 && farthest < 0.1
}

/// Any polynomial has a solution in such a box. A steady column is all noise, and has other grounds.
fn is_as_wide_as_its_columns(
    proved: &Proved,
    cover: f64,
    Estimate { variety, noise, .. }: &Estimate,
) -> bool {
    let varying = variety.varying();
    let is_wide = |k: usize| varying.contains(&k) && cover * noise.deviation(k) >= 1.0;
    proved
        .polynomials
        .iter()
        .any(|g| g.terms().flat_map(|(term, _)| term.factors()).all(|factor| is_wide(factor.0)))
}

/// The proved equation that stands for each of NBM's polynomials.
fn for_each_polynomial(
    outcome: &Outcome,
    proved: &Proved,
    options: &Options,
) -> Result<Vec<Option<Polynomial>>> {
    let own = |j: usize| proved.holds[j].then(|| proved.polynomials[j].clone());
    let place = |g: &Polynomial| proved.polynomials.iter().position(|equation| equation.head() == g.head());
    let places: Vec<Option<usize>> = outcome.polynomials().iter().map(place).collect();
    // Those with another leading term than NBM's take its other polynomials' places, in turn.
    let mut spare = (0..proved.polynomials.len()).filter(|&j| !places.contains(&Some(j)));
    let places: Vec<Option<usize>> = places
        .iter()
        .zip(outcome.polynomials())
        .map(|(place, g)| place.or_else(|| spare.next().filter(|_| g.head().degree() > 0)))
        .collect();
    let mut others = vec![None; places.len()];
    if places.contains(&None) {
        let mut wider = outcome.clone();
        wider.points = proved.boxed.clone();
        others = wider.simplest_forms(options)?;
    }
    Ok(places.into_iter().zip(others).map(|(place, other)| place.map_or(other, own)).collect())
}

/// The proportions of the boxes that the equations are proved for: those of the noise.
#[derive(Clone, Copy)]
struct Sides<'a> {
    points: &'a Points,
    kept: &'a [usize],
    estimate: &'a Estimate,
    noise: &'a [f64],
}

impl Sides<'_> {
    /// The proof, the factor on the noise that it took, and each point's distance.
    fn prove(&self, equations: Equations, control: &Control) -> Result<(Proved, f64, Vec<f64>)> {
        let Estimate { variety, noise, .. } = self.estimate;
        let side = |i: usize, k: usize| match noise.is_relative(k) {
            _ if self.noise[k] == 0.0 => RESOLUTION,
            true => {
                (noise.deviation(k) * variety.units[k].gauge(self.points, i, k).sqrt()).max(1e-3 * RESOLUTION)
            }
            false => noise.deviation(k),
        };
        let boxes = Boxes::new(self.points, variety, (&equations.terms, &equations.rounded), side, control)?;
        // A foot that is lost near a singular point must not set every box.
        let most = 3.0 * variety.stages.iter().map(|stage| stage.gate.cutoff).fold(5.0, f64::max);
        let farthest =
            self.kept.iter().map(|&i| boxes.factors[i]).filter(|&factor| factor <= most).fold(0.0, f64::max);
        let first = (MARGIN * farthest).max(2.0);
        let mut best = None::<(Vec<bool>, Points, f64)>;
        for (widening, is_uniform) in WIDENINGS {
            let (factor, mut boxed) = (widening * first, self.boxed(widening * first, control)?);
            if is_uniform && !boxed.has_uniform_tolerance() {
                let greatest =
                    boxed.tolerance().iter().map(|x| two_digits(x.to_f64()).map(Tolerance::Absolute));
                boxed = self.points.select_with(self.kept, greatest.collect::<Result<_>>()?, control)?;
            }
            let holds = has_zeros(&equations.polynomials, &boxed, control)?;
            let count = |holds: &[bool]| holds.iter().filter(|&&holds| holds).count();
            if best.as_ref().is_none_or(|best| count(&holds) > count(&best.0)) {
                best = Some((holds, boxed, factor));
            }
            if best.as_ref().is_some_and(|best| !best.0.contains(&false)) {
                break;
            }
        }
        let (holds, boxed, factor) = best.expect("a box was tried");
        let proved =
            Proved { polynomials: equations.polynomials, holds, boxed, are_short: equations.are_short };
        Ok((proved, factor, boxes.distances.into_vec()))
    }

    fn boxed(&self, factor: f64, control: &Control) -> Result<Points> {
        let (Self { points, kept, .. }, Estimate { variety, noise, .. }) = (*self, self.estimate);
        let tolerance = |k: usize| {
            let (typical, usual) = (factor * self.noise[k], variety.units[k].usual);
            match &points.tolerances()[k] {
                _ if !noise.is_relative(k) || typical == 0.0 => two_digits(typical).map(Tolerance::Absolute),
                Tolerance::PerPoint(given) => {
                    let mut each = try_vec(kept.len())?;
                    for &i in kept {
                        each.push(Number::from_f64(typical / usual * given[i].to_f64())?);
                    }
                    Ok(Tolerance::PerPoint(each))
                }
                Tolerance::Percent(given) => {
                    two_digits(typical / usual * given.to_f64()).map(Tolerance::Percent)
                }
                Tolerance::Absolute(_) => two_digits(100.0 * typical / usual).map(Tolerance::Percent),
            }
        };
        points.select_with(kept, (0..points.dimension()).map(tolerance).collect::<Result<_>>()?, control)
    }
}
