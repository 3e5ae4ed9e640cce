//! Rounds a polynomial's coefficients as far as the proof allows.
//!
//! Coefficients are correlated: away from the origin, rounding one spoils the fit unless the others follow.
//! So they are fixed from the highest term down, and after each the lower ones are fitted again (Babai's
//! nearest-plane rounding). That is one step along an orthogonal polynomial of the basis.

use crate::algebra::Expansion;
use crate::certify::{MOST_DENOMINATOR, Prover, Tail, length, simple_near};
use crate::linear::floating::Basis;
use crate::numbers::{BigFloat, Float, Wide, euclid};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

/// Past this many terms, each coefficient is rounded on its own.
const MOST_TERMS: usize = 150;
/// Past this many, budgets are tried from the largest until one works, and not all compared.
const FEW_TERMS: usize = 40;
/// The precision beyond what the monomials lose to cancellation.
const SPARE_BITS: u64 = 160;

#[derive(Clone, Copy)]
enum Rule {
    /// The nearest multiple of one over this.
    Grid(u32),
    /// The simplest number that adds at most this much to the residual's norm.
    Within(Wide),
}

/// What rounding a coefficient does to the polynomial.
struct Step {
    /// The norm of the residual that a unit change adds.
    cost: Wide,
    /// How the lower coefficients follow. Empty if they do not.
    follow: Vec<BigFloat>,
}

fn total_length(tail: &Tail) -> f64 {
    tail.iter().map(length).sum()
}

/// The polynomials of one result share O's terms, and so the steps.
#[derive(Default)]
pub(super) struct Simplifier {
    steps: Vec<Step>,
    precision: u64,
}

/// One way to round: by a rule, with or without the lower coefficients following.
type Recipe = (Rule, bool);

impl Simplifier {
    /// The simplest proved polynomial among the roundings of the tail `fit` and of `witness`, and `witness` itself.
    pub fn simplest(
        &mut self,
        fit: &Tail,
        witness: Option<Tail>,
        prover: &mut Prover,
        basis: Option<&Basis>,
        control: &Control,
    ) -> Result<Option<Tail>> {
        let (frame, monomials) = (prover.space.frame.clone(), prover.monomials);
        let root = (prover.space.count() as f64).sqrt();
        // The digits that the monomials lose to cancellation.
        let lost =
            |term| frame.log_extent(term) - frame.monic_scale(term).log2() + 2.0 * f64::from(term.degree());
        let precision = monomials.terms().map(lost).fold(0.0, f64::max) as u64 + SPARE_BITS;
        let basis = basis.filter(|_| fit.len() <= MOST_TERMS);
        let _room = control
            .lease(monomials.len() * (monomials.len().min(MOST_TERMS) + 600), 128 + precision as usize / 4)?;
        let alone = |term| Step { cost: Wide::new(root, frame.log_extent(term) as i64), follow: Vec::new() };
        let alone: Vec<Step> = monomials.terms().take(fit.len()).map(alone).collect();
        if let Some(basis) = basis {
            if precision > self.precision {
                *self = Self { steps: Vec::new(), precision: precision + 16 };
            }
            self.steps.extend(steps(prover, basis, self.steps.len(), self.precision, control)?);
        }
        let is_large = fit.len() > FEW_TERMS;
        // No polynomial that moves the values by several tolerances has a zero in every box.
        let limit = match basis.filter(|_| is_large) {
            Some(_) => Some(typical_effect(fit, prover, control)? * (2.0 * root).into()),
            None => None,
        };
        let rounder = Rounder {
            steps: if basis.is_some() { &self.steps[..fit.len()] } else { &alone },
            precision,
            limit,
        };

        let grids =
            |follows| (1..=MOST_DENOMINATOR).map(move |denominator| (Rule::Grid(denominator), follows));
        let grids: Vec<Recipe> = grids(false).chain(grids(true).filter(|_| basis.is_some())).collect();
        // About the norm of d, and ever less.
        let allowance = prover.effect() * root.into();
        let budgets = (-8..44).step_by(if basis.is_some() && !is_large { 1 } else { 4 }).map(|halvings| {
            let share = 0.5f64.powf(f64::from(halvings) * if halvings < 8 { 0.5 } else { 1.0 });
            vec![(Rule::Within(allowance * share.into()), true)]
        });
        let mut batches: Vec<Vec<Recipe>> = std::iter::once(grids).chain(budgets).collect();
        if !is_large {
            batches = vec![batches.concat()];
        }

        let centres = [Some(fit), witness.as_ref().filter(|&witness| witness != fit)];
        let bar = witness.as_ref().map(total_length);
        // Where the search for a witness failed, only a very simple polynomial has a chance, by an exact zero.
        let mut chances = if witness.is_some() { usize::MAX } else { 12 };
        for batch in batches {
            let mut candidates = Vec::new();
            for centre in centres.into_iter().flatten() {
                let centre: Vec<BigFloat> =
                    centre.iter().map(|c| BigFloat::from_rational(c, precision)).collect();
                let rounded =
                    control.map(5000 * batch.len() * fit.len(), batch.iter(), |&recipe, control| {
                        Ok(rounder.round(&centre, recipe, control)?.map(|tail| (total_length(&tail), tail)))
                    })?;
                candidates.extend(rounded.into_iter().flatten());
            }
            candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
            candidates.dedup_by(|a, b| {
                a.0 == b.0
                    && a.1.iter().zip(&b.1).all(|(a, b)| a.numer() == b.numer() && a.denom() == b.denom())
            });
            for (_, candidate) in
                candidates.into_iter().take_while(|found| bar.is_none_or(|bar| found.0 < bar))
            {
                if prover.proves(&candidate, control)? {
                    return Ok(Some(candidate));
                }
                chances -= 1;
                if chances == 0 {
                    return Ok(None);
                }
            }
        }
        Ok(witness)
    }
}

/// The root mean square of d, on some of the points.
fn typical_effect(tail: &Tail, prover: &mut Prover, control: &Control) -> Result<Wide> {
    let (z, count) = (prover.series(tail, control)?, prover.space.count());
    let (rows, mut squares): (Vec<usize>, _) = ((0..count).step_by(count.div_ceil(128)).collect(), 0.0);
    prover.extremes(&z, control)?.visit(&rows, control, |_, high, low, _| {
        squares += 0.25 * (high - low).powi(2);
        Ok(())
    })?;
    let unit = prover.space.frame.monic_scale(&prover.monomials[tail.len()]).magnitude();
    Ok(Wide::new((squares / rows.len() as f64).sqrt(), unit))
}

/// From the monic orthogonal polynomial of each term of the tail, starting at the `first`.
fn steps(
    prover: &Prover,
    basis: &Basis,
    first: usize,
    precision: u64,
    control: &Control,
) -> Result<Vec<Step>> {
    let (frame, monomials) = (&prover.space.frame, prover.monomials);
    let expansion = Expansion::<BigFloat>::new(frame, &monomials.degrees(), precision, control)?;
    control.map(2000 * monomials.len().pow(2), first..monomials.len() - 1, |j, control| {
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

struct Rounder<'a> {
    steps: &'a [Step],
    precision: u64,
    /// The most that the norm of the values may change.
    limit: Option<Wide>,
}

impl Rounder<'_> {
    /// `start` plus the products. Doubles hold their sum well enough unless the monomials cancel.
    fn moved<'b>(
        &self,
        start: &BigFloat,
        pairs: impl Iterator<Item = (&'b BigFloat, &'b BigFloat)>,
    ) -> BigFloat {
        if self.precision > SPARE_BITS + 24 {
            return pairs.fold(start.clone(), |sum, (a, b)| sum.plus(&a.times(b)));
        }
        let (integer, exponent) =
            pairs.fold(Wide::ZERO, |sum, (a, b)| sum + a.to_wide() * b.to_wide()).to_dyadic();
        start.plus(&BigFloat::new(integer.into(), exponent, self.precision))
    }

    /// `None` past the limit.
    fn round(&self, centre: &[BigFloat], (rule, follows): Recipe, control: &Control) -> Result<Option<Tail>> {
        let (mut changes, mut squares) = (Vec::with_capacity(centre.len()), Wide::ZERO);
        let mut tail = vec![BigRational::zero(); centre.len()];
        // Integers and halves are seldom near by chance, so they get more room.
        let limit =
            self.limit.map(|limit| limit.shifted(if matches!(rule, Rule::Grid(..=2)) { 2 } else { 0 }));
        for (j, step) in self.steps.iter().enumerate().rev() {
            // Each coefficient catches up only when its turn comes, since most recipes pass the limit before that.
            let moved = self.moved(
                &centre[j],
                changes.iter().map(|(change, step): &(_, &Step)| (change, &step.follow[j])),
            );
            let value = if follows { &moved } else { &centre[j] };
            tail[j] = match rule {
                Rule::Grid(denominator) => {
                    euclid::lowest_terms(&nearest(value, denominator), &denominator.into(), control)?
                }
                Rule::Within(budget) => {
                    simple_near(&value.to_rational(), budget / step.cost, control)?.swap_remove(0)
                }
            };
            let change = BigFloat::from_rational(&tail[j], self.precision).minus(&moved);
            // The steps are orthogonal.
            let norm = change.to_wide() * step.cost;
            squares = squares + norm * norm;
            if limit.is_some_and(|limit| squares > limit * limit) {
                return Ok(None);
            }
            if (follows || limit.is_some()) && !step.follow.is_empty() {
                changes.push((change, step));
            }
            control.poll()?;
        }
        Ok(Some(tail))
    }
}

/// The nearest multiple of `1 / denominator`, as a count of those.
fn nearest(x: &BigFloat, denominator: u32) -> BigInt {
    (x.times(&BigFloat::from_f64(denominator.into(), 64)).in_units(-1) + 1) >> 1
}
