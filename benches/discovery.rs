//! How often discovery is right, and how long it takes. Prints Markdown tables.
//!
//!     cargo bench --bench discovery [-- speed | recovery | kinds]
//!
//! NBM_PYTHON names a Python with scikit-image; the default is python3.
#![allow(unsafe_code)]

#[path = "../tests/common/dirty.rs"]
mod dirty;
#[path = "../tests/common/trials.rs"]
mod trials;

use dirty::{CLOUDS, DIRT, Dirt, SHAPES, Shape, discover, shape};
use std::process::{Command, Stdio};
use std::time::Instant;
use trials::{Grade, HELD_OUT, TUNED};

const SEEDS: u64 = 4;

fn recovery() {
    println!(
        "| Shape | Samples | Equations right | NBM's polynomials right | Median time |\n|---|--:|--:|--:|--:|"
    );
    for shape in SHAPES.iter().chain(CLOUDS) {
        let (mut right, mut times) = ([0, 0], Vec::new());
        for (dirt, seed) in DIRT.into_iter().flat_map(|dirt| (0..SEEDS).map(move |seed| (dirt, seed))) {
            let sample = shape.sample(dirt, 100 + seed);
            let sample = if seed % 2 == 1 { sample.in_mixed_units() } else { sample };
            let (points, start) = (sample.points("0"), Instant::now());
            let found = discover(&points);
            times.push(start.elapsed().as_secs_f64());
            right.iter_mut().zip(sample.recovered(&found)).for_each(|(sum, is)| *sum += usize::from(is));
        }
        times.sort_by(f64::total_cmp);
        let (count, time) = (times.len(), 1e3 * times[times.len() / 2]);
        println!("| {} | {count} | {} | {} | {time:.0} ms |", shape.name, right[0], right[1]);
    }
}

fn kinds() {
    println!(
        "| Kinds | Files | Right | Wrong, with a warning or no answer | Wrong in silence |\n|---|--:|--:|--:|--:|"
    );
    for (name, kinds) in [("tuned", TUNED), ("held out", HELD_OUT)] {
        let row = |name: &str, grades: &[Grade]| {
            let counts = [Grade::Right, Grade::Warned, Grade::Silent]
                .map(|grade| grades.iter().filter(|&&own| own == grade).count());
            println!("| {name} | {} | {} | {} | {} |", grades.len(), counts[0], counts[1], counts[2]);
        };
        let grades: Vec<Vec<Grade>> =
            kinds.iter().map(|kind| (100..140).map(|seed| kind.grade(seed)).collect()).collect();
        row(&format!("**all {} {name}**", kinds.len()), &grades.concat());
        let missed =
            kinds.iter().zip(&grades).filter(|pair| pair.1.iter().any(|&grade| grade != Grade::Right));
        missed.for_each(|(kind, grades)| row(kind.name, grades));
    }
}

/// The median seconds and the peak megabytes of the whole command.
fn command(file: &str, flags: &[&str], runs: usize) -> (f64, f64) {
    let run = |_| {
        let start = Instant::now();
        #[allow(clippy::zombie_processes)] // `wait4` reaps it, and gives its own peak.
        let child = Command::new(env!("CARGO_BIN_EXE_nbm"))
            .arg(file)
            .args(flags)
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
        assert!(unsafe { libc::wait4(child.id() as i32, &mut status, 0, &mut usage) } > 0 && status == 0);
        (
            start.elapsed().as_secs_f64(),
            usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1e-6 } else { 1.024e-3 },
        )
    };
    let mut all: Vec<(f64, f64)> = (0..runs).map(run).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all[runs / 2]
}

/// Writes a sample that discovery gets right.
fn saved(shape: Shape, dirt: Dirt) -> String {
    let (sample, path) = (shape.sample(dirt, 1), format!("{}/{dirt:?}.csv", env!("CARGO_TARGET_TMPDIR")));
    assert_eq!(sample.recovered(&discover(&sample.points("0"))), [true, true]);
    std::fs::write(&path, sample.csv()).unwrap();
    path
}

/// A child's peak starts at its parent's, so another process makes the large files.
fn saved_apart(dirt: usize) -> String {
    let output = Command::new(std::env::current_exe().unwrap())
        .env("NBM_BENCH_TORUS", dirt.to_string())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn speed() {
    println!("| Whole command | nbm | Peer | Ratio |\n|---|--:|---|--:|");
    let ellipse = saved(shape("ellipse"), DIRT[3]);
    let (seconds, _) = command(&ellipse, &[], 31);
    let python = std::env::var("NBM_PYTHON").unwrap_or("python3".into());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/ransac.py");
    let output = Command::new(python).args([script, &ellipse, "0.02"]).output().ok();
    let peer = output.and_then(|output| String::from_utf8_lossy(&output.stdout).trim().parse::<f64>().ok());
    let peer =
        peer.map_or("not installed |".into(), |peer| format!("{peer:.2} s | {:.0}× faster", peer / seconds));
    println!(
        "| ellipse 500, 30% outliers | {:.1} ms | scikit-image's RANSAC, told the model: {peer} |",
        1e3 * seconds
    );

    let plain = command(&saved_apart(0), &["--tolerance", "0.027", "--max-degree", "4"], 3);
    let found = command(&saved_apart(2), &[], 3);
    println!(
        "| torus 1000000, 10% outliers | {:.2} s, {:.0} MB | a plain run on clean points: {:.2} s, {:.0} MB | {:.1}× its time, {:.2}× its memory |",
        found.0,
        found.1,
        plain.0,
        plain.1,
        found.0 / plain.0,
        found.1 / plain.1
    );
}

fn main() {
    if let Ok(dirt) = std::env::var("NBM_BENCH_TORUS") {
        return print!(
            "{}",
            saved(Shape { count: 1_000_000, ..shape("torus") }, DIRT[dirt.parse::<usize>().unwrap()])
        );
    }
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    for (name, part) in [("speed", speed as fn()), ("recovery", recovery), ("kinds", kinds)] {
        if words.is_empty() || words.iter().any(|word| word == name) {
            part();
            println!();
        }
    }
}
