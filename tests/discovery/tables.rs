//! Tables that are no cloud around a shape: exact, gridded, repeated, steady or spread over decades.

use crate::dirty::{between, degrees, gauss};
use crate::{drawn, equations, mostly};
use fastrand::Rng;
use nbm::{Conclusion, Discovery, Points};

/// For a table with nothing drawn in it.
fn table<const N: usize>(count: usize, row: impl Fn(usize) -> [f64; N]) -> Discovery {
    drawn(0, count, |i, _| row(i))
}

#[track_caller]
fn tables<const N: usize>(
    count: usize,
    row: impl Fn(usize, &mut Rng) -> [f64; N],
    is_right: impl Fn(&Discovery) -> bool,
) {
    mostly(|seed| is_right(&drawn(seed, count, &row)));
}

fn gives(expected: &[&str], outliers: usize) -> impl Fn(&Discovery) -> bool {
    move |found| equations(found) == expected && found.outliers.len() == outliers
}

#[test]
fn exact_data_get_a_tolerance_of_zero() {
    let found = table(60, |i| {
        let t = i as f64 - 30.0;
        [t, t * t + f64::from(i % 10 == 3), t * t * t + if i == 7 { 5000.0 } else { 0.0 }]
    });
    assert_eq!(equations(&found), ["x*z - y^2", "x*y - z", "x^2 - y"]);
    assert_eq!(found.outliers, [3, 7, 13, 23, 33, 43, 53]);
    assert!(found.noise == [0.0; 3] && found.outcome.points().tolerance().iter().all(|x| x.to_f64() == 0.0));
    assert_eq!(equations(&table(5, |i| [2.0 * i as f64 + 1.0, i as f64])), ["x - 2*y - 1"]);
}

#[test]
fn rounding_to_doubles_is_noise_too() {
    tables(
        100,
        |_, random| <[f64; 2]>::from(between(random, 0.0, 7.0).sin_cos()),
        gives(&["x^2 + y^2 - 1"], 0),
    );
}

#[test]
fn the_values_of_a_setting_are_no_equation() {
    let saddle = |i: usize, random: &mut Rng| {
        let [x, y] = [(i % 3) as f64, (i / 3 % 5) as f64];
        [x, y, x * y + 0.01 * gauss(random)]
    };
    tables(300, saddle, gives(&["x*y - z"], 0));
    let noise = |i: usize, random: &mut Rng| [(i % 5) as f64, f64::from(i % 7 < 2), gauss(random)];
    tables(300, noise, |found| found.conclusion == Conclusion::Nothing);
}

#[test]
fn repeats_add_no_evidence() {
    let five = table(500, |i| [((i % 5) as f64 * 1.7).sin(), ((i % 5) as f64 * 0.9).exp()]);
    assert_eq!(five.conclusion, Conclusion::TooFewPoints);
    // An instrument that reads 0, 0 when it drops out.
    let dropouts = |i: usize, random: &mut Rng| {
        let (sine, cosine) = between(random, 0.0, 7.0).sin_cos();
        if i.is_multiple_of(3) {
            [0.0, 0.0]
        } else {
            [3.0 + cosine + 0.01 * gauss(random), sine + 0.01 * gauss(random)]
        }
    };
    tables(300, dropouts, gives(&["x^2 + y^2 - 6*x + 8"], 100));
}

#[test]
fn a_steady_column_is_an_equation() {
    for (height, noise, plane) in [(0.0, 0.005, "z"), (3.0, 0.0, "z - 3")] {
        let row = |_, random: &mut Rng| {
            let (sine, cosine) = between(random, 0.0, 7.0).sin_cos();
            [cosine + 0.005 * gauss(random), sine + 0.005 * gauss(random), height + noise * gauss(random)]
        };
        tables(300, row, |found| {
            equations(found) == [plane, "x^2 + y^2 - 1"] && found.conclusion == Conclusion::Found
        });
    }
    // With nothing to show that its spread is noise, it gets a warning.
    let level = |_, random: &mut Rng| [between(random, -2.0, 2.0), 1.0 + 0.005 * gauss(random)];
    tables(200, level, |found| equations(found) == ["y - 1"] && found.conclusion == Conclusion::Ambiguous);
    // Strays show the column's true scale.
    let floor = |i: usize, random: &mut Rng| {
        let side = if random.bool() { 1.0 } else { -1.0 };
        [
            between(random, -2.0, 2.0),
            if i.is_multiple_of(5) { side * between(random, 0.1, 2.0) } else { 0.005 * gauss(random) },
        ]
    };
    tables(200, floor, gives(&["y"], 40));
}

#[test]
fn a_column_that_was_computed_from_noisy_ones_does_no_harm() {
    let row = |_, random: &mut Rng| {
        let (sine, cosine) = between(random, 0.0, 7.0).sin_cos();
        let [x, y] = [cosine, sine].map(|x| x + 0.005 * gauss(random));
        [x, y, x + y]
    };
    tables(300, row, |found| equations(found) == ["x + y - z", "y^2 - y*z + 1/2*z^2 - 1/2"]);
}

#[test]
fn noise_in_one_column_or_with_heavy_tails_costs_few_points() {
    let graph = |i: usize, random: &mut Rng| {
        let x = i as f64 / 100.0 - 2.0;
        [x, x * x * x - x + 0.02 * gauss(random)]
    };
    tables(400, graph, |found| gives(&["x^3 - x - y"], 0)(found) && found.noise[0] < 0.2 * found.noise[1]);
    let laplace = |_, random: &mut Rng| {
        let (sine, cosine) = between(random, 0.0, 7.0).sin_cos();
        [cosine, sine].map(|x| x + 0.003 * (random.f64().ln() - random.f64().ln()))
    };
    tables(2000, laplace, |found| degrees(found) == [2] && found.outliers.len() <= 4);
}

#[test]
fn points_spread_over_decades_are_kept() {
    let row = |i: usize, random: &mut Rng| {
        [3.0 * 1.25f64.powi(i as i32) + 0.001 * gauss(random), 1.25f64.powi(i as i32)]
    };
    tables(40, row, gives(&["x - 3*y"], 0));
}

#[test]
fn huge_values_are_outliers_or_a_clear_error() {
    let row = |i: usize, random: &mut Rng| {
        if i == 9 { [1e300, -1e300] } else { [i as f64, 2.0 * i as f64 + 0.01 * gauss(random)] }
    };
    tables(50, row, |found| degrees(found) == [1] && found.outliers == [9]);
    let cells: Vec<String> = (0..40).map(|i| format!("{i}e400")).collect();
    let points = Points::from_strings(&cells, &["0".to_owned(), "0".to_owned()]).unwrap();
    assert!(nbm::discover(&points, 0.4, &Default::default()).err().unwrap().to_string().contains("column 1"));
}

#[test]
fn a_rough_trend_in_part_of_the_points_is_no_second_relation() {
    let row = |i: usize, random: &mut Rng| {
        let [x, free] = [between(random, -1.0, 1.0), between(random, -1.0, 1.0)];
        let y = if i.is_multiple_of(4) { free } else { 0.5 * x + 0.01 * free };
        [x, y, x + y].map(|value| value + 1e-5 * gauss(random))
    };
    tables(600, row, gives(&["x + y - z"], 0));
}
