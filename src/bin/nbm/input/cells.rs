//! Lines, their cells, and what a cell looks like.

use super::flags::Separator;
use crate::failure::Failure;
use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use nbm::{ErrorKind, Number};

/// Every line with its number, whether it ends in LF, CRLF or CR.
pub fn all_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let (mut rest, mut number) = (text, 0);
    std::iter::from_fn(move || {
        let end = rest
            .bytes()
            .position(|byte| byte == b'\n' || byte == b'\r')
            .or((!rest.is_empty()).then_some(rest.len()))?;
        let (line, after) = rest.split_at(end);
        rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
        number += 1;
        Some((number, line))
    })
}

/// The lines that are neither blank nor comments, nor the fences of a paste from Markdown.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    // A spreadsheet's #N/A is a missing value, not a comment.
    let is_error = |line: &str| {
        ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"]
            .iter()
            .any(|error| line.starts_with(error))
    };
    let is_comment = move |line: &str| (line.starts_with('#') && !is_error(line)) || line.starts_with("```");
    all_lines(text).filter(move |&(number, line)| {
        let line = trim(line);
        !(line.is_empty() || is_comment(line) || (number == 1 && line.len() == 5 && line.starts_with("sep=")))
    })
}

#[inline]
fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => {
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'))
        }
    }
}

pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    /// Without the empty cells that trailing separators leave.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

pub struct Splitter {
    reader: Reader,
    spaces: bool,
    input: Vec<u8>,
    output: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    pub fn new(separator: Separator) -> Self {
        let delimiter = match separator {
            Separator::Comma => b',',
            Separator::Semicolon => b';',
            Separator::Tab => b'\t',
            Separator::Bar => b'|',
            Separator::Space => b' ',
        };
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Self {
            reader,
            spaces: separator == Separator::Space,
            input: Vec::new(),
            output: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// A quote must close on its line: one left open could swallow the rows after it.
    pub fn split(
        &mut self,
        number: usize,
        line: &str,
    ) -> Result<impl Iterator<Item = &str> + Clone, Failure> {
        self.input.clear();
        if self.spaces {
            self.input.extend(line.bytes().map(|byte| if byte == b'\t' { b' ' } else { byte }));
        } else {
            self.input.extend_from_slice(line.as_bytes());
        }
        self.input.push(b'\n');
        if self.output.len() <= self.input.len() {
            self.output.resize(2 * self.input.len(), 0);
            self.ends.resize(2 * self.input.len(), 0);
        }
        let (status, _, written, count) =
            self.reader.read_record(&self.input, &mut self.output, &mut self.ends);
        if status != ReadRecordResult::Record {
            self.reader.reset();
            return Err(Failure::data(format!(
                "line {number}: a quote is not closed; a cell must not go over several lines"
            )));
        }
        let text = std::str::from_utf8(&self.output[..written]).expect("only ASCII was removed");
        let cells = self.ends[..count].iter().scan(0, move |start, &end| {
            let cell = trim(text.get(std::mem::replace(start, end)..end).unwrap_or_default());
            // Quotes after a space are not the CSV reader's.
            Some(cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).map_or(cell, trim))
        });
        let spaces = self.spaces;
        Ok(cells.filter(move |cell| !(spaces && cell.is_empty())))
    }

    /// For the sample: a line that cannot be split is one cell.
    pub fn row(&mut self, number: usize, line: &str) -> Row {
        let cells = self.split(number, line).map(|cells| cells.map(str::to_owned).collect());
        Row { line: number, cells: cells.unwrap_or_else(|_| vec![line.to_owned()]) }
    }
}

/// The text with a decimal point and a plain minus. Word processors turn a minus into a dash.
pub fn normalized(cell: &str) -> String {
    // A comma at the end separates; it is no decimal mark.
    cell.replace(',', if cell.ends_with(',') { "," } else { "." }).replace(['\u{2212}', '\u{2013}'], "-")
}

/// With either decimal mark.
pub fn is_number(cell: &str) -> bool {
    Number::parse_with_limit(&normalized(cell), 40)
        .map_or_else(|error| error.kind() == ErrorKind::Limit, |_| true)
}

/// A number, a mistyped one, or a mark for a missing one: anything but a name.
pub fn is_value(cell: &str) -> bool {
    let count = |kind: fn(char) -> bool| cell.chars().filter(|&c| kind(c)).count();
    let (digits, letters) = (count(|c| c.is_ascii_digit()), count(char::is_alphabetic));
    let bare = cell.trim_start_matches(['+', '-', '#']).to_lowercase();
    let missing =
        ["nan", "na", "n/a", "inf", "infinity", "null", "none"].contains(&bare.as_str()) && cell != "Na";
    let mistyped = if cell.starts_with(char::is_alphabetic) {
        letters == 1 && digits > 0 && (cell.contains('.') || cell.starts_with(['O', 'l']))
    } else {
        letters <= digits.max(1) && (digits > 0 || letters == 0) || cell.starts_with('#')
    };
    !cell.is_empty() && (missing || mistyped || is_number(cell))
}

/// A cell as it is shown in a message.
pub fn quoted(cell: &str) -> String {
    match cell.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &cell[..end]),
        None => format!("{cell:?}"),
    }
}
