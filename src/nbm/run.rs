//! The loop of Fassino's "Almost Vanishing Polynomials for Sets of Limited Precision Points".

use super::corners::Corners;
use super::{Judge, Options, Outcome, Trial, Verdict};
use crate::algebra::{Monomials, Points};
use crate::coefficients::Solver;
use crate::decide::Ladder;
use crate::runtime::{Control, Phase, Result};

/// Finds O and G by the rule that `new_judge` starts.
pub(crate) fn run<J: Judge>(
    points: &Points,
    options: &Options,
    control: &Control,
    new_judge: impl Fn() -> J,
) -> Result<Outcome> {
    let mut ladder = Ladder::new(points, control);
    let search = loop {
        let search = search(options, &mut new_judge(), &mut ladder)?;
        if ladder.finish(&search.order_ideal)? {
            break search;
        }
    };
    let is_basis = ladder.spare_points(search.order_ideal.len(), 1)? == 0;

    Outcome::new(points, options, search, is_basis, Solver::on(ladder))
}

pub(crate) struct Search {
    pub order_ideal: Monomials,
    pub verdicts: Vec<Verdict>,
    pub skipped_by_degree: bool,
    pub stopped_early: bool,
}

/// Tries the corners of O, least first, until none is left.
fn search(options: &Options, judge: &mut dyn Judge, ladder: &mut Ladder) -> Result<Search> {
    let (points, control) = (ladder.points, ladder.control);
    let mut order_ideal = Monomials::new(points.dimension());
    let mut corners = Corners::new(&order_ideal, &options.order, options.max_degree, control)?;
    let (mut verdicts, mut rejected) = (control.buffer(0)?, 0);
    while options.max_polynomials.is_none_or(|most| rejected < most)
        && let Some(term) = corners.pop()
    {
        control.report(Phase::Terms, order_ideal.len(), points.count())?;
        // Steps 1 and 2: fit the term by O, and see whether the tolerance explains the residual.
        let upcoming = |count| corners.lookahead(&order_ideal, &term, count);
        let verdict =
            judge.judge(ladder, Trial { order_ideal: &order_ideal, term: &term, upcoming: &upcoming })?;
        ladder.conclude(&term, verdict.accepted);
        if verdict.accepted {
            order_ideal.insert(&term);
            corners.add_multiples(&order_ideal, &term)?;
        } else {
            // Step 3: its polynomial joins G. The coefficients are solved for afterwards, all together.
            rejected += 1;
        }
        verdicts.push(verdict)?;
    }
    let (skipped_by_degree, stopped_early) = (corners.skipped(), corners.pop().is_some());
    Ok(Search { order_ideal, verdicts: verdicts.into_vec(), skipped_by_degree, stopped_early })
}
