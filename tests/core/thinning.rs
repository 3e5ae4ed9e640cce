//! Thinning, checked exactly.

use crate::common::generate::{self, for_seeds};
use crate::common::problem::{Problem, ratio};
use crate::common::shapes;
use nbm::{Number, Options, Points, Thinned, Thinning};
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive, Zero};

const METHODS: [Thinning; 3] = [Thinning::Grid, Thinning::Aggregation, Thinning::Subdivision];

fn mean(members: &[&Vec<Q>], doubles: bool) -> Vec<Q> {
    let exact = (0..members[0].len())
        .map(|k| members.iter().map(|point| &point[k]).sum::<Q>() / ratio(members.len() as i64, 1));
    exact.map(|x| if doubles { Q::from_float(x.to_f64().unwrap()).unwrap() } else { x }).collect()
}

fn represented(problem: &Problem, members: &[&Vec<Q>], doubles: bool) -> bool {
    let mean = mean(members, doubles);
    members.iter().all(|point| (0..mean.len()).all(|k| (&point[k] - &mean[k]).abs() <= problem.tolerance[k]))
}

fn check(problem: &Problem, input: &Points, method: Thinning, doubles: bool) -> Thinned {
    let thinned = input.thin(method, &Options::default()).unwrap();
    let mut groups: Vec<Vec<&Vec<Q>>> = Vec::new();
    for (point, &group) in problem.points.iter().zip(&thinned.groups) {
        groups.resize(groups.len().max(group + 1), Vec::new());
        assert!(
            groups[..group].iter().all(|earlier| !earlier.is_empty()),
            "groups come in the order of their first points"
        );
        groups[group].push(point);
    }
    assert_eq!(
        (thinned.groups.len(), groups.iter().map(Vec::len).collect()),
        (problem.points.len(), thinned.weights.clone())
    );
    for (i, members) in groups.iter().enumerate() {
        assert_eq!(
            thinned.points.point(i).iter().map(Number::to_rational).collect::<Vec<_>>(),
            mean(members, doubles)
        );
        assert!(represented(problem, members, doubles), "{method:?} on {problem:?}");
        for other in groups[..i].iter().filter(|_| groups.len() < 60) {
            assert!(members.iter().all(|point| !other.contains(point)), "equal points stay together");
            let mergeable = represented(problem, &[&members[..], &other[..]].concat(), doubles);
            assert!(
                !(mergeable && method == Thinning::Aggregation),
                "aggregation stopped early on {problem:?}"
            );
        }
    }
    thinned
}

#[test]
fn every_point_is_within_the_tolerance_of_its_groups_mean() {
    for_seeds(300, |random| {
        let mut problem = generate::any(random);
        if random.bool() {
            let point = |random: &mut fastrand::Rng| {
                problem
                    .tolerance
                    .iter()
                    .map(|e| e * ratio(random.i64(0..9), 2) + ratio(random.i64(0..2), 10))
                    .collect()
            };
            problem.points = (0..40).map(|_| point(random)).collect();
        }
        for method in METHODS {
            check(&problem, &problem.exact_input(), method, false);
            check(&problem.rounded(), &problem.double_input(), method, true);
        }
    });
}

#[test]
fn separate_clusters_become_one_point_each() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut point = |i: i64| {
        vec![ratio(1000 * (i % 7) + random.i64(-4..=4), 10), ratio(1000 * (i % 5) + random.i64(-4..=4), 10)]
    };
    let problem = Problem { points: (0..700).map(&mut point).collect(), tolerance: vec![ratio(1, 1); 2] };
    for method in METHODS {
        assert_eq!(check(&problem, &problem.exact_input(), method, false).weights, [20; 35], "{method:?}");
    }
}

#[test]
fn aggregation_merges_the_closest_first() {
    let problem = Problem::parse("0 1.5 2.9", "1");
    assert_eq!(check(&problem, &problem.exact_input(), Thinning::Aggregation, false).groups, [0, 1, 1]);
}

#[test]
fn thousands_of_points_on_a_curve_thin_to_hundreds() {
    let problem = Problem::parse(&shapes::CIRCLE.csv(6000, 1), "0.01");
    for method in METHODS {
        let groups = check(&problem, &problem.exact_input(), method, false).weights.len();
        assert!((250..900).contains(&groups), "{method:?}: {groups}");
    }
}

#[test]
fn an_overlap_is_found_exactly_when_there_is_one() {
    let mut overlapping = 0;
    for_seeds(300, |random| {
        let (dimension, count) = (random.usize(1..4), random.usize(2..150));
        let range = 20 + (count * count * 2) as i64 / 40i64.pow(dimension as u32 - 1).min(count as i64 * 3);
        let points =
            (0..count).map(|_| (0..dimension).map(|_| ratio(random.i64(0..range), 1)).collect()).collect();
        let problem =
            Problem { points, tolerance: (0..dimension).map(|_| ratio(random.i64(0..5), 2)).collect() };
        let overlap = |a: usize, b: usize| {
            let gaps = problem.points[a].iter().zip(&problem.points[b]).map(|(x, y)| (x - y).abs());
            gaps.zip(&problem.tolerance).all(|(gap, e)| gap.is_zero() || gap < e * ratio(2, 1))
        };
        match problem.exact_input().find_overlap().unwrap() {
            Some((a, b)) => assert!(a < b && overlap(a, b)),
            None => assert!((0..count).all(|b| (0..b).all(|a| !overlap(a, b)))),
        }
        overlapping += usize::from(problem.exact_input().find_overlap().unwrap().is_some());
    });
    assert!((30..270).contains(&overlapping), "{overlapping}");
}

#[test]
fn boxes_of_their_own_overlap_exactly_and_are_not_thinned() {
    let points = |percent: &str| {
        let coordinates = ["100", "0.9", "1.1"].map(|x| x.parse().unwrap()).to_vec();
        Points::with_tolerances(coordinates, vec![nbm::Tolerance::Percent(percent.parse().unwrap())]).unwrap()
    };
    assert_eq!(points("10").find_overlap().unwrap(), None);
    assert_eq!(points("10.00000000000000000001").find_overlap().unwrap(), Some((1, 2)));
    let refused = points("10").thin(Thinning::Grid, &Options::default()).unwrap_err();
    assert_eq!(refused.kind(), nbm::ErrorKind::Unavailable);
}

#[test]
fn among_many_sites_subdivision_leaves_lone_points_alone_and_joins_the_close_pairs() {
    // A lattice with a step of 5 tolerances. Every third point has a partner 0.3 away.
    let point = |i: i64, shift: i64| vec![ratio(50 * (i % 80) + shift, 10), ratio(5 * (i / 80), 1)];
    let points = (0..4800).map(|i| point(i, 0)).chain((0..4800).step_by(3).map(|i| point(i, 3))).collect();
    let problem = Problem { points, tolerance: vec![ratio(1, 1); 2] };
    let thinned = problem.exact_input().thin(Thinning::Subdivision, &Options::default()).unwrap();
    assert_eq!(thinned.weights, Vec::from_iter((0..4800).map(|i| if i % 3 == 0 { 2 } else { 1 })));
    assert!(thinned.groups[4800..].iter().copied().eq((0..4800).step_by(3)));
}
