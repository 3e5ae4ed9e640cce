//! A known tolerance, and some outliers.

use crate::dirty::{Dirt, between, degrees, discover, doubles, gauss, shape};
use fastrand::Rng;
use nbm::{Conclusion, Number, Points, Tolerance, compute_without_outliers};

#[test]
fn only_points_beyond_the_tolerance_are_set_aside() {
    for name in ["line", "ellipse", "tilted circle", "nodal cubic"] {
        let sample = shape(name).sample(Dirt::Scattered(0.1), 1);
        let [tight, wide] = ["0.022", "0.05"].map(|tolerance| {
            let found = compute_without_outliers(&sample.points(tolerance), 0.1, &doubles()).unwrap();
            assert_eq!((degrees(&found), sample.lost(&found)), (sample.shape.degrees.to_vec(), 0), "{name}");
            assert!(found.outcome.witnesses(&doubles()).unwrap().iter().all(Option::is_some), "{name}");
            found.outliers
        });
        assert!(wide.iter().all(|i| tight.contains(i)), "{name}");
    }
}

/// The stray's steps to the plane, and to the circle's shadow along y, nearly cancel. It is far from the circle.
#[test]
fn a_point_is_measured_against_all_relations_together() {
    for seed in 0..8 {
        let mut random = Rng::with_seed(seed);
        let row = |i: i32| {
            let (sin, cos) = (f64::from(i) * std::f64::consts::TAU / 200.0).sin_cos();
            let offset = if i == 150 { [0.0, 0.24, 0.085] } else { [0.0; 3] };
            let point = [cos, 0.8 * sin, 0.6 * sin + 1.0];
            [0, 1, 2].map(|k| point[k] + offset[k] + between(&mut random, -0.005, 0.005))
        };
        let points = Points::from_doubles(&(0..200).flat_map(row).collect::<Vec<_>>(), &[0.05; 3]).unwrap();
        let found = compute_without_outliers(&points, 0.1, &doubles()).unwrap();
        assert_eq!(found.outliers, [150], "seed {seed}");
    }
}

/// Least squares misses some of these points by more than the tolerance, and the true line none.
#[test]
fn noise_that_fills_the_tolerance_costs_no_point() {
    for seed in 0..10 {
        let mut random = Rng::with_seed(seed);
        let row = |i: i32| {
            let error = if i == 11 { 3.0 } else { between(&mut random, -0.0999, 0.0999) };
            [f64::from(i), 0.5 * f64::from(i) + error]
        };
        let points = Points::from_doubles(&(0..30).flat_map(row).collect::<Vec<_>>(), &[0.0, 0.1]).unwrap();
        assert_eq!(compute_without_outliers(&points, 0.3, &doubles()).unwrap().outliers, [11], "seed {seed}");
    }
}

#[test]
fn the_share_is_never_exceeded() {
    let points = shape("ellipse").sample(Dirt::Scattered(0.09), 1).points("0.022");
    let found = compute_without_outliers(&points, 0.05, &doubles().max_degree(Some(2))).unwrap();
    assert!(found.conclusion == Conclusion::Nothing && found.outliers.is_empty());
    assert_eq!(found.outcome.points().count(), 500);
    let found = nbm::discover(&shape("ellipse").sample(Dirt::Scattered(0.3), 1).points("0"), 0.1, &doubles())
        .unwrap();
    assert!(found.outliers.len() <= 50);
}

#[test]
fn each_point_is_judged_by_its_own_box() {
    let number = |x: f64| Number::from_f64(x).unwrap();
    let error = |i: usize| if i == 5 || i == 20 { 0.8 } else { 0.01 * (i as f64 * 2.1).sin() };
    let cells = (0..30).flat_map(|i| [i as f64, 2.0 * i as f64 + error(i)].map(number)).collect();
    let bars = (0..30).map(|i| number(if i == 5 { 1.0 } else { 0.05 })).collect();
    let points =
        Points::with_tolerances(cells, vec![Tolerance::Absolute(number(0.0)), Tolerance::PerPoint(bars)])
            .unwrap();
    assert_eq!(compute_without_outliers(&points, 0.2, &doubles()).unwrap().outliers, [20]);
}

#[test]
fn tolerances_for_each_point_give_the_proportions_of_its_noise() {
    crate::mostly(|seed| {
        let (random, number) = (&mut Rng::with_seed(seed), |x: f64| Number::from_f64(x).unwrap());
        let bar = |i: usize| if i.is_multiple_of(3) { 30.0 } else { 1.0 };
        let error = |i: usize, random: &mut Rng| if i == 20 { 0.3 } else { 0.01 * bar(i) * gauss(random) };
        let cells = (0..90).flat_map(|i| [i as f64, 2.0 * i as f64 + error(i, random)].map(number)).collect();
        let bars = Tolerance::PerPoint((0..90).map(|i| number(bar(i))).collect());
        let found =
            discover(&Points::with_tolerances(cells, vec![Tolerance::Absolute(number(0.0)), bars]).unwrap());
        found.outliers == [20]
            && found.shapes[0].proved == [true]
            && (found.noise[1] / 0.01 - 1.0).abs() < 0.25
    });
}

#[test]
fn repeated_measurements_of_one_value_have_outliers_too() {
    let points =
        Points::from_strings(&["100", "1", "1", "0.95", "1", "1.12", "1", "1.01"], &["0.1"]).unwrap();
    let found = compute_without_outliers(&points, 0.3, &doubles()).unwrap();
    assert_eq!((degrees(&found), found.outliers), (vec![1], vec![0]));
}
