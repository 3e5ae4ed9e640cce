//! The C interface. Its comments become `include/nbm/nbm.h`, whose preamble states the contract that every
//! function here relies on: pointers are NULL or valid for what they are said to hold.
#![allow(unsafe_code, non_camel_case_types)]

mod status;

mod points;

mod tolerances;

mod options;

mod result;

mod poly_list;

mod stored;

mod analysis;

mod discovery;
mod laws;

mod float_environment;
mod guard;
mod numbers;
