//! The simple numbers near a given one.

use super::length::length;
use crate::numbers::{Wide, decimal, euclid, power_of_ten, round_to_place};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use std::f64::consts::{LN_10, LOG10_2};

/// Fractions are offered up to this denominator.
pub(crate) const MOST_DENOMINATOR: u32 = 16;
/// To come nearer than this part of the reach is worth no length.
const NEAR_ENOUGH: f64 = 0.01;

/// A number, and how far it is.
type Offer = (BigRational, Wide);

/// The roundings of `x` to decimals and small fractions, within `reach`, that no other beats in both length and
/// nearness. The shortest comes first, and the last is the first within a hundredth of the reach, so there always
/// is one. `x` need not be in lowest terms; they are.
pub(crate) fn simple_near(x: &BigRational, reach: Wide, control: &Control) -> Result<Vec<BigRational>> {
    let (size, enough) = (Wide::from_rational(x).abs(), reach * NEAR_ENOUGH.into());
    if size <= enough {
        return Ok(vec![BigRational::zero()]);
    }
    if reach.is_zero() || !reach.is_finite() {
        return Ok(vec![euclid::lowest_terms(x.numer(), x.denom(), control)?]);
    }
    let (above, below) = (x.numer().abs(), x.denom().abs());
    let mut offers = decimals(&above, &below, reach, control)?;
    offers.extend(fractions(&above, &below, reach));
    offers.extend((size <= reach).then(|| (BigRational::zero(), size)));
    let mut offers: Vec<(f64, Offer)> = offers.into_iter().map(|offer| (length(&offer.0), offer)).collect();
    offers.sort_by(|a, b| a.0.total_cmp(&b.0));

    let is_negative = x.numer().sign() != x.denom().sign();
    let (mut kept, mut nearest) = (Vec::new(), Wide::from(f64::INFINITY));
    for (_, (value, distance)) in offers {
        // The two lists round the distance of one number differently.
        if nearest > enough && distance < nearest * (1.0 - 1e-6).into() {
            nearest = distance;
            kept.push(if is_negative { -value } else { value });
        }
    }
    kept.dedup_by(|a, b| a.numer() == b.numer() && a.denom() == b.denom());
    Ok(kept)
}

/// The decimals on either side of `x` and the nearest small fractions, up to the length `longest`, shortest first.
/// This is for a search that learns the reach only by trying. 0 is not among them.
pub(crate) fn neighbours(x: Wide, longest: f64, control: &Control) -> Result<Vec<BigRational>> {
    if x.is_zero() || !x.is_finite() {
        return Ok(Vec::new());
    }
    let (exact, leading) = (x.to_rational(), (x.log2() * LOG10_2).floor() as i64);
    let least = length(&exact.signum());
    let mut found = vec![(least, exact.signum())];
    // A double has 17 digits, and each after the first adds ln 10 to the length.
    for place in (leading - 16..=leading).rev().take(1 + ((longest - least) / LN_10) as usize) {
        let count = round_to_place(&exact, place);
        let nearest = decimal(count.clone(), place, control)?;
        let other = decimal(count + if nearest < exact { 1 } else { -1 }, place, control)?;
        // 7 is a little shorter than 8, but must not come before it for 7.9.
        found.extend([(length(&nearest), nearest.clone()), (length(&other).max(length(&nearest)), other)]);
    }
    for denominator in (2..=i64::from(MOST_DENOMINATOR)).filter(|_| x.abs() < 1e4.into()) {
        let numerator = (x.to_f64() * denominator as f64).round() as i64;
        if numerator.gcd(&denominator) == 1 {
            let fraction = BigRational::new_raw(numerator.into(), denominator.into());
            found.push((length(&fraction), fraction));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut values: Vec<BigRational> = Vec::new();
    for (_, value) in found.into_iter().take_while(|pair| pair.0 <= longest) {
        if !value.is_zero()
            && !values.iter().any(|x| x.numer() == value.numer() && x.denom() == value.denom())
        {
            values.push(value);
        }
    }
    Ok(values)
}

/// The whole part of a quotient, and the rest.
fn split(above: &BigInt, below: &BigInt) -> (BigInt, f64) {
    let (whole, rest) = above.div_rem(below);
    (whole, Wide::from_fraction(&rest, below).to_f64())
}

/// Roundings at four places. The coarsest has one multiple within reach at most, so it stands for all beyond.
fn decimals(above: &BigInt, below: &BigInt, reach: Wide, control: &Control) -> Result<Vec<Offer>> {
    let logarithm = (reach * (2.0 * NEAR_ENOUGH).into()).log2() * LOG10_2;
    let (finest, power) = (logarithm.floor() as i64, power_of_ten(logarithm.floor().abs() as u32));
    let ((whole, rest), unit) = if finest < 0 {
        (split(&(above * &power), below), Wide::ONE / Wide::from_integer(&power))
    } else {
        (split(above, &(below * &power)), Wide::from_integer(&power))
    };
    let last_digits = (&whole % 1000u32).to_u32().expect("it is below 1000");
    let (mut offers, mut nearest) = (Vec::with_capacity(10), f64::INFINITY);
    for digits in (0..4).rev() {
        let step = 10u32.pow(digits);
        let past = f64::from(last_digits % step) + rest;
        let units = past.min(f64::from(step) - past);
        if units < nearest && unit * units.into() <= reach {
            nearest = units;
            let count = &whole / step + u32::from(units < past);
            offers.push((decimal(count, finest + i64::from(digits), control)?, unit * units.into()));
        }
    }
    Ok(offers)
}

/// Each that is nearer than all with smaller denominators.
fn fractions(above: &BigInt, below: &BigInt, reach: Wide) -> Vec<Offer> {
    let (whole, rest) = split(above, below);
    let (mut offers, mut nearest) = (Vec::new(), reach.to_f64() + 1e-15);
    for denominator in 1..=MOST_DENOMINATOR {
        let count = (rest * f64::from(denominator)).round();
        let rough = (rest - count / f64::from(denominator)).abs();
        if rough < nearest && (count as u32).gcd(&denominator) == 1 {
            nearest = rough;
            let numerator = &whole * denominator + count as u32;
            let distance = if rough > 1e-6 {
                rough.into()
            } else {
                Wide::from_fraction(&(&numerator * below - above * denominator), &(below * denominator)).abs()
            };
            offers.extend(
                (distance <= reach).then(|| (BigRational::new_raw(numerator, denominator.into()), distance)),
            );
        }
    }
    offers
}
