//! The `nbm` command.

mod advice;
mod failure;
mod flags;
mod input;
mod memory;
mod output;
mod progress;
mod report;

use clap::Parser;
use failure::Failure;
use flags::Flags;
use progress::Meter;
use report::Report;
use std::io::{BufWriter, ErrorKind, StdoutLock, Write};
use std::process::ExitCode;

/// Writes one line to standard error. If that is closed, there is nobody to tell.
fn note(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "nbm: {message}");
}

fn run(flags: &Flags) -> Result<(), Failure> {
    flags.check()?;
    let table = input::read(&flags.input)?;
    if let Some(terms) = flags.law {
        let (options, meter) = Meter::attach(flags.options()?, true);
        let search = if flags.input.has_tolerance() { nbm::laws } else { nbm::rank_laws };
        let laws = search(&table.points, terms, &options)?;
        meter.clear();
        return print(|out| output::write_laws(&laws, &table, flags, out));
    }
    let report = Report::new(table, flags)?;
    if let Some(path) = &flags.plot {
        std::fs::write(path, output::plot(&report)?)
            .map_err(|error| Failure::data(format!("cannot write {}: {error}", path.display())))?;
    }
    print(|out| output::write(&report, out))
}

fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> std::io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::data(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// Ctrl-C is left to kill us, which tells a shell to stop its loop. But Linux spares a container's first process.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn end_on_interrupt_as_init() {
    extern "C" fn end(_: libc::c_int) {
        // SAFETY: `_exit` may be called in a signal handler.
        unsafe { libc::_exit(130) }
    }
    if std::process::id() == 1 {
        // SAFETY: the handler touches no state.
        unsafe { libc::signal(libc::SIGINT, end as *const () as libc::sighandler_t) };
    }
}

fn main() -> ExitCode {
    let flags = Flags::parse();
    #[cfg(target_os = "linux")]
    end_on_interrupt_as_init();
    run(&flags).map_or_else(
        |failure| {
            note(&failure.message);
            ExitCode::from(failure.status)
        },
        |()| ExitCode::SUCCESS,
    )
}
