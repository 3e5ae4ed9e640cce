//! Dense matrices in two precisions, and their products.

pub(crate) mod kernels;
mod limbs;
mod matrix;

pub(crate) use limbs::{
    Accumulator, LIMB_BITS, Limbs, MAX_PLANES, limb_unit, multiply_entries, planes_for, split_integer,
};
pub(crate) use matrix::{Matrix, View, band_height, touch};
