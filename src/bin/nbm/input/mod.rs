//! Reads points from a file as people save it. A row of data is never dropped: it is used, or it is refused.

mod cells;
mod collect;
mod decode;
mod layout;
mod list;
mod separator;
mod tolerance;

use crate::failure::Failure;
use crate::flags::Flags;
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
    pub points: Points,
}

pub fn read(flags: &Flags) -> Result<Table, Failure> {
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

pub fn parse(bytes: &[u8], flags: &Flags) -> Result<Table, Failure> {
    let tolerance = tolerance::Request::parse(flags)?;
    let text = decode::decode(bytes)?;
    let (layout, collector) = if let Some(rows) = list::rows(&text)? {
        let layout = Layout::of_list(&rows, flags)?;
        let mut collector = Collector::new(&layout, None, flags);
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
        let mut collector = Collector::new(&layout, Some(separator), flags);
        for (number, line) in lines(&text).skip_while(|line| line.0 < layout.first_line) {
            collector.add(&layout, number, splitter.split(number, line)?)?;
        }
        (layout, collector)
    };
    let (coordinates, last_places) = collector.finish()?;
    let names = layout.names();
    Ok(Table { points: Points::new(coordinates, tolerance.resolve(&last_places, &names)?)?, names })
}
