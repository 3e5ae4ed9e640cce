//! The paper's own measures of a result. They climb the ladder until their error bounds are small enough.

mod balls;
mod flips;
mod floats;

pub(crate) use flips::MANY_POINTS;

use crate::algebra::{Monomials, Term};
use crate::coefficients::{Request, weights};
use crate::decide::{Doubt, Floats, Ladder, Level, climb};
use crate::linear::balls::Balls;
use crate::linear::dense::{Matrix, spectral_norm};
use crate::linear::exact::{Target, solve};
use crate::nbm::{Options, Outcome};
use crate::numbers::{Number, Wide};
use crate::runtime::{Control, Phase, Result, made};
use floats::InverseFactor;
use num_traits::Zero;

/// The relative error that residuals and error bars are proved to stay within.
const ACCURACY: f64 = 0.01;
/// The doubles that the slopes of a group of polynomials may take.
const GROUP_ENTRIES: usize = 8_000_000;

/// Diagnostics of a whole result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measures {
    /// One for each polynomial of G.
    pub polynomials: Vec<PolynomialMeasures>,
    /// For each verdict, the factor on the whole tolerance at which it would flip, given the O of its time:
    /// the greatest |ρ| / b, to four digits. It is infinite or 0 for a verdict that no tolerance flips.
    pub flip_factors: Vec<f64>,
}

/// Diagnostics of one polynomial g with the coefficient vector c.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PolynomialMeasures {
    /// ‖g(X)‖ / ‖c‖, within 1%.
    pub residual: f64,
    /// P1's bound on `residual`, s · deg g · Σε, if all coordinates are in [−1, 1]. Here and in P3, each ε is the
    /// greatest of its variable.
    pub p1_bound: Option<f64>,
    /// P3's bound on the relative distance to the border basis, deg g · cond M · Σε, if O has one term per point.
    pub p3_bound: Option<f64>,
    /// For each term that O had at the time, ascending: the most that an admissible perturbation changes its
    /// coefficient, to first order. Each is within 1%.
    pub error_bars: Vec<f64>,
}

/// One polynomial's measures, as far as they are known.
struct Pending<'a> {
    request: &'a Request,
    /// Whether ρ is 0 at every point.
    vanishes: bool,
    residual: Option<f64>,
    bars: Vec<Option<f64>>,
}

impl Pending<'_> {
    fn is_complete(&self) -> bool {
        self.residual.is_some() && self.bars.iter().all(Option::is_some)
    }
}

/// The ladder, and N for its basis.
struct Measurer<'a> {
    ladder: Ladder<'a>,
    order_ideal: &'a Monomials,
    /// The most terms of O that any measure needs.
    size: usize,
    inverse: Option<InverseFactor>,
}

impl<'a> Measurer<'a> {
    /// Climbs for a measure on the first `size` terms. `in_floats` says whether it is done.
    fn climb<T>(
        &mut self,
        size: usize,
        target: &mut T,
        in_floats: impl Fn(&mut T, &mut Floats, &InverseFactor) -> Result<bool>,
        in_balls: impl Fn(&mut T, &mut Balls) -> Result<()>,
    ) -> Result<()> {
        let control = self.ladder.control;
        climb(Level::Doubles, |level| {
            if level == Level::Balls {
                return in_balls(target, self.ladder.balls()?).map(|()| None);
            }
            let floats = self.ladder.floats()?;
            if level == Level::LimbBasis {
                self.inverse = None;
                floats.cover_in_limbs(self.order_ideal, self.size, control)?;
            }
            floats.cover(self.order_ideal, self.size, control)?;
            if floats.basis.len() < size || floats.space.normalized.is_capped() {
                return Ok(Some(Doubt::OutOfRange));
            }
            let inverse = made(&mut self.inverse, || InverseFactor::new(floats, control))?;
            // Refinement would sharpen the fit, but not N.
            let doubt = if floats.is_in_limbs() { Doubt::OutOfRange } else { Doubt::RoughBasis };
            Ok((!in_floats(target, floats, inverse)?).then_some(doubt))
        })
    }
}

impl Outcome {
    /// Computes the measures. With few points to spare, the flip factors form all of C for each term.
    pub fn measures(&self, options: &Options) -> Result<Measures> {
        let control = &Control::new(&options.resources).within(Phase::Measures);
        let (points, order_ideal, requests) = (&self.points, &self.order_ideal, self.requests());
        let mut ladder = Ladder::new(points, control);
        let widest = self.widest_rows(&mut ladder, |_| true)?;
        let rejected = self.verdicts().iter().zip(&widest).filter(|pair| !pair.0.accepted);
        let _room = control.lease(requests.iter().map(|request| request.size).sum(), 24)?;
        let mut pending = Vec::with_capacity(requests.len());
        for (request, (_, &(_, vanishes))) in requests.iter().zip(rejected) {
            let bars = vec![self.is_rigid(request, vanishes, control)?.then_some(0.0); request.size];
            pending.push(Pending { request, vanishes, residual: vanishes.then_some(0.0), bars });
        }

        let square = order_ideal.len() == points.count();
        let size = if square { order_ideal.len() } else { requests.last().map_or(1, |request| request.size) };
        let (mut measurer, mut done) = (Measurer { ladder, order_ideal, size, inverse: None }, widest.len());
        let width = (GROUP_ENTRIES / points.count() / (points.dimension() + 2)).max(1);
        for mut group in pending
            .chunk_by_mut(|a, b| a.request.size == b.request.size)
            .flat_map(|run| run.chunks_mut(width))
        {
            if !group.iter().all(Pending::is_complete) {
                measurer.climb(
                    group[0].request.size,
                    &mut group,
                    |group, floats, inverse| {
                        floats::measure(floats, inverse, group, control)
                            .map(|()| group.iter().all(Pending::is_complete))
                    },
                    |group, balls| balls::measure(balls, points, order_ideal, group, control),
                )?;
            }
            done += group.len();
            control.report(Phase::Measures, done, widest.len() + requests.len())?;
        }

        let total = points.tolerance().iter().fold(Wide::ZERO, |sum, tolerance| sum + tolerance.to_wide());
        // Without a tolerance, P3 is 0 whatever the condition number.
        let mut inverse_norm = (square && total.is_zero()).then_some(Wide::ZERO);
        if square && inverse_norm.is_none() {
            measurer.climb(
                size,
                &mut inverse_norm,
                |found, floats, inverse| {
                    *found = inverse.norm(&floats.basis, control)?;
                    Ok(found.is_some())
                },
                |found, balls| {
                    balls::inverse_norm(balls, order_ideal, control).map(|norm| *found = Some(norm))
                },
            )?;
        }
        let condition = inverse_norm.map(|inverse| Ok(inverse * self.matrix_norm(control)?)).transpose()?;
        let in_unit_cube = self.in_unit_cube(control)?;
        let polynomials = pending.into_iter().map(|pending| {
            let spread = total * f64::from(pending.request.term.degree()).into();
            PolynomialMeasures {
                residual: pending.residual.expect("the last level always answers"),
                p1_bound: in_unit_cube.then(|| (spread * (points.count() as f64).into()).to_f64()),
                p3_bound: condition.map(|condition| (spread * condition).to_f64()),
                error_bars: pending.bars.into_iter().flatten().collect(),
            }
        });
        Ok(Measures {
            polynomials: polynomials.collect(),
            flip_factors: widest.into_iter().map(|row| row.0).collect(),
        })
    }

    /// Whether no variable with a tolerance can move the fit, so that every error bar is 0. Rounded arithmetic would
    /// need a thousand bits to show that, which for many points is slow.
    fn is_rigid(&self, request: &Request, vanishes: bool, control: &Control) -> Result<bool> {
        let fixed = |term: &Term| term.factors().all(|factor| self.points.tolerance()[factor.0].is_zero());
        let terms = || self.order_ideal().take(request.size);
        if !fixed(&request.term) || terms().all(fixed) {
            return Ok(fixed(&request.term));
        }
        if !vanishes || request.size == self.points.count() {
            return Ok(false);
        }
        let fit = solve(
            &self.points,
            &self.order_ideal,
            &[(Target::Term(request.term.clone()), request.size)],
            control,
        )?;
        Ok(terms().zip(&fit[0].tail.numerators).all(|(term, c)| c.is_zero() || fixed(term)))
    }

    fn in_unit_cube(&self, control: &Control) -> Result<bool> {
        let (low, high) = (Number::from_f64(-1.0)?, Number::from_f64(1.0)?);
        let inside = |x: &Number| {
            x.to_wide().abs() < Wide::from(0.99)
                || (x.minus(&low) >= Wide::ZERO && x.minus(&high) <= Wide::ZERO)
        };
        for (i, point) in self.points.iter().enumerate() {
            if !point.iter().all(inside) {
                return Ok(false);
            }
            control.poll_at(i)?;
        }
        Ok(true)
    }

    /// ‖M‖ for a square M.
    fn matrix_norm(&self, control: &Control) -> Result<Wide> {
        let (terms, size) = (&self.order_ideal, self.order_ideal.len());
        let top = weights(&self.points, terms, control)?.into_iter().fold(Wide::ZERO, Wide::max);
        let mut transposed = Matrix::zeros(size, size, control)?;
        for (i, point) in self.points.iter().enumerate() {
            let (mut values, point) =
                (vec![Wide::ONE / top], Vec::from_iter(point.iter().map(Number::to_wide)));
            terms.tabulate(&mut values, size, |&lower, variable| Ok(lower * point[variable]))?;
            transposed.column_mut(i).iter_mut().zip(values).for_each(|(x, value)| *x = value.to_f64());
            control.poll()?;
        }
        Ok(top * spectral_norm(transposed.view(), control)?.into())
    }
}
