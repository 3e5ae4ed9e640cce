//! Exact attempts to refute what the library calls proved. They share no code with it.

use super::problem::{Problem, ratio};
use super::reference::{Exponents, Poly, Span, derivative, term_value, value};
use fastrand::Rng;
use num_rational::BigRational as Q;
use num_traits::{One, Signed, Zero};

/// The point moved by `offsets[k]` of the tolerance, less a part in 2^20, so strictly inside its box.
pub fn moved(point: &[Q], tolerance: &[Q], offsets: &[Q]) -> Vec<Q> {
    let reach = ratio((1 << 20) - 1, 1 << 20);
    point.iter().zip(tolerance).zip(offsets).map(|((x, e), offset)| x + e * offset * &reach).collect()
}

/// Whether the polynomial is 0 or takes both signs in every box: at the two corners that its gradient points to,
/// or failing that on a grid of nine steps a side.
pub fn has_a_zero_in_every_box(problem: &Problem, poly: &Poly) -> bool {
    let n = problem.tolerance.len();
    let slopes: Vec<Poly> = (0..n).map(|k| derivative(poly, k)).collect();
    problem.points.iter().all(|point| {
        let centre = value(poly, point);
        let downhill: Vec<Q> =
            slopes.iter().map(|slope| -value(slope, point).signum() * centre.signum()).collect();
        let grid = (0..9i64.pow(n.min(4) as u32))
            .map(|code| (0..n).map(|k| ratio(code / 9i64.pow(k as u32) % 9 - 4, 4)).collect());
        let crosses = |offsets: Vec<Q>| {
            !(value(poly, &moved(point, &problem.tolerance, &offsets)) * &centre).is_positive()
        };
        std::iter::once(downhill).chain(grid).any(crosses)
    })
}

pub fn determinant(points: &[Vec<Q>], terms: &[Exponents]) -> Q {
    let mut rows: Vec<Vec<Q>> =
        points.iter().map(|point| terms.iter().map(|term| term_value(term, point)).collect()).collect();
    let mut determinant = Q::one();
    for column in 0..terms.len() {
        let Some(pivot) = (column..rows.len()).find(|&i| !rows[i][column].is_zero()) else {
            return Q::zero();
        };
        rows.swap(column, pivot);
        determinant *= if pivot == column { rows[column][column].clone() } else { -&rows[column][column] };
        let (above, below) = rows.split_at_mut(column + 1);
        for row in below {
            let factor = &row[column] / &above[column][column];
            row.iter_mut().zip(&above[column]).for_each(|(x, p)| *x -= &factor * p);
        }
    }
    determinant
}

/// Looks for admissible points at which square M has another sign of determinant: along each coordinate in turn,
/// from several starts.
pub fn determinant_can_vanish(problem: &Problem, terms: &[Exponents], random: &mut Rng) -> bool {
    let (s, n) = (problem.points.len(), problem.tolerance.len());
    let sign = determinant(&problem.points, terms).signum();
    let at = |offsets: &[Q]| {
        let points: Vec<_> = problem
            .points
            .iter()
            .zip(offsets.chunks(n))
            .map(|(p, o)| moved(p, &problem.tolerance, o))
            .collect();
        determinant(&points, terms) * &sign
    };
    (0..4).any(|start| {
        let mut offsets: Vec<Q> =
            (0..s * n).map(|_| ratio(if start == 0 { 0 } else { random.i64(-1..=1) }, 1)).collect();
        let mut least = at(&offsets);
        for (i, step) in (0..2 * s * n).flat_map(|i| [-1, 0, 1].map(|step| (i % (s * n), step))) {
            if !least.is_positive() {
                break;
            }
            let kept = std::mem::replace(&mut offsets[i], ratio(step, 1));
            let next = at(&offsets);
            if next < least { least = next } else { offsets[i] = kept }
        }
        !least.is_positive()
    })
}

pub fn independent(points: &[Vec<Q>], terms: &[Exponents]) -> bool {
    let mut span = Span::new(points);
    terms.iter().all(|term| span.push(term))
}
