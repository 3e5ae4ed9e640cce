//! What both kinds of search share: their limits, and the account of a shape.

use crate::algebra::{Points, Polynomial};
use crate::analysis::MANY_POINTS;
use crate::estimate::{Doubt, Estimate, Form};
use crate::nbm::{Options, Rule};
use crate::numbers::Number;
use crate::report::{Alternative, Shape, Standing};
use crate::runtime::{Result, fail};

/// The most points that `share` allows to be set aside.
pub(super) fn allowance(points: &Points, share: f64) -> Result<usize> {
    if !(0.0..1.0).contains(&share) {
        fail!(Argument, "the share of outliers must be at least 0 and below 1, and {share} is not");
    }
    // 0.29 of 100 is 29, though the product of the doubles is less.
    Ok(((share * points.count() as f64 + 1e-9) as usize).min(points.count() - 1))
}

/// The bytes that a search holds, with `copies` of the points, and the options for the runs inside it.
pub(super) fn inner_options(options: &Options, points: &Points, copies: usize) -> (usize, Options) {
    let own: usize = points.coordinates().iter().map(|x| size_of::<Number>() + x.heap_bytes()).sum();
    let held = copies * own + 48 * points.count();
    let inner =
        options.clone().memory_limit(options.resources.memory_limit.map(|limit| limit.saturating_sub(held)));
    (
        held,
        Options { measures_rejections: options.rule == Rule::Nbm && points.count() > MANY_POINTS, ..inner },
    )
}

/// Equations, and what has been proved of them.
pub(super) struct Proved {
    pub polynomials: Vec<Polynomial>,
    pub holds: Vec<bool>,
    /// The kept points, in the boxes of the proof.
    pub boxed: Points,
    pub are_short: bool,
}

/// Each column's σ at a typical kept point, in the input's units. It is 0 where the column is exact.
pub(super) fn noise(points: &Points, kept: &[usize], estimate: &Estimate) -> Vec<f64> {
    let is_exact = |k: usize| {
        let first = &points.point(kept[0])[k];
        (!points.have_zero_tolerance() && points.tolerance()[k].is_zero())
            || kept.iter().all(|&i| points.point(i)[k].0 == first.0)
    };
    let deviation = |k: usize| estimate.noise.deviation(k) * estimate.variety.units[k].scale;
    (0..points.dimension()).map(|k| if is_exact(k) { 0.0 } else { deviation(k) }).collect()
}

pub(super) fn shape(points: &Points, kept: Vec<usize>, estimate: &Estimate, proved: Proved) -> Shape {
    let Estimate { variety, doubts, .. } = estimate;
    let holds_exactly = proved.boxed.have_zero_tolerance() && proved.holds.iter().all(|&holds| holds);
    let noise = if holds_exactly { vec![0.0; points.dimension()] } else { noise(points, &kept, estimate) };
    let is_rounding = variety.stages.iter().all(|stage| stage.is_rounding(&variety.units))
        && variety.steady.iter().all(|steady| steady.deviation == 0.0);
    let standing = match () {
        () if holds_exactly => Standing::Exact,
        () if doubts.iter().copied().any(Doubt::is_misfit) => Standing::Approximate,
        () if is_rounding && proved.are_short => Standing::Exact,
        () => Standing::WithinNoise,
    };
    let relative = |k: usize| match estimate.noise.is_relative(k) && points.has_uniform_tolerance() {
        true => noise[k] / variety.units[k].usual,
        false => 0.0,
    };
    let dimension = variety.dimension();
    let alternative = |form: &Form| {
        let own = variety.stages.last().map(|stage| &stage.noise).expect("forms are those of a stage");
        let deviation = |k: usize| {
            if noise[k] == 0.0 && (form.is_chosen || !holds_exactly) {
                0.0
            } else {
                form.ratio * own.deviation(k) * variety.units[k].scale
            }
        };
        Alternative::new(
            form.degree,
            form.is_round,
            dimension,
            (0..noise.len()).map(deviation).collect(),
            form.is_chosen,
        )
    };
    Shape {
        relative_noise: (0..noise.len()).map(relative).collect(),
        alternatives: estimate.forms.iter().map(alternative).collect(),
        tolerance: proved.boxed.tolerances().to_vec(),
        equations: proved.polynomials,
        proved: proved.holds,
        points: kept,
        dimension,
        noise,
        standing,
    }
}
