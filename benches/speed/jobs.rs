//! The workloads and their targets.

use crate::common::case_text;
use crate::common::shapes::{CIRCLE, CUBE, HYPERCUBE, INTEGERS, ROTATIONS, Shape, TORUS, TWISTED_CUBIC};
use crate::peers::Peer;

#[derive(Clone, Copy, PartialEq)]
pub enum Call {
    /// `compute` on double data.
    Doubles,
    /// `compute` on exact data, for double coefficients.
    Text,
    Exact,
    /// The whole command, with its reading of the file.
    Command,
    /// Points in, compute, polynomials out and all freed, through the C functions.
    CInterface,
}

pub enum Target {
    None,
    /// Times faster than the fastest peer.
    Faster(f64),
    /// Times the peer's time, and megabytes.
    Within(f64, f64),
    Seconds(f64),
}

pub struct Job {
    pub name: String,
    pub rows: Box<dyn Fn() -> String>,
    pub tolerance: &'static str,
    pub order: &'static str,
    pub max_degree: Option<u32>,
    pub call: Call,
    /// CoCoALib's NBM always gives the border basis too.
    pub border: bool,
    pub peers: Vec<Peer>,
    pub target: Target,
}

fn job(shape: Shape, count: usize, call: Call, note: &str) -> Job {
    Job {
        name: format!("{} {count}{note}", shape.name),
        rows: Box::new(move || shape.csv(count, 1)),
        tolerance: shape.tolerance,
        order: "deglex",
        max_degree: None,
        call,
        border: false,
        peers: Vec::new(),
        target: Target::None,
    }
}

fn low(shape: Shape, count: usize, degree: u32, call: Call) -> Job {
    let note = format!(", degree ≤ {degree}{}", if call == Call::Command { ", whole command" } else { "" });
    Job { max_degree: Some(degree), ..job(shape, count, call, &note) }
}

/// The unit circle at the parameters i / 97, so the denominators are all different.
fn conic() -> String {
    (0..10_000i64).map(|i| format!("{0}/{2},{1}/{2}\n", 9409 - i * i, 194 * i, 9409 + i * i)).collect()
}

/// It takes the condition number to about 1e250.
fn line_and_outlier() -> String {
    (0..50).map(|i| i * i * i % 1013).chain([99_999_999]).map(|t| format!("{t},{}\n", 2 * t + 1)).collect()
}

pub fn all() -> Vec<Job> {
    let against = |job: Job, peer: Peer, target: Target| Job { peers: vec![peer], target, ..job };
    let mut jobs = Vec::new();
    for (shape, count) in [(CIRCLE, 50), (CUBE, 50), (TWISTED_CUBIC, 300)] {
        let job = Job { order: "degrevlex", border: true, ..job(shape, count, Call::Doubles, ", doubles") };
        jobs.push(against(job, Peer::CocoaDoubles, Target::Faster(5000.0)));
    }
    for (shape, count) in [(CIRCLE, 20), (CIRCLE, 30), (CUBE, 20), (TWISTED_CUBIC, 100)] {
        jobs.push(against(
            Job { border: true, ..job(shape, count, Call::Exact, ", exact") },
            Peer::CocoaExact,
            Target::Faster(200.0),
        ));
    }
    for count in [100, 200] {
        let peers = vec![Peer::CocoaIdeal, Peer::Singular];
        jobs.push(Job {
            peers,
            target: Target::Faster(5.0),
            ..job(INTEGERS, count, Call::Exact, ", exact, ε = 0")
        });
    }
    let heavy_tails = CUBE.with_sampler("heavy tails", |random| {
        (0..2).map(|_| (5.0 * random.f64() * random.f64()).exp()).collect()
    });
    let example = Job {
        name: "Example 6.3, doubles, C interface".into(),
        rows: Box::new(|| case_text("paper-6.3-wide.csv")),
        tolerance: "0.018",
        ..job(CIRCLE, 0, Call::CInterface, "")
    };
    jobs.extend([
        against(
            low(TORUS, 1_000_000, 4, Call::Command),
            Peer::Lapack(1_000_000, 35),
            Target::Within(2.0, 700.0),
        ),
        against(
            job(CUBE, 1000, Call::Text, ""),
            Peer::Lapack(1000, 1000),
            Target::Within(10.0, f64::INFINITY),
        ),
        against(
            low(ROTATIONS, 100_000, 2, Call::Text),
            Peer::Lapack(100_000, 55),
            Target::Within(3.0, f64::INFINITY),
        ),
        Job { target: Target::Seconds(10.0), ..job(CIRCLE, 1000, Call::Text, "") },
        against(example, Peer::CocoaExact, Target::Seconds(50e-6)),
        low(TWISTED_CUBIC, 10_000, 4, Call::Text),
        low(TWISTED_CUBIC, 100_000, 4, Call::Text),
        low(TWISTED_CUBIC, 1_000_000, 4, Call::Text),
        job(CIRCLE, 100, Call::Exact, ", exact"),
        low(HYPERCUBE, 2000, 2, Call::Text),
        Job { order: "lex", ..job(CIRCLE, 200, Call::Text, ", Lex") },
        Job { order: "lex", ..job(CUBE, 200, Call::Text, ", Lex") },
        Job { tolerance: "1e-14", ..job(CIRCLE, 200, Call::Text, ", ε = 1e-14") },
        Job {
            name: "exact conic 10000, degree ≤ 3, ε = 0".into(),
            rows: Box::new(conic),
            tolerance: "0",
            ..low(CIRCLE, 0, 3, Call::Exact)
        },
        job(heavy_tails, 300, Call::Text, ""),
        Job {
            rows: Box::new(|| CUBE.csv(200, 1) + "99999,99999,99999\n"),
            ..job(CUBE, 200, Call::Text, " and one far outlier")
        },
        Job {
            name: "line 50 and one far outlier".into(),
            rows: Box::new(line_and_outlier),
            ..job(CIRCLE, 0, Call::Text, "")
        },
    ]);
    jobs
}
