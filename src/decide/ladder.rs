//! Climbs from doubles to higher precision to exact arithmetic until a verdict is certain.

use super::Finding;
use super::balls;
use super::batch::{Batch, Lookahead};
use super::exact::Exact;
use super::screen::{Screen, Screened};
use super::sharpen::Sharpened;
use crate::algebra::{DistinctPoints, Monomials, Points, Term};
use crate::coefficients::Solver;
use crate::linear::balls::Balls;
use crate::linear::floating::{Basis, Space};
use crate::runtime::{Control, Result};

/// The arithmetic that made a verdict certain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Precision {
    /// None was needed: O had one term for each distinct point, so every residual is 0.
    Counting,
    /// Doubles, under a rigorous error bound.
    Double,
    /// More than doubles, under a rigorous error bound.
    Higher,
    /// Modular or integer arithmetic.
    Exact,
}

/// Doubles that leave more rows open than this are not worth refining row by row.
const MOST_OPEN_ROWS: usize = 48;

pub(crate) struct Ladder<'a> {
    control: &'a Control,
    distinct: DistinctPoints<'a>,
    floats: Option<Floats<'a>>,
    exact: Exact<'a>,
}

struct Floats<'a> {
    space: Space<'a>,
    basis: Basis,
    screen: Screen,
    lookahead: Lookahead,
    batch: Option<Batch>,
    /// The verdicts that this basis left open.
    failures: usize,
    /// The last test in doubles settled hardly any row.
    blurred: bool,
    /// O has outgrown the range of doubles.
    exhausted: bool,
    balls: Balls<'a>,
}

impl<'a> Ladder<'a> {
    pub fn new(points: &'a Points, control: &'a Control) -> Result<Self> {
        let exact = Exact::new(points);
        Ok(Self { control, distinct: DistinctPoints::new(points, control)?, floats: None, exact })
    }

    /// How many more terms O has room for, up to `most`.
    pub fn room(&mut self, size: usize, most: usize) -> Result<usize> {
        Ok(self.distinct.count_up_to(size + most, self.control)? - size)
    }

    /// The verdict on the corner `term`. `upcoming(n)` lists the next n terms, this one first, if all join O.
    /// With `widest`, the finding is at the point of greatest |ρ| / b.
    pub fn decide(
        &mut self,
        order_ideal: &Monomials,
        term: &Term,
        upcoming: impl FnOnce(usize) -> Vec<Term>,
        widest: bool,
    ) -> Result<(Finding, Precision)> {
        let (points, control) = (self.exact.points, self.control);
        let room = self.room(order_ideal.len(), 48)?;
        if room == 0 {
            return Ok((Finding::VANISHING, Precision::Counting));
        }
        if points.have_zero_tolerance() {
            return Ok((self.exact.decide_without_tolerance(order_ideal, term, control)?, Precision::Exact));
        }
        let floats = match &mut self.floats {
            Some(floats) => floats,
            None => self.floats.insert(Floats::new(points, control)?),
        };
        floats.prepare(order_ideal, term, |width| upcoming(width.min(room)), control)?;
        let (mut finding, precision) = floats.ask(&mut self.exact, order_ideal, term, 1.0, control)?;
        while widest && finding.ratio.is_normal() && finding.ratio < 0.99 * f64::MAX {
            let (wider, _) =
                floats.ask(&mut self.exact, order_ideal, term, finding.ratio * (1.0 + 1e-4), control)?;
            if !wider.accepted {
                finding = if wider.point.is_none() { wider } else { finding };
                break;
            }
            finding = Finding { accepted: finding.accepted, ..wider };
        }
        floats.conclude(order_ideal.len(), finding);
        if finding.accepted {
            self.exact.solved.remove(term);
        }
        // The ratio is rounded, and the verdict is not.
        finding.ratio =
            if finding.accepted { finding.ratio.max(1.0 + f64::EPSILON) } else { finding.ratio.min(1.0) };
        Ok((finding, precision))
    }

    /// See [`Exact::confirm`].
    pub fn confirm(&mut self, order_ideal: &Monomials) -> Result<bool> {
        self.exact.confirm(order_ideal, self.control)
    }

    /// Hands what has been built to the solver of coefficients.
    pub fn into_solver(self, order_ideal: &Monomials) -> Solver<'a> {
        let floats = self.floats.map(|mut floats| {
            floats.basis.truncate(order_ideal.len());
            (floats.space, floats.basis, floats.balls)
        });
        Solver::resume(self.exact.points, floats, self.exact.solved, self.control)
    }
}

impl<'a> Floats<'a> {
    fn new(points: &'a Points, control: &Control) -> Result<Self> {
        let space = Space::new(points, false, control)?;
        let (basis, screen) = (Basis::new(&space, None, control)?, Screen::new(points.count(), control)?);
        Ok(Self {
            space,
            basis,
            screen,
            lookahead: Lookahead::new(),
            batch: None,
            failures: 0,
            blurred: false,
            exhausted: false,
            balls: Balls::new(points, control)?,
        })
    }

    /// Makes `term` the first candidate of the batch, unless floating point is exhausted.
    fn prepare(
        &mut self,
        order_ideal: &Monomials,
        term: &Term,
        upcoming: impl FnOnce(usize) -> Vec<Term>,
        control: &Control,
    ) -> Result<()> {
        let size = order_ideal.len();
        let next = self.batch.as_ref().and_then(|batch| batch.candidates.front());
        if self.exhausted || next.is_some_and(|next| next.term == *term && next.size == size) {
            return Ok(());
        }
        if let Some(batch) = self.batch.take() {
            self.lookahead.resize(batch.used);
        }
        self.basis.truncate(size);
        let in_doubles = self.basis.planes().is_none();
        self.exhausted = !self.basis.extend(&mut self.space, order_ideal, size, control)?;
        if in_doubles && self.basis.planes().is_some() {
            self.screen.forget();
        }
        if !self.exhausted {
            let terms = upcoming(self.lookahead.width(self.space.count()));
            self.batch = Some(Batch::new(
                &mut self.basis,
                &mut self.space,
                &mut self.screen,
                &self.lookahead,
                &terms,
                control,
            )?);
        }
        Ok(())
    }

    /// Moves past the first candidate, and drops the others if they were fitted on a wrong guess.
    fn conclude(&mut self, size: usize, finding: Finding) {
        let Some(batch) = &mut self.batch else { return };
        let candidate = batch.candidates.pop_front().expect("it was prepared");
        batch.used += 1;
        self.lookahead.learn(&self.space, &candidate, finding.ratio);
        if candidate.joined != finding.accepted {
            batch.candidates.clear();
            self.basis.truncate(size);
        }
    }

    /// Whether |ρᵢ| > factor · bᵢ at some point.
    fn ask(
        &mut self,
        exact: &mut Exact,
        order_ideal: &Monomials,
        term: &Term,
        factor: f64,
        control: &Control,
    ) -> Result<(Finding, Precision)> {
        let size = order_ideal.len();
        let Some(batch) = &mut self.batch else {
            if exact.vanishes(order_ideal, term, control)? {
                return Ok((Finding::VANISHING, Precision::Exact));
            }
            let mut rows = exact.without_repeats(&control.collect(0..self.space.count())?, control)?;
            rows.retain(|i| !self.screen.isolated.contains(i));
            return self.ask_balls(exact, order_ideal, term, &rows, factor, control);
        };
        // The last term's fate is the best guess for this one's.
        if self.blurred && self.basis.planes().is_some() && factor == 1.0 {
            batch.sharpen(&self.basis, &mut self.space, control)?;
        }
        let candidate = &batch.candidates[0];
        if let Some(finding) = candidate.accepted.filter(|_| factor == 1.0) {
            return Ok((finding, Precision::Higher));
        }
        self.blurred = false;
        let residual = batch.residual(candidate);
        let mut precision = if self.basis.planes().is_some() { Precision::Higher } else { Precision::Double };
        let open = match self.screen.test(
            &self.basis,
            size,
            &residual,
            factor,
            Some(candidate.first_row),
            control,
        )? {
            Screened::Sure(finding) => return Ok((finding, precision)),
            Screened::Open(rows, _) => rows.len(),
        };
        self.blurred = open > MOST_OPEN_ROWS;
        if residual.may_vanish() && exact.vanishes(order_ideal, term, control)? {
            return Ok((Finding::VANISHING, Precision::Exact));
        }
        if precision == Precision::Double && self.basis.bounds(size).drift > 1e-9 {
            self.failures += 1;
            if self.failures > 2 || open > MOST_OPEN_ROWS {
                self.basis.promote(&self.space, control)?;
                self.screen.forget();
                self.batch = None;
                self.prepare(order_ideal, term, |_| vec![term.clone()], control)?;
                return self.ask(exact, order_ideal, term, factor, control);
            }
        }

        precision = Precision::Higher;
        let mut monomials = order_ideal.clone();
        monomials.insert(term);
        let mut sharpened = Sharpened::new(&self.basis, &mut self.space, &monomials, control)?;
        let residual = sharpened.residual();
        let (mut rows, best) = match self.screen.test(&self.basis, size, &residual, factor, None, control)? {
            Screened::Sure(finding) => return Ok((finding, precision)),
            Screened::Open(rows, best) => (rows, best),
        };
        // If no row yields a ratio, it is because ρ is 0 in all of them.
        let best = best.or_greater(Finding { point: Some(rows[0]), ..Finding::VANISHING });
        rows = exact.without_repeats(&rows, control)?;
        let blurred: Vec<usize> =
            rows.iter().copied().filter(|&i| residual.values[i].abs() <= residual.error).collect();
        let isolated = exact.isolated(order_ideal, &blurred, control)?;
        if !isolated.is_empty() {
            precision = Precision::Exact;
            self.screen.isolated.extend(isolated);
            rows.retain(|i| !self.screen.isolated.contains(i));
        }
        let may_vanish = |i| exact.probe(control)?.may_vanish_at(order_ideal, term, i, control);
        let (finding, rows, out_of_range) =
            sharpened.test(&mut self.space, &rows, factor, may_vanish, control)?;
        if finding.accepted || rows.is_empty() {
            return Ok((best.or_greater(finding), precision));
        }
        drop(sharpened);
        if out_of_range && self.basis.planes().is_some() {
            (self.exhausted, self.batch) = (true, None);
            self.basis.truncate(size);
        }
        let (last, level) = if out_of_range {
            self.ask_balls(exact, order_ideal, term, &rows, factor, control)?
        } else {
            (exact.decide(order_ideal, term, &rows, factor, control)?, Precision::Exact)
        };
        Ok((best.or_greater(finding).or_greater(last), precision.max(level)))
    }

    /// [`Self::ask`] about some rows, for a term whose residual is not 0 everywhere.
    fn ask_balls(
        &mut self,
        exact: &mut Exact,
        order_ideal: &Monomials,
        term: &Term,
        rows: &[usize],
        factor: f64,
        control: &Control,
    ) -> Result<(Finding, Precision)> {
        let may_vanish = |i| exact.probe(control)?.may_vanish_at(order_ideal, term, i, control);
        let (finding, mut open) =
            balls::decide(&mut self.balls, (order_ideal, term), rows, factor, may_vanish, control)?;
        let Some(&first) = open.first() else { return Ok((finding, Precision::Higher)) };
        self.screen.isolated.extend(exact.isolated(order_ideal, &open, control)?);
        open.retain(|i| !self.screen.isolated.contains(i));
        let mut best = finding.or_greater(Finding { point: Some(first), ..Finding::VANISHING });
        if !open.is_empty() {
            best = best.or_greater(exact.decide(order_ideal, term, &open, factor, control)?);
        }
        Ok((best, Precision::Exact))
    }
}
