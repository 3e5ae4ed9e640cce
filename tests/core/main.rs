//! The library through its Rust interface.

#[path = "../common/mod.rs"]
mod common;

mod cases;
mod properties;
