//! The rules beside the paper's own.

#[path = "../common/mod.rs"]
mod common;

mod soi;
mod witnessed;

use common::generate::any;
use common::problem::{Problem, number, ratio};
use fastrand::Rng;
use nbm::Points;
use num_rational::BigRational as Q;

/// A small problem, and each point's box. In one of three the boxes differ, with zeros among them.
fn in_boxes(random: &mut Rng, most_points: usize) -> (Vec<Vec<Q>>, Vec<Vec<Q>>) {
    let Problem { mut points, tolerance } = any(random);
    points.truncate(most_points);
    let varies = random.u8(..3) == 0;
    let mut own = |e: &Q| if varies { e * ratio(random.i64(0..4), 2) } else { e.clone() };
    let boxes = points.iter().map(|_| tolerance.iter().map(&mut own).collect()).collect();
    (points, boxes)
}

fn input(points: &[Vec<Q>], boxes: &[Vec<Q>]) -> Points {
    let numbers = |rows: &[Vec<Q>]| rows.iter().flatten().map(number).collect::<Vec<_>>();
    if boxes.iter().all(|own| *own == boxes[0]) {
        Points::new(numbers(points), numbers(&boxes[..1])).unwrap()
    } else {
        Points::with_tolerance_array(numbers(points), &numbers(boxes), points[0].len()).unwrap()
    }
}
