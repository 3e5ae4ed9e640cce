//! The measures, against the paper's definitions in exact arithmetic.

use crate::common::case;
use crate::common::generate::{self, for_seeds};
use crate::common::problem::{Problem, ratio};
use crate::common::reference::{self, Span};
use nalgebra::DMatrix;
use nbm::Options;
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
