//! The command line.

use crate::failure::Failure;
use crate::input::{InputFlags, cells::quoted};
use crate::memory;
use clap::{Parser, ValueEnum};
use nbm::{CoefficientKind, Dialect, Options, Order};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  nbm scan.csv                                       find the equations, the noise and the outliers
  nbm scan.csv --tolerance 0.02 --outliers 0.1       a known tolerance; set aside up to a tenth of the points
  nbm table.csv --tolerance 0.5% --law               a law with few terms, from a short table
  nbm points.csv --tolerance 0.01                    polynomials that almost vanish on the points
  nbm points.csv --tolerance 0.15,0 --exact          one tolerance for each column; exact coefficients
  nbm scan.txt --tolerance auto --max-degree 4       tolerance from the digits; low degrees only
  nbm table.csv --columns x,y --tolerance 0.05 --simplest --plot curve.svg
  nbm - --tolerance 1e-4 --format singular < points.csv

Exit status: 0 done, 1 bad data or a limit, 2 bad usage, 130 interrupted.";

/// Finds the polynomials that almost vanish on measured points.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Flags {
    #[command(flatten)]
    pub input: InputFlags,
    /// Estimate the noise, the degree and the outliers [default with no tolerance]; a tolerance then gives only
    /// the proportions of the columns' noise
    #[arg(long)]
    pub discover: bool,
    /// Set aside at most this share of the points, such as 0.1 or 10%; or "auto" for those that discovery does
    #[arg(long, value_name = "SHARE", value_parser = outliers, allow_hyphen_values = true)]
    pub outliers: Option<Outliers>,
    /// Find laws: the polynomials with the fewest terms, up to 2, 3 or 4 [default: 3]; with no tolerance, rank them
    /// by the relative error that they need
    #[arg(
        long,
        value_name = "TERMS",
        num_args = 0..=1,
        default_missing_value = "3",
        value_parser = law_terms,
        conflicts_with_all = ["discover", "outliers", "border", "witness", "stability", "measures", "plot", "thin"]
    )]
    pub law: Option<usize>,
    /// What decides whether a term leads a polynomial; needs a tolerance [default: nbm]
    #[arg(long, value_enum, conflicts_with = "law")]
    pub rule: Option<Rule>,
    /// The term order; the first column is the greatest variable [default: deglex]
    #[arg(long, value_enum)]
    pub order: Option<NamedOrder>,
    /// A term order as a square integer matrix, such as "1,1;0,-1"
    #[arg(long, value_name = "ROW;ROW...", conflicts_with = "order", value_parser = square_matrix)]
    pub order_matrix: Option<OrderMatrix>,
    /// Skip terms of higher degree
    #[arg(long, value_name = "D")]
    pub max_degree: Option<u32>,
    /// Stop after this many polynomials
    #[arg(long, value_name = "N")]
    pub max_polynomials: Option<usize>,
    /// Give exact rational coefficients
    #[arg(long)]
    pub exact: bool,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Add the border basis of the points' ideal, where there is one
    #[arg(long, help_heading = "More results")]
    pub border: bool,
    /// Add polynomials proved to have a zero in every tolerance box, and look for a joint witness
    #[arg(long, help_heading = "More results")]
    pub witness: bool,
    /// Look for a joint witness of these polynomials only, numbered from 1
    #[arg(
        long,
        value_name = "N[,N...]",
        value_delimiter = ',',
        requires = "witness",
        help_heading = "More results"
    )]
    pub joint: Option<Vec<std::num::NonZeroUsize>>,
    /// Add the simplest coefficients for which that proof holds
    #[arg(long, help_heading = "More results")]
    pub simplest: bool,
    /// Try to prove the order ideal stable or unstable
    #[arg(long, help_heading = "More results")]
    pub stability: bool,
    /// Add residuals, the paper's bounds, error bars, and how near each verdict is to flipping
    #[arg(long, help_heading = "More results")]
    pub measures: bool,
    /// Draw the points and the lowest curves; with more than two columns, the distances to the relations
    #[arg(long, value_name = "FILE.svg", help_heading = "More results")]
    pub plot: Option<PathBuf>,

    /// First replace points that the tolerance cannot tell apart by their mean
    #[arg(long, value_enum, value_name = "METHOD", help_heading = "Input")]
    pub thin: Option<Thinning>,

    /// The most threads to use [default: one per core]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub threads: Option<usize>,
    /// The most memory for a computation, such as 500M or 8G [default: what is available]
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = "Limits")]
    pub memory_limit: Option<usize>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum NamedOrder {
    #[default]
    Deglex,
    Degrevlex,
    Lex,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Rule {
    /// The paper's test, decided exactly
    #[default]
    Nbm,
    /// The same, but only polynomials with a proved witness
    Witnessed,
    /// The Stable Order Ideal algorithm; its verdicts are numerical
    Soi,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Singular,
    Cocoa,
    Macaulay2,
    Latex,
}

impl Format {
    pub fn dialect(self) -> Dialect {
        match self {
            Self::Text | Self::Json => Dialect::Text,
            Self::Singular => Dialect::Singular,
            Self::Cocoa => Dialect::Cocoa,
            Self::Macaulay2 => Dialect::Macaulay2,
            Self::Latex => Dialect::Latex,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Thinning {
    Grid,
    Aggregation,
    Subdivision,
}

/// The name that a value has on the command line.
pub fn name(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

#[derive(Clone, Copy)]
pub enum Outliers {
    Auto,
    Share(f64),
}

fn outliers(text: &str) -> Result<Outliers, String> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Outliers::Auto);
    }
    let (number, unit) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share =
        number.trim().parse::<f64>().ok().map(|x| x / unit).filter(|share| (0.0..1.0).contains(share));
    share
        .map(Outliers::Share)
        .ok_or("give a share of the points from 0 to below 1, such as 0.1 or 10%".into())
}

fn law_terms(text: &str) -> Result<usize, String> {
    match text.parse::<i64>() {
        Ok(terms @ 2..=4) => Ok(terms as usize),
        Ok(_) => Err("a law has 2, 3 or 4 terms".into()),
        Err(_) => Err("give the most terms, 2, 3 or 4; the file goes before a bare --law".into()),
    }
}

#[derive(Clone)]
pub struct OrderMatrix(pub Vec<Vec<i64>>);

fn square_matrix(text: &str) -> Result<OrderMatrix, String> {
    let entry =
        |entry: &str| entry.trim().parse().map_err(|_| format!("{} is not an integer", quoted(entry)));
    let rows = text
        .split(';')
        .map(|row| row.split(',').map(entry).collect())
        .collect::<Result<Vec<Vec<i64>>, _>>()?;
    if rows.iter().all(|row| row.len() == rows.len()) {
        Ok(OrderMatrix(rows))
    } else {
        Err("the matrix is not square".into())
    }
}

fn bytes(text: &str) -> Result<usize, String> {
    let text = text.trim_end_matches(['B', 'b']);
    let power = text.chars().last().and_then(|unit| "kmgt".find(unit.to_ascii_lowercase()));
    let number = text[..text.len() - usize::from(power.is_some())]
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|&number| number >= 0.0);
    let number = number.ok_or("give a size such as 500M or 8G")?;
    Ok((number * 1000f64.powi(power.map_or(0, |power| power as i32 + 1))) as usize)
}

impl Flags {
    pub fn discovers(&self) -> bool {
        self.discover || !self.input.has_tolerance()
    }

    pub fn share(&self) -> Option<f64> {
        if let Some(Outliers::Share(share)) = self.outliers { Some(share) } else { None }
    }

    pub fn rule(&self) -> Rule {
        self.rule.unwrap_or_default()
    }

    /// Those of `--order-matrix`.
    pub fn order_rows(&self) -> Option<Vec<&[i64]>> {
        self.order_matrix.as_ref().map(|matrix| matrix.0.iter().map(Vec::as_slice).collect())
    }

    /// Refuses flags that do not go together.
    pub fn check(&self) -> Result<(), Failure> {
        if self.rule() != Rule::Nbm && self.discovers() {
            return Err(Failure::usage(format!(
                "--rule {} needs a --tolerance, and does not go with --discover, which proves its own equations",
                name(self.rule())
            )));
        }
        if self.thin.is_some() && (self.discovers() || self.outliers.is_some()) {
            return Err(Failure::usage(
                "--thin needs a --tolerance, and goes with neither --discover nor --outliers: merged points could not \
                 be listed as outliers. Find the outliers first, and leave them out with --skip-points",
            ));
        }
        Ok(())
    }

    pub fn options(&self) -> Result<Options, Failure> {
        let order = match (&self.order_matrix, self.order) {
            (Some(matrix), _) => Some(Order::matrix(matrix.0.len(), &matrix.0.concat())?),
            (None, Some(NamedOrder::Deglex)) => Some(Order::DEG_LEX),
            (None, Some(NamedOrder::Degrevlex)) => Some(Order::DEG_REV_LEX),
            (None, Some(NamedOrder::Lex)) => Some(Order::LEX),
            (None, None) => None,
        };
        Ok(order
            .into_iter()
            .fold(Options::default(), Options::order)
            .rule(match self.rule() {
                Rule::Nbm => nbm::Rule::Nbm,
                Rule::Witnessed => nbm::Rule::Witnessed,
                Rule::Soi => nbm::Rule::Soi,
            })
            .max_degree(self.max_degree)
            .max_polynomials(self.max_polynomials)
            .coefficients(if self.exact { CoefficientKind::Exact } else { CoefficientKind::Double })
            .threads(self.threads.unwrap_or(0))
            .memory_limit(self.memory_limit.or_else(memory::available)))
    }
}
