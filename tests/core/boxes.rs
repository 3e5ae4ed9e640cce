//! A tolerance for each coordinate of each point, against the plain rational implementation.

use crate::common::check::{determinant, has_a_zero_in_every_box, moved};
use crate::common::generate::{self, ORDERS, for_seeds};
use crate::common::problem::{Problem, named_order, number, order_ideal, poly, ratio};
use crate::common::reference::{self, Reference};
use crate::common::shapes;
use fastrand::Rng;
use nbm::{ErrorKind, Number, Options, Outcome, Points, Precision, Stability, Tolerance};
use num_rational::BigRational as Q;
use num_traits::{Signed, Zero};

type Boxes = Vec<Vec<Q>>;

/// The problem's own tolerance times a factor for each coordinate: 0 for about a fifth, and now and then huge.
pub fn boxes(problem: &Problem, random: &mut Rng) -> Boxes {
    let mut factor = || match random.u8(..40) {
        0..8 => ratio(0, 1),
        8 => ratio(10, 1).pow(random.i32(-150..150)),
        _ => ratio(random.i64(1..9), random.i64(1..9)),
    };
    problem.points.iter().map(|_| problem.tolerance.iter().map(|e| e * factor()).collect()).collect()
}

fn numbers(rows: &[Vec<Q>]) -> Vec<Number> {
    rows.iter().flatten().map(number).collect()
}

pub fn input(problem: &Problem, boxes: &Boxes) -> Points {
    Points::with_tolerance_array(numbers(&problem.points), &numbers(boxes), problem.tolerance.len()).unwrap()
}

fn check(problem: &Problem, boxes: &Boxes, input: &Points, order: &str) -> (Outcome, Reference) {
    let (order, compare) = named_order(order);
    problem.check_against(input, &order, reference::nbm_in_boxes(&problem.points, boxes, compare))
}

#[test]
fn each_family_equals_the_reference_and_reaches_every_level() {
    let mut reached = Vec::new();
    for_seeds(250, |random| {
        let far = random.u8(..12) == 0;
        let mut problem = if far { generate::with_a_far_outlier(random) } else { generate::any(random) };
        // The reference is slow on long numbers.
        problem.points.drain(..problem.points.len().saturating_sub(if far { 5 } else { 6 }));
        let boxes = boxes(&problem, random);
        let (outcome, _) = check(&problem, &boxes, &input(&problem, &boxes), ORDERS[random.usize(..3)]);
        reached.extend(outcome.verdicts().iter().map(|verdict| verdict.precision));
    });
    for level in [Precision::Counting, Precision::Double, Precision::Higher, Precision::Exact] {
        assert!(reached.iter().filter(|&&precision| precision == level).count() > 10, "{level:?}");
    }
}

#[test]
fn a_percentage_is_exact_and_mixes_with_the_other_kinds() {
    for_seeds(100, |random| {
        let (problem, in_doubles) = (generate::any(random), random.u8(..4) == 0);
        let mut problem = if in_doubles { problem.rounded() } else { problem };
        problem.points.truncate(5);
        let (mut boxes, percent) = (boxes(&problem, random), ratio(random.i64(0..30), random.i64(1..11)));
        let mut kinds = Vec::new();
        for k in 0..problem.tolerance.len() {
            let kind = if k == 0 { 0 } else { random.u8(..3) };
            for (own, point) in boxes.iter_mut().zip(&problem.points) {
                own[k] = [&(point[k].abs() * &percent / ratio(100, 1)), &problem.tolerance[k], &own[k]]
                    [kind as usize]
                    .clone();
            }
            kinds.push(match kind {
                0 => Tolerance::Percent(number(&percent)),
                1 => Tolerance::Absolute(number(&problem.tolerance[k])),
                _ => Tolerance::PerPoint(boxes.iter().map(|own| number(&own[k])).collect()),
            });
        }
        let plain = if in_doubles { problem.double_input() } else { problem.exact_input() };
        let coordinates = (0..plain.count()).flat_map(|i| plain.point(i)).cloned().collect();
        let input = Points::with_tolerances(coordinates, kinds).unwrap();
        for (k, greatest) in input.tolerance().iter().enumerate() {
            assert!(
                boxes.iter().enumerate().all(|(i, own)| input.tolerance_at(i, k).to_rational() == own[k])
            );
            assert_eq!(Some(&greatest.to_rational()), boxes.iter().map(|own| &own[k]).max());
        }
        check(&problem, &boxes, &input, "deglex");
    });
}

#[test]
fn a_tie_rejects_and_the_least_step_below_it_accepts() {
    let mut ties = 0;
    for_seeds(70, |random| {
        let mut problem =
            if random.u8(..8) == 0 { generate::with_a_far_outlier(random) } else { generate::any(random) };
        problem.points.drain(..problem.points.len().saturating_sub(5));
        let boxes = boxes(&problem, random);
        let tried = reference::nbm_in_boxes(&problem.points, &boxes, &reference::deglex).tried;
        let flips = tried.iter().filter(|t| t.accepted).filter_map(|t| Some((t.flip_factor()?, &t.term)));
        let Some((factor, term)) = flips.min() else { return };
        let gap = &factor * ratio(10, 1).pow(-random.i32(5..60));
        for (factor, joins) in [(factor.clone(), false), (&factor - &gap, true), (&factor + &gap, false)] {
            let boxes = boxes.iter().map(|own| own.iter().map(|e| e * &factor).collect()).collect();
            let (outcome, _) = check(&problem, &boxes, &input(&problem, &boxes), "deglex");
            assert_eq!(order_ideal(&outcome).contains(term), joins);
        }
        ties += 1;
    });
    assert!(ties > 25, "only {ties} ties were met");
}

/// Only the point whose box is 0 wide is not explained, and by so little that it takes more than doubles.
#[test]
fn repeats_of_a_point_keep_their_own_boxes() {
    let problem = Problem::parse("0 0 0 1 1 1", "0");
    for (last, joins) in [(ratio(1, 2), true), (ratio(3, 4), false)] {
        // With O = {1}, |ρ| is 1/2 and 6·bᵢ = 4·εᵢ + Σε, so the least b is 1/2 when Σε = 3.
        let step = if joins { ratio(1, 4) - ratio(10, 1).pow(-40) } else { ratio(0, 1) };
        let widths = [ratio(1, 2), ratio(1, 2), ratio(0, 1), ratio(1, 2), ratio(3, 4), last + step];
        let boxes: Boxes = widths.into_iter().map(|e| vec![e]).collect();
        let (outcome, _) = check(&problem, &boxes, &input(&problem, &boxes), "deglex");
        assert_eq!(
            (outcome.verdicts()[0].accepted, outcome.verdicts()[0].precision),
            (joins, Precision::Exact)
        );
    }
}

#[test]
fn proofs_use_each_points_own_box() {
    let (mut witnesses, mut joint, mut stable, mut unstable, options) = (0, 0, 0, 0, Options::default());
    for_seeds(150, |random| {
        let mut problem =
            if random.bool() { generate::near_a_curve(random) } else { generate::scattered(random) };
        problem.points.truncate(6);
        problem.tolerance.fill(ratio(random.i64(1..40), 400));
        let width = |e: &Q| e * ratio(random.i64(0..9), 4);
        let flat: Vec<Q> = problem.points.iter().flat_map(|_| &problem.tolerance).map(width).collect();
        let boxes: Boxes = flat.chunks(problem.tolerance.len()).map(<[Q]>::to_vec).collect();
        let (outcome, expected) = check(&problem, &boxes, &input(&problem, &boxes), "deglex");
        let found = [outcome.witnesses(&options).unwrap(), outcome.simplest_forms(&options).unwrap()];
        for witness in found.iter().flatten().flatten() {
            for (point, own) in problem.points.iter().zip(&boxes) {
                let alone = Problem { points: vec![point.clone()], tolerance: own.clone() };
                assert!(has_a_zero_in_every_box(&alone, &poly(witness)), "{problem:?} {boxes:?}");
            }
            witnesses += 1;
        }
        if let Some(found) = outcome.joint_witness(None, &options).unwrap() {
            for (i, k) in (0..boxes.len()).flat_map(|i| (0..problem.tolerance.len()).map(move |k| (i, k))) {
                let shift = (found.points.point(i)[k].to_rational() - &problem.points[i][k]).abs();
                assert!(shift <= &boxes[i][k] + ratio(1, 1 << 50), "{problem:?} {boxes:?}");
                assert_eq!(found.points.tolerance_at(i, k).to_rational(), boxes[i][k]);
            }
            joint += usize::from(found.radius > 0.0);
        }
        let stability = outcome.stability(&options).unwrap();
        let terms = &expected.order_ideal;
        if stability == Stability::Stable && terms.len() == boxes.len() {
            let sign = determinant(&problem.points, terms).signum();
            for _ in 0..10 {
                let mut corner =
                    |own: &Vec<Q>| own.iter().map(|_| ratio(2 * random.i64(0..2) - 1, 1)).collect::<Vec<Q>>();
                let points: Boxes =
                    problem.points.iter().zip(&boxes).map(|(p, own)| moved(p, own, &corner(own))).collect();

                assert_eq!(determinant(&points, terms).signum(), sign);
            }
            stable += 1;
        }
        unstable += usize::from(stability == Stability::Unstable);
    });
    assert!(
        witnesses > 200 && joint > 20 && stable > 20 && unstable > 0,
        "{witnesses} {joint} {stable} {unstable}"
    );
}

/// {1, x} is dependent only if the two boxes meet, whatever the greatest tolerance is.
#[test]
fn stability_depends_on_which_point_has_the_wide_box() {
    let problem = Problem::parse("0 1", "0");
    let stability = |widths: [i64; 2]| {
        let boxes: Boxes = widths.iter().map(|&e| vec![ratio(e, 100)]).collect();
        let outcome = nbm::compute(&input(&problem, &boxes), &Options::default()).unwrap();
        (outcome.order_ideal().len(), outcome.stability(&Options::default()).unwrap())
    };
    assert_eq!((stability([80, 5]), stability([80, 80]).0), ((2, Stability::Stable), 1));
}

#[test]
fn many_points_with_equal_boxes_give_the_uniform_result() {
    let uniform = shapes::TWISTED_CUBIC.points(5000, 1);
    let coordinates: Vec<Number> = (0..5000).flat_map(|i| uniform.point(i)).cloned().collect();
    let mut widths = vec![uniform.tolerance()[0].clone(); 15_000];
    let run = |points: &Points| {
        let options = Options::default().coefficients(nbm::CoefficientKind::Double).max_degree(Some(2));
        order_ideal(&nbm::compute(points, &options).unwrap())
    };
    let with =
        |widths: &[Number]| run(&Points::with_tolerance_array(coordinates.clone(), widths, 3).unwrap());
    assert_eq!(with(&widths), run(&uniform));
    // If all but the first few points are exact, they refute the quadrics.
    widths[900..].fill(Number::from_f64(0.0).unwrap());
    assert!(with(&widths).len() > run(&uniform).len());
}

#[test]
fn bad_tolerances_are_named() {
    let numbers = |text: &str| text.split(' ').map(|x| x.parse().unwrap()).collect::<Vec<Number>>();
    let coordinates = || numbers("1 2 3 4");
    let with = |second| {
        Points::with_tolerances(coordinates(), vec![Tolerance::Percent(numbers("1").remove(0)), second])
    };
    for (points, message) in [
        (
            Points::with_tolerance_array(coordinates(), &numbers("1 1 1 -2"), 2),
            "point 2, tolerance 2: -2 is negative",
        ),
        (Points::with_tolerance_array(coordinates(), &numbers("1 1"), 2), "2 tolerances for 4 coordinates"),
        (Points::with_tolerance_array(coordinates(), &numbers("1 1 1 1"), 0), "no variables"),
        (Points::with_tolerance_array(coordinates(), &numbers("1 1 1 1"), 3), "whole points"),
        (with(Tolerance::PerPoint(numbers("1"))), "tolerance 2 has 1 entries for 2 points"),
        (with(Tolerance::Percent(numbers("-5").remove(0))), "tolerance 2: -5% is negative"),
    ] {
        let error = points.unwrap_err();
        assert!(error.kind() == ErrorKind::Data && error.to_string().contains(message), "{error}");
    }
    let chosen = with(Tolerance::PerPoint(numbers("0 7"))).unwrap().select(&[1]).unwrap();
    assert_eq!([0, 1].map(|k| chosen.tolerance_at(0, k).to_string()), ["0.03", "7"]);
    assert!(!chosen.has_uniform_tolerance() && !chosen.tolerance()[1].to_rational().is_zero());
}
