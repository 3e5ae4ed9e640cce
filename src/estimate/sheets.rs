//! How many sheets of a shape a point could be on, once its other coordinates are written.

use super::refine::Setting;
use crate::linear::dense::Matrix;
use crate::model::statistics::log_gamma;
use crate::model::{Cloud, Deviations, Feet, Stage, Table};
use crate::runtime::Result;

/// The places along a point's axis where the polynomial is evaluated: across the column, and in σ from its foot.
const PLACES: usize = 28;
const NEAR: [f64; 8] = [-12.0, -5.0, -2.0, -0.2, 0.2, 2.0, 5.0, 12.0];

/// The length of saying which sheet a point is on. This is what a higher degree pays for branches through empty space,
/// and for threading a thick band several times. `axes` has some points, each with the coordinate that follows.
pub(super) fn log_sheets(
    stage: &Stage,
    feet: &Feet,
    deviations: &Deviations,
    axes: &[(usize, usize)],
    fitted: f64,
    setting: &Setting,
) -> Result<f64> {
    let (degree, control) = (f64::from(stage.terms.degree), setting.control);
    if stage.terms.degree == 1 && setting.cloud.jacobians.is_none() || axes.is_empty() {
        return Ok(0.0);
    }
    if stage.relations.cols() > 1 || setting.cloud.jacobians.is_some() {
        // Hilbert's function over that of a linear space tends to the variety's degree.
        let dimension = (setting.dimension - stage.codimension) as f64;
        let linear =
            log_gamma(dimension + degree + 1.0) - log_gamma(dimension + 1.0) - log_gamma(degree + 1.0);
        return Ok(stage.codimension as f64 * (fitted.ln() - linear).max(0.0));
    }
    let places = |&(i, k): &(usize, usize)| {
        let ([low, high], own) = (setting.background.ranges[k], feet.cloud.coordinates[(i, k)]);
        let across = (0..PLACES).map(|j| low + (high - low) * (j as f64 - 1.5) / (PLACES - 4) as f64);
        let mut places: Vec<f64> =
            across.chain(NEAR.map(|x| own + x * stage.noise.level * deviations.at(i, k))).collect();
        places.sort_unstable_by(f64::total_cmp);
        places
    };
    let (places, each): (Vec<f64>, _) = (axes.iter().flat_map(places).collect(), PLACES + NEAR.len());
    let probe = |row: usize, k: usize| match axes[row / each] {
        (_, axis) if axis == k => places[row],
        (i, _) => feet.cloud.coordinates[(i, k)],
    };
    let probes = Cloud::new(Matrix::from_fn(places.len(), setting.cloud.dimension(), control, probe)?);
    let values =
        Table::new(&stage.terms, &probes, control)?.values.view().times(stage.relations.view(), control)?;
    let lines = places.chunks(each).zip(values.column(0).chunks(each));
    Ok(lines.map(|(places, values)| (zeros(places, values).max(1) as f64).ln()).sum::<f64>()
        / axes.len() as f64)
}

/// Of a polynomial with these values at ascending places. Two that are close show as a dip between the places.
fn zeros(places: &[f64], values: &[f64]) -> usize {
    let crosses = |pair: &[f64]| (pair[0] < 0.0) != (pair[1] < 0.0);
    let dips = |(x, y): &(&[f64], &[f64])| {
        let [a, b, c] = [0, 1, 2].map(|i| y[i].abs());
        let (left, right) = ((b - a) / (x[1] - x[0]), (c - b) / (x[2] - x[1]));
        let bend = (right - left) / (x[2] - x[0]);
        let bottom = b - (left + bend * (x[1] - x[0])).powi(2) / (4.0 * bend);
        !y.windows(2).any(crosses) && b < a && b <= c && bottom < 0.1 * a.min(c)
    };
    values.windows(2).filter(|pair| crosses(pair)).count()
        + 2 * places.windows(3).zip(values.windows(3)).filter(dips).count()
}
