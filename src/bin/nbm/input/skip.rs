//! The `--skip-points` flag.

use super::cells::quoted;
use super::decode::decode;
use super::lines::Lines;
use crate::failure::Failure;
use std::ops::Range;

/// Rows counted from 0, in ascending ranges that do not touch.
pub struct Skipped(Vec<Range<usize>>);

fn range(entry: &str) -> Result<Range<usize>, String> {
    let (first, last) = entry.split_once(['-', '\u{2013}']).unwrap_or((entry, entry));
    match (first.parse::<usize>(), last.parse::<usize>()) {
        (Ok(0), Ok(_)) => Err("points are counted from 1, so there is no point 0".to_owned()),
        (Ok(first), Ok(last)) if first <= last => Ok(first - 1..last),
        (Ok(first), Ok(last)) => Err(format!("{entry} runs backwards; write {last}-{first}")),
        _ => Err(format!("{} is neither a point's number nor a range such as 10-12", quoted(entry))),
    }
}

fn ranges(list: &str) -> Result<Vec<Range<usize>>, String> {
    list.split(|c: char| c == ',' || c.is_whitespace()).filter(|entry| !entry.is_empty()).map(range).collect()
}

fn ranges_in_file(path: &str) -> Result<Vec<Range<usize>>, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("cannot read {path}: {error}"))?;
    let text = decode(&bytes).map_err(|failure| format!("{path}: {}", failure.message))?;
    let mut all = Vec::new();
    for (number, line) in Lines::new(&text) {
        let list = line.split('#').next().unwrap_or_default();
        all.extend(ranges(list).map_err(|problem| format!("{path}, line {number}: {problem}"))?);
    }
    Ok(all)
}

impl Skipped {
    pub fn parse(lists: &[String]) -> Result<Self, Failure> {
        let mut all = Vec::new();
        for list in lists {
            let read = list.strip_prefix('@').map_or_else(|| ranges(list), ranges_in_file);
            all.extend(read.map_err(|problem| Failure::usage(format!("--skip-points: {problem}")))?);
        }
        all.sort_by_key(|range| range.start);
        all.dedup_by(|next, kept| {
            let touch = next.start <= kept.end;
            if touch {
                kept.end = kept.end.max(next.end);
            }
            touch
        });
        Ok(Self(all))
    }

    #[inline]
    pub fn contains(&self, row: usize) -> bool {
        self.0.get(self.0.partition_point(|range| range.end <= row)).is_some_and(|range| range.start <= row)
    }

    /// Refuses a list that does not suit an input with this many rows.
    pub fn check(&self, rows: usize) -> Result<(), Failure> {
        let problem = match self.0.last() {
            Some(last) if last.end > rows => format!("there is no point {}; the input has {rows}", last.end),
            Some(last) if last.len() == rows => format!("that leaves none of the {rows} points"),
            _ => return Ok(()),
        };
        Err(Failure::usage(format!("--skip-points: {problem}")))
    }
}
