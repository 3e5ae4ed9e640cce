//! The yardstick of discovery: kinds of file whose sizes, noise, coefficients and units are drawn, and the rule that
//! grades an answer.
//!
//! [`TUNED`] has the kinds that the method was developed on. [`HELD_OUT`] has others, to be measured and not tuned to:
//! a kind that is used to mend the method moves to the first list, and a new one takes its place.
#![allow(dead_code)]

use crate::dirty::{between, discover, gauss};
use fastrand::Rng;
use nbm::{Conclusion, Discovery, Points, Polynomial};
use std::f64::consts::{PI, TAU};

type Rows = Vec<Vec<f64>>;

pub struct Kind {
    pub name: &'static str,
    /// Of the right equations. `None` where no polynomial holds, so that any answer must be close or warned of.
    pub degrees: Option<&'static [u32]>,
    draw: fn(&mut Rng) -> Trial,
}

pub struct Trial {
    rows: Rows,
    truth: Rows,
    /// How near the equations must come to the true points, along each axis.
    near: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grade {
    Right,
    /// Another answer with a warning, or none.
    Warned,
    Silent,
}

/// Gaussian noise of a size between two powers of ten. The units are drawn, in half the files for each column apart.
fn noisy(r: &mut Rng, truth: Rows, powers: [f64; 2]) -> Trial {
    let (n, sigma) = (truth[0].len(), 10f64.powf(between(r, powers[0], powers[1])));
    let (common, apart) = (between(r, -2.0, 3.0), if r.bool() { 2.0 } else { 0.0 });
    let units: Vec<f64> = (0..n).map(|_| 10f64.powf(common + apart * between(r, -1.0, 1.0))).collect();
    let scaled = |p: &Vec<f64>, noise: &mut dyn FnMut() -> f64| {
        p.iter().zip(&units).map(|(x, unit)| unit * (x + noise())).collect()
    };
    Trial {
        rows: truth.iter().map(|p| scaled(p, &mut || sigma * gauss(r))).collect(),
        truth: truth.iter().map(|p| scaled(p, &mut || 0.0)).collect(),
        near: units.iter().map(|unit| unit * sigma).collect(),
    }
}

fn altered(truth: Rows, near: f64, alter: impl FnMut(&Vec<f64>) -> Vec<f64>) -> Trial {
    Trial { rows: truth.iter().map(alter).collect(), near: vec![near; truth[0].len()], truth }
}

fn exact(truth: Rows) -> Trial {
    altered(truth, 1e-9, Vec::clone)
}

fn pixels(truth: Rows) -> Trial {
    let mut trial = altered(truth, 0.3, |p| p.iter().map(|x| x.round()).collect());
    trial.rows.dedup();
    trial
}

fn unrelated<const N: usize>(r: &mut Rng, row: impl Fn(&mut Rng, usize) -> [f64; N]) -> Trial {
    Trial {
        rows: (0..r.usize(60..300)).map(|i| row(r, i).to_vec()).collect(),
        truth: Vec::new(),
        near: Vec::new(),
    }
}

fn curve<const N: usize>(
    r: &mut Rng,
    [least, most]: [usize; 2],
    [low, high]: [f64; 2],
    at: impl Fn(f64) -> [f64; N],
) -> Rows {
    (0..r.usize(least..=most)).map(|_| at(between(r, low, high)).to_vec()).collect()
}

fn steps<const N: usize>(count: usize, at: impl Fn(f64) -> [f64; N]) -> Rows {
    (0..count).map(|i| at(i as f64).to_vec()).collect()
}

/// A few hundred points, with noise from 0.001 to 0.01.
fn usual<const N: usize>(r: &mut Rng, range: [f64; 2], at: impl Fn(f64) -> [f64; N]) -> Trial {
    let truth = curve(r, [200, 600], range, at);
    noisy(r, truth, [-3.0, -2.0])
}

fn surface(r: &mut Rng, at: impl Fn(f64, f64) -> [f64; 3]) -> Trial {
    let truth =
        (0..r.usize(400..900)).map(|_| at(between(r, -1.0, 1.0), between(r, -1.0, 1.0)).to_vec()).collect();
    noisy(r, truth, [-3.0, -2.0])
}

/// A drawn centre and size for a curve in polar coordinates.
fn polar(r: &mut Rng) -> impl Fn(f64, f64) -> [f64; 2] + use<> {
    let (x, y, size) = (between(r, -9.0, 9.0), between(r, -9.0, 9.0), between(r, 1.0, 3.0));
    move |angle, radius| [x + size * radius * angle.cos(), y + size * radius * angle.sin()]
}

fn around(r: &mut Rng, range: [f64; 2], powers: [f64; 2], radius: impl Fn(f64) -> f64) -> Trial {
    let at = polar(r);
    let truth = curve(r, [300, 600], range, |t| at(t, radius(t)));
    noisy(r, truth, powers)
}

/// Noise of 1% in the last column.
fn relative(r: &mut Rng, near: f64, law: impl Fn(f64) -> f64) -> Trial {
    let truth = curve(r, [150, 400], [-1.0, 1.0], |t| [10f64.powf(t), law(10f64.powf(t))]);
    altered(truth, near, |p| vec![p[0], p[1] * (1.0 + 0.01 * gauss(r))])
}

/// Several measurements at each of a few settings.
fn replicates(r: &mut Rng, levels: usize, law: impl Fn(f64) -> f64) -> Trial {
    let truth = steps(levels * r.usize(6..15), |i| [1.0 + i % levels as f64, law(1.0 + i % levels as f64)]);
    altered(truth, 0.05, |p| vec![p[0], p[1] + 0.05 * gauss(r)])
}

/// A turned part: a circle with a smooth error of form.
fn lobed(r: &mut Rng) -> Trial {
    let waves: Vec<[f64; 3]> =
        (4..10).map(|k| [f64::from(k), 1e-3 * gauss(r), between(r, 0.0, TAU)]).collect();
    let (at, count) = (polar(r), r.usize(150..400));
    let (angle, radius) = (TAU / count as f64, |t: f64| {
        1.0 + waves.iter().map(|[k, a, phase]| a * (k * t + phase).cos()).sum::<f64>()
    });
    let form = altered(steps(count, |i| at(angle * i, radius(angle * i))), 0.004, |p| {
        p.iter().map(|x| x + 3e-4 * gauss(r)).collect()
    });
    Trial { truth: steps(count, |i| at(angle * i, 1.0)), ..form }
}

/// A table of kinds: the name, the degrees, and the trial.
macro_rules! kinds {
    ($r:ident; $($name:literal $degrees:expr => $trial:expr;)*) => {
        &[$(Kind { name: $name, degrees: $degrees, draw: |$r| $trial }),*]
    };
}

pub const TUNED: &[Kind] = kinds! { r;
    "a run that settles" Some(&[2]) => {
        let (a, b, rate) = (f64::from(r.u8(2..10)), f64::from(r.u8(1..6)), between(r, 0.1, 0.3));
        exact(steps(r.usize(60..200), |i| [1.0 + 9.0 * (-rate * i).exp()]).iter().map(|s| vec![s[0], a * s[0] / (b + s[0])]).collect())
    };
    "a noisy run that settles" Some(&[2]) => {
        let (rate, count) = (between(r, 0.05, 0.2), r.usize(100..400));
        noisy(r, steps(count, |i| [1.0 + 5.0 * (-rate * i).exp(), (0.5 + 2.5 * (-rate * i).exp()).powi(2)]), [-3.0, -2.5])
    };
    "an exact sextic graph" Some(&[6]) => exact(curve(r, [50, 90], [-1.0, 1.0], |x| [x, x.powi(6) - 2.0 * x.powi(3) + x]));
    "cubic graph" Some(&[3]) => { let truth = curve(r, [200, 600], [-1.4, 1.4], |x| [x, x * x * x - x]); noisy(r, truth, [-2.5, -1.5]) };
    "cardioid" Some(&[4]) => around(r, [0.0, TAU], [-3.0, -2.4], |t| 1.0 - t.cos());
    "cusp" Some(&[3]) => usual(r, [-1.2, 1.2], |t| [t * t, t * t * t]);
    "relative noise" Some(&[2]) => { let a = between(r, 0.5, 2.0); relative(r, 0.007, |x| a * x * x) };
    "replicates on a line" Some(&[1]) => { let [a, b] = [between(r, 1.0, 3.0), between(r, -2.0, 2.0)]; replicates(r, 5, |x| a * x + b) };
    "lobed circle" Some(&[2]) => lobed(r);
    "circle of pixels" Some(&[2]) => { let at = polar(r); pixels(steps(1257, |i| at(i / 200.0, 1.0).map(|x| 20.0 * x))) };
    "line of voxels" Some(&[1, 1]) => { let way = [0; 3].map(|_| between(r, 0.3, 1.0)); pixels(steps(300, |t| way.map(|x| 40.0 + x * t))) };
    "thick ring" Some(&[2]) => around(r, [0.0, TAU], [-1.0, -0.8], |_| 1.0);
    "five to seven on a line" Some(&[1]) => { let truth = curve(r, [5, 7], [0.0, 9.0], |x| [x, 0.4 * x + 3.0]); noisy(r, truth, [-3.0, -2.3]) };
    "six on a circle" Some(&[2]) => {
        let at = polar(r);
        let truth = (0..6).map(|i| at(f64::from(i) + 0.5 * r.f64(), 1.0).to_vec()).collect();
        altered(truth, 0.001, |p| p.iter().map(|x| x + 0.001 * gauss(r)).collect())
    };
    "saddle" Some(&[2]) => surface(r, |u, v| [u, v, u * v]);
    "damped wave" None => usual(r, [0.0, 5.0], |t| [t, (-t).exp() * (6.0 * t).cos()]);
    "spiral" None => around(r, [0.0, 13.0], [-3.0, -2.7], |t| (-t / 80.0).exp());
    "logistic curve" None => usual(r, [-9.0, 9.0], |t| [t, 1.0 / (1.0 + (-t).exp())]);
    "a flag" Some(&[]) => unrelated(r, |r, _| [f64::from(r.bool()), gauss(r), between(r, 0.0, 9.0)]);
    "a year and unlike columns" Some(&[]) => unrelated(r, |r, i| [(1960 + i / 4) as f64, (8.0 + gauss(r)).exp(), between(r, 0.0, 90.0), -r.f64().ln() / 3.0]);
    "filled triangle" Some(&[]) => unrelated(r, |r, _| { let [a, b] = [r.f64(), r.f64()]; [a.min(b), a.max(b)] });
};

pub const HELD_OUT: &[Kind] = kinds! { r;
    "strophoid" Some(&[3]) => usual(r, [-1.6, 1.6], |t| [1.0, t].map(|c| c * (t * t - 1.0) / (t * t + 1.0)));
    "cissoid" Some(&[3]) => usual(r, [-2.0, 2.0], |t| [1.0, t].map(|c| c * 2.0 * t * t / (t * t + 1.0)));
    "serpentine" Some(&[3]) => usual(r, [-4.0, 4.0], |t| [t, 3.0 * t / (1.0 + t * t)]);
    "Cassini's oval" Some(&[4]) => around(r, [0.0, TAU], [-3.0, -2.0], |t| ((2.0 * t).cos() + (1.5 - (2.0 * t).sin().powi(2)).sqrt()).sqrt());
    "figure of eight" Some(&[4]) => usual(r, [0.0, TAU], |t| [t.cos(), (2.0 * t).sin()]);
    "pear" Some(&[4]) => usual(r, [0.0, TAU], |t| [1.0 + t.sin(), t.cos() * (1.0 + t.sin())]);
    "hyperboloid" Some(&[2]) => surface(r, |u, v| [(PI * u).cos() * v.cosh(), 0.7 * (PI * u).sin() * v.cosh(), v.sinh()]);
    "Whitney's umbrella" Some(&[3]) => surface(r, |u, v| [u * v, u, v * v]);
    "parabola in space" Some(&[1, 2]) => usual(r, [-1.0, 1.0], |t| [t + 0.3 * t * t, t * t, 0.5 * t - t * t]);
    "saturation with relative noise" Some(&[2]) => { let a = between(r, 0.5, 2.0); relative(r, 0.005, |x| 2.0 * x / (a + x)) };
    "replicates on a hyperbola" Some(&[2]) => { let a = between(r, 10.0, 20.0); replicates(r, 9, |x| a / x) };
    "parabola of pixels" Some(&[2]) => { let a = between(r, 0.01, 0.03); pixels(steps(1200, |i| [i / 10.0, a * (i / 10.0 - 55.0).powi(2)])) };
    "an exact cubic that cools" Some(&[3]) => { let rate = between(r, 0.05, 0.2); exact(steps(r.usize(80..200), |i| [1, 3].map(|power| (1.0 + 3.0 * (-rate * i).exp()).powi(power)))) };
    "catenary" None => usual(r, [-2.5, 2.5], |t| [t, t.cosh()]);
    "stadium" None => usual(r, [0.0, TAU], |t| [t.cos() + (3.0 * t.cos()).clamp(-1.0, 1.0), t.sin()]);
    "involute" None => usual(r, [0.0, 7.0], |t| [t.cos() + t * t.sin(), t.sin() - t * t.cos()]);
    "dice and a weight" Some(&[]) => unrelated(r, |r, _| [f64::from(r.u8(1..7)), f64::from(r.u8(1..7) + r.u8(1..7)), 70.0 + 9.0 * gauss(r)]);
    "rare events" Some(&[]) => unrelated(r, |r, i| [i as f64, if r.u8(..5) == 0 { (2.0 * gauss(r)).exp() } else { 0.0 }, r.f64().powi(4)]);
};

/// From here, `NBM_TEST_SEED` moves every rate to fresh seeds.
pub fn first_seed() -> u64 {
    std::env::var("NBM_TEST_SEED").map_or(0, |seed| seed.parse().unwrap())
}

impl Kind {
    pub fn grade(&self, seed: u64) -> Grade {
        let trial = (self.draw)(&mut Rng::with_seed(
            self.name.bytes().fold(seed, |hash, byte| hash.wrapping_mul(31) ^ u64::from(byte)),
        ));
        let found =
            discover(&Points::from_doubles(&trial.rows.concat(), &vec![0.0; trial.rows[0].len()]).unwrap());
        let equations = found.shapes.first().map_or(&[][..], |shape| &shape.equations);
        let mut degrees: Vec<u32> = equations.iter().map(|g| g.head().degree()).collect();
        degrees.sort_unstable();
        let is_warned = found.conclusion != Conclusion::Found;
        match self.degrees {
            None if is_warned || trial.is_met(equations, &found) => Grade::Right,
            Some(right) if degrees == right && (right.is_empty() || trial.is_met(equations, &found)) => {
                Grade::Right
            }
            _ if is_warned => Grade::Warned,
            _ => Grade::Silent,
        }
    }
}

impl Trial {
    /// Whether 98% of the points are kept, and each equation is near nine true points in ten. Few points get thrice the room.
    fn is_met(&self, equations: &[Polynomial], found: &Discovery) -> bool {
        let (truth, room) = (self.truth.concat(), if self.truth.len() < 20 { 3.0 } else { 1.0 });
        let is_near = |g: &Polynomial| {
            let (values, gradients) = (g.evaluate(&truth).unwrap(), g.gradients(&truth).unwrap());
            let reach = |slopes: &[f64]| {
                slopes.iter().zip(&self.near).map(|(slope, near)| slope * near).fold(0.0, f64::hypot)
            };
            let near = values
                .iter()
                .zip(gradients.chunks(self.near.len()))
                .filter(|(value, slopes)| value.abs() <= room * reach(slopes));
            10 * near.count() >= 9 * values.len()
        };
        50 * found.outliers.len() <= self.rows.len().max(50) && equations.iter().all(is_near)
    }
}
