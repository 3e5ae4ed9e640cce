//! Times nbm beside each peer that is installed, checks that their answers agree, and prints a Markdown table.
//!
//!     cargo bench --bench speed [-- WORD...]      only the jobs whose names have one of the words
//!
//! NBM_COCOALIB_DIR names a CoCoALib prefix.

#[path = "../../tests/common/mod.rs"]
mod common;

mod jobs;
mod ours;
mod peers;

use common::problem::Problem;
use jobs::{Job, Target};
use peers::{PATIENCE, Timing};
use serde_json::{Value, json};
use std::process::{Command, ExitCode, Stdio};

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

/// Prints the job's row, and says whether every peer's answer is ours.
fn report(job: &Job, ours: &Value) -> bool {
    let (seconds, megabytes) = (ours["seconds"].as_f64().unwrap(), ours["megabytes"].as_f64().unwrap());
    let (mut cells, mut times, mut agreed) = (Vec::new(), Vec::new(), true);
    for peer in &job.peers {
        let said = match peer.run(|| Problem::parse(&(job.rows)(), job.tolerance)) {
            Timing::Absent => "not installed".to_owned(),
            Timing::Stopped => {
                times.push(PATIENCE);
                format!("over {}", duration(PATIENCE))
            }
            Timing::Done(time, leading) => {
                let same = leading.is_none_or(|leading| json!(leading) == ours["leading"]);
                agreed &= same;
                times.push(time);
                duration(time) + if same { "" } else { ", ANOTHER ANSWER" }
            }
        };
        cells.push(format!("{}: {said}", peer.name()));
    }
    let peer = times.into_iter().reduce(f64::min);
    let ratio = peer.map_or_else(String::new, |peer| match job.target {
        Target::Within(..) => format!("{}× its time", short(seconds / peer)),
        _ => format!("{}{}× faster", if peer == PATIENCE { "over " } else { "" }, short(peer / seconds)),
    });
    let (target, met) = match job.target {
        Target::None => (String::new(), None),
        Target::Faster(times) => (format!("{times}×"), peer.map(|peer| peer >= times * seconds)),
        Target::Within(times, most) => {
            let memory = if most.is_finite() { format!(", {most} MB") } else { String::new() };
            (format!("{times}×{memory}"), peer.map(|peer| seconds <= times * peer && megabytes <= most))
        }
        Target::Seconds(most) => (duration(most), Some(seconds <= most)),
    };
    let met = met.map_or("", |met| if met { ": met" } else { ": MISSED" });
    let [double, higher, exact] = [0, 1, 2].map(|level| &ours["decisions"][level]);
    let (time, peers) = (duration(seconds), cells.join("; "));
    println!(
        "| {} | {time} | {megabytes:.0} | {double} / {higher} / {exact} | {peers} | {ratio} | {target}{met} |",
        job.name
    );
    agreed
}

fn main() -> ExitCode {
    let jobs = jobs::all();
    if let Ok(index) = std::env::var("NBM_BENCH_JOB") {
        println!("{}", ours::measure(&jobs[index.parse::<usize>().unwrap()]));
        return ExitCode::SUCCESS;
    }
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    peers::build();
    println!(
        "| Work | nbm | Peak MB | Decided: double / higher / exact | Peer | Ratio | Target |\n|---|--:|--:|--:|---|--:|---|"
    );
    let mut agreed = true;
    for (index, job) in jobs
        .iter()
        .enumerate()
        .filter(|(_, job)| words.is_empty() || words.iter().any(|word| job.name.contains(word)))
    {
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.env("NBM_BENCH_JOB", index.to_string()).stderr(Stdio::inherit()).output().unwrap();
        agreed &= report(job, &serde_json::from_slice(&output.stdout).expect("the job ran"));
    }
    if agreed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
