//! Laws: the polynomials with the fewest terms that have a zero in every tolerance box.
//!
//! A *support* is a law's set of terms. The search for supports runs in doubles: `sieve` and `logarithms` name
//! candidates, `fit` tries each, and `evidence` weighs those that fit. Then `rounding` picks simple rational
//! coefficients, and `proof` takes them to `certify`. Last, `rivals` asks whether the best law stands out.

mod evidence;
mod fit;
mod logarithms;
mod proof;
mod report;
mod rivals;
mod rounding;
mod search;
mod sieve;
mod support;
mod table;

use crate::algebra::{Points, Polynomial};
use crate::nbm::Options;
use crate::numbers::Number;
use crate::runtime::{Control, Phase, Result, fail};
use support::MOST_TERMS;
use table::Table;

/// The laws that fit some points, and how far to trust them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Laws {
    /// Best first, with exact coefficients. Each is proved to have a zero strictly inside every point's box.
    /// Its [head](Polynomial::head) has the highest power of its last variable, and need not be its greatest term.
    pub polynomials: Vec<Polynomial>,
    /// From [`rank_laws`], the relative error that each is proved for; 0.01 is 1%. Empty from [`laws`].
    pub errors: Vec<Number>,
    /// How many of the supports that were tried fit as well as the best, in doubles. That one counts too.
    pub count: usize,
    /// An estimate of the probability that the best law fits by chance: that unrelated columns would fit one as
    /// simple and as well, or else that another law which follows the same points is the true one.
    pub chance: Option<f64>,
    /// For laws of 2 terms, of 3 and so on as far as the search went, the degree up to which it tried them all.
    pub degrees: Vec<u32>,
    /// The variables that were left out, because one value is within the tolerance of all their coordinates.
    pub constants: Vec<usize>,
}

impl Laws {
    /// Whether the best law may well fit by chance.
    pub fn too_few_points(&self) -> bool {
        self.chance.is_some_and(|chance| chance > 0.01)
    }
}

/// Finds the polynomials with the fewest terms, up to `max_terms`, that have a zero in every tolerance box.
///
/// `max_terms` is 2, 3 or 4. [`Options::max_degree`] replaces the search's own limit, and
/// [`Options::max_polynomials`] is how many laws to prove and return: 10 unless it is set.
///
/// ```
/// use nbm::{Dialect, Names, Options, Points};
///
/// let table = ["1", "4.9", "2", "19.6", "3", "44.2", "4", "78.4", "5", "122.6"];
/// let laws = nbm::laws(&Points::from_strings(&table, &["0", "0.2"])?, 3, &Options::default())?;
/// assert_eq!(laws.polynomials[0].to_equation(&Names::standard(2, Dialect::Text)), "y = 4.9*x^2");
/// # Ok::<(), nbm::Error>(())
/// ```
pub fn laws(points: &Points, max_terms: usize, options: &Options) -> Result<Laws> {
    run(points, max_terms, false, options)
}

/// Like [`laws`], for points whose tolerance is not known; theirs is ignored. It ranks laws by the relative error
/// that they need in every coordinate, with a charge for each term and degree.
pub fn rank_laws(points: &Points, max_terms: usize, options: &Options) -> Result<Laws> {
    run(points, max_terms, true, options)
}

fn run(points: &Points, max_terms: usize, relative: bool, options: &Options) -> Result<Laws> {
    if !(2..=MOST_TERMS).contains(&max_terms) {
        fail!(Argument, "a law has from 2 to {MOST_TERMS} terms, not {max_terms}");
    }
    options.order.check_dimension(points.dimension())?;
    let control = Control::new(&options.resources).within(Phase::Laws);
    search::search(&Table::new(points, relative, &control)?, max_terms, options, &control)
}
