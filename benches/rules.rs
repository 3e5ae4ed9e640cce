//! What the rules cost, and how SOI compares with CoCoALib's. NBM_COCOALIB_DIR names a CoCoALib prefix.

#[path = "../tests/common/mod.rs"]
mod common;
#[allow(dead_code)]
#[path = "speed/peers.rs"]
mod peers;

use common::generate::{near_a_curve, scattered};
use common::problem::{Problem, ratio};
use common::shapes::{CIRCLE, TORUS};
use fastrand::Rng;
use nbm::{CoefficientKind, Options, Outcome, Points, Rule};
use peers::{Peer, Timing};
use std::time::Instant;

/// The least of five runs, in seconds. It includes the witnesses, where the rule promises them.
fn seconds(points: &Points, rule: Rule, max_degree: Option<u32>) -> f64 {
    let options = Options::default().rule(rule).max_degree(max_degree).coefficients(CoefficientKind::Double);
    let run = |_| {
        let start = Instant::now();
        let outcome = nbm::compute(points, &options).unwrap();
        if rule == Rule::Witnessed {
            assert!(!outcome.polynomials().is_empty());
            assert!(outcome.witnesses(&options).unwrap().iter().all(Option::is_some));
        }
        if outcome.has_border_basis() {
            outcome.border_basis(&options).unwrap();
        }
        start.elapsed().as_secs_f64()
    };
    (0..5).map(run).fold(f64::INFINITY, f64::min)
}

fn leading_terms(outcome: &Outcome) -> Vec<Vec<u32>> {
    let mut terms: Vec<_> = outcome.polynomials().iter().map(|g| g.head().exponents(g.dimension())).collect();
    terms.sort();
    terms
}

fn main() {
    println!("| Degree ≤ 4 | nbm | witnessed | soi |\n|---|---|---|---|");
    for count in [10_000, 100_000] {
        let points = TORUS.points(count, 1);
        let [plain, witnessed, soi] =
            [Rule::Nbm, Rule::Witnessed, Rule::Soi].map(|rule| seconds(&points, rule, Some(4)));
        println!("| torus {count} | {plain:.3} s | {:.1}× | {:.1}× |", witnessed / plain, soi / plain);
    }

    peers::build();
    let ours = |problem: &Problem, rule| {
        leading_terms(&nbm::compute(&problem.exact_input(), &Options::default().rule(rule)).unwrap())
    };
    let circle = Problem::parse(&CIRCLE.csv(20, 1), CIRCLE.tolerance);
    let Timing::Done(theirs, leading) = Peer::CocoaSoi.run(300.0, || circle.clone()) else {
        return println!("CoCoALib is not installed, or did not finish: no comparison.");
    };
    let own = seconds(&circle.exact_input(), Rule::Soi, None);
    let answer = if leading == Some(ours(&circle, Rule::Soi)) { "the same" } else { "another" };
    println!(
        "circle 20: {:.2} ms, and SOITwinFloat {theirs:.1} s with {answer} answer: {:.0}× faster",
        1e3 * own,
        theirs / own
    );

    let (mut compared, mut same, mut same_as_nbm, mut order_matters) = (0, 0, 0, 0);
    for seed in 0..200 {
        let random = &mut Rng::with_seed(seed);
        let mut problem = [scattered, near_a_curve][seed as usize % 2](random);
        problem.points.truncate(8);
        problem.points.sort();
        problem.points.dedup();
        random.shuffle(&mut problem.points);
        problem.tolerance.fill(ratio(random.i64(1..30), 1000));
        let mut reversed = problem.clone();
        reversed.points.reverse();
        let run = |problem: &Problem| Peer::CocoaSoi.run(60.0, || problem.clone());
        if let (Timing::Done(_, Some(theirs)), Timing::Done(_, Some(other))) = (run(&problem), run(&reversed))
        {
            compared += 1;
            same += usize::from(theirs == ours(&problem, Rule::Soi));
            same_as_nbm += usize::from(theirs == ours(&problem, Rule::Nbm));
            order_matters += usize::from(theirs != other);
        }
    }
    println!(
        "Of {compared} small inputs, CoCoALib's SOI has the order ideal of soi on {same}, and that of nbm on \
         {same_as_nbm}. Reversing the points changes its own on {order_matters}."
    );
}
