//! Puts a question to the levels, and keeps what they have built for the next.

use super::batch::{Batch, Lookahead};
use super::doubles::{Doubles, MOST_DOUBTS};
use super::question::{Answer, Inquiry};
use super::zeros::Zeros;
use super::{Doubt, Floats, Goal, Level, Precision, Question, balls, climb, exact, limbs};
use crate::algebra::{DistinctPoints, Monomials, Points, Term};
use crate::linear::balls::Balls;
use crate::linear::dense::MAX_PLANES;
use crate::linear::exact::Solution;
use crate::runtime::{Control, Result, made};
use std::collections::HashMap;

/// A basis in doubles is rough once its values are less accurate than this, and is built again after this many doubts.
const ROUGH_DRIFT: f64 = 1e-9;
const PATIENCE: usize = 2;
/// Limbs pay for the digits of far points, and balls do not. So balls take over past this many planes, if the points are few
/// enough for their table to be kept.
const FAR_PLANES: usize = 8;
const FAR_COUNT: usize = 3000;

/// For one O, which grows from question to question. Each arithmetic is set up when it is first needed.
pub(crate) struct Ladder<'a> {
    pub points: &'a Points,
    pub control: &'a Control,
    distinct: Option<DistinctPoints<'a>>,
    floats: Option<Floats<'a>>,
    lookahead: Lookahead,
    batch: Option<Batch>,
    doubles: Doubles,
    /// The doubts that a rough basis has caused.
    rough_doubts: usize,
    pub(super) balls: Option<Balls<'a>>,
    pub(super) zeros: Zeros<'a>,
}

impl<'a> Ladder<'a> {
    pub fn new(points: &'a Points, control: &'a Control) -> Self {
        Self {
            points,
            control,
            distinct: None,
            floats: None,
            lookahead: Lookahead::new(),
            batch: None,
            doubles: Doubles::default(),
            rough_doubts: 0,
            balls: None,
            zeros: Zeros::new(points),
        }
    }

    /// By how many the distinct points outnumber `size` terms, up to `most`.
    pub fn spare_points(&mut self, size: usize, most: usize) -> Result<usize> {
        let distinct = made(&mut self.distinct, || DistinctPoints::new(self.points, self.control))?;
        Ok(distinct.count_up_to(size + most, self.control)? - size)
    }

    /// `upcoming(n)` lists the next n terms, this one first, if all join O.
    pub fn answer(
        &mut self,
        question: Question,
        upcoming: impl FnOnce(usize) -> Vec<Term>,
    ) -> Result<Answer> {
        let spare = self.spare_points(question.size(), 48)?;
        if spare == 0 {
            return Ok(Answer::vanishing(Precision::Counting));
        }
        if self.points.have_zero_tolerance() {
            return self.zeros.answer_without_tolerance(question, self.control);
        }
        let in_range = self.prepare(question, |width| upcoming(width.min(spare)))?;
        let mut inquiry = Inquiry::new(question);
        climb(if in_range { Level::Doubles } else { Level::Balls }, |level| self.ask(level, &mut inquiry))?;
        if let (Some(batch), Some(floats)) = (&self.batch, &self.floats) {
            self.lookahead.learn(&floats.space, &batch.candidates[0], inquiry.answer.ratio);
        }
        Ok(inquiry.answer)
    }

    /// Moves on from the last question, once its term has `joined` O or not. The caller's rule need not follow the
    /// answer. The rest of the batch is dropped if it was fitted on a wrong guess.
    pub fn conclude(&mut self, term: &Term, joined: bool) {
        if joined {
            self.zeros.solved.remove(term);
        }
        let (Some(batch), Some(floats)) = (&mut self.batch, &mut self.floats) else { return };
        let Some(candidate) = batch.candidates.pop_front() else { return };
        batch.used += 1;
        if candidate.joined() != joined || candidate.term != *term {
            batch.candidates.clear();
            floats.basis.truncate(candidate.fit.size);
        }
    }

    /// One level's part of the answer.
    pub(super) fn ask(&mut self, level: Level, inquiry: &mut Inquiry) -> Result<Option<Doubt>> {
        let (question, control) = (inquiry.question, self.control);
        match level {
            Level::Doubles => self.ask_doubles(inquiry),
            Level::LimbBasis => {
                self.drop_batch(question.size());
                self.floats()?.cover_in_limbs(question.order_ideal, 1, control)?;
                self.doubles = Doubles::default();
                let in_range = self.prepare(question, |_| vec![question.term.clone()])?;
                if in_range { self.ask_doubles(inquiry) } else { Ok(Some(Doubt::OutOfRange)) }
            }
            Level::Limbs => {
                let joined = self.batch.as_ref().is_some_and(|batch| batch.candidates[0].joined());
                let floats = self.floats.as_mut().expect("doubles were asked first");
                let doubt = limbs::ask(floats, joined, &mut self.doubles, &mut self.zeros, inquiry, control)?;
                // If the basis itself is near the end of the range, and not just one row, later verdicts would only be harder.
                let strained = floats.basis.planes() > Some(MAX_PLANES / 3);
                if doubt == Some(Doubt::OutOfRange) && strained && question.goal == Goal::Verdict {
                    floats.limit = question.size();
                    self.drop_batch(question.size());
                }
                Ok(doubt)
            }
            Level::Balls if self.zeros.vanishes(inquiry, control)? => Ok(None),
            Level::Balls => {
                let balls = made(&mut self.balls, || Balls::new(self.points, control))?;
                balls::ask(balls, &mut self.zeros, inquiry, control)
            }
            Level::Exact => exact::ask(&mut self.zeros, inquiry, control).map(|()| None),
        }
    }

    fn ask_doubles(&mut self, inquiry: &mut Inquiry) -> Result<Option<Doubt>> {
        let (floats, batch) = self.floats.as_ref().zip(self.batch.as_ref()).expect("it was prepared");
        let (candidate, control) = (&batch.candidates[0], self.control);
        let residual = batch.residual(&floats.basis, candidate);
        inquiry.uses(if floats.is_in_limbs() { Precision::Higher } else { Precision::Double });
        self.doubles.test(
            &floats.basis,
            &residual,
            candidate.first_row,
            &self.zeros.isolated,
            inquiry,
            control,
        )?;
        if inquiry.is_answered() || (residual.may_vanish() && self.zeros.vanishes(inquiry, control)?) {
            return Ok(None);
        }
        let rough = !floats.is_in_limbs() && residual.errors.bounds.drift > ROUGH_DRIFT;
        self.rough_doubts += usize::from(rough);
        let many = inquiry.open.as_ref().is_some_and(|open| open.len() > MOST_DOUBTS);
        Ok(Some(if rough && (many || self.rough_doubts > PATIENCE) {
            Doubt::RoughBasis
        } else {
            Doubt::Blurred
        }))
    }

    /// Makes the term the first candidate of a batch, and says whether the range of doubles allows that.
    pub(super) fn prepare(
        &mut self,
        question: Question,
        upcoming: impl FnOnce(usize) -> Vec<Term>,
    ) -> Result<bool> {
        let (size, control) = (question.size(), self.control);
        let next = self.batch.as_ref().and_then(|batch| batch.candidates.front());
        if next.is_some_and(|next| next.term == *question.term && next.fit.size == size) {
            return Ok(true);
        }
        self.drop_batch(size);
        let floats = made(&mut self.floats, || Floats::new(self.points, control))?;
        let was_in_limbs = floats.is_in_limbs();
        if floats.basis.planes() > Some(FAR_PLANES)
            && self.points.count() <= FAR_COUNT
            && made(&mut self.balls, || Balls::new(self.points, control))?.has_far_points()
        {
            floats.limit = floats.limit.min(size);
        }
        if floats.space.normalized.is_capped()
            || size >= floats.limit
            || !floats.cover(question.order_ideal, size, control)?
        {
            return Ok(false);
        }
        if floats.is_in_limbs() != was_in_limbs {
            self.doubles = Doubles::default();
        }
        let terms = upcoming(self.lookahead.width(self.points.count()));
        self.batch = Some(Batch::new(floats, &self.lookahead, &terms, control)?);
        Ok(true)
    }

    /// Takes the guesses out of the basis, of which O has `size` terms.
    fn drop_batch(&mut self, size: usize) {
        if let (Some(batch), Some(floats)) = (self.batch.take(), &mut self.floats) {
            self.lookahead.resize(batch.used);
            floats.basis.truncate(size);
        }
    }

    /// Ends the questions, and keeps the arithmetics for coefficients and measures. See [`Zeros::confirm`].
    pub fn finish(&mut self, order_ideal: &Monomials) -> Result<bool> {
        self.drop_batch(order_ideal.len());
        self.doubles = Doubles::default();
        self.zeros.confirm(order_ideal, self.control)
    }

    pub fn floats(&mut self) -> Result<&mut Floats<'a>> {
        made(&mut self.floats, || Floats::new(self.points, self.control))
    }

    pub fn balls(&mut self) -> Result<&mut Balls<'a>> {
        made(&mut self.balls, || Balls::new(self.points, self.control))
    }

    /// The exact fits of rejected terms that the verdicts needed.
    pub fn solved(&mut self) -> &mut HashMap<Term, Solution> {
        &mut self.zeros.solved
    }

    /// Frees all but the exact fits.
    pub fn release(&mut self) {
        (self.floats, self.balls) = (None, None);
    }
}
