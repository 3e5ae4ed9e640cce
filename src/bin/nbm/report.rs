//! Computes everything that the flags ask for.

use crate::failure::Failure;
use crate::flags::{self, Flags, Outliers, Rule};
use crate::input::{Origins, Table};
use crate::note;
use crate::progress::Meter;
use nbm::{
    CoefficientKind, Discovery, ErrorKind, JointWitness, Measures, Options, Outcome, Points, Polynomial,
    Shape, Stability, Thinned, Thinning,
};

/// The polynomials of NBM that a plot shows.
const PLOTTED: usize = 3;

/// An outer `None` is something that was not asked for; an inner one, something that was not found.
pub struct Report<'a> {
    pub flags: &'a Flags,
    /// The columns' names, or empty strings.
    pub names: Vec<String>,
    pub input: Points,
    pub origins: Origins,
    pub thinned: Option<Thinned>,
    /// The search that chose the outcome's input.
    pub discovery: Option<Discovery>,
    /// The points of `input` that were set aside.
    pub outliers: Vec<usize>,
    pub outcome: Outcome,
    pub border: Option<Option<Vec<Polynomial>>>,
    pub witnesses: Option<Vec<Option<Polynomial>>>,
    pub simplest: Option<Vec<Option<Polynomial>>>,
    pub joint: Option<Option<JointWitness>>,
    pub stability: Option<Stability>,
    pub measures: Option<Measures>,
    /// What a plot draws: discovery's equations, or else the lowest polynomials in doubles.
    pub curves: Vec<Polynomial>,
}

impl<'a> Report<'a> {
    pub fn new(Table { names, points: input, origins }: Table, flags: &'a Flags) -> Result<Self, Failure> {
        let is_bounded = flags.max_degree.is_some() || flags.discovers() || flags.share().is_some();
        let (options, meter) = Meter::attach(flags.options()?, is_bounded);
        let method = flags.thin.map(|method| match method {
            flags::Thinning::Grid => Thinning::Grid,
            flags::Thinning::Aggregation => Thinning::Aggregation,
            flags::Thinning::Subdivision => Thinning::Subdivision,
        });
        let thinned = method.map(|method| input.thin(method, &options)).transpose()?;
        let (outcome, outliers, discovery) =
            run(thinned.as_ref().map_or(&input, |thinned| &thinned.points), flags, &options)?;
        if let Some(advice) = discovery.is_none().then(|| crate::advice::after_plain_run(&outcome)).flatten()
        {
            meter.clear();
            note(advice);
        }
        let simplest = match &discovery {
            Some(found) if flags.discovers() => Some(found.equations.clone()),
            _ => flags.simplest.then(|| outcome.simplest_forms(&options)).transpose()?,
        };
        let curves = match &discovery {
            _ if flags.plot.is_none() => Vec::new(),
            Some(found) if flags.discovers() => {
                found.shapes.iter().flat_map(|shape| shape.equations.clone()).collect()
            }
            _ => curves(&outcome, &options)?,
        };
        let border = || outcome.has_border_basis().then(|| outcome.border_basis(&options)).transpose();
        Ok(Self {
            border: flags.border.then(border).transpose()?,
            witnesses: (flags.witness || flags.rule() == Rule::Witnessed)
                .then(|| outcome.witnesses(&options))
                .transpose()?,
            simplest,
            joint: flags.witness.then(|| joint_witness(&outcome, flags, &options, &meter)).transpose()?,
            stability: flags.stability.then(|| outcome.stability(&options)).transpose()?,
            measures: flags.measures.then(|| outcome.measures(&options)).transpose()?,
            curves,
            flags,
            names,
            input,
            origins,
            thinned,
            discovery,
            outliers,
            outcome,
        })
    }

    /// The order's rows, if it is not a named one.
    pub fn order_matrix(&self) -> Option<Vec<&[i64]>> {
        let chosen = self.discovery.as_ref().and_then(|found| found.order_matrix.as_ref());
        chosen
            .map(|matrix| matrix.chunks(self.input.dimension()).collect())
            .or_else(|| self.flags.order_rows())
    }

    pub fn order_name(&self) -> String {
        self.order_matrix()
            .map_or_else(|| flags::name(self.flags.order.unwrap_or_default()), |_| "matrix".to_owned())
    }

    pub fn shape(&self) -> Option<&Shape> {
        self.discovery.as_ref()?.shapes.first()
    }
}

/// The result, the points that were set aside for it, and the search that chose its input.
fn run(
    points: &Points,
    flags: &Flags,
    options: &Options,
) -> nbm::Result<(Outcome, Vec<usize>, Option<Discovery>)> {
    let found = match flags.outliers {
        _ if flags.discovers() => {
            nbm::discover(points, flags.share().unwrap_or(Discovery::DEFAULT_SHARE), options)?
        }
        Some(Outliers::Share(share)) => nbm::compute_without_outliers(points, share, options)?,
        Some(Outliers::Auto) => {
            let coordinates = (0..points.count()).flat_map(|i| points.point(i).iter().cloned()).collect();
            let bare = Points::new(coordinates, vec!["0".parse()?; points.dimension()])?;
            let search = options.clone().max_degree(None);
            let outliers = nbm::discover(&bare, Discovery::DEFAULT_SHARE, &search)?.outliers;
            let kept: Vec<usize> =
                (0..points.count()).filter(|i| outliers.binary_search(i).is_err()).collect();
            return Ok((nbm::compute(&points.select(&kept)?, options)?, outliers, None));
        }
        None => return Ok((nbm::compute(points, options)?, Vec::new(), None)),
    };
    Ok((found.outcome.clone(), found.outliers.clone(), Some(found)))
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
    let degree = outcome.verdicts().iter().map(|verdict| verdict.term.degree()).max();
    let options = options.clone().coefficients(CoefficientKind::Double).max_degree(degree);
    let options = options.max_polynomials(Some(lowest.len()));
    match nbm::compute(outcome.points(), &options) {
        Err(error) if error.kind() == ErrorKind::Range => Ok(lowest.to_vec()),
        doubles => Ok(doubles?.polynomials().to_vec()),
    }
}
