//! A nearly orthonormal basis of O's span, with a proof of how nearly.
//!
//! The basis B is *defined* by its coefficients: column l is `scale[l]` times the polynomial in column l of W, at
//! the exact points. So its span is exact, and only its orthonormality and its stored values Q have errors.

use super::fit::{Fit, Joining, fit};
use super::space::{limb_roundings, value_roundings};
use super::{Columns, Space, TINY, UNIT, block_width};
use crate::algebra::{Monomials, Term};
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::dense::{Limbs, MAX_PLANES, Matrix, View};
use crate::runtime::{Control, Result};

/// The bounds assume ω at most this.
const MAX_SKEW: f64 = 1.0 / 16.0;
/// In limbs, a column is recomputed until its values are this accurate.
const PRECISE_DRIFT: f64 = 1e-11;
/// Past this degree, the derivative of a limb is no longer an exact double.
const MAX_DEGREE: u32 = 30_000;

/// Norms over the first columns of the basis.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bounds {
    /// δ ≥ ‖B − Q‖.
    pub drift: f64,
    /// ω₀ ≥ ‖QᵀQ − I‖.
    stored_skew: f64,
    /// μ: a combination of B's columns with coefficients v has ‖d‖ ≤ μ‖v‖.
    pub sensitivity: f64,
    /// The 2-norm of the 1-norms of B's coefficients.
    pub coefficients: f64,
}

impl Bounds {
    /// ω ≥ ‖BᵀB − I‖.
    pub fn skew(&self) -> f64 {
        self.stored_skew + 2.2 * self.drift
    }
}

pub(crate) struct Basis {
    pub monomials: Monomials,
    q: Matrix,
    /// Upper triangular.
    pub w: Columns,
    pub scales: Vec<f64>,
    bounds: Vec<Bounds>,
    /// The relative error of a product with Qᵀ.
    pub rounding: f64,
}

impl Basis {
    /// The basis of {1}, with its coefficients in limbs if `planes` is given.
    pub fn new(space: &Space, planes: Option<usize>, control: &Control) -> Result<Self> {
        let scale = (space.count() as f64).sqrt().recip();
        Ok(Self {
            monomials: Monomials::new(space.points.dimension()),
            q: Matrix::from_fn(space.count(), 1, control, |_, _| scale)?,
            w: Columns::new(Matrix::from_fn(1, 1, control, |_, _| 1.0)?, planes, control)?,
            scales: vec![scale],
            bounds: vec![Bounds { stored_skew: 5.0 * UNIT, coefficients: scale, ..Bounds::default() }],
            rounding: 1.01 * (View::transpose_depth(space.count()) + 4) as f64 * UNIT,
        })
    }

    /// The basis of O's first `size` terms, or of as many as the range of doubles allows.
    pub fn of(space: &mut Space, order_ideal: &Monomials, size: usize, control: &Control) -> Result<Self> {
        let mut basis = Self::new(space, None, control)?;
        basis.extend(space, order_ideal, size, control)?;
        Ok(basis)
    }

    pub fn len(&self) -> usize {
        self.scales.len()
    }

    pub fn q(&self, size: usize) -> View<'_> {
        self.q.view().columns(0..size)
    }

    pub fn bounds(&self, size: usize) -> Bounds {
        self.bounds[size - 1]
    }

    pub fn planes(&self) -> Option<usize> {
        self.w.limbs.as_ref().map(|limbs| limbs.planes.len())
    }

    /// φ: an error of one unit, relative to a vector's 1-norm, in limb products with Bᵀ is at most this.
    pub fn amplification(&self, size: usize) -> f64 {
        let most = self.monomials.terms().take(size).map(value_roundings).fold(0.0, f64::max);
        1.02 * self.bounds(size).coefficients * (most + limb_roundings(size))
    }

    /// τ ≥ ‖Bᵀr‖ for a fitted column, with B's first `size` columns.
    pub fn overlap(&self, size: usize, fit: &Fit, j: usize) -> f64 {
        let column = &fit.columns[j];
        1.01 * (column.overlap + self.product_error(size) * column.norm + 1.04 * column.error)
    }

    /// The error of a computed Qᵀr as Bᵀr, relative to ‖r‖.
    pub fn product_error(&self, size: usize) -> f64 {
        1.1 * self.rounding * (size as f64).sqrt() + self.bounds(size).drift
    }

    pub fn truncate(&mut self, size: usize) {
        self.monomials.truncate(size);
        self.scales.truncate(size);
        self.bounds.truncate(size);
        self.q.shrink(usize::MAX, size);
        self.w.doubles.shrink(size, size);
        if let Some(limbs) = &mut self.w.limbs {
            limbs.planes.iter_mut().for_each(|plane| plane.shrink(size, size));
            limbs.exponents.truncate(size);
        }
    }

    /// Appends column `j` of a fit, unless it is not accurate enough. `rows` says which rows of the fit
    /// belong to the terms appended since it was made, and last to `term`.
    pub fn push(
        &mut self,
        term: &Term,
        fit: &Fit,
        j: usize,
        rows: &[usize],
        sensitivity: &[f64],
        control: &Control,
    ) -> Result<bool> {
        let (size, column) = (self.len(), &fit.columns[j]);
        let (scale, before) = (column.norm.recip(), self.bounds(size));
        let drift = 1.01 * (scale * column.error + UNIT);
        let off_diagonal = scale * column.overlap + 1.1 * self.rounding * (size as f64).sqrt();
        let coefficients = fit.z.doubles.column(j);
        let bounds = Bounds {
            drift: before.drift.hypot(drift),
            stored_skew: before.stored_skew.hypot(1.43 * off_diagonal + 3.0 * self.rounding),
            sensitivity: before
                .sensitivity
                .hypot(1.01 * scale * (norm(sensitivity) + column.sensitivity_error)),
            coefficients: before
                .coefficients
                .hypot(scale * sum_by(coefficients, coefficients, |z, _| z.abs())),
        };
        let accurate = bounds.skew() <= MAX_SKEW
            && (self.planes().is_none() || drift.max(off_diagonal) <= 100.0 * PRECISE_DRIFT);
        let in_range =
            column.norm > 1e-130 && bounds.coefficients * TINY < 1e-20 && term.degree() < MAX_DEGREE;
        if !(accurate && in_range) {
            return Ok(false);
        }
        self.q.reshape(self.q.rows(), size + 1, control)?;
        self.q
            .column_mut(size)
            .iter_mut()
            .zip(fit.values.column(j))
            .for_each(|(q, value)| *q = scale * value);
        let append = |w: &mut Matrix, z: &Matrix| -> Result<()> {
            let (z, old) = (z.column(j), size + 1 - rows.len());
            w.reshape(size + 1, size + 1, control)?;
            let (copied, picked) = w.column_mut(size).split_at_mut(old);
            copied.copy_from_slice(&z[..old]);
            picked.iter_mut().zip(rows).for_each(|(w, &row)| *w = z[row]);
            Ok(())
        };
        append(&mut self.w.doubles, &fit.z.doubles)?;
        if let (Some(w), Some(z)) = (&mut self.w.limbs, &fit.z.limbs) {
            w.planes.iter_mut().zip(&z.planes).try_for_each(|(w, z)| append(w, z))?;
            w.exponents.push(z.exponents[j]);
        }
        self.monomials.insert(term);
        self.scales.push(scale);
        self.bounds.push(bounds);
        if drift > PRECISE_DRIFT && self.planes().is_some() && j + 1 == fit.columns.len() {
            self.add_plane(control)?;
        }
        Ok(true)
    }

    /// Later columns get more limbs. The earlier ones stay as they are: they define B.
    fn add_plane(&mut self, control: &Control) -> Result<bool> {
        let size = self.len();
        let Some(limbs) = self.w.limbs.as_mut().filter(|limbs| limbs.planes.len() < MAX_PLANES) else {
            return Ok(false);
        };
        limbs.planes.push(Matrix::zeros(size, size, control)?);
        Ok(true)
    }

    /// Starts again in limbs.
    pub fn promote(&mut self, space: &Space, control: &Control) -> Result<()> {
        *self = Self::new(space, Some(4), control)?;
        Ok(())
    }

    /// Appends the terms of `order_ideal`, up to `size`, at whatever precision they need.
    /// Returns false if the range of doubles is not enough for that.
    pub fn extend(
        &mut self,
        space: &mut Space,
        order_ideal: &Monomials,
        size: usize,
        control: &Control,
    ) -> Result<bool> {
        let mut width = block_width(space.count());
        while self.len() < size {
            let start = self.len();
            let terms: Vec<Term> = order_ideal.terms().take(size).skip(start).take(width).cloned().collect();
            let (fit, sensitivity) = self.fit_corners(space, &terms, &|_, _| true, control)?;
            let mut rows = Vec::new();
            for (j, term) in terms.iter().enumerate().take(fit.columns.len()) {
                rows.push(start + j);
                if !(fit.columns[j].joins
                    && self.push(term, &fit, j, &rows, sensitivity.column(j), control)?)
                {
                    break;
                }
            }
            width = (2 * (self.len() - start)).clamp(1, block_width(space.count()));
            if self.len() == start {
                if self.planes().is_none() {
                    self.promote(space, control)?;
                } else if !self.add_plane(control)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Fits `terms`, each by the basis and by those before it that `joins` picks. Also gives each one's d.
    pub fn fit_corners(
        &mut self,
        space: &mut Space,
        terms: &[Term],
        joins: &dyn Fn(usize, f64) -> bool,
        control: &Control,
    ) -> Result<(Fit, Matrix)> {
        let size = self.len();
        for term in terms {
            self.monomials.insert(term);
        }
        let doubles =
            Matrix::from_fn(size + terms.len(), terms.len(), control, |i, j| f64::from(i == size + j))?;
        let z = Columns::new(doubles, self.planes(), control)?;
        let fit = fit(self, space, &self.monomials, z, Joining::Corners(joins), control)?;
        let sensitivity = space.sensitivity(&self.monomials, &fit.z, control)?;
        self.monomials.truncate(size);
        Ok((fit, sensitivity))
    }

    /// The coefficients of B's first `size` columns, in doubles.
    pub fn coefficients(&self, size: usize, control: &Control) -> Result<Matrix> {
        Matrix::from_fn(size, size, control, |i, j| self.w.doubles[(i, j)] * self.scales[j])
    }

    /// The fits of the terms at the given places, each by the given number of columns.
    pub fn fit_terms(
        &self,
        space: &mut Space,
        monomials: &Monomials,
        places: &[usize],
        sizes: &[usize],
        control: &Control,
    ) -> Result<Fit> {
        let units =
            Matrix::from_fn(monomials.len(), places.len(), control, |i, j| f64::from(i == places[j]))?;
        fit(
            self,
            space,
            monomials,
            Columns::new(units, self.planes(), control)?,
            Joining::Apart(sizes),
            control,
        )
    }

    /// `W · diag(scale) · y` in limbs: the coefficients of the combinations `y` of B's columns.
    pub fn combine(&self, w: &Limbs, y: &Matrix, planes: usize, control: &Control) -> Result<Limbs> {
        w.times(self.scaled(y, control)?.view(), true, planes, control)
    }

    /// `z += W · diag(scale) · y` in doubles.
    pub fn add_combination(&self, z: &mut Matrix, y: &Matrix, control: &Control) -> Result<()> {
        let w = self.w.doubles.view().rows(0..y.rows()).columns(0..y.rows());
        z.add_triangular_product(w, self.scaled(y, control)?.view(), control)
    }

    fn scaled(&self, y: &Matrix, control: &Control) -> Result<Matrix> {
        Matrix::from_fn(y.rows(), y.cols(), control, |i, j| self.scales[i] * y[(i, j)])
    }
}
