//! The polynomials `term − Σ αⱼ·tⱼ`, once O is known, with exact or double coefficients.

use super::approximate::RowNorms;
use super::job::Job;
use super::rounding::{Rounder, weights};
use super::{Request, listing};
use crate::algebra::{Monomials, Points, Polynomial};
use crate::decide::{Doubt, Ladder, Level, climb};
use crate::linear::exact::{self, Solution, Target};
use crate::linear::floating::block_width;
use crate::runtime::{Control, Phase, Result};
use std::sync::Arc;

pub(crate) struct Solver<'a> {
    ladder: Ladder<'a>,
}

impl<'a> Solver<'a> {
    pub fn new(points: &'a Points, control: &'a Control) -> Self {
        Self::on(Ladder::new(points, control))
    }

    /// With what deciding the terms has built.
    pub fn on(ladder: Ladder<'a>) -> Self {
        Self { ladder }
    }

    /// The exact fits, in order.
    fn solutions(&mut self, order_ideal: &Monomials, requests: &[&Request]) -> Result<Vec<Solution>> {
        let (points, control) = (self.ladder.points, self.ladder.control);
        let solved = self.ladder.solved();
        let missing = requests.iter().filter(|request| !solved.contains_key(&request.term));
        let targets: Vec<_> =
            missing.map(|request| (Target::Term(request.term.clone()), request.size)).collect();
        let mut fresh = exact::solve(points, order_ideal, &targets, control)?.into_iter();
        Ok(requests
            .iter()
            .filter_map(|request| solved.remove(&request.term).or_else(|| fresh.next()))
            .collect())
    }

    pub fn exact(mut self, order_ideal: &Monomials, requests: &[Request]) -> Result<Vec<Polynomial>> {
        let control = self.ladder.control;
        self.ladder.release();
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
        let work = if requests.len() > 8 { sum(2).saturating_mul(30) } else { 0 };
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
        let (points, control) = (self.ladder.points, self.ladder.control);
        control.report(Phase::Coefficients, 0, requests.len())?;
        if requests.is_empty() {
            return Ok(Vec::new());
        }
        let (frame, all) =
            (self.ladder.floats()?.space.frame.clone(), listing(order_ideal, requests, control)?);
        let weights = weights(points, &all, control)?;
        let mut job = Job {
            order_ideal,
            requests,
            all: &all,
            weights: &weights,
            frame: &frame,
            check_range,
            rounder: Rounder::new(&frame, &all, control)?,
            row_norms: RowNorms::default(),
            found: vec![None; requests.len()],
            room: control.lease(requests.iter().map(|request| request.size + 56).sum(), 32)?,
        };
        // A term that is 0 at every point is its own polynomial, which no relative error bound could show.
        let solved = self.ladder.solved();
        let is_exact =
            |request: &Request| solved.contains_key(&request.term) || job.head_weight(request).is_zero();
        let (exact, rounded): (Vec<usize>, Vec<usize>) =
            (0..requests.len()).partition(|&i| is_exact(&requests[i]));
        let floats = self.ladder.floats()?;
        floats.cover(order_ideal, rounded.last().map_or(0, |&i| requests[i].size), control)?;
        let (near, far) =
            rounded.split_at(rounded.partition_point(|&i| requests[i].size <= floats.basis.len()));
        let level = if floats.is_in_limbs() { Level::Limbs } else { Level::Doubles };
        let blocks = near.chunks(block_width(points.count())).map(|block| (level, block));
        for (first, block) in blocks.chain(far.chunks(1).map(|one| (Level::Balls, one))) {
            self.climb(&mut job, first, block)?;
            control.report(Phase::Coefficients, block[block.len() - 1] + 1, requests.len())?;
        }
        self.climb(&mut job, Level::Exact, &exact)?;
        Ok(job.found.into_iter().flatten().collect())
    }

    /// Finds the polynomials of the requests in `block`.
    fn climb(&mut self, job: &mut Job, first: Level, block: &[usize]) -> Result<()> {
        let (control, mut start) = (self.ladder.control, None);
        climb(first, |level| {
            let open: Vec<usize> = block.iter().copied().filter(|&i| job.found[i].is_none()).collect();
            let doubt = match level {
                Level::Doubles | Level::LimbBasis => {
                    start =
                        job.in_floats(self.ladder.floats()?, &open, control, |block, space, control| {
                            block.fit(space, control)
                        })?;
                    Doubt::Blurred
                }
                Level::Limbs => {
                    job.in_floats(self.ladder.floats()?, &open, control, |block, space, control| {
                        block.refine(space, start.take(), control).map(|found| (found, None))
                    })?;
                    Doubt::OutOfRange
                }
                Level::Balls => {
                    open.iter().try_for_each(|&i| job.in_balls(self.ladder.balls()?, i, control))?;
                    Doubt::Tie
                }
                Level::Exact => {
                    self.ladder.release();
                    let requests: Vec<&Request> = open.iter().map(|&i| &job.requests[i]).collect();
                    let solutions = self.solutions(job.order_ideal, &requests)?;
                    open.iter()
                        .zip(solutions)
                        .try_for_each(|(&i, solution)| job.round(i, &solution, control))?;
                    Doubt::Tie
                }
            };
            Ok(open.iter().any(|&i| job.found[i].is_none()).then_some(doubt))
        })
    }
}
