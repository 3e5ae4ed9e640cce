//! Residuals and error bars in doubles, with bounds on their errors.
//!
//! Let pⱼ have column j of (MᵀM)⁻¹ for coefficients. By the paper's formula for Δα, the error bar of coefficient j is
//! Σᵢ Σₖ εᵢₖ·|pⱼ·∂ₖg + ρ·∂ₖpⱼ| over the points. If B = M·N, then pⱼ is B·(BᵀB)⁻¹ times row j of N.

use super::{ACCURACY, Pending};
use crate::algebra::{Expansion, Monomials, roundings};
use crate::coefficients::listing;
use crate::decide::Floats;
use crate::linear::dense::kernels::{norm, sum_by, vectorized};
use crate::linear::dense::{Matrix, limb_unit, spectral_norm};
use crate::linear::floating::bounds::{CONVERSION_ROUNDINGS, greatest_slope};
use crate::linear::floating::{Basis, Columns, Space, TINY, block_width};
use crate::numbers::{Estimate, UNIT, Wide, up};
use crate::runtime::{Control, Result};

/// Turns Chebyshev coefficients into monomial ones, each with its rounding error.
struct Expander<'a> {
    monomials: &'a Monomials,
    expansion: Expansion<Wide>,
    majorant: Expansion<Wide>,
}

impl<'a> Expander<'a> {
    fn new(space: &Space, monomials: &'a Monomials, control: &Control) -> Result<Self> {
        let degrees = monomials.degrees();
        let expansion = Expansion::new(&space.frame, &degrees, 0, control)?;
        Ok(Self { monomials, expansion, majorant: Expansion::majorant(&space.frame, &degrees, control)? })
    }

    fn expand(&self, series: &[f64], scale: f64, control: &Control) -> Result<(Vec<Wide>, Vec<Wide>)> {
        let relative = up((roundings(self.monomials.degree()) + CONVERSION_ROUNDINGS + 1.0) * UNIT);
        let mut values: Vec<Wide> = series.iter().map(|&z| Wide::from(z) * scale.into()).collect();
        let mut errors: Vec<Wide> = values.iter().map(|z| z.abs() * relative.into()).collect();
        self.expansion.apply(self.monomials, &mut values, control)?;
        self.majorant.apply(self.monomials, &mut errors, control)?;
        Ok((values, errors))
    }
}

/// N. Its row j is `scales[j]` times column j of `rows`, within as much of `errors`.
pub(super) struct InverseFactor {
    rows: Matrix,
    errors: Matrix,
    scales: Vec<Wide>,
}

impl InverseFactor {
    pub fn new(Floats { space, basis, .. }: &Floats, control: &Control) -> Result<Self> {
        let (size, expander) = (basis.len(), Expander::new(space, &basis.monomials, control)?);
        let _room = control.lease(size * size, 16)?;
        let columns = control.map(1000 * size * size, 0..size, |l, control| {
            expander.expand(&basis.w.doubles.column(l)[..=l], basis.scales[l], control)
        })?;
        let top = |j: usize| columns[j..].iter().fold(Wide::ZERO, |top, column| top.max(column.0[j].abs()));
        let scales: Vec<Wide> = (0..size).map(top).collect();
        let scaled = |x: Option<&Wide>, j: usize| x.map_or(0.0, |&x| (x / scales[j]).to_f64());
        let rows = Matrix::from_fn(size, size, control, |l, j| scaled(columns[l].0.get(j), j))?;
        let errors = Matrix::from_fn(size, size, control, |l, j| scaled(columns[l].1.get(j), j))?;
        Ok(Self { rows, errors, scales })
    }

    /// The norm of the first entries of a scaled row.
    fn row(&self, j: usize, size: usize) -> (f64, f64) {
        let length = norm(&self.rows.column(j)[..size]);
        (length, up(norm(&self.errors.column(j)[..size]) + UNIT * length) + TINY)
    }

    /// ‖M⁺‖, which is ‖N‖ as nearly as B is orthonormal; or `None` if the errors are too large.
    pub fn norm(&self, basis: &Basis, control: &Control) -> Result<Option<Wide>> {
        let (size, top) = (self.scales.len(), self.scales.iter().copied().fold(Wide::ZERO, Wide::max));
        let shares: Vec<f64> = self.scales.iter().map(|&scale| (scale / top).to_f64()).collect();
        let errors: Vec<f64> = (0..size).map(|j| shares[j] * self.row(j, size).1).collect();
        let whole = Matrix::from_fn(size, size, control, |l, j| shares[j] * self.rows[(l, j)])?;
        let sharp = norm(&errors) + basis.bounds(size).skew() <= ACCURACY;
        sharp.then(|| Ok(top * spectral_norm(whole.view(), control)?.into())).transpose()
    }
}

/// What bounds the errors of one g.
struct Norms {
    residual: Estimate,
    sensitivity: Estimate,
}

/// Fills in what doubles can of a group of polynomials, which are fitted by the same terms.
pub(super) fn measure(
    Floats { space, basis, .. }: &mut Floats,
    inverse: &InverseFactor,
    group: &mut [Pending],
    control: &Control,
) -> Result<()> {
    let (size, count) = (group[0].request.size, space.count());
    let monomials =
        listing(&basis.monomials.prefix(size), group.iter().map(|pending| pending.request), control)?;
    let places: Vec<usize> = (size..monomials.len()).collect();
    let mut fit = basis.fit_terms(space, &monomials, &places, &vec![size; group.len()], control)?;
    let (bounds, expander) = (basis.bounds(size), Expander::new(space, &monomials, control)?);

    // ε·∂g along each variable.
    let (mut effects, mut sensitivity) = (Vec::new(), Matrix::zeros(count, group.len(), control)?);
    for variable in space.points.moving_variables(&monomials) {
        let effect = effect(space, &monomials, &fit.z, variable, control)?;
        for (j, sum) in sensitivity.columns_mut().into_iter().enumerate() {
            sum.iter_mut().zip(effect.column(j)).for_each(|(sum, x)| *sum += x.abs());
        }
        effects.push((variable, effect));
    }
    let mut norms = Vec::with_capacity(group.len());
    for (j, (pending, column)) in group.iter_mut().zip(&fit.columns).enumerate() {
        let overlap = bounds.overlap(column);
        let mut residual = Estimate::new(column.norm, bounds.residual_error(column.error, overlap));
        if pending.vanishes {
            fit.values.column_mut(j).fill(0.0);
            residual = Estimate::ZERO;
        } else if pending.residual.is_none() {
            let (values, errors) = expander.expand(fit.z.doubles.column(j), 1.0, control)?;
            let moved = |l: usize| {
                let (length, error) = inverse.row(l, size);
                inverse.scales[l] * ((length + error) * bounds.distance(overlap)).into()
            };
            let entry = |l: usize| {
                Estimate::new(values[l].abs(), errors[l] + if l < size { moved(l) } else { Wide::ZERO })
            };
            pending.residual =
                residual.over(Estimate::norm((0..values.len()).map(entry)), bounds.rounding(), ACCURACY);
        }
        let error = bounds.sensitivity_error(column.sensitivity_error, overlap);
        norms.push(Norms { residual, sensitivity: Estimate::new(norm(sensitivity.column(j)), error) });
    }
    drop(sensitivity);

    let open: Vec<usize> =
        (0..size).filter(|&j| group.iter().any(|pending| pending.bars[j].is_none())).collect();
    let vanish = group.iter().all(|pending| pending.vanishes);
    let slope = monomials
        .terms()
        .map(|term| greatest_slope(term, &space.normalized.tolerance, TINY))
        .fold(0.0, f64::max);
    for block in open.chunks(block_width(count)) {
        let rows = Matrix::from_fn(size, block.len(), control, |l, j| inverse.rows[(l, block[j])])?;
        let (values, duals) =
            (basis.q(size).times(rows.view(), control)?, basis.combination(&rows, control)?);
        let mut sums = Matrix::zeros(group.len(), block.len(), control)?;
        for (variable, own) in &effects {
            let dual =
                (!vanish).then(|| effect(space, &monomials, &duals, *variable, control)).transpose()?;
            let tasks = sums.columns_mut().into_iter().enumerate();
            control.for_each(30 * count * group.len() * block.len(), tasks, |(j, sums), control| {
                // Where ρ is 0, any finite numbers serve for the slopes.
                let (p, slopes) = (values.column(j), dual.as_ref().unwrap_or(&values).column(j));
                sums.iter_mut().enumerate().try_for_each(|(g, sum)| {
                    *sum += sum_of_changes([p, own.column(g), slopes, fit.values.column(g)]);
                    control.poll()
                })
            })?;
        }
        let unit = duals.limbs.as_ref().map(|limbs| limb_unit(limbs.planes.len()));
        let by_coefficients = bounds.coefficient_error(unit) * slope * (count as f64).sqrt();
        for (column, (&j, (_, by_values))) in block.iter().zip(space.errors(&monomials, &duals)).enumerate() {
            // pⱼ is within B times this of B times the computed row.
            let (length, error) = inverse.row(j, size);
            let distance = bounds.corrected_distance(length, error);
            let p = Estimate::new(
                bounds.stretch() * length,
                bounds.stretch() * distance + bounds.combination_error() * length,
            );
            let error = bounds.sensitivity * distance + by_values + by_coefficients * length;
            let slopes = Estimate::new(bounds.sensitivity * length, error);
            for (g, (pending, norms)) in group.iter_mut().zip(&norms).enumerate() {
                // By Cauchy-Schwarz the sum is at most this, and its error at most this one's.
                let most = p * norms.sensitivity + slopes * norms.residual;
                let bar =
                    Estimate::new(sums[(g, column)], most.error + most.high(0.0) * bounds.rounding().into());
                let scale = space.frame.monic_scale(&pending.request.term) * inverse.scales[j];
                let found =
                    (bar * Estimate::exact(scale)).over(Estimate::exact(1.0), bounds.rounding(), ACCURACY);
                pending.bars[j] = pending.bars[j].or(found.filter(|_| bar.value.is_finite()));
            }
        }
    }
    Ok(())
}

/// ε times the slope of each column along one variable.
fn effect(
    space: &mut Space,
    monomials: &Monomials,
    z: &Columns,
    variable: usize,
    control: &Control,
) -> Result<Matrix> {
    let mut slopes = space.values(monomials, &z.derivative(monomials, variable, control)?, control)?;
    let (normalized, work) = (&space.normalized, 20 * slopes.rows() * slopes.cols());
    control.for_each(work, slopes.columns_mut().into_iter(), |column, _| {
        match normalized.varying_tolerance(variable) {
            None => column.iter_mut().for_each(|x| *x *= 0.5 * normalized.tolerance[variable]),
            Some(each) => column.iter_mut().zip(each).for_each(|(x, e)| *x *= 0.5 * e),
        }
        Ok(())
    })?;
    Ok(slopes)
}

/// Σ |a·b + c·d|.
fn sum_of_changes([a, b, c, d]: [&[f64]; 4]) -> f64 {
    let mut changes = [0.0; 256];
    let mut part = |start: usize| {
        let factors = a[start..].iter().zip(&b[start..]).zip(c[start..].iter().zip(&d[start..]));
        vectorized(
            #[inline(always)]
            || changes.iter_mut().zip(factors).for_each(|(x, ((a, b), (c, d)))| *x = a * b + c * d),
        );
        sum_by(&changes[..256.min(a.len() - start)], &changes, |x, _| x.abs())
    };
    (0..a.len()).step_by(256).map(&mut part).sum()
}
