//! The paper's test in exact arithmetic, on the rows that nothing cheaper could settle.

use super::Finding;
use crate::algebra::{Fractions, Monomials, Points, Term};
use crate::linear::exact::{Denominators, Solution, Target, solve};
use crate::numbers::{Number, Wide};
use crate::runtime::{Control, Lease, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// O's terms and the candidate at each point, as integers over one denominator.
struct Table<'a> {
    points: &'a Points,
    monomials: Monomials,
    factor: BigInt,
}

impl Table<'_> {
    /// `f` of each point's values. The results have about `bits` bits more than the values.
    fn map<T: Send>(
        &self,
        bits: u64,
        control: &Control,
        f: impl Fn(usize, &[BigInt], &Control) -> Result<T> + Sync,
    ) -> Result<(Vec<T>, Lease)> {
        let words = (bits + self.factor.bits()) as usize / 64 + 8;
        let room = control.lease(self.points.count(), 24 * words)?;
        let work = 100 * words * self.points.count() * self.monomials.len();
        let results = control.map(work, self.points.iter().enumerate(), |(i, point), control| {
            let point: Vec<BigRational> = point.iter().map(Number::to_rational).collect();
            f(i, &self.monomials.integer_values(&point, self.factor.clone(), control)?, control)
        })?;
        Ok((results, room))
    }
}

/// Whether |ρᵢ| > factor · bᵢ in one of `rows`, where `fit` is the fit of `term` by all of `order_ideal`.
pub(crate) fn decide(
    points: &Points,
    order_ideal: &Monomials,
    term: &Term,
    fit: &Solution,
    rows: &[usize],
    factor: f64,
    control: &Control,
) -> Result<Finding> {
    let mut monomials = order_ideal.clone();
    let g = fit.with_head(monomials.insert(term));
    let table = Table {
        factor: Denominators::all(points, control)?.clearing_factor(&monomials, control)?,
        points,
        monomials,
    };
    let scaled: Vec<BigRational> =
        points.tolerance().iter().map(|x| x.to_rational() * Wide::from(factor).to_rational()).collect();
    let tolerance = Fractions::of(&scaled, control)?;

    // |ρ| and d, in a common unit.
    let (pairs, _room) = table.map(g.denominator.bits(), control, |_, values, control| {
        let mut sensitivity = BigInt::zero();
        for (variable, terms) in table.monomials.by_variable().iter().enumerate() {
            let mut slope = BigInt::zero();
            for &(place, exponent) in terms {
                slope += &g.numerators[place] * (&values[table.monomials.down(place, variable)] * exponent);
                control.poll()?;
            }
            sensitivity += slope.abs() * &tolerance.numerators[variable];
        }
        Ok((g.dot(values, control)?.abs() * &tolerance.denominator, sensitivity))
    })?;
    let bounded = pairs.iter().all(|(residual, sensitivity)| residual <= sensitivity);
    let suspicion = |&i: &usize| -(Wide::from_integer(&pairs[i].0) / Wide::from_integer(&pairs[i].1)).log2();
    let mut open = control.buffer(rows.len())?;
    for &i in rows.iter().filter(|&&i| !pairs[i].0.is_zero()) {
        open.push((suspicion(&i), i))?;
    }
    open.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    // ρ = C·ρ, so |ρ| ≤ d everywhere rejects. One row is still formed, for the report.
    open.truncate(if bounded { 1 } else { usize::MAX });

    let (mut best, mut rest, mut width) = (Finding::VANISHING, &open[..], 1);
    while let Some(block) = rest.split_off(..width.min(rest.len())).filter(|block| !block.is_empty()) {
        let targets: Vec<_> = block.iter().map(|&(_, i)| (Target::Point(i), order_ideal.len())).collect();
        for (&(_, i), row) in block.iter().zip(solve(points, order_ideal, &targets, control)?) {
            let unit = &table.factor * &row.tail.denominator;
            let (entries, _room) = table.map(unit.bits(), control, |j, values, control| {
                let entry = row.tail.dot(values, control)?;
                Ok(if j == i { entry + &unit } else { entry }.abs())
            })?;
            let (accepted, ratio) = exceeds(&(&pairs[i].0 * unit), &entries, &pairs, control)?;
            best = best.or_greater(Finding { accepted, point: Some(i), ratio: ratio * factor });
            if accepted {
                return Ok(best);
            }
        }
        width = (4 * width).min(64);
    }
    Ok(best)
}

/// Whether `residual > Σ entry · sensitivity`, and the ratio of the two.
fn exceeds(
    residual: &BigInt,
    entries: &[BigInt],
    pairs: &[(BigInt, BigInt)],
    control: &Control,
) -> Result<(bool, f64)> {
    let factors = || entries.iter().zip(pairs).map(|(entry, pair)| (entry, &pair.1));
    let bound = factors().fold(Wide::ZERO, |sum, (a, b)| sum + Wide::from_integer(a) * Wide::from_integer(b));
    let ratio = (Wide::from_integer(residual) / bound).to_f64();
    // A sum of positive terms is as accurate as they are, so only a near tie needs the long products.
    if (ratio - 1.0).abs() > (entries.len() + 8) as f64 * f64::EPSILON {
        return Ok((ratio > 1.0, ratio));
    }
    let mut bound = BigInt::zero();
    for (a, b) in factors() {
        bound += a * b;
        control.poll()?;
    }
    Ok((*residual > bound, Wide::from_fraction(residual, &bound).to_f64()))
}
