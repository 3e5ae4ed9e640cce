//! The proof that a polynomial has a zero strictly inside one tolerance box: it is 0 there, or takes both signs.
//!
//! Each sign is read in doubles under a bound on their rounding, and exactly where that hides it.

use crate::algebra::{Points, Sparse};
use crate::numbers::{Wide, power_of_two};
use crate::runtime::{Control, Result};
use num_rational::BigRational;
use smallvec::SmallVec;

/// Admissible points are strictly inside their boxes, so moves go this fraction of the tolerance at most.
pub(crate) const REACH: f64 = 1.0 - power_of_two(-20);
/// Of a moved coordinate, relative to |x| + ε: 8.04 for the tolerance, a product and a sum.
const MOVED_ROUNDINGS: f64 = 10.04;
/// A box is searched only if its corners change the centre's value by this part.
const HOPEFUL: f64 = 0.03;
/// The limits of the longer search.
const MOST_MOVES: usize = 150;
const FINEST_STEP: f64 = 1e-5;

/// A place in a box: for each variable, a fraction of the reach from −1 to 1.
type Place = SmallVec<[f64; 8]>;

/// A point moved by `fraction(variable)` of the reach on each axis, exactly.
pub(crate) fn moved(points: &Points, index: usize, fraction: impl Fn(usize) -> f64) -> Vec<BigRational> {
    (0..points.dimension()).map(|k| moved_along(points, index, k, fraction(k)).reduced()).collect()
}

/// Not in lowest terms.
fn moved_along(points: &Points, index: usize, variable: usize, fraction: f64) -> BigRational {
    let x = points.point(index)[variable].to_rational();
    if fraction == 0.0 || points.tolerance()[variable].is_zero() {
        return x;
    }
    let (tolerance, part) =
        (points.tolerance_at(index, variable).to_rational(), Wide::from(REACH * fraction).to_rational());
    let (above, below) = (tolerance.numer() * part.numer(), tolerance.denom() * part.denom());
    BigRational::new_raw(x.numer() * &below + above * x.denom(), x.denom() * below)
}

/// Whether the proof goes through in the box of one point. `hint(side, variable)` gives two places, 0 and 1, where
/// the polynomial should be about highest and lowest. It only says where to look first.
pub(crate) fn has_zero(
    polynomial: &Sparse,
    points: &Points,
    index: usize,
    hint: impl Fn(usize, usize) -> f64,
    control: &Control,
) -> Result<bool> {
    let site = Site { polynomial, points, index, control };
    let centre: Place = smallvec::smallvec![0.0; points.dimension()];
    if site.movable().next().is_none() {
        return Ok(site.value(&centre)?.is_zero());
    }
    let corners = [0, 1].map(|side| {
        let mut place = centre.clone();
        // Unlike `clamp`, this takes NaN into the box too.
        site.movable().for_each(|k| place[k] = 1f64.min(hint(side, k).max(-1.0)));
        place
    });
    let values = [site.value(&corners[0])?, site.value(&corners[1])?];
    if values[0] * values[1] <= Wide::ZERO || site.vanishes_on_axes() {
        return Ok(true);
    }
    let middle = site.value(&centre)?;
    if middle * values[0] <= Wide::ZERO {
        return Ok(true);
    }
    // A linear polynomial is extreme at the corners.
    if polynomial.degree() <= 1
        || values.iter().all(|&value| (value - middle).abs() <= middle.abs() * HOPEFUL.into())
    {
        return Ok(false);
    }
    let tried = [(middle, centre)].into_iter().chain(values.into_iter().zip(corners));
    let (least, place) =
        tried.reduce(|a, b| if b.0.abs() < a.0.abs() { b } else { a }).expect("there are three");
    site.descends_to_zero(place, least)
}

/// A longer search of a box. Near a cusp the other sign lies in a sliver, at the end of a narrow valley.
pub(crate) fn finds_zero(
    polynomial: &Sparse,
    points: &Points,
    index: usize,
    control: &Control,
) -> Result<bool> {
    let site = Site { polynomial, points, index, control };
    let centre: Place = smallvec::smallvec![0.0; points.dimension()];
    // The valley may begin anywhere, so the search also starts on either side of each of the first axes.
    let mut starts = vec![centre.clone()];
    for (variable, side) in site.movable().take(3).flat_map(|k| [(k, 0.8), (k, -0.8)]) {
        starts.push(centre.clone());
        starts.last_mut().expect("it was just added")[variable] = side;
    }
    let middle = site.value(&centre)?;
    for start in starts {
        if middle.is_zero() || site.follows_valley(start, middle)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A polynomial in one box.
struct Site<'a> {
    polynomial: &'a Sparse,
    points: &'a Points,
    index: usize,
    control: &'a Control,
}

impl Site<'_> {
    fn tolerance(&self, variable: usize) -> Wide {
        self.points.rounded_tolerance_at(self.index, variable)
    }

    fn movable(&self) -> impl Iterator<Item = usize> {
        self.polynomial.variables().filter(|&variable| !self.tolerance(variable).is_zero())
    }

    /// About the value, with the right sign.
    fn value(&self, place: &[f64]) -> Result<Wide> {
        let coordinate = |variable: usize| {
            let (x, tolerance) =
                (self.points.point(self.index)[variable].to_wide(), self.tolerance(variable));
            (x + tolerance * (REACH * place[variable]).into(), x.abs() + tolerance)
        };
        let (value, error) = self.polynomial.rounded_value(coordinate, MOVED_ROUNDINGS);
        if value.abs() > error {
            return Ok(value);
        }
        self.control.poll()?;
        self.polynomial.exact_value(|k| moved_along(self.points, self.index, k, place[k]), self.control)
    }

    /// Whether each term has a variable that can be 0. No search would land on such a zero if the sign stays.
    fn vanishes_on_axes(&self) -> bool {
        // Halfway to the edge leaves room for the rounding of both sides.
        let can_be_zero = |variable: usize| {
            self.points.point(self.index)[variable].to_wide().abs()
                <= self.tolerance(variable) * (0.5 + 0.5 * REACH).into()
        };
        self.polynomial.terms().iter().all(|term| term.factors().any(|factor| can_be_zero(factor.0)))
    }

    /// Hooke and Jeeves's pattern search for a value that is 0, or has another sign than `middle`.
    fn follows_valley(&self, mut place: Place, middle: Wide) -> Result<bool> {
        let relative = |place: &[f64]| self.value(place).map(|value| value / middle);
        let (mut least, mut before, mut step) = (relative(&place)?, place.clone(), 0.25);
        for _ in 0..MOST_MOVES {
            if least <= Wide::ZERO || step < FINEST_STEP {
                break;
            }
            let mut next: Place = place
                .iter()
                .zip(&before)
                .map(|(now, before)| (2.0 * now - before).clamp(-1.0, 1.0))
                .collect();
            let mut value = relative(&next)?;
            for (variable, side) in self.movable().flat_map(|k| [(k, step), (k, -step)]) {
                let kept = next[variable];
                next[variable] = (kept + side).clamp(-1.0, 1.0);
                let tried = relative(&next)?;
                if tried < value { value = tried } else { next[variable] = kept }
            }
            if value < least {
                (least, before) = (value, std::mem::replace(&mut place, next));
            } else if before == place {
                step *= 0.4;
            } else {
                before = place.clone();
            }
            self.control.poll()?;
        }
        Ok(least <= Wide::ZERO)
    }

    /// Moves along one axis at a time, from a place with the value `least`, to where the value is nearer 0.
    fn descends_to_zero(&self, mut place: Place, mut least: Wide) -> Result<bool> {
        for variable in self.movable().chain(self.movable()) {
            for step in [-1.0, 1.0, 0.0, -0.5, 0.5, -0.25, 0.25, -0.75, 0.75] {
                let kept = std::mem::replace(&mut place[variable], step);
                let value = self.value(&place)?;
                if value * least <= Wide::ZERO {
                    return Ok(true);
                }
                if value.abs() < least.abs() { least = value } else { place[variable] = kept }
            }
            self.control.poll()?;
        }
        Ok(false)
    }
}
