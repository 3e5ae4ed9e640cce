//! Seeded points as instruments give them, with Gaussian noise and outliers, and the rule that scores a discovery.
#![allow(dead_code)]

use fastrand::Rng;
use nbm::{Discovery, Options, Points, Polynomial};
use std::f64::consts::TAU;

pub const SIGMA: f64 = 0.005;

#[derive(Clone, Copy)]
pub struct Shape {
    pub name: &'static str,
    pub count: usize,
    /// Of the relations that generate its ideal.
    pub degrees: &'static [u32],
    pub draw: fn(&mut Rng) -> Vec<f64>,
}

pub fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn turn(random: &mut Rng, share: f64) -> (f64, f64) {
    (TAU * share * random.f64()).sin_cos()
}

pub fn gauss(random: &mut Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * turn(random, 1.0).0
}

fn sphere(random: &mut Rng, dimension: usize) -> Vec<f64> {
    let point: Vec<f64> = (0..dimension).map(|_| gauss(random)).collect();
    let length = point.iter().map(|x| x * x).sum::<f64>().sqrt();
    point.iter().map(|x| x / length).collect()
}

/// Gram and Schmidt's frame of two random vectors, and their cross product.
fn rotation(random: &mut Rng) -> Vec<f64> {
    let (a, b) = (sphere(random, 3), sphere(random, 3));
    let cosine: f64 = a.iter().zip(&b).map(|(a, b)| a * b).sum();
    let b: Vec<f64> = (0..3).map(|k| (b[k] - cosine * a[k]) / (1.0 - cosine * cosine).sqrt()).collect();
    let c = (0..3).map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]).collect();
    [a, b, c].concat()
}

/// A table of shapes: the name, the usual count, the degrees, the parameters and the point.
macro_rules! shapes {
    ($random:ident; $($name:literal $count:literal $degrees:expr, $parameters:pat = $drawn:expr => $point:expr;)*) => {
        &[$(Shape {
            name: $name,
            count: $count,
            degrees: &$degrees,
            draw: |$random| {
                let $parameters = $drawn;
                $point.to_vec()
            },
        }),*]
    };
}

pub const SHAPES: &[Shape] = shapes! { r;
    "line" 300 [1], t = between(r, -2.0, 2.0) => [t, 0.5 * t + 1.0];
    "ellipse" 500 [2], (s, c) = turn(r, 1.0) => [2.0 * c + 0.5 * s + 3.0, s - 1.0];
    "quarter circle" 400 [2], (s, c) = turn(r, 0.25) => [2.0 * c, 2.0 * s];
    "parabola" 300 [2], t = between(r, -1.5, 1.5) => [t, t * t - 1.0];
    "crossing lines" 400 [2], t = between(r, -1.5, 1.5) => [t, if r.bool() { 0.7 * t } else { -1.2 * t }];
    "nodal cubic" 600 [3], t = between(r, -1.4, 1.4) => [t * t - 1.0, t * t * t - t];
    "lemniscate" 800 [4], (s, c) = turn(r, 1.0) => [2.0 * c / (1.0 + s * s), 2.0 * s * c / (1.0 + s * s)];
    "two circles" 800 [4], (s, c) = turn(r, 1.0) => if r.bool() { [c + 1.2, s] } else { [0.7 * c - 1.0, 0.7 * s] };
    "far ellipse" 500 [2], (s, c) = turn(r, 1.0) => [500_000.0 + 3.0 * c + 0.8 * s, 4_100_000.0 + 2.0 * s];
    "line in space" 300 [1, 1], t = between(r, -2.0, 2.0) => [t, 0.5 * t + 1.0, 2.0 - 0.8 * t];
    "ellipsoid" 800 [2], p = sphere(r, 3) => [1.5 * p[0] + 0.3 * p[1] + 2.0, p[1] - 1.0, 0.7 * p[2] + 0.2 * p[0]];
    "cone" 800 [2], ((s, c), t) = (turn(r, 1.0), between(r, -1.5, 1.5)) => [t * c, t * s, t];
    "twisted cubic" 600 [2, 2, 2], t = between(r, -1.0, 1.0) => [t, t * t, t * t * t];
    "tilted circle" 500 [1, 2], (s, c) = turn(r, 1.0) => [c, 0.8 * s, 0.6 * s + 1.0];
    "Viviani's curve" 800 [2, 2], (s, c) = turn(r, 1.0) => [2.0 * c * c, 2.0 * s * c, 2.0 * s];
    "crown" 900 [2, 3], (s, c) = turn(r, 1.0) => [c, s, 4.0 * c * c * c - 3.0 * c];
    "torus" 2000 [4], (a, b) = (turn(r, 1.0), turn(r, 1.0)) => [(2.0 + b.1) * a.1, (2.0 + b.1) * a.0, b.0];
    "flat torus" 1000 [2, 2], (a, b) = (turn(r, 1.0), turn(r, 1.0)) => [a.0, a.1, b.0, b.1];
    "rotations" 1500 [2; 20], p = rotation(r) => p;
};

/// Shapes that the points cover too little of.
pub const PARTIAL: &[Shape] = shapes! { r;
    "short arc" 300 [2], (s, c) = turn(r, 0.09) => [2.0 * c + 0.6 * s, 2.0 * s - 0.6 * c];
    "band" 600 [2], ((s, c), z) = (turn(r, 1.0), between(r, -0.15, 0.15)) =>
        [1.5 * c * (1.0 - z * z).sqrt(), s * (1.0 - z * z).sqrt(), z + 0.2 * c * (1.0 - z * z).sqrt()];
};

pub const CLOUDS: &[Shape] = shapes! { r;
    "blob" 500 [], a = gauss(r) => [a, gauss(r)];
    "cube" 800 [], a = r.f64() => [a, r.f64(), r.f64()];
    "correlated blob" 600 [], a = gauss(r) => [a, 0.6 * a + 0.8 * gauss(r), 0.3 * a + gauss(r)];
    "clusters" 500 [], k = f64::from(r.u8(..4)) => [k * (2.3 * k).cos() + 0.1 * gauss(r), (2.3 * k).sin() + 0.1 * gauss(r)];
    "heavy tails" 500 [], (s, c) = turn(r, 1.0) => [s / c, (1.5 * gauss(r)).exp()];
};

pub fn shape(name: &str) -> Shape {
    *[SHAPES, PARTIAL, CLOUDS].concat().iter().find(|shape| shape.name == name).unwrap()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dirt {
    /// This share is spread over the shape's box and beyond. From a tenth up, one cell holds 99999.
    Scattered(f64),
    /// This share is in one clump of any size, near or far.
    Clump(f64),
}

pub const DIRT: [Dirt; 5] = [
    Dirt::Scattered(0.0),
    Dirt::Scattered(0.02),
    Dirt::Scattered(0.1),
    Dirt::Scattered(0.3),
    Dirt::Clump(0.3),
];

pub struct Sample {
    pub shape: Shape,
    pub rows: Vec<Vec<f64>>,
    /// Each point's true position, or `None` for an outlier.
    pub truth: Vec<Option<Vec<f64>>>,
    /// The factor on each column, in turn.
    pub units: &'static [f64],
}

impl Shape {
    pub fn sample(self, dirt: Dirt, seed: u64) -> Sample {
        let random = &mut Rng::with_seed(
            self.name.bytes().fold(seed, |hash, byte| hash.wrapping_mul(31) ^ u64::from(byte)),
        );
        let exact: Vec<Vec<f64>> = (0..self.count).map(|_| (self.draw)(random)).collect();
        let ends = |k: usize| {
            exact.iter().fold((f64::MAX, f64::MIN), |(low, high), p| (low.min(p[k]), high.max(p[k])))
        };
        let ends: Vec<(f64, f64)> = (0..exact[0].len()).map(ends).collect();
        let around = |random: &mut Rng, margin: f64| -> Vec<f64> {
            ends.iter().map(|&(a, b)| between(random, a - margin * (b - a), b + margin * (b - a))).collect()
        };
        let mut rows: Vec<Vec<f64>> =
            exact.iter().map(|p| p.iter().map(|x| x + SIGMA * gauss(random)).collect()).collect();
        let (width, margin) = ([0.002, 0.02, 0.1][random.usize(..3)], [0.25, 1.0, 10.0][random.usize(..3)]);
        let centre = around(random, margin);
        let mut truth: Vec<Option<Vec<f64>>> = exact.iter().cloned().map(Some).collect();
        let (Dirt::Scattered(share) | Dirt::Clump(share)) = dirt;
        let strays = random.choose_multiple(0..self.count, (share * self.count as f64).round() as usize);
        for &i in &strays {
            truth[i] = None;
            rows[i] = match dirt {
                Dirt::Scattered(_) => around(random, 0.25),
                Dirt::Clump(_) => {
                    centre.iter().zip(&ends).map(|(x, (a, b))| x + width * (b - a) * gauss(random)).collect()
                }
            };
        }
        if dirt == Dirt::Scattered(share) && share >= 0.1 {
            rows[strays[0]][0] = 99999.0;
        }
        Sample { shape: self, rows, truth, units: &[1.0] }
    }
}

pub fn discover(points: &Points) -> Discovery {
    nbm::discover(points, Discovery::DEFAULT_SHARE, &doubles()).unwrap()
}

pub fn doubles() -> Options {
    Options::default().coefficients(nbm::CoefficientKind::Double)
}

pub fn degrees(found: &Discovery) -> Vec<u32> {
    let mut degrees: Vec<u32> = found.outcome.polynomials().iter().map(|g| g.head().degree()).collect();
    degrees.sort_unstable();
    degrees
}

impl Sample {
    pub fn in_mixed_units(self) -> Self {
        Self { units: &[1000.0, 0.01, 1.0], ..self }
    }

    fn scaled(&self, row: &[f64]) -> Vec<f64> {
        row.iter().zip(self.units.iter().cycle()).map(|(x, unit)| x * unit).collect()
    }

    pub fn csv(&self) -> String {
        let cell =
            |(x, unit): (&f64, &f64)| format!("{:.*}", (5.0 - unit.log10()).round() as usize, x * unit);
        let line = |row: &Vec<f64>| {
            row.iter().zip(self.units.iter().cycle()).map(cell).collect::<Vec<_>>().join(",")
        };
        self.rows.iter().map(|row| line(row) + "\n").collect()
    }

    pub fn points(&self, tolerance: &str) -> Points {
        let csv = self.csv();
        let cells: Vec<&str> = csv.lines().flat_map(|line| line.split(',')).collect();
        Points::from_strings(&cells, &vec![tolerance; self.rows[0].len()]).unwrap()
    }

    /// The true points that were set aside.
    pub fn lost(&self, found: &Discovery) -> usize {
        found.outliers.iter().filter(|&&i| self.truth[i].is_some()).count()
    }

    /// Whether the zeros of `g` pass within σ of nine true points in ten, to first order.
    pub fn is_near(&self, g: &Polynomial) -> bool {
        let close = |p: &&Vec<f64>| {
            let moved = |k: usize| {
                (0..p.len()).map(|l| p[l] + if l + 1 == k { 1e-4 } else { 0.0 }).collect::<Vec<_>>()
            };
            let values =
                g.evaluate(&(0..=p.len()).flat_map(|k| self.scaled(&moved(k))).collect::<Vec<_>>()).unwrap();
            values[0].abs()
                <= SIGMA * 1e4 * values.iter().map(|v| (v - values[0]).powi(2)).sum::<f64>().sqrt()
        };
        self.truth.iter().flatten().take(100).filter(close).count() >= 90
    }

    /// The right relations and no others, closer to the true points than the noise is, with 99% of those kept.
    /// First for the equations, and then for NBM's own polynomials.
    pub fn recovered(&self, found: &Discovery) -> [bool; 2] {
        let right = degrees(found) == self.shape.degrees
            && 100 * self.lost(found) <= self.truth.iter().flatten().count();
        let own = found.outcome.polynomials();
        let equations = found.equations.iter().zip(own).map(|(equation, g)| equation.as_ref().unwrap_or(g));
        [right && { equations }.all(|g| self.is_near(g)), right && own.iter().all(|g| self.is_near(g))]
    }
}
