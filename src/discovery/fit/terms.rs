//! All Chebyshev products up to a degree, and their values at a cloud.

use super::Cloud;
use crate::algebra::Monomials;
use crate::linear::dense::{Matrix, View};
use crate::linear::floating::{Columns, tabulate};
use crate::runtime::{Control, Result};

pub(crate) struct Terms {
    pub degree: u32,
    monomials: Monomials,
    /// For each variable, the matrix that takes a polynomial's coefficients to those of its derivative.
    pub(super) derivatives: Vec<Matrix>,
}

impl Terms {
    /// `None` if there are more than `most`. A variable's exponent stays below its `ceiling`.
    pub fn new(
        cloud: &Cloud,
        degree: u32,
        ceiling: impl Fn(usize) -> u32,
        most: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (mut monomials, mut next) = (Monomials::new(cloud.dimension()), 0);
        while next < monomials.len() && monomials[next].degree() < degree {
            let term = monomials[next].clone();
            for &variable in cloud.free.iter().filter(|&&k| term.exponent(k) + 1 < ceiling(k)) {
                monomials.insert(&term.times(variable));
                if monomials.len() > most {
                    return Ok(None);
                }
            }
            next += 1;
        }
        let halves =
            Matrix::from_fn(monomials.len(), monomials.len(), control, |i, j| 0.5 * f64::from(i == j))?;
        let halves = Columns::new(halves, None, control)?;
        let derivatives =
            (0..cloud.dimension()).map(|k| Ok(halves.derivative(&monomials, k, control)?.doubles));
        Ok(Some(Self { degree, derivatives: derivatives.collect::<Result<_>>()?, monomials }))
    }

    pub fn len(&self) -> usize {
        self.monomials.len()
    }
}

/// The terms' values, one point to a row.
pub(crate) struct Table<'a> {
    pub terms: &'a Terms,
    pub cloud: &'a Cloud,
    pub values: Matrix,
}

impl<'a> Table<'a> {
    pub fn new(terms: &'a Terms, cloud: &'a Cloud, control: &Control) -> Result<Self> {
        let mut values = Matrix::zeros(cloud.count(), terms.len(), control)?;
        tabulate(&terms.monomials, |variable| cloud.coordinates.column(variable), &mut values);
        Ok(Self { terms, cloud, values })
    }

    /// Whether every gradient is the same at all points.
    pub fn is_flat(&self) -> bool {
        self.terms.degree == 1 && self.cloud.jacobians.is_none()
    }

    /// For each variable, the derivatives of these polynomials at the first `rows` points.
    pub(super) fn slopes(&self, polynomials: View, rows: usize, control: &Control) -> Result<Vec<Matrix>> {
        let slopes = self.terms.derivatives.iter().map(|derivative| {
            let lower = self.values.view().rows(0..rows).columns(0..derivative.rows());
            lower.times(derivative.view().times(polynomials, control)?.view(), control)
        });
        self.cloud.pull_back(slopes.collect::<Result<_>>()?, control)
    }
}
