//! A linear programme in many unknowns, by Newton's method on log Σ exp(β·entry) for a rising β.

use crate::linear::dense::kernels::sum_by;
use crate::linear::dense::{Matrix, View, solve_positive};
use crate::runtime::{Control, Result};

/// An x that makes the greatest entry of `a·x + b` clearly negative, or else about least; and that entry.
pub(crate) fn below_zero(a: View, mut b: Vec<f64>, control: &Control) -> Result<(Vec<f64>, f64)> {
    let greatest = |entries: &[f64]| entries.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let smooth = |entries: &[f64], beta: f64| {
        let top = greatest(entries);
        top + entries.iter().map(|entry| (beta * (entry - top)).exp()).sum::<f64>().ln() / beta
    };
    let (mut x, mut beta) = (vec![0.0; a.cols], 3.0 / greatest(&b).max(1.0));
    for _ in 0..200 {
        let (top, value) = (greatest(&b), smooth(&b, beta));
        let roots: Vec<f64> = b.iter().map(|entry| (0.5 * beta * (entry - value)).exp()).collect();
        let weights: Vec<f64> = roots.iter().map(|root| root * root).collect();
        let gradient = a.transpose_times(View::of_column(&weights), control)?;
        // Most rows are far below the greatest. They add only to the Hessian's diagonal, which keeps it regular.
        let is_heavy = |weight: f64| weight * a.rows as f64 > 0.01;
        let heavy: Vec<usize> = (0..a.rows).filter(|&i| is_heavy(weights[i])).collect();
        let light: Vec<f64> =
            weights.iter().map(|&weight| if is_heavy(weight) { 0.0 } else { weight }).collect();
        let weighted =
            Matrix::from_fn(heavy.len(), a.cols, control, |i, j| roots[heavy[i]] * a.column(j)[heavy[i]])?;
        let mut hessian = weighted.view().transpose_times(weighted.view(), control)?;
        for j in 0..a.cols {
            hessian[(j, j)] = hessian[(j, j)] * (1.0 + 1e-10) + sum_by(a.column(j), &light, |a, w| a * a * w);
        }
        let step = solve_positive(hessian, gradient.column(0).to_vec(), control)?;
        let change = a.times(View::of_column(&step), control)?;
        let trial = |length: f64| {
            b.iter().zip(change.column(0)).map(|(b, c)| b - length * c / beta).collect::<Vec<f64>>()
        };
        // It is convex, so halving helps until the first time that it does not.
        let (mut length, mut next) = (0.0, value);
        for shorter in (-2..30).map(|halvings| 0.5f64.powi(halvings)) {
            match smooth(&trial(shorter), beta) {
                lower if lower < next => (length, next) = (shorter, lower),
                _ if length > 0.0 => break,
                _ => {}
            }
        }
        if length > 0.0 {
            b = trial(length);
            x.iter_mut().zip(step).for_each(|(x, step)| *x -= length * step / beta);
        }
        let settled = (value - next) * beta < 0.01;
        // At the minimum, no x does better than this.
        let bound = next - (a.rows as f64).ln() / beta;
        if greatest(&b) < -0.5
            || !top.is_finite()
            || (settled && (bound > 0.0 || top < 0.5 * bound || beta > 1e6))
        {
            break;
        }
        beta *= if settled { 4.0 } else { 1.0 };
    }
    Ok((x, greatest(&b)))
}
