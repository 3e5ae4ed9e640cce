//! Double coefficients for a block of polynomials: a fit in doubles, refined until the promise is proved.

use super::rounding::{Rounded, Rounder, Shape};
use crate::algebra::{Frame, SeriesCoefficients};
use crate::linear::dense::Matrix;
use crate::linear::dense::kernels::{largest, norm};
use crate::linear::floating::bounds::CONVERSION_ROUNDINGS;
use crate::linear::floating::{Basis, Columns, Entries, Head, Joining, Pass, Refinement, Space, TINY, fit};
use crate::numbers::{BigFloat, Float, UNIT, Wide, up};
use crate::runtime::{Control, Result, made};

/// A polynomial's two forms.
pub(super) type Approximation = (Rounded, SeriesCoefficients);

/// One polynomial to find. All in a block share their list of monomials.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub shape: Shape<'a>,
    pub head: Head,
}

impl Wanted<'_> {
    fn size(&self) -> usize {
        self.shape.weights.len()
    }

    fn series<F: Float>(&self, head: &Entries<F>, tail: impl Fn(usize) -> F) -> Vec<F> {
        let mut series: Vec<F> = (0..self.size()).map(tail).collect();
        series.resize(self.shape.head + 1, F::from_f64(0.0, 0));
        head.iter().for_each(|(place, value)| series[*place] = value.clone());
        series
    }
}

/// The norms of the rows of B's coefficients: an error v in B's coordinates moves coefficient j by at most
/// `norms[j] · ‖v‖`. Sizes must be asked for in ascending order.
#[derive(Default)]
pub(super) struct RowNorms {
    /// Sums of squares, and of magnitudes for when those overflow.
    sums: Vec<(f64, f64)>,
}

impl RowNorms {
    fn at(&mut self, basis: &Basis, size: usize) -> Vec<f64> {
        for l in self.sums.len()..size {
            self.sums.push((TINY, 0.0));
            for (sums, w) in self.sums.iter_mut().zip(basis.w.doubles.column(l)) {
                let entry = (basis.scales[l] * w).abs();
                *sums = (sums.0 + entry * entry, sums.1 + entry);
            }
        }
        self.sums[..size].iter().map(|sums| up(sums.0.sqrt().min(sums.1 + TINY))).collect()
    }
}

pub(super) struct Block<'a> {
    basis: &'a Basis,
    rounder: &'a Rounder<'a>,
    wanted: &'a [Wanted<'a>],
    heads: Vec<Entries<Wide>>,
    row_norms: Vec<Vec<f64>>,
}

impl<'a> Block<'a> {
    pub fn new(
        basis: &'a Basis,
        frame: &'a Frame,
        rounder: &'a Rounder<'a>,
        wanted: &'a [Wanted<'a>],
        norms: &mut RowNorms,
        control: &Control,
    ) -> Result<Self> {
        let heads: Vec<Head> = wanted.iter().map(|wanted| wanted.head).collect();
        let heads = Head::coefficients(&heads, frame, wanted[0].shape.monomials, 0, control)?;
        let row_norms = wanted.iter().map(|wanted| norms.at(basis, wanted.size())).collect();
        Ok(Self { basis, rounder, wanted, heads, row_norms })
    }

    /// One fit in doubles. Also gives the tails of the polynomials that it is not accurate enough for.
    pub fn fit(
        &self,
        space: &mut Space,
        control: &Control,
    ) -> Result<(Vec<Option<Approximation>>, Option<Matrix>)> {
        let monomials = self.wanted[0].shape.monomials;
        let mut doubles = Matrix::zeros(monomials.len(), self.wanted.len(), control)?;
        for (j, head) in self.heads.iter().enumerate() {
            head.iter().for_each(|&(place, value)| doubles[(place, j)] = value.to_f64());
        }
        let sizes: Vec<usize> = self.wanted.iter().map(Wanted::size).collect();
        let fit = fit(
            self.basis,
            space,
            monomials,
            Columns { doubles, limbs: None },
            Joining::Apart(&sizes),
            control,
        )?;
        let found = control.map(self.work(sizes.len()), 0..sizes.len(), |j, control| {
            let bounds = self.basis.bounds(sizes[j]);
            self.attempt(
                j,
                fit.z.doubles.column(j),
                bounds.distance(bounds.overlap(&fit.columns[j])),
                control,
            )
        })?;
        let open: Vec<usize> = (0..found.len()).filter(|&j| found[j].is_none()).collect();
        let entry = |i: usize, j: usize| if i < sizes[open[j]] { fit.z.doubles[(i, open[j])] } else { 0.0 };
        let tails =
            open.last().map(|&last| Matrix::from_fn(sizes[last], open.len(), control, entry)).transpose()?;
        Ok((found, tails))
    }

    /// Refines from the `tails`, or from 0. `None` for a polynomial that limbs cannot give.
    pub fn refine(
        &self,
        space: &mut Space,
        tails: Option<Matrix>,
        control: &Control,
    ) -> Result<Vec<Option<Approximation>>> {
        let mut found: Vec<Option<Approximation>> = self.wanted.iter().map(|_| None).collect();
        let heads = self.wanted.iter().map(|wanted| (wanted.head, wanted.size())).collect();
        let tails = tails.map(|doubles| Columns { doubles, limbs: None });
        let mut refinement =
            Refinement::new(self.basis, self.wanted[0].shape.monomials, heads, tails, control)?;
        for step in 0.. {
            let (pass, open) = (refinement.measure(space, control)?, refinement.labels());
            self.finish(&refinement, &pass, open, step > 0, &mut found, control)?;
            let keep: Vec<usize> = (0..open.len()).filter(|&column| found[open[column]].is_none()).collect();
            if !refinement.advance(&pass, &keep, control)? {
                break;
            }
        }
        Ok(found)
    }

    fn work(&self, count: usize) -> usize {
        let monomials = self.wanted[0].shape.monomials;
        100 * count * monomials.len() * monomials.degree() as usize
    }

    /// Tries a tail that is `distance` from the exact fit in B's coordinates, but for a conversion from limbs, a
    /// correction's sum, and the rounding of that.
    fn attempt(
        &self,
        j: usize,
        tail: &[f64],
        distance: f64,
        control: &Control,
    ) -> Result<Option<Approximation>> {
        let errors: Vec<f64> = self.row_norms[j]
            .iter()
            .zip(tail)
            .map(|(norm, z)| norm * distance + (CONVERSION_ROUNDINGS + 2.0) * UNIT * z.abs())
            .collect();
        if largest(&errors) > 1e-7 * largest(tail).max(1.0) {
            return Ok(None);
        }
        let series = self.wanted[j].series(&self.heads[j], |i| Wide::from(tail[i]));
        let rounded = self.rounder.round(self.wanted[j].shape, &series, &errors, control)?;
        Ok(rounded.map(|rounded| (rounded, SeriesCoefficients::Double(series))))
    }

    /// Finishes those of the `open` polynomials that `pass` is accurate enough for.
    fn finish(
        &self,
        refinement: &Refinement,
        pass: &Pass,
        open: &[usize],
        precisely: bool,
        found: &mut [Option<Approximation>],
        control: &Control,
    ) -> Result<()> {
        let (basis, precision) = (self.basis, pass.precision());
        let limbs = pass.z.limbs.as_ref().expect("a pass is in limbs");
        let precise = |column: usize| {
            self.wanted[open[column]].series(refinement.head(column), |i| limbs.entry(i, column, precision))
        };
        // Where the basis needed limbs, so does evaluation, and the series must be accurate at the points.
        let ready = |&column: &usize| {
            basis.planes().is_none()
                || pass.overlap(column) * basis.scales[self.wanted[open[column]].size() - 1] <= 1e-12
        };
        let columns: Vec<usize> = (0..open.len()).filter(ready).collect();

        // The correction is known well enough to be applied without another pass.
        let mut corrected = Matrix::zeros(pass.correction.rows(), open.len(), control)?;
        basis.add_combination(&mut corrected, &pass.correction, control)?;
        let attempts = control.map(self.work(columns.len()), columns.iter(), |&column, control| {
            let bounds = basis.bounds(self.wanted[open[column]].size());
            let distance = bounds
                .corrected_distance(norm(pass.correction.column(column)), pass.correction_errors[column]);
            let tail: Vec<f64> = corrected
                .column(column)
                .iter()
                .zip(pass.z.doubles.column(column))
                .map(|(step, z)| z + step)
                .collect();
            self.attempt(open[column], &tail, distance, control)
        })?;
        let mut expansion = None;
        for (&column, mut attempt) in columns.iter().zip(attempts) {
            let j = open[column];
            if attempt.is_none() && precisely {
                // The expansion into monomials cancels by more than doubles can spare.
                let expansion = made(&mut expansion, || self.rounder.precise_expansion(precision, control))?;
                let distance = basis.bounds(self.wanted[j].size()).distance(pass.overlap(column));
                let errors: Vec<f64> = self.row_norms[j].iter().map(|norm| norm * distance).collect();
                let (series, unit) = (precise(column), Wide::ONE.shifted(2 - precision as i64));
                let rounded = self.rounder.round_with(
                    expansion,
                    unit,
                    self.wanted[j].shape,
                    &series,
                    &errors,
                    control,
                )?;
                attempt = rounded.map(|rounded| {
                    (rounded, SeriesCoefficients::Double(series.iter().map(BigFloat::to_wide).collect()))
                });
            }
            if let Some((_, series)) = attempt.as_mut().filter(|_| basis.planes().is_some()) {
                *series = SeriesCoefficients::Precise { values: precise(column), precision };
            }
            found[j] = attempt;
        }
        Ok(())
    }
}
