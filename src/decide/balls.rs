//! The paper's test in balls. Only ties, and rows whose residual may be exactly 0, are left open.

use super::Finding;
use crate::algebra::{Monomials, Term};
use crate::linear::balls::{Ball, Balls, upward};
use crate::numbers::Wide;
use crate::runtime::{Buffer, Control, Result};

/// The least and the greatest that a magnitude may be.
type Range = (Wide, Wide);

/// Whether |ρᵢ| > factor · bᵢ in one of `rows`. Returns the best of those that it settled, and the others.
/// `may_vanish` says where ρᵢ may be exactly 0, which no precision would settle if bᵢ is 0 too.
pub(crate) fn decide(
    balls: &mut Balls,
    (order_ideal, term): (&Monomials, &Term),
    rows: &[usize],
    factor: f64,
    mut may_vanish: impl FnMut(usize) -> Result<bool>,
    control: &Control,
) -> Result<(Finding, Buffer<usize>)> {
    let count = balls.points.count();
    let _room = control.lease(count, 200)?;
    let (mut best, mut unsettled) = (Finding::VANISHING, control.buffer(0)?);
    let mut open = control.collect(rows.iter().copied())?;
    'sharpening: while !open.is_empty() {
        let (residual, sensitivity) = evaluate(balls, order_ideal, term, control)?;
        let scaled = |(least, greatest): Range| (least * factor.into(), greatest * factor.into());
        // The roundings of a sum over the points, and of the products on either side of it.
        let below = |a: Wide, b: Wide| upward(a, count + 16) < b;
        // ρ = C·ρ, so |ρ| ≤ d everywhere rejects. One row is still formed, for the report.
        let bounded = residual.iter().zip(&sensitivity).all(|(r, &d)| below(r.1, scaled(d).0));
        // A residual that may be 0 comes last, or its ratio could be the only one reported.
        let suspicion = |&i: &usize| (residual[i].0 / sensitivity[i].1).log2().max(f64::NEG_INFINITY);
        open.sort_unstable_by(|a, b| suspicion(a).total_cmp(&suspicion(b)).then(b.cmp(a)));

        while let Some(&i) = open.last() {
            let mut vector = vec![Wide::ZERO; count];
            vector[i] = Wide::ONE;
            let row = balls.project(order_ideal, &vector, control)?;
            let bound = row
                .iter()
                .zip(&sensitivity)
                .fold((Wide::ZERO, Wide::ZERO), |sum: Range, (c, d)| (sum.0 + c.0 * d.0, sum.1 + c.1 * d.1));
            let (value, (least, greatest)) = (residual[i], scaled(bound));
            let sharp = (value.1 - value.0) + (greatest - least) < (value.1 + greatest) * 1e-9.into();
            let accepted = below(greatest, value.0);
            if sharp && (accepted || below(value.1, least)) {
                let ratio = (value.1 / bound.0).to_f64();
                best = best.or_greater(Finding { accepted, point: Some(i), ratio });
                if accepted || bounded {
                    return Ok((best, control.buffer(0)?));
                }
            } else if sharp || may_vanish(i)? {
                unsettled.push(i)?;
            } else {
                balls.sharpen(control)?;
                continue 'sharpening;
            }
            open.truncate(open.len() - 1);

            // b ≥ |C·(σ∘d)| for any signs σ, and this row's signs suit the rows like it.
            for (x, (c, d)) in vector.iter_mut().zip(row.iter().zip(&sensitivity)) {
                *x = if c.2 { -d.0 } else { d.0 };
            }
            let lower = balls.project(order_ideal, &vector, control)?;
            open.retain(|&j| !below(residual[j].1, lower[j].0 * factor.into()));
        }
    }
    Ok((best, unsettled))
}

/// |ρ| and d at every point.
fn evaluate(
    balls: &mut Balls,
    order_ideal: &Monomials,
    term: &Term,
    control: &Control,
) -> Result<(Vec<Range>, Vec<Range>)> {
    let mut monomials = order_ideal.clone();
    let size = monomials.insert(term);
    let mut g = balls.fit_term(&monomials, size, size, control)?;
    g.push(Ball::exactly(Wide::ONE));
    let _room = balls
        .lease(g.len() + monomials.by_variable().iter().map(|terms| terms.len()).sum::<usize>(), control)?;
    let mut slopes = Vec::new();
    for (variable, tolerance) in balls.points.tolerance().iter().enumerate() {
        if tolerance.is_zero() || monomials.by_variable()[variable].is_empty() {
            continue;
        }
        let terms = monomials.by_variable()[variable].iter().map(|&(place, exponent)| {
            let multiple = Ball::exactly(f64::from(exponent).into());
            Ok((
                balls.dot(std::iter::once((&g[place], &multiple)), control)?,
                monomials.down(place, variable),
            ))
        });
        slopes.push((tolerance.to_wide(), terms.collect::<Result<Vec<_>>>()?));
    }
    let pairs = balls.at_points(&monomials, size + 1, control, |_, values, control| {
        let mut sum = (Wide::ZERO, Wide::ZERO);
        for (tolerance, terms) in &slopes {
            let slope = balls.dot(terms.iter().map(|(c, lower)| (c, &values[*lower])), control)?.magnitudes();
            sum = (sum.0 + *tolerance * slope.0, sum.1 + *tolerance * slope.1);
        }
        let roundings = upward(Wide::ONE, slopes.len() + 8);
        Ok((balls.dot(g.iter().zip(values), control)?.magnitudes(), (sum.0 / roundings, sum.1 * roundings)))
    })?;
    Ok(pairs.into_iter().unzip())
}
