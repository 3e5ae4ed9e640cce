//! The paper's test at higher precision, for the rows that doubles could not settle.
//!
//! These are mostly rows where ρᵢ and bᵢ are both tiny. Refinement drives the absolute errors below them. What is
//! left is the relative rounding of the last sum, so only ties and zeros remain for exact arithmetic.

use super::Finding;
use super::screen::{Residual, exceeds, sum_rounding};
use crate::algebra::Monomials;
use crate::linear::dense::Matrix;
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::floating::{Basis, Head, MOST_PASSES, Pass, Refinement, Space, block_width};
use crate::runtime::{Buffer, Control, Result};

/// A candidate's fit under refinement.
pub(crate) struct Sharpened<'a> {
    basis: &'a Basis,
    /// O and then the candidate.
    monomials: &'a Monomials,
    refinement: Refinement<'a>,
    pass: Pass,
    sensitivity: Matrix,
    passes: usize,
}

impl<'a> Sharpened<'a> {
    /// Refines until ρ and d are known to about a double's precision, relative to the whole of ρ.
    pub fn new(
        basis: &'a Basis,
        space: &mut Space,
        monomials: &'a Monomials,
        control: &Control,
    ) -> Result<Self> {
        let size = monomials.len() - 1;
        let mut refinement =
            Refinement::new(basis, monomials, vec![(Head::Corner(size), size)], None, control)?;
        let pass = refinement.measure(space, control)?;
        let sensitivity = space.sensitivity(monomials, &pass.z, control)?;
        let mut sharpened = Self { basis, monomials, refinement, pass, sensitivity, passes: 0 };
        loop {
            let residual = sharpened.residual();
            let accurate = residual.error + residual.sensitivity_error <= 1e-10 * norm(residual.values);
            if accurate || !sharpened.advance(space, control)? {
                return Ok(sharpened);
            }
        }
    }

    fn size(&self) -> usize {
        self.monomials.len() - 1
    }

    pub fn residual(&self) -> Residual<'_> {
        residual(self.basis, self.size(), &self.pass, &self.sensitivity, 0)
    }

    fn advance(&mut self, space: &mut Space, control: &Control) -> Result<bool> {
        self.passes += 1;
        if self.passes > MOST_PASSES || !self.refinement.improve(&self.pass, control)? {
            return Ok(false);
        }
        self.pass = self.refinement.measure(space, control)?;
        self.sensitivity = space.sensitivity(self.monomials, &self.pass.z, control)?;
        Ok(true)
    }

    /// Tests `rows` until one accepts. Returns the best of those that it settled, the others, and whether it
    /// stopped because the errors would have to be below a double's range.
    /// `may_vanish` says where ρᵢ may be exactly 0, which no precision would settle if bᵢ is 0 too.
    pub fn test(
        &mut self,
        space: &mut Space,
        mut rows: &[usize],
        factor: f64,
        mut may_vanish: impl FnMut(usize) -> Result<bool>,
        control: &Control,
    ) -> Result<(Finding, Buffer<usize>, bool)> {
        let (mut best, mut unsettled, mut width) = (Finding::VANISHING, control.buffer(0)?, 1);
        while let Some(block) = rows.split_off(..width.min(rows.len())).filter(|block| !block.is_empty()) {
            let mut open = block.to_vec();
            let heads = open.iter().map(|&i| (Head::Point(i), self.size())).collect();
            let mut refinement = Refinement::new(self.basis, self.monomials, heads, None, control)?;
            for step in 0..MOST_PASSES {
                let pass = refinement.measure(space, control)?;
                let (mut keep, mut own_fault) = (Vec::new(), false);
                for (j, &i) in open.iter().enumerate() {
                    match compare(self.basis, self.size(), &self.residual(), (&pass, j), i, factor) {
                        Row::Settled(finding) => best = best.or_greater(finding),
                        Row::Blurred { by_candidate } if step < 3 || !may_vanish(i)? => {
                            keep.push(j);
                            own_fault |= by_candidate;
                        }
                        _ => unsettled.push(i)?,
                    }
                }
                if best.accepted {
                    return Ok((best, unsettled, false));
                }
                open = keep.iter().map(|&j| open[j]).collect();
                if open.is_empty()
                    || !refinement.improve(&pass, control)?
                    || (own_fault && !self.advance(space, control)?)
                {
                    break;
                }
                refinement.retain(&keep, control)?;
            }
            if !open.is_empty() {
                unsettled.extend(open.into_iter())?;
                unsettled.extend(rows.iter().copied())?;
                return Ok((best, unsettled, true));
            }
            width = (4 * width).min(block_width(4 * space.count()));
        }
        Ok((best, unsettled, false))
    }
}

/// The candidate in column `j` of a pass, which is fitted by `size` terms.
fn residual<'a>(
    basis: &Basis,
    size: usize,
    pass: &'a Pass,
    sensitivity: &'a Matrix,
    j: usize,
) -> Residual<'a> {
    let (error, sensitivity_error) = pass.errors[j];
    let errors = Residual::errors(basis, size, error, sensitivity_error, pass.overlap(j));
    Residual::new(pass.values.column(j), sensitivity.column(j), errors)
}

/// Tries to accept several terms of the basis at once, each given as its place and one point. Where d is huge at
/// a few points, doubles settle no term at all, and refining them one by one would be many times slower.
pub(crate) fn accept_together(
    basis: &Basis,
    space: &mut Space,
    terms: &[(usize, usize)],
    control: &Control,
) -> Result<Vec<Option<Finding>>> {
    let refinement = |head: fn(&(usize, usize)) -> Head| {
        Refinement::new(
            basis,
            &basis.monomials,
            terms.iter().map(|term| (head(term), term.0)).collect(),
            None,
            control,
        )
    };
    let (mut fits, mut rows) =
        (refinement(|term| Head::Corner(term.0))?, refinement(|term| Head::Point(term.1))?);
    let mut found = vec![None; terms.len()];
    for _ in 0..MOST_PASSES {
        let (fit, row) = (fits.measure(space, control)?, rows.measure(space, control)?);
        // d is the costly part, and is of no use before this.
        let settling = |j: usize| {
            fit.overlap(j) * basis.bounds(terms[j].0).sensitivity < 1e-6 * norm(fit.values.column(j))
        };
        if (0..terms.len()).all(settling) {
            let (sensitivity, mut blurred) = (space.sensitivity(&basis.monomials, &fit.z, control)?, false);
            for (j, &(size, i)) in terms.iter().enumerate() {
                match compare(basis, size, &residual(basis, size, &fit, &sensitivity, j), (&row, j), i, 1.0) {
                    Row::Settled(finding) => found[j] = Some(finding).filter(|finding| finding.accepted),
                    Row::Blurred { .. } => blurred = true,
                    Row::Tie => {}
                }
            }
            if !blurred {
                break;
            }
        }
        if !(fits.improve(&fit, control)? && rows.improve(&row, control)?) {
            break;
        }
    }
    Ok(found)
}

/// Point `i`, whose row of C is column `j` of `pass`.
fn compare(
    basis: &Basis,
    size: usize,
    residual: &Residual,
    (pass, j): (&Pass, usize),
    i: usize,
    factor: f64,
) -> Row {
    let row = pass.values.column(j);
    let (value, bound) = (residual.values[i].abs(), sum_by(row, residual.sensitivity, |c, d| c.abs() * d));
    let row_error = pass.errors[j].0 + 1.04 * pass.overlap(j);
    let by_row = factor * row_error * residual.norm;
    let by_candidate = residual.error + factor * (norm(row) + row_error) * residual.sensitivity_error;
    let rounding = sum_rounding(basis, size) * (value + factor * bound);
    let slack = 1.01 * (by_row + by_candidate) + rounding;
    // A ratio is reported, so a row that is barely known is not enough even when its side is clear.
    if exceeds((value - factor * bound).abs(), slack) && slack < 1e-7 * (value + factor * bound) {
        Row::Settled(Finding { accepted: value > factor * bound, point: Some(i), ratio: value / bound })
    } else if by_row + by_candidate <= rounding {
        Row::Tie
    } else {
        Row::Blurred { by_candidate: by_candidate > 1e-8 * (value + factor * bound) || by_candidate > by_row }
    }
}

enum Row {
    Settled(Finding),
    /// Equal to a double's precision.
    Tie,
    /// More passes will help; `by_candidate` if the candidate's fit needs one too.
    Blurred {
        by_candidate: bool,
    },
}
