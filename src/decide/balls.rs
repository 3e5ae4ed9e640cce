//! The level of balls. Only ties, and rows whose residual may be exactly 0, are left open.

use super::question::{Inquiry, Judgement, Row, explains};
use super::zeros::Zeros;
use super::{Doubt, Precision};
use crate::algebra::Monomials;
use crate::linear::balls::{Ball, Balls, Vector};
use crate::numbers::{Estimate, UNIT, Wide, up};
use crate::runtime::{Control, Result};

pub(super) fn ask(
    balls: &mut Balls,
    zeros: &mut Zeros,
    inquiry: &mut Inquiry,
    control: &Control,
) -> Result<Option<Doubt>> {
    inquiry.uses(Precision::Higher);
    let (points, monomials, size) = (zeros.points, inquiry.question.monomials(), inquiry.question.size());
    let _room = control.lease(points.count(), 200)?;
    // The sums over the points and the variables, a tolerance, two centres, and the products between them.
    let rounding = up((points.count() + points.dimension() + 20) as f64 * UNIT);
    let (mut open, mut ties) = (zeros.take_open(inquiry, |_| false, control)?, control.buffer(0)?);
    let variables = points.moving_variables(&monomials);
    'precision: while !open.is_empty() && !inquiry.is_decided() {
        let fit = balls.fit(&monomials, size, Vector::Term(size), control)?;
        let pairs = balls.evaluate(&monomials, &fit, &variables, control, |i, value, slopes| {
            let effect = |(slope, &k): (&Ball, _)| {
                slope.estimate() * Estimate::exact(points.rounded_tolerance_at(i, k))
            };
            (value.estimate(), slopes.iter().zip(&variables).map(effect).sum::<Estimate>())
        })?;
        // A residual that may be 0 comes last, or its ratio could be the only one reported.
        let suspicion = |&i: &usize| {
            (pairs[i].0.low(rounding).max(Wide::ZERO) / pairs[i].1.high(rounding))
                .log2()
                .max(f64::NEG_INFINITY)
        };
        open.sort_by_cached_key(|i| ((suspicion(i) * 1024.0) as i64, usize::MAX - i));

        while let Some(&i) = open.last().filter(|_| !inquiry.is_decided()) {
            let entries = project(balls, &monomials, &[(i, Wide::ONE)], control)?;
            let mut bound: Estimate = entries.iter().zip(&pairs).map(|(c, pair)| c.0 * pair.1).sum();
            if bound.may_be_zero() {
                bound = Estimate::new(0.0, bound.high(rounding));
            }
            match inquiry.judge(&Row { point: i, residual: pairs[i].0, bound, rounding }, true) {
                Judgement::Settled => {}
                Judgement::Blurred if !zeros.may_vanish_at(inquiry, i, control)? => {
                    balls.raise_precision(control)?;
                    continue 'precision;
                }
                _ => ties.push(i)?,
            }
            open.truncate(open.len() - 1);

            // ρ = C·ρ, so |ρ| ≤ d at every point gives |ρ| ≤ |C|·d.
            let (factor, reported) = (inquiry.factor, inquiry.answer.point.is_some());
            let clears = |j: usize, bound: Wide| explains(pairs[j].0.high(rounding), factor * bound);
            if reported && pairs.iter().enumerate().all(|(j, pair)| clears(j, pair.1.low(rounding))) {
                open.truncate(0);
                ties.truncate(0);
            } else if reported && open.len() > 4 && !inquiry.is_decided() {
                // b ≥ |C·(σ∘d)| for any signs σ, and this row's signs suit the rows like it.
                let signed = entries.iter().zip(&pairs).map(|(c, pair)| {
                    let least = pair.1.low(rounding).max(Wide::ZERO);
                    if c.1 { -least } else { least }
                });
                let lower = project(balls, &monomials, &Vec::from_iter(signed.enumerate()), control)?;
                #[cfg(test)]
                inquiry.claims.1.extend(lower.iter().map(|x| x.0.low(rounding)).enumerate());
                open.retain(|&j| !clears(j, lower[j].0.low(rounding)));
            }
        }
    }
    inquiry.open = Some(ties);
    Ok((!inquiry.is_answered()).then_some(Doubt::Tie))
}

/// The magnitude of each entry of C·`vector`, and whether it is negative.
fn project(
    balls: &mut Balls,
    monomials: &Monomials,
    vector: &[(usize, Wide)],
    control: &Control,
) -> Result<Vec<(Estimate, bool)>> {
    let fit = balls.fit(monomials, monomials.len() - 1, Vector::Values(vector), control)?;
    balls.evaluate(monomials, &fit, &[], control, |_, entry, _| {
        (entry.estimate(), entry.centre() < Wide::ZERO)
    })
}
