//! Tables that are no cloud around a shape: exact, gridded, repeated, steady or spread over decades.

use crate::dirty::{between, degrees, discover, gauss};
use crate::equations;
use fastrand::Rng;
use nbm::{Conclusion, Discovery, Points};

fn table<const N: usize>(count: usize, mut row: impl FnMut(usize, &mut Rng) -> [f64; N]) -> Discovery {
    let mut random = Rng::with_seed(7);
    let cells: Vec<f64> = (0..count).flat_map(|i| row(i, &mut random)).collect();
    discover(&Points::from_doubles(&cells, &[0.0; N]).unwrap())
}

#[test]
fn exact_data_get_a_tolerance_of_zero() {
    let found = table(60, |i, _| {
        let t = i as f64 - 30.0;
        [t, t * t + f64::from(i % 10 == 3), t * t * t + if i == 7 { 5000.0 } else { 0.0 }]
    });
    assert_eq!(equations(&found), ["x*z - y^2", "x*y - z", "x^2 - y"]);
    assert_eq!(found.outliers, [3, 7, 13, 23, 33, 43, 53]);
    assert!(found.noise == [0.0; 3] && found.outcome.points().tolerance().iter().all(|x| x.to_f64() == 0.0));
    assert_eq!(equations(&table(5, |i, _| [2.0 * i as f64 + 1.0, i as f64])), ["x - 2*y - 1"]);
}

#[test]
fn rounding_to_doubles_is_noise_too() {
    let found = table(100, |_, random| <[f64; 2]>::from(between(random, 0.0, 7.0).sin_cos()));
    assert!(equations(&found) == ["x^2 + y^2 - 1"] && found.outliers.is_empty());
}

#[test]
fn the_values_of_a_setting_are_no_equation() {
    let saddle = table(300, |i, random| {
        let [x, y] = [(i % 3) as f64, (i / 3 % 5) as f64];
        [x, y, x * y + 0.01 * gauss(random)]
    });
    assert!(equations(&saddle) == ["x*y - z"] && saddle.outliers.is_empty(), "{:?}", equations(&saddle));
    let noise = table(300, |i, random| [(i % 5) as f64, f64::from(i % 7 < 2), gauss(random)]);
    assert_eq!(noise.conclusion, Conclusion::Nothing);
}

#[test]
fn repeats_add_no_evidence() {
    let five = table(500, |i, _| [((i % 5) as f64 * 1.7).sin(), ((i % 5) as f64 * 0.9).exp()]);
    assert_eq!(five.conclusion, Conclusion::TooFewPoints);
    // An instrument that reads 0, 0 when it drops out.
    let dropouts = table(300, |i, random| {
        let (sine, cosine) = between(random, 0.0, 7.0).sin_cos();
        if i % 3 == 0 {
            [0.0, 0.0]
        } else {
            [3.0 + cosine + 0.01 * gauss(random), sine + 0.01 * gauss(random)]
        }
    });
    assert!(equations(&dropouts) == ["x^2 + y^2 - 6*x + 8"] && dropouts.outliers.len() == 100);
}

#[test]
fn a_steady_column_is_an_equation() {
    for (height, noise, plane) in [(0.0, 0.005, "z"), (3.0, 0.0, "z - 3")] {
        let found = table(300, |_, random| {
            let (sine, cosine) = between(random, 0.0, 7.0).sin_cos();
            [cosine + 0.005 * gauss(random), sine + 0.005 * gauss(random), height + noise * gauss(random)]
        });
        assert_eq!(equations(&found), [plane, "x^2 + y^2 - 1"]);
    }
    let level = table(200, |_, random| [between(random, -2.0, 2.0), 1.0 + 0.005 * gauss(random)]);
    assert_eq!(equations(&level), ["y - 1"]);
}

#[test]
fn a_column_that_was_computed_from_noisy_ones_does_no_harm() {
    let found = table(300, |_, random| {
        let (sine, cosine) = between(random, 0.0, 7.0).sin_cos();
        let [x, y] = [cosine, sine].map(|x| x + 0.005 * gauss(random));
        [x, y, x + y]
    });
    assert_eq!(equations(&found), ["x + y - z", "y^2 - y*z + 1/2*z^2 - 1/2"]);
}

#[test]
fn noise_in_one_column_or_with_heavy_tails_costs_few_points() {
    let graph = table(400, |i, random| {
        let x = i as f64 / 100.0 - 2.0;
        [x, x * x * x - x + 0.02 * gauss(random)]
    });
    assert!(equations(&graph) == ["x^3 - x - y"] && graph.outliers.is_empty(), "{:?}", equations(&graph));
    assert!(graph.noise[0] < 0.2 * graph.noise[1], "{:?}", graph.noise);
    let laplace = table(2000, |_, random| {
        let (sine, cosine) = between(random, 0.0, 7.0).sin_cos();
        [cosine, sine].map(|x| x + 0.003 * (random.f64().ln() - random.f64().ln()))
    });
    assert!(degrees(&laplace) == [2] && laplace.outliers.len() <= 4, "{:?}", laplace.outliers);
}

#[test]
fn points_spread_over_decades_are_kept() {
    let found = table(40, |i, random| {
        let x = 1.25f64.powi(i as i32);
        [3.0 * x + 0.001 * gauss(random), x]
    });
    assert!(equations(&found) == ["x - 3*y"] && found.outliers.is_empty(), "{:?}", found.outliers);
}

#[test]
fn huge_values_are_outliers_or_a_clear_error() {
    let found =
        table(
            50,
            |i, random| {
                if i == 9 { [1e300, -1e300] } else { [i as f64, 2.0 * i as f64 + 0.01 * gauss(random)] }
            },
        );
    assert!(degrees(&found) == [1] && found.outliers == [9]);
    let cells: Vec<String> = (0..40).map(|i| format!("{i}e400")).collect();
    let points = Points::from_strings(&cells, &["0".to_owned(), "0".to_owned()]).unwrap();
    assert!(nbm::discover(&points, 0.4, &Default::default()).err().unwrap().to_string().contains("column 1"));
}

#[test]
fn a_rough_trend_in_part_of_the_points_is_no_second_relation() {
    let found = table(600, |i, random| {
        let [x, free] = [between(random, -1.0, 1.0), between(random, -1.0, 1.0)];
        let y = if i % 4 == 0 { free } else { 0.5 * x + 0.01 * free };
        [x, y, x + y].map(|value| value + 1e-5 * gauss(random))
    });
    assert!(equations(&found) == ["x + y - z"] && found.outliers.is_empty(), "{:?}", equations(&found));
}
