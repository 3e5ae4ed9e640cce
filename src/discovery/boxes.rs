//! Passes over all the points: which lie on the shape, and how far each is from its equations.

use crate::algebra::Points;
use crate::linear::dense::Matrix;
use crate::model::{Cloud, Deviations, Foot, Jets, Table, Terms, Variety};
use crate::runtime::{Buffer, Control, Result};

const BAND: usize = 256;
/// The projections onto a tangent that settle most points, and those that the others get.
const STEPS: [usize; 2] = [2, 8];

/// Each point's distance in units of the cutoff for outliers.
pub(super) fn remoteness(points: &Points, variety: &Variety, control: &Control) -> Result<Buffer<f64>> {
    let mut all = control.zeros::<f64>(points.count())?;
    let work = variety
        .stages
        .iter()
        .map(|stage| stage.terms.len().pow(2) + 400)
        .sum::<usize>()
        .saturating_mul(all.len());
    control.for_each(work, all.chunks_mut(BAND).enumerate(), |(band, own), control| {
        let rows: Vec<usize> = (band * BAND..).take(own.len()).collect();
        own.copy_from_slice(&variety.remoteness(variety.cloud(points, &rows, control)?, control)?);
        Ok(())
    })?;
    Ok(all)
}

pub(super) struct Boxes {
    /// About the least box that reaches the equations, as a factor on the given one.
    pub factors: Buffer<f64>,
    /// The length of the move that reaches them, in the input's units.
    pub distances: Buffer<f64>,
}

impl Boxes {
    /// `side(point, column)` is the box to measure in, in the column's own unit.
    pub fn new(
        points: &Points,
        variety: &Variety,
        (terms, equations): (&Terms, &Matrix),
        side: impl Fn(usize, usize) -> f64 + Sync,
        control: &Control,
    ) -> Result<Self> {
        let (count, n, codimension) = (points.count(), points.dimension(), variety.codimension());
        let (mut factors, mut distances) = (control.zeros::<f64>(count)?, control.zeros::<f64>(count)?);
        let widest = variety.units.iter().map(|unit| unit.scale).fold(0.0, f64::max);
        // For each of some points: the factor, the distance, and whether its foot has settled.
        let measure = |rows: &[usize], steps: usize, control: &Control| {
            let sides = Deviations(Matrix::from_fn(rows.len(), n, control, |i, k| side(rows[i], k))?);
            let jets = |at: &Cloud| Jets::new(&Table::new(terms, at, control)?, equations, control);
            let cloud = Cloud::of(points, rows, &variety.units, control)?;
            let feet = cloud.feet(jets, &mut Foot::general(&sides, codimension), steps, control)?;
            let one = |i: usize| {
                let parts = || (0..n).map(|k| (feet.offsets[(i, k)] / sides.at(i, k)).abs());
                let square = parts().map(|x| x * x).sum::<f64>() + 1e-300;
                // A hypersurface is met first by the box's corner. With more relations, the box must hold the foot.
                let factor = if codimension == 1 {
                    square / (parts().sum::<f64>() + 1e-150)
                } else {
                    parts().fold(0.0, f64::max)
                };
                let length = widest
                    * (0..n)
                        .map(|k| (feet.offsets[(i, k)] * variety.units[k].scale / widest).powi(2))
                        .sum::<f64>()
                        .sqrt();
                let excess = (feet.squares[i] / square).sqrt().max(1.0);
                let finite = |x: f64| if x.is_nan() || cloud.is_clipped(i) { f64::INFINITY } else { x };
                (finite(factor * excess), finite(length * excess), excess < 1.001)
            };
            Ok::<Vec<_>, crate::Error>((0..rows.len()).map(one).collect())
        };
        let work = (terms.len() * n * equations.cols() + 400).saturating_mul(4 * count);
        let bands = factors.chunks_mut(BAND).zip(distances.chunks_mut(BAND)).enumerate();
        control.for_each(work, bands, |(band, (factors, distances)), control| {
            let mut rows: Vec<usize> = (band * BAND..).take(factors.len()).collect();
            for steps in if terms.degree == 1 { &[1][..] } else { &STEPS } {
                let mut found = measure(&rows, *steps, control)?.into_iter();
                rows.retain(|row| {
                    let is_settled;
                    (factors[row % BAND], distances[row % BAND], is_settled) =
                        found.next().expect("each is measured");
                    !is_settled
                });
                if rows.is_empty() {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(Self { factors, distances })
    }
}
