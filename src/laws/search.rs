//! Which supports are tried, in which order, and when to stop.

use super::evidence::{Candidate, Evidence};
use super::fit::{Fit, LEAST_FACTOR};
use super::sieve::{Sieve, binomial, terms_up_to};
use super::support::Support;
use super::table::Table;
use super::{Laws, logarithms, report, rivals};
use crate::nbm::Options;
use crate::runtime::{Control, Lease, Phase, Result};

/// Every number of terms is tried up to the first degree before any is tried up to the second. A few terms of
/// high degree can mimic almost any curve, and would hide a plain law with one term more.
const DEGREES: [u32; 2] = [6, 16];
/// The most that a caller's own greatest degree counts for.
const MOST_DEGREE: u32 = 64;
/// A degree is not tried if it brings the supports past this; or past a tenth of it, once a law is known.
const MOST_SUPPORTS: f64 = 1.5e8;
/// Nor if more than this many of them pass the sieve.
const MOST_SURVIVORS: usize = 30_000;
/// A caller who sets the degree will wait this many times as long.
const PATIENCE: usize = 100;
/// The sieve holds the values of each term.
const MOST_TERMS_LISTED: f64 = 3000.0;
/// Without a tolerance, no law may need a greater relative error.
const MOST_ERROR: f64 = 0.25;

pub(super) fn search(table: &Table, max_terms: usize, options: &Options, control: &Control) -> Result<Laws> {
    let rounds = match options.max_degree {
        Some(degree) => vec![degree.min(MOST_DEGREE)],
        // Here the score keeps high degrees in their place.
        None if table.relative => vec![DEGREES[1]],
        None => DEGREES.to_vec(),
    };
    let mut search = Search::new(table, &table.varying, options, control)?;
    let mut laws = report::nothing(table);
    for (round, &degree) in rounds.iter().enumerate() {
        for terms in 2..=max_terms {
            control.report(
                Phase::Laws,
                round * (max_terms - 1) + terms - 2,
                rounds.len() * (max_terms - 1),
            )?;
            laws.degrees.resize(laws.degrees.len().max(terms - 1), 0);
            search.try_terms(terms, &mut laws.degrees[terms - 2], degree)?;
            // Without a tolerance, more terms may yet do better.
            if !table.relative
                || terms == max_terms
                || search.best_need().is_some_and(|need| need <= LEAST_FACTOR)
            {
                let candidates = std::mem::take(&mut search.candidates);
                if let Some(best) = report::prove_best(candidates, &mut laws, options, control)? {
                    let share = share_of_rivals(&best, options, control)?;
                    laws.chance = laws.chance.map(|unrelated| unrelated + (1.0 - unrelated) * share);
                    return Ok(laws);
                }
            }
        }
    }
    Ok(laws)
}

/// Seeks the laws that come near the best one, whether or not the tolerance admits them, and weighs them against it.
fn share_of_rivals(best: &Candidate, options: &Options, control: &Control) -> Result<f64> {
    let (fit, support) = (&best.fit, &best.fit.support);
    let variables: Vec<usize> = support.axes.iter().map(|axis| axis.variable).collect();
    let mut search = Search::new(fit.table, &variables, options, control)?;
    // Laws that need more than this, or a higher degree, would add little.
    search.factor = (2.0 * fit.need()).max(LEAST_FACTOR);
    for degree in 1..=options.max_degree.unwrap_or(DEGREES[1]).min(support.degree + 1) {
        if !search.try_degree(support.terms.len(), degree)? {
            break;
        }
    }
    search.candidates.retain(|other| other.fit.support.axes.len() == variables.len());
    Ok(rivals::share(best, &search.candidates))
}

struct Search<'a> {
    table: &'a Table<'a>,
    /// Those that a law may have.
    variables: &'a [usize],
    max_degree: Option<u32>,
    /// On the table's tolerance. Without a tolerance, it falls as better laws are found.
    factor: f64,
    /// The supports that have fitted, for the present number of terms. Each took a pass over all the points.
    fitted: usize,
    candidates: Vec<Candidate<'a>>,
    room: Lease,
    control: &'a Control,
}

impl<'a> Search<'a> {
    fn new(
        table: &'a Table,
        variables: &'a [usize],
        options: &Options,
        control: &'a Control,
    ) -> Result<Self> {
        let (max_degree, room) = (options.max_degree, control.lease(0, 0)?);
        Ok(Self {
            table,
            variables,
            max_degree,
            factor: 1.0,
            fitted: 0,
            candidates: Vec::new(),
            room,
            control,
        })
    }

    /// Raises `reached` towards `goal`, as far as the limits allow.
    fn try_terms(&mut self, terms: usize, reached: &mut u32, goal: u32) -> Result<()> {
        self.fitted = 0;
        if self.table.relative {
            // A term more must earn its place.
            self.factor = self.best_need().map_or(MOST_ERROR, |need| (need / 2.0).max(LEAST_FACTOR));
        }
        while *reached < goal {
            if !self.try_degree(terms, *reached + 1)? {
                break;
            }
            *reached += 1;
        }
        if terms == 2 {
            let (power, exponent) = if goal <= DEGREES[0] { (2, 4) } else { (DEGREES[1], goal) };
            let mut named = logarithms::candidates(self.table, power, exponent);
            named.retain(|support| {
                (*reached + 1..=self.max_degree.unwrap_or(u32::MAX)).contains(&support.degree)
            });
            self.try_supports(&named, Support::clone)?;
        }
        Ok(())
    }

    /// Whether it got through them all.
    fn try_degree(&mut self, terms: usize, degree: u32) -> Result<bool> {
        match terms {
            2 => self.sift::<2>(degree),
            3 => self.sift::<3>(degree),
            _ => self.sift::<4>(degree),
        }
    }

    fn sift<const K: usize>(&mut self, degree: u32) -> Result<bool> {
        let patience = if self.max_degree.is_some() { PATIENCE } else { 1 };
        let is_settled = self.candidates.iter().any(|found| found.evidence.chance < 1e-6);
        let most_supports = MOST_SUPPORTS * patience as f64 / if is_settled { 10.0 } else { 1.0 };
        let listed = terms_up_to(degree, self.variables.len());
        if binomial(listed, K) > most_supports || listed > MOST_TERMS_LISTED * (patience as f64).sqrt() {
            return Ok(false);
        }
        let mut most_survivors = MOST_SURVIVORS * patience;
        if self.table.relative {
            most_survivors /= 6;
            // A high degree must earn its place.
            let needed =
                self.best_need().filter(|_| is_settled && degree > DEGREES[0]).map(|need| need / 8.0);
            self.factor = needed.map_or(self.factor, |needed| self.factor.min(needed).max(LEAST_FACTOR));
        }
        loop {
            let sieve = Sieve::<K>::new(self.table, self.variables, degree, self.factor, self.control)?;
            match sieve.survivors(most_survivors, self.control)? {
                Some(passed) => return self.try_supports(&passed, |terms| Support::new(sieve.terms(terms))),
                None if self.ask_for_less() => {}
                None => return Ok(false),
            }
        }
    }

    /// Without a tolerance, the answer to too many fits is a smaller error.
    fn ask_for_less(&mut self) -> bool {
        let possible = self.table.relative && self.factor > 1e-9;
        if possible {
            (self.factor, self.fitted) = (self.factor / 3.0, 0);
        }
        possible
    }

    /// Whether it got through them all.
    fn try_supports<T: Sync>(&mut self, items: &[T], support: impl Fn(&T) -> Support + Sync) -> Result<bool> {
        let (table, control) = (self.table, self.control);
        let most_fitted = if table.relative { 300 } else { (2_000_000 / table.count()).clamp(8, 2000) };
        for batch in items.chunks(most_fitted.min(1000)) {
            if self.fitted >= most_fitted && !self.ask_for_less() {
                return Ok(false);
            }
            let factor = self.factor;
            let work = batch.len() * (30_000 + 50 * table.count());
            let tried = control.map(work, batch.iter(), |item, control| {
                let fit = Fit::find(table, support(item), factor, control)?;
                fit.map(|fit| weigh(fit, control)).transpose()
            })?;
            self.fitted += tried.iter().flatten().count();
            for candidate in tried.into_iter().flatten().flatten() {
                self.room.grow(1000 + size_of_val(&candidate.fit.rows[..]))?;
                self.candidates.push(candidate);
            }
            if let Some(need) = self.best_need().filter(|_| table.relative) {
                self.factor = self.factor.min(2.0 * need).max(LEAST_FACTOR);
            }
        }
        Ok(true)
    }

    /// What the best law so far needs, unless it fits shuffled points nearly as well.
    fn best_need(&self) -> Option<f64> {
        let best = self.candidates.iter().min_by(|a, b| a.evidence.score.total_cmp(&b.evidence.score))?;
        (best.evidence.rate < 0.25).then(|| best.fit.need())
    }
}

/// `None` if the fit is no law: it does not need all its terms, or relates nothing.
fn weigh<'a>(mut fit: Fit<'a>, control: &Control) -> Result<Option<Candidate<'a>>> {
    fit.tighten(control)?;
    let factor = if fit.table.relative { (1.5 * fit.need()).max(LEAST_FACTOR) } else { 1.0 };
    for simpler in fit.support.simpler() {
        if Fit::find(fit.table, simpler, factor, control)?.is_some() {
            return Ok(None);
        }
    }
    Ok(Evidence::of(&fit).map(|evidence| Candidate { fit, evidence }))
}
