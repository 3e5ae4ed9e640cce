//! Times nbm beside each peer that is installed, checks that their answers agree, and prints Markdown tables.
//!
//!     cargo bench --bench speed [-- WORD...]
//!
//! A word is a part (`cocoalib`, `large` or `hard`), or a piece of a job's name. NBM_COCOALIB_DIR names a CoCoALib prefix.

#[path = "../../tests/common/mod.rs"]
mod common;

mod jobs;
mod ours;
mod peers;

use common::problem::Problem;
use jobs::{Job, Part};
use peers::{Peer, Timing};
use serde_json::{Value, json};
use std::process::{Command, ExitCode, Stdio};

/// A peer is stopped after this many seconds, and the ratio is then a lower bound.
const PATIENCE: f64 = 30.0;
const SEEDS: u64 = 5;

/// Three digits.
fn short(x: f64) -> String {
    format!("{x:.2e}").parse::<f64>().unwrap().to_string()
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{} µs", short(1e6 * seconds)),
        ..1.0 => format!("{} ms", short(1e3 * seconds)),
        _ => format!("{} s", short(seconds)),
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// One job at one seed.
struct Run {
    seconds: f64,
    megabytes: f64,
    decisions: String,
    /// The fastest peer that is installed, its seconds, and whether it finished.
    peer: Option<(Peer, f64, bool)>,
}

/// Ours runs in a process of its own. A peer is stopped once it is slower than an earlier one.
fn run(index: usize, job: &Job, seed: u64, peers: &[Peer], agreed: &mut bool) -> Run {
    let mut child = Command::new(std::env::current_exe().unwrap());
    let output =
        child.env("NBM_BENCH_JOB", format!("{index} {seed}")).stderr(Stdio::inherit()).output().unwrap();
    let ours: Value = serde_json::from_slice(&output.stdout).expect("the job ran");
    let mut fastest: Option<(Peer, f64, bool)> = None;
    for &peer in peers {
        let patience = fastest.map_or(PATIENCE, |fastest| fastest.1 + 1.0);
        let timed = match peer.run(patience, || Problem::parse(&(job.rows)(seed), job.tolerance)) {
            Timing::Absent => {
                eprintln!("{}: {} is not installed", job.name, peer.name());
                continue;
            }
            Timing::Stopped => (peer, patience, false),
            Timing::Done(seconds, leading) => {
                if leading.is_some_and(|leading| json!(leading) != ours["leading"]) {
                    eprintln!("{}, seed {seed}: {} gives ANOTHER ANSWER", job.name, peer.name());
                    *agreed = false;
                }
                (peer, seconds, true)
            }
        };
        fastest = fastest.filter(|fastest| fastest.1 <= timed.1).or(Some(timed));
    }
    let [seconds, megabytes] = ["seconds", "megabytes"].map(|key| ours[key].as_f64().unwrap());
    let decisions = [0, 1, 2].map(|level| ours["decisions"][level].to_string()).join(" / ");
    Run { seconds, megabytes, decisions, peer: fastest }
}

/// The first seed picks the peer.
fn over_seeds(index: usize, job: &Job, agreed: &mut bool) -> String {
    let mut runs = vec![run(index, job, 1, &job.peers, agreed)];
    let peers = Vec::from_iter(runs[0].peer.map(|peer| peer.0));
    runs.extend((2..=SEEDS).map(|seed| run(index, job, seed, &peers, agreed)));
    let ours = duration(median(runs.iter().map(|run| run.seconds).collect()));
    let Some(timed) = runs.iter().map(|run| run.peer).collect::<Option<Vec<_>>>() else {
        return format!("{ours} | not installed | |");
    };
    let ratios: Vec<f64> = runs.iter().zip(&timed).map(|(run, peer)| peer.1 / run.seconds).collect();
    let (theirs, worst) =
        (median(timed.iter().map(|peer| peer.1).collect()), ratios.iter().copied().fold(f64::MAX, f64::min));
    let over = if timed.iter().all(|peer| peer.2) { "" } else { "at least " };
    format!(
        "{ours} | {}: {over}{} | {over}{}× | {over}{}×",
        peers[0].name(),
        duration(theirs),
        short(median(ratios)),
        short(worst)
    )
}

fn beside_peer(Run { seconds, megabytes, decisions, peer }: Run) -> String {
    let cells = peer.map_or("|".into(), |(peer, theirs, finished)| {
        let over = if finished { "" } else { "over " };
        let ratio = match peer {
            Peer::Lapack(..) => format!("{}× its time", short(seconds / theirs)),
            _ => format!("{over}{}× faster", short(theirs / seconds)),
        };
        format!("{}: {over}{} | {ratio}", peer.name(), duration(theirs))
    });
    format!("{} | {megabytes:.0} | {decisions} | {cells}", duration(seconds))
}

fn main() -> ExitCode {
    let jobs = jobs::all();
    if let Ok(job) = std::env::var("NBM_BENCH_JOB") {
        let (index, seed) = job.split_once(' ').unwrap();
        println!("{}", ours::measure(&jobs[index.parse::<usize>().unwrap()], seed.parse().unwrap()));
        return ExitCode::SUCCESS;
    }
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    peers::build();
    let mut agreed = true;
    for (part, name, header) in [
        (Part::Cocoalib, "cocoalib", "Peer | Median ratio | Worst ratio |\n|---|--:|---|--:|--:|"),
        (
            Part::Large,
            "large",
            "Peak MB | Decided: double / higher / exact | Peer | Ratio |\n|---|--:|--:|--:|---|--:|",
        ),
        (Part::Hard, "hard", "Decided: double / higher / exact | Times the first row |\n|---|--:|--:|--:|"),
    ] {
        let members = || jobs.iter().enumerate().filter(|(_, job)| job.part == part);
        let named =
            |job: &Job| words.is_empty() || words.iter().any(|word| word == name || job.name.contains(word));
        if !members().any(|(_, job)| named(job)) {
            continue;
        }
        println!("\n| Work | nbm | {header}");
        let mut plain = None;
        for (index, job) in members() {
            let cells = match part {
                Part::Cocoalib if named(job) => over_seeds(index, job, &mut agreed),
                Part::Large if named(job) => beside_peer(run(index, job, 1, &job.peers, &mut agreed)),
                Part::Hard if named(job) || plain.is_none() => {
                    let Run { seconds, decisions, .. } = run(index, job, 1, &[], &mut agreed);
                    format!(
                        "{} | {decisions} | {}×",
                        duration(seconds),
                        short(seconds / *plain.get_or_insert(seconds))
                    )
                }
                _ => continue,
            };
            println!("| {} | {cells} |", job.name);
        }
    }
    if agreed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
