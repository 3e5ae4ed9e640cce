//! Term orders, and the caller's own comparisons.

use super::Term;
use crate::runtime::{Control, Result, fail};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use std::cmp::Ordering;
use std::sync::Arc;

type Comparison = dyn Fn(&[u32], &[u32]) -> Ordering + Send + Sync;

/// The order in which terms are tried. In the named orders the first variable is the greatest.
#[derive(Clone, Default)]
pub struct Order(Kind);

#[derive(Clone, Default)]
enum Kind {
    #[default]
    DegLex,
    DegRevLex,
    Lex,
    Matrix {
        columns: usize,
        entries: Arc<[i64]>,
    },
    Custom(Arc<Comparison>),
}

impl Order {
    /// By degree, then lexicographic. The paper's order, and the default.
    pub const DEG_LEX: Self = Self(Kind::DegLex);
    /// By degree, then reverse lexicographic.
    pub const DEG_REV_LEX: Self = Self(Kind::DegRevLex);
    /// Lexicographic.
    pub const LEX: Self = Self(Kind::Lex);

    /// Compares terms by their weights under each row in turn. `entries` is row-major, with one column per
    /// variable. The rank must be `columns`, and each column's first entry other than 0 must be positive.
    pub fn matrix(columns: usize, entries: &[i64]) -> Result<Self> {
        if columns == 0 || entries.is_empty() || !entries.len().is_multiple_of(columns) {
            fail!(Order, "{} entries do not make an order matrix with {columns} columns", entries.len());
        }
        for column in 0..columns {
            if entries[column..]
                .iter()
                .step_by(columns)
                .find(|&&entry| entry != 0)
                .is_none_or(|&entry| entry < 0)
            {
                fail!(Order, "not a global term order: variable {} is not greater than 1", column + 1);
            }
        }
        let rank = rank(columns, entries)?;
        if rank < columns {
            fail!(
                Order,
                "not a term order: the matrix has rank {rank} for {columns} variables, so some terms tie"
            );
        }
        Ok(Self(Kind::Matrix { columns, entries: entries.into() }))
    }

    /// Tries the least corner by `compare`, which gets two exponent vectors. It need not be a term order;
    /// DegLex breaks its ties. It runs on the calling thread, during [`compute`](crate::compute) only.
    pub fn custom(compare: impl Fn(&[u32], &[u32]) -> Ordering + Send + Sync + 'static) -> Self {
        Self(Kind::Custom(Arc::new(compare)))
    }

    pub(crate) fn check_dimension(&self, dimension: usize) -> Result<()> {
        match self.0 {
            Kind::Matrix { columns, .. } if columns != dimension => {
                fail!(
                    Order,
                    "the order matrix has {columns} columns, and the points have {dimension} variables"
                )
            }
            _ => Ok(()),
        }
    }

    /// The order itself, unless it is the caller's comparison, which must not be kept.
    pub(crate) fn term_order(&self) -> Option<Self> {
        (!matches!(self.0, Kind::Custom(_))).then(|| self.clone())
    }

    pub(crate) fn compare(&self, a: &Term, b: &Term, dimension: usize) -> Ordering {
        let by_degree = || a.degree().cmp(&b.degree());
        let lex = || {
            let key = |(variable, exponent)| (std::cmp::Reverse(variable), exponent);
            a.factors().map(key).cmp(b.factors().map(key))
        };
        match &self.0 {
            Kind::DegLex => by_degree().then_with(lex),
            Kind::DegRevLex => by_degree().then_with(|| b.factors().rev().cmp(a.factors().rev())),
            Kind::Lex => lex(),
            Kind::Matrix { columns, entries } => {
                let weight = |t: &Term, row: &[i64]| -> i128 {
                    t.factors()
                        .map(|(variable, exponent)| i128::from(row[variable]) * i128::from(exponent))
                        .sum()
                };
                let mut by_row = entries.chunks(*columns).map(|row| weight(a, row).cmp(&weight(b, row)));
                by_row.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
            }
            Kind::Custom(compare) => {
                compare(&a.exponents(dimension), &b.exponents(dimension)).then_with(by_degree).then_with(lex)
            }
        }
    }
}

/// By elimination over the integers. Order matrices are nearly triangular, so few rows are ever touched.
fn rank(columns: usize, entries: &[i64]) -> Result<usize> {
    let control = Control::unlimited();
    let _room = control.lease(entries.len(), 2 * size_of::<BigInt>())?;
    let mut rows: Vec<Vec<BigInt>> =
        entries.chunks(columns).map(|row| row.iter().map(|&x| x.into()).collect()).collect();
    let mut rank = 0;
    for column in 0..columns {
        let weight = |row: &[BigInt]| row.iter().filter(|x| !x.is_zero()).count();
        let sparsest =
            (0..rows.len()).filter(|&i| !rows[i][column].is_zero()).min_by_key(|&i| weight(&rows[i]));
        let Some(pivot) = sparsest.map(|i| rows.swap_remove(i)) else { continue };
        rank += 1;
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = row[column].clone();
            let mut content = BigInt::zero();
            for (x, p) in row.iter_mut().zip(&pivot) {
                *x = &*x * &pivot[column] - &factor * p;
                if !content.is_one() {
                    content = crate::numbers::euclid::gcd(&content, x, &control)?;
                }
            }
            if content > BigInt::one() {
                row.iter_mut().for_each(|x| *x /= &content);
            }
        }
    }
    Ok(rank)
}
