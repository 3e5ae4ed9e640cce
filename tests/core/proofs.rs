//! Witnesses, simplest forms, joint witnesses and stability.

use crate::common::check::{determinant_can_vanish, has_a_zero_in_every_box, independent, moved};
use crate::common::generate::{self, for_seeds};
use crate::common::problem::{Problem, order_ideal, poly, ratio};
use crate::common::reference::{self, Poly};
use crate::common::{case, case_text};
use nbm::{
    CoefficientKind, Dialect, ErrorKind, JointWitness, Names, Number, Options, Outcome, Polynomial, Stability,
};
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive};

fn run(problem: &Problem, max_degree: Option<u32>) -> Outcome {
    let options = Options::default().max_degree(max_degree).coefficients(CoefficientKind::Double);
    nbm::compute(&problem.exact_input(), &options).unwrap()
}

/// Checks each polynomial that was found, and returns it as text.
fn checked(problem: &Problem, outcome: &Outcome, found: &[Option<Polynomial>]) -> Vec<Option<String>> {
    let (terms, names) = (order_ideal(outcome), Names::standard(problem.tolerance.len(), Dialect::Text));
    assert_eq!(found.len(), outcome.polynomials().len());
    for (found, g) in
        found.iter().zip(outcome.polynomials()).filter_map(|(found, g)| Some((found.as_ref()?, g)))
    {
        let (found, head) = (poly(found), g.head().exponents(g.dimension()));
        assert_eq!(found[0], (head.clone(), ratio(1, 1)));
        assert!(
            found[1..].iter().all(|(term, _)| terms.contains(term) && reference::deglex(term, &head).is_lt())
        );
        assert!(has_a_zero_in_every_box(problem, &found), "{found:?} for {problem:?}");
    }
    found.iter().map(|found| found.as_ref().map(|found| found.to_text(&names))).collect()
}

fn simplest(problem: &Problem, max_degree: Option<u32>) -> Vec<Option<String>> {
    let outcome = run(problem, max_degree);
    checked(problem, &outcome, &outcome.simplest_forms(&Options::default()).unwrap())
}

fn large(name: &str, tolerance: &str) -> Problem {
    Problem::parse(&case_text(&format!("large/{name}.csv")), tolerance)
}

#[test]
fn the_simplest_forms_are_the_true_equations() {
    let first = |problem: Problem, degree| simplest(&problem, degree).remove(0).unwrap();
    assert_eq!(
        simplest(&case("paper-6.1").0, None),
        ["x - 2*y + 1", "y^3 - 6*y^2 + 11*y - 6"].map(|text| Some(text.to_owned()))
    );
    assert_eq!(first(case("paper-6.3-narrow").0, None), "x*y - 6");
    assert_eq!(first(large("circle-100", "0.0001"), None), "x^2 + y^2 - 1");
    assert_eq!(
        first(large("torus-1000", "0.0001"), Some(4)),
        "x^4 + 2*x^2*y^2 + 2*x^2*z^2 + y^4 + 2*y^2*z^2 + z^4 - 10*x^2 - 10*y^2 + 6*z^2 + 9"
    );
}

#[test]
fn the_simplest_forms_of_rotations_are_twenty_integer_quadrics_of_so3() {
    let problem = large("rotations-300", "0.0001");
    let outcome = run(&problem, Some(2));
    let found = outcome.simplest_forms(&Options::default()).unwrap();
    assert_eq!(checked(&problem, &outcome, &found).iter().flatten().count(), 20);
    // The rotation of the quaternion (1, 2, 4, 10).
    let rotation = [-111, -4, 48, 36, -87, 76, 32, 84, 81].map(|entry| ratio(entry, 121));
    for quadric in found.iter().flatten().map(poly) {
        assert!(
            quadric.iter().all(|term| term.1.is_integer())
                && reference::value(&quadric, &rotation) == ratio(0, 1)
        );
    }
}

#[test]
fn correlated_coefficients_are_rounded_together() {
    let mut problem = large("circle-100", "0.0001");
    problem.points.iter_mut().for_each(|p| *p = vec![&p[0] + ratio(3000, 1), &p[1] - ratio(1001, 2)]);
    assert_eq!(simplest(&problem, Some(2))[0].as_deref(), Some("x^2 + y^2 - 6000*x + 1001*y + 37001997/4"));
}

#[test]
fn no_witness_or_simplest_form_can_be_refuted() {
    let (mut found, mut all) = (0, 0);
    for_seeds(250, |random| {
        let problem = generate::any(random);
        let outcome = nbm::compute(&problem.exact_input(), &Options::default()).unwrap();
        let witnesses = checked(&problem, &outcome, &outcome.witnesses(&Options::default()).unwrap());
        let simplest = checked(&problem, &outcome, &outcome.simplest_forms(&Options::default()).unwrap());
        assert!(
            witnesses.iter().map(Option::is_some).eq(simplest.iter().map(Option::is_some)),
            "{problem:?}"
        );
        (found, all) = (found + witnesses.iter().flatten().count(), all + witnesses.len());
    });
    assert!(100 * found > 90 * all, "{found} of {all}");
}

/// No number is within 1 of both −1.1 and 1.1, yet b is 1.6 at those points.
#[test]
fn a_polynomial_that_no_perturbation_fits_has_no_witness() {
    let problem = Problem::parse("-1.1 0 0 0 1.1", "1");
    let outcome = run(&problem, None);
    assert_eq!(outcome.polynomials()[0].head().degree(), 1);
    assert!(outcome.witnesses(&Options::default()).unwrap()[0].is_none());
    assert!(outcome.simplest_forms(&Options::default()).unwrap()[0].is_none());
    assert!(outcome.joint_witness(None, &Options::default()).unwrap().is_none());
}

/// The mean is more than the tolerance from the last point, so g itself is no witness, but the midrange is.
#[test]
fn a_witness_is_found_where_least_squares_misses_a_box() {
    for (rows, exists) in [("0 0 0 0 1.9", true), ("0 0 0 0 1.99999", true), ("0 0 0 0 2", false)] {
        let problem = Problem::parse(rows, "1");
        let outcome = run(&problem, None);
        assert_eq!(outcome.polynomials()[0].head().degree(), 1);
        let found = checked(&problem, &outcome, &outcome.witnesses(&Options::default()).unwrap());
        assert_eq!(found[0].is_some(), exists, "{rows}");
    }
}

/// A circle of radius 0.981 is a witness. The search must find one although a single point outweighs all the others.
#[test]
fn a_witness_is_found_for_many_good_points_and_one_stray() {
    for (count, stray, radius) in [(100, 0, 0.968), (100, 25, 0.962), (450, 5, 0.962), (450, 10, 0.962)] {
        let row = |i: i32| {
            let (sin, cos) = (f64::from(i) * std::f64::consts::TAU / f64::from(count)).sin_cos();
            let radius = if i == stray { radius } else { 1.0 };
            format!("{:.6},{:.6}\n", radius * cos, radius * sin)
        };
        let problem = Problem::parse(&(0..count).map(row).collect::<String>(), "0.02");
        let outcome = run(&problem, Some(2));
        let found = checked(&problem, &outcome, &outcome.witnesses(&Options::default()).unwrap());
        assert!(found.len() == 1 && found[0].is_some(), "{count} points, with a stray at {stray}");
    }
}

fn assert_joint_holds(problem: &Problem, joint: &JointWitness) {
    let points: Vec<Vec<Q>> = (0..problem.points.len())
        .map(|i| joint.points.point(i).iter().map(Number::to_rational).collect())
        .collect();
    let moves = points
        .iter()
        .zip(&problem.points)
        .flat_map(|(a, b)| (0..a.len()).map(move |k| ((&a[k] - &b[k]).abs(), k)));
    let radius = moves
        .map(|(gap, k)| gap.to_f64().unwrap() / problem.tolerance[k].to_f64().unwrap().max(1e-7))
        .fold(0.0, f64::max);
    assert!((radius - joint.radius).abs() < 1e-6 && radius < 1.0, "{radius} against {}", joint.radius);
    for g in joint.polynomials.iter().map(poly) {
        let size = |point: &[Q], g: &Poly| {
            g.iter().map(|(t, c)| (c * reference::term_value(t, point)).abs()).sum::<Q>()
        };
        let scale = points.iter().map(|point| size(point, &g)).max().unwrap();
        assert!(
            points.iter().all(|point| reference::value(&g, point).abs() <= &scale * ratio(1, 1_000_000_000)),
            "{problem:?}"
        );
    }
}

#[test]
fn joint_radii_are_those_of_the_linear_programs() {
    for (name, expected) in [("paper-6.1", 0.1667), ("paper-6.3-narrow", 0.228), ("paper-6.4", 0.0076)] {
        let problem = case(name).0;
        let outcome = run(&problem, None);
        let joint = outcome.joint_witness(None, &Options::default()).unwrap().unwrap();
        assert!((joint.radius / expected - 1.0).abs() < 0.05, "{name}: {}", joint.radius);
        assert_eq!(joint.polynomials.len(), outcome.polynomials().len());
        assert_joint_holds(&problem, &joint);
    }
    let problem = case("paper-6.3-wide").0;
    let joint = |chosen| run(&problem, None).joint_witness(chosen, &Options::default());
    assert!(joint(None).unwrap().is_none());
    for (chosen, expected) in [(&[0], 0.013), (&[1], 0.419)] {
        assert!((joint(Some(chosen)).unwrap().unwrap().radius / expected - 1.0).abs() < 0.05);
    }
    assert_eq!(joint(Some(&[3])).unwrap_err().kind(), ErrorKind::Argument);
}

/// More polynomials than the codimension, so the linearised constraints are dependent at the answer.
#[test]
fn a_joint_witness_is_found_for_varieties_that_are_no_complete_intersections() {
    for (problem, count) in
        [(large("twisted-cubic-1000", "0.001"), 3), (large("rotations-300", "0.0001"), 20)]
    {
        let joint = run(&problem, Some(2)).joint_witness(None, &Options::default()).unwrap().unwrap();
        assert_eq!(joint.polynomials.len(), count);
        assert_joint_holds(&problem, &joint);
    }
}

#[test]
fn every_joint_witness_holds() {
    let mut found = 0;
    for_seeds(120, |random| {
        let problem = generate::near_a_curve(random);
        let joint = run(&problem, None).joint_witness(None, &Options::default()).unwrap();
        found += joint.iter().map(|joint| assert_joint_holds(&problem, joint)).count();
    });
    assert!(found > 60, "{found}");
}

#[test]
fn the_papers_order_ideals_are_stable_but_one() {
    let stability = |name| run(&case(name).0, None).stability(&Options::default()).unwrap();
    assert_eq!(["paper-6.1", "paper-6.3-narrow", "paper-6.4"].map(stability), [Stability::Stable; 3]);
    assert_eq!(stability("paper-6.3-wide"), Stability::Unstable);
}

#[test]
fn no_verdict_on_stability_can_be_refuted() {
    let (mut stable, mut unstable) = (0, 0);
    for_seeds(250, |random| {
        let mut problem = generate::scattered(random);
        problem.points.truncate(5);
        problem.tolerance.fill(ratio(1, 100));
        // Nearly as large as this O allows, which is where it tends to be unstable.
        let flips = run(&problem, None).measures(&Options::default()).unwrap().flip_factors;
        let room = flips.into_iter().filter(|&factor| factor > 1.0).fold(50.0, f64::min);
        problem.tolerance.fill(ratio((room * f64::from(random.u8(20..100))) as i64, 10_000));
        let outcome = run(&problem, None);
        let (terms, stability) = (order_ideal(&outcome), outcome.stability(&Options::default()).unwrap());
        if terms.len() == problem.points.len() && stability != Stability::Unknown {
            let vanishes = determinant_can_vanish(&problem, &terms, random);
            assert_eq!(vanishes, stability == Stability::Unstable, "{problem:?}");
            (stable, unstable) = (stable + usize::from(!vanishes), unstable + usize::from(vanishes));
        } else if stability == Stability::Stable {
            let mut corner = |point: &Vec<Q>| {
                moved(point, &problem.tolerance, &[0; 3].map(|_| ratio(random.i64(-1..=1), 1)))
            };
            assert!(
                (0..10).all(|_| independent(
                    &problem.points.iter().map(&mut corner).collect::<Vec<_>>(),
                    &terms
                ))
            );
        }
    });
    assert!(stable > 80 && unstable > 5, "{stable} stable, {unstable} unstable");
}

/// In one variable, O is stable exactly when enough of the boxes are disjoint, so the truth is known for tall M too.
#[test]
fn in_one_variable_stability_is_as_the_boxes_say() {
    let mut decided = 0;
    for_seeds(400, |random| {
        let mut xs: Vec<i64> = (0..random.usize(2..9)).map(|_| random.i64(0..200)).collect();
        let tolerance = random.i64(1..12);
        xs.sort_unstable();
        let problem = Problem {
            points: xs.iter().map(|&x| vec![ratio(x, 1)]).collect(),
            tolerance: vec![ratio(tolerance, 1)],
        };
        xs.dedup_by(|next, first| *next - *first < 2 * tolerance);
        let outcome = run(&problem, None);
        let stability = outcome.stability(&Options::default()).unwrap();
        if stability != Stability::Unknown {
            assert_eq!(
                stability == Stability::Stable,
                xs.len() >= outcome.order_ideal().len(),
                "{problem:?}"
            );
            decided += 1;
        }
    });
    assert!(decided > 250, "{decided}");
}
