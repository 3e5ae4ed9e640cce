//! How often the true equation is recovered from noisy samples, and what proofs and thinning cost.

#[path = "../tests/common/mod.rs"]
mod common;

use common::shapes::{CIRCLE, Shape, TORUS, TWISTED_CUBIC};
use fastrand::Rng;
use nbm::{CoefficientKind, Dialect, Names, Options, Thinning};
use std::f64::consts::TAU;
use std::time::Instant;

fn angle(random: &mut Rng) -> (f64, f64) {
    (TAU * random.f64()).sin_cos()
}

/// Each with its degree and its equations.
fn known() -> [(Shape, u32, &'static str); 10] {
    let curve = |name, sample| CIRCLE.with_sampler(name, sample);
    let ellipse = |r: &mut Rng| [angle(r)].map(|(s, c)| vec![3.0 + 2.0 * c, -1.0 + 3.0 * s])[0].clone();
    let arc = |r: &mut Rng| {
        [(0.5 * r.f64()).sin_cos()].map(|(s, c)| vec![30.0 + 5.0 * c, 40.0 + 5.0 * s])[0].clone()
    };
    let lemniscate =
        |r: &mut Rng| [angle(r)].map(|(s, c)| vec![c / (1.0 + s * s), s * c / (1.0 + s * s)])[0].clone();
    let sphere = |r: &mut Rng| {
        [(angle(r), angle(r))].map(|(a, b)| vec![1.0 + 2.0 * a.0 * b.0, 2.0 * a.0 * b.1, 2.0 * a.1])[0]
            .clone()
    };
    [
        (CIRCLE, 2, "x^2 + y^2 - 1"),
        (curve("ellipse", ellipse), 2, "x^2 + 4/9*y^2 - 6*x + 8/9*y + 49/9"),
        (curve("29° arc", arc), 2, "x^2 + y^2 - 60*x - 80*y + 2475"),
        (curve("hyperbola", |r| [1.0 + 5.0 * r.f64()].map(|x| vec![x, 6.0 / x])[0].clone()), 2, "x*y - 6"),
        (
            curve("nodal cubic", |r| {
                [3.0 * r.f64() - 1.5].map(|t| vec![t * t - 1.0, t * t * t - t])[0].clone()
            }),
            3,
            "x^3 + x^2 - y^2",
        ),
        (curve("lemniscate", lemniscate), 4, "x^4 + 2*x^2*y^2 + y^4 - x^2 + y^2"),
        (
            curve("plane", |r| {
                [(r.f64(), r.f64())].map(|(y, z)| vec![y / 3.0 - 1.25 * z + 2.0, y, z])[0].clone()
            }),
            1,
            "x - 1/3*y + 5/4*z - 2",
        ),
        (curve("sphere", sphere), 2, "x^2 + y^2 + z^2 - 2*x - 3"),
        (TWISTED_CUBIC, 2, "x*z - y^2; x*y - z; x^2 - y"),
        (TORUS, 4, "x^4 + 2*x^2*y^2 + 2*x^2*z^2 + y^4 + 2*y^2*z^2 + z^4 - 10*x^2 - 10*y^2 + 6*z^2 + 9"),
    ]
}

fn doubles(max_degree: u32) -> Options {
    Options::default().coefficients(CoefficientKind::Double).max_degree(Some(max_degree))
}

fn recovery() {
    println!("| Shape | Samples | True equation | Another proved one | None proved |\n|---|--:|--:|--:|--:|");
    let mut totals = [0; 3];
    for (shape, degree, truth) in known() {
        let mut counts = [0; 3];
        for seed in 0..20 {
            let points = shape.points([50, 100, 200, 400][seed as usize % 4], seed);
            let outcome = nbm::compute(&points, &doubles(degree)).unwrap();
            let names = Names::standard(points.dimension(), Dialect::Text);
            let found = outcome.simplest_forms(&Options::default()).unwrap();
            let found: Vec<String> = found.iter().flatten().map(|g| g.to_text(&names)).collect();
            counts[if found.join("; ") == truth { 0 } else { 1 + usize::from(found.is_empty()) }] += 1;
        }
        println!("| {} | 20 | {} | {} | {} |", shape.name, counts[0], counts[1], counts[2]);
        totals = [0, 1, 2].map(|i| totals[i] + counts[i]);
    }
    println!("| all | {} | {} | {} | {} |\n", totals.iter().sum::<i32>(), totals[0], totals[1], totals[2]);
}

/// The least of three runs, or one long one.
fn seconds<T>(run: impl Fn() -> nbm::Result<T>) -> f64 {
    let once = |_| {
        let start = Instant::now();
        run().unwrap();
        start.elapsed().as_secs_f64()
    };
    let first = once(0);
    if first > 2.0 { first } else { (0..2).map(once).fold(first, f64::min) }
}

fn costs() {
    let options = Options::default();
    println!(
        "| torus, degree ≤ 4 | NBM | Witness | Simplest | Joint witness | Stability | Measures |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for count in [10_000, 100_000, 1_000_000] {
        let points = TORUS.points(count, 1);
        let (outcome, run) =
            (nbm::compute(&points, &doubles(4)).unwrap(), seconds(|| nbm::compute(&points, &doubles(4))));
        let costs = [
            seconds(|| outcome.witnesses(&options).inspect(|found| assert!(found[0].is_some()))),
            seconds(|| outcome.simplest_forms(&options)),
            seconds(|| outcome.joint_witness(None, &options).inspect(|found| assert!(found.is_some()))),
            seconds(|| outcome.stability(&options)),
            seconds(|| outcome.measures(&options)),
        ];
        println!(
            "| {count} points | {run:.3} s | {} |",
            costs.map(|cost| format!("{:.1}×", cost / run)).join(" | ")
        );
    }
}

fn thinning() {
    let options = Options::default();
    println!(
        "\n| Thinning 100,000 points of a torus | Grid | Aggregation | Subdivision |\n|---|--:|--:|--:|"
    );
    for tolerance in ["0.002", "0.02", "0.2"] {
        let points = common::shapes::points(&TORUS.csv(100_000, 1), tolerance);
        let cell = |method| {
            let start = Instant::now();
            let groups = points.thin(method, &options).unwrap().weights.len();
            format!("{:.2} s, {groups} left", start.elapsed().as_secs_f64())
        };
        println!(
            "| ε = {tolerance} | {} |",
            [Thinning::Grid, Thinning::Aggregation, Thinning::Subdivision].map(cell).join(" | ")
        );
    }
}

/// A word on the command line picks one table.
fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    for (name, table) in [("recovery", recovery as fn()), ("costs", costs), ("thinning", thinning)] {
        if words.is_empty() || words.iter().any(|word| word == name) {
            table();
        }
    }
}
