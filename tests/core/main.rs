//! The library through its Rust interface.

#[path = "../common/mod.rs"]
mod common;

mod boxes;
mod cases;
mod evaluation;
mod input;
mod measures;
mod precision;
mod proofs;
mod properties;
mod thinning;
