//! Rounds a polynomial's coefficients as far as the proof allows.
//!
//! Coefficients are correlated: away from the origin, rounding one spoils the fit unless the others follow.
//! So they are fixed from the highest term down, and after each the lower ones are fitted again (Babai's
//! nearest-plane rounding). That is one step along an orthogonal polynomial of the basis.

use super::prover::{Prover, Tail};
use crate::algebra::Expansion;
use crate::linear::floating::Basis;
use crate::numbers::{BigFloat, Float, Wide, decimal, round_to_place};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// Denominators up to this count as small, and come before decimals.
const SMALL: u32 = 16;
/// Past this many terms, each coefficient is rounded on its own.
const MOST_TERMS: usize = 150;

#[derive(Clone, Copy)]
enum Rule {
    /// The nearest multiple of one over this.
    Grid(u32),
    /// The simplest number that adds at most this much to the residual's norm; with or without small denominators.
    Within(Wide, bool),
}

/// What rounding a coefficient does to the polynomial.
struct Step {
    /// The norm of the residual that a unit change adds.
    cost: Wide,
    /// How the lower coefficients follow. Empty if they do not.
    follow: Vec<BigFloat>,
}

/// Lower is simpler.
fn complexity(tail: &Tail) -> (u8, u64, usize, u64) {
    let class = |c: &BigRational| u8::from(!c.denom().is_one()) + u8::from(*c.denom() > SMALL.into());
    (
        tail.iter().map(class).max().unwrap_or(0),
        tail.iter().map(|c| (c.denom() - 1u32).bits()).sum(),
        tail.iter().filter(|c| !c.is_zero()).count(),
        tail.iter().map(|c| c.numer().bits()).sum(),
    )
}

/// The simplest proved polynomial among the roundings of g's tail `fit` and of `witness`, and `witness` itself.
pub(super) fn simplest(
    fit: &Tail,
    witness: Option<Tail>,
    prover: &mut Prover,
    basis: Option<&Basis>,
    control: &Control,
) -> Result<Option<Tail>> {
    let (frame, monomials, count) =
        (prover.space.frame.clone(), prover.monomials, prover.space.count() as f64);
    // About the norm of d, and the digits that the monomials lose to cancellation.
    let allowance = prover.effect() * count.sqrt().into();
    let lost =
        |term| frame.log_extent(term) - frame.monic_scale(term).log2() + 2.0 * f64::from(term.degree());
    let precision = monomials.terms().map(lost).fold(0.0, f64::max) as u64 + 160;

    let alone =
        |term| Step { cost: Wide::new(count.sqrt(), frame.log_extent(term) as i64), follow: Vec::new() };
    let alone: Vec<Step> = monomials.terms().take(fit.len()).map(alone).collect();
    let together = basis
        .filter(|_| fit.len() <= MOST_TERMS)
        .map(|basis| steps(prover, basis, precision, control))
        .transpose()?;
    let best = together.as_ref().unwrap_or(&alone);
    let grids = (1..=SMALL).map(Rule::Grid);
    let budgets = (-8..44).map(|halvings| {
        allowance * 0.5f64.powf(f64::from(halvings) * if halvings < 8 { 0.5 } else { 1.0 }).into()
    });
    let budgets = budgets.step_by(if together.is_some() { 1 } else { 4 });
    let within = budgets.flat_map(|budget| [Rule::Within(budget, true), Rule::Within(budget, false)]);
    let recipes: Vec<(Rule, &[Step])> = (grids.clone().map(|rule| (rule, &alone[..])))
        .chain(grids.filter(|_| together.is_some()).chain(within).map(|rule| (rule, &best[..])))
        .collect();

    let centres = [Some(fit), witness.as_ref().filter(|&witness| witness != fit)];
    let _room = control.lease(2 * recipes.len() * fit.len(), 128 + precision as usize / 4)?;
    let mut candidates = Vec::new();
    for centre in centres.into_iter().flatten() {
        let work = 5000 * recipes.len() * fit.len();
        candidates.extend(control.map(work, recipes.iter(), |&(rule, steps), control| {
            round(centre, rule, steps, precision, control).map(|tail| (complexity(&tail), tail))
        })?);
    }
    candidates.sort_by_key(|candidate| candidate.0);
    candidates.dedup_by(|a, b| {
        a.0 == b.0 && a.1.iter().zip(&b.1).all(|(a, b)| a.numer() == b.numer() && a.denom() == b.denom())
    });
    // Where the search for a witness failed, only a very simple polynomial has a chance, by an exact zero.
    candidates.truncate(if witness.is_some() { usize::MAX } else { 12 });
    let bar = witness.as_ref().map(complexity);
    for (_, candidate) in
        candidates.into_iter().take_while(|candidate| bar.is_none_or(|bar| candidate.0 < bar))
    {
        if prover.proves(&candidate, control)? {
            return Ok(Some(candidate));
        }
    }
    Ok(witness)
}

/// From the monic orthogonal polynomial of each term of the tail.
fn steps(prover: &Prover, basis: &Basis, precision: u64, control: &Control) -> Result<Vec<Step>> {
    let (frame, monomials) = (&prover.space.frame, prover.monomials);
    let expansion = Expansion::<BigFloat>::new(frame, &monomials.degrees(), precision, control)?;
    let _room = control.lease(monomials.len().pow(2), 64 + precision as usize / 8)?;
    control.map(2000 * monomials.len().pow(2), 0..monomials.len() - 1, |j, control| {
        let entry = |i| match &basis.w.limbs {
            Some(limbs) => limbs.entry(i, j, precision),
            None => BigFloat::from_f64(basis.w.doubles[(i, j)], precision),
        };
        let mut follow: Vec<BigFloat> = (0..=j).map(entry).collect();
        expansion.apply(monomials, &mut follow, control)?;
        let scale = BigFloat::from_rational(
            &follow.pop().expect("the head is there").to_rational().recip(),
            precision,
        );
        let cost = scale.to_wide() / basis.scales[j].into();
        Ok(Step { cost, follow: follow.iter().map(|x| x.times(&scale)).collect() })
    })
}

fn round(centre: &Tail, rule: Rule, steps: &[Step], precision: u64, control: &Control) -> Result<Tail> {
    let mut values: Vec<BigFloat> = centre.iter().map(|c| BigFloat::from_rational(c, precision)).collect();
    let mut tail = vec![BigRational::zero(); centre.len()];
    for (j, step) in steps.iter().enumerate().rev() {
        tail[j] = match rule {
            Rule::Grid(denominator) => nearest(&values[j], denominator).0.reduced(),
            Rule::Within(budget, fractions) => {
                simplest_near(&values[j], budget / step.cost, fractions, control)?
            }
        };
        let change = BigFloat::from_rational(&tail[j], precision).minus(&values[j]);
        values
            .iter_mut()
            .zip(&step.follow)
            .for_each(|(value, follow)| *value = value.plus(&change.times(follow)));
        control.poll()?;
    }
    Ok(tail)
}

/// The nearest multiple of `1 / denominator`, and how far it is.
fn nearest(x: &BigFloat, denominator: u32) -> (BigRational, Wide) {
    let scaled = x.times(&BigFloat::from_f64(denominator.into(), 64));
    let count: BigInt = (scaled.in_units(-1) + 1) >> 1;
    let distance = scaled.minus(&BigFloat::new(count.clone(), 0, count.bits())).to_wide().abs();
    (BigRational::new_raw(count, denominator.into()), distance / f64::from(denominator).into())
}

/// The simplest number within `reach` of `x`.
fn simplest_near(x: &BigFloat, reach: Wide, fractions: bool, control: &Control) -> Result<BigRational> {
    if x.to_wide().abs() <= reach {
        return Ok(BigRational::zero());
    }
    let small = (1..=if fractions { SMALL } else { 1 }).map(|denominator| nearest(x, denominator));
    // Very large numbers are simplest with few digits, not as the nearest integer.
    if let Some((fraction, _)) = small.take_while(|_| reach < Wide::from(1e6)).find(|found| found.1 <= reach)
    {
        return Ok(fraction);
    }
    let (exact, fine) =
        (x.to_rational(), (reach.shifted(1).log2() * std::f64::consts::LOG10_2).floor() as i64);
    // One digit fewer is sometimes close enough too.
    let coarse = decimal(round_to_place(&exact, fine + 1), fine + 1, control)?;
    let distance = BigRational::new_raw(
        coarse.numer() * exact.denom() - exact.numer() * coarse.denom(),
        coarse.denom() * exact.denom(),
    );
    if Wide::from_rational(&distance.abs()) <= reach {
        Ok(coarse)
    } else {
        decimal(round_to_place(&exact, fine), fine, control)
    }
}
