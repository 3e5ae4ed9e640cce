//! The loop of Fassino's "Almost Vanishing Polynomials for Sets of Limited Precision Points".

use super::corners::Corners;
use super::{Options, Outcome, Verdict};
use crate::algebra::{Monomials, Points};
use crate::coefficients::Solver;
use crate::decide::{Goal, Ladder, Question, beside_one};
use crate::runtime::{Control, Phase, Result};

/// Finds the order ideal O and the polynomials G that almost vanish on `points`.
pub fn compute(points: &Points, options: &Options) -> Result<Outcome> {
    options.order.check_dimension(points.dimension())?;

    let control = Control::new(&options.resources);
    let mut ladder = Ladder::new(points, &control);
    let search = loop {
        let search = search(points, options, &mut ladder, &control)?;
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
fn search(points: &Points, options: &Options, ladder: &mut Ladder, control: &Control) -> Result<Search> {
    let mut order_ideal = Monomials::new(points.dimension());
    let mut corners = Corners::new(&order_ideal, &options.order, options.max_degree, control)?;
    let (mut verdicts, mut rejected) = (control.buffer(0)?, 0);
    while options.max_polynomials.is_none_or(|most| rejected < most)
        && let Some(term) = corners.pop()
    {
        control.report(Phase::Terms, order_ideal.len(), points.count())?;
        // Steps 1 and 2: fit the term by O, and see whether the tolerance explains the residual.
        let upcoming = |count| corners.lookahead(&order_ideal, &term, count);
        let answer = ladder
            .answer(Question { order_ideal: &order_ideal, term: &term, goal: Goal::Verdict }, upcoming)?;
        ladder.conclude(&term, answer.accepted);
        let size = order_ideal.len();
        if answer.accepted {
            order_ideal.insert(&term);
            corners.add_multiples(&order_ideal, &term)?;
        } else {
            // Step 3: its polynomial joins G. The coefficients are solved for afterwards, all together.
            rejected += 1;
        }
        verdicts.push(Verdict {
            term,
            accepted: answer.accepted,
            point: answer.point,
            ratio: beside_one(answer.ratio, answer.accepted),
            precision: answer.precision,
            size,
        })?;
    }
    let (skipped_by_degree, stopped_early) = (corners.skipped(), corners.pop().is_some());
    Ok(Search { order_ideal, verdicts: verdicts.into_vec(), skipped_by_degree, stopped_early })
}
