//! The `nbm` command, as a user runs it.

#[path = "../common/mod.rs"]
mod common;

mod clouds;
#[path = "../common/dirty.rs"]
mod dirty;

mod discovery;
mod files;
mod hints;
mod laws;
mod output;
mod pasted;
mod process;
mod released;
mod rules;
mod tables;
mod tolerances;

use serde_json::Value;
use std::io::Write;
use std::process::{Command, Stdio};

struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

fn command(flags: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nbm"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(flags.split_whitespace());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs the command with `input` on its standard input.
fn nbm(flags: &str, input: impl AsRef<[u8]>) -> Run {
    let mut child = command(flags).spawn().unwrap();
    // It may refuse its flags before it reads anything.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    Run {
        status: output.status.code(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

/// With tolerance 0, the exact polynomials determine the points.
const EXACTLY: &str = "- --tolerance 0 --exact --format json";

/// Checks that `input` holds the points of the plain table `csv`, and gives the names and the notes.
#[track_caller]
fn reads_as(flags: &str, input: impl AsRef<[u8]>, csv: &str) -> (Value, String) {
    let (run, shown) = (nbm(&format!("{EXACTLY} {flags}"), &input), String::from_utf8_lossy(input.as_ref()));
    assert_eq!(run.status, Some(0), "{}for {shown}", run.err);
    let (notes, result, expected) = (run.err.clone(), run.json(), nbm(EXACTLY, csv).json());
    assert!(
        ["polynomials", "point_count"].iter().all(|&key| result[key] == expected[key]),
        "{notes}for {shown}"
    );
    (result["variables"].clone(), notes)
}

impl Run {
    #[track_caller]
    fn text(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    /// It printed no result, and its message has all these words.
    #[track_caller]
    fn refuses(self, status: i32, words: &[&str]) {
        assert!(
            self.status == Some(status) && self.out.is_empty(),
            "status {:?} for {words:?}: {}{}",
            self.status,
            self.err,
            self.out
        );
        assert!(words.iter().all(|word| self.err.contains(word)), "{words:?} not in: {}", self.err);
    }
}
