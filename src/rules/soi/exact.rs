//! The least move in exact arithmetic, for small problems where doubles are in doubt.

use super::MARGIN;
use crate::algebra::{Fractions, Monomials, Points};
use crate::linear::exact::{Target, solve};
use crate::numbers::Wide;
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// The most unknowns, and the most products of words that their elimination may take.
const MOST_UNKNOWNS: usize = 60;
const MOST_WORK: f64 = 2e9;

/// Whether the last of `monomials` joins the others, and the ratio of the least move to the allowance.
/// `None` if that is too much work.
pub(super) fn decide(
    points: &Points,
    monomials: &Monomials,
    control: &Control,
) -> Result<Option<(bool, f64)>> {
    let (count, size) = (points.count(), monomials.len() - 1);
    let unknowns = count + 2 * size;
    if unknowns > MOST_UNKNOWNS {
        return Ok(None);
    }
    let target = [(Target::Term(monomials[size].clone()), size)];
    let g = solve(points, &monomials.prefix(size), &target, control)?[0].with_head(size);
    // One factor clears every point's denominators. Multiples of g and of the terms give the same move.
    let exact: Vec<BigRational> = points.coordinates().iter().map(|x| x.to_rational()).collect();
    let axis = |k: usize| exact[k..].iter().step_by(points.dimension()).cloned().collect::<Vec<_>>();
    let denominators = (0..points.dimension()).map(|k| Ok(Fractions::of(&axis(k), control)?.denominator));
    let factor = monomials.clearing_factor(denominators.collect::<Result<Vec<_>>>()?.iter(), control)?;
    let tables = exact
        .chunks(points.dimension())
        .map(|point| monomials.integer_values(point, factor.clone(), control));
    let tables = tables.collect::<Result<Vec<_>>>()?;
    let most_bits = |numbers: &[BigInt]| numbers.iter().map(BigInt::bits).max().unwrap_or(0);
    let words = (most_bits(&g.numerators) + tables.iter().map(|table| most_bits(table)).max().unwrap_or(0))
        as usize
        / 32
        + 1;
    if (unknowns as f64).powi(5) * (words as f64).powi(2) / 10.0 > MOST_WORK {
        return Ok(None);
    }
    let _room = control.lease(unknowns.pow(3), 8 * words)?;

    // The unknowns are λ, μ and β, and the last column is the right side. The last row is ρ·λ.
    let mut rows = vec![vec![BigInt::zero(); unknowns + 1]; unknowns + 1];
    let mut allowance = BigRational::zero();
    for (i, table) in tables.iter().enumerate() {
        let residual = g.dot(table, control)?;
        for variable in
            points.moving_variables(monomials).into_iter().filter(|&k| !points.tolerance_at(i, k).is_zero())
        {
            let slopes = monomials.by_variable()[variable].iter();
            let slopes: Vec<(usize, BigInt)> =
                slopes.map(|&(j, exponent)| (j, &table[monomials.down(j, variable)] * exponent)).collect();
            // This coordinate moves by the sum of these, each times its unknown.
            let own = (i, slopes.iter().map(|(j, slope)| &g.numerators[*j] * slope).sum());
            let others =
                slopes.iter().filter(|slope| slope.0 < size).map(|(j, slope)| (count + j, &residual * slope));
            let parts: Vec<(usize, BigInt)> = others.chain([own]).collect();
            for ((a, x), (b, y)) in parts.iter().flat_map(|a| parts.iter().map(move |b| (a, b))) {
                rows[*a][*b] += x * y;
            }
        }
        for (j, value) in table[..size].iter().enumerate() {
            (rows[i][count + size + j], rows[count + size + j][i]) = (-value, value.clone());
        }
        (rows[i][unknowns], rows[unknowns][i]) = (-&residual, residual);
        allowance += (0..points.dimension())
            .map(|k| points.tolerance_at(i, k).to_rational().pow(2))
            .sum::<BigRational>();
    }
    allowance *= BigRational::new(MARGIN.0.into(), MARGIN.1.into()).pow(2);
    let Some((square, divisor)) = eliminate(rows, control)? else { return Ok(Some((true, f64::INFINITY))) };
    let (above, below) = (square.abs() * allowance.denom(), divisor.abs() * allowance.numer());
    Ok(Some((above > below, (0.5 * Wide::from_fraction(&above, &below).log2()).exp2())))
}

/// Bareiss's elimination of every unknown. Gives what is left of the last row's right side, as a fraction, or `None`
/// if the other rows contradict each other.
fn eliminate(mut rows: Vec<Vec<BigInt>>, control: &Control) -> Result<Option<(BigInt, BigInt)>> {
    let (right, mut divisor) = (rows.len() - 1, BigInt::one());
    for column in 0..right {
        let usable = (0..rows.len() - 1).filter(|&i| !rows[i][column].is_zero());
        let Some(pivot) = usable.min_by_key(|&i| rows[i][column].bits()).map(|i| rows.remove(i)) else {
            continue;
        };
        for row in &mut rows {
            let multiple = std::mem::take(&mut row[column]);
            for (x, p) in row.iter_mut().zip(&pivot).skip(column + 1) {
                *x = (&*x * &pivot[column] - &multiple * p) / &divisor;
            }
            control.poll()?;
        }
        divisor = pivot[column].clone();
    }
    let last = rows.pop().expect("the last row is never a pivot").swap_remove(right);
    Ok(rows.iter().all(|row| row[right].is_zero()).then_some((last, divisor)))
}
