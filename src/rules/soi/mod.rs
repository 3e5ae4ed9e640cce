//! The rule of J. Abbott, C. Fassino and M.-L. Torrente, "Stable Border Bases for Ideals of Points".
//!
//! Move the points by e. To first order the residual becomes 0 if, with h any polynomial in the span of O,
//!
//! ```text
//! ∇g(pᵢ)·eᵢ + ρᵢ = f(pᵢ) at each point, for one f in the span of O,   and   Σ ρᵢ ∇h(pᵢ)·eᵢ = 0.
//! ```
//!
//! The least such move is `eᵢ = λᵢ ∇g(pᵢ) + ρᵢ ∇h(pᵢ)` for some h, and some λ that is orthogonal to O's values. Its
//! squared norm is −ρ·λ. The term joins O if that norm is above 1.1 times the tolerances', or if there is no such e.

mod exact;
mod rounded;

use crate::algebra::{Monomials, Points, Tolerance};
use crate::decide::{Ladder, Precision};
use crate::linear::exact::Probe;
use crate::linear::floating::{Basis, Space};
use crate::nbm::{Judge, PapersTest, Trial, Verdict};
use crate::numbers::{Number, Wide};
use crate::runtime::{Buffer, Control, Lease, Result, fail, made};
use rounded::{Move, least_move};
use std::hash::{Hash, Hasher};

/// 1 + γ, as a fraction.
const MARGIN: (u8, u8) = (11, 10);
/// Doubles serve while the residual and the basis are this accurate.
const ACCURACY: f64 = 1e-6;

/// The points in an order that depends on their values alone, so that rounding does too.
pub(super) struct Arranged {
    points: Points,
    /// Where each was in the input.
    origins: Buffer<usize>,
    /// The norm that a move may have.
    allowance: Wide,
    _room: Lease,
}

impl Arranged {
    pub fn new(points: &Points, control: &Control) -> Result<Self> {
        let mut keys = control.buffer(points.count())?;
        for (i, point) in points.iter().enumerate() {
            let mut hasher = std::hash::DefaultHasher::new();
            point.iter().for_each(|x| x.0.hash(&mut hasher));
            for tolerance in points.tolerances() {
                if let Tolerance::PerPoint(each) = tolerance {
                    each[i].0.hash(&mut hasher);
                }
            }
            keys.push((hasher.finish(), i))?;
            control.poll_at(i)?;
        }
        keys.sort_unstable();
        let origins = control.collect(keys.iter().map(|key| key.1))?;
        let _room = control
            .lease(2, points.coordinates().iter().map(|x| size_of::<Number>() + x.heap_bytes()).sum())?;
        let (points, mut squares) = (points.select(&origins)?, Wide::ZERO);
        for i in 0..points.count() {
            let tolerances = (0..points.dimension()).map(|k| points.rounded_tolerance_at(i, k));
            squares = tolerances.fold(squares, |sum, tolerance| sum + tolerance * tolerance);
            control.poll_at(i)?;
        }
        let half = if squares.is_zero() { 0 } else { squares.magnitude() / 2 };
        let norm = Wide::new(squares.shifted(-2 * half).to_f64().sqrt(), half);
        Ok(Self {
            points,
            origins,
            allowance: norm * (f64::from(MARGIN.0) / f64::from(MARGIN.1)).into(),
            _room,
        })
    }
}

pub(super) struct Soi<'a> {
    arranged: &'a Arranged,
    floats: Option<(Space<'a>, Basis)>,
    /// Whether O is still within the range of doubles.
    in_range: bool,
    probe: Option<Probe<'a>>,
}

impl<'a> Soi<'a> {
    pub fn new(arranged: &'a Arranged) -> Self {
        Self { arranged, floats: None, in_range: true, probe: None }
    }

    /// `monomials` is O and then the term. `None` past the range of doubles.
    fn estimate(&mut self, trial: Trial, monomials: &Monomials, control: &Control) -> Result<Option<Move>> {
        let (points, size) = (&self.arranged.points, trial.order_ideal.len());
        let (space, basis) = match &mut self.floats {
            Some(floats) => floats,
            none => {
                let space = Space::new(points, false, control)?;
                let basis = Basis::new(&space, None, control)?;
                none.insert((space, basis))
            }
        };
        loop {
            self.in_range = self.in_range && basis.extend(space, trial.order_ideal, size, control)?;
            let fit = self
                .in_range
                .then(|| basis.fit_terms(space, monomials, &[size], &[size], control))
                .transpose()?;
            let is_accurate = fit.as_ref().map(|fit| fit.columns[0]).is_some_and(|residual| {
                residual.error + residual.overlap < ACCURACY * residual.norm
                    && basis.bounds(size).drift < ACCURACY
            });
            if !is_accurate {
                // No precision tells a residual of 0 from a small one.
                let probe = made(&mut self.probe, || Probe::new(points, 0, control))?;
                if probe.point_off(trial.order_ideal, trial.term, control)?.is_none() {
                    return Ok(Some(Move { ratio: 0.0, point: 0, is_doubtful: false }));
                }
            }
            let Some(fit) = fit else { return Ok(None) };
            if is_accurate || basis.planes().is_some() {
                let found = least_move(space, basis, monomials, &fit, self.arranged.allowance, control)?;
                return Ok(Some(Move { is_doubtful: found.is_doubtful || !is_accurate, ..found }));
            }
            basis.promote(space, control)?;
        }
    }
}

impl Judge for Soi<'_> {
    fn judge(&mut self, ladder: &mut Ladder, trial: Trial) -> Result<Verdict> {
        let (Arranged { points, origins, .. }, control) = (self.arranged, ladder.control);
        // With no room to move or no point to spare, the two tests agree.
        if points.have_zero_tolerance() || ladder.spare_points(trial.order_ideal.len(), 1)? == 0 {
            return PapersTest::default().judge(ladder, trial);
        }
        let mut monomials = trial.order_ideal.clone();
        monomials.insert(trial.term);
        let estimate = self.estimate(trial, &monomials, control)?;
        let point = Some(origins[estimate.map_or(0, |estimate| estimate.point)]);
        if estimate.is_none_or(|estimate| estimate.is_doubtful)
            && let Some((accepted, ratio)) = exact::decide(points, &monomials, control)?
        {
            return Ok(trial.verdict(accepted, point, ratio, Precision::Exact));
        }
        let Some(Move { ratio, .. }) = estimate else {
            fail!(
                Limit,
                "the SOI rule works in floating point, and at {} terms these points are past its range; set a \
                 greatest degree, or use another rule",
                trial.order_ideal.len()
            );
        };
        Ok(trial.verdict(ratio > 1.0, point, ratio, Precision::Numerical))
    }
}
