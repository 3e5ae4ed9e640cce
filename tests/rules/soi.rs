use crate::common::generate::{ORDERS, for_seeds};
use crate::common::problem::{Problem, named_order, order_ideal, poly, ratio};
use crate::common::reference::{Span, derivative, dot, value};
use crate::common::shapes::{self, CIRCLE, TORUS};
use crate::{in_boxes, input};
use nbm::{CoefficientKind, Options, Precision, Rule};
use num_rational::BigRational as Q;
use num_traits::{One, ToPrimitive, Zero};

/// ‖ê‖² for the least solution of ρ₁(e) = −ρ, straight from the formula for ρ₁. `None` if there is no solution.
fn least_square(span: &Span, term: &[u32], points: &[Vec<Q>], boxes: &[Vec<Q>]) -> Option<Q> {
    let (g, residual) = (span.polynomial(term), span.fit(term).0);
    let moving: Vec<(usize, usize)> = (0..points.len())
        .flat_map(|l| (0..term.len()).map(move |k| (l, k)))
        .filter(|&(l, k)| !boxes[l][k].is_zero())
        .collect();
    let slope = |poly, &(l, k): &(usize, usize)| value(&derivative(&poly, k), &points[l]);
    let (mut done, mut square) = (Vec::<(Vec<Q>, Q, Q)>::new(), Q::zero());
    for (i, point) in points.iter().enumerate() {
        // Row i of (M⁺)ᵀ.
        let inverse: Vec<Q> = (0..span.terms.len()).map(|j| value(&span.dual(j), point)).collect();
        let entry = |place: &(usize, usize)| {
            let slopes: Vec<Q> =
                span.terms.iter().map(|t| slope(vec![(t.clone(), Q::one())], place)).collect();
            &span.complement[i][place.0] * slope(g.clone(), place)
                - dot(&inverse, &slopes) * &residual[place.0]
        };
        // Orthogonal rows add their parts of the norm separately.
        let (mut row, mut right): (Vec<Q>, Q) = (moving.iter().map(entry).collect(), -&residual[i]);
        for (earlier, its_right, its_square) in &done {
            let multiple = dot(&row, earlier) / its_square;
            row.iter_mut().zip(earlier).for_each(|(x, y)| *x -= &multiple * y);
            right -= multiple * its_right;
        }
        let own = dot(&row, &row);
        if !own.is_zero() {
            square += &right * &right / &own;
            done.push((row, right, own));
        } else if !right.is_zero() {
            return None;
        }
    }
    Some(square)
}

/// Returns how many terms were rejected in doubles though ρ is not 0, and how many were decided exactly.
fn check(points: &[Vec<Q>], boxes: &[Vec<Q>], order: &str) -> (usize, usize) {
    let options = Options::default().rule(Rule::Soi).order(named_order(order).0);
    let outcome = nbm::compute(&input(points, boxes), &options).unwrap();
    let allowance = boxes.iter().map(|own| dot(own, own)).sum::<Q>() * ratio(121, 100);
    let (mut span, mut polynomials) = (Span::new(points), outcome.polynomials().iter());
    span.push(&vec![0; points[0].len()]);
    let (mut rounded, mut exact) = (0, 0);
    for verdict in outcome.verdicts() {
        let term = verdict.term.exponents(points[0].len());
        let vanishes = span.fit(&term).0.iter().all(Q::is_zero);
        let square = if vanishes { Some(Q::zero()) } else { least_square(&span, &term, points, boxes) };
        let accepted = square.as_ref().is_none_or(|square| *square > allowance);
        assert_eq!(verdict.accepted, accepted, "{verdict:?} for {points:?} in {boxes:?}");
        exact += usize::from(verdict.precision == Precision::Exact && !allowance.is_zero());
        if accepted {
            span.push(&term);
            continue;
        }
        assert_eq!(poly(polynomials.next().unwrap()), span.polynomial(&term));
        if !vanishes {
            let expected = (square.unwrap() / &allowance).to_f64().unwrap().sqrt();
            assert!(
                (verdict.ratio - expected).abs() <= 1e-3 * expected + 1e-12,
                "{verdict:?} against {expected}"
            );
            rounded += usize::from(verdict.precision == Precision::Numerical);
        }
    }
    (rounded, exact)
}

#[test]
fn it_equals_the_formula_over_the_rationals() {
    let (mut rounded, mut exact) = (0, 0);
    for_seeds(150, |random| {
        let (points, boxes) = in_boxes(random, 6);
        let counts = check(&points, &boxes, ORDERS[random.usize(..3)]);
        (rounded, exact) = (rounded + counts.0, exact + counts.1);
    });
    assert!(rounded >= 20 && exact >= 3, "{rounded} in doubles, {exact} exactly");
}

#[test]
fn a_tie_rejects() {
    // The two points must each move by 1.1.
    for (tolerance, size) in [("1", 1), ("0.99999999999999999999", 2)] {
        let problem = Problem::parse("-1.1 1.1", tolerance);
        check(&problem.points, &vec![problem.tolerance.clone(); 2], "deglex");
        let outcome = nbm::compute(&problem.exact_input(), &Options::default().rule(Rule::Soi)).unwrap();
        assert_eq!(outcome.order_ideal().len(), size);
    }
}

#[test]
fn it_finds_the_shapes_in_any_order_of_the_points() {
    let options =
        Options::default().rule(Rule::Soi).max_degree(Some(5)).coefficients(CoefficientKind::Double);
    // For the torus the formula asks for moves several times the noise.
    for (shape, count, tolerance, head) in
        [(CIRCLE, 20, "0.0001", vec![2, 0]), (TORUS, 3000, "0.0005", vec![4, 0, 0])]
    {
        for_seeds(2, |random| {
            let csv = shape.csv(count, random.u64(..));
            let mut rows: Vec<&str> = csv.lines().collect();
            let mut run = || {
                random.shuffle(&mut rows);
                let outcome = nbm::compute(&shapes::points(&rows.join("\n"), tolerance), &options).unwrap();
                let heads: Vec<_> =
                    outcome.polynomials().iter().map(|g| g.head().exponents(head.len())).collect();
                assert_eq!(heads, std::slice::from_ref(&head));
                (
                    order_ideal(&outcome),
                    outcome.verdicts().iter().map(|verdict| verdict.ratio).collect::<Vec<_>>(),
                )
            };
            assert_eq!(run(), run());
        });
    }
}
