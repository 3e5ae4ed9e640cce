//! The fit by orthogonal distance: Gauss and Newton's steps from Taubin's fit, on many more points than the search saw.

use super::mixture::Law;
use super::taubin::Pencil;
use crate::linear::dense::{Matrix, add_multiple};
use crate::model::{Cloud, Feet, RESOLUTION, Stage, Table, Terms, row_squares};
use crate::runtime::{Control, Result};

const MOST_STEPS: usize = 10;
/// With more points than this, a second small step is not worth its time.
const MANY: usize = 10_000;

/// Fits `stage` to the points that its gate lets through, and returns those.
pub(super) fn polish(stage: &mut Stage, law: Law, cloud: &Cloud, control: &Control) -> Result<Vec<usize>> {
    let remoteness = stage.remoteness(cloud, control)?;
    let kept: Vec<usize> = (0..cloud.count()).filter(|&i| remoteness[i] <= 1.0).collect();
    if kept.len() < stage.terms.size() {
        return Ok(kept);
    }
    let cloud = &cloud.subset(kept.iter().copied(), control)?;
    let (scale, most) =
        (stage.noise.level / law.deviation(), (stage.gate.cutoff * stage.noise.level).powi(2));
    let mut feet = stage.feet(cloud, control)?;
    for _ in 0..MOST_STEPS {
        // A conic has no cusp, so a point that is far from its foot is a stray.
        let trust = |&square: &f64| match square > most && stage.terms.degree <= 2 {
            true => 0.0,
            false => law.weight(square.min(most) / (scale * scale), stage.codimension),
        };
        let trusts: Vec<f64> = feet.squares.iter().map(trust).collect();
        let total = |feet: &Feet| {
            feet.squares.iter().zip(&trusts).map(|(square, trust)| trust * square.min(most)).sum::<f64>()
        };
        let before = total(&feet);
        let (step, size) =
            Linearized::new(stage, cloud, feet, &trusts, scale, control)?.step(stage, control)?;
        // In squared standard errors.
        let size = size / (scale * scale);
        if scale <= RESOLUTION || size < 0.01 {
            break;
        }
        let shift = |stage: &mut Stage, part: f64| {
            (0..step.cols()).for_each(|j| add_multiple(stage.relations.column_mut(j), part, step.column(j)));
        };
        shift(stage, -1.0);
        // A step that is small beside the noise is the last, unless a singular point may be near.
        if (stage.terms.degree <= 2 || kept.len() > MANY)
            && law == Law::Gauss
            && size < 0.02 * kept.len() as f64
        {
            break;
        }
        feet = stage.feet(cloud, control)?;
        for back in [0.5, 0.25, 0.15, 0.1] {
            if total(&feet) <= before {
                break;
            }
            shift(stage, back);
            feet = stage.feet(cloud, control)?;
        }
        if size < 0.3 || total(&feet) >= before * (1.0 - 1e-9) {
            break;
        }
    }
    Ok(kept)
}

/// The relations' values at the points, each as a linear function of the coefficients.
struct Linearized {
    /// Where that is taken.
    places: Cloud,
    values: Matrix,
    weights: Vec<f64>,
}

impl Linearized {
    /// At the feet. Beyond the tip of a cusp a foot is lost, and the point itself draws the tip back.
    fn new(
        stage: &Stage,
        cloud: &Cloud,
        feet: Feet,
        trusts: &[f64],
        scale: f64,
        control: &Control,
    ) -> Result<Self> {
        let deviations = stage.noise.deviations(cloud, control)?;
        let mut variances = feet.jets.steepness(&deviations, scale).blunted;
        let (mut places, mut values) = (feet.cloud, feet.jets.values);
        let is_lost = |&i: &usize| feet.squares[i].sqrt() > stage.gate.cutoff * stage.noise.level;
        let lost: Vec<usize> = (0..cloud.count()).filter(is_lost).collect();
        if !lost.is_empty() {
            let jets = stage.jets(cloud, control)?;
            let own = jets.steepness(&deviations, stage.gate.cutoff * scale).blunted;
            for i in lost {
                (0..cloud.dimension()).for_each(|k| places.coordinates[(i, k)] = cloud.coordinates[(i, k)]);
                (0..values.cols()).for_each(|j| values[(i, j)] = jets.values[(i, j)]);
                // It pulls no harder than a point at the cutoff.
                variances[i] = own[i].max((values[(i, 0)] / (stage.gate.cutoff * scale)).powi(2));
            }
        }
        Ok(Self {
            places,
            values,
            weights: trusts.iter().zip(variances).map(|(trust, variance)| trust / variance).collect(),
        })
    }

    /// The change to take from the relations, and what it gains. Also renews the stage's errors.
    fn step(&self, stage: &mut Stage, control: &Control) -> Result<(Matrix, f64)> {
        let (count, deviations) = (stage.relations.cols(), stage.noise.deviations(&self.places, control)?);
        let errors = |table: &Table| {
            Pencil::new(table, &self.weights, &deviations, control)?.spectrum(control)?.errors(count, control)
        };
        let table = Table::new(&stage.terms, &self.places, control)?;
        let directions = errors(&table)?;
        let pulls = Matrix::from_fn(self.weights.len(), count, control, |i, j| {
            self.weights[i] * self.values[(i, j)]
        })?;
        let along = directions
            .view()
            .transpose_times(table.values.view().transpose_times(pulls.view(), control)?.view(), control)?;
        let step = directions.view().times(along.view(), control)?;
        // Whether the points fix a circle is asked of all conics: it was chosen for being simple, not for being known.
        stage.errors = match stage.terms.span {
            Some(_) => {
                errors(&Table::new(&Terms::new(stage.terms.monomials.clone()), &self.places, control)?)?
            }
            None => directions,
        };
        Ok((step, row_squares(&along).iter().sum::<f64>() / count as f64))
    }
}
