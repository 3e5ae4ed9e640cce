//! Picks the tolerance at which NBM emits the relations that the search counted, and no others.
//!
//! The first choice is the box that reaches the shape from every kept point, since a witness exists there.
//! NBM's test is only necessary, so on a short arc it emits more than the truth at that box; a smaller one is
//! then used for the run, and the first still for the proofs.

use super::fit::RESOLUTION;
use super::search::Shape;
use crate::algebra::{Order, Points, Polynomial, Term};
use crate::nbm::{Options, Outcome};
use crate::numbers::Number;
use crate::rules::compute;
use crate::runtime::{Control, Phase, Result, try_vec};
use std::cmp::Ordering;

/// The true relation must fit too, and it is a little farther from the points than the fitted one.
const MARGIN: f64 = 1.08;
const STEP: f64 = 1.4;
const MOST_TRIALS: usize = 14;

pub(super) struct Chooser<'a> {
    points: &'a Points,
    kept: &'a [usize],
    shape: &'a Shape,
    /// Of each generator.
    degrees: Vec<u32>,
    noise: &'a [f64],
    /// The box, in σ, that reaches the shape from every kept point.
    cover: f64,
}

pub(super) struct Choice {
    pub outcome: Outcome,
    pub equations: Vec<Option<Polynomial>>,
    pub equation_tolerance: Vec<Number>,
    /// No tolerance gave just the counted relations, so the run was stopped after them.
    pub is_forced: bool,
}

/// Rounded up to two digits.
fn two_digits(x: f64) -> Result<Number> {
    if x == 0.0 {
        return Ok(Number::ZERO);
    }
    let x = x.clamp(1e-300, 1e300);
    let place = x.log10().floor() as i32 - 1;
    format!("{}e{place}", (x / 10f64.powi(place)).ceil()).parse()
}

fn heads(outcome: &Outcome) -> impl Iterator<Item = &Term> {
    outcome.polynomials().iter().map(Polynomial::head)
}

/// The factors on the tolerance between which every verdict holds.
pub(super) fn range(outcome: &Outcome, options: &Options) -> Result<(f64, f64)> {
    if outcome.points().have_zero_tolerance() {
        return Ok((0.0, f64::INFINITY));
    }
    outcome.tolerance_range(&Control::new(&options.resources).within(Phase::Discovery))
}

impl<'a> Chooser<'a> {
    /// `farthest` is the box, in σ, that the farthest kept point needs.
    pub fn new(
        points: &'a Points,
        kept: &'a [usize],
        shape: &'a Shape,
        noise: &'a [f64],
        farthest: f64,
    ) -> Self {
        Self {
            points,
            kept,
            shape,
            degrees: shape.degrees(),
            noise,
            cover: (MARGIN * farthest).clamp(2.0, 1e30),
        }
    }

    pub fn degree(&self) -> u32 {
        self.degrees[self.degrees.len() - 1]
    }

    /// The kept points, with this many σ as their tolerance.
    fn input(&self, factor: f64) -> Result<Points> {
        let mut coordinates = try_vec(self.kept.len() * self.points.dimension())?;
        self.kept.iter().for_each(|&i| coordinates.extend_from_slice(self.points.point(i)));
        Points::new(
            coordinates,
            self.noise.iter().map(|noise| two_digits(factor * noise)).collect::<Result<_>>()?,
        )
    }

    /// Whether the caller's order tries the terms by degree, so that its polynomials can be counted by degree.
    fn is_graded(&self, options: &Options) -> bool {
        let n = self.points.dimension();
        let power = |k: usize, exponent: u32| Term::default().with_exponent(k, exponent);
        let rises = |order: Order| {
            let below = |a: usize, b: usize, e: u32| order.compare(&power(a, e), &power(b, e + 1), n).is_lt();
            (1..self.degree()).all(|e| (0..n * n).all(|pair| below(pair / n, pair % n, e)))
        };
        options.order.term_order().is_some_and(rises)
    }

    /// Whether the tolerance was too small, right, or too large, by the polynomials of the lowest wrong degree.
    fn judge(&self, outcome: &Outcome) -> Ordering {
        let mut curved = 0;
        for degree in 1..=self.degree() {
            let found = heads(outcome).filter(|head| head.degree() == degree).count();
            let counted = self.degrees.iter().filter(|&&own| own == degree).count();
            let listings =
                self.shape.units.iter().filter(|unit| degree > 1 && unit.levels == Some(degree as usize));
            // Two curved relations can have consequences, which a Gröbner basis includes.
            if found < counted || (found > counted + listings.count() && curved < 2) {
                return found.cmp(&counted);
            }
            curved += if degree > 1 { found } else { 0 };
        }
        Ordering::Equal
    }

    /// The result under a graded order, if some tolerance gives just the counted relations.
    pub fn outcome(&self, options: &Options) -> Result<Option<Outcome>> {
        let options = options.clone().max_degree(Some(self.degree())).max_polynomials(None);
        Ok(self.scan(&options)?.filter(|found| found.2.is_eq()).map(|found| found.1))
    }

    /// `None` if NBM never emits enough. The equations stay close to the fit at the `feet`.
    pub fn choose(&self, feet: Option<&Points>, options: &Options) -> Result<Option<Choice>> {
        let asked = options.clone().max_degree(Some(self.degree()));
        let is_graded = self.is_graded(options);
        let counting = if is_graded { asked.clone() } else { asked.clone().order(Order::DEG_LEX) };
        let counting = counting.max_polynomials(None);
        let Some((factor, mut outcome, verdict)) = self.scan(&counting)? else { return Ok(None) };
        let is_forced = verdict.is_ne();
        let most = is_forced.then_some(self.degrees.len()).into_iter().chain(asked.max_polynomials).min();
        if is_graded && most.is_none() {
            return self.with_fewest_phantoms(factor, outcome, feet, &counting).map(Some);
        }
        outcome = compute(outcome.points(), &asked.max_polynomials(most))?;
        Ok(Some(Choice { is_forced, ..self.prove(outcome, factor, feet, options)? }))
    }

    /// Steps away from `cover`, and then bisects. Returns the first right factor, or else the least too large.
    fn scan(&self, options: &Options) -> Result<Option<(f64, Outcome, Ordering)>> {
        if self.shape.stages.iter().all(|stage| stage.noise <= 100.0 * RESOLUTION) {
            let exact = compute(&self.input(0.0)?, options)?;
            if self.judge(&exact).is_eq() {
                return Ok(Some((0.0, exact, Ordering::Equal)));
            }
        }
        let (mut factor, mut small, mut large) = (self.cover, None, None::<(f64, Outcome)>);
        for _ in 0..MOST_TRIALS {
            let outcome = compute(&self.input(factor)?, options)?;
            match self.judge(&outcome) {
                Ordering::Equal => return Ok(Some((factor, outcome, Ordering::Equal))),
                Ordering::Less => small = Some(factor),
                Ordering::Greater => large = Some((factor, outcome)),
            }
            factor = match (small, &large) {
                (Some(small), Some((large, _))) if *large < 1.03 * small => break,
                (Some(small), Some((large, _))) => (small * large).sqrt(),
                (Some(_), None) if factor > 30.0 * self.cover => break,
                (Some(_), None) => factor * STEP,
                (None, _) => factor / STEP,
            };
        }
        Ok(large.map(|(factor, outcome)| (factor, outcome, Ordering::Greater)))
    }

    /// The count can be right and a leading term wrong, as for y − 1 on a line that rises a little. Then no
    /// witness exists, and a smaller tolerance gives the right term.
    fn with_fewest_phantoms(
        &self,
        factor: f64,
        outcome: Outcome,
        feet: Option<&Points>,
        options: &Options,
    ) -> Result<Choice> {
        let unproved = |choice: &Choice| choice.equations.iter().filter(|g| g.is_none()).count();
        let (mut best, mut smaller) = (self.prove(outcome, factor, feet, options)?, factor);
        // Among many polynomials, a few without a witness are no such sign.
        while 3 * unproved(&best) >= best.equations.len() && smaller > 0.1 * self.cover {
            smaller /= STEP;
            let outcome = compute(&self.input(smaller)?, options)?;
            if self.judge(&outcome).is_lt() {
                break;
            }
            if self.judge(&outcome).is_eq() && heads(&outcome).ne(heads(&best.outcome)) {
                let other = self.prove(outcome, smaller, feet, options)?;
                if unproved(&other) < unproved(&best) {
                    best = other;
                }
            }
        }
        Ok(best)
    }

    fn prove(
        &self,
        outcome: Outcome,
        factor: f64,
        feet: Option<&Points>,
        options: &Options,
    ) -> Result<Choice> {
        let mut wider = outcome.clone();
        if factor > 0.0 && factor < self.cover {
            wider.points = self.input(self.cover)?;
        }
        let _ = feet;
        let equations = wider.simplest_forms(options)?;
        let equation_tolerance = wider.points().tolerance().to_vec();
        Ok(Choice { equations, outcome, equation_tolerance, is_forced: false })
    }
}
