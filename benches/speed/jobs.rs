//! The workloads, in the parts that make one table each.

use crate::common::case_text;
use crate::common::shapes::{
    CIRCLE, CUBE, HEAVY_TAILS, HYPERCUBE, INTEGERS, ROTATIONS, SQUARE, Shape, TORUS, TWISTED_CUBIC,
    line_and_outlier,
};
use crate::peers::Peer;

#[derive(Clone, Copy, PartialEq)]
pub enum Call {
    /// `compute` on double data.
    Doubles,
    /// `compute` on exact data, for double coefficients.
    Text,
    Exact,
    /// The whole command with these flags, from reading the file to writing another.
    Command(&'static [&'static str]),
    /// Points in, compute, polynomials out and all freed, through the C functions.
    CInterface,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// Over several seeds, against CoCoALib's fastest entry.
    Cocoalib,
    /// One seed, against other systems or alone.
    Large,
    /// Against the first of them, which is plain.
    Hard,
}

pub struct Job {
    pub name: String,
    pub part: Part,
    /// From a seed.
    pub rows: Box<dyn Fn(u64) -> String>,
    pub tolerance: &'static str,
    pub order: &'static str,
    pub max_degree: Option<u32>,
    pub call: Call,
    pub peers: Vec<Peer>,
}

fn job(shape: Shape, count: usize, call: Call, note: &str) -> Job {
    Job {
        name: format!("{} {count}{note}", shape.name),
        part: Part::Large,
        rows: Box::new(move |seed| shape.csv(count, seed)),
        tolerance: shape.tolerance,
        order: "deglex",
        max_degree: None,
        call,
        peers: Vec::new(),
    }
}

fn low(shape: Shape, count: usize, degree: u32, call: Call) -> Job {
    let note = if let Call::Command(_) = call { ", whole command" } else { "" };
    Job { max_degree: Some(degree), ..job(shape, count, call, &format!(", degree ≤ {degree}{note}")) }
}

fn with_outliers(shape: Shape, count: usize, outliers: &'static [&str]) -> Job {
    let note: String = outliers.iter().map(|point| format!(" and ({})", point.replace(',', ", "))).collect();
    let rows = Box::new(move |seed| shape.csv(count, seed) + &outliers.join("\n") + "\n");
    Job { rows, ..job(shape, count, Call::Text, &note) }
}

fn in_lex(job: Job) -> Job {
    Job { name: job.name + ", Lex", order: "lex", ..job }
}

/// The unit circle at the parameters i / 97, so the denominators are all different.
fn conic(_: u64) -> String {
    (0..10_000i64).map(|i| format!("{0}/{2},{1}/{2}\n", 9409 - i * i, 194 * i, 9409 + i * i)).collect()
}

pub fn all() -> Vec<Job> {
    let against = |job: Job, peers: &[Peer]| Job { peers: peers.to_vec(), ..job };
    let mut jobs = Vec::new();
    for (shape, count) in [(CIRCLE, 50), (CUBE, 50), (TWISTED_CUBIC, 300)] {
        let job =
            Job { part: Part::Cocoalib, order: "degrevlex", ..job(shape, count, Call::Doubles, ", doubles") };
        jobs.push(against(job, &[Peer::CocoaTwin, Peer::CocoaDoubles]));
    }
    for (shape, count) in [(CIRCLE, 20), (CUBE, 20), (TWISTED_CUBIC, 100)] {
        jobs.push(against(
            Job { part: Part::Cocoalib, ..job(shape, count, Call::Exact, ", exact") },
            &[Peer::CocoaExact],
        ));
    }
    let example = Job {
        name: "Example 6.3, doubles, C interface".into(),
        rows: Box::new(|_| case_text("paper-6.3-wide.csv")),
        tolerance: "0.018",
        ..job(CIRCLE, 0, Call::CInterface, "")
    };
    let (json, exact_json) =
        (Call::Command(&["--format", "json"]), Call::Command(&["--exact", "--format", "json"]));
    jobs.extend([
        against(job(INTEGERS, 100, Call::Exact, ", exact, ε = 0"), &[Peer::Singular, Peer::CocoaIdeal]),
        against(job(INTEGERS, 100, exact_json, ", exact, ε = 0, whole command with JSON"), &[Peer::Singular]),
        against(low(TORUS, 1_000_000, 4, Call::Command(&[])), &[Peer::Lapack(1_000_000, 35)]),
        against(job(CUBE, 1000, Call::Text, ""), &[Peer::Lapack(1000, 1000)]),
        against(job(CUBE, 1000, json, ", whole command with JSON"), &[Peer::Lapack(1000, 1000)]),
        against(low(ROTATIONS, 100_000, 2, Call::Text), &[Peer::Lapack(100_000, 55)]),
        against(example, &[Peer::CocoaExact]),
        low(TWISTED_CUBIC, 10_000, 4, Call::Text),
        low(TWISTED_CUBIC, 100_000, 4, Call::Text),
        low(TWISTED_CUBIC, 1_000_000, 4, Call::Text),
        low(HYPERCUBE, 2000, 2, Call::Text),
        job(CIRCLE, 1000, Call::Text, ""),
        job(CIRCLE, 100, Call::Exact, ", exact"),
        Job {
            name: "exact conic 10000, degree ≤ 3, ε = 0".into(),
            rows: Box::new(conic),
            tolerance: "0",
            ..low(CIRCLE, 0, 3, Call::Exact)
        },
    ]);
    let hard = [
        job(SQUARE, 300, Call::Text, ""),
        job(HEAVY_TAILS, 300, Call::Text, ""),
        with_outliers(SQUARE, 300, &["99999,99999"]),
        with_outliers(SQUARE, 300, &["99999,0.5"]),
        with_outliers(SQUARE, 300, &["99999,0.5", "0.25,99999"]),
        in_lex(with_outliers(SQUARE, 39, &["1e200,1e200"])),
        with_outliers(CUBE, 200, &["99999,99999,99999"]),
        Job {
            name: "line 80 and 99999999".into(),
            rows: Box::new(|_| line_and_outlier(80, "99999999")),
            ..job(CIRCLE, 0, Call::Text, "")
        },
        in_lex(job(CIRCLE, 200, Call::Text, "")),
        in_lex(job(CUBE, 200, Call::Text, "")),
        Job { tolerance: "1e-14", ..job(CIRCLE, 200, Call::Text, ", ε = 1e-14") },
    ];
    jobs.extend(hard.map(|job| Job { part: Part::Hard, ..job }));
    jobs
}
