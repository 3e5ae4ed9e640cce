//! Seeded small problems, each family aimed at one way to go wrong.

use super::problem::{Problem, ratio};
use fastrand::Rng;
use num_rational::BigRational as Q;

pub const ORDERS: [&str; 3] = ["deglex", "degrevlex", "lex"];

/// From 0 to far larger than the data, mostly alike on all axes.
fn tolerance(random: &mut Rng, dimension: usize) -> Vec<Q> {
    let mut one = || match random.u8(..12) {
        0 | 1 => ratio(0, 1),
        2 => ratio(10, 1).pow(random.i32(-40..-10)),
        3 => ratio(10, 1).pow(random.i32(0..40)),
        _ => ratio(random.i64(1..10), 10i64.pow(random.u32(1..5))),
    };
    let (each, shared): (Vec<Q>, Q) = ((0..dimension).map(|_| one()).collect(), one());
    if random.bool() { each } else { vec![shared; dimension] }
}

fn with_points(random: &mut Rng, mut coordinate: impl FnMut(&mut Rng) -> Q) -> Problem {
    let (count, dimension) = (random.usize(1..10), random.usize(1..4));
    let points = (0..count).map(|_| (0..dimension).map(|_| coordinate(random)).collect()).collect();
    Problem { points, tolerance: tolerance(random, dimension) }
}

pub fn scattered(random: &mut Rng) -> Problem {
    with_points(random, |random| ratio(random.i64(-100..=100), 100))
}

/// Exact dependencies, repeated points, zero rows of C and exact ties.
pub fn lattice(random: &mut Rng) -> Problem {
    let mut problem = with_points(random, |random| ratio(random.i64(-1..=2), 1));
    if random.bool() {
        problem.tolerance.iter_mut().for_each(|e| *e = ratio(random.i64(0..5), random.i64(2..9)));
    }
    problem
}

pub fn fractions(random: &mut Rng) -> Problem {
    with_points(random, |random| ratio(random.i64(-9..=9), random.i64(1..8)))
}

/// On a parabola or a twisted cubic, with noise about as large as the tolerance, or none.
pub fn near_a_curve(random: &mut Rng) -> Problem {
    let (count, dimension, noise) = (random.usize(4..11), random.i32(2..4), random.i64(0..12));
    let mut point = || {
        let t = ratio(random.i64(-10..=10), 10);
        (1..=dimension).map(|power| t.pow(power) + ratio(random.i64(-noise..=noise), 1000)).collect()
    };
    Problem {
        points: (0..count).map(|_| point()).collect(),
        tolerance: vec![ratio(1, 200); dimension as usize],
    }
}

/// Tight clusters and far outliers, which cancel far beyond a double's precision.
pub fn clustered(random: &mut Rng) -> Problem {
    let gap = ratio(10, 1).pow(-random.i32(3..25));
    let mut problem =
        with_points(random, |random| ratio(random.i64(0..2), 1) + ratio(random.i64(-9..=9), 1) * &gap);
    problem.points.truncate(7);
    problem.tolerance.iter_mut().for_each(|e| *e *= &gap);
    problem
}

/// One far outlier beside a small problem, which takes the condition number past a double's range.
pub fn with_a_far_outlier(random: &mut Rng) -> Problem {
    let mut problem = [scattered, lattice, near_a_curve][random.usize(..3)](random);
    problem.points.truncate(6);
    let far = ratio(10, 1).pow(random.i32(40..170));
    problem.points.push(problem.tolerance.iter().map(|_| ratio(random.i64(1..5), 1) * &far).collect());
    problem
}

pub const FAMILIES: [fn(&mut Rng) -> Problem; 5] = [scattered, lattice, fractions, near_a_curve, clustered];

pub fn any(random: &mut Rng) -> Problem {
    FAMILIES[random.usize(..FAMILIES.len())](random)
}

/// Runs `test` on `count` seeds, or on `NBM_TEST_ROUNDS` times as many.
pub fn for_seeds(count: u64, mut test: impl FnMut(&mut Rng)) {
    let rounds = std::env::var("NBM_TEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    (0..count * rounds).for_each(|seed| test(&mut Rng::with_seed(seed)));
}
