//! Known shapes under noise and outliers.

use crate::dirty::{DIRT, SIGMA, Shape, degrees, discover, doubles, shape};
use crate::{equations, mostly};
use nbm::{Discovery, Number, Order, Outcome, Points};

#[test]
fn equations_are_the_true_ones_where_those_are_simple() {
    let cases: [(&str, &[&str]); 4] = [
        ("quarter circle", &["x^2 + y^2 - 4"]),
        ("nodal cubic", &["x^3 + x^2 - y^2"]),
        ("twisted cubic", &["x^2 - y", "x*y - z", "x*z - y^2"]),
        ("torus", &["x^4 + 2*x^2*y^2 + 2*x^2*z^2 + y^4 + 2*y^2*z^2 + z^4 - 10*x^2 - 10*y^2 + 6*z^2 + 9"]),
    ];
    for (name, expected) in cases {
        mostly(|seed| equations(&discover(&shape(name).sample(DIRT[2], seed).points("0"))) == expected);
    }
}

#[test]
fn each_columns_noise_is_estimated() {
    mostly(|seed| {
        let found = discover(&shape("ellipsoid").sample(DIRT[2], seed).in_mixed_units().points("0"));
        found
            .noise
            .iter()
            .zip([1000.0, 0.01, 1.0])
            .all(|(noise, unit)| (noise / (SIGMA * unit) - 1.0).abs() < 0.2)
    });
}

#[test]
fn given_proportions_are_kept() {
    let rows = shape("ellipse").sample(DIRT[2], 1).rows;
    let cells: Vec<f64> = rows.iter().flat_map(|row| [1000.0 * row[0], 0.01 * row[1]]).collect();
    let found = discover(&Points::from_doubles(&cells, &[1e5, 1.0]).unwrap());
    assert!((found.noise[0] / found.noise[1] / 1e5 - 1.0).abs() < 1e-9 && degrees(&found) == [2]);
    assert!((found.noise[0] / (1000.0 * SIGMA) - 1.0).abs() < 0.15, "{:?}", found.noise);
}

/// A plain run on the kept points, with the discovered tolerance times `factor`.
fn plain(points: &Points, found: &Discovery, factor: Option<f64>) -> Outcome {
    let kept = (0..points.count()).filter(|i| !found.outliers.contains(i));
    let times =
        |x: &Number| factor.map_or(x.clone(), |factor| Number::from_f64(factor * x.to_f64()).unwrap());
    let tolerance = found.outcome.points().tolerance().iter().map(times).collect();
    let input = Points::new(kept.flat_map(|i| points.point(i).to_vec()).collect(), tolerance).unwrap();
    let order = found.order_matrix.as_ref().map(|matrix| Order::matrix(points.dimension(), matrix).unwrap());
    nbm::compute(&input, &doubles().order(order.unwrap_or_default()).max_degree(Some(found.degree))).unwrap()
}

#[test]
fn the_result_is_the_exact_one_for_the_chosen_input_over_the_stated_range() {
    let heads =
        |outcome: &Outcome| outcome.polynomials().iter().map(|g| g.head().clone()).collect::<Vec<_>>();
    let digits =
        |outcome: &Outcome| outcome.polynomials().iter().map(|g| g.to_doubles().unwrap()).collect::<Vec<_>>();
    for name in ["quarter circle", "tilted circle", "twisted cubic", "lemniscate"] {
        let points = shape(name).sample(DIRT[3], 4).points("0");
        let found = discover(&points);
        assert_eq!(digits(&plain(&points, &found, None)), digits(&found.outcome), "{name}");
        let (least, greatest) = found.tolerance_range;
        for (factor, same) in
            [(0.99 * least, false), (1.01 * least, true), (0.99 * greatest, true), (1.01 * greatest, false)]
        {
            assert_eq!(
                heads(&plain(&points, &found, Some(factor))) == heads(&found.outcome),
                same,
                "{name} {factor}"
            );
        }
    }
}

#[test]
fn the_range_holds_for_very_many_points_too() {
    let points = Shape { count: 210_000, ..shape("line") }.sample(DIRT[0], 1).points("0");
    let found = discover(&points);
    let (least, greatest) = found.tolerance_range;
    let counts = [0.99 * least, 1.01 * least, 0.99 * greatest]
        .map(|x| plain(&points, &found, Some(x)).polynomials().len());
    assert!(counts == [0, 1, 1] && greatest > 10.0, "{counts:?} {greatest}");
}

#[test]
fn the_variables_are_ranked_anew_only_without_an_order() {
    let sample = shape("twisted cubic").sample(DIRT[0], 1);
    let free = discover(&sample.points("0"));
    assert!(free.order_matrix.is_some() && sample.recovered(&free) == [true, true]);
    for order in [Order::DEG_LEX, Order::DEG_REV_LEX, Order::LEX] {
        let found = nbm::discover(&sample.points("0"), 0.4, &doubles().order(order)).unwrap();
        assert!(found.order_matrix.is_none() && sample.recovered(&found)[0], "{:?}", equations(&found));
    }
}

#[test]
fn points_beyond_the_sample_are_classified_too() {
    let sample = Shape { count: 30_000, ..shape("tilted circle") }.sample(DIRT[2], 1);
    let found = discover(&sample.points("0"));
    assert!(
        sample.recovered(&found) == [true, true] && sample.lost(&found) <= 3 && found.outliers.len() >= 2990
    );
}
