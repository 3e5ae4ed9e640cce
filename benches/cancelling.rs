//! How soon a cancel takes effect: the longest that a whole run goes without calling the progress callback, plus
//! the longest that a cancelled run takes to return.

#[path = "../tests/common/mod.rs"]
mod common;

use common::shapes::{CIRCLE, CUBE, HYPERCUBE, INTEGERS, ROTATIONS, TORUS, TWISTED_CUBIC};
use nbm::{CoefficientKind, Options, Order, Thinning};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Runs `job` until it ends or `patience` is over. Returns the longest gap between calls, the time from the last
/// call to the return, and the whole time.
fn watch(job: &dyn Fn(Options) -> nbm::Result<()>, patience: Duration) -> [Duration; 3] {
    let start = Instant::now();
    let state = Arc::new(Mutex::new((start, Duration::ZERO)));
    let shared = state.clone();
    let outcome = job(Options::default().coefficients(CoefficientKind::Double).progress(move |_| {
        let mut state = shared.lock().unwrap();
        *state = (Instant::now(), state.1.max(state.0.elapsed()));
        start.elapsed() < patience
    }));
    assert!(outcome.is_ok() || start.elapsed() >= patience);
    let (last, gap) = *state.lock().unwrap();
    [gap, if outcome.is_ok() { Duration::ZERO } else { last.elapsed() }, start.elapsed()]
}

fn row(name: &str, job: impl Fn(Options) -> nbm::Result<()>) {
    if std::env::args().skip(1).any(|word| !word.starts_with("--") && !name.contains(&word)) {
        return;
    }
    let [gap, exit, whole] = watch(&job, Duration::from_secs(8));
    let exit = (1..4).map(|part| watch(&job, whole * part / 5)[1]).fold(exit, Duration::max);
    println!("| {name} | {} ms | {} ms |", gap.as_millis(), exit.as_millis());
}

fn main() {
    println!("| Work | Longest gap between callbacks | Longest return after a cancel |\n|---|--:|--:|");
    let (torus, exact) =
        (TORUS.points(1_000_000, 1), |options: Options| options.coefficients(CoefficientKind::Exact));
    let run = |points: &nbm::Points, options: Options| nbm::compute(points, &options).map(drop);
    row("torus 1000000", |options| run(&torus, options.max_degree(Some(4))));
    row("torus 1000000, exact", |options| run(&torus, exact(options).max_degree(Some(4))));
    let jobs = [
        ("twisted-cubic 1000000", TWISTED_CUBIC.points(1_000_000, 1), Some(4)),
        ("50-cube 2000", HYPERCUBE.points(2000, 1), Some(2)),
        ("cube 1000", CUBE.points(1000, 1), None),
        ("circle 1000", CIRCLE.points(1000, 1), None),
    ];
    for (name, points, degree) in jobs {
        row(name, |options| run(&points, options.max_degree(degree)));
    }
    let (cube, integers, circle) = (CUBE.points(200, 1), INTEGERS.points(200, 1), CIRCLE.points(150, 1));
    row("cube 200, Lex", |options| run(&cube, options.order(Order::LEX)));
    let spread = common::shapes::points(&common::shapes::line_and_outlier(80, "99999999"), "0.0001");
    row("line 80 and one far outlier", |options| run(&spread, options));
    row("integers 200, exact", |options| run(&integers, exact(options)));
    row("circle 150, exact", |options| run(&circle, exact(options)));

    let options = Options::default().coefficients(CoefficientKind::Double);
    let outcomes = [
        ("torus 1000000", nbm::compute(&torus, &options.clone().max_degree(Some(4))).unwrap()),
        (
            "rotations 300",
            nbm::compute(&ROTATIONS.points(300, 1), &options.clone().max_degree(Some(2))).unwrap(),
        ),
        ("cube 200", nbm::compute(&cube, &options).unwrap()),
    ];
    for (name, outcome) in outcomes {
        row(&format!("{name}, all proofs and measures"), |options| {
            outcome.simplest_forms(&options)?;
            outcome.joint_witness(None, &options)?;
            outcome.stability(&options)?;
            outcome.measures(&options).map(drop)
        });
    }
    let discover = |points: &nbm::Points, options: Options| nbm::discover(points, 0.4, &options).map(drop);
    let bare = |shape: common::shapes::Shape, count: usize| common::shapes::points(&shape.csv(count, 1), "0");
    let (many, wide) = (bare(TORUS, 1_000_000), bare(HYPERCUBE, 3000));
    row("discovery, torus 1000000", |options| discover(&many, options));
    row("discovery, 50-cube 3000 with 1,326 terms", |options| discover(&wide, options.max_degree(Some(2))));
    let dense = common::shapes::points(&TORUS.csv(100_000, 1), "0.02");
    for method in [Thinning::Grid, Thinning::Aggregation, Thinning::Subdivision] {
        row(&format!("torus 100000, {method:?}"), |options| dense.thin(method, &options).map(drop));
    }
}
