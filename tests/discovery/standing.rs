//! What a finding says of itself: its standing, its doubts, its distances and the forms that it weighed.

use crate::dirty::{DIRT, SIGMA, Shape, between, discover, gauss, shape};
use crate::{drawn, mostly};
use nbm::{Conclusion, Dialect, Discovery, Names, Standing, Tolerance};
use std::f64::consts::TAU;

fn is_warned_of(found: &Discovery, words: &str) -> bool {
    found.conclusion == Conclusion::Ambiguous
        && found.warnings().iter().any(|warning| warning.contains(words))
}

fn circle(seed: u64, count: usize, noise: f64, radius: impl Fn(f64) -> f64) -> Discovery {
    drawn(seed, count, |_, random| {
        let angle = between(random, 0.0, TAU);
        [3.0 + radius(angle) * angle.cos(), radius(angle) * angle.sin()].map(|x| x + noise * gauss(random))
    })
}

#[test]
fn the_standing_follows_from_what_is_left() {
    let standing = |found: Discovery| (found.shapes[0].standing, found.conclusion);
    mostly(|seed| standing(circle(seed, 200, 0.0, |_| 2.0)) == (Standing::Exact, Conclusion::Found));
    mostly(|seed| standing(circle(seed, 200, 0.01, |_| 2.0)) == (Standing::WithinNoise, Conclusion::Found));
    mostly(|seed| {
        let found = circle(seed, 200, 0.001, |angle| 2.0 + 0.004 * (11.0 * angle).cos());
        is_warned_of(&found, "same side") && found.shapes[0].standing == Standing::Approximate
    });
}

#[test]
fn a_close_approximation_is_never_called_exact() {
    for seed in crate::seeds(5) {
        let found = drawn(seed, 150, |_, random| [between(random, 0.0, 6.0)].map(|x| [x, x.sin()])[0]);
        assert!(
            found.shapes[0].standing != Standing::Exact && found.conclusion == Conclusion::Ambiguous,
            "seed {seed}"
        );
    }
}

#[test]
fn points_that_are_set_aside_may_show_a_pattern() {
    mostly(|seed| {
        let found = drawn(seed, 300, |i, random| {
            let x = between(random, -1.0, 1.0);
            [x, if i % 4 == 0 { 3.0 + x * x } else { x }].map(|x| x + 0.003 * gauss(random))
        });
        // Their union is as good an answer.
        found.outliers.is_empty()
            || (is_warned_of(&found, "shape of their own")
                && found.shapes[0].standing == Standing::Approximate)
    });
    mostly(|seed| {
        let found = drawn(seed, 100, |i, random| {
            let drift = (i as f64 - 90.0).max(0.0) * (0.3 + 0.1 * gauss(random));
            [i as f64, i as f64 + drift + 0.01 * gauss(random)]
        });
        is_warned_of(&found, "carry on")
    });
}

#[test]
fn the_forms_that_were_weighed_show_what_each_leaves() {
    mostly(|seed| {
        let found = discover(&shape("ellipse").sample(DIRT[2], seed).points("0"));
        let [line, circle, conic, cubic] = &found.shapes[0].alternatives[..] else { return false };
        let is_noise = |noise: f64| (noise / SIGMA - 1.0).abs() < 0.2;
        [line, circle, conic, cubic].map(|other| (&other.form[..], other.is_chosen))
            == [("line", false), ("circle", false), ("conic", true), ("cubic", false)]
            && line.noise[0] > circle.noise[0]
            && circle.noise[0] > 0.2
            && is_noise(conic.noise[0])
            && is_noise(cubic.noise[0])
    });
}

#[test]
fn distances_are_those_to_the_shape_in_the_inputs_units() {
    let radius = |i: usize| {
        50.0 + [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 7.0, 0.0, 0.0, -20.0][i % 10] * (1.0 + 0.9 * (i as f64).sin())
    };
    mostly(|seed| {
        let found = drawn(seed, 300, |i, random| {
            let (sine, cosine) = between(random, 0.0, TAU).sin_cos();
            [radius(i) * cosine, radius(i) * sine].map(|x| x + 0.01 * gauss(random))
        });
        found.distances.len() == 300
            && (0..300).all(|i| (found.distances[i] - (radius(i) - 50.0).abs()).abs() < 0.05)
    });
}

#[test]
fn noise_may_grow_with_the_value() {
    mostly(|seed| {
        let found = drawn(seed, 300, |_, random| {
            let x = 10f64.powf(between(random, -1.0, 1.0));
            [x, 1.5 * x * x * (1.0 + 0.01 * gauss(random))]
        });
        let shape = &found.shapes[0];
        // A square doubles the relative error of x.
        let noise = (2.0 * shape.relative_noise[0]).hypot(shape.relative_noise[1]);
        (0.008..0.012).contains(&noise)
            && matches!(shape.tolerance[1], Tolerance::Percent(_))
            && shape.proved == [true]
            && shape.equations[0].terms().len() == 2
    });
}

/// The squared error of a fit with k coefficients is k·σ² in all, and rounding must add little to that.
#[test]
fn the_equation_is_as_near_the_truth_as_a_best_fit_and_has_decimals() {
    let (mut squares, mut count) = (0.0, 0.0);
    for seed in crate::seeds(40) {
        let random = &mut fastrand::Rng::with_seed(!seed);
        let [x, y, radius] = [300.0, -80.0, 20.0].map(|size| size * between(random, 1.0, 2.0));
        let at = |i: usize| [x + radius * (0.02 * i as f64).cos(), y + radius * (0.02 * i as f64).sin()];
        let shape =
            drawn(seed, 150, |i, random| at(i).map(|x| x + 0.1 * gauss(random))).shapes.swap_remove(0);
        let values = shape.equations[0].evaluate(&(0..150).flat_map(at).collect::<Vec<_>>()).unwrap();
        squares += values.iter().map(|value| (value / (2.0 * radius * 0.1)).powi(2)).sum::<f64>();
        count += 1.0;
        let text = &shape.to_texts(&Names::standard(2, Dialect::Text))[0];
        assert!(!text.contains('/') && text.len() < 60, "{text}");
    }
    assert!(squares / count < 4.8, "{}", squares / count);
}

#[test]
fn very_many_points_lose_no_term() {
    let torus = |random: &mut fastrand::Rng| {
        let [a, b] = [0; 2].map(|_| between(random, 0.0, TAU).sin_cos());
        vec![(2.0 + 0.7 * b.1) * a.1, (2.0 + 0.7 * b.1) * a.0, 0.7 * b.0]
    };
    for seed in crate::seeds(3) {
        let sample = Shape { count: 100_000, draw: torus, ..shape("torus") }.sample(DIRT[0], seed);
        let found = discover(&sample.points("0"));
        let text = &found.shapes[0].to_texts(&Names::standard(3, Dialect::Text))[0];
        assert!(
            sample.recovered(&found)[0] && ["x^4", "y^4", "z^4"].iter().all(|term| text.contains(term)),
            "{text}"
        );
    }
}

#[test]
fn a_circle_with_an_error_of_form_is_no_sure_ellipse() {
    let oval = |seed: u64, part: f64| {
        circle(seed, 60, 0.001, move |angle| (1.0 + part * (2.0 * angle).cos()).sqrt().recip())
    };
    mostly(|seed| is_warned_of(&oval(seed, 0.02), "errors of form"));
    mostly(|seed| oval(seed, 0.3).conclusion == Conclusion::Found);
}
