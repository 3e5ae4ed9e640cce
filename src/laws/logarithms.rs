//! Names two-term supports of any degree: such a law is a linear relation among the columns' logarithms.

use super::support::Support;
use super::table::Table;
use crate::algebra::Term;
use nalgebra::{DMatrix, DVector};

const SAMPLE: usize = 200;
/// A polynomial lists every divisor of its terms.
const MOST_DIVISORS: f64 = 1e5;

/// For each column and each of its powers up to `most_power`, the product of powers of the others, from
/// `-most_exponent` to `most_exponent`, that is nearest to a multiple of it.
pub(super) fn candidates(table: &Table, most_power: u32, most_exponent: u32) -> Vec<Support> {
    let is_clear = |point: usize, variable: usize| table.row(point)[variable].value.is_normal();
    let rows = table.spaced(SAMPLE);
    let mostly_clear = |&variable: &usize| {
        2 * rows.clone().filter(|&point| is_clear(point, variable)).count() > rows.clone().count()
    };
    let variables: Vec<usize> = table.varying.iter().copied().filter(mostly_clear).collect();
    let rows: Vec<usize> = rows.filter(|&point| variables.iter().all(|&v| is_clear(point, v))).collect();
    let Some(covariance) = inverse_gram(table, &rows, &variables) else { return Vec::new() };
    let mut supports = Vec::new();
    for (column, power) in (0..variables.len()).flat_map(|column| (1..=most_power).map(move |q| (column, q)))
    {
        let exponents = round(covariance.clone(), column, power.into(), most_exponent.into());
        let side = |sign: f64| {
            let factors = variables.iter().zip(&exponents);
            factors.fold(Term::default(), |term, (&v, e)| term.with_exponent(v, (sign * e).max(0.0) as u32))
        };
        let support = Support::new(vec![side(1.0), side(-1.0)]);
        let divisors = |term: &Term| term.factors().map(|factor| f64::from(factor.1 + 1)).product::<f64>();
        if support.axes.len() > 1
            && support.terms.iter().all(|term| divisors(term) <= MOST_DIVISORS)
            && !supports.contains(&support)
        {
            supports.push(support);
        }
    }
    supports
}

/// Of the centred logarithms, with each point weighted by its precision.
fn inverse_gram(table: &Table, rows: &[usize], variables: &[usize]) -> Option<DMatrix<f64>> {
    if rows.len() < 3 || variables.len() < 2 {
        return None;
    }
    let cell = |i: usize, j: usize| table.row(rows[i])[variables[j]];
    let width = |i| (0..variables.len()).map(|j| cell(i, j).reach / cell(i, j).value.abs()).sum::<f64>();
    let weights = DVector::from_fn(rows.len(), |i, _| 1.0 / (width(i) + 1e-6));
    let mut logs =
        DMatrix::from_fn(rows.len(), variables.len(), |i, j| weights[i] * cell(i, j).value.abs().ln());
    for mut column in logs.column_iter_mut() {
        let mean = column.dot(&weights) / weights.norm_squared();
        column.axpy(-mean, &weights, 1.0);
    }
    // Exact data would make it singular.
    let mut gram = logs.tr_mul(&logs);
    gram.set_diagonal(&gram.diagonal().add_scalar(1e-11 * gram.trace()));
    gram.cholesky().map(|factor| factor.inverse())
}

/// Fixes one exponent, and then rounds the others, best determined first, each fitted again to those before it.
fn round(mut covariance: DMatrix<f64>, first: usize, power: f64, most: f64) -> Vec<f64> {
    let mut exponents = DVector::zeros(covariance.nrows());
    let (mut open, mut next): (Vec<usize>, _) = ((0..exponents.len()).collect(), Some((first, power)));
    let mut rounded = vec![0.0; open.len()];
    while let Some((j, value)) = next {
        let column = covariance.column(j).into_owned();
        exponents.axpy((value - exponents[j]) / column[j], &column, 1.0);
        covariance.ger(-1.0 / column[j], &column, &column, 1.0);
        rounded[j] = value;
        open.retain(|&other| other != j);
        let surest = open.iter().min_by(|&&a, &&b| covariance[(a, a)].total_cmp(&covariance[(b, b)]));
        next = surest.map(|&j| (j, Some(exponents[j].round()).filter(|e| e.abs() <= most).unwrap_or(0.0)));
    }
    rounded
}
