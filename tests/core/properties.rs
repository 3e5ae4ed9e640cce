//! Seeded comparisons with the plain rational implementation, and the paper's theorems.

use crate::common::generate::{self, ORDERS, for_seeds};
use crate::common::problem::{Problem, named_order, order_ideal, poly, ratio};
use crate::common::reference::{self, Poly};
use fastrand::Rng;
use nalgebra::DMatrix;
use nbm::{Options, Order};
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive, Zero};

fn agrees(count: u64, family: fn(&mut Rng) -> Problem) {
    for_seeds(count, |random| drop(family(random).check(ORDERS[random.usize(..3)])));
}

#[test]
fn scattered_points() {
    agrees(200, generate::scattered);
}

#[test]
fn lattices_with_exact_dependencies_and_repeats() {
    agrees(1500, generate::lattice);
}

#[test]
fn fractions() {
    agrees(200, generate::fractions);
}

#[test]
fn points_near_a_curve() {
    agrees(100, generate::near_a_curve);
}

#[test]
fn clusters_and_outliers() {
    agrees(150, generate::clustered);
}

#[test]
fn far_outliers() {
    agrees(60, generate::with_a_far_outlier);
}

#[test]
fn doubles_count_as_their_binary_values() {
    for_seeds(60, |random| {
        let mut problem = generate::any(random).rounded();
        problem.points.truncate(7);
        let (order, compare) = named_order(ORDERS[random.usize(..3)]);
        problem.check_input(&problem.double_input(), &order, compare);
    });
}

#[test]
fn a_tie_rejects_and_the_least_step_below_it_accepts() {
    let mut ties = 0;
    for_seeds(80, |random| {
        let mut problem = generate::any(random);
        problem.points.truncate(6);
        // The first verdict that a larger tolerance flips.
        let tried = reference::nbm(&problem.points, &problem.tolerance, &reference::deglex).tried;
        let accepted = tried
            .iter()
            .filter(|t| t.accepted && t.rows.iter().all(|row| row.0.is_zero() || !row.1.is_zero()));
        let widest = |t: &reference::Tried| {
            t.rows.iter().filter(|row| !row.0.is_zero()).map(|row| &row.0 / &row.1).max().unwrap()
        };
        let Some((factor, term)) = accepted.map(|t| (widest(t), t.term.clone())).min() else { return };
        let gap = ratio(10, 1).pow(-random.i32(5..60));
        for (factor, joins) in
            [(factor.clone(), false), (&factor - &factor * &gap, true), (&factor + &factor * &gap, false)]
        {
            let scaled = Problem {
                tolerance: problem.tolerance.iter().map(|e| e * &factor).collect(),
                ..problem.clone()
            };
            let joined = order_ideal(&scaled.check("deglex").0).contains(&term);
            ties += usize::from(joined == joins);
        }
    });
    assert!(ties > 90, "only {ties} ties were met");
}

#[test]
fn matrix_orders_and_strategies_that_are_no_term_order() {
    for_seeds(100, |random| {
        let problem = generate::fractions(random);
        let n = problem.tolerance.len();
        let weights: Vec<i64> = (0..n).map(|_| random.i64(1..5)).collect();
        let reversed = (0..n).flat_map(|row| (0..n).map(move |k| -i64::from(k == n - 1 - row)));
        let matrix: Vec<i64> = weights.iter().copied().chain(reversed).collect();
        let weight = move |t: &[u32]| t.iter().zip(&weights).map(|(&a, w)| i64::from(a) * w).sum::<i64>();
        let weighted =
            move |a: &[u32], b: &[u32]| weight(a).cmp(&weight(b)).then(b.iter().rev().cmp(a.iter().rev()));
        problem.check_input(&problem.exact_input(), &Order::matrix(n, &matrix).unwrap(), &weighted);

        let boxes = |a: &[u32], b: &[u32]| a.iter().max().cmp(&b.iter().max());
        problem.check_input(&problem.exact_input(), &Order::custom(boxes), &move |a, b| {
            boxes(a, b).then(reference::deglex(a, b))
        });
    });
}

fn order_ideal_of(problem: &Problem) -> Vec<Vec<u32>> {
    order_ideal(&nbm::compute(&problem.exact_input(), &Options::default()).unwrap())
}

#[test]
fn scaling_translating_and_reordering_keep_o() {
    for_seeds(400, |random| {
        let problem = generate::any(random);
        let mut moved = problem.clone();
        for k in 0..moved.tolerance.len() {
            let scale = ratio(random.i64(1..99) * (2 * random.i64(0..2) - 1), 7)
                * ratio(10, 1).pow(random.i32(-30..30));
            let shift = ratio(random.i64(-99..99), 3) * ratio(10, 1).pow(random.i32(-30..30));
            moved.points.iter_mut().for_each(|point| point[k] = &point[k] * &scale + &shift);
            moved.tolerance[k] *= scale.abs();
        }
        random.shuffle(&mut moved.points);
        assert_eq!(order_ideal_of(&moved), order_ideal_of(&problem), "{problem:?}");
    });
}

fn norm(values: impl Iterator<Item = Q>) -> f64 {
    values.map(|x| x.to_f64().unwrap().powi(2)).sum::<f64>().sqrt()
}

fn coefficients(poly: &Poly) -> impl Iterator<Item = Q> {
    poly.iter().map(|term| term.1.clone())
}

#[test]
fn p1_polynomials_almost_vanish_and_p3_they_are_near_the_border_basis() {
    let mut bordered = 0;
    for_seeds(300, |random| {
        let problem = generate::scattered(random);
        let outcome = nbm::compute(&problem.exact_input(), &Options::default()).unwrap();
        let (s, terms) = (problem.points.len(), order_ideal(&outcome));
        let total = problem.tolerance.iter().sum::<Q>().to_f64().unwrap();
        let border = (terms.len() == s).then(|| outcome.border_basis(&Options::default()).unwrap());
        for g in outcome.polynomials() {
            let (c, degree) = (poly(g), f64::from(g.head().degree()));
            let values = norm(problem.points.iter().map(|point| reference::value(&c, point)));
            assert!(values <= norm(coefficients(&c)) * s as f64 * degree * total, "P1 for {problem:?}");

            let Some(border) = &border else { continue };
            let partner = poly(border.iter().find(|b| b.head() == g.head()).unwrap());
            let at = |poly: &Poly, t: &[u32]| {
                poly.iter().find(|term| term.0 == t).map_or(Q::zero(), |term| term.1.clone())
            };
            let distance = norm(terms.iter().map(|t| at(&partner, t) - at(&c, t)));
            let m = DMatrix::from_fn(s, s, |i, j| {
                reference::term_value(&terms[j], &problem.points[i]).to_f64().unwrap()
            });
            let singular = m.singular_values();
            assert!(
                distance <= norm(coefficients(&c)) * degree * singular.max() / singular.min() * total,
                "P3 for {problem:?}"
            );
            bordered += usize::from(distance > 0.0);
        }
    });
    assert!(bordered > 5);
}

/// Points (f(y), y) with x off by less than its tolerance: G's zeros are (x̂, y), with x̂ from the fitted curve.
#[test]
fn p2_g_is_the_groebner_basis_of_its_zeros_when_those_are_admissible() {
    for_seeds(40, |random| {
        let (slope, tolerance) = (ratio(random.i64(1..30), 7), vec![ratio(1, 10), ratio(0, 1)]);
        let point = |y: i64| vec![&slope * ratio(y, 1) + ratio(random.i64(-3..=3), 100), ratio(y, 1)];
        let problem = Problem { points: (0..7).map(point).collect(), tolerance };
        let g: Vec<Poly> = problem.check("deglex").0.polynomials().iter().map(poly).collect();
        let zeros: Vec<Vec<Q>> =
            problem.points.iter().map(|p| vec![&p[0] - reference::value(&g[0], p), p[1].clone()]).collect();
        assert!(zeros != problem.points, "the noise is 0, so nothing is shown");
        assert!(
            zeros
                .iter()
                .zip(&problem.points)
                .all(|(zero, p)| (&zero[0] - &p[0]).abs() < problem.tolerance[0])
        );
        assert_eq!(reference::nbm(&zeros, &[Q::zero(), Q::zero()], &reference::deglex).polynomials, g);
    });
}
