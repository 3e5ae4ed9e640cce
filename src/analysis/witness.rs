//! Witnesses: polynomials like g that provably have a zero in every tolerance box.

use super::margin::{MOST_TERMS, widen};
use super::prover::{Prover, Tail};
use super::simplest::Simplifier;
use crate::algebra::{Monomials, Points, Polynomial, Series, SeriesCoefficients};
use crate::coefficients::{Request, Solver};
use crate::linear::exact::Probe;
use crate::linear::floating::{Basis, Space};
use crate::nbm::{Options, Outcome};
use crate::numbers::{Wide, decimal};
use crate::runtime::{Control, Phase, Result};
use num_rational::BigRational;
use num_traits::Zero;

/// Points that lie on the polynomials to start from, which were fitted to as many noisy ones.
#[derive(Clone, Copy)]
pub(crate) struct Guide<'a> {
    pub points: &'a Points,
    /// The noise's standard deviation, over the tolerance.
    pub deviation: f64,
}

impl Outcome {
    /// For each polynomial of G, one with the same leading term and a tail in the terms that O had at the time,
    /// which is proved to have a zero strictly inside every point's tolerance box. Coefficients are exact.
    /// `None` means that none was found, not that none exists.
    pub fn witnesses(&self, options: &Options) -> Result<Vec<Option<Polynomial>>> {
        let control = Control::new(&options.resources).within(Phase::Witness);
        self.find_witnesses(&self.requests(), false, None, &control)
    }

    /// Like [`Self::witnesses`], with the simplest coefficients found for which the proof holds: integers, then
    /// small denominators, then few decimals.
    pub fn simplest_forms(&self, options: &Options) -> Result<Vec<Option<Polynomial>>> {
        self.simplest_near(None, options)
    }

    /// With a guide, the forms also stay within the standard error of its polynomials.
    pub(crate) fn simplest_near(
        &self,
        guide: Option<Guide>,
        options: &Options,
    ) -> Result<Vec<Option<Polynomial>>> {
        let control = Control::new(&options.resources).within(Phase::Witness);
        self.find_witnesses(&self.requests(), true, guide, &control)
    }

    pub(super) fn find_witnesses(
        &self,
        requests: &[Request],
        simplify: bool,
        guide: Option<Guide>,
        control: &Control,
    ) -> Result<Vec<Option<Polynomial>>> {
        let (points, order_ideal) = (&self.points, &self.order_ideal);
        control.report(Phase::Witness, 0, requests.len())?;
        if points.have_zero_tolerance() {
            // The only polynomial that fits is g itself.
            return Ok(Solver::new(points, control)
                .exact(order_ideal, requests)?
                .into_iter()
                .map(Some)
                .collect());
        }
        let fits = Solver::new(guide.map_or(points, |guide| guide.points), control).series(
            order_ideal,
            requests,
            false,
        )?;
        let mut space = Space::new(points, true, control)?;
        let size =
            requests.iter().map(|request| request.size).filter(|&size| size <= MOST_TERMS).max().unwrap_or(1);
        let basis = Basis::of(&mut space, order_ideal, size, control)?;
        let (mut found, mut room) = (Vec::with_capacity(requests.len()), control.lease(0, 0)?);
        let mut simplifier = Simplifier::default();
        for (request, fit) in requests.iter().zip(fits) {
            let monomials = request.monomials(order_ideal, control)?;
            let mut prover = Prover::new(&space, &monomials);
            let basis = (request.size <= basis.len()).then_some(&basis);
            let (series, list) = fit.series().expect("it was solved as a series");
            let mut witness = proved_rounding(series, list, &mut prover, control)?;
            let fit = rationals(series, list, finest_error(series, list), control)?;
            if witness.is_none() {
                witness = self.other_witness(request, &fit, &mut prover, basis, control)?;
            }
            if simplify || witness.is_none() {
                // The fit's error at the points is χ with a degree of freedom for each term.
                let chi_square = 1.5 * request.size as f64 + 4.0 * (request.size as f64).sqrt() + 4.0;
                let slack =
                    guide.map(|guide| guide.deviation * (chi_square / guide.points.count() as f64).sqrt());
                witness = simplifier.simplest(&fit, witness, slack, &mut prover, basis, control)?;
            }
            let bits =
                witness.iter().flatten().map(|c| c.numer().bits() + c.denom().bits() + 1000).sum::<u64>();
            room.grow(monomials.footprint() + bits as usize / 8)?;
            found.push(witness.map(|tail| request.exact(&monomials, tail)));
            control.report(Phase::Witness, found.len(), requests.len())?;
        }
        Ok(found)
    }

    /// For when g rounded is none: tries g moved to the middle of the boxes, and then g exactly.
    fn other_witness(
        &self,
        request: &Request,
        fit: &Tail,
        prover: &mut Prover,
        basis: Option<&Basis>,
        control: &Control,
    ) -> Result<Option<Tail>> {
        let mut z = prover.series(fit, control)?;
        if let Some(basis) = basis.filter(|basis| basis.planes().is_none())
            && widen(prover, basis, &mut z, control)?
        {
            let (frame, values) = (prover.space.frame.clone(), z.doubles.column(0));
            let scale = frame.monic_scale(&request.term) / values[request.size].into();
            let coefficients = SeriesCoefficients::Double(values.iter().map(|&x| x.into()).collect());
            let series = Series { frame, coefficients, scale, head: request.size, size: request.size };
            if let Some(moved) = proved_rounding(&series, prover.monomials, prover, control)? {
                return Ok(Some(moved));
            }
        }
        // Where no axis with a tolerance moves g, only an exact zero will do.
        let terms = self.order_ideal.prefix(request.size);
        if Probe::new(&self.points, 0, control)?.point_off(&terms, &request.term, control)?.is_some() {
            return Ok(None);
        }
        let exact = Solver::new(&self.points, control).exact(&terms, std::slice::from_ref(request))?;
        let mut tail = vec![BigRational::zero(); request.size];
        for (term, coefficient) in exact[0].terms() {
            if let (Some(place), crate::Coefficient::Exact(value)) = (terms.position(term), coefficient) {
                tail[place] = value.clone();
            }
        }
        Ok(prover.proves(&tail, control)?.then_some(tail))
    }
}

/// A series in limbs may be needed to far more digits than one in doubles has.
fn finest_error(series: &Series, monomials: &Monomials) -> Wide {
    let in_doubles = matches!(series.coefficients, SeriesCoefficients::Double(_));
    series.noise(monomials).shifted(if in_doubles { -10 } else { -200 })
}

/// The series in decimals that the proof holds for: with a few digits beyond the tolerance, or else with all.
fn proved_rounding(
    series: &Series,
    monomials: &Monomials,
    prover: &mut Prover,
    control: &Control,
) -> Result<Option<Tail>> {
    let finest = finest_error(series, monomials);
    for error in [finest.max(prover.effect().shifted(-10)), finest] {
        let tail = rationals(series, monomials, error, control)?;
        if prover.proves(&tail, control)? {
            return Ok(Some(tail));
        }
    }
    Ok(None)
}

fn rationals(series: &Series, monomials: &Monomials, error: Wide, control: &Control) -> Result<Tail> {
    series
        .decimals(monomials, error, control)?
        .into_iter()
        .map(|(count, place)| decimal(count, place, control))
        .collect()
}
