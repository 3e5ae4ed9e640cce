//! Discovery, and setting outliers aside, through the Rust interface.

#[path = "../common/dirty.rs"]
mod dirty;
#[path = "../common/trials.rs"]
mod trials;

mod hosting;
mod known;
mod rates;
mod shapes;
mod standing;
mod tables;

use fastrand::Rng;
use nbm::{Dialect, Discovery, Names, Points};

fn seeds(count: u64) -> std::ops::Range<u64> {
    trials::first_seed()..trials::first_seed() + count
}

/// For an estimate that is right at least 97 times in 100. That fails here on one set of seeds in a thousand.
#[track_caller]
fn mostly(is_right: impl Fn(u64) -> bool) {
    let missed: Vec<u64> = seeds(16).filter(|&seed| !is_right(seed)).collect();
    assert!(missed.len() <= 3, "wrong on the seeds {missed:?}");
}

/// The discovery in a table whose rows are drawn.
fn drawn<const N: usize>(
    seed: u64,
    count: usize,
    mut row: impl FnMut(usize, &mut Rng) -> [f64; N],
) -> Discovery {
    let mut random = Rng::with_seed(seed);
    let cells: Vec<f64> = (0..count).flat_map(|i| row(i, &mut random)).collect();
    dirty::discover(&Points::from_doubles(&cells, &[0.0; N]).unwrap())
}

/// The proved equations, as text.
fn equations(found: &Discovery) -> Vec<String> {
    let names = Names::standard(found.outcome.points().dimension(), Dialect::Text);
    found.equations.iter().map(|g| g.as_ref().map_or("none".into(), |g| g.to_text(&names))).collect()
}
