//! The measures, against the paper's definitions in exact arithmetic.

use crate::boxes::{boxes, input};
use crate::common::generate::{self, for_seeds};
use crate::common::problem::{Problem, ratio};
use crate::common::reference::{self, Span};
use crate::common::{case, shapes};
use nalgebra::DMatrix;
use nbm::{Measures, Options, Points};
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive, Zero};

fn assert_near(computed: f64, exact: f64, floor: f64, what: &str) {
    assert!(
        computed == exact || (computed - exact).abs() <= 1e-3 * exact + floor,
        "{what}: {computed} against {exact}"
    );
}

/// Σ ε·|∂α/∂x| over all coordinates, by exact difference quotients.
fn error_bars(problem: &Problem, terms: &[Vec<u32>], head: &[u32]) -> Vec<f64> {
    let fit = |points: &[Vec<Q>]| {
        let mut span = Span::new(points);
        assert!(terms.iter().all(|term| span.push(term)));
        span.fit(head).1
    };
    let (base, step, mut bars) = (fit(&problem.points), ratio(1, 1 << 40), vec![0.0; terms.len()]);
    for (i, k) in (0..problem.points.len()).flat_map(|i| (0..head.len()).map(move |k| (i, k))) {
        let mut points = problem.points.clone();
        points[i][k] += &step;
        for (bar, (moved, base)) in bars.iter_mut().zip(fit(&points).iter().zip(&base)) {
            *bar += ((moved - base).abs() / &step * &problem.tolerance[k]).to_f64().unwrap();
        }
    }
    bars
}

#[test]
fn each_measure_is_what_its_definition_gives() {
    for_seeds(40, |random| {
        let mut problem =
            if random.bool() { generate::scattered(random) } else { generate::near_a_curve(random) };
        problem.points.truncate(5);
        problem.tolerance.iter_mut().for_each(|e| *e = e.clone().min(ratio(2, 1)));
        let (outcome, expected) = problem.check("deglex");
        let measures = outcome.measures(&Options::default()).unwrap();
        for (&factor, tried) in measures.flip_factors.iter().zip(&expected.tried) {
            let ratios = tried.rows.iter().filter(|row| !row.0.is_zero());
            let widest = ratios
                .map(|(r, b)| if b.is_zero() { f64::INFINITY } else { (r / b).to_f64().unwrap() })
                .fold(0.0, f64::max);
            assert_near(factor, widest, 0.0, &format!("flip factor in {problem:?}"));
        }

        let (s, terms) = (problem.points.len(), &expected.order_ideal);
        let total = problem.tolerance.iter().sum::<Q>().to_f64().unwrap();
        let in_cube = problem.points.iter().flatten().all(|x| x.abs() <= ratio(1, 1));
        let m = DMatrix::from_fn(s, terms.len(), |i, j| {
            reference::term_value(&terms[j], &problem.points[i]).to_f64().unwrap()
        });
        let condition = m.singular_values().max() / m.singular_values().min();
        for (measures, g) in measures.polynomials.iter().zip(&expected.polynomials) {
            let values: Vec<Q> = problem.points.iter().map(|point| reference::value(g, point)).collect();
            let squares =
                reference::dot(&values, &values) / g.iter().map(|term| &term.1 * &term.1).sum::<Q>();
            assert_near(measures.residual, squares.to_f64().unwrap().sqrt(), 1e-14, "residual");
            let degree = f64::from(reference::degree(&g[0].0));
            assert_eq!(
                (measures.p1_bound.is_some(), measures.p3_bound.is_some()),
                (in_cube, terms.len() == s)
            );
            measures.p1_bound.inspect(|&bound| assert_near(bound, s as f64 * degree * total, 0.0, "P1"));
            measures.p3_bound.inspect(|&bound| assert_near(bound, degree * condition * total, 0.0, "P3"));

            let earlier: Vec<_> =
                terms.iter().filter(|term| reference::deglex(term, &g[0].0).is_lt()).cloned().collect();
            let bars = error_bars(&problem, &earlier, &g[0].0);
            assert_eq!(measures.error_bars.len(), bars.len());
            measures
                .error_bars
                .iter()
                .zip(bars)
                .for_each(|(&bar, exact)| assert_near(bar, exact, 1e-7 * total, "error bar"));
        }
    });
}

#[test]
fn the_residual_of_the_papers_line_is_as_it_says() {
    let outcome = nbm::compute(&case("paper-6.1").0.exact_input(), &Options::default()).unwrap();
    assert_near(
        outcome.measures(&Options::default()).unwrap().polynomials[0].residual,
        0.0162,
        1e-5,
        "Example 6.1",
    );
}

/// Within `part` of the exact value, or what that rounds to at the ends of a double's range.
fn assert_within(computed: f64, exact: f64, part: f64, what: &str) {
    let near = computed == exact || (computed - exact).abs() <= part * exact + 1e-322;
    assert!(near && computed.is_finite() == exact.is_finite(), "{what}: {computed:e} against {exact:e}");
}

/// The promise, with no floor: flip factors to four digits, and residuals and error bars to 1%.
fn check(problem: &Problem, boxes: &[Vec<Q>], input: &Points) -> Measures {
    let (points, what) = (&problem.points, format!("{problem:?} in {boxes:?}"));
    let expected = reference::nbm_in_boxes(points, boxes, &reference::deglex);
    let measures = nbm::compute(input, &Options::default()).unwrap().measures(&Options::default()).unwrap();
    let (mut span, mut found) = (Span::new(points), measures.polynomials.iter());
    span.push(&expected.order_ideal[0]);
    assert_eq!(measures.flip_factors.len(), expected.tried.len());
    for (tried, &factor) in expected.tried.iter().zip(&measures.flip_factors) {
        assert_within(
            factor,
            tried.flip_factor().map_or(f64::INFINITY, |x| x.to_f64().unwrap()),
            5e-5,
            &what,
        );
        assert_eq!(factor > 1.0, tried.accepted, "{what}");
        if tried.accepted {
            span.push(&tried.term);
            continue;
        }
        let (g, found) = (span.polynomial(&tried.term), found.next().unwrap());
        let residual = span.fit(&tried.term).0;
        let square = reference::dot(&residual, &residual) / g.iter().map(|term| &term.1 * &term.1).sum::<Q>();
        // The root is taken in range.
        let shift = (square.numer().bits() as i32 - square.denom().bits() as i32) / 2;
        let root = Q::from_float((square * ratio(4, 1).pow(-shift)).to_f64().unwrap().sqrt()).unwrap();
        assert_within(found.residual, (root * ratio(2, 1).pow(shift)).to_f64().unwrap(), 0.01, &what);
        assert_eq!(found.error_bars.len(), span.terms.len());
        for (j, &bar) in found.error_bars.iter().enumerate() {
            let (p, mut sum) = (span.dual(j), 0.0);
            for (i, k) in (0..points.len()).flat_map(|i| (0..tried.term.len()).map(move |k| (i, k))) {
                let slope = |poly| reference::value(&reference::derivative(poly, k), &points[i]);
                let change = reference::value(&p, &points[i]) * slope(&g) + &residual[i] * slope(&p);
                sum += (change.abs() * &boxes[i][k]).to_f64().unwrap();
            }
            assert_within(bar, sum, 0.01, &what);
        }
    }
    measures
}

fn check_uniform(problem: &Problem) -> Measures {
    check(problem, &vec![problem.tolerance.clone(); problem.points.len()], &problem.exact_input())
}

#[test]
fn every_family_keeps_the_promise() {
    for_seeds(300, |random| {
        let far = random.u8(..15) == 0;
        let mut problem = if far { generate::with_a_far_outlier(random) } else { generate::any(random) };
        problem.points.drain(..problem.points.len().saturating_sub(if far { 4 } else { 5 }));
        if random.u8(..3) == 0 {
            let boxes = boxes(&problem, random);
            check(&problem, &boxes, &input(&problem, &boxes));
        } else {
            check_uniform(&problem);
        }
    });
}

#[test]
fn error_bars_of_points_spread_over_decades() {
    for (rows, tolerance, bar) in [
        ("1 100 300 4 5000 8 800", "0.001", 5.3368e9),
        ("10 2000 20000 600 60000 800 9 90000", "0.05", 1.0013e23),
    ] {
        let bars = check_uniform(&Problem::parse(rows, tolerance)).polynomials.remove(0).error_bars;
        assert!(bars.iter().any(|found| (found / bar - 1.0).abs() < 0.01), "{bars:?}");
    }
}

/// Every second point has ρ = 0, and a sample of them may hold no other. With O = {1}, b = 2ε(1 − 1/s).
#[test]
fn a_flip_factor_is_found_among_many_zeros() {
    let outcome =
        nbm::compute(&shapes::points(&"0\n1\n0\n-1\n".repeat(1024), "2"), &Options::default()).unwrap();
    let factor = outcome.measures(&Options::default()).unwrap().flip_factors[0];
    assert_within(factor, 0.25 * 4096.0 / 4095.0, 5e-5, "the flip factor");
}

#[test]
fn a_tolerance_far_above_the_spread_is_not_capped() {
    for (gap, factor) in [("1e-40", 5e-41), ("1e-250", 5e-251)] {
        let measures = check_uniform(&Problem::parse(&format!("0 {gap}"), "1"));
        assert_within(measures.polynomials[0].error_bars[0], 1.0, 0.01, "the error bar");
        assert_within(measures.flip_factors[0], factor, 5e-5, "the flip factor");
    }
}

/// Too many points for the reference. A flip factor is right if the verdict flips there.
#[test]
fn verdicts_on_many_points_flip_at_their_factors() {
    let (rows, options) =
        (shapes::TORUS.csv(6000, 1), Options::default().coefficients(nbm::CoefficientKind::Double));
    let run = |tolerance: f64| {
        nbm::compute(&shapes::points(&rows, &tolerance.to_string()), &options.clone().max_degree(Some(4)))
            .unwrap()
    };
    let outcome = run(1e-4);
    let (factors, mut least) = (outcome.measures(&options).unwrap().flip_factors, f64::INFINITY);
    // A term is met with the same O only at a tolerance that flips no earlier one.
    for (i, &factor) in factors.iter().enumerate() {
        if factor < 0.999 * least {
            let verdicts = [0.9999, 1.0001].map(|side| run(1e-4 * factor * side).verdicts()[i].accepted);
            assert_eq!(verdicts, [true, false], "term {i}");
            least = factor;
        }
    }
    assert!(least < 1.0);
}
