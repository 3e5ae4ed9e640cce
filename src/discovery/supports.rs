//! The terms of a shape's equations: Buchberger and Möller's loop, on the points' feet.
//!
//! A term leads an equation when the terms before it give its values at the feet, as far as the fit's own error can
//! tell. So a leading term that the data do not support is dropped.

use crate::algebra::{Monomials, Order, Term};
use crate::linear::dense::{Matrix, View, dot};
use crate::linear::floating::tabulate;
use crate::model::{Cloud, Variety};
use crate::runtime::{Control, Result};

/// A leading term, and how many of the order ideal's terms come before it.
pub(super) struct Head {
    pub term: Term,
    pub size: usize,
}

/// Polynomials that are orthonormal at the feet. A column has the values there, those at the measured points, and the
/// Chebyshev coefficients.
pub(super) struct Orthonormal {
    columns: Matrix,
    count: usize,
    pub len: usize,
}

/// Some of the kept points, and their feet.
pub(super) struct Sample {
    pub measured: Cloud,
    pub feet: Cloud,
    /// Of each point, for any of the shape's equations.
    pub weights: Vec<f64>,
    /// How many points the shape was fitted to.
    pub fitted: usize,
}

impl Sample {
    /// One column for each term, as [`Orthonormal`] has them.
    pub fn columns(&self, monomials: &Monomials, weights: &[f64], control: &Control) -> Result<Matrix> {
        let (count, size) = (weights.len(), monomials.len());
        let mut tables = [Matrix::zeros(count, size, control)?, Matrix::zeros(count, size, control)?];
        for (table, cloud) in tables.iter_mut().zip([&self.feet, &self.measured]) {
            tabulate(monomials, |k| cloud.coordinates.column(k), table);
            control.poll()?;
        }
        let roots: Vec<f64> = weights.iter().map(|weight| weight.sqrt()).collect();
        Matrix::from_fn(2 * count + size, size, control, |i, j| match i.checked_sub(2 * count) {
            Some(term) => f64::from(term == j),
            None => roots[i % count] * tables[i / count][(i % count, j)],
        })
    }
}

impl Orthonormal {
    pub fn new(columns: &Matrix, control: &Control) -> Result<Self> {
        let count = (columns.rows() - columns.cols()) / 2;
        Ok(Self { columns: Matrix::zeros(columns.rows(), columns.cols(), control)?, count, len: 0 })
    }

    /// A column without its part in the span: its sums of squares at the feet and at the measured points, and itself.
    pub fn residual(&self, column: &[f64], control: &Control) -> Result<([f64; 2], Vec<f64>)> {
        let (known, mut column) = (self.columns.view().columns(0..self.len), column.to_vec());
        for _ in 0..2 * usize::from(self.len > 0) {
            let overlaps =
                known.rows(0..self.count).transpose_times(View::of_column(&column[..self.count]), control)?;
            column
                .iter_mut()
                .zip(known.times(overlaps.view(), control)?.column(0))
                .for_each(|(x, part)| *x -= part);
        }
        let square =
            |part: usize| dot(&column[part * self.count..][..self.count], &column[part * self.count..]);
        let squares = [square(0), square(1)];
        control.poll().map(|()| (squares, column))
    }

    pub fn push(&mut self, (squares, column): ([f64; 2], Vec<f64>)) {
        let length = squares[0].sqrt().max(1e-100);
        self.columns.column_mut(self.len).iter_mut().zip(column).for_each(|(x, own)| *x = own / length);
        self.len += 1;
    }

    pub fn coefficients(&self, j: usize) -> &[f64] {
        &self.columns.column(j)[2 * self.count..]
    }
}

/// The order ideal, and the heads of the stages' equations. `None` if the feet do not give as many as were counted.
pub(super) fn find(
    variety: &Variety,
    sample: &Sample,
    order: &Order,
    leniency: f64,
    control: &Control,
) -> Result<Option<(Monomials, Vec<Head>)>> {
    let (n, varying) = (variety.units.len(), variety.varying());
    let (mut ideal, mut heads) = (Monomials::new(n), Vec::<Head>::new());
    for degree in 1..=variety.stages.iter().map(|stage| stage.terms.degree).max().unwrap_or(0) {
        let stages = || variety.stages.iter().filter(|stage| stage.terms.degree == degree);
        let counted: usize = stages().map(|stage| stage.relations.cols()).sum();
        let lower = ideal.terms().filter(|term| term.degree() + 1 == degree);
        let mut corners: Vec<Term> = lower.flat_map(|term| varying.iter().map(|&k| term.times(k))).collect();
        corners.sort_by(|a, b| order.compare(a, b, n));
        corners.dedup();
        corners.retain(|term| {
            term.predecessors().all(|lower| ideal.position(&lower).is_some())
                && term.factors().all(|(k, exponent)| exponent < variety.units[k].ceiling())
        });
        let mut listed = ideal.clone();
        corners.iter().for_each(|term| _ = listed.insert(term));
        let columns = sample.columns(&listed, &sample.weights, control)?;
        // Two curved relations can have consequences, which lead a Gröbner basis too.
        let most =
            if heads.iter().filter(|head| head.term.degree() > 1).count() > 1 { usize::MAX } else { counted };
        // A circle was chosen over the conics already, so none of its terms is in question.
        let is_settled = degree == 2 && variety.is_round();
        let mut leniency = if is_settled { 1e-6 } else { leniency };
        let leads = loop {
            let leads = leading(&columns, ideal.len(), most, leniency, sample, control)?;
            match leads.iter().filter(|&&leads| leads).count() {
                found if found >= counted => break leads,
                _ if leniency > 1e8 => return Ok(None),
                _ => leniency *= 6.0,
            }
        };
        for (term, leads) in corners.into_iter().zip(leads) {
            if leads {
                heads.push(Head { term, size: ideal.len() });
            } else {
                ideal.insert(&term);
            }
        }
    }
    Ok(Some((ideal, heads)))
}

/// For each column after the `known` ones, whether it leads an equation.
fn leading(
    columns: &Matrix,
    known: usize,
    mut most: usize,
    leniency: f64,
    sample: &Sample,
    control: &Control,
) -> Result<Vec<bool>> {
    let (mut basis, mut leads) = (Orthonormal::new(columns, control)?, Vec::new());
    let rounding = 1e-29 * sample.weights.iter().sum::<f64>();
    for j in 0..columns.cols() {
        if most == 0 {
            leads.resize(columns.cols() - known, false);
            break;
        }
        let ([at_feet, measured], column) = basis.residual(columns.column(j), control)?;
        // What the fit loses without the later terms is χ², with a degree of freedom for each.
        let (later, coefficients) = ((columns.cols() - 1 - j) as f64, &column[2 * sample.weights.len()..]);
        let spare = (sample.fitted as f64 - basis.len as f64).max(1.0);
        let allowed =
            (leniency * (later + 4.0 * later.sqrt() + 6.0) / spare).min(0.3) * (measured - at_feet).abs();
        let is_head =
            j >= known && at_feet <= allowed + leniency.max(1.0) * rounding * dot(coefficients, coefficients);
        leads.extend((j >= known).then_some(is_head));
        if is_head {
            most -= 1;
        } else {
            basis.push(([at_feet, measured], column));
        }
    }
    Ok(leads)
}
