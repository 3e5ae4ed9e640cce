//! Which polynomial is wanted, and how its coefficients make one.

use super::approximate::Approximation;
use crate::algebra::{Coefficients, Frame, Monomials, Polynomial, Series, Term};
use crate::runtime::{Control, Result};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::sync::Arc;

/// One polynomial to solve for. Requests come by ascending `size`.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub term: Term,
    /// How many terms of O it is fitted by.
    pub size: usize,
    /// How many of those are less than `term`.
    pub below: usize,
}

impl Request {
    /// The places and coefficients of a polynomial with this `tail`, greatest term first.
    fn arrange<T>(
        &self,
        head: (usize, T),
        tail: Vec<T>,
        is_zero: impl Fn(&T) -> bool,
    ) -> (Vec<usize>, Vec<T>) {
        let (mut places, mut values) =
            (Vec::with_capacity(tail.len() + 1), Vec::with_capacity(tail.len() + 1));
        let mut tail = tail.into_iter().enumerate().rev();
        let above: Vec<_> = tail.by_ref().take(self.size - self.below).collect();
        for (place, value) in above.into_iter().chain([head]).chain(tail).filter(|term| !is_zero(&term.1)) {
            places.push(place);
            values.push(value);
        }
        (places, values)
    }

    /// `tail` has one coefficient for each term of O that it is fitted by.
    pub fn exact(&self, monomials: &Arc<Monomials>, tail: Vec<BigRational>) -> Polynomial {
        let head = monomials.position(&self.term).expect("the head is listed");
        let (places, values) = self.arrange((head, BigRational::one()), tail, BigRational::is_zero);
        Polynomial::new(monomials.clone(), head, places, Coefficients::Exact(values))
    }

    /// The terms that it is fitted by, and then its own.
    pub fn monomials(&self, order_ideal: &Monomials, control: &Control) -> Result<Arc<Monomials>> {
        listing(&order_ideal.prefix(self.size), [self], control).map(Arc::new)
    }

    pub(super) fn in_doubles(
        &self,
        monomials: &Arc<Monomials>,
        frame: &Arc<Frame>,
        (rounded, coefficients): Approximation,
    ) -> Polynomial {
        let head = monomials.position(&self.term).expect("the head is listed");
        let series =
            Series { frame: frame.clone(), coefficients, scale: rounded.scale, head, size: self.size };
        let (places, values) = self.arrange((head, 1.0), rounded.tail, |&x| x == 0.0);
        Polynomial::new(monomials.clone(), head, places, Coefficients::Double(values, series))
    }
}

/// O and then the requests' terms.
pub(crate) fn listing<'a>(
    order_ideal: &Monomials,
    requests: impl IntoIterator<Item = &'a Request>,
    control: &Control,
) -> Result<Monomials> {
    let mut room = control.lease(1, order_ideal.footprint())?;
    let mut monomials = order_ideal.clone();
    for (step, request) in requests.into_iter().enumerate() {
        room.grow(3 * request.term.footprint())?;
        monomials.insert(&request.term);
        control.poll_at(step)?;
    }
    Ok(monomials)
}
