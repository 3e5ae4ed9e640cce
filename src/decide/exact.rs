//! The exact level, for the rows that nothing cheaper could settle.

use super::question::{Inquiry, Judgement, Question, Row, explains};
use super::zeros::Zeros;
use super::{Goal, Precision};
use crate::algebra::{Monomials, Points};
use crate::linear::exact::{Denominators, Solution, Target, solve};
use crate::numbers::{Estimate, Number, UNIT, Wide, euclid, up};
use crate::runtime::{Control, Lease, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// O's terms and the candidate at each point, as integers over one denominator.
struct IntegerTable<'a> {
    points: &'a Points,
    monomials: Monomials,
    factor: BigInt,
}

impl IntegerTable<'_> {
    /// `f` of each point's values. The results have about `bits` bits more than the values.
    fn map<T: Send>(
        &self,
        bits: u64,
        control: &Control,
        f: impl Fn(usize, &[BigInt], &Control) -> Result<T> + Sync,
    ) -> Result<(Vec<T>, Lease)> {
        let words = (bits + self.factor.bits()) as usize / 64 + 8;
        let room = control.lease(self.points.count(), 24 * words)?;
        let work = 100 * words * self.points.count() * self.monomials.len();
        let results = control.map(work, self.points.iter().enumerate(), |(i, point), control| {
            let point: Vec<BigRational> = point.iter().map(Number::to_rational).collect();
            f(i, &self.monomials.integer_values(&point, self.factor.clone(), control)?, control)
        })?;
        Ok((results, room))
    }
}

/// A candidate's |ρ| and d, in a common unit.
pub(super) struct ExactFit<'a> {
    table: IntegerTable<'a>,
    pairs: Vec<(BigInt, BigInt)>,
    /// What the pairs are multiples of.
    unit: Wide,
    _room: Lease,
}

/// A point, the magnitudes of its row of C, and their denominator.
pub(super) struct ExactRow {
    point: usize,
    entries: Vec<BigInt>,
    denominator: BigInt,
    _room: Lease,
}

impl<'a> ExactFit<'a> {
    pub fn new(zeros: &mut Zeros<'a>, question: Question, control: &Control) -> Result<Self> {
        let (points, monomials) = (zeros.points, question.monomials());
        let g = zeros.fit(question, control)?.with_head(question.size());
        let factor = Denominators::all(points, control)?.clearing_factor(&monomials, control)?;
        let (variables, table) =
            (points.moving_variables(&monomials), IntegerTable { points, monomials, factor });
        let boxes = if points.has_uniform_tolerance() { 1 } else { points.count() };
        let (mut room, mut tolerance) = (control.lease(0, 0)?, Vec::new());
        for i in 0..boxes {
            room.grow(300 * variables.len())?;
            tolerance.extend(variables.iter().map(|&k| points.tolerance_at(i, k).to_rational()));
            control.poll_at(i)?;
        }
        let denominator = tolerance.iter().try_fold(BigInt::from(1), |common, x| {
            control.poll().and_then(|()| euclid::lcm(&common, x.denom(), control))
        })?;
        let (pairs, _room) =
            table.map(g.denominator.bits() + denominator.bits(), control, |i, values, control| {
                let mut sensitivity = BigInt::zero();
                for (&variable, tolerance) in variables.iter().zip(&tolerance[i % boxes * variables.len()..])
                {
                    let mut slope = BigInt::zero();
                    for &(place, exponent) in &table.monomials.by_variable()[variable] {
                        slope += &g.numerators[place]
                            * (&values[table.monomials.down(place, variable)] * exponent);
                        control.poll()?;
                    }
                    sensitivity += slope.abs() * (&denominator / tolerance.denom() * tolerance.numer());
                }
                Ok((g.dot(values, control)?.abs() * &denominator, sensitivity))
            })?;
        let unit = Wide::ONE / Wide::from_integer(&(&g.denominator * &table.factor * denominator));
        Ok(Self { table, pairs, unit, _room })
    }

    /// The row of C at `point`, from the `fit` of its unit vector.
    pub fn row(&self, point: usize, fit: &Solution, control: &Control) -> Result<ExactRow> {
        let denominator = &self.table.factor * &fit.tail.denominator;
        let (entries, _room) = self.table.map(denominator.bits(), control, |j, values, control| {
            let entry = fit.tail.dot(values, control)?;
            Ok(if j == point { entry + &denominator } else { entry }.abs())
        })?;
        Ok(ExactRow { point, entries, denominator, _room })
    }

    /// A sum of positive terms is as accurate as they are, so only a near tie needs the long products.
    pub fn rounded(&self, row: &ExactRow) -> Row {
        let product =
            |(c, pair): (&BigInt, &(_, BigInt))| Wide::from_integer(c) * Wide::from_integer(&pair.1);
        let sum = row.entries.iter().zip(&self.pairs).map(product).fold(Wide::ZERO, |sum, x| sum + x);
        Row {
            point: row.point,
            residual: Estimate::exact(Wide::from_integer(&self.pairs[row.point].0) * self.unit),
            bound: Estimate::exact(sum / Wide::from_integer(&row.denominator) * self.unit),
            // The sum, four conversions, and the products, quotients and comparisons around it.
            rounding: up((self.pairs.len() + 12) as f64 * UNIT),
        }
    }

    /// Whether |ρᵢ| > bᵢ.
    fn exceeds(&self, row: &ExactRow, control: &Control) -> Result<bool> {
        let mut bound = BigInt::zero();
        for (entry, pair) in row.entries.iter().zip(&self.pairs) {
            bound += entry * &pair.1;
            control.poll()?;
        }
        Ok(!explains(&self.pairs[row.point].0 * &row.denominator, bound))
    }
}

pub(super) fn ask(zeros: &mut Zeros, inquiry: &mut Inquiry, control: &Control) -> Result<()> {
    inquiry.uses(Precision::Exact);
    let (question, mut open) = (inquiry.question, zeros.take_open(inquiry, |_| true, control)?);
    if open.is_empty() {
        return Ok(());
    }
    let fit = ExactFit::new(zeros, question, control)?;
    let pairs = &fit.pairs;
    if let Some(&i) = open.iter().find(|&&i| pairs[i].0.is_zero()) {
        inquiry.record(i, false, 0.0);
    }
    open.retain(|&i| !pairs[i].0.is_zero());
    let suspicion = |&i: &usize| (Wide::from_integer(&pairs[i].0) / Wide::from_integer(&pairs[i].1)).log2();
    open.sort_by_cached_key(|i| ((-1024.0 * suspicion(i)) as i64, *i));
    // ρ = C·ρ, so |ρ| ≤ d at every point rejects. One row is still formed, for the report.
    if question.goal == Goal::Verdict
        && pairs.iter().all(|(residual, sensitivity)| explains(residual, sensitivity))
    {
        open.truncate(1);
    }
    let (mut rest, mut width) = (&open[..], 1);
    while let Some(block) = rest.split_off(..width.min(rest.len())).filter(|block| !block.is_empty()) {
        let targets: Vec<_> = block.iter().map(|&i| (Target::Point(i), question.size())).collect();
        for (&i, solution) in block.iter().zip(solve(zeros.points, question.order_ideal, &targets, control)?)
        {
            let row = fit.row(i, &solution, control)?;
            let rounded = fit.rounded(&row);
            if inquiry.judge(&rounded, false) != Judgement::Settled {
                let ratio = (rounded.residual.value / rounded.bound.value).to_f64();
                inquiry.record(i, fit.exceeds(&row, control)?, ratio);
            }
            if inquiry.is_decided() {
                return Ok(());
            }
        }
        width = (4 * width).min(64);
    }
    Ok(())
}
