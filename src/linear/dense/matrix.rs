//! A column-major matrix of doubles, with products split over threads.
//!
//! Work is cut by the shapes alone, so a product's bits do not depend on the number of threads.

use super::kernels::{multiply_add, transpose_multiply_add};
use crate::runtime::{Buffer, Control, Result};
use smallvec::SmallVec;
use std::ops::{Index, IndexMut, Range};

/// The rows that a kernel takes at once.
const CHUNK: usize = 256;
/// The rows that one task of [`View::transpose_times`] takes.
const SLAB: usize = 32 * CHUNK;

pub(crate) struct Matrix {
    data: Buffer<f64>,
    /// Skips to a cache line, where vector loads are fastest.
    start: usize,
    rows: usize,
    cols: usize,
    stride: usize,
    is_scratch: bool,
}

impl Drop for Matrix {
    fn drop(&mut self) {
        if self.is_scratch {
            self.data.recycle();
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    data: &'a [f64],
    pub rows: usize,
    pub cols: usize,
    stride: usize,
}

/// Some rows of a matrix, as one slice of each column.
pub(crate) type Band<'a> = (Range<usize>, Slices<'a>);
pub(crate) type Slices<'a> = SmallVec<[&'a mut [f64]; 6]>;

impl Matrix {
    pub fn zeros(rows: usize, cols: usize, control: &Control) -> Result<Self> {
        Self::allocate(rows, cols, false, control)
    }

    /// For a result that is written band by band, each after [`clear`]. Its entries start with any values.
    pub fn scratch(rows: usize, cols: usize, control: &Control) -> Result<Self> {
        Self::allocate(rows, cols, true, control)
    }

    fn allocate(rows: usize, cols: usize, is_scratch: bool, control: &Control) -> Result<Self> {
        // An odd number of cache lines, so that the columns do not compete for cache sets.
        let (stride, slack) = if rows < 32 { (rows.max(1), 0) } else { ((rows.div_ceil(8) | 1) * 8, 7) };
        let len = stride.saturating_mul(cols).saturating_add(slack);
        let data = if is_scratch { control.scratch(len) } else { control.zeros(len) }?;
        let start = data.as_ptr().align_offset(64).min(slack);
        Ok(Self { data, start, rows, cols, stride, is_scratch })
    }

    pub fn from_fn(
        rows: usize,
        cols: usize,
        control: &Control,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self> {
        let mut matrix = Self::zeros(rows, cols, control)?;
        for j in 0..cols {
            for (first, part) in (0..).step_by(SLAB).zip(matrix.column_mut(j).chunks_mut(SLAB)) {
                (first..).zip(part).for_each(|(i, x)| *x = entry(i, j));
                if rows > 1000 {
                    control.poll()?;
                }
            }
        }
        Ok(matrix)
    }

    pub fn duplicate(&self, control: &Control) -> Result<Self> {
        Self::from_fn(self.rows, self.cols, control, |i, j| self[(i, j)])
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn cols(&self) -> usize {
        self.cols
    }

    pub fn view(&self) -> View<'_> {
        View { data: &self.data[self.start..], rows: self.rows, cols: self.cols, stride: self.stride }
    }

    #[inline]
    pub fn column(&self, j: usize) -> &[f64] {
        &self.data[self.start + j * self.stride..][..self.rows]
    }

    #[inline]
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.data[self.start + j * self.stride..][..self.rows]
    }

    pub fn columns_mut(&mut self) -> Slices<'_> {
        let rows = self.rows;
        self.data[self.start..]
            .chunks_mut(self.stride)
            .take(self.cols)
            .map(|column| &mut column[..rows])
            .collect()
    }

    /// The columns before `j`, to read, and column `j`, to write.
    #[inline]
    pub fn split_at_column(&mut self, j: usize) -> (View<'_>, &mut [f64]) {
        let (before, rest) = self.data[self.start..].split_at_mut(j * self.stride);
        (View { data: before, rows: self.rows, cols: j, stride: self.stride }, &mut rest[..self.rows])
    }

    /// Columns `j` and `j + 1`.
    #[inline]
    pub fn column_pair(&mut self, j: usize) -> (&mut [f64], &mut [f64]) {
        let (left, right) = self.data[self.start + j * self.stride..].split_at_mut(self.stride);
        (&mut left[..self.rows], &mut right[..self.rows])
    }

    /// The matrix cut into bands of `height` rows.
    pub fn bands(&mut self, height: usize) -> impl ExactSizeIterator<Item = Band<'_>> + Send {
        let rows = self.rows;
        let mut columns = self.columns_mut();
        (0..rows).step_by(height).map(move |start| {
            let len = height.min(rows - start);
            let band = columns.iter_mut().map(|rest| rest.split_off_mut(..len).expect("the rows are there"));
            (start..start + len, band.collect())
        })
    }

    /// Changes the shape. Entries keep their places; new ones hold what was there before, or 0.
    pub fn reshape(&mut self, rows: usize, cols: usize, control: &Control) -> Result<()> {
        if rows > self.stride {
            let mut taller = Self::zeros(rows + rows / 2 + 4, self.cols, control)?;
            for j in 0..self.cols {
                taller.column_mut(j)[..self.rows].copy_from_slice(self.column(j));
                control.poll_at(j * 64 + 63)?;
            }
            *self = taller;
        }
        if self.start + self.stride * cols > self.data.len() {
            let (used, slack) = (self.data.len(), if self.stride < 32 { 0 } else { 7 });
            self.data.extend_with_zeros(self.stride * cols + slack - used, control)?;
            let start = self.data.as_ptr().align_offset(64).min(slack);
            if start != self.start {
                let kept = self.stride * self.cols;
                self.data.copy_within(self.start..self.start + kept, start);
                self.data[start + kept..].fill(0.0);
                self.start = start;
            }
        }
        (self.rows, self.cols) = (rows, cols);
        Ok(())
    }

    /// Makes room to grow to `cols` columns. Growing a column at a time would leave holes in malloc's heap.
    pub fn reserve(&mut self, cols: usize) -> Result<()> {
        let more = (self.stride * cols + 7).saturating_sub(self.data.len());
        self.data.reserve(more)
    }

    /// `self += other`.
    pub fn add(&mut self, other: &Self) {
        for j in 0..other.cols {
            self.column_mut(j).iter_mut().zip(other.column(j)).for_each(|(total, x)| *total += x);
        }
    }

    /// Keeps the first rows and columns.
    pub fn shrink(&mut self, rows: usize, cols: usize) {
        (self.rows, self.cols) = (rows.min(self.rows), cols.min(self.cols));
    }

    /// `self[..a.rows] += a · b`, for an upper triangular `a`.
    pub fn add_triangular_product(&mut self, a: View, b: View, control: &Control) -> Result<()> {
        let rows = std::mem::replace(&mut self.rows, a.rows);
        assert!(a.rows <= rows);
        let done = control.for_each(a.work(b) / 2, self.bands(band_height(a.cols)), |(rows, mut out), _| {
            let inner = rows.start..a.cols;
            multiply_add(&mut out, a.rows(rows).columns(inner.clone()), b.rows(inner));
            Ok(())
        });
        self.rows = rows;
        done
    }
}

/// The rows of a matrix with this many columns that stay in cache together.
pub(crate) fn band_height(cols: usize) -> usize {
    if cols > 128 { 64 } else { CHUNK }
}

/// Zeroes a band while it is in cache. On fresh pages too: one that is read first faults twice.
pub(crate) fn clear(band: &mut [&mut [f64]]) {
    band.iter_mut().for_each(|column| column.fill(0.0));
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;
    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.column(j)[i]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.column_mut(j)[i]
    }
}

impl<'a> View<'a> {
    pub fn of_column(values: &'a [f64]) -> Self {
        Self { data: values, rows: values.len(), cols: 1, stride: values.len() }
    }

    #[inline(always)]
    pub fn segment(&self, j: usize, row: usize, len: usize) -> &'a [f64] {
        let start = j * self.stride + row;
        &self.data[start..start + len]
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> &'a [f64] {
        self.segment(j, 0, self.rows)
    }

    #[inline(always)]
    pub fn rows(self, range: Range<usize>) -> Self {
        debug_assert!(range.end <= self.rows);
        Self { data: self.data.get(range.start..).unwrap_or_default(), rows: range.len(), ..self }
    }

    #[inline(always)]
    pub fn columns(self, range: Range<usize>) -> Self {
        debug_assert!(range.end <= self.cols);
        Self {
            data: self.data.get(range.start * self.stride..).unwrap_or_default(),
            cols: range.len(),
            ..self
        }
    }

    /// The cost of a product with `b`, in multiplications. Reading an entry costs about eight.
    fn work(&self, b: View) -> usize {
        self.rows * self.cols * (b.cols + 8)
    }

    pub fn times(self, b: View, control: &Control) -> Result<Matrix> {
        if self.rows <= band_height(self.cols) {
            let mut product = Matrix::zeros(self.rows, b.cols, control)?;
            multiply_add(&mut product.columns_mut(), self, b);
            return Ok(product);
        }
        let mut product = Matrix::scratch(self.rows, b.cols, control)?;
        control.for_each(self.work(b), product.bands(band_height(self.cols)), |(rows, mut out), _| {
            clear(&mut out);
            multiply_add(&mut out, self.rows(rows), b);
            Ok(())
        })?;
        Ok(product)
    }

    /// The longest chain of additions in [`Self::transpose_times`].
    pub fn transpose_depth(rows: usize) -> usize {
        rows.min(CHUNK + SLAB / CHUNK) + rows / SLAB + 2
    }

    /// `selfᵀ · b`.
    pub fn transpose_times(self, b: View, control: &Control) -> Result<Matrix> {
        self.weighted_transpose_times(None, b, control)
    }

    /// `selfᵀ · diag(weights) · b`.
    pub fn weighted_transpose_times(
        self,
        weights: Option<&[f64]>,
        b: View,
        control: &Control,
    ) -> Result<Matrix> {
        if self.rows <= CHUNK && self.cols <= 64 && weights.is_none() {
            let mut product = Matrix::zeros(self.cols, b.cols, control)?;
            transpose_multiply_add(&mut product.columns_mut(), self, b);
            return Ok(product);
        }
        let slabs = self.rows.div_ceil(SLAB);
        let slab_product = |slab: usize, control: &Control| {
            let rows = slab * SLAB..self.rows.min((slab + 1) * SLAB);
            let mut product = Matrix::zeros(self.cols, b.cols, control)?;
            control.for_each(
                rows.len() * self.cols * (b.cols + 8),
                product.bands(64),
                |(columns, mut out), control| {
                    for start in rows.clone().step_by(CHUNK) {
                        let chunk = start..rows.end.min(start + CHUNK);
                        let a = self.columns(columns.clone()).rows(chunk.clone());
                        let weighted = weights
                            .map(|weights| {
                                Matrix::from_fn(a.rows, a.cols, control, |i, j| {
                                    weights[start + i] * a.column(j)[i]
                                })
                            })
                            .transpose()?;
                        transpose_multiply_add(
                            &mut out,
                            weighted.as_ref().map_or(a, Matrix::view),
                            b.rows(chunk),
                        );
                        if b.cols > 256 {
                            control.poll()?;
                        }
                    }
                    Ok(())
                },
            )?;
            Ok(product)
        };
        if slabs <= 1 {
            return slab_product(0, control);
        }
        let mut parts = control.map(self.work(b), 0..slabs, slab_product)?;
        let mut sum = parts.pop().expect("there are several");
        parts.iter().for_each(|part| sum.add(part));
        Ok(sum)
    }
}
