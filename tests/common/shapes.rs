//! Seeded noisy samples of known curves and surfaces, for tests and benchmarks.

use fastrand::Rng;
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub struct Shape {
    pub name: &'static str,
    pub tolerance: &'static str,
    decimals: usize,
    sample: fn(&mut Rng) -> Vec<f64>,
}

fn between(random: &mut Rng) -> f64 {
    2.0 * random.f64() - 1.0
}

fn circle(random: &mut Rng) -> Vec<f64> {
    let (sine, cosine) = (TAU * random.f64()).sin_cos();
    vec![cosine, sine]
}

fn torus(random: &mut Rng) -> Vec<f64> {
    let (around, tube) = (circle(random), circle(random));
    vec![(2.0 + tube[0]) * around[0], (2.0 + tube[0]) * around[1], tube[1]]
}

fn twisted_cubic(random: &mut Rng) -> Vec<f64> {
    let t = between(random);
    (1..=3).map(|power| t.powi(power)).collect()
}

/// A uniform rotation matrix: a random unit vector, a second at right angles, and their cross product.
fn rotation(random: &mut Rng) -> Vec<f64> {
    let (z, around, twist) = (between(random), circle(random), circle(random));
    let r = (1.0 - z * z).sqrt();
    let (east, north) = ([-around[1], around[0], 0.0], [-z * around[0], -z * around[1], r]);
    let mixed = |a: f64, b: f64| (0..3).map(move |k| a * east[k] + b * north[k]);
    [r * around[0], r * around[1], z]
        .into_iter()
        .chain(mixed(twist[0], twist[1]))
        .chain(mixed(-twist[1], twist[0]))
        .collect()
}

const fn shape(
    name: &'static str,
    tolerance: &'static str,
    decimals: usize,
    sample: fn(&mut Rng) -> Vec<f64>,
) -> Shape {
    Shape { name, tolerance, decimals, sample }
}

pub const CIRCLE: Shape = shape("circle", "0.0001", 6, circle);
pub const TORUS: Shape = shape("torus", "0.0001", 6, torus);
pub const TWISTED_CUBIC: Shape = shape("twisted-cubic", "0.001", 5, twisted_cubic);
pub const ROTATIONS: Shape = shape("rotations", "0.0001", 6, rotation);
pub const CUBE: Shape = shape("cube", "0.000001", 7, |random| (0..3).map(|_| between(random)).collect());
pub const SQUARE: Shape = shape("square", "0.000001", 7, |random| (0..2).map(|_| between(random)).collect());
/// Most points are near (1, 1), and a few near 150 on either axis.
pub const HEAVY_TAILS: Shape = shape("heavy tails", "0.000001", 7, |random| {
    (0..2).map(|_| (5.0 * random.f64() * random.f64()).exp()).collect()
});
pub const HYPERCUBE: Shape =
    shape("50-cube", "0.000001", 7, |random| (0..50).map(|_| between(random)).collect());
pub const INTEGERS: Shape =
    shape("integers", "0", 0, |random| (0..3).map(|_| random.i8(-99..=99).into()).collect());

impl Shape {
    pub const fn with_sampler(self, name: &'static str, sample: fn(&mut Rng) -> Vec<f64>) -> Self {
        Self { name, sample, ..self }
    }

    /// Comma-separated rows. The noise is up to 0.9 of the tolerance on each coordinate.
    pub fn csv(&self, count: usize, seed: u64) -> String {
        let (mut random, noise) = (Rng::with_seed(seed), 0.9 * self.tolerance.parse::<f64>().unwrap());
        let mut row = || {
            let exact = (self.sample)(&mut random);
            let cells =
                exact.iter().map(|x| format!("{:.*}", self.decimals, x + noise * between(&mut random)));
            cells.collect::<Vec<_>>().join(",") + "\n"
        };
        (0..count).map(|_| row()).collect()
    }

    pub fn points(&self, count: usize, seed: u64) -> nbm::Points {
        points(&self.csv(count, seed), self.tolerance)
    }
}

/// Rows of unevenly spread integers and then `outlier`, such as a 99999 that stands for a missing value.
pub fn line_and_outlier(count: usize, outlier: &str) -> String {
    (0..count).map(|i| format!("{}\n", i * i * i % 1013)).collect::<String>() + outlier + "\n"
}

/// Exact points from comma-separated rows, with one tolerance for every column.
pub fn points(csv: &str, tolerance: &str) -> nbm::Points {
    let rows = || csv.lines().filter(|line| !line.starts_with('#'));
    let cells: Vec<&str> = rows().flat_map(|line| line.split(',')).collect();
    nbm::Points::from_strings(&cells, &vec![tolerance; cells.len() / rows().count()]).unwrap()
}
