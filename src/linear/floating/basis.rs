//! A nearly orthonormal basis of O's span, with a proof of how nearly.
//!
//! The basis B is *defined* by its coefficients: column l is `scale[l]` times the polynomial in column l of W, at
//! the exact points. So its span is exact, and only its orthonormality and its stored values Q have errors.

use super::bounds::{Bounds, Measured, value_roundings};
use super::fit::{Fit, Joining, fit};
use super::{Columns, Space, TINY, block_width};
use crate::algebra::{Monomials, Term};
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::dense::{Limbs, MAX_PLANES, Matrix, View};
use crate::numbers::up;
use crate::runtime::{Control, Result};

/// A column that would take ω above this is refused.
const MAX_SKEW: f64 = 1.0 / 16.0;
/// In limbs, a column is recomputed until its values are this accurate.
const PRECISE_DRIFT: f64 = 1e-11;
/// Past this degree, the derivative of a limb is no longer an exact double.
const MAX_DEGREE: u32 = 30_000;

/// Some corners, fitted by [`Basis::append`].
pub(crate) struct Appended {
    pub fitted: Vec<Corner>,
    /// The values of those that did not join, and each one's d.
    pub rest: Matrix,
    pub sensitivity: Matrix,
}

pub(crate) struct Corner {
    /// The number of columns that it was fitted by.
    pub size: usize,
    /// Its column of [`Appended::rest`], unless it is the basis's next.
    pub left_out: Option<usize>,
    pub measured: Measured,
    /// ‖d̃‖.
    pub sensitivity: f64,
}

pub(crate) struct Basis {
    pub monomials: Monomials,
    q: Matrix,
    /// Upper triangular.
    pub w: Columns,
    pub scales: Vec<f64>,
    bounds: Vec<Bounds>,
    /// In limbs, the computed d of each column. It can differ by hundreds of digits from point to point.
    sensitivities: Option<Matrix>,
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
            bounds: vec![Bounds::of_constant(space.count(), space.points.dimension())],
            sensitivities: planes.map(|_| Matrix::zeros(space.count(), 1, control)).transpose()?,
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

    /// See [`Bounds::amplification`].
    pub fn amplification(&self, size: usize) -> f64 {
        self.bounds(size)
            .amplification(self.monomials.terms().take(size).map(value_roundings).fold(0.0, f64::max))
    }

    /// A bound on Σⱼ |weightsⱼ|·dⱼ for any B·v with ‖v‖ = 1. By the columns' own d it is ‖Dᵀ·|weights|‖, which unlike
    /// μ·‖weights‖ stays small when d is huge only where the weights are tiny.
    pub fn weighted_sensitivity(&self, size: usize, weights: &[f64]) -> f64 {
        let (bounds, length) = (self.bounds(size), norm(weights));
        let Some(all) = &self.sensitivities else { return up(bounds.sensitivity * length) };
        let sums: Vec<f64> = (0..size).map(|l| sum_by(weights, all.column(l), |w, d| w.abs() * d)).collect();
        up(norm(&sums) + bounds.sensitivity_error * length) + TINY
    }

    pub fn truncate(&mut self, size: usize) {
        self.monomials.truncate(size);
        self.scales.truncate(size);
        self.bounds.truncate(size);
        self.q.shrink(usize::MAX, size);
        self.w.shrink(size, size);
    }

    /// Appends column `j` of a fit, unless it is not accurate enough. `rows` says which rows of the fit
    /// belong to the terms appended since it was made, and last to `term`.
    fn push(&mut self, term: &Term, fit: &Fit, j: usize, rows: &[usize], control: &Control) -> Result<bool> {
        let (size, column) = (self.len(), &fit.columns[j]);
        let (scale, coefficients) = (column.norm.recip(), fit.z.doubles.column(j));
        let sum = sum_by(coefficients, coefficients, |z, _| z.abs());
        let (bounds, drift) = (self.bounds(size).with_column(column, sum), scale * column.error);
        let accurate = bounds.skew() <= MAX_SKEW
            && (self.planes().is_none() || drift.max(scale * column.overlap) <= 100.0 * PRECISE_DRIFT);
        let in_range =
            column.norm > 1e-130 && bounds.coefficients * TINY < 1e-20 && term.degree() < MAX_DEGREE;
        if !(accurate && in_range) {
            return Ok(false);
        }
        self.q.reshape(self.q.rows(), size + 1, control)?;
        let (work, values) = (12 * self.q.rows(), fit.values.column(j).chunks(1 << 16));
        control.for_each(
            work,
            self.q.column_mut(size).chunks_mut(1 << 16).zip(values),
            |(q, values), _| {
                q.iter_mut().zip(values).for_each(|(q, value)| *q = scale * value);
                Ok(())
            },
        )?;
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
            self.append(space, &terms, &|_, _| true, true, control)?;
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

    /// Fits `terms`, each by the basis and by those before it that `joins` picks, and appends those. It stops after one
    /// that is not accurate enough, or if they must come `in_order`, after any that stays out.
    pub fn append(
        &mut self,
        space: &mut Space,
        terms: &[Term],
        joins: &dyn Fn(usize, f64) -> bool,
        in_order: bool,
        control: &Control,
    ) -> Result<Appended> {
        let size = self.len();
        for term in terms {
            self.monomials.insert(term);
        }
        let doubles =
            Matrix::from_fn(size + terms.len(), terms.len(), control, |i, j| f64::from(i == size + j))?;
        let z = Columns::new(doubles, self.planes(), control)?;
        let fit = fit(self, space, &self.monomials, z, Joining::Corners(joins), control)?;
        let monomials = self.monomials.clone();
        self.monomials.truncate(size);
        self.q.reserve(size + fit.joins.iter().filter(|&&joins| joins).count())?;

        let (mut fitted, mut rows, mut left) = (Vec::with_capacity(terms.len()), Vec::new(), Vec::new());
        for (j, (term, &measured)) in terms.iter().zip(&fit.columns).enumerate() {
            let own_size = self.len();
            rows.extend(fit.joins[j].then_some(size + j));
            let joined = fit.joins[j] && self.push(term, &fit, j, &rows, control)?;
            fitted.push(Corner {
                size: own_size,
                left_out: (!joined).then_some(left.len()),
                measured,
                sensitivity: 0.0,
            });
            left.extend((!joined).then_some(j));
            if !joined && (fit.joins[j] || in_order) {
                break;
            }
            control.poll()?;
        }
        // The values are in Q now, so d can have their memory.
        let rest = Matrix::from_fn(space.count(), left.len(), control, |i, j| fit.values[(i, left[j])])?;
        drop(fit.values);
        let sensitivity = space.sensitivity(&monomials, &fit.z, control)?;
        for (j, corner) in fitted.iter_mut().enumerate() {
            corner.sensitivity = norm(sensitivity.column(j));
            if corner.left_out.is_some() {
                continue;
            }
            let (place, before) = (corner.size, self.bounds(corner.size));
            self.bounds[place].add_sensitivity(&before, &corner.measured, corner.sensitivity);
            if let Some(all) = &mut self.sensitivities {
                all.reshape(all.rows(), place + 1, control)?;
                all.column_mut(place)
                    .iter_mut()
                    .zip(sensitivity.column(j))
                    .for_each(|(d, own)| *d = self.scales[place] * own);
            }
        }
        Ok(Appended { fitted, rest, sensitivity })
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

    /// The same at the basis's own precision.
    pub fn combination(&self, y: &Matrix, control: &Control) -> Result<Columns> {
        if let Some(w) = &self.w.limbs {
            return Columns::from_limbs(self.combine(w, y, w.planes.len(), control)?, control);
        }
        let mut doubles = Matrix::zeros(y.rows(), y.cols(), control)?;
        self.add_combination(&mut doubles, y, control)?;
        Ok(Columns { doubles, limbs: None })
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
