//! A shape's equations with simple rational coefficients, and the same in doubles to measure points with.

use super::supports::{self, Head, Orthonormal, Sample};
use crate::algebra::{Monomials, Order, Points, Polynomial, Term};
use crate::certify::{Estimated, length};
use crate::estimate::Estimate;
use crate::linear::dense::Matrix;
use crate::model::statistics::median;
use crate::model::{Cloud, Jets, RESOLUTION, Steady, Table, Terms, Unit};
use crate::runtime::{Control, Result};
use num_rational::BigRational;
use num_traits::One;

/// The feet that carry the fit into the equations' own terms, if those are few.
const FEET: usize = 600;

pub(super) struct Equations {
    /// Ascending by leading term.
    pub polynomials: Vec<Polynomial>,
    /// Whether their coefficients are far shorter than the precision of the fit would explain.
    pub are_short: bool,
    /// How far they are from the feet, in squares. The true shape would be within 1.
    pub drift: f64,
    pub terms: Terms,
    /// Each in those terms, and about as steep as the others: rounded, and as it was fitted.
    pub rounded: Matrix,
    pub fitted: Matrix,
}

/// One equation before it is rounded.
struct Fit {
    /// The head is the last.
    monomials: Monomials,
    series: Vec<f64>,
    errors: Matrix,
    /// The typical change of its value under the noise.
    steepness: f64,
}

impl Sample {
    pub fn new(points: &Points, estimate: &Estimate, control: &Control) -> Result<Self> {
        let Estimate { variety, noise, fitted, .. } = estimate;
        let size = variety.stages.iter().map(|stage| 3 * stage.terms.len()).fold(FEET, usize::max);
        let measured = variety.cloud(points, &fitted[..fitted.len().min(size)], control)?;
        let mut feet = measured.duplicate(control)?;
        variety.project(&mut feet, 2, control)?;
        // Near a singular point a foot may be lost.
        let mut is_sound = vec![true; feet.count()];
        let mut weights = vec![1.0; feet.count()];
        variety.walk(&mut feet.duplicate(control)?, control, |stage, cloud| {
            let again = stage.feet(cloud, control)?;
            let usual = 100.0 * median(again.squares.iter().copied()) + 1e-6 * stage.noise.level.powi(2);
            is_sound
                .iter_mut()
                .zip(&again.squares)
                .for_each(|(is_sound, &square)| *is_sound &= square <= usual);
            let blunted =
                again.jets.steepness(&stage.noise.deviations(cloud, control)?, stage.noise.level).blunted;
            let usual = median(blunted.iter().copied());
            weights.iter_mut().zip(blunted).for_each(|(weight, own)| *weight *= usual / own);
            Ok(())
        })?;
        let is_near = |i: usize| {
            let off = |k: usize| (feet.coordinates[(i, k)] - measured.coordinates[(i, k)]).abs();
            (0..feet.dimension())
                .all(|k| off(k) <= 0.5 + 100.0 * noise.deviation(k) * measured.gauge(i, k).sqrt())
        };
        let rows = || (0..weights.len()).filter(|&i| is_sound[i] && is_near(i));
        Ok(Self {
            weights: rows().map(|i| weights[i]).collect(),
            measured: measured.subset(rows(), control)?,
            feet: feet.subset(rows(), control)?,
            fitted: fitted.len(),
        })
    }
}

impl Equations {
    /// `None` if the shape's feet do not bear out its relations.
    pub fn new(
        points: &Points,
        estimate: &Estimate,
        sample: &Sample,
        order: &Order,
        control: &Control,
    ) -> Result<Option<Self>> {
        // The errors hold to first order only. Where other polynomials fit nearly as well, a move within them can change
        // the gradient so much that the shape moves after all.
        let mut tried = Vec::new();
        for leniency in [1.0, 0.03, 1e-4, 1e-8] {
            let Some(found) = Self::within(points, estimate, sample, order, leniency, control)? else {
                break;
            };
            if found.drift <= 1.0 {
                return Ok(Some(found));
            }
            tried.push(found);
        }
        let least = tried.iter().map(|found| found.drift).fold(f64::INFINITY, f64::min);
        Ok(tried.into_iter().find(|found| found.drift <= least + 1.0))
    }

    /// With `leniency` times the fit's variance.
    fn within(
        points: &Points,
        estimate: &Estimate,
        sample: &Sample,
        order: &Order,
        leniency: f64,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (variety, n) = (&estimate.variety, points.dimension());
        let Some((ideal, heads)) = supports::find(variety, sample, order, leniency, control)? else {
            return Ok(None);
        };
        let steady = variety.steady.iter().map(|steady| Fit::of_steady(steady, n, sample.fitted, control));
        let others = heads.iter().map(|head| Fit::new(head, &ideal, sample, estimate, leniency, control));
        let mut fits: Vec<Fit> = steady.chain(others).collect::<Result<_>>()?;
        fits.sort_by(|a, b| order.compare(a.head(), b.head(), n));
        let mut all = ideal;
        fits.iter().for_each(|fit| _ = all.insert(fit.head()));
        let (mut rounded, mut fitted) =
            (Matrix::zeros(all.len(), fits.len(), control)?, Matrix::zeros(all.len(), fits.len(), control)?);

        let (frame, mut polynomials, mut are_short) = (Unit::frame(&variety.units), Vec::new(), true);
        let is_round = variety.is_round();
        for (j, fit) in fits.iter().enumerate() {
            let Fit { monomials, series, errors, steepness } = fit;
            let squares = monomials.terms().filter(|term| term.degree() == 2).count();
            let pinned = if is_round && fit.head().degree() == 2 { squares - 1 } else { 0 };
            let mut simple = Estimated { frame: &frame, monomials, series, errors, pinned }.round(control)?;
            let constant = variety
                .steady
                .iter()
                .find(|steady| steady.deviation == 0.0 && fit.head().exponent(steady.column) > 0);
            if let Some(steady) = constant {
                simple.tail[0] = -points.point(estimate.fitted[0])[steady.column].to_rational();
                simple.series.clone_from(series);
            } else {
                let size = crate::linear::dense::kernels::norm(series);
                let known: f64 = (0..errors.cols()).map(|l| (size / errors[(l, l)].abs()).ln_1p()).sum();
                are_short &= simple.tail.iter().map(|c| length(c) + 0.7).sum::<f64>() + 7.0 < 0.8 * known;
            }
            for (i, term) in monomials.terms().enumerate() {
                let place = all.position(term).expect("it is listed");
                (rounded[(place, j)], fitted[(place, j)]) =
                    (simple.series[i] / steepness, series[i] / steepness);
            }
            let mut terms: Vec<_> =
                monomials.terms().cloned().zip(simple.tail.into_iter().chain([BigRational::one()])).collect();
            terms.sort_by(|a, b| order.compare(&b.0, &a.0, n));
            polynomials.push(Polynomial::from_exact_terms(n, terms, fit.head()));
        }
        let found = Self { polynomials, are_short, terms: Terms::new(all), rounded, fitted, drift: 0.0 };
        Ok(Some(Self { drift: found.drift(estimate, sample, control)?, ..found }))
    }

    fn drift(&self, estimate: &Estimate, sample: &Sample, control: &Control) -> Result<f64> {
        let (deviations, count) =
            (estimate.noise.deviations(&sample.measured, control)?, sample.feet.count());
        let jets = Jets::new(
            &Table::new(&self.terms, &Cloud::new(sample.feet.coordinates.duplicate(control)?), control)?,
            &self.rounded,
            control,
        )?;
        let size = estimate.variety.stages.iter().map(|stage| stage.errors.cols()).max().unwrap_or(1) as f64;
        let allowed = 2.0 * (size + 4.4 * size.sqrt() + 6.0) / sample.fitted as f64;
        let drift = |j: usize| {
            let variance = |i: usize| {
                (0..deviations.0.cols())
                    .map(|k| (jets.slope(i, j, k) * deviations.at(i, k)).powi(2))
                    .sum::<f64>()
            };
            (0..count)
                .map(|i| (jets.values[(i, j)].powi(2) / variance(i)).min(allowed.max(1.0) * 4.0))
                .sum::<f64>()
                / (allowed * count as f64)
        };
        Ok((0..self.rounded.cols()).map(drift).fold(0.0, f64::max))
    }
}

impl Fit {
    fn head(&self) -> &Term {
        &self.monomials[self.series.len() - 1]
    }

    fn of_steady(steady: &Steady, dimension: usize, count: usize, control: &Control) -> Result<Self> {
        let (mut monomials, steepness) = (Monomials::new(dimension), steady.deviation.max(RESOLUTION));
        monomials.insert(&Term::default().times(steady.column));
        let errors = Matrix::from_fn(1, 1, control, |_, _| steepness / (count as f64).sqrt())?;
        Ok(Self { monomials, series: vec![-steady.value, 1.0], errors, steepness })
    }

    /// By least squares at the feet, first with the sample's weights and then with its own gradient's.
    fn new(
        head: &Head,
        ideal: &Monomials,
        sample: &Sample,
        estimate: &Estimate,
        leniency: f64,
        control: &Control,
    ) -> Result<Self> {
        let mut monomials = ideal.prefix(head.size);
        monomials.insert(&head.term);
        let (terms, count) = (Terms::new(monomials), sample.weights.len());
        let solve = |weights: &[f64]| {
            let columns = sample.columns(&terms.monomials, weights, control)?;
            let mut basis = Orthonormal::new(&columns, control)?;
            for j in 0..head.size {
                basis.push(basis.residual(columns.column(j), control)?);
            }
            let (squares, column) = basis.residual(columns.column(head.size), control)?;
            Ok::<_, crate::Error>((basis, squares[1], column[2 * count..].to_vec()))
        };
        let first = solve(&sample.weights)?.2;
        let first = Matrix::from_fn(first.len(), 1, control, |i, _| first[i])?;
        let plain = Cloud::new(sample.feet.coordinates.duplicate(control)?);
        let jets = Jets::new(&Table::new(&terms, &plain, control)?, &first, control)?;
        let level = (0..plain.dimension()).map(|k| estimate.noise.deviation(k)).fold(0.0, f64::max);
        let blunted = jets.steepness(&estimate.noise.deviations(&sample.measured, control)?, level).blunted;
        let (basis, squares, series) =
            solve(&blunted.iter().map(|variance| 1.0 / variance).collect::<Vec<f64>>())?;
        // One relation may be far more exact than the columns' noise, and its own residuals show that.
        let least =
            (0..plain.dimension()).map(|k| RESOLUTION / estimate.noise.deviation(k)).fold(f64::MAX, f64::min);
        let used = count as f64 * (1.0 - (head.size as f64 / sample.fitted as f64).min(0.9));
        let error =
            (squares / used).sqrt().max(least) * (leniency * count as f64 / sample.fitted as f64).sqrt();
        let errors = Matrix::from_fn(head.size, head.size, control, |i, j| error * basis.coefficients(j)[i])?;
        Ok(Self { steepness: median(blunted).sqrt(), monomials: terms.monomials, series, errors })
    }
}
