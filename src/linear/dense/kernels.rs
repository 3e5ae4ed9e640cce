//! SIMD kernels, written once and dispatched on the CPU at run time.
//!
//! The error bounds rely on how long each chain of additions is, so that is part of each contract.

use super::View;
use pulp::{Arch, Simd, WithSimd};

/// [`multiply_add`] sums this many products before it adds to the output.
pub(crate) const DEPTH: usize = 128;

/// Runs `body` compiled for the CPU's best instruction set. The closure must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorized<T>(body: impl FnOnce() -> T) -> T {
    Arch::new().dispatch(body)
}

/// `out += a · b`, where `out` is a list of columns.
pub(crate) fn multiply_add(out: &mut [&mut [f64]], a: View, b: View) {
    assert!(a.cols == b.rows && out.len() == b.cols && out.iter().all(|column| column.len() == a.rows));
    Arch::new().dispatch(Product { out, a, b });
}

/// `out += aᵀ · b`. Each entry is summed over all of `a`'s rows before it is added.
pub(crate) fn transpose_multiply_add(out: &mut [&mut [f64]], a: View, b: View) {
    assert!(a.rows == b.rows && out.len() == b.cols && out.iter().all(|column| column.len() == a.cols));
    Arch::new().dispatch(TransposedProduct { out, a, b });
}

/// Calls `$tile::<S, WIDTH>` on groups of output columns, as wide as the registers allow.
macro_rules! by_column_groups {
    ($tile:ident, $simd:expr, $out:expr, $a:expr, $b:expr) => {{
        let widest = if S::REGISTER_COUNT >= 32 { 6 } else { 3 };
        let mut first = 0;
        while first < $out.len() {
            let left = $out.len() - first;
            let width = left.div_ceil(left.div_ceil(widest));
            let (out, b) = (&mut $out[first..first + width], $b.columns(first..first + width));
            match width {
                1 => $tile::<S, 1>($simd, out, $a, b),
                2 => $tile::<S, 2>($simd, out, $a, b),
                3 => $tile::<S, 3>($simd, out, $a, b),
                4 if widest == 6 => $tile::<S, 4>($simd, out, $a, b),
                5 if widest == 6 => $tile::<S, 5>($simd, out, $a, b),
                6 if widest == 6 => $tile::<S, 6>($simd, out, $a, b),
                _ => unreachable!(),
            }
            first += width;
        }
    }};
}

struct Product<'a, 'b> {
    out: &'a mut [&'b mut [f64]],
    a: View<'a>,
    b: View<'a>,
}

impl WithSimd for Product<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for start in (0..self.a.cols).step_by(DEPTH) {
            let inner = start..self.a.cols.min(start + DEPTH);
            let (a, b) = (self.a.columns(inner.clone()), self.b.rows(inner));
            by_column_groups!(product_columns, simd, self.out, a, b);
        }
    }
}

#[inline(always)]
fn product_columns<S: Simd, const WIDTH: usize>(simd: S, out: &mut [&mut [f64]], a: View, b: View) {
    let mut row = 0;
    while row + 4 * S::F64_LANES <= a.rows {
        product_tile::<S, 4, WIDTH, true>(simd, out, row, a, b);
        row += 4 * S::F64_LANES;
    }
    while row + S::F64_LANES <= a.rows {
        product_tile::<S, 1, WIDTH, true>(simd, out, row, a, b);
        row += S::F64_LANES;
    }
    if row < a.rows {
        product_tile::<S, 1, WIDTH, false>(simd, out, row, a, b);
    }
}

/// A vector from the start of `values`, which may be shorter than one unless `FULL`.
#[inline(always)]
fn load<S: Simd, const FULL: bool>(simd: S, values: &[f64]) -> S::f64s {
    if FULL { S::as_simd_f64s(&values[..S::F64_LANES]).0[0] } else { simd.partial_load_f64s(values) }
}

#[inline(always)]
fn product_tile<S: Simd, const HEIGHT: usize, const WIDTH: usize, const FULL: bool>(
    simd: S,
    out: &mut [&mut [f64]],
    row: usize,
    a: View,
    b: View,
) {
    let len = if FULL { HEIGHT * S::F64_LANES } else { a.rows - row };
    let mut sums = [[simd.splat_f64s(0.0); HEIGHT]; WIDTH];
    let mut factors = [&[][..]; WIDTH];
    for (j, factor) in factors.iter_mut().enumerate() {
        *factor = &b.column(j)[..a.cols];
    }
    for k in 0..a.cols {
        let segment = a.segment(k, row, len);
        let mut vectors = [simd.splat_f64s(0.0); HEIGHT];
        for (i, vector) in vectors.iter_mut().enumerate() {
            *vector = load::<S, FULL>(simd, &segment[i * S::F64_LANES..]);
        }
        for (sums, factor) in sums.iter_mut().zip(factors) {
            let factor = simd.splat_f64s(factor[k]);
            for (sum, vector) in sums.iter_mut().zip(vectors) {
                *sum = simd.mul_add_e_f64s(vector, factor, *sum);
            }
        }
    }
    for (j, sums) in sums.into_iter().enumerate() {
        let segment = &mut out[j][row..row + len];
        for (i, sum) in sums.into_iter().enumerate() {
            let total = simd.add_f64s(sum, load::<S, FULL>(simd, &segment[i * S::F64_LANES..]));
            if FULL {
                S::as_mut_simd_f64s(segment).0[i] = total;
            } else {
                simd.partial_store_f64s(segment, total);
            }
        }
    }
}

struct TransposedProduct<'a, 'b> {
    out: &'a mut [&'b mut [f64]],
    a: View<'a>,
    b: View<'a>,
}

impl WithSimd for TransposedProduct<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        by_column_groups!(dot_columns, simd, self.out, self.a, self.b);
    }
}

#[inline(always)]
fn dot_columns<S: Simd, const WIDTH: usize>(simd: S, out: &mut [&mut [f64]], a: View, b: View) {
    let mut first = 0;
    while first + 4 <= a.cols {
        dot_tile::<S, 4, WIDTH>(simd, out, first, a, b);
        first += 4;
    }
    for first in first..a.cols {
        dot_tile::<S, 1, WIDTH>(simd, out, first, a, b);
    }
}

#[inline(always)]
fn dot_tile<S: Simd, const HEIGHT: usize, const WIDTH: usize>(
    simd: S,
    out: &mut [&mut [f64]],
    first: usize,
    a: View,
    b: View,
) {
    let whole = a.rows / S::F64_LANES;
    let (mut left, mut right) = ([&[][..]; HEIGHT], [&[][..]; WIDTH]);
    for (i, column) in left.iter_mut().enumerate() {
        *column = &S::as_simd_f64s(a.column(first + i)).0[..whole];
    }
    for (j, column) in right.iter_mut().enumerate() {
        *column = &S::as_simd_f64s(b.column(j)).0[..whole];
    }
    let mut sums = [[simd.splat_f64s(0.0); HEIGHT]; WIDTH];
    for k in 0..whole {
        for (sums, right) in sums.iter_mut().zip(right) {
            for (sum, left) in sums.iter_mut().zip(left) {
                *sum = simd.mul_add_e_f64s(left[k], right[k], *sum);
            }
        }
    }
    let done = whole * S::F64_LANES;
    if done < a.rows {
        let mut tails = [simd.splat_f64s(0.0); HEIGHT];
        for (i, tail) in tails.iter_mut().enumerate() {
            *tail = simd.partial_load_f64s(&a.column(first + i)[done..]);
        }
        for (j, sums) in sums.iter_mut().enumerate() {
            let right = simd.partial_load_f64s(&b.column(j)[done..]);
            for (sum, left) in sums.iter_mut().zip(tails) {
                *sum = simd.mul_add_e_f64s(left, right, *sum);
            }
        }
    }
    for (j, sums) in sums.into_iter().enumerate() {
        for (entry, sum) in out[j][first..first + HEIGHT].iter_mut().zip(sums) {
            *entry += simd.reduce_sum_f64s(sum);
        }
    }
}

/// The longest chain of additions in [`sum_by`].
pub(crate) fn sum_depth(len: usize) -> usize {
    len / 16 + 32
}

/// `Σ term(aᵢ, bᵢ)`.
#[inline(always)]
pub(crate) fn sum_by(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<16>(), b[..a.len()].as_chunks::<16>());
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum();
    if a_blocks.is_empty() {
        return rest;
    }
    vectorized(
        #[inline(always)]
        || {
            let mut sums = [0.0; 16];
            for (a, b) in a_blocks.iter().zip(b_blocks) {
                for lane in 0..16 {
                    sums[lane] += term(a[lane], b[lane]);
                }
            }
            rest + sums.iter().sum::<f64>()
        },
    )
}

pub(crate) fn largest(values: &[f64]) -> f64 {
    // The bits of magnitudes order as they do, NaN above all, and integer maxima vectorise.
    vectorized(
        #[inline(always)]
        || f64::from_bits(values.iter().map(|x| x.abs().to_bits()).fold(0, u64::max)),
    )
}

/// The Euclidean norm, safe from overflow and underflow.
pub(crate) fn norm(values: &[f64]) -> f64 {
    let squares = sum_by(values, values, |a, b| a * b);
    if (1e-280..1e280).contains(&squares) {
        return squares.sqrt();
    }
    let top = largest(values);
    if top == 0.0 { 0.0 } else { top * sum_by(values, values, |a, b| (a / top) * (b / top)).sqrt() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::dense::Matrix;
    use crate::runtime::Control;

    /// The best instruction set, and each lesser one that another CPU would pick.
    fn instruction_sets() -> Vec<Arch> {
        #[cfg(target_arch = "x86_64")]
        let between = pulp::x86::V3::try_new().map(Arch::V3);
        #[cfg(not(target_arch = "x86_64"))]
        let between = None;
        [Arch::new(), Arch::Scalar].into_iter().chain(between).collect()
    }

    #[test]
    fn products_of_integers_are_exact_in_every_shape_and_instruction_set() {
        let (mut random, control) = (fastrand::Rng::with_seed(4), Control::unlimited());
        for _ in 0..200 {
            let (rows, inner, cols) = (random.usize(1..80), random.usize(1..300), random.usize(1..15));
            let mut matrix =
                |r, c| Matrix::from_fn(r, c, &control, |_, _| f64::from(random.i32(-999..999))).unwrap();
            let (a, b) = (matrix(rows, inner), matrix(inner, cols));
            let transposed = Matrix::from_fn(inner, rows, &control, |i, j| a[(j, i)]).unwrap();
            for arch in instruction_sets() {
                let mut sum = Matrix::zeros(rows, cols, &control).unwrap();
                arch.dispatch(Product { out: &mut sum.columns_mut(), a: a.view(), b: b.view() });
                arch.dispatch(TransposedProduct {
                    out: &mut sum.columns_mut(),
                    a: transposed.view(),
                    b: b.view(),
                });
                for (i, j) in (0..rows).flat_map(|i| (0..cols).map(move |j| (i, j))) {
                    assert_eq!(sum[(i, j)], 2.0 * (0..inner).map(|k| a[(i, k)] * b[(k, j)]).sum::<f64>());
                }
            }
        }
    }

    #[test]
    fn norms_neither_overflow_nor_underflow() {
        for scale in [1e-200, 1.0, 1e200] {
            assert!((norm(&[3.0 * scale, -4.0 * scale]) / scale - 5.0).abs() < 1e-15);
        }
        assert!(norm(&[1.0, f64::NAN]).is_nan());
    }
}
