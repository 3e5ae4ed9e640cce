//! Seeded tables that hide a law, and tables that hide none.

use fastrand::Rng;
use nbm::{Number, Points, Polynomial, Tolerance};
use std::collections::BTreeSet;

pub type Support = BTreeSet<Vec<u32>>;

pub fn support(law: &Polynomial) -> Support {
    law.terms().map(|(term, _)| term.exponents(law.dimension())).collect()
}

/// What a table is like.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub terms: usize,
    pub points: usize,
    /// The relative error of each value is up to 0.8 of this, which is the tolerance.
    pub noise: f64,
    pub negative: bool,
    /// A fifth of the values of one column are 0.
    pub zeros: bool,
    /// There is a random column, a constant one, and one of ±1.
    pub useless: bool,
    /// Each column's unit is up to this many powers of ten from 1.
    pub decades: i32,
}

impl Kind {
    pub const fn plain(terms: usize) -> Self {
        Self { terms, points: 25, noise: 0.002, negative: false, zeros: false, useless: false, decades: 0 }
    }
}

pub struct Planted {
    pub points: Points,
    pub support: Support,
}

fn table(rows: &[Vec<f64>], noise: f64) -> Points {
    let number = |x: &f64| Number::from_f64(*x).unwrap();
    let tolerances = vec![Tolerance::Percent(number(&(100.0 * noise))); rows[0].len()];
    Points::with_tolerances(rows.iter().flatten().map(number).collect(), tolerances).unwrap()
}

/// Terms in `inputs` variables and a last one, which only the first `solved` of them have, to the first power.
/// Every variable occurs, and none in every term.
fn terms(random: &mut Rng, count: usize, solved: usize, inputs: usize) -> Vec<Vec<u32>> {
    loop {
        let mut term = |j| {
            let mut exponents = vec![0; inputs + 1];
            exponents[inputs] = u32::from(j < solved);
            (0..random.u32(..=6 - count as u32)).for_each(|_| exponents[random.usize(..inputs)] += 1);
            exponents
        };
        let terms: Vec<Vec<u32>> = (0..count).map(&mut term).collect();
        let is_used =
            |k: usize| terms.iter().any(|term| term[k] > 0) && terms.iter().any(|term| term[k] == 0);
        if (0..inputs).all(is_used) && terms.iter().collect::<BTreeSet<_>>().len() == count {
            return terms;
        }
    }
}

/// The last column is a quotient of sums of terms in the others.
pub fn planted(random: &mut Rng, kind: Kind) -> Planted {
    let (inputs, solved) = (random.usize(1..=3), random.usize(1..kind.terms.min(3)));
    let terms = terms(random, kind.terms, solved, inputs);
    let coefficients: Vec<f64> = terms.iter().map(|_| f64::from(random.u32(5..30)) / 10.0).collect();
    let units: Vec<f64> =
        (0..inputs + 4).map(|_| 10f64.powi(random.i32(-kind.decades..=kind.decades))).collect();
    let mut rows = Vec::new();
    while rows.len() < kind.points {
        let sign = |random: &mut Rng| if random.bool() { -1.0 } else { 1.0 };
        let mut row: Vec<f64> = (0..inputs)
            .map(|_| 0.25 * 16f64.powf(random.f64()) * if kind.negative { sign(random) } else { 1.0 })
            .collect();
        if kind.zeros && random.u8(..5) == 0 {
            row[0] = 0.0;
        }
        let value = |j: usize| {
            coefficients[j] * row.iter().zip(&terms[j]).map(|(x, &e)| x.powi(e as i32)).product::<f64>()
        };
        row.push((solved..kind.terms).map(value).sum::<f64>() / (0..solved).map(value).sum::<f64>());
        if kind.useless {
            row.splice(0..0, [1.0 + 4.0 * random.f64(), 7.0, sign(random)]);
        }
        row.iter_mut()
            .zip(&units)
            .for_each(|(x, unit)| *x *= unit * (1.0 + kind.noise * (1.6 * random.f64() - 0.8)));
        if row.iter().all(|x| x.is_finite()) {
            rows.push(row);
        }
    }
    let padding = vec![0; if kind.useless { 3 } else { 0 }];
    Planted {
        points: table(&rows, kind.noise),
        support: terms.iter().map(|term| [&padding[..], term].concat()).collect(),
    }
}

/// From 3 to 20 points in 2 to 5 independent columns, with a tolerance from 0.1% to 10%.
pub fn unrelated(random: &mut Rng) -> Points {
    let (count, dimension, shape) = (random.usize(3..=20), random.usize(2..=5), random.u8(..4));
    let mut value = || match shape {
        0 => 1.0 + 4.0 * random.f64(),
        1 => 2.0 * random.f64() - 1.0,
        2 => 1000f64.powf(random.f64()),
        _ => f64::from(random.u8(..10)),
    };
    let rows: Vec<Vec<f64>> = (0..count).map(|_| (0..dimension).map(|_| value()).collect()).collect();
    table(&rows, 0.001 * 100f64.powf(random.f64()))
}
