//! The flat forms in which numbers cross the boundary. Each is made when first asked for, and kept by its handle.

use super::guard::{array, guard, optional, required};
use super::status::{nbm_error, nbm_status};
use crate::algebra::Term;
use crate::numbers::Number;
use crate::runtime::{Control, Result, fail};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use std::ffi::c_char;
use std::sync::OnceLock;

/// Converting a big number takes up to this many times its size, in allocations that cannot fail gracefully.
const COPIES: usize = 8;

/// Checks that there is room to convert numbers of these sizes in bytes, one at a time.
pub(super) fn room_for(sizes: impl Iterator<Item = usize>) -> Result<()> {
    Control::unlimited().lease(sizes.max().unwrap_or(0), COPIES).map(drop)
}

#[derive(Default)]
pub(super) struct Forms {
    pub exponents: OnceLock<Vec<u32>>,
    pub doubles: OnceLock<Vec<f64>>,
    pub strings: OnceLock<Strings>,
    pub integers: OnceLock<Integers>,
}

/// The value in `cell`. If threads race to make it, one's is kept.
pub(super) fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// One row of exponents for each term.
pub(super) fn exponents<'a>(
    terms: impl ExactSizeIterator<Item = &'a Term>,
    dimension: usize,
) -> Result<Vec<u32>> {
    let mut rows = Control::unlimited().zeros(terms.len().saturating_mul(dimension))?;
    terms.zip(rows.chunks_mut(dimension)).for_each(|(term, row)| term.write_exponents(row));
    Ok(rows.into_vec())
}

pub(super) struct Strings {
    _bytes: Vec<u8>,
    pub pointers: Vec<*const c_char>,
}

impl Strings {
    pub fn new(texts: impl Iterator<Item = String>) -> Result<Self> {
        let control = Control::unlimited();
        let mut bytes = control.buffer(0)?;
        let mut starts = control.buffer(0)?;
        for text in texts {
            starts.push(bytes.len())?;
            bytes.extend(text.bytes())?;
            bytes.push(0)?;
        }
        let bytes = bytes.into_vec();
        let pointers =
            control.collect(starts.iter().map(|&start| bytes[start..].as_ptr().cast()))?.into_vec();
        Ok(Self { _bytes: bytes, pointers })
    }
}

/// Packed fractions, as `nbm_points_from_integers` describes them.
pub(super) struct Integers {
    bytes: Vec<u8>,
    sizes: Vec<i64>,
}

impl Integers {
    pub fn new(values: impl Iterator<Item = BigRational>) -> Result<Self> {
        let control = Control::unlimited();
        let (mut bytes, mut sizes) = (control.buffer(0)?, control.buffer(0)?);
        for integer in values.flat_map(|value| <[BigInt; 2]>::from(value.into_raw())) {
            let (sign, magnitude) = integer.to_bytes_le();
            let size = if sign == Sign::NoSign { 0 } else { magnitude.len() };
            sizes.push(if sign == Sign::Minus { -(size as i64) } else { size as i64 })?;
            bytes.extend(magnitude.into_iter().take(size))?;
        }
        Ok(Self { bytes: bytes.into_vec(), sizes: sizes.into_vec() })
    }
}

/// The guard for a function that returns packed fractions.
pub(super) unsafe fn lend_integers<'a>(
    count: *mut usize,
    bytes: *mut *const u8,
    sizes: *mut *const i64,
    error: *mut *mut nbm_error,
    body: impl FnOnce() -> Result<&'a Integers>,
) -> nbm_status {
    unsafe {
        guard(error, || {
            optional(count, 0);
            required(bytes, std::ptr::null(), "bytes").and(required(sizes, std::ptr::null(), "sizes"))?;
            let integers = body()?;
            optional(count, integers.sizes.len() / 2);
            bytes.write(integers.bytes.as_ptr());
            sizes.write(integers.sizes.as_ptr());
            Ok(())
        })
    }
}

/// One packed fraction of the caller's.
pub(super) struct Packed<'a>([(Sign, &'a [u8]); 2]);

impl<'a> Packed<'a> {
    pub unsafe fn split(
        bytes: *const u8,
        sizes: *const i64,
        rows: usize,
        columns: usize,
        name: &str,
    ) -> Result<Vec<Self>> {
        let sizes = unsafe { array(sizes.cast::<[i64; 2]>(), rows, columns, &format!("{name}_sizes")) }?;
        let Some(total) = sizes
            .iter()
            .flatten()
            .try_fold(0usize, |total, size| total.checked_add(size.unsigned_abs().try_into().ok()?))
        else {
            fail!(Argument, "the sum of {name}_sizes overflows");
        };
        let mut rest = unsafe { array(bytes, total, 1, &format!("{name}_bytes")) }?;
        let mut take = |size: i64| {
            let magnitude = rest.split_off(..size.unsigned_abs() as usize).expect("the sizes were added up");
            (if size < 0 { Sign::Minus } else { Sign::Plus }, magnitude)
        };
        Ok(Control::unlimited().collect(sizes.iter().map(|pair| Self(pair.map(&mut take))))?.into_vec())
    }

    pub fn number(&self) -> Result<Number> {
        let size = self.0[0].1.len() + self.0[1].1.len();
        if size > 1000 {
            room_for(std::iter::once(size))?;
        }
        let [numerator, denominator] = self.0.map(|(sign, magnitude)| BigInt::from_bytes_le(sign, magnitude));
        Number::from_fraction(&numerator, &denominator)
    }
}
