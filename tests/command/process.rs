//! Usage, exit statuses, signals and pipes.

use crate::common::shapes;
use crate::{command, nbm};
use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

#[test]
fn bad_usage_exits_with_2_and_says_what_to_do() {
    let run = |flags: &str| nbm(&format!("examples/hyperbola.csv {flags}"), "");
    run("--outliers 1").refuses(2, &["a share of the points"]);
    run("--thin grid").refuses(2, &["--thin needs a --tolerance"]);
    run("--tolerance 1,2,3").refuses(2, &["3 values", "2 columns"]);
    run("--tolerance -0.1").refuses(2, &["-0.1 is negative"]);
    run("--tolerance tiny").refuses(2, &["\"tiny\" is not a number"]);
    run("--tolerance 0,018").refuses(2, &["with a point"]);
    run("--tolerance 1 --order grlex").refuses(2, &["degrevlex"]);
    run("--tolerance 1 --order-matrix 1,-1;0,1").refuses(2, &["not a global term order"]);
    run("--tolerance 1 --memory-limit lots").refuses(2, &["500M"]);
    assert!(nbm("--help", "").text().contains("Examples:\n  nbm scan.csv "));
}

#[test]
fn bad_data_and_limits_exit_with_1() {
    nbm("no-such.csv --tolerance 1", "").refuses(1, &["cannot read no-such.csv"]);
    nbm("examples/hyperbola.csv --tolerance 1e-999999999", "").refuses(1, &["--max-digits"]);
    nbm("examples/hyperbola.csv --tolerance 1 --plot no/such.svg", "")
        .refuses(1, &["cannot write no/such.svg"]);
    nbm("tests/cases/large/circle-400.csv --tolerance 1e-4 --memory-limit 200k", "")
        .refuses(1, &["200 kB", "--memory-limit"]);
}

/// Exact coefficients for this would take hours.
const ENDLESS: &str = "tests/cases/large/twisted-cubic-1000.csv --tolerance 1e-30 --exact";

/// Sets what the program inherits for SIGINT. A shell's background jobs, and so perhaps these tests, ignore it.
#[allow(unsafe_code)]
fn on_interrupt(command: &mut Command, action: libc::sighandler_t) -> &mut Command {
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, action);
            Ok(())
        })
    }
}

/// The signal that ends a long run which is sent SIGINT and then SIGTERM.
fn ended_by(inherited: libc::sighandler_t) -> Option<i32> {
    let mut child = on_interrupt(&mut command("- --tolerance auto --exact"), inherited).spawn().unwrap();
    child.stdin.take().unwrap().write_all(shapes::CIRCLE.csv(2000, 1).as_bytes()).unwrap();
    // The note about the tolerance shows that it is under way.
    child.stderr.as_mut().unwrap().read_exact(&mut [0; 4]).unwrap();
    let signals = format!("kill -INT {0}; sleep 0.2; kill -TERM {0}", child.id());
    assert!(Command::new("sh").args(["-c", &signals]).status().unwrap().success());
    child.wait().unwrap().signal()
}

/// A shell shows that as status 130, and stops its loop.
#[test]
fn an_interrupt_kills_the_command_unless_it_is_ignored() {
    assert_eq!(ended_by(libc::SIG_DFL), Some(libc::SIGINT));
    assert_eq!(ended_by(libc::SIG_IGN), Some(libc::SIGTERM));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child =
        command("tests/cases/circle-20.csv --tolerance 1e-4 --exact --border --format json").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), String::from_utf8(output.stderr).unwrap().as_str()), (Some(0), ""));
}

/// util-linux's `script` supplies the terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_long_run_shows_progress_on_a_terminal() {
    use std::process::Stdio;
    let mut script = Command::new("script");
    on_interrupt(&mut script, libc::SIG_DFL)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env("NBM", env!("CARGO_BIN_EXE_nbm"))
        .env("SHELL", "/bin/sh");
    script.args(["-qec", &format!("exec \"$NBM\" {ENDLESS} --threads 1"), "/dev/null"]);
    let mut child = script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut seen, mut byte) = (String::new(), [0]);
    while !(seen.contains("--max-degree") && seen.contains("of at most")) {
        child.stdout.as_mut().unwrap().read_exact(&mut byte).expect(&seen);
        seen.push(byte[0].into());
    }
    child.stdin.as_mut().unwrap().write_all(b"\x03").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
