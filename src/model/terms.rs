//! A family of polynomials in Chebyshev products, and their values at a cloud.

use super::{Cloud, Unit, row_squares};
use crate::algebra::Monomials;
use crate::linear::dense::{Matrix, View, add_multiple};
use crate::linear::floating::tabulate;
use crate::runtime::{Control, Result};

pub(crate) struct Terms {
    pub degree: u32,
    pub monomials: Monomials,
    /// One for each variable.
    pub derivatives: Vec<Derivative>,
    /// For a family that is less than all the terms: the polynomials that span it, one to a column.
    pub span: Option<Matrix>,
}

/// `(term, lower, factor)`: a term's derivative has that factor on the lower term. Each has only a few.
pub(crate) struct Derivative(pub Vec<(usize, usize, f64)>);

impl Derivative {
    /// Tₐ′ = 2a·(Tₐ₋₁ + Tₐ₋₃ + …), where T₀ counts half.
    fn new(monomials: &Monomials, variable: usize) -> Self {
        let mut entries = Vec::new();
        for &(term, exponent) in &monomials.by_variable()[variable] {
            let mut lower = term;
            for left in (0..exponent).rev() {
                lower = monomials.down(lower, variable);
                if (exponent - left) % 2 == 1 {
                    entries.push((term, lower, f64::from(exponent) * if left == 0 { 1.0 } else { 2.0 }));
                }
            }
        }
        Self(entries)
    }

    /// The coefficients of the polynomials' derivatives, without the last rows that are 0.
    fn of(&self, polynomials: View, control: &Control) -> Result<Matrix> {
        let rows = self.0.iter().map(|entry| entry.1 + 1).max().unwrap_or(1);
        let mut result = Matrix::zeros(rows, polynomials.cols, control)?;
        for (j, column) in result.columns_mut().into_iter().enumerate() {
            self.0
                .iter()
                .for_each(|&(term, lower, factor)| column[lower] += factor * polynomials.column(j)[term]);
        }
        Ok(result)
    }

    /// The values of every term's derivative, from those of the terms.
    pub fn tabulate(&self, values: &Matrix, control: &Control) -> Result<Matrix> {
        let mut result = Matrix::zeros(values.rows(), values.cols(), control)?;
        self.0.iter().for_each(|&(term, lower, factor)| {
            add_multiple(result.column_mut(term), factor, values.column(lower))
        });
        control.poll().map(|()| result)
    }
}

impl Terms {
    /// In the cloud's free variables. `None` if there are more than `most`.
    pub fn up_to(
        degree: u32,
        cloud: &Cloud,
        units: &[Unit],
        most: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (mut monomials, mut next) = (Monomials::new(cloud.dimension()), 0);
        while next < monomials.len() && monomials[next].degree() < degree {
            let term = monomials[next].clone();
            for &variable in cloud.free.iter().filter(|&&k| term.exponent(k) + 1 < units[k].ceiling()) {
                monomials.insert(&term.times(variable));
                if monomials.len() > most {
                    return Ok(None);
                }
            }
            next += 1;
        }
        control.poll().map(|()| Some(Self { degree, ..Self::new(monomials) }))
    }

    pub fn new(monomials: Monomials) -> Self {
        let derivatives =
            (0..monomials.by_variable().len()).map(|k| Derivative::new(&monomials, k)).collect();
        Self { degree: monomials.degree(), derivatives, monomials, span: None }
    }

    /// Narrows the quadrics to circles or spheres, in the input's own units.
    pub fn round(mut self, units: &[Unit], control: &Control) -> Result<Self> {
        let linear = self.monomials.terms().filter(|term| term.degree() < 2).count();
        let used = (0..units.len()).filter(|&k| !self.monomials.by_variable()[k].is_empty());
        let widest = used.map(|k| units[k].scale).fold(0.0, f64::max);
        let entry = |i: usize, j: usize| match self.monomials[i].factors().next() {
            _ if j < linear => f64::from(i == j),
            Some((k, 2)) => (units[k].scale / widest).powi(2),
            _ => 0.0,
        };
        self.span = Some(Matrix::from_fn(self.len(), linear + 1, control, entry)?);
        Ok(self)
    }

    /// The dimension of the family.
    pub fn size(&self) -> usize {
        self.span.as_ref().map_or(self.len(), Matrix::cols)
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
        let mut values = Matrix::scratch(cloud.count(), terms.len(), control)?;
        tabulate(&terms.monomials, |variable| cloud.coordinates.column(variable), &mut values);
        Ok(Self { terms, cloud, values })
    }

    /// Whether every gradient is the same at all points.
    pub fn is_flat(&self) -> bool {
        self.terms.degree == 1 && self.cloud.jacobians.is_none()
    }

    /// The sum of the squares of some polynomials at each point.
    pub fn squares(&self, polynomials: &Matrix, control: &Control) -> Result<Vec<f64>> {
        Ok(row_squares(&self.values.view().times(polynomials.view(), control)?))
    }

    /// For each variable, the derivatives of these polynomials at the first `rows` points.
    pub(super) fn slopes(&self, polynomials: View, rows: usize, control: &Control) -> Result<Vec<Matrix>> {
        let slopes = self.terms.derivatives.iter().map(|derivative| {
            let coefficients = derivative.of(polynomials, control)?;
            control.poll_at(if rows * polynomials.cols > 10_000 { 1023 } else { 0 })?;
            self.values
                .view()
                .rows(0..rows)
                .columns(0..coefficients.rows())
                .times(coefficients.view(), control)
        });
        self.cloud.pull_back(slopes.collect::<Result<_>>()?, control)
    }
}
