//! Proofs that O's terms are dependent at some admissible perturbation.

use super::stability::STEPS;
use crate::algebra::{DistinctPoints, Monomials, Points, Tolerance};
use crate::certify::moved;
use crate::coefficients::Request;
use crate::linear::dense::{Matrix, determinant_sign};
use crate::linear::floating::{Basis, Space};
use crate::nbm::Outcome;
use crate::numbers::{Number, Wide};
use crate::runtime::{Control, Phase, Result};

/// Each perturbation that is tried costs the cube of this.
const MOST_POINTS: usize = 1500;

impl Outcome {
    pub(super) fn is_unstable(&self, control: &Control) -> Result<bool> {
        control.report(Phase::Stability, 2, STEPS)?;
        if self.has_border_basis()
            && self.order_ideal.len() <= MOST_POINTS
            && self.determinant_changes_sign(control)?
        {
            return Ok(true);
        }
        // A witness for a term of O is a dependence at admissible points. Only a narrow verdict can have one.
        control.report(Phase::Stability, 3, STEPS)?;
        let mut narrow: Vec<_> =
            self.verdicts().iter().filter(|verdict| verdict.accepted && verdict.ratio < 4.0).collect();
        narrow.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
        let mut requests: Vec<Request> = narrow
            .iter()
            .take(3)
            .map(|v| Request { term: v.term.clone(), size: v.size, below: v.size })
            .collect();
        requests.sort_by_key(|request| request.size);
        for request in requests {
            if self.find_witnesses(&[request], None, control)?[0].is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The boxes are convex, so between two signs of det M there is a zero. Repeated points move together.
    fn determinant_changes_sign(&self, control: &Control) -> Result<bool> {
        let points = without_repeats(&self.points, control)?;
        let Some((sign, gradient)) = orientation(&points, &self.order_ideal, control)? else {
            return Ok(false);
        };
        let attempt = |fraction: &dyn Fn(usize, usize) -> f64| {
            let mut coordinates = Vec::new();
            for i in 0..points.count() {
                coordinates.extend(
                    moved(&points, i, |variable| fraction(i, variable))
                        .into_iter()
                        .map(Number::from_lowest_terms),
                );
                control.poll()?;
            }
            orientation(&points.moved_to(coordinates)?, &self.order_ideal, control)
        };

        // Two factors of the determinant can both change sign, so the least moves that might do come first.
        let pull =
            |i: usize| (0..points.dimension()).map(|variable| gradient[(i, variable)].abs()).sum::<f64>();
        let strongest =
            (0..points.count()).max_by(|&a, &b| pull(a).total_cmp(&pull(b))).expect("there are points");
        let total: f64 = (0..points.count()).map(pull).sum();
        for (only, scale) in
            [(true, 2.0 / pull(strongest)), (true, 1.0), (false, 2.0 / total), (false, 6.0 / total)]
        {
            let scale = if scale > 0.0 { scale.min(1.0) } else { 1.0 };
            let fraction = |i: usize, variable| {
                if only && i != strongest { 0.0 } else { -scale.copysign(gradient[(i, variable)]) }
            };
            if attempt(&fraction)?.is_some_and(|found| found.0 != sign) {
                return Ok(true);
            }
        }
        let mut gradient = gradient;
        for _ in 0..5 {
            match attempt(&|i, variable| -1f64.copysign(gradient[(i, variable)]))? {
                Some((found, _)) if found != sign => return Ok(true),
                Some((_, next)) => gradient = next,
                None => break,
            }
        }
        Ok(false)
    }
}

/// The distinct points, each with the box that all its repeats share.
fn without_repeats(points: &Points, control: &Control) -> Result<Points> {
    let (mut distinct, mut firsts) = (DistinctPoints::new(points, control)?, Vec::new());
    let mut least: Vec<Vec<Number>> = vec![Vec::new(); points.dimension()];
    for i in 0..points.count() {
        let place = firsts.binary_search(&distinct.first_equal(i)?);
        firsts.extend(place.is_err().then_some(i));
        for (variable, least) in least.iter_mut().enumerate() {
            let own = points.tolerance_at(i, variable);
            match place {
                Ok(place) if own.minus(&least[place]) < Wide::ZERO => least[place] = own,
                Ok(_) => {}
                Err(_) => least.push(own),
            }
        }
        control.poll_at(i)?;
    }
    let coordinates = firsts.iter().flat_map(|&i| points.point(i)).cloned().collect();
    Points::with_tolerances(coordinates, least.into_iter().map(Tolerance::PerPoint).collect())
}

/// Whether det M is positive, for certain, and the change of log |det M| when each coordinate moves by its tolerance.
///
/// M times a triangular matrix with a positive diagonal is the basis B, and no singular matrix lies between B and Q.
fn orientation(
    points: &Points,
    order_ideal: &Monomials,
    control: &Control,
) -> Result<Option<(bool, Matrix)>> {
    let (size, mut space) = (order_ideal.len(), Space::new(points, false, control)?);
    let basis = Basis::of(&mut space, order_ideal, size, control)?;
    if basis.len() < size {
        return Ok(None);
    }
    let (q, mut gradient) = (basis.q(size), Matrix::zeros(size, points.dimension(), control)?);
    for variable in 0..points.dimension() {
        let slopes =
            space.values(order_ideal, &basis.w.derivative(order_ideal, variable, control)?, control)?;
        for l in 0..size {
            let weight = |i: usize| 0.5 * space.normalized.tolerance_at(i, variable) * basis.scales[l];
            let parts = slopes.column(l).iter().zip(q.column(l));
            gradient
                .column_mut(variable)
                .iter_mut()
                .zip(parts)
                .enumerate()
                .for_each(|(i, (sum, (slope, q)))| *sum += weight(i) * slope * q);
        }
    }
    Ok(Some((determinant_sign(q, control)?, gradient)))
}
