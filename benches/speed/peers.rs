//! Runs the peers that are installed.

use crate::common::problem::Problem;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy)]
pub enum Peer {
    CocoaDoubles,
    CocoaTwin,
    #[allow(dead_code, reason = "for benches/rules.rs")]
    CocoaSoi,
    CocoaExact,
    CocoaIdeal,
    Singular,
    Lapack(usize, usize),
}

pub enum Timing {
    Absent,
    Stopped,
    /// Seconds, and G's leading terms, sorted, if the peer solves the same problem.
    Done(f64, Option<Vec<Vec<u32>>>),
}

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers")
}

/// Without CMake there are no compiled peers. With it, a failure to build one is an error.
pub fn build() {
    let _ = std::fs::remove_dir_all(folder());
    std::fs::create_dir_all(folder()).unwrap();
    let mut configure = Command::new("cmake");
    configure.args(["-S", concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers"), "-B"]).arg(folder());
    configure.args(std::env::var("NBM_COCOALIB_DIR").map(|prefix| format!("-DNBM_COCOALIB_DIR={prefix}")));
    if let Ok(configured) = configure.output() {
        let built = Command::new("cmake").arg("--build").arg(folder()).output().unwrap();
        assert!(
            built.status.success(),
            "{}",
            String::from_utf8_lossy(&[configured.stderr, built.stderr].concat())
        );
    }
}

impl Peer {
    pub fn name(self) -> String {
        match self {
            Self::CocoaDoubles | Self::CocoaExact => "CoCoALib's NBM".into(),
            Self::CocoaTwin => "CoCoALib's NBMTwinFloat".into(),
            Self::CocoaSoi => "CoCoALib's SOITwinFloat".into(),
            Self::CocoaIdeal => "CoCoALib's IdealOfPoints".into(),
            Self::Singular => "Singular's interpolation".into(),
            Self::Lapack(rows, columns) => format!("LAPACK's QR, {rows} × {columns}"),
        }
    }

    /// Stops it after `patience` seconds.
    pub fn run(self, patience: f64, problem: impl Fn() -> Problem) -> Timing {
        let (input, mut command) = (folder().join("input"), Command::new("timeout"));
        command.arg(patience.to_string());
        match self {
            Self::Lapack(rows, columns) => {
                command.arg(folder().join("lapack")).args([rows.to_string(), columns.to_string()])
            }
            Self::Singular => {
                std::fs::write(&input, singular_script(&problem())).unwrap();
                command.args(["Singular", "-q", "--no-rc", "--ticks-per-sec=1000"]).arg(&input)
            }
            _ => {
                let problem = problem();
                let rows = std::iter::once(&problem.tolerance).chain(&problem.points);
                let line = |row: &Vec<_>| row.iter().map(|x| format!("{x} ")).collect::<String>() + "\n";
                std::fs::write(&input, rows.map(line).collect::<String>()).unwrap();
                let mode = match self {
                    Self::CocoaDoubles => "doubles",
                    Self::CocoaTwin => "twin",
                    Self::CocoaSoi => "soi",
                    Self::CocoaExact => "exact",
                    _ => "ideal",
                };
                command.arg(folder().join("cocoalib")).arg(mode).arg(&input)
            }
        };
        let output = command.output().unwrap();
        match output.status.code() {
            Some(127) => return Timing::Absent,
            Some(124) => return Timing::Stopped,
            code => assert_eq!(code, Some(0), "{}: {}", self.name(), String::from_utf8_lossy(&output.stderr)),
        }
        let text = String::from_utf8(output.stdout).unwrap();
        let mut lines = text.lines();
        let seconds = lines
            .next()
            .and_then(|line| line.parse().ok())
            .unwrap_or_else(|| panic!("{}: {text}", self.name()));
        let mut leading: Vec<Vec<u32>> =
            lines.map(|line| line.split(',').map(|a| a.parse().unwrap()).collect()).collect();
        leading.sort();
        Timing::Done(seconds, (!matches!(self, Self::Lapack(..))).then_some(leading))
    }
}

fn singular_script(problem: &Problem) -> String {
    let ideal =
        |point: &Vec<_>| (1..).zip(point).map(|(k, x)| format!("x({k})-({x})")).collect::<Vec<_>>().join(",");
    let ideals: Vec<String> = problem.points.iter().map(|point| format!("ideal({})", ideal(point))).collect();
    format!(
        "ring r = 0,(x(1..{})),Dp; list points = {}; intvec once = 1:size(points);\n\
         int start = rtimer; ideal g = interpolation(points, once); string(rtimer - start) + \"e-3\";\n\
         for (int i = 1; i <= ncols(g); i++) {{ string(leadexp(g[i])); }}\nquit;\n",
        problem.tolerance.len(),
        ideals.join(",")
    )
}
