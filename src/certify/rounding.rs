//! Rounds an estimated polynomial to the coefficients that describe it, and the points, most briefly.
//!
//! Coefficients are correlated: each may be within its own error, and all far off together. So after one is fixed the
//! others are fitted again, as in Babai's nearest-plane rounding. The moves are then independent, and their squares add
//! up to what the fit loses. Zeros and other surprisingly simple values are fixed first, since they sharpen the rest.

use super::{Tail, length, simple_near};
use crate::algebra::{Expansion, Frame, Monomials};
use crate::linear::dense::{Matrix, add_multiple};
use crate::numbers::{BigFloat, Float, Wide};
use crate::runtime::{Control, Result};
use num_rational::BigRational;
use num_traits::Zero;

/// The partial roundings that are followed up.
const BEAM: usize = 6;
/// How many standard errors a coefficient may move: to a plain decimal, to a first and a further surprise, and to 0.
const PLAIN: f64 = 0.5;
const SURPRISING: [f64; 2] = [2.0, 3.5];
const FARTHEST: f64 = 4.5;
/// What a surprise is: about two digits fewer than the standard error asks for.
const SURPRISE: f64 = 4.3;
/// A term is not supported within this many standard errors of 0.
const UNSUPPORTED: f64 = 3.0;

/// A Chebyshev series whose head is the last of `monomials`.
pub(crate) struct Estimated<'a> {
    pub frame: &'a Frame,
    pub monomials: &'a Monomials,
    pub series: &'a [f64],
    /// Upper triangular. Its columns are independent changes of the tail, each by one standard error.
    pub errors: &'a Matrix,
    /// How many of the highest coefficients are no estimates, but follow from the family.
    pub pinned: usize,
}

pub(crate) struct Rounded {
    /// Of the monic polynomial.
    pub tail: Tail,
    pub series: Vec<f64>,
}

/// A polynomial or a change of one, in both bases. The monomials have the digits that their cancelling needs.
#[derive(Clone)]
struct Twin {
    monomial: Vec<BigFloat>,
    series: Vec<f64>,
}

impl Twin {
    fn add(&mut self, factor: &BigFloat, other: &Self) {
        self.monomial.iter_mut().zip(&other.monomial).for_each(|(x, y)| *x = x.plus(&factor.times(y)));
        add_multiple(&mut self.series, factor.to_wide().to_f64(), &other.series);
    }

    fn scale(&mut self, factor: f64) {
        self.monomial.iter_mut().for_each(|x| *x = x.times(&BigFloat::from_f64(factor, 64)));
        self.series.iter_mut().for_each(|x| *x *= factor);
    }
}

/// A fit in which some coefficients are fixed.
struct Rounding {
    /// Monic in the monomials.
    fit: Twin,
    /// For each coefficient that is free: a change by one standard error, which leaves the higher ones alone.
    errors: Vec<Option<Twin>>,
    fixed: Vec<Option<BigRational>>,
    /// What the fit may yet lose, in squared standard errors.
    room: f64,
    surprises: usize,
    precision: u64,
}

/// Values for the free coefficients, from the highest.
#[derive(Clone, Default)]
struct Choice {
    picks: Vec<Pick>,
    /// Of the values and of what the fit loses, in nats.
    length: f64,
    loss: f64,
}

#[derive(Clone)]
struct Pick {
    place: usize,
    value: BigRational,
    /// In standard errors.
    step: BigFloat,
    is_surprise: bool,
}

impl Estimated<'_> {
    pub fn round(&self, control: &Control) -> Result<Rounded> {
        let (frame, monomials, size) = (self.frame, self.monomials, self.series.len() - 1);
        let lost =
            |term| frame.log_extent(term) - frame.monic_scale(term).log2() + 2.0 * f64::from(term.degree());
        let precision = monomials.terms().map(lost).fold(0.0, f64::max) as u64 + 96;
        let _room = control.lease(size * (size / 2 + 8 * BEAM), 72 + precision as usize / 8)?;
        let expansion = Expansion::<BigFloat>::new(frame, &monomials.degrees(), precision, control)?;
        let expanded = |series: &[f64], factor: &BigFloat, control: &Control| {
            let mut monomial: Vec<BigFloat> =
                series.iter().map(|&x| BigFloat::from_f64(x, precision).times(factor)).collect();
            expansion
                .apply(monomials, &mut monomial, control)
                .map(|()| Twin { monomial, series: series.to_vec() })
        };
        let monic = inverse(
            &expanded(self.series, &BigFloat::from_f64(1.0, precision), control)?.monomial[size],
            precision,
        );
        let error =
            |j: usize, control: &Control| expanded(&self.errors.column(j)[..=j], &monic, control).map(Some);
        let mut rounding = Rounding {
            fit: expanded(self.series, &monic, control)?,
            errors: control.map(1000 * size * size, 0..size, error)?,
            fixed: vec![None; size],
            // The true polynomial loses more than this in one fit of a thousand.
            room: (size - self.pinned) as f64 + 4.4 * ((size - self.pinned) as f64).sqrt() + 6.0,
            surprises: 0,
            precision,
        };
        for place in (size - self.pinned..size).rev() {
            let near = simple_near(&rounding.fit.monomial[place].to_rational(), Wide::from(1e-3), control)?;
            rounding.fix(place, near.into_iter().next().expect("there always is one"), control)?;
        }
        while rounding.fixed.contains(&None) {
            let picks = rounding.choose(control)?.picks;
            let surprises = picks.iter().filter(|pick| pick.is_surprise).count();
            if surprises == 0 && rounding.drop_a_term(control)? {
                continue;
            }
            for pick in picks.into_iter().filter(|pick| pick.is_surprise || surprises == 0) {
                rounding.fix(pick.place, pick.value, control)?;
            }
            rounding.surprises += surprises;
        }
        Ok(Rounded { tail: rounding.fixed.into_iter().flatten().collect(), series: rounding.fit.series })
    }
}

impl Rounding {
    fn free(&self) -> impl DoubleEndedIterator<Item = (usize, &Twin)> {
        self.errors.iter().enumerate().filter_map(|(place, error)| Some((place, error.as_ref()?)))
    }

    /// Sets a coefficient, and fits the free ones again. Givens's rotations first gather its whole error in one change.
    fn fix(&mut self, place: usize, value: BigRational, control: &Control) -> Result<()> {
        let (mut pivot, precision) = (self.errors[place].take().expect("it is free"), self.precision);
        for other in self.errors[place..].iter_mut().flatten() {
            let ratio = other.monomial[place].times(&inverse(&pivot.monomial[place], precision));
            let before = other.clone();
            pivot.monomial.resize(before.monomial.len(), BigFloat::from_f64(0.0, precision));
            pivot.series.resize(before.series.len(), 0.0);
            other.add(&ratio.negative(), &pivot);
            pivot.add(&ratio, &before);
            let cosine = 1.0 / ratio.to_wide().to_f64().hypot(1.0).min(1e300);
            other.scale(cosine);
            pivot.scale(cosine);
            control.poll()?;
        }
        let change = BigFloat::from_rational(&value, precision).minus(&self.fit.monomial[place]);
        let step = change.times(&inverse(&pivot.monomial[place], precision));
        self.fit.add(&step, &pivot);
        self.room -= step.to_wide().to_f64().powi(2);
        self.fixed[place] = Some(value);
        Ok(())
    }

    /// Drops the term with the least support, if it has too little once the higher ones may follow too.
    fn drop_a_term(&mut self, control: &Control) -> Result<bool> {
        let support = |(place, _): (usize, &Twin)| {
            let parts = self
                .free()
                .filter_map(|(_, error)| error.monomial.get(place))
                .map(|x| x.to_wide() * x.to_wide());
            let value = self.fit.monomial[place].to_wide();
            ((value * value / parts.fold(Wide::ZERO, |sum, part| sum + part)).to_f64(), place)
        };
        let weakest = self.free().map(support).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, place)) = weakest.filter(|weakest| weakest.0 <= self.room.min(UNSUPPORTED.powi(2)))
        else {
            return Ok(false);
        };
        self.fix(place, BigRational::zero(), control).map(|()| true)
    }

    /// A beam search, from the highest free coefficient down.
    fn choose(&self, control: &Control) -> Result<Choice> {
        let mut beam = vec![Choice::default()];
        for (place, error) in self.free().rev() {
            let mut next = Vec::new();
            for (parent, choice) in beam.iter().enumerate() {
                let offers = self.offers(choice, place, &error.monomial[place], control)?;
                next.extend(offers.into_iter().map(|(length, pick)| (choice.length + length, parent, pick)));
            }
            next.sort_by(|a, b| a.0.total_cmp(&b.0));
            let shortest = next[0].0;
            let extend = |(length, parent, pick): (f64, usize, Pick)| {
                let mut choice = Choice { length, ..beam[parent].clone() };
                choice.loss += pick.step.to_wide().to_f64().powi(2);
                choice.picks.push(pick);
                choice
            };
            beam = next.into_iter().take(BEAM).filter(|next| next.0 <= shortest + 12.0).map(extend).collect();
            control.poll()?;
        }
        Ok(beam.swap_remove(0))
    }

    /// The values that one coefficient may take after a choice of the higher ones, each with the length that it adds.
    fn offers(
        &self,
        choice: &Choice,
        place: usize,
        error: &BigFloat,
        control: &Control,
    ) -> Result<Vec<(f64, Pick)>> {
        let moved = |pick: &Pick| {
            pick.step.times(&self.errors[pick.place].as_ref().expect("it is free").monomial[place])
        };
        let centre =
            choice.picks.iter().fold(self.fit.monomial[place].clone(), |sum, pick| sum.plus(&moved(pick)));
        let per_error = inverse(error, self.precision);
        let offer = |value: BigRational| {
            let step = BigFloat::from_rational(&value, self.precision).minus(&centre).times(&per_error);
            (length(&value), step.to_wide().to_f64().abs(), Pick { place, value, step, is_surprise: true })
        };
        let near = simple_near(&centre.to_rational(), error.to_wide().abs() * FARTHEST.into(), control)?;
        let mut offers: Vec<_> = near.into_iter().map(offer).collect();
        let plain = offers
            .iter()
            .position(|offer| offer.1 <= PLAIN && is_decimal(&offer.2.value))
            .unwrap_or(offers.len() - 1);
        // What a value that is known so well usually takes.
        let usual = length(&BigRational::from_integer(3.into()))
            + (centre.to_wide() / error.to_wide()).abs().log2().max(0.0) * std::f64::consts::LN_2;
        let is_short = |length: f64, value: &BigRational| value.is_zero() || length + SURPRISE <= usual;
        let is_short: Vec<bool> = offers.iter().map(|offer| is_short(offer.0, &offer.2.value)).collect();
        offers[plain].2.is_surprise = is_short[plain];

        let has_surprise = self.surprises > 0 || choice.picks.iter().any(|pick| pick.is_surprise);
        // Where most coefficients have been 0, the next is likely to be.
        let known = || self.fixed.iter().flatten().chain(choice.picks.iter().map(|pick| &pick.value));
        let of_zero =
            (known().filter(|value| value.is_zero()).count() as f64 + 0.5) / (known().count() as f64 + 1.0);
        let allowed = |&(i, (_, step, ref pick)): &(usize, (f64, f64, Pick))| {
            let is_near = pick.value.is_zero() || step <= SURPRISING[usize::from(has_surprise)];
            i == plain || (is_short[i] && is_near && step * step <= self.room - choice.loss)
        };
        let priced = |(_, (length, step, pick)): (usize, (f64, f64, Pick))| {
            (
                length + 0.5 * step * step
                    - (if pick.value.is_zero() { of_zero } else { 1.0 - of_zero }).ln(),
                pick,
            )
        };
        Ok(offers.into_iter().enumerate().take(plain + 1).filter(allowed).map(priced).collect())
    }
}

fn inverse(x: &BigFloat, precision: u64) -> BigFloat {
    let (above, below) = x.to_rational().into_raw();
    BigFloat::from_fraction(&below, &above, precision)
}

fn is_decimal(x: &BigRational) -> bool {
    let mut rest = x.denom() >> x.denom().trailing_zeros().unwrap_or(0);
    while (&rest % 5u32).is_zero() {
        rest /= 5u32;
    }
    rest.bits() == 1
}
