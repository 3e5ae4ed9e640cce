//! Inputs that leave the easy path. Each names the arithmetic that it must reach.

use crate::common::generate::for_seeds;
use crate::common::problem::{Problem, order_ideal, poly, ratio};
use crate::common::{case, case_text, reference, shapes};
use nbm::{CoefficientKind, Options, Order, Outcome, Precision};
use num_traits::ToPrimitive;

fn precisions(outcome: &Outcome) -> Vec<Precision> {
    outcome.verdicts().iter().map(|verdict| verdict.precision).collect()
}

#[test]
fn ordinary_data_are_decided_in_doubles() {
    assert!(
        precisions(&case("circle-20").0.check("deglex").0)
            .iter()
            .all(|&precision| precision <= Precision::Double)
    );
    assert_eq!(precisions(&case("paper-6.4").0.check("deglex").0).last(), Some(&Precision::Counting));
}

#[test]
fn a_tie_and_a_near_tie_are_decided_exactly() {
    for name in ["tie-exact", "tie-just-below"] {
        assert_eq!(precisions(&case(name).0.check("deglex").0)[1], Precision::Exact, "{name}");
    }
}

#[test]
fn a_tolerance_below_a_doubles_rounding_is_decided_at_higher_precision() {
    for (noise, joins) in [("1", false), ("9", true)] {
        let rows = format!("0,0 1,1.{0}{noise} 2,2 3,2.{1} 4,4", "0".repeat(24), "9".repeat(25));
        let (outcome, _) = Problem::parse(&rows, "1e-25").check("deglex");
        let x = &outcome.verdicts()[1];
        assert_eq!((x.accepted, x.precision), (joins, Precision::Higher));
    }
}

#[test]
fn clusters_beyond_a_doubles_range_need_no_exact_arithmetic() {
    let (outcome, _) = Problem::parse("0 1e-200 3e-200 4e-200 1", "1e-202").check("deglex");
    assert_eq!((outcome.order_ideal().len(), precisions(&outcome)[3]), (5, Precision::Higher));
}

/// Far beyond a double's range, the threshold of each verdict is still the exact one.
#[test]
fn a_tie_beyond_a_doubles_range_is_decided_exactly() {
    let mut problem = Problem::parse("0 1 3 4 1e200", "0.01");
    let tried = reference::nbm(&problem.points, &problem.tolerance, &reference::deglex).tried;
    let widest = tried[2].rows.iter().map(|(residual, bound)| residual / bound).max().unwrap();
    let threshold = &problem.tolerance[0] * widest;
    for (step, joins) in [(ratio(0, 1), false), (ratio(10, 1).pow(-60), true)] {
        problem.tolerance[0] = &threshold - step;
        let (outcome, _) = problem.check("deglex");
        let verdict = &outcome.verdicts()[2];
        assert_eq!((verdict.accepted, verdict.precision), (joins, Precision::Exact));
    }
}

/// Such as a 99999 that stands for a missing value. Each degree adds five digits to the condition number.
#[test]
fn one_far_outlier_keeps_doubles_accurate_at_high_degree() {
    let mut problem = Problem::parse(&shapes::line_and_outlier(39, "49999500"), "0.0005");
    problem.points.iter_mut().flatten().chain(&mut problem.tolerance).for_each(|x| *x /= ratio(500, 1));
    let run = |kind| nbm::compute(&problem.exact_input(), &Options::default().coefficients(kind)).unwrap();
    let (exact, doubles) = (run(CoefficientKind::Exact), run(CoefficientKind::Double));
    assert!(doubles.has_border_basis() && !precisions(&doubles).contains(&Precision::Exact));
    let g = poly(&exact.polynomials()[0]);
    problem.assert_close(doubles.polynomials(), std::slice::from_ref(&g));
    let wanted = reference::value(&g, &[ratio(9, 8)]).to_f64().unwrap();
    let value = doubles.polynomials()[0].evaluate(&[1.125]).unwrap();
    assert!((value[0] / wanted - 1.0).abs() < 1e-12, "{value:?} for {wanted}");
    // At the outlier its terms reach 1e200, and cancel.
    assert!(doubles.polynomials()[0].evaluate(&[99999.0]).unwrap()[0].abs() < wanted.abs());
}

/// Past the range of limbs, with one far point or several, and with others that are degenerate without them.
#[test]
fn far_points_give_the_exact_polynomials() {
    let flat: String = (0..12).map(|i| format!("{},0.5\n", i * i % 23)).collect();
    for (rows, order) in [
        (shapes::SQUARE.csv(11, 1) + "1e200,1e200", Order::LEX),
        (shapes::SQUARE.csv(14, 2) + "1e60,0.5\n0.25,1e70\n1e60,-0.5\n1e60,0.5", Order::DEG_LEX),
        (flat + "1e80,3e80\n-1e80,7", Order::DEG_REV_LEX),
    ] {
        let (problem, options) = (Problem::parse(&rows, "0.000001"), Options::default().order(order));
        let exact = nbm::compute(&problem.exact_input(), &options).unwrap();
        let doubles =
            nbm::compute(&problem.exact_input(), &options.coefficients(CoefficientKind::Double)).unwrap();
        problem
            .assert_close(doubles.polynomials(), &exact.polynomials().iter().map(poly).collect::<Vec<_>>());
    }
}

/// The last point is alone on its axis, so its row of C is exactly 0 when the line's verdict needs it.
#[test]
fn a_zero_row_is_proved_zero() {
    let (outcome, _) =
        Problem::parse("0,0,0 1.1,1,0 2,2,0 3,3,0 4,4,0 5,5,0 2,7,1", "0.07,0,0").check("deglex");
    let x = &outcome.verdicts()[2];
    assert_eq!((x.accepted, x.precision), (false, Precision::Exact));
}

/// 2^60 − 93 is the first prime that the library works modulo.
#[test]
fn an_unlucky_prime_changes_nothing() {
    let prime = (1i64 << 60) - 93;
    for rows in
        [format!("0,0 {prime},0 1,1"), format!("0,0 1,1 2,{}", prime + 2), format!("1/{prime},0 1,1 2,5")]
    {
        for tolerance in ["0", "1e-30,0"] {
            assert_eq!(Problem::parse(&rows, tolerance).check("deglex").0.order_ideal().len(), 3);
        }
    }
    // The prime divides the denominators of an axis that y's fit does not use.
    let rows: String = (1..20).map(|i| format!("{},5\n", ratio(i % 2, prime))).collect();
    assert_eq!(Problem::parse(&rows, "1e-30").check("deglex").0.order_ideal().len(), 2);
}

#[test]
fn the_ends_of_a_doubles_range_give_the_exact_o() {
    let scales = [1e300, 1e-300, 5e-324, 1e-310, 1.0, f64::MAX / 9.0];
    for_seeds(60, |random| {
        let scale = [0; 2].map(|_| scales[random.usize(..scales.len())]);
        let mut point = || {
            scale
                .map(|scale| f64::from(random.i8(0..9)) * scale * if random.bool() { 1.0 } else { -1.0 })
                .to_vec()
        };
        let points: Vec<Vec<f64>> = (0..5).map(|_| point()).collect();
        let tolerance = scale.map(|scale| scale * [0.0, 0.01, 1.0][random.usize(..3)]);
        let input = nbm::Points::from_doubles(&points.concat(), &tolerance).unwrap();
        Problem::from_doubles(&points, &tolerance).check_input(&input, &Order::DEG_LEX, &reference::deglex);
    });
    let zeros = nbm::Points::from_doubles(&[0.0, -0.0, 1.0], &[-0.0]).unwrap();
    assert!(nbm::compute(&zeros, &Options::default()).unwrap().has_border_basis());
}

#[test]
fn points_exactly_on_a_conic_with_unrelated_denominators() {
    let point = |i: i64| vec![ratio(9409 - i * i, 9409 + i * i), ratio(194 * i, 9409 + i * i)];
    for tolerance in [ratio(0, 1), ratio(1, 1000), ratio(10, 1).pow(-40)] {
        let problem =
            Problem { points: (0..3000).map(|i| point(i - 1500)).collect(), tolerance: vec![tolerance; 2] };
        let outcome = nbm::compute(&problem.exact_input(), &Options::default().max_degree(Some(3))).unwrap();
        let circle = vec![(vec![2, 0], ratio(1, 1)), (vec![0, 2], ratio(1, 1)), (vec![0, 0], ratio(-1, 1))];
        assert_eq!(outcome.polynomials().iter().map(poly).collect::<Vec<_>>(), [circle]);
    }
}

/// Too large for the reference, so doubles are held to the exact coefficients, and those to being orthogonal to O.
#[test]
fn ill_conditioned_bases_keep_the_promise_for_doubles() {
    let heavy_tails = shapes::CIRCLE
        .with_sampler("heavy tails", |random| vec![(6.0 * random.f64()).exp(), (6.0 * random.f64()).exp()]);
    let runs = [
        (case_text("large/circle-50.csv"), "0.0001", Order::DEG_LEX),
        (
            case_text("large/far-ellipse-60.csv").lines().take(36).collect::<Vec<_>>().join("\n"),
            "0.01",
            Order::DEG_REV_LEX,
        ),
        (shapes::CIRCLE.csv(40, 1), "1e-14", Order::DEG_LEX),
        (shapes::CUBE.csv(40, 1), "0.000001", Order::LEX),
        (heavy_tails.csv(45, 1), "0.0001", Order::DEG_LEX),
    ];
    let mut higher = 0;
    for (rows, tolerance, order) in runs {
        let (problem, options) = (Problem::parse(&rows, tolerance), Options::default().order(order));
        let exact = nbm::compute(&problem.exact_input(), &options).unwrap();
        let doubles =
            nbm::compute(&problem.exact_input(), &options.clone().coefficients(CoefficientKind::Double))
                .unwrap();
        assert_eq!(order_ideal(&exact), order_ideal(&doubles));
        problem
            .assert_close(doubles.polynomials(), &exact.polynomials().iter().map(poly).collect::<Vec<_>>());
        if let Ok(border) = exact.border_basis(&options) {
            problem.assert_close(
                &doubles.border_basis(&options).unwrap(),
                &border.iter().map(poly).collect::<Vec<_>>(),
            );
        }
        higher += usize::from(precisions(&doubles).contains(&Precision::Higher));
    }
    assert!(higher >= 3, "{higher}");
}

/// Many points take the paths that sample, prune rows and split the work.
#[test]
fn many_points_give_one_answer_in_any_order_and_on_any_threads() {
    let rows = shapes::TWISTED_CUBIC.csv(30_000, 1);
    let mut sorted: Vec<&str> = rows.lines().collect();
    sorted.sort_unstable();
    let run = |rows: &str, threads| {
        let options = Options::default().coefficients(CoefficientKind::Double).threads(threads);
        nbm::compute(&shapes::points(rows, "0.001"), &options).unwrap()
    };
    let (alone, together) = (run(&rows, 1), run(&rows, 4));
    assert!(alone.polynomials().iter().map(poly).eq(together.polynomials().iter().map(poly)));
    assert_eq!(order_ideal(&alone), order_ideal(&run(&sorted.join("\n"), 2)));
    assert_eq!(alone.polynomials()[0].head().exponents(3), [1, 0, 1]);
}

/// With O = {1}, C is I − 1/s, so for x: ρ = x − mean, and b = 2ε(1 − 1/s) at every point.
#[test]
fn one_point_in_many_decides_at_the_exact_threshold() {
    for (outlier, joins) in
        [("2", false), ("2.000000000000000000001", true), ("2.001", true), ("1.999", false)]
    {
        let rows = format!("{}{outlier}\n{}", "0\n".repeat(12_346), "0\n".repeat(7653));
        let outcome = nbm::compute(&shapes::points(&rows, "1"), &Options::default()).unwrap();
        assert_eq!(
            (outcome.verdicts()[0].accepted, outcome.verdicts()[0].point),
            (joins, Some(12_346)),
            "{outlier}"
        );
    }
}
