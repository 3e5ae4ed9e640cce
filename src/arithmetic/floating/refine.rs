//! Iterative refinement of least-squares fits to any accuracy.
//!
//! Residuals and their products with O's terms are taken in limbs. The basis only preconditions, so each pass
//! gains about as many digits as the basis is orthonormal to, whatever precision it was built in.

use super::{Basis, Columns, Space, TINY, UNIT};
use crate::algebra::{BigFloat, Expansion, Float, Frame, Monomials, Wide};
use crate::arithmetic::dense::kernels::{largest, norm};
use crate::arithmetic::dense::{LIMB_BITS, Limbs, MAX_PLANES, Matrix, limb_unit, planes_for};
use crate::runtime::{Control, Result};

/// More than any refinement that converges needs to reach the greatest precision.
pub(crate) const MOST_PASSES: usize = 60;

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

impl Head {
    /// Its Chebyshev coefficients, scaled by a power of two so that the largest is about 1.
    pub fn coefficients<F: Float>(
        self,
        frame: &Frame,
        monomials: &Monomials,
        precision: u64,
        control: &Control,
    ) -> Result<Vec<(usize, F)>> {
        let (place, size) = match self {
            Self::Point(_) => return Ok(Vec::new()),
            Self::Corner(place) => return Ok(vec![(place, F::from_f64(1.0, precision))]),
            Self::Border { place, size } => (place, size),
        };
        // The scale must not depend on the precision.
        let rough = monomial_in_frame::<Wide>(frame, monomials, place, 0, control)?;
        let top = rough[size..].iter().filter(|x| !x.is_zero()).map(|x| x.magnitude()).max().unwrap_or(0);
        let entries = monomial_in_frame::<F>(frame, monomials, place, precision, control)?
            .into_iter()
            .enumerate()
            .skip(size);
        Ok(entries.map(|(place, value)| (place, value.times_power_of_two(-top))).collect())
    }
}

fn monomial_in_frame<F: Float>(
    frame: &Frame,
    monomials: &Monomials,
    place: usize,
    precision: u64,
    control: &Control,
) -> Result<Vec<F>> {
    let mut coefficients: Vec<F> =
        (0..=place).map(|i| F::from_f64(f64::from(i == place), precision)).collect();
    let degrees = monomials[place].exponents(frame.dimension());
    Expansion::inverse(frame, &degrees, precision, control)?.apply(monomials, &mut coefficients, control)?;
    Ok(coefficients)
}

pub(crate) struct Refinement<'a> {
    basis: &'a Basis,
    /// O's first terms, and the heads'.
    monomials: &'a Monomials,
    /// Each with the number of terms that fit it.
    heads: Vec<(Head, usize)>,
    tail: Limbs,
    /// W, when the basis holds it in doubles only.
    converted: Option<Limbs>,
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
        1.01 * (norm(self.correction.column(j)) + self.correction_errors[j])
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
        tail: Option<&Matrix>,
        control: &Control,
    ) -> Result<Self> {
        let size = heads.iter().map(|head| head.1).max().unwrap_or(1);
        let tail = match tail {
            Some(tail) => Limbs::from_doubles(tail.view(), 4, control)?,
            None => Limbs::zeros(size, heads.len(), 4, control)?,
        };
        Ok(Self { basis, monomials, heads, tail, converted: None })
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
        let heads = self
            .heads
            .iter()
            .map(|head| head.0.coefficients(&space.frame, self.monomials, precision(planes), control));
        let heads = heads.collect::<Result<Vec<_>>>()?;
        let z = Limbs::from_entries(self.monomials.len(), &heads, planes, control)?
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
            errors
                .iter_mut()
                .for_each(|error| error.0 = 1.3 * error.0 + 2.0 * limb_unit(planes) * (count as f64).sqrt());
        }
        let rounded = values.to_doubles(control)?;

        // The products need only be as accurate as the values are, and those are often small.
        let scales: Vec<f64> = (0..self.heads.len())
            .map(|j| self.basis.amplification(size) * count as f64 * largest(rounded.column(j)))
            .collect();
        let unit = errors.iter().zip(&scales).map(|(error, scale)| error.0 / scale).fold(1.0, f64::min);
        let planes = planes_for(unit).unwrap_or(MAX_PLANES);
        let products = space.correlations(self.monomials, size, &values, planes, control)?;
        let mut correction =
            self.w(planes, control)?.triangular_transpose_times(&products, planes, control)?;
        let mut correction_errors = Vec::new();
        for (j, &(_, own_size)) in self.heads.iter().enumerate() {
            let (used, unused) = correction.column_mut(j).split_at_mut(own_size);
            used.iter_mut().zip(&self.basis.scales).for_each(|(y, scale)| *y *= -scale);
            unused.fill(0.0);
            let underflow = TINY * (1.0 + self.basis.amplification(size));
            correction_errors.push(
                limb_unit(planes) * scales[j] + 1.04 * errors[j].0 + 8.0 * UNIT * norm(used) + underflow,
            );
        }
        Ok(Pass { z, values: rounded, errors, correction, correction_errors })
    }

    /// Applies a pass's correction, and raises the precision to match. Returns false when it can rise no more.
    pub fn improve(&mut self, pass: &Pass, control: &Control) -> Result<bool> {
        let (planes, amplification) = (self.tail.planes.len(), self.basis.amplification(self.tail.rows()));
        let spread = amplification * (pass.values.rows() as f64).sqrt();
        // The correction leaves about 2^-50 of the overlap, and the evaluation error should be no greater.
        let unit = |j: usize| {
            let overlap = pass.overlap(j);
            1e-15 * overlap / (pass.errors[j].0 / limb_unit(planes) + spread * overlap)
        };
        let wanted =
            (0..self.heads.len()).map(unit).try_fold(planes, |most, unit| Some(most.max(planes_for(unit)?)));
        let (Some(planes), Some(step_planes)) = (wanted, planes_for(1e-15 / spread)) else {
            return Ok(false);
        };
        let basis = self.basis;
        let step = basis.combine(self.w(step_planes, control)?, &pass.correction, step_planes, control)?;
        self.tail = self.tail.plus(&step, planes, control)?;
        Ok(true)
    }

    /// Goes on with some of the columns only.
    pub fn retain(&mut self, keep: &[usize], control: &Control) -> Result<()> {
        for plane in &mut self.tail.planes {
            *plane = Matrix::from_fn(plane.rows(), keep.len(), control, |i, j| plane[(i, keep[j])])?;
        }
        self.tail.exponents = keep.iter().map(|&j| self.tail.exponents[j]).collect();
        self.heads = keep.iter().map(|&j| self.heads[j]).collect();
        Ok(())
    }
}
