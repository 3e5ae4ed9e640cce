//! Computes everything that the flags ask for.

use crate::failure::Failure;
use crate::flags::{self, Flags};
use crate::input::Table;
use crate::note;
use crate::progress::Meter;
use nbm::{
    CoefficientKind, ErrorKind, JointWitness, Measures, Options, Outcome, Points, Polynomial, Stability,
    Thinned, Thinning,
};

/// The curves that a plot shows.
const PLOTTED: usize = 3;

/// An outer `None` is something that was not asked for; an inner one, something that was not found.
pub struct Report<'a> {
    pub flags: &'a Flags,
    /// The columns' names, or empty strings.
    pub names: Vec<String>,
    pub input: Points,
    pub thinned: Option<Thinned>,
    pub outcome: Outcome,
    pub border: Option<Option<Vec<Polynomial>>>,
    pub witnesses: Option<Vec<Option<Polynomial>>>,
    pub simplest: Option<Vec<Option<Polynomial>>>,
    pub joint: Option<Option<JointWitness>>,
    pub stability: Option<Stability>,
    pub measures: Option<Measures>,
    /// The lowest polynomials in doubles, if there is to be a plot.
    pub curves: Vec<Polynomial>,
}

impl<'a> Report<'a> {
    pub fn new(Table { names, points: input, origins }: Table, flags: &'a Flags) -> Result<Self, Failure> {
        if flags.plot.is_some() && input.dimension() != 2 {
            return Err(Failure::usage(format!(
                "--plot needs two columns, and there are {}; pick two with --columns",
                input.dimension()
            )));
        }
        let (options, meter) = Meter::attach(flags.options()?, flags.max_degree.is_some());
        let method = flags.thin.map(|method| match method {
            flags::Thinning::Grid => Thinning::Grid,
            flags::Thinning::Aggregation => Thinning::Aggregation,
            flags::Thinning::Subdivision => Thinning::Subdivision,
        });
        let thinned = method.map(|method| input.thin(method, &options)).transpose()?;
        if let (None, Some((a, b))) = (method, input.find_overlap()?) {
            note(format_args!(
                "the tolerance boxes of points {} and {} overlap; --thin aggregation would merge such points",
                origins.row(a) + 1,
                origins.row(b) + 1
            ));
        }
        let outcome = nbm::compute(thinned.as_ref().map_or(&input, |thinned| &thinned.points), &options)?;
        let border = || outcome.has_border_basis().then(|| outcome.border_basis(&options)).transpose();
        Ok(Self {
            border: flags.border.then(border).transpose()?,
            witnesses: flags.witness.then(|| outcome.witnesses(&options)).transpose()?,
            simplest: flags.simplest.then(|| outcome.simplest_forms(&options)).transpose()?,
            joint: flags.witness.then(|| joint_witness(&outcome, flags, &options, &meter)).transpose()?,
            stability: flags.stability.then(|| outcome.stability(&options)).transpose()?,
            measures: flags.measures.then(|| outcome.measures(&options)).transpose()?,
            curves: flags.plot.as_ref().map(|_| curves(&outcome, &options)).transpose()?.unwrap_or_default(),
            flags,
            names,
            input,
            thinned,
            outcome,
        })
    }
}

/// Its size limit must not cost the user the other results.
fn joint_witness(
    outcome: &Outcome,
    flags: &Flags,
    options: &Options,
    meter: &Meter,
) -> Result<Option<JointWitness>, Failure> {
    let chosen =
        flags.joint.as_ref().map(|numbers| numbers.iter().map(|number| number.get() - 1).collect::<Vec<_>>());
    if let Some(index) = chosen.iter().flatten().find(|&&index| index >= outcome.polynomials().len()) {
        return Err(Failure::usage(format!(
            "--joint {}: there are only {} polynomials",
            index + 1,
            outcome.polynomials().len()
        )));
    }
    match outcome.joint_witness(chosen.as_deref(), options) {
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Range) => {
            meter.clear();
            note(format_args!(
                "no joint witness was sought: {error}{}",
                if error.kind() == ErrorKind::Limit { " (--joint, --max-degree)" } else { "" }
            ));
            Ok(None)
        }
        found => Ok(found?),
    }
}

/// Exact polynomials are too slow to evaluate on a fine grid.
fn curves(outcome: &Outcome, options: &Options) -> nbm::Result<Vec<Polynomial>> {
    let lowest = &outcome.polynomials()[..outcome.polynomials().len().min(PLOTTED)];
    if !lowest.iter().any(Polynomial::is_exact) {
        return Ok(lowest.to_vec());
    }
    let options = options.clone().coefficients(CoefficientKind::Double).max_polynomials(Some(lowest.len()));
    match nbm::compute(outcome.points(), &options) {
        Err(error) if error.kind() == ErrorKind::Range => Ok(lowest.to_vec()),
        doubles => Ok(doubles?.polynomials().to_vec()),
    }
}
