//! Values at new points, and printed polynomials.

use crate::common::generate::for_seeds;
use crate::common::problem::{Problem, poly, rational};
use crate::common::{case, case_text, parse_polynomial, reference, shapes};
use nbm::{CoefficientKind, Dialect, ErrorKind, Names, Options, Order, Points};
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive};

/// Near the points, where g is far smaller than its terms.
#[test]
fn high_degrees_evaluate_accurately() {
    let runs = [
        (Problem::parse(&case_text("large/circle-100.csv"), "0.0001"), Order::DEG_LEX, 48),
        (Problem::parse(&shapes::CUBE.csv(55, 2), "1e-9"), Order::LEX, 55),
        (case("far-ellipse-16").0, Order::DEG_LEX, 8),
    ];
    for (problem, order, degree) in runs {
        let run = |kind| {
            nbm::compute(&problem.exact_input(), &Options::default().order(order.clone()).coefficients(kind))
                .unwrap()
        };
        let (exact, doubles) = (run(CoefficientKind::Exact), run(CoefficientKind::Double));
        assert_eq!(exact.polynomials().iter().map(|g| g.head().degree()).max(), Some(degree));
        let near = problem.points.iter().take(9).flatten().zip(problem.tolerance.iter().cycle());
        let near: Vec<f64> = near.map(|(x, e)| (x + e).to_f64().unwrap()).collect();
        for (exact, double) in exact.polynomials().iter().zip(doubles.polynomials()) {
            let (expected, values) = (exact.evaluate(&near).unwrap(), double.evaluate(&near).unwrap());
            let least = expected.iter().map(|x| x.abs()).fold(f64::INFINITY, f64::min);
            assert!(
                expected.iter().zip(&values).all(|(a, b)| (a - b).abs() <= 1e-6 * least + 1e-9 * a.abs()),
                "{expected:?} {values:?}"
            );
        }
    }
}

#[test]
fn exact_polynomials_evaluate_exactly_and_bad_points_are_refused() {
    let outcome = nbm::compute(&case("circle-20").0.exact_input(), &Options::default()).unwrap();
    let g = &outcome.polynomials()[1];
    let expected =
        reference::value(&poly(g), &[0.3, -7.0].map(|x| Q::from_float(x).unwrap())).to_f64().unwrap();
    assert!((g.evaluate(&[0.3, -7.0]).unwrap()[0] / expected - 1.0).abs() < 1e-15);
    assert_eq!(g.evaluate(&[0.3]).unwrap_err().kind(), ErrorKind::Argument);
    assert!(g.evaluate(&[0.3, f64::NAN]).unwrap_err().to_string().starts_with("point 1, coordinate 2"));
}

#[test]
fn text_has_the_digits_that_its_values_need() {
    let problem = case("far-ellipse-16").0;
    let run = |kind| nbm::compute(&problem.exact_input(), &Options::default().coefficients(kind)).unwrap();
    let names = Names::standard(2, Dialect::Text);
    for (exact, double) in
        run(CoefficientKind::Exact).polynomials().iter().zip(run(CoefficientKind::Double).polynomials())
    {
        let (text, full) = (double.to_text_within(&names, 0.01).unwrap(), exact.to_text(&names));
        for point in &problem.points {
            let expected = reference::value(&poly(exact), point);
            assert_eq!(reference::value(&parse_polynomial(&full), point), expected);
            assert!((reference::value(&parse_polynomial(&text), point) - expected).abs() < rational("0.01"));
        }
    }
}

fn derivative(g: &reference::Poly, variable: usize) -> reference::Poly {
    let lowered = |(term, coefficient): &(Vec<u32>, Q)| {
        let mut lower = term.clone();
        lower[variable] = term[variable].checked_sub(1)?;
        Some((lower, coefficient * Q::from_integer(term[variable].into())))
    };
    g.iter().filter_map(lowered).collect()
}

/// From the origin to where the terms cancel by more than pairs of doubles hold, and past a double's digits.
#[test]
fn values_gradients_and_distances_agree_with_exact_ones() {
    for_seeds(24, |random| {
        let offset = rational(&format!("1e{}", random.u32(0..5).pow(2) + random.u32(0..3)));
        let mut coordinate = || &offset + rational(&format!("{}e-3", random.i32(-3000..3000)));
        let texts: Vec<String> = (0..24).map(|_| coordinate().to_string()).collect();
        let points = Points::from_strings(&texts[..16], &["1e-6", "2e-6"].map(String::from)).unwrap();
        let others = Points::from_strings(&texts[16..], &["0.5", "1e-9%"].map(String::from)).unwrap();
        let run = |kind| nbm::compute(&points, &Options::default().coefficients(kind)).unwrap();
        let (exact, doubles) = (run(CoefficientKind::Exact), run(CoefficientKind::Double));
        for (g, double) in exact.polynomials().iter().zip(doubles.polynomials()) {
            let parts = [poly(g), derivative(&poly(g), 0), derivative(&poly(g), 1)];
            for (g, accuracy) in [(g, 1e-14), (double, 1e-7)] {
                let check = |found: f64, expected: &Q| {
                    let error = (Q::from_float(found).unwrap() - expected).abs();
                    assert!(
                        error <= expected.abs() * Q::from_float(accuracy).unwrap(),
                        "{found} for {expected}"
                    );
                };
                for (i, distance) in g.distances(&others).unwrap().into_iter().enumerate() {
                    let point: Vec<Q> = others.point(i).iter().map(|x| x.to_rational()).collect();
                    let [value, slopes @ ..] =
                        parts.each_ref().map(|part| reference::value(part, &point).abs());
                    let effect: Q =
                        (0..2).map(|k| &slopes[k] * others.tolerance_at(i, k).to_rational()).sum();
                    check(distance, &(value / effect));

                    let rounded: Vec<f64> = others.point(i).iter().map(|x| x.to_f64()).collect();
                    let point: Vec<Q> = rounded.iter().map(|&x| Q::from_float(x).unwrap()).collect();
                    let found = [g.evaluate(&rounded).unwrap(), g.gradients(&rounded).unwrap()].concat();
                    found
                        .into_iter()
                        .zip(&parts)
                        .for_each(|(x, part)| check(x, &reference::value(part, &point)));
                }
            }
        }
    });
}

#[test]
fn distances_are_zero_on_a_zero_and_infinite_without_room() {
    let line = Points::from_strings(&["0", "0", "1", "2", "2", "4"], &["0", "0"]).unwrap();
    let g = nbm::compute(&line, &Options::default()).unwrap().polynomials()[0].clone();
    let distances =
        |tolerance: &[&str]| g.distances(&Points::from_strings(&["0.1", "0.2", "3", "2"], tolerance)?);
    assert_eq!(distances(&["0", "0"]).unwrap(), [0.0, f64::INFINITY]);
    assert_eq!(distances(&["0.5", "1"]).unwrap(), [0.0, 2.0]);
    assert_eq!(distances(&["1"]).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(g.gradients(&[7.0, 1.0]).unwrap(), [1.0, -0.5]);
}
