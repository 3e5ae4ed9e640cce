//! Puts the same questions to every level, on 50 to 200 points, and holds each claim to the exact value.

use super::exact::ExactFit;
use super::question::{Inquiry, Row};
use super::residual::{Errors, Residual};
use super::zeros::Zeros;
use super::{Goal, Ladder, Level, Question, climb};
use crate::algebra::{Monomials, Points, Term};
use crate::linear::balls::Balls;
use crate::linear::dense::kernels::norm;
use crate::linear::exact::{Target, solve};
use crate::linear::floating::tests::{FAMILIES, first_terms, sample};
use crate::linear::floating::{Basis, Head, Refinement, Space};
use crate::numbers::Wide;
use crate::runtime::Control;
use std::mem::take;

/// |ρᵢ| and bᵢ at every point, rounded from integers.
fn exact_rows(points: &Points, question: Question, control: &Control) -> Vec<Row> {
    let fit = ExactFit::new(&mut Zeros::new(points), question, control).unwrap();
    let targets: Vec<_> = (0..points.count()).map(|i| (Target::Point(i), question.size())).collect();
    let rows = solve(points, question.order_ideal, &targets, control).unwrap();
    rows.iter().enumerate().map(|(i, row)| fit.rounded(&fit.row(i, row, control).unwrap())).collect()
}

fn encloses(row: &Row, scale: Wide, truth: &Row) -> bool {
    [(row.residual, truth.residual), (row.bound, truth.bound)].iter().all(|(claim, exact)| {
        let (low, high) = (scale * claim.low(row.rounding), scale * claim.high(row.rounding));
        !(low > exact.high(truth.rounding) || high < exact.low(truth.rounding))
    })
}

/// Climbs from `first`, checks every claim on the way and the answer, and returns the number of claims.
fn check(points: &Points, question: Question, first: Level, exact: &[Row], case: &str) -> usize {
    let control = &Control::unlimited();
    let (mut ladder, mut inquiry) = (Ladder::new(points, control), Inquiry::new(question));
    // So few digits that the radii matter.
    ladder.balls = Some(Balls::starting_at(40, points, control).unwrap());
    let in_range = ladder.prepare(question, |_| vec![question.term.clone()]).unwrap();
    let first = if in_range { first } else { first.max(Level::Balls) };
    let (case, mut claims) = (format!("{case}, {:?} from {first:?}", question.goal), 0);
    // Below balls, the head is the term's Chebyshev polynomial.
    let monic = ladder.floats().unwrap().space.frame.monic_scale(question.term);
    let ask = |level| {
        let doubt = ladder.ask(level, &mut inquiry)?;
        let (scale, (rows, bounds)) =
            (if level < Level::Balls { monic } else { Wide::ONE }, take(&mut inquiry.claims));
        for row in &rows {
            let truth = &exact[row.point];
            assert!(encloses(row, scale, truth), "{case}, at {level:?}: {row:?} against {truth:?}");
        }
        for &(i, least) in &bounds {
            let above = scale * least > exact[i].bound.high(exact[i].rounding);
            assert!(!above, "{case}, at {level:?}: b ≥ {least:?} against {:?}", exact[i]);
        }
        claims += rows.len() + bounds.len();
        Ok(doubt)
    };
    climb(first, ask).unwrap();
    let ratios = exact.iter().filter(|row| !row.residual.value.is_zero());
    let widest = ratios.map(|row| row.residual.value / row.bound.value).fold(Wide::ZERO, Wide::max).to_f64();
    let ratio = inquiry.answer.ratio;
    match question.goal {
        Goal::Verdict => assert_eq!(inquiry.answer.accepted, widest > 1.0, "{case}"),
        Goal::FlipFactor => {
            assert!(ratio == widest || (ratio / widest - 1.0).abs() < 5e-5, "{case}: {ratio} {widest}")
        }
    }
    claims
}

/// A sharp row of C with a candidate that is not fitted at all, so that the fit's part of b's error is all of it.
fn check_rough_fit(points: &Points, terms: &Monomials, truth: &Row, case: &str) {
    let (control, size) = (&Control::unlimited(), terms.len() - 1);
    let space = &mut Space::new(points, false, control).unwrap();
    let basis = Basis::of(space, terms, size, control).unwrap();
    let start = |head| Refinement::new(&basis, terms, vec![(head, size)], None, control).unwrap();
    let fit = start(Head::Corner(size)).measure(space, control).unwrap();
    let pass = start(Head::Point(truth.point)).measure(space, control).unwrap();
    let d = space.sensitivity(terms, &fit.z, control).unwrap();
    let (values, sensitivity, errors) =
        (fit.values.column(0), d.column(0), Errors::of_pass(basis.bounds(size), &fit, 0));
    let residual = Residual { values, scale: 1.0, sensitivity, norm: norm(sensitivity), errors };
    let (row, _) = residual.refined_row(&basis, size, truth.point, &pass, 0);
    assert!(
        encloses(&row, space.frame.monic_scale(&terms[size]), truth),
        "{case}: {row:?} against {truth:?}"
    );
}

#[test]
fn every_level_encloses_the_exact_rows_and_gives_the_exact_answer() {
    let levels = [Level::Doubles, Level::LimbBasis, Level::Limbs, Level::Balls, Level::Exact];
    let (control, mut claims, mut verdicts) = (&Control::unlimited(), [0; 5], [0; 2]);
    let rounds = std::env::var("NBM_TEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 0..3 * FAMILIES * rounds {
        let (points, size) = sample(seed);
        let terms = first_terms(points.dimension(), size + 1);
        let (order_ideal, term): (Monomials, &Term) = (terms.prefix(size), &terms[size]);
        let question = |goal| Question { order_ideal: &order_ideal, term, goal };
        let exact = exact_rows(&points, question(Goal::Verdict), control);
        verdicts[usize::from(exact.iter().any(|row| row.exceeds(Wide::ONE) == Some(true)))] += 1;
        check_rough_fit(&points, &terms, &exact[5], &format!("seed {seed}"));
        for (claims, level) in claims.iter_mut().zip(levels) {
            // The exact level's flip factor would only repeat `exact_rows`.
            for goal in
                [Goal::Verdict, Goal::FlipFactor].into_iter().take(if level == Level::Exact { 1 } else { 2 })
            {
                *claims += check(&points, question(goal), level, &exact, &format!("seed {seed}"));
            }
        }
    }
    assert!(
        claims.iter().all(|&count| count > 15) && verdicts.iter().all(|&count| count > 2),
        "{claims:?} {verdicts:?}"
    );
}
