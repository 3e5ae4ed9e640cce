//! Reads points from a file as people save it. A row of data is never dropped unasked: it is used, or it is refused.

pub mod cells;
mod cloud;
mod collect;
mod columns;
mod decode;
mod flags;
mod foreign;
mod lines;
mod list;
mod marks;
mod notation;
mod origins;
mod skip;
mod table;
mod tolerance;

pub use flags::InputFlags;
pub use origins::Origins;

use crate::failure::Failure;
use nbm::Points;
use std::io::Read;

pub struct Table {
    /// One for each variable, empty where the file gives none.
    pub names: Vec<String>,
    /// With tolerance 0 if the flags give none.
    pub points: Points,
    pub origins: Origins,
}

/// The flags, checked.
struct Request<'a> {
    flags: &'a InputFlags,
    tolerance: tolerance::Request,
    skipped: skip::Skipped,
}

fn no_points() -> Failure {
    Failure::data("there are no points: the file has no row of numbers")
}

pub fn read(flags: &InputFlags) -> Result<Table, Failure> {
    read_with(flags, || {
        let mut bytes = Vec::new();
        let read = if flags.file.as_os_str() == "-" {
            std::io::stdin().read_to_end(&mut bytes)
        } else {
            std::fs::File::open(&flags.file).and_then(|mut file| file.read_to_end(&mut bytes))
        };
        read.map_err(|error| Failure::data(format!("cannot read {}: {error}", flags.file.display())))?;
        Ok(bytes)
    })
}

/// Reports bad usage before it calls `load`, which may wait for standard input. The format is known by the content.
pub fn read_with(
    flags: &InputFlags,
    load: impl FnOnce() -> Result<Vec<u8>, Failure>,
) -> Result<Table, Failure> {
    let tolerance = tolerance::Request::parse(flags)?;
    let request = &Request { flags, tolerance, skipped: skip::Skipped::parse(&flags.skip_points)? };
    let bytes = load()?;
    foreign::refuse(&bytes)?;
    if let Some(table) = cloud::read_binary(&bytes, request) {
        return table;
    }
    let text = decode::decode(&bytes)?;
    cloud::read_text(&text, request)
        .or_else(|| list::read(&text, request))
        .unwrap_or_else(|| table::read(&text, request))
}
