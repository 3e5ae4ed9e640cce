//! Discovery, and setting outliers aside, through the Rust interface.

#[path = "../common/dirty.rs"]
mod dirty;

mod hosting;
mod known;
mod shapes;
mod tables;

use nbm::{Dialect, Discovery, Names};

/// The proved equations, as text.
fn equations(found: &Discovery) -> Vec<String> {
    let names = Names::standard(found.outcome.points().dimension(), Dialect::Text);
    found.equations.iter().map(|g| g.as_ref().map_or("none".into(), |g| g.to_text(&names))).collect()
}
