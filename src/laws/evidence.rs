//! How much a fit means. These are estimates, not proofs.
//!
//! A law with k terms can be bent through k − 1 points. Each point beyond those confirms it, by as much as it is
//! unlikely that a point made of unrelated coordinates would fit. Against that stand all the supports as simple.

use super::fit::Fit;
use super::sieve::{binomial, terms_up_to};
use super::table::Cell;
use crate::numbers::Random;

/// The points that are made by drawing each coordinate from another row.
const SHUFFLES: usize = 256;
/// The points that are looked at for repeats, and the most that are counted.
const SAMPLE: usize = 200;
const MOST_DISTINCT: usize = 64;
/// No more points than this count in the score, or a slightly closer fit would outweigh any degree.
const MOST_SCORED: usize = 12;
/// Within a stated tolerance every fit is good enough, so only a much closer one outweighs a higher degree.
const MOST_SPARE_WITH_TOLERANCE: f64 = 2.0;
/// Below this, fits are exact as far as the score goes, and the simpler wins.
const LEAST_RATE: f64 = 1e-9;

/// A support that fits, in doubles.
#[derive(Clone)]
pub(super) struct Candidate<'a> {
    pub fit: Fit<'a>,
    pub evidence: Evidence,
}

#[derive(Clone)]
pub(super) struct Evidence {
    /// Lower is better.
    pub score: f64,
    /// The share of shuffled points that fit as well as the real ones.
    pub rate: f64,
    /// The probability that unrelated columns fit a law as simple, and as well.
    pub chance: f64,
    /// What the score charges for the terms.
    size: f64,
    /// The points that confirm it, as far as they count.
    confirmations: f64,
}

impl Evidence {
    /// `None` for a law that relates nothing, because every shuffled point fits it too.
    pub fn of(fit: &Fit) -> Option<Self> {
        let (mut misses, mut coarse_misses) = shuffled_misses(fit);
        let hits = misses.iter().filter(|&&miss| miss <= 1.0).count();
        if hits == misses.len() {
            return None;
        }
        let rate = share_within_one(&mut misses).max(LEAST_RATE);
        let coarse_rate = share_within_one(&mut coarse_misses).max(hits as f64 / misses.len() as f64);

        let (terms, variables) = (&fit.support.terms, fit.table.varying.len());
        let supports: f64 = terms.iter().map(|term| terms_up_to(term.degree(), variables)).product();
        let (points, bent) = (distinct_points(fit), terms.len() - 1);
        let spare = |points: usize| points.saturating_sub(bent) as f64;
        let (size, confirmations) = (1.5 * supports.ln(), spare(points.min(MOST_SCORED)));
        let weight =
            if fit.table.relative { confirmations } else { confirmations.min(MOST_SPARE_WITH_TOLERANCE) };
        Some(Self {
            score: size + weight * rate.ln(),
            size,
            confirmations,
            rate,
            chance: (supports * binomial(points.max(bent) as f64, bent) * coarse_rate.powf(spare(points)))
                .min(1.0),
        })
    }

    /// How much likelier than this law another with as many terms is, by their sizes and by how closely they fit.
    pub fn odds_of(&self, other: &Self) -> f64 {
        (self.size - other.size + self.confirmations * (self.rate / other.rate).ln()).exp()
    }
}

/// How far shuffled points are from the law, where 1 is as far as the real ones. The second list allows for the
/// data's last digit too: an exact fit to small integers is no miracle.
fn shuffled_misses(fit: &Fit) -> (Vec<f64>, Vec<f64>) {
    let (table, support) = (fit.table, &fit.support);
    let mut random = Random::new();
    let miss = |_| {
        let rows: smallvec::SmallVec<[usize; 8]> =
            support.axes.iter().map(|_| random.below(table.count())).collect();
        let point = |a: usize| rows[a];
        if (1..support.axes.len()).all(|a| point(a) == point(0)) {
            return None;
        }
        let cells = fit.cells(point);
        let Some(span) = support.span(&fit.coefficients, &cells) else { return Some((0.0, 0.0)) };
        let slopes = support.gradient(&fit.coefficients, &cells).zip(&support.axes);
        let grain = slopes
            .map(|(slope, axis)| 0.5 * slope.abs() * table.units[axis.variable])
            .fold(f64::INFINITY, f64::min);
        let allowed = fit.ratio * span.half + span.noise;
        Some((span.middle.abs() / allowed, span.middle.abs() / allowed.max(grain)))
    };
    (0..SHUFFLES).filter_map(miss).unzip()
}

/// Too few may be within 1 to count, so it takes the misses as evenly spread up to their median.
fn share_within_one(misses: &mut [f64]) -> f64 {
    let median = *misses.select_nth_unstable_by(misses.len() / 2, f64::total_cmp).1;
    (0.5 / median).min(1.0)
}

/// The points that say something new: those that not every law fits, and that repeat no other within the need.
fn distinct_points(fit: &Fit) -> usize {
    let mut kept: Vec<smallvec::SmallVec<[Cell; 8]>> = Vec::new();
    for point in fit.table.spaced(SAMPLE).chain(fit.rows.iter().copied()) {
        let cells = fit.cells(|_| point);
        let meet = |(a, b): (&Cell, &Cell)| (a.value - b.value).abs() <= fit.ratio * (a.reach + b.reach);
        if !fit.support.vanishes_with(|a| cells[a].value.abs() <= fit.ratio * cells[a].reach)
            && !kept.iter().any(|other| other.iter().zip(&cells).all(meet))
        {
            kept.push(cells);
        }
        if kept.len() == MOST_DISTINCT {
            break;
        }
    }
    kept.len()
}
