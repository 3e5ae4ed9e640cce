//! The library against the plain rational implementation, on points that the input spells out.

use crate::bytes::Bytes;
use crate::common::check::has_a_zero_in_every_box;
use crate::common::generate::ORDERS;
use crate::common::problem::{Problem, poly, ratio};
use num_traits::Signed;

/// Whether O grew past {1}.
pub fn check(bytes: &[u8]) -> bool {
    let mut bytes = Bytes(bytes);
    let (order, dimension, count) = (bytes.pick(&ORDERS), 1 + bytes.below(3), 1 + bytes.below(7));
    let (tiny, simplify) = (ratio(10, 1).pow(-bytes.pick(&[2, 5, 9, 14, 17, 30])), bytes.below(8) == 7);
    let mut number = || {
        let whole = ratio(bytes.below(7) as i64 - 2, bytes.pick(&[1, 1, 1, 2, 3, 8, 10, 40]));
        match bytes.below(8) {
            4 => whole * &tiny,
            5 | 6 => whole + ratio(bytes.below(5) as i64 - 2, 1) * &tiny,
            7 => whole / &tiny,
            _ => whole,
        }
    };
    let tolerance = (0..dimension).map(|_| number().abs() / ratio(8, 1)).collect();
    let problem = Problem {
        points: (0..count).map(|_| (0..dimension).map(|_| number()).collect()).collect(),
        tolerance,
    };
    let (outcome, _) = problem.check(order);
    if simplify {
        let options = nbm::Options::default();
        for found in outcome.simplest_forms(&options).unwrap().iter().flatten() {
            assert!(has_a_zero_in_every_box(&problem, &poly(found)), "{problem:?}");
        }
        outcome.stability(&options).unwrap();
    }
    outcome.order_ideal().len() > 1
}
