//! A law's terms, and their values over a tolerance box.

use super::table::Cell;
use crate::algebra::{Order, Term};
use smallvec::SmallVec;

pub(super) const MOST_TERMS: usize = 4;

/// One number for each term, and 0 after the last.
pub(super) type PerTerm = [f64; MOST_TERMS];
/// One number for each variable of a support.
pub(super) type PerAxis = SmallVec<[f64; 8]>;

pub(super) fn dot(a: &PerTerm, b: &PerTerm) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A bound on the relative error of a sum of terms of this degree, from rounded coordinates.
pub(super) fn rounding_error(degree: u32) -> f64 {
    f64::from(3 * degree + 4) * f64::EPSILON
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Axis {
    pub variable: usize,
    exponents: [u32; MOST_TERMS],
}

#[derive(Clone, PartialEq)]
pub(super) struct Support {
    /// The first is the head, whose coefficient is 1: the greatest with the highest power of the last variable.
    pub terms: Vec<Term>,
    /// The variables that occur.
    pub axes: Vec<Axis>,
    pub degree: u32,
}

/// Where in one box a polynomial is about highest and lowest.
pub(super) struct Span {
    /// The two places, in fractions of the reach.
    pub offsets: [PerAxis; 2],
    /// The terms' values there.
    pub values: [PerTerm; 2],
    /// The mean of the polynomial's two values, half their difference, and what rounding may add to either.
    pub middle: f64,
    pub half: f64,
    pub noise: f64,
}

impl Span {
    /// About the part of the box that is needed to reach a zero.
    pub fn ratio(&self) -> f64 {
        let ratio = self.middle.abs() / (self.half + self.noise);
        if ratio.is_nan() { f64::INFINITY } else { ratio }
    }
}

impl Support {
    pub fn new(mut terms: Vec<Term>) -> Self {
        let mut variables: Vec<usize> = terms.iter().flat_map(Term::factors).map(|factor| factor.0).collect();
        variables.sort_unstable();
        variables.dedup();
        let last = variables.last().copied().unwrap_or(0);
        terms.sort_by(|a, b| {
            b.exponent(last).cmp(&a.exponent(last)).then_with(|| Order::DEG_LEX.compare(b, a, last + 1))
        });
        let axis = |variable| Axis {
            variable,
            exponents: std::array::from_fn(|j| terms.get(j).map_or(0, |term| term.exponent(variable))),
        };
        let degree = terms.iter().map(Term::degree).max().unwrap_or(0);
        Self { axes: variables.into_iter().map(axis).collect(), terms, degree }
    }

    /// The supports that would make this one needless if they fitted: those with a term less, and for two terms
    /// their roots.
    pub fn simpler(&self) -> impl Iterator<Item = Self> {
        let without = |j| Self::new([&self.terms[..j], &self.terms[j + 1..]].concat());
        let is_power = |&n: &u32| {
            self.terms.len() == 2 && self.axes.iter().flat_map(|axis| axis.exponents).all(|e| e % n == 0)
        };
        let root = |n: u32| {
            let divide =
                |term: &Term| term.factors().fold(Term::default(), |t, (v, e)| t.with_exponent(v, e / n));
            Self::new(self.terms.iter().map(divide).collect())
        };
        (2..=self.degree).filter(is_power).map(root).chain((0..self.terms.len()).map(without))
    }

    /// The place among the axes of a variable that occurs.
    pub fn axis_of(&self, variable: usize) -> usize {
        self.axes.partition_point(|axis| axis.variable < variable)
    }

    /// The terms' values, from the coordinate on each axis.
    #[inline]
    pub fn values(&self, coordinate: impl Fn(usize) -> f64) -> PerTerm {
        let mut values = std::array::from_fn(|j| if j < self.terms.len() { 1.0 } else { 0.0 });
        for (a, axis) in self.axes.iter().enumerate() {
            let x = coordinate(a);
            for (value, &exponent) in values.iter_mut().zip(&axis.exponents) {
                (0..exponent).for_each(|_| *value *= x);
            }
        }
        values
    }

    /// Whether every term has one of the axes for which `is_zero` holds.
    pub fn vanishes_with(&self, is_zero: impl Fn(usize) -> bool) -> bool {
        (0..self.terms.len())
            .all(|j| self.axes.iter().enumerate().any(|(a, axis)| axis.exponents[j] > 0 && is_zero(a)))
    }

    /// The polynomial's partial derivatives at the centre of a box, which has one cell for each axis.
    pub fn gradient(&self, coefficients: &PerTerm, cells: &[Cell]) -> impl Iterator<Item = f64> {
        let centre = self.values(|a| cells[a].value);
        self.axes.iter().enumerate().map(move |(a, axis)| {
            if cells[a].value == 0.0 {
                let rest = self.values(|b| if b == a { 1.0 } else { cells[b].value });
                dot(
                    coefficients,
                    &std::array::from_fn(|j| if axis.exponents[j] == 1 { rest[j] } else { 0.0 }),
                )
            } else {
                dot(coefficients, &std::array::from_fn(|j| f64::from(axis.exponents[j]) * centre[j]))
                    / cells[a].value
            }
        })
    }

    /// `None` if the box has a place where every term is 0, so that any coefficients fit.
    pub fn span(&self, coefficients: &PerTerm, cells: &[Cell]) -> Option<Span> {
        let reaches_zero = |a: usize| cells[a].value.abs() <= cells[a].reach;
        let near_an_axis = (0..cells.len()).any(reaches_zero);
        if near_an_axis && self.vanishes_with(reaches_zero) {
            return None;
        }
        let uphill: PerAxis = self.gradient(coefficients, cells).map(|slope| 1f64.copysign(slope)).collect();
        let downhill = uphill.iter().map(|offset| -offset).collect();
        let span = self.span_between([uphill, downhill], coefficients, cells);
        // The gradient points to the extremes unless the polynomial turns inside the box.
        let is_wide = || cells.iter().any(|cell| cell.reach > 0.05 * cell.value.abs());
        if !(near_an_axis || ((1.0..1.5).contains(&span.ratio()) && is_wide())) {
            return Some(span);
        }
        let [high, low] = span.offsets;
        let offsets =
            [self.climb(high, 1.0, coefficients, cells), self.climb(low, -1.0, coefficients, cells)];
        Some(self.span_between(offsets, coefficients, cells))
    }

    fn values_at(&self, offsets: &[f64], cells: &[Cell]) -> PerTerm {
        self.values(|a| cells[a].value + offsets[a] * cells[a].reach)
    }

    #[inline]
    fn span_between(&self, offsets: [PerAxis; 2], coefficients: &PerTerm, cells: &[Cell]) -> Span {
        let mut values = [self.values_at(&offsets[0], cells), self.values_at(&offsets[1], cells)];
        let (high, low) = (dot(coefficients, &values[0]), dot(coefficients, &values[1]));
        if high < low {
            values.reverse();
        }
        let sizes = std::array::from_fn(|j| values[0][j].abs().max(values[1][j].abs()));
        let noise = rounding_error(self.degree) * dot(&coefficients.map(f64::abs), &sizes);
        Span { offsets, values, middle: 0.5 * (high + low), half: 0.5 * (high - low).abs(), noise }
    }

    /// Raises `side` times the polynomial, one axis at a time.
    fn climb(&self, mut offsets: PerAxis, side: f64, coefficients: &PerTerm, cells: &[Cell]) -> PerAxis {
        let height = |offsets: &[f64]| side * dot(coefficients, &self.values_at(offsets, cells));
        let mut best = height(&offsets);
        for (a, cell) in cells.iter().enumerate().filter(|axis| axis.1.reach > 0.0) {
            for offset in [-offsets[a], 0.0, -cell.value / cell.reach].into_iter().filter(|x| x.abs() <= 1.0)
            {
                let kept = std::mem::replace(&mut offsets[a], offset);
                let tried = height(&offsets);
                if tried > best { best = tried } else { offsets[a] = kept }
            }
        }
        offsets
    }
}
