//! The measures of `floats.rs` in balls, at whatever precision they take. A measure that is exactly 0 is done once it
//! is known to be below a double's range.

use super::{ACCURACY, Pending};
use crate::algebra::{Monomials, Points};
use crate::coefficients::listing;
use crate::linear::balls::{Ball, Balls, Vector};
use crate::linear::dense::{Matrix, spectral_norm};
use crate::numbers::{Estimate, UNIT, Wide, up};
use crate::runtime::{Control, Result};

/// Fills in the rest of a group of polynomials, which are fitted by the same terms.
pub(super) fn measure(
    balls: &mut Balls,
    points: &Points,
    order_ideal: &Monomials,
    group: &mut [Pending],
    control: &Control,
) -> Result<()> {
    let (size, count) = (group[0].request.size, points.count());
    let monomials = listing(&order_ideal.prefix(size), group.iter().map(|pending| pending.request), control)?;
    let variables = points.moving_variables(&monomials);
    // The sum over the points and the variables, a tolerance, and the products between them.
    let rounding = up(((count + size) * (variables.len() + 1) + 20) as f64 * UNIT);
    loop {
        let _room = balls.lease((group.len() + 1) * count * (variables.len() + 2), control)?;
        let mut evaluated = Vec::new();
        for (g, pending) in group.iter_mut().enumerate().filter(|pair| !pair.1.is_complete()) {
            let fit = balls.fit(&monomials, size, Vector::Term(size + g), control)?;
            let known = |value: Ball| if pending.vanishes { Ball::exactly(Wide::ZERO) } else { value };
            let rows = balls
                .evaluate(&monomials, &fit, &variables, control, |_, value, slopes| (known(value), slopes))?;
            let length = Estimate::norm(fit.tail.iter().map(Ball::estimate).chain([Estimate::exact(1.0)]));
            let residual =
                Estimate::norm(rows.iter().map(|row| row.0.estimate())).over(length, rounding, ACCURACY);
            pending.residual = pending.residual.or(residual);
            evaluated.push((pending, rows));
        }
        for j in 0..size {
            if evaluated.iter().all(|pair| pair.0.bars[j].is_some()) {
                continue;
            }
            let dual = balls.fit(&monomials, size, Vector::Dual(j), control)?;
            let changes = balls.evaluate(&monomials, &dual, &variables, control, |i, p, own| {
                let change = |(value, slopes): &(Ball, Vec<Ball>), axis: usize| {
                    let tolerance = Estimate::exact(points.rounded_tolerance_at(i, variables[axis]));
                    balls.dot([(&p, &slopes[axis]), (value, &own[axis])].into_iter()).estimate() * tolerance
                };
                let sums = evaluated
                    .iter()
                    .map(|pair| (0..variables.len()).map(|axis| change(&pair.1[i], axis)).sum());
                sums.collect::<Vec<Estimate>>()
            })?;
            for (g, (pending, _)) in evaluated.iter_mut().enumerate() {
                let bar: Estimate = changes.iter().map(|row| row[g]).sum();
                pending.bars[j] = pending.bars[j].or(bar.over(Estimate::exact(1.0), rounding, ACCURACY));
            }
        }
        if group.iter().all(Pending::is_complete) {
            return Ok(());
        }
        balls.raise_precision(control)?;
    }
}

/// ‖M⁻¹‖ for a square M. Row j of M⁻¹ holds the values of pⱼ.
pub(super) fn inverse_norm(balls: &mut Balls, order_ideal: &Monomials, control: &Control) -> Result<Wide> {
    let size = order_ideal.len();
    let _room = control.lease(size * size, size_of::<Estimate>() + size_of::<Wide>())?;
    loop {
        let mut rows = Vec::with_capacity(size);
        for j in 0..size {
            let dual = balls.fit(order_ideal, size, Vector::Dual(j), control)?;
            rows.push(
                balls.evaluate(order_ideal, &dual, &[], control, |_, p, _| (p.centre(), p.estimate()))?,
            );
        }
        let whole = Estimate::norm(rows.iter().flatten().map(|entry| entry.1));
        // The 2-norm is at least Frobenius's over √size.
        if whole.error * (size as f64).sqrt().into() <= whole.value * ACCURACY.into() {
            let scaled = Matrix::from_fn(size, size, control, |i, j| (rows[j][i].0 / whole.value).to_f64())?;
            return Ok(whole.value * spectral_norm(scaled.view(), control)?.into());
        }
        balls.raise_precision(control)?;
    }
}
