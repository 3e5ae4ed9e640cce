//! Witnesses: polynomials like g that provably have a zero in every tolerance box.

use super::margin::{MOST_TERMS, widen};
use super::simplest::Simplifier;
use crate::algebra::{Monomials, Points, Polynomial, Series, SeriesCoefficients, Term};
use crate::certify::{Prover, Tail};
use crate::coefficients::{Request, Solver};
use crate::decide::{Floats, Ladder};
use crate::linear::exact::Probe;
use crate::linear::floating::{Basis, Columns, Space};
use crate::nbm::{Options, Outcome};
use crate::numbers::{Wide, decimal};
use crate::runtime::{Control, Lease, Phase, Result, made};
use num_rational::BigRational;
use num_traits::Zero;
use std::sync::Arc;

impl Outcome {
    /// For each polynomial of G, one with the same leading term and a tail in the terms that O had at the time,
    /// which is proved to have a zero strictly inside every point's tolerance box. Coefficients are exact.
    /// `None` means that none was found, not that none exists.
    pub fn witnesses(&self, options: &Options) -> Result<Vec<Option<Polynomial>>> {
        let control = Control::new(&options.resources).within(Phase::Witness);
        let mut found = self.known_witnesses();
        let (open, requests): (Vec<usize>, Vec<Request>) =
            self.requests().into_iter().enumerate().filter(|(i, _)| found[*i].is_none()).unzip();
        for (i, witness) in open.into_iter().zip(self.find_witnesses(&requests, None, &control)?) {
            found[i] = witness;
        }
        Ok(found)
    }

    /// Like [`Self::witnesses`], with the simplest coefficients found for which the proof holds: integers, then
    /// small denominators, then few decimals.
    pub fn simplest_forms(&self, options: &Options) -> Result<Vec<Option<Polynomial>>> {
        let control = Control::new(&options.resources).within(Phase::Witness);
        self.find_witnesses(&self.requests(), Some(&self.known_witnesses()), &control)
    }

    /// Those that the rule found.
    fn known_witnesses(&self) -> Vec<Option<Polynomial>> {
        self.verdicts()
            .iter()
            .filter(|verdict| !verdict.accepted)
            .map(|verdict| verdict.witness.clone())
            .collect()
    }

    /// With `to_simplify`, which has the witnesses that are known, it finds simplest forms.
    pub(super) fn find_witnesses(
        &self,
        requests: &[Request],
        to_simplify: Option<&[Option<Polynomial>]>,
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
        let fits = Solver::new(points, control).series(order_ideal, requests, false)?;
        let (mut finder, mut found) = (WitnessFinder::new(points), Vec::with_capacity(requests.len()));
        for (i, (request, fit)) in requests.iter().zip(fits).enumerate() {
            let simplify = to_simplify.map(|known| Simplify { known: known[i].as_ref() });
            found.push(finder.find(order_ideal, request, &fit, simplify, control)?);
            control.report(Phase::Witness, found.len(), requests.len())?;
        }
        Ok(found)
    }
}

/// Asks for a simplest form: from a witness, if one is known.
#[derive(Clone, Copy)]
struct Simplify<'a> {
    known: Option<&'a Polynomial>,
}

/// Finds witnesses for one O, which may grow in between.
pub(crate) struct WitnessFinder<'a> {
    points: &'a Points,
    padded: Option<Padded<'a>>,
}

/// A frame around the boxes, as much of O's basis in it as has been needed, and the account of what was found.
struct Padded<'a> {
    space: Space<'a>,
    basis: Basis,
    in_range: bool,
    simplifier: Simplifier,
    probe: Option<Probe<'a>>,
    room: Lease,
}

impl Padded<'_> {
    fn keep(&mut self, request: &Request, monomials: &Arc<Monomials>, tail: Tail) -> Result<Polynomial> {
        let bits = tail.iter().map(|c| c.numer().bits() + c.denom().bits() + 1000).sum::<u64>();
        self.room.grow(monomials.footprint() + bits as usize / 8)?;
        Ok(request.exact(monomials, tail))
    }
}

impl<'a> WitnessFinder<'a> {
    pub fn new(points: &'a Points) -> Self {
        Self { points, padded: None }
    }

    fn padded(&mut self, control: &Control) -> Result<&mut Padded<'a>> {
        made(&mut self.padded, || {
            let space = Space::new(self.points, true, control)?;
            let (basis, simplifier) = (Basis::new(&space, None, control)?, Simplifier::default());
            Ok(Padded { space, basis, in_range: true, simplifier, probe: None, room: control.lease(0, 0)? })
        })
    }

    /// For the term that `ladder` has just rejected. As a rule the fit in its basis will do, once rounded.
    pub fn for_rejected(
        &mut self,
        ladder: &mut Ladder,
        order_ideal: &Monomials,
        term: &Term,
    ) -> Result<Option<Polynomial>> {
        let (size, control) = (order_ideal.len(), ladder.control);
        let request = Request { term: term.clone(), size, below: size };
        let Floats { space, basis, .. } = ladder.floats()?;
        if basis.len() >= size {
            let monomials = request.monomials(order_ideal, control)?;
            let z = basis.fit_terms(space, &monomials, &[size], &[size], control)?.z;
            let padded = self.padded(control)?;
            if let Some(series) = monic_series(&z, space, term)
                && let Some(tail) = proved_rounding(
                    &series,
                    &monomials,
                    &mut Prover::new(&padded.space, &monomials),
                    control,
                )?
            {
                return padded.keep(&request, &monomials, tail).map(Some);
            }
        }
        let fit =
            Solver::new(self.points, control).series(order_ideal, std::slice::from_ref(&request), false)?;
        self.find(order_ideal, &request, &fit[0], None, control)
    }

    /// `fit` is the request's g as a series.
    fn find(
        &mut self,
        order_ideal: &Monomials,
        request: &Request,
        fit: &Polynomial,
        simplify: Option<Simplify>,
        control: &Control,
    ) -> Result<Option<Polynomial>> {
        let (padded, monomials) = (self.padded(control)?, request.monomials(order_ideal, control)?);
        if padded.in_range && request.size <= MOST_TERMS {
            padded.in_range = padded.basis.extend(&mut padded.space, order_ideal, request.size, control)?;
        }
        let mut prover = Prover::new(&padded.space, &monomials);
        let basis = (request.size <= padded.basis.len()).then_some(&padded.basis);
        let (series, list) = fit.series().expect("it was solved as a series");
        let mut witness = match simplify.and_then(|simplify| simplify.known) {
            Some(known) => Some(tail_of(known, &monomials)),
            None => proved_rounding(series, list, &mut prover, control)?,
        };
        let fit = rationals(series, list, finest_error(series, list), control)?;
        if witness.is_none() {
            witness = widened(request, &fit, &mut prover, basis, control)?;
        }
        if witness.is_none() {
            let probe = made(&mut padded.probe, || Probe::new(padded.space.points, 0, control))?;
            witness = exact_zero(request, &mut prover, probe, control)?;
        }
        if simplify.is_some() || witness.is_none() {
            witness = padded.simplifier.simplest(&fit, witness, &mut prover, basis, control)?;
        }
        witness.map(|tail| padded.keep(request, &monomials, tail)).transpose()
    }
}

/// The one column of `z`, whose last row is `term`'s. `None` if that has been lost to rounding.
fn monic_series(z: &Columns, space: &Space, term: &Term) -> Option<Series> {
    let (values, size) = (z.doubles.column(0), z.doubles.rows() - 1);
    let coefficients = match &z.limbs {
        Some(limbs) => {
            let precision = 32 * limbs.planes.len() as u64 + 64;
            SeriesCoefficients::Precise {
                values: (0..=size).map(|i| limbs.entry(i, 0, precision)).collect(),
                precision,
            }
        }
        None => SeriesCoefficients::Double(values.iter().map(|&x| x.into()).collect()),
    };
    let scale = space.frame.monic_scale(term) / values[size].into();
    let is_sound = values[size].is_normal() && values.iter().all(|x| x.is_finite());
    is_sound.then(|| Series { frame: space.frame.clone(), coefficients, scale, head: size, size })
}

/// Of an exact polynomial whose head is the last of `monomials`.
fn tail_of(polynomial: &Polynomial, monomials: &Monomials) -> Tail {
    let mut tail = vec![BigRational::zero(); monomials.len()];
    for (term, coefficient) in polynomial.terms() {
        if let (Some(place), crate::Coefficient::Exact(value)) = (monomials.position(term), coefficient) {
            tail[place] = value.clone();
        }
    }
    tail.pop();
    tail
}

/// g moved to the middle of the boxes.
fn widened(
    request: &Request,
    fit: &Tail,
    prover: &mut Prover,
    basis: Option<&Basis>,
    control: &Control,
) -> Result<Option<Tail>> {
    let mut z = prover.series(fit, control)?;
    if let Some(basis) = basis.filter(|basis| basis.planes().is_none())
        && widen(prover, basis, &mut z, control)?
        && let Some(series) = monic_series(&z, prover.space, &request.term)
    {
        return proved_rounding(&series, prover.monomials, prover, control);
    }
    Ok(None)
}

/// g exactly. Where no axis with a tolerance moves it, only an exact zero will do.
fn exact_zero(
    request: &Request,
    prover: &mut Prover,
    probe: &mut Probe,
    control: &Control,
) -> Result<Option<Tail>> {
    let (points, terms) = (prover.space.points, prover.monomials.prefix(request.size));
    if probe.point_off(&terms, &request.term, control)?.is_some() {
        return Ok(None);
    }
    let exact = Solver::new(points, control).exact(&terms, std::slice::from_ref(request))?;
    let tail = tail_of(&exact[0], prover.monomials);
    Ok(prover.proves(&tail, control)?.then_some(tail))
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
