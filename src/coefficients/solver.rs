//! The polynomials `term − Σ αⱼ·tⱼ`, once O is known, with exact or double coefficients.

use super::approximate::{Approximation, Block, RowNorms, Wanted};
use super::rounding::{Rounder, Shape, certify, round_exact, weights};
use crate::algebra::{Coefficients, Frame, Monomials, Points, Polynomial, Series, SeriesCoefficients, Term};
use crate::linear::balls::Balls;
use crate::linear::exact::{self, Solution, Target};
use crate::linear::floating::{Basis, Head, Space, block_width};
use crate::numbers::Wide;
use crate::runtime::{Control, Phase, Result};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::HashMap;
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

    fn in_doubles(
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

pub(crate) struct Solver<'a> {
    points: &'a Points,
    floats: Option<(Space<'a>, Basis, Balls<'a>)>,
    solved: HashMap<Term, Solution>,
    control: &'a Control,
}

impl<'a> Solver<'a> {
    pub fn new(points: &'a Points, control: &'a Control) -> Self {
        Self::resume(points, None, HashMap::new(), control)
    }

    /// With what deciding the terms left behind.
    pub(crate) fn resume(
        points: &'a Points,
        floats: Option<(Space<'a>, Basis, Balls<'a>)>,
        solved: HashMap<Term, Solution>,
        control: &'a Control,
    ) -> Self {
        Self { points, floats, solved, control }
    }

    /// The exact fits, in order.
    fn solutions(&mut self, order_ideal: &Monomials, requests: &[&Request]) -> Result<Vec<Solution>> {
        let missing = requests.iter().filter(|request| !self.solved.contains_key(&request.term));
        let targets: Vec<_> =
            missing.map(|request| (Target::Term(request.term.clone()), request.size)).collect();
        let mut fresh = exact::solve(self.points, order_ideal, &targets, self.control)?.into_iter();
        Ok(requests
            .iter()
            .filter_map(|request| self.solved.remove(&request.term).or_else(|| fresh.next()))
            .collect())
    }

    pub fn exact(mut self, order_ideal: &Monomials, requests: &[Request]) -> Result<Vec<Polynomial>> {
        let control = self.control;
        self.floats = None;
        control.report(Phase::Coefficients, 0, requests.len())?;
        let solutions = self.solutions(order_ideal, &requests.iter().collect::<Vec<_>>())?;
        let monomials = Arc::new(listing(order_ideal, requests, control)?);
        let words = |solution: &Solution| solution.tail.denominator.bits() as usize / 32 + 16;
        let sum = |power: u32| {
            solutions
                .iter()
                .map(|solution| solution.tail.numerators.len() * words(solution).pow(power))
                .sum::<usize>()
        };
        let _room = control.lease(sum(1), 8)?;
        // A few long polynomials share the threads one after another, and many short ones at once.
        let work = if requests.len() > 8 { 30 * sum(2) } else { 0 };
        let polynomials =
            control.map(work, requests.iter().zip(solutions), |(request, solution), control| {
                Ok(request.exact(&monomials, solution.tail.reduced(control)?))
            })?;
        control.report(Phase::Coefficients, requests.len(), requests.len())?;
        Ok(polynomials)
    }

    pub fn doubles(self, order_ideal: &Monomials, requests: &[Request]) -> Result<Vec<Polynomial>> {
        self.series(order_ideal, requests, true)
    }

    /// Without `check_range`, only the polynomials' series may be used.
    pub fn series(
        mut self,
        order_ideal: &Monomials,
        requests: &[Request],
        check_range: bool,
    ) -> Result<Vec<Polynomial>> {
        let (points, control) = (self.points, self.control);
        control.report(Phase::Coefficients, 0, requests.len())?;
        if requests.is_empty() {
            return Ok(Vec::new());
        }
        let (mut space, mut basis, mut balls) = match self.floats.take() {
            Some(floats) => floats,
            None => {
                let space = Space::new(points, false, control)?;
                let basis = Basis::new(&space, None, control)?;
                (space, basis, Balls::new(points, control)?)
            }
        };
        let (frame, all) = (space.frame.clone(), listing(order_ideal, requests, control)?);
        let weights = weights(points, &all, control)?;
        let head_weight =
            |request: &Request| weights[all.position(&request.term).expect("the head is listed")];
        let mut room = control.lease(requests.iter().map(|request| request.size + 56).sum(), 32)?;

        // A term that is 0 at every point is its own polynomial, which no relative error bound could show.
        let floating =
            |request: &Request| !self.solved.contains_key(&request.term) && !head_weight(request).is_zero();
        let mut chosen: Vec<usize> = (0..requests.len()).filter(|&i| floating(&requests[i])).collect();
        basis.extend(&mut space, order_ideal, chosen.last().map_or(0, |&i| requests[i].size), control)?;
        chosen.retain(|&i| requests[i].size <= basis.len());
        let mut polynomials: Vec<Option<Polynomial>> = vec![None; requests.len()];
        let (rounder, mut row_norms) = (Rounder::new(&frame, &all, control)?, RowNorms::default());
        for block in chosen.chunks(block_width(points.count())) {
            let members = || block.iter().map(|&i| &requests[i]);
            let size = members().map(|request| request.size).max().unwrap_or(1);
            let monomials = Arc::new(listing(&order_ideal.prefix(size), members(), control)?);
            room.grow(monomials.footprint())?;
            let wanted = members().map(|request| {
                let shape = shape(request, &monomials, &weights, head_weight(request), check_range);
                let is_corner = monomials.steps_down(shape.head).all(|step| step.2 < request.size);
                Wanted {
                    shape,
                    head: if is_corner {
                        Head::Corner(shape.head)
                    } else {
                        Head::Border { place: shape.head, size }
                    },
                }
            });
            let wanted: Vec<Wanted> = wanted.collect();
            let found = Block::new(&basis, &frame, &rounder, &wanted, &mut row_norms, control)?
                .solve(&mut space, control)?;
            for (&i, found) in block.iter().zip(found) {
                polynomials[i] = found.map(|found| requests[i].in_doubles(&monomials, &frame, found));
            }
            control.report(Phase::Coefficients, block[block.len() - 1] + 1, requests.len())?;
        }

        drop((space, basis));
        for (request, slot) in requests.iter().zip(&mut polynomials) {
            if slot.is_none() && floating(request) {
                let monomials = request.monomials(order_ideal, control)?;
                let shape = shape(request, &monomials, &weights, head_weight(request), check_range);
                let fit =
                    balls.enclose(&monomials, (shape.head, shape.head_weight), shape.weights, control)?;
                room.grow(
                    monomials.footprint() + request.size * fit.polynomial.denominator.bits() as usize / 4,
                )?;
                *slot = certify(shape, Wide::ONE, &fit.values, &fit.errors)?.map(|rounded| {
                    request.in_doubles(
                        &monomials,
                        &frame,
                        (rounded, SeriesCoefficients::Monomial(fit.polynomial)),
                    )
                });
            }
        }

        drop(balls);
        let left: Vec<&Request> =
            requests.iter().zip(&polynomials).filter(|pair| pair.1.is_none()).map(|pair| pair.0).collect();
        let mut rounded = Vec::with_capacity(left.len());
        for (request, solution) in left.iter().zip(self.solutions(order_ideal, &left)?) {
            let monomials = request.monomials(order_ideal, control)?;
            room.grow(monomials.footprint() + request.size * solution.tail.denominator.bits() as usize / 8)?;
            let shape = shape(request, &monomials, &weights, head_weight(request), check_range);
            let found = (
                round_exact(shape, &solution.tail)?,
                SeriesCoefficients::Monomial(solution.with_head(shape.head)),
            );
            rounded.push(request.in_doubles(&monomials, &frame, found));
            control.poll()?;
        }
        let mut rounded = rounded.into_iter();
        Ok(polynomials.into_iter().filter_map(|polynomial| polynomial.or_else(|| rounded.next())).collect())
    }
}

fn shape<'a>(
    request: &Request,
    monomials: &'a Monomials,
    weights: &'a [Wide],
    head_weight: Wide,
    check_range: bool,
) -> Shape<'a> {
    let head = monomials.position(&request.term).expect("the head is listed");
    Shape { monomials, head, head_weight, weights: &weights[..request.size], check_range }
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
