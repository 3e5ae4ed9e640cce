//! Dense matrices in two precisions, and their products.

mod accumulator;
mod factor;
pub(crate) mod kernels;
mod limbs;
mod matrix;
mod symmetric;

pub(crate) use accumulator::Accumulator;
pub(crate) use factor::{determinant_sign, solve_positive, spectral_norm};
pub(crate) use limbs::{
    LIMB_BITS, Limbs, MAX_PLANES, limb_unit, multiply_entries, planes_for, split_integer,
};
pub(crate) use matrix::{Matrix, Slices, View, band_height, clear};
pub(crate) use symmetric::{Cholesky, add_multiple, dot, eigen};
