//! Which points are on a shape and how large their noise is, given their distances. The others are the background's.

use crate::model::statistics::{log_gamma, squared_cutoff};

/// The degrees of freedom of Student's t, which stands for any noise with heavy tails.
const FREEDOM: f64 = 5.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Law {
    Gauss,
    Student,
}

impl Law {
    /// The logarithm of the density at a squared distance, over Gauss's at 0.
    fn log_density(self, codimension: f64) -> impl Fn(f64) -> f64 {
        let power = 0.5 * (FREEDOM + codimension);
        let peak = log_gamma(power) - log_gamma(0.5 * FREEDOM) - 0.5 * codimension * (0.5 * FREEDOM).ln();
        move |square| {
            if self == Self::Gauss { -0.5 * square } else { peak - power * (1.0 + square / FREEDOM).ln() }
        }
    }

    /// What a point at this squared distance counts for in a fit.
    pub fn weight(self, square: f64, codimension: usize) -> f64 {
        if self == Self::Gauss { 1.0 } else { (FREEDOM + codimension as f64) / (FREEDOM + square) }
    }

    /// σ, in units of the law's scale.
    pub fn deviation(self) -> f64 {
        if self == Self::Gauss { 1.0 } else { (FREEDOM / (FREEDOM - 2.0)).sqrt() }
    }
}

/// The points as one candidate sees them.
pub(super) struct Distances<'a> {
    pub squares: &'a [f64],
    /// The logarithm of the odds of a point on the shape, under noise of the size `level`.
    pub odds: &'a [f64],
    pub level: f64,
    pub codimension: usize,
    /// How many points' worth of the residuals the fit has used up.
    pub fitted: f64,
    pub least_share: f64,
    pub least_level: f64,
}

pub(super) struct Mixture {
    pub law: Law,
    /// The law's scale.
    pub level: f64,
    pub share: f64,
    /// The probability that each point is on the shape.
    pub members: Vec<f64>,
}

impl Distances<'_> {
    /// By expectation and maximisation.
    pub fn mixture(&self, law: Law, mut share: f64, rounds: usize) -> Mixture {
        let (mut level, mut members) = (self.level, vec![0.0; self.squares.len()]);
        let (density, count) = (law.log_density(self.codimension as f64), members.len() as f64);
        for _ in 0..rounds {
            let prior = (share / (1.0 - share)).ln().min(count.ln());
            let (mut squares, mut weights, mut kept) = (0.0, 1e-300, 0.0);
            for ((member, &square), odds) in members.iter_mut().zip(self.squares).zip(self.odds) {
                let scaled = square / (level * level);
                let log = prior + odds + density(scaled);
                *member = if log > 8.0 {
                    1.0
                } else if log > -5.0 {
                    1.0 / (1.0 + (-log).exp())
                } else {
                    0.0
                };
                if *member > 0.0 {
                    let weight = *member * law.weight(scaled, self.codimension);
                    (squares, weights, kept) = (squares + weight * square, weights + weight, kept + *member);
                }
            }
            let (before, spare) = (level, (kept - self.fitted).max(0.5) / kept.max(0.5));
            level = (squares / (weights * spare * self.codimension as f64)).sqrt().max(self.least_level);
            share = (kept / count).max(self.least_share);
            if (level / before - 1.0).abs() < 0.01 {
                break;
            }
        }
        Mixture { law, level, share, members }
    }

    /// How much shorter the points' description is than the background's alone, before the shape is paid for.
    pub fn saving(&self, mixture: &Mixture) -> f64 {
        let (density, share) = (mixture.law.log_density(self.codimension as f64), mixture.share);
        let share = share.min(1.0 - 0.5 / self.squares.len() as f64);
        let narrower = self.codimension as f64 * (self.level / mixture.level).ln();
        let (on, off) = (share.ln() + narrower, (1.0 - share).ln());
        let one = |(square, odds): (&f64, &f64)| {
            let on = on + odds + density(square / mixture.level.powi(2));
            on.max(off) + if (on - off).abs() < 8.0 { (-(on - off).abs()).exp().ln_1p() } else { 0.0 }
        };
        self.squares.iter().zip(self.odds).map(one).sum()
    }

    /// In σ: the distance that hardly one of `population` points has under Gauss's law. With heavy tails it goes on
    /// for as long as a point with the `usual` odds is likelier on the shape than not.
    pub fn cutoff(&self, mixture: &Mixture, usual: f64, population: usize) -> f64 {
        let (kept, c) = (mixture.share * self.squares.len() as f64, self.codimension as f64);
        let gauss = squared_cutoff(self.codimension, population, kept - self.fitted).sqrt();
        if mixture.law == Law::Gauss {
            return gauss;
        }
        let odds =
            usual + (mixture.share / (1.0 - mixture.share)).ln().min(20.0) + mixture.law.log_density(c)(0.0);
        let likelier = (FREEDOM * (2.0 * odds / (FREEDOM + c)).exp_m1()).max(0.0).sqrt();
        let farthest = (400.0 * population as f64).powf(1.0 / FREEDOM) * c.sqrt();
        gauss.max(likelier.min(farthest) / mixture.law.deviation())
    }
}
