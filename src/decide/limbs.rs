//! The level of limbs, for the rows that doubles could not settle.
//!
//! These are mostly rows where ρᵢ and bᵢ are both tiny. A row of C is the residual of fitting a unit vector, so the row
//! and the candidate are both refined, until the errors are below them.

use super::doubles::Doubles;
use super::question::{Inquiry, Judgement};
use super::residual::{Errors, Residual};
use super::zeros::Zeros;
use super::{Doubt, Floats, Precision};
use crate::algebra::Monomials;
use crate::linear::dense::Matrix;
use crate::linear::dense::kernels::norm;
use crate::linear::floating::{Basis, Head, Pass, Refinement, Space, block_width};
use crate::numbers::Wide;
use crate::runtime::{Control, Result};

/// The candidate is first refined to about this accuracy, relative to the whole of ρ.
const FIRST_ACCURACY: f64 = 1e-10;
/// After this many passes, a row that is still blurred is suspected of being 0.
const PATIENCE: usize = 3;

/// A candidate's fit under refinement.
pub(super) struct RefinedFit<'a> {
    basis: &'a Basis,
    /// O and then the candidate.
    monomials: &'a Monomials,
    refinement: Refinement<'a>,
    pass: Pass,
    sensitivity: Matrix,
}

impl<'a> RefinedFit<'a> {
    /// Starts from the basis's next column, if the candidate has `joined` it.
    pub fn new(
        basis: &'a Basis,
        space: &mut Space,
        monomials: &'a Monomials,
        joined: bool,
        control: &Control,
    ) -> Result<Self> {
        let size = monomials.len() - 1;
        let mut start = joined.then(|| basis.w.triangular_block(size..size + 1, control)).transpose()?;
        start.iter_mut().for_each(|column| column.shrink(size, 1));
        let mut refinement =
            Refinement::new(basis, monomials, vec![(Head::Corner(size), size)], start, control)?;
        loop {
            let pass = refinement.measure(space, control)?;
            let error = Errors::of_pass(basis.bounds(size), &pass, 0).residual();
            if error <= FIRST_ACCURACY * norm(pass.values.column(0))
                || !refinement.advance(&pass, &[0], control)?
            {
                let sensitivity = space.sensitivity(monomials, &pass.z, control)?;
                return Ok(Self { basis, monomials, refinement, pass, sensitivity });
            }
        }
    }

    pub fn residual(&self) -> Residual<'_> {
        let (values, sensitivity) = (self.pass.values.column(0), self.sensitivity.column(0));
        let errors = Errors::of_pass(self.basis.bounds(self.monomials.len() - 1), &self.pass, 0);
        Residual { values, scale: 1.0, sensitivity, norm: norm(sensitivity), errors }
    }

    /// One more pass, unless the precision can rise no more.
    fn advance(&mut self, space: &mut Space, control: &Control) -> Result<bool> {
        if !self.refinement.advance(&self.pass, &[0], control)? {
            return Ok(false);
        }
        self.pass = self.refinement.measure(space, control)?;
        self.sensitivity = space.sensitivity(self.monomials, &self.pass.z, control)?;
        Ok(true)
    }

    /// Refines the rows of C at `points`. Returns those that are ties, or `None` if the range of doubles ran out.
    pub fn test(
        &mut self,
        space: &mut Space,
        points: &[usize],
        zeros: &mut Zeros,
        inquiry: &mut Inquiry,
        control: &Control,
    ) -> Result<Option<Vec<usize>>> {
        let (size, mut ties) = (inquiry.question.size(), Vec::new());
        let heads = points.iter().map(|&i| (Head::Point(i), size)).collect();
        let mut refinement = Refinement::new(self.basis, self.monomials, heads, None, control)?;
        for step in 0.. {
            let pass = refinement.measure(space, control)?;
            let (residual, mut keep, mut fit_is_rough) = (self.residual(), Vec::new(), false);
            for (column, &label) in refinement.labels().iter().enumerate() {
                let (row, [_, by_fit]) = residual.refined_row(self.basis, size, points[label], &pass, column);
                match inquiry.judge(&row, true) {
                    Judgement::Settled => {}
                    Judgement::Blurred
                        if step < PATIENCE || !zeros.may_vanish_at(inquiry, row.point, control)? =>
                    {
                        keep.push(column);
                        // The fit goes along unless it is well ahead of the row.
                        fit_is_rough |= row.residual.error.shifted(27) > row.residual.value
                            || Wide::from(by_fit).shifted(27) > row.bound.value;
                    }
                    _ => ties.push(row.point),
                }
            }
            if keep.is_empty() || inquiry.is_decided() {
                break;
            }
            if !refinement.advance(&pass, &keep, control)?
                || (fit_is_rough && !self.advance(space, control)?)
            {
                return Ok(None);
            }
        }
        Ok(Some(ties))
    }
}

pub(super) fn ask(
    Floats { space, basis, .. }: &mut Floats,
    joined: bool,
    doubles: &mut Doubles,
    zeros: &mut Zeros,
    inquiry: &mut Inquiry,
    control: &Control,
) -> Result<Option<Doubt>> {
    inquiry.uses(Precision::Higher);
    let monomials = inquiry.question.monomials();
    let mut fit = RefinedFit::new(basis, space, &monomials, joined, control)?;
    let residual = fit.residual();
    doubles.test(basis, &residual, None, &zeros.isolated, inquiry, control)?;
    if inquiry.is_answered() {
        return Ok(None);
    }
    let open = zeros.take_open(inquiry, |i| residual.at(i).may_be_zero(), control)?;
    // With few points, a pass costs about the same for any number of rows.
    let mut width = (16_000 / (space.count() * monomials.len())).max(1);
    let (mut rest, mut left, mut doubt) = (&open[..], control.buffer(0)?, Doubt::Tie);
    while !rest.is_empty() && !inquiry.is_decided() {
        let block = &rest[..width.min(rest.len())];
        let Some(ties) = fit.test(space, block, zeros, inquiry, control)? else {
            left.extend(rest.iter().copied())?;
            doubt = Doubt::OutOfRange;
            break;
        };
        left.extend(ties.into_iter())?;
        (rest, width) = (&rest[block.len()..], (4 * width).min(block_width(4 * space.count())));
    }
    inquiry.open = Some(left);
    Ok((!inquiry.is_answered()).then_some(doubt))
}
