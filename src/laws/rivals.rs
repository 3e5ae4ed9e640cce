//! Whether the points single out a law, or others would describe the same shape as well.
//!
//! Points on any short or smooth curve are related, so the chance of unrelated columns says nothing against a law for
//! them. But sets of terms lie so dense that some will follow such a curve, and then several do about equally well.

use super::evidence::Candidate;
use super::fit::Fit;
use super::support::PerAxis;

/// The probability that the law for this shape is one of `others` and not `best`, by their shares of the likelihood.
/// All have the same variables.
pub(super) fn share(best: &Candidate, others: &[Candidate]) -> f64 {
    let is_rival = |other: &&Candidate| {
        // Two fits to one shape differ by an angle of about the rate, and two laws that both hold cross at an angle
        // of about 1. The root of the rate is halfway.
        other.fit.support != best.fit.support && squared_sine(&best.fit, &other.fit) < best.evidence.rate
    };
    let odds: f64 = others.iter().filter(is_rival).map(|other| best.evidence.odds_of(&other.evidence)).sum();
    1.0 / (1.0 + odds.recip())
}

/// Of the angle between the two gradients, on average over some points.
fn squared_sine(a: &Fit, b: &Fit) -> f64 {
    let table = a.table;
    let at = |&point: &usize| {
        // Each axis is measured by how far the other points are as a rule.
        let unit = |variable: usize| {
            let gap =
                |&other: &usize| (table.row(other)[variable].value - table.row(point)[variable].value).abs();
            let mut gaps: Vec<f64> = table.sample.iter().map(gap).collect();
            *gaps.select_nth_unstable_by(table.sample.len() / 2, f64::total_cmp).1
        };
        let units: PerAxis = a.support.axes.iter().map(|axis| unit(axis.variable)).collect();
        let [a, b] = [a, b].map(|fit| -> PerAxis {
            let cells = fit.cells(|_| point);
            fit.support
                .gradient(&fit.coefficients, &cells)
                .zip(&units)
                .map(|(slope, unit)| slope * unit)
                .collect()
        });
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        1.0 - dot(&a, &b) / dot(&a, &a) * dot(&a, &b) / dot(&b, &b)
    };
    // A singular point has no angle.
    table.sample.iter().map(at).filter(|x| x.is_finite()).sum::<f64>() / table.sample.len() as f64
}
