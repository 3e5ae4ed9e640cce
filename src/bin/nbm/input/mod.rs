//! Reads points from a file as people save it. A row of data is never dropped: it is used, or it is refused.

mod cells;
mod collect;
mod decode;
mod flags;
mod layout;
mod list;
mod origins;
mod separator;
mod skip;
mod tolerance;

pub use flags::InputFlags;
pub use origins::Origins;

use crate::failure::Failure;
use cells::{Row, Splitter, lines};
use collect::Collector;
use layout::Layout;
use nbm::Points;
use std::io::Read;

/// The rows that the separator and the layout are judged from.
const SAMPLE: usize = 300;

pub struct Table {
    /// One for each variable, empty where the file gives none.
    pub names: Vec<String>,
    /// With tolerance 0 if the flags give none.
    pub points: Points,
    pub origins: Origins,
}

pub fn read(flags: &InputFlags) -> Result<Table, Failure> {
    // Bad usage is reported before a wait for standard input.
    tolerance::Request::parse(flags)?;
    let (name, mut bytes) = (flags.file.display(), Vec::new());
    let read = if flags.file.as_os_str() == "-" {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(&flags.file).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|error| Failure::data(format!("cannot read {name}: {error}")))?;
    parse(&bytes, flags)
}

pub fn parse(bytes: &[u8], flags: &InputFlags) -> Result<Table, Failure> {
    let tolerance = tolerance::Request::parse(flags)?;
    let skipped = skip::Skipped::parse(&flags.skip_points)?;
    let text = decode::decode(bytes)?;
    let (layout, collector) = if let Some(rows) = list::rows(&text)? {
        let layout = Layout::of_list(&rows, flags)?;
        let mut collector = Collector::new(&layout, None, skipped, flags);
        rows.iter()
            .try_for_each(|row| collector.add(&layout, row.line, row.cells.iter().map(String::as_str)))?;
        (layout, collector)
    } else {
        let separator = separator::detect(&text, flags)?;
        let mut splitter = Splitter::new(separator);
        let sample: Vec<Row> = lines(&text)
            .map(|(number, line)| splitter.row(number, line))
            .filter(|row| row.width() > 0)
            .take(SAMPLE)
            .collect();
        let layout = Layout::of_table(&sample, separator, &text, flags)?;
        let mut collector = Collector::new(&layout, Some(separator), skipped, flags);
        for (number, line) in lines(&text).skip_while(|line| line.0 < layout.first_line) {
            collector.add(&layout, number, splitter.split(number, line)?)?;
        }
        (layout, collector)
    };
    let (coordinates, last_places, origins) = collector.finish()?;
    let names = layout.names();
    Ok(Table { points: Points::new(coordinates, tolerance.resolve(&last_places, &names)?)?, names, origins })
}
