use crate::common::generate::{ORDERS, for_seeds};
use crate::common::problem::{named_order, poly, ratio};
use crate::common::reference::{Poly, Span, value};
use crate::common::shapes::{self, CIRCLE, TORUS};
use crate::{in_boxes, input};
use nbm::{CoefficientKind, Options, Outcome, Rule};
use num_rational::BigRational as Q;
use num_traits::{Signed, Zero};

/// Whether the polynomial is 0, or takes both signs, on a grid over the box.
fn has_zero(polynomial: &Poly, centre: &[Q], tolerance: &[Q]) -> bool {
    let sign = value(polynomial, centre).signum();
    let reach = ratio((1 << 20) - 1, 1 << 20);
    let on_grid = |steps: i64| {
        (0..(2 * steps + 1).pow(centre.len() as u32)).any(|mut index| {
            let moved = |(x, e): (&Q, &Q)| {
                let step = index % (2 * steps + 1) - steps;
                index /= 2 * steps + 1;
                x + e * ratio(step, steps) * &reach
            };
            value(polynomial, &centre.iter().zip(tolerance).map(moved).collect::<Vec<_>>()).signum() != sign
        })
    };
    sign.is_zero() || on_grid(1) || on_grid(4)
}

/// Tries to refute each witness and each simplest form.
fn check_witnesses(outcome: &Outcome) {
    let (points, options) = (outcome.points(), Options::default());
    for list in [outcome.witnesses(&options).unwrap(), outcome.simplest_forms(&options).unwrap()] {
        assert_eq!(list.len(), outcome.polynomials().len());
        for (g, witness) in outcome.polynomials().iter().zip(list) {
            let witness = witness.expect("every polynomial has one");
            assert_eq!(witness.head(), g.head());
            assert!(witness.terms().skip(1).all(|term| outcome.order_ideal().any(|known| known == term.0)));
            for i in (0..points.count()).step_by(points.count().div_ceil(40)) {
                let centre: Vec<Q> = points.point(i).iter().map(|x| x.to_rational()).collect();
                let tolerance: Vec<Q> =
                    (0..centre.len()).map(|k| points.tolerance_at(i, k).to_rational()).collect();
                assert!(
                    has_zero(&poly(&witness), &centre, &tolerance),
                    "{:?} at point {i} of {points:?}",
                    poly(&witness)
                );
            }
        }
    }
}

#[test]
fn no_witness_is_refuted() {
    let mut overruled = 0;
    for_seeds(200, |random| {
        let (points, boxes) = in_boxes(random, 9);
        let options =
            Options::default().rule(Rule::Witnessed).order(named_order(ORDERS[random.usize(..3)]).0);
        let outcome = nbm::compute(&input(&points, &boxes), &options).unwrap();
        check_witnesses(&outcome);
        // O stays independent at the points, and G holds the least-squares fits.
        let (mut span, mut polynomials) = (Span::new(&points), outcome.polynomials().iter());
        span.push(&vec![0; points[0].len()]);
        for verdict in outcome.verdicts() {
            let term = verdict.term.exponents(points[0].len());
            overruled += usize::from(verdict.accepted && verdict.ratio <= 1.0);
            if verdict.accepted {
                assert!(span.push(&term));
            } else {
                assert_eq!(poly(polynomials.next().unwrap()), span.polynomial(&term));
            }
        }
    });
    assert!(overruled >= 5, "{overruled}");
}

#[test]
fn a_phantom_is_dropped_and_a_real_shape_is_kept() {
    let options = Options::default().coefficients(CoefficientKind::Double);
    for (shape, degree) in [(CIRCLE, 2), (TORUS, 4)] {
        let csv = shape.csv(400, 1);
        let run = |tolerance, rule| {
            nbm::compute(
                &shapes::points(&csv, tolerance),
                &options.clone().max_degree(Some(degree)).rule(rule),
            )
            .unwrap()
        };
        // The noise is up to 0.00009.
        assert_eq!(run("0.00005", Rule::Nbm).polynomials().len(), 1);
        assert_eq!(run("0.00005", Rule::Witnessed).polynomials().len(), 0);
        let real = run(shape.tolerance, Rule::Witnessed);
        assert_eq!(real.polynomials().len(), 1);
        check_witnesses(&real);
        let measures = run("0.00005", Rule::Witnessed).measures(&options).unwrap();
        assert!(measures.flip_factors.last().is_some_and(|&factor| factor < 1.0));
    }
}
