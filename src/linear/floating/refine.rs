//! Iterative refinement of least-squares fits to any accuracy.
//!
//! Residuals and their products with O's terms are taken in limbs. The basis only preconditions, so each pass
//! gains about as many digits as the basis is orthonormal to, whatever precision it was built in.

use super::bounds::{CONVERSION_ROUNDINGS, unit_vector_error};
use super::{Basis, Columns, Space, TINY};
use crate::algebra::{Expansion, Frame, Monomials};
use crate::linear::dense::kernels::{largest, norm, sum_by};
use crate::linear::dense::{LIMB_BITS, Limbs, MAX_PLANES, Matrix, limb_unit, planes_for};
use crate::numbers::{BigFloat, Float, UNIT, Wide, up};
use crate::runtime::{Control, Result};

/// More than any refinement that converges needs to reach the greatest precision.
const MOST_PASSES: usize = 60;

/// The part of a residual that the fit does not choose.
#[derive(Clone, Copy)]
pub(crate) enum Head {
    /// The Chebyshev polynomial at this place, which stands for a corner.
    Corner(usize),
    /// The monomial at this place, less its part in the first `size` terms. A border term needs this, because
    /// its divisors are not all in O.
    Border { place: usize, size: usize },
    /// 1 at this point and 0 at the others.
    Point(usize),
}

/// A head's Chebyshev coefficients other than 0, as `(place, value)`.
pub(crate) type Entries<F> = Vec<(usize, F)>;

impl Head {
    /// The coefficients of each head, scaled by a power of two so that the largest is about 1.
    pub fn coefficients<F: Float>(
        heads: &[Self],
        frame: &Frame,
        monomials: &Monomials,
        precision: u64,
        control: &Control,
    ) -> Result<Vec<Entries<F>>> {
        let (one, mut tables) = (F::from_f64(1.0, precision), None);
        let entries = heads.iter().map(|&head| {
            let (place, size) = match head {
                Self::Point(_) => return Ok(Vec::new()),
                Self::Corner(place) => return Ok(vec![(place, one.clone())]),
                Self::Border { place, size } => (place, size),
            };
            let (rough, precise) = match &tables {
                Some(tables) => tables,
                None => {
                    let degrees = monomials.degrees();
                    tables.insert((
                        Expansion::<Wide>::inverse(frame, &degrees, 0, control)?,
                        Expansion::<F>::inverse(frame, &degrees, precision, control)?,
                    ))
                }
            };
            // The scale must not depend on the precision.
            let rough = rough.image(monomials, place, size).into_iter().filter(|entry| !entry.1.is_zero());
            let top = rough.map(|entry| entry.1.magnitude()).max().unwrap_or(0);
            control.poll()?;
            Ok(precise
                .image(monomials, place, size)
                .into_iter()
                .map(|(place, x)| (place, x.times_power_of_two(-top)))
                .collect())
        });
        entries.collect()
    }
}

pub(crate) struct Refinement<'a> {
    basis: &'a Basis,
    /// O's first terms, and the heads'.
    monomials: &'a Monomials,
    /// Each with the number of terms that fit it.
    heads: Vec<(Head, usize)>,
    /// Their coefficients, and the precision of those.
    entries: (Vec<Entries<BigFloat>>, u64),
    tail: Limbs,
    /// W, when the basis holds it in doubles only.
    converted: Option<Limbs>,
    /// Which of the first heads each column has.
    labels: Vec<usize>,
    passes: usize,
}

/// The state of a refinement, measured.
pub(crate) struct Pass {
    /// Head and tail.
    pub z: Columns,
    /// Each within 4 roundings of a value that `errors` bounds.
    pub values: Matrix,
    /// As from [`Space::errors`].
    pub errors: Vec<(f64, f64)>,
    /// The computed −Bᵀr, and a bound on the error of each column.
    pub correction: Matrix,
    pub correction_errors: Vec<f64>,
}

impl Pass {
    /// τ ≥ ‖Bᵀr‖.
    pub fn overlap(&self, j: usize) -> f64 {
        up(norm(self.correction.column(j)) + self.correction_errors[j])
    }

    pub fn precision(&self) -> u64 {
        precision(self.z.limbs.as_ref().map_or(0, |limbs| limbs.planes.len()))
    }
}

/// Bits for scalars that go with this many planes.
fn precision(planes: usize) -> u64 {
    LIMB_BITS as u64 * planes as u64 + 64
}

impl<'a> Refinement<'a> {
    /// Starts from `tail`, or from 0.
    pub fn new(
        basis: &'a Basis,
        monomials: &'a Monomials,
        heads: Vec<(Head, usize)>,
        tail: Option<Columns>,
        control: &Control,
    ) -> Result<Self> {
        let size = heads.iter().map(|head| head.1).max().unwrap_or(1);
        // Rows of C are known in doubles already.
        let entry = |l: usize, j: usize| match heads[j] {
            (Head::Point(i), own) if l < own => -basis.q(own).column(l)[i],
            _ => 0.0,
        };
        let tail = match tail {
            None if heads.iter().all(|head| matches!(head.0, Head::Point(_))) => {
                Some(basis.combination(&Matrix::from_fn(size, heads.len(), control, entry)?, control)?)
            }
            tail => tail,
        };
        let tail = match tail {
            Some(Columns { limbs: Some(limbs), .. }) => limbs,
            Some(tail) => Limbs::from_doubles(tail.doubles.view(), 4, control)?,
            None => Limbs::zeros(size, heads.len(), 4, control)?,
        };
        let labels = (0..heads.len()).collect();
        Ok(Self {
            basis,
            monomials,
            heads,
            entries: (Vec::new(), 0),
            tail,
            converted: None,
            labels,
            passes: 0,
        })
    }

    /// For each column, the index of its head among those that the refinement began with.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }

    /// A column's head, to at least the precision of the last pass.
    pub fn head(&self, column: usize) -> &Entries<BigFloat> {
        &self.entries.0[column]
    }

    fn w(&mut self, planes: usize, control: &Control) -> Result<&Limbs> {
        if self.basis.w.limbs.is_none() && self.converted.as_ref().is_none_or(|w| w.planes.len() < planes) {
            let size = self.tail.rows();
            self.converted = Some(Limbs::from_doubles(
                self.basis.w.doubles.view().rows(0..size).columns(0..size),
                planes,
                control,
            )?);
        }
        Ok(self.basis.w.limbs.as_ref().or(self.converted.as_ref()).expect("one of them is set"))
    }

    pub fn measure(&mut self, space: &mut Space, control: &Control) -> Result<Pass> {
        let (planes, size, count) = (self.tail.planes.len(), self.tail.rows(), space.count());
        if self.entries.1 < precision(planes) {
            let (heads, precision) =
                (self.heads.iter().map(|head| head.0).collect::<Vec<_>>(), precision(planes + 5));
            self.entries =
                (Head::coefficients(&heads, &space.frame, self.monomials, precision, control)?, precision);
        }
        let z = Limbs::from_entries(self.monomials.len(), &self.entries.0, planes, control)?
            .plus(&self.tail, planes, control)?;
        let mut values = space.precise_values(self.monomials, &z, control)?;
        let z = Columns::from_limbs(z, control)?;
        let mut errors = space.errors(self.monomials, &z);
        let one = |head: &(Head, usize)| {
            if let Head::Point(i) = head.0 { vec![(i, BigFloat::from_f64(1.0, 64))] } else { Vec::new() }
        };
        let ones: Vec<_> = self.heads.iter().map(one).collect();
        if ones.iter().any(|column| !column.is_empty()) {
            values = values.plus(&Limbs::from_entries(count, &ones, 2, control)?, planes, control)?;
            for (j, error) in errors.iter_mut().enumerate() {
                let sum = sum_by(z.doubles.column(j), z.doubles.column(j), |z, _| z.abs());
                error.0 += unit_vector_error(limb_unit(planes), count, sum);
            }
        }
        let rounded = values.to_doubles(control)?;

        // While the residual is mostly in the span, its products with Q in doubles are as good as any.
        let mut correction = self.basis.q(size).transpose_times(rounded.view(), control)?;
        let (mut correction_errors, mut enough) = (Vec::new(), true);
        for (j, &(_, own_size)) in self.heads.iter().enumerate() {
            let (used, unused) = correction.column_mut(j).split_at_mut(own_size);
            used.iter_mut().for_each(|y| *y = -*y);
            unused.fill(0.0);
            let (whole, part) = (norm(rounded.column(j)), norm(used));
            let error = errors[j].0 + CONVERSION_ROUNDINGS * UNIT * whole;
            correction_errors.push(self.basis.bounds(own_size).overlap_error(whole, error) + TINY);
            enough &= whole < 4.0 * part;
        }
        if enough {
            return Ok(Pass { z, values: rounded, errors, correction, correction_errors });
        }

        // The products need only be as accurate as the values are, and those are often small.
        let scales: Vec<f64> = (0..self.heads.len())
            .map(|j| self.basis.amplification(size) * count as f64 * largest(rounded.column(j)))
            .collect();
        let unit = errors.iter().zip(&scales).map(|(error, scale)| error.0 / scale).fold(1.0, f64::min);
        let planes = planes_for(unit).unwrap_or(MAX_PLANES);
        let products = space.correlations(self.monomials, size, &values, planes, control)?;
        let mut correction =
            self.w(planes, control)?.triangular_transpose_times(&products, planes, control)?;
        correction_errors.clear();
        for (j, &(_, own_size)) in self.heads.iter().enumerate() {
            let (used, unused) = correction.column_mut(j).split_at_mut(own_size);
            used.iter_mut().zip(&self.basis.scales).for_each(|(y, scale)| *y *= -scale);
            unused.fill(0.0);
            let underflow = TINY * (1.0 + self.basis.amplification(size));
            // The products in limbs, the error of the values, and the conversion and scaling of the result.
            let rounding = up((CONVERSION_ROUNDINGS + 1.0) * UNIT * norm(used));
            let values = self.basis.bounds(own_size).overlap_error(0.0, errors[j].0);
            correction_errors.push(limb_unit(planes) * scales[j] + values + rounding + underflow);
        }
        Ok(Pass { z, values: rounded, errors, correction, correction_errors })
    }

    /// Applies a pass's correction, raises the precision to match, and goes on with the columns to `keep`.
    /// Returns false if there are none, or if the precision can rise no more.
    pub fn advance(&mut self, pass: &Pass, keep: &[usize], control: &Control) -> Result<bool> {
        self.passes += 1;
        if keep.is_empty() || self.passes > MOST_PASSES {
            return Ok(false);
        }
        let (planes, amplification) = (self.tail.planes.len(), self.basis.amplification(self.tail.rows()));
        let spread = amplification * (pass.values.rows() as f64).sqrt();
        // The correction leaves about this part of the overlap, and the evaluation error should be no greater.
        let left = (1e-4 * self.basis.bounds(self.tail.rows()).drift).max(1e-15);
        let unit = |j: usize| {
            let overlap = pass.overlap(j);
            left * overlap / (pass.errors[j].0 / limb_unit(planes) + spread * overlap)
        };
        let wanted =
            keep.iter().copied().map(unit).try_fold(planes, |most, unit| Some(most.max(planes_for(unit)?)));
        let (Some(planes), Some(step_planes)) = (wanted, planes_for(1e-15 / spread)) else {
            return Ok(false);
        };
        let step = match &self.basis.w.limbs {
            Some(w) => self.basis.combine(w, &pass.correction, step_planes, control)?,
            None => {
                let mut step = Matrix::zeros(pass.correction.rows(), pass.correction.cols(), control)?;
                self.basis.add_combination(&mut step, &pass.correction, control)?;
                Limbs::from_doubles(step.view(), 4, control)?
            }
        };
        self.tail = self.tail.plus(&step, planes, control)?;
        if keep.len() < self.heads.len() {
            self.retain(keep, control)?;
        }
        Ok(true)
    }

    fn retain(&mut self, keep: &[usize], control: &Control) -> Result<()> {
        for plane in &mut self.tail.planes {
            *plane = Matrix::from_fn(plane.rows(), keep.len(), control, |i, j| plane[(i, keep[j])])?;
        }
        self.tail.exponents = keep.iter().map(|&j| self.tail.exponents[j]).collect();
        self.entries.0 = keep.iter().map(|&j| std::mem::take(&mut self.entries.0[j])).collect();
        self.labels = keep.iter().map(|&j| self.labels[j]).collect();
        self.heads = keep.iter().map(|&j| self.heads[j]).collect();
        Ok(())
    }
}
