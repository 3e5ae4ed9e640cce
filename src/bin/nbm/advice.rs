//! What to try after a plain run whose answer is probably not the one that was hoped for.

use nbm::{Outcome, Precision};

const LOW_DEGREE: u32 = 4;
/// Below the first count the ideal itself is what is wanted. Below the second, a dense fit lacks points.
const FEW_POINTS: [usize; 2] = [6, 15];
/// The points that are looked at, for double and for exact coefficients.
const SAMPLE: [usize; 2] = [400, 12];
/// A least-squares fit is not the closest at every point, so it may miss by this much where a witness exists.
const SLACK: f64 = 1.5;

pub fn after_plain_run(outcome: &Outcome) -> Option<String> {
    let points = outcome.points();
    if points.tolerance().iter().all(|x| x.to_f64() == 0.0) {
        return None;
    }
    let first = if points.count() < FEW_POINTS[1] { "--law" } else { "--outliers 0.1" };
    let next = format!("try {first}, a larger tolerance, or no --tolerance to have the noise estimated");
    let rejected = outcome.verdicts().iter().filter(|verdict| !verdict.accepted);
    let lowest = rejected.zip(outcome.polynomials()).min_by_key(|pair| pair.0.term.degree());
    // Once O has a term for each point, a polynomial only threads through them.
    let real = |pair: &(&nbm::Verdict, _)| {
        pair.0.term.degree() <= LOW_DEGREE && pair.0.precision != Precision::Counting
    };
    let Some((verdict, g)) = lowest.filter(real) else {
        let advice = format!("no polynomial of low degree almost vanishes on these points; {next}");
        return (points.count() >= FEW_POINTS[0]).then_some(advice);
    };
    let some = (0..points.count()).step_by(points.count().div_ceil(SAMPLE[usize::from(g.is_exact())]));
    let rows: Vec<usize> = some.chain(verdict.point).collect();
    let mut found = g.distances(&points.select(&rows).ok()?).ok()?;
    // At a singular point, first order says nothing.
    found.retain(|miss| miss.is_finite());
    found.iter().any(|&miss| miss > SLACK).then(|| {
        format!("the lowest polynomial misses some points by more than the tolerance (estimated); {next}")
    })
}
