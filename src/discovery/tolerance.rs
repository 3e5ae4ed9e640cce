//! Picks the tolerance at which NBM emits the relations that the search counted, and no others.
//!
//! The first choice is the box that reaches the shape from every kept point, since a witness exists there.
//! NBM's test is only necessary, so on a short arc it emits more than the truth at that box; a smaller one is
//! then used for the run, and the first still for the proofs.

use crate::algebra::{Order, Points, Polynomial, Term, Tolerance};
use crate::model::{RESOLUTION, Variety};
use crate::nbm::{Options, Outcome};
use crate::numbers::Number;
use crate::rules::compute;
use crate::runtime::{Control, Phase, Result};
use std::cmp::Ordering;

const STEP: f64 = 1.4;
const MOST_TRIALS: usize = 14;

pub(super) struct Chooser<'a> {
    points: &'a Points,
    kept: &'a [usize],
    variety: &'a Variety,
    /// Of each generator.
    degrees: Vec<u32>,
    noise: &'a [f64],
    /// The box, in σ, that reaches the shape from every kept point.
    cover: f64,
    /// The kept points with some tolerance, to spare a copy if that is the one.
    pub ready: Option<&'a Points>,
}

/// Rounded up to two digits.
pub(super) fn two_digits(x: f64) -> Result<Number> {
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
    outcome.tolerance_range(
        options.measures_rejections,
        &Control::new(&options.resources).within(Phase::Discovery),
    )
}

impl<'a> Chooser<'a> {
    pub fn new(
        points: &'a Points,
        kept: &'a [usize],
        variety: &'a Variety,
        noise: &'a [f64],
        cover: f64,
    ) -> Self {
        Self { points, kept, variety, degrees: variety.degrees(), noise, cover, ready: None }
    }

    pub fn degree(&self) -> u32 {
        self.degrees[self.degrees.len() - 1]
    }

    /// The kept points, with this many σ as their tolerance.
    fn input(&self, factor: f64, options: &Options) -> Result<Points> {
        let sides = self.noise.iter().map(|noise| two_digits(factor * noise)).collect::<Result<Vec<_>>>()?;
        let is_same = |ready: &&Points| {
            ready.has_uniform_tolerance() && ready.tolerance().iter().zip(&sides).all(|(a, b)| a.0 == b.0)
        };
        match self.ready.filter(is_same) {
            Some(ready) => Ok(ready.clone()),
            None => self.points.select_with(
                self.kept,
                sides.into_iter().map(Tolerance::Absolute).collect(),
                &Control::new(&options.resources).within(Phase::Discovery),
            ),
        }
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
                self.variety.units.iter().filter(|unit| degree > 1 && unit.levels == Some(degree as usize));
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

    /// The result, and whether its polynomials have other degrees than the relations, because no tolerance gave those.
    /// `None` if NBM never emits enough.
    pub fn choose(&self, equations: &[Polynomial], options: &Options) -> Result<Option<(Outcome, bool)>> {
        let asked = options.clone().max_degree(Some(self.degree()));
        let is_graded = self.is_graded(options);
        let counting = if is_graded { asked.clone() } else { asked.clone().order(Order::DEG_LEX) };
        let counting = counting.max_polynomials(None);
        let Some((factor, outcome, verdict)) = self.scan(&counting)? else { return Ok(None) };
        let most =
            verdict.is_ne().then_some(self.degrees.len()).into_iter().chain(asked.max_polynomials).min();
        if is_graded && most.is_none() {
            return Ok(Some((self.with_the_heads_of(equations, factor, outcome, &counting)?, false)));
        }
        let differs = heads(&outcome).zip(&self.degrees).any(|(head, &degree)| head.degree() != degree);
        Ok(Some((compute(outcome.points(), &asked.max_polynomials(most))?, verdict.is_ne() && differs)))
    }

    /// Steps away from `cover`, and then bisects. Returns the first right factor, or else the least too large.
    fn scan(&self, options: &Options) -> Result<Option<(f64, Outcome, Ordering)>> {
        if self.variety.stages.iter().all(|stage| stage.noise.level <= 100.0 * RESOLUTION)
            && self.variety.steady.iter().all(|steady| steady.deviation == 0.0)
        {
            let exact = compute(&self.input(0.0, options)?, options)?;
            if self.judge(&exact).is_eq() {
                return Ok(Some((0.0, exact, Ordering::Equal)));
            }
        }
        let (mut factor, mut small, mut large) = (self.cover, None, None::<(f64, Outcome)>);
        for _ in 0..MOST_TRIALS {
            let outcome = compute(&self.input(factor, options)?, options)?;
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

    /// The count can be right and a leading term wrong, as for y − 1 on a line that rises a little. A smaller tolerance
    /// then gives the right term.
    fn with_the_heads_of(
        &self,
        equations: &[Polynomial],
        mut factor: f64,
        mut best: Outcome,
        options: &Options,
    ) -> Result<Outcome> {
        let lacking = |outcome: &Outcome| {
            equations.iter().filter(|g| heads(outcome).all(|head| head != g.head())).count()
        };
        while lacking(&best) > 0 && factor > 0.1 * self.cover {
            factor /= STEP;
            let outcome = compute(&self.input(factor, options)?, options)?;
            match self.judge(&outcome) {
                Ordering::Less => break,
                Ordering::Equal if lacking(&outcome) < lacking(&best) => best = outcome,
                _ => {}
            }
        }
        Ok(best)
    }
}
