//! A shape that was found.

use crate::algebra::{Polynomial, Tolerance};
use crate::printing::Names;

/// What is left of the points once a shape is taken out. It is an estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// The equations hold to the input's last digits, and are too simple to do so by chance.
    Exact,
    /// What is left looks like noise.
    WithinNoise,
    /// The residuals, or the points that were set aside, have a pattern.
    Approximate,
}

/// Equations, the points that lie on them, and how well they do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shape {
    /// Its generators, ascending by leading term, with exact coefficients: the fit by orthogonal distance, rounded
    /// within its standard error.
    pub equations: Vec<Polynomial>,
    /// For each equation, whether it is proved to have a zero within `tolerance` of each of the points.
    pub proved: Vec<bool>,
    /// For each column, the box of that proof. One that differs from point to point follows `points`.
    pub tolerance: Vec<Tolerance>,
    /// The input's points that lie on it, counted from 0, ascending.
    pub points: Vec<usize>,
    /// 1 for a curve, 2 for a surface.
    pub dimension: usize,
    /// Each column's standard deviation, at a typical point.
    pub noise: Vec<f64>,
    /// For a column whose noise grows with its value, the standard deviation over the value. Otherwise 0.
    pub relative_noise: Vec<f64>,
    /// What is left of the points.
    pub standing: Standing,
    /// The forms that were weighed for the last of its relations, simplest first.
    pub alternatives: Vec<Alternative>,
}

/// A form, and the noise that its best fit leaves on a shape's points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Alternative {
    /// Such as `line`, `circle`, `conic`, `cubic` or `degree 7`.
    pub form: String,
    /// Of its equations.
    pub degree: u32,
    /// Each column's standard deviation.
    pub noise: Vec<f64>,
    /// Whether it is the shape's own.
    pub is_chosen: bool,
}

impl Alternative {
    pub(crate) fn new(
        degree: u32,
        is_round: bool,
        dimension: usize,
        noise: Vec<f64>,
        is_chosen: bool,
    ) -> Self {
        let form = match (degree, dimension) {
            (1, 1) => "line",
            (1, _) => "plane",
            (2, 1) if is_round => "circle",
            (2, _) if is_round => "sphere",
            (2, _) if noise.len() == 2 => "conic",
            (2, _) => "quadric",
            (3, _) => "cubic",
            (4, _) => "quartic",
            _ => &format!("degree {degree}"),
        };
        Self { form: form.to_owned(), degree, noise, is_chosen }
    }
}

impl Shape {
    /// Each equation's polynomial for a person to read. Measured data get decimals.
    pub fn to_texts(&self, names: &Names) -> Vec<String> {
        let text = |g: &Polynomial| match self.standing {
            Standing::Exact => g.to_text_within(names, 0.0).unwrap_or_else(|_| g.to_text(names)),
            _ => g.to_decimal_text(names),
        };
        self.equations.iter().map(text).collect()
    }
}
