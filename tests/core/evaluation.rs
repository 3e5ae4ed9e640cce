//! Values at new points, and printed polynomials.

use crate::common::problem::{Problem, poly, rational};
use crate::common::{case, case_text, parse_polynomial, reference, shapes};
use nbm::{CoefficientKind, Dialect, ErrorKind, Names, Options, Order};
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
