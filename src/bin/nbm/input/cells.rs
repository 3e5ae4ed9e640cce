//! What a cell looks like, and how a message shows it.

use super::notation::respell;
use super::table::is_unit;
use nbm::{ErrorKind, Number};
use std::borrow::Cow;

#[derive(Clone, Default)]
pub struct Row<'a> {
    pub line: usize,
    /// As written, if the row is a table's.
    pub text: &'a str,
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// Without the empty cells that trailing separators leave.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn count(&self, kind: fn(&str) -> bool) -> usize {
        self.cells.iter().filter(|cell| kind(cell)).count()
    }

    /// The cells as names: each on one line, and without a unit that stands under it.
    pub fn names(&self) -> Vec<String> {
        let name = |cell: &str| {
            let lines = cell.split(['\n', '\r']).map(trim).filter(|line| !line.is_empty()).enumerate();
            let words =
                lines.take_while(|&(at, line)| at == 0 || !(line.starts_with(['(', '[']) || is_unit(line)));
            words.map(|line| line.1).collect::<Vec<_>>().join(" ")
        };
        self.cells[..self.width()].iter().map(|cell| name(cell)).collect()
    }

    /// For a message.
    pub fn quoted(&self) -> String {
        quoted(self.cells.join(" ").trim())
    }
}

#[inline]
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => {
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'))
        }
    }
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// With either decimal mark.
pub fn is_number(cell: &str) -> bool {
    let unsigned = cell.strip_prefix('-').unwrap_or(cell);
    if unsigned.split_once('.').map_or(is_digits(unsigned), |(a, b)| is_digits(a) && is_digits(b)) {
        return true;
    }
    cell.contains(|c: char| c.is_ascii_digit())
        && respell(cell, None).is_some_and(|(text, _)| {
            Number::parse_with_limit(&text, 40)
                .map_or_else(|error| error.kind() == ErrorKind::Limit, |_| true)
        })
}

/// It starts as a spreadsheet's #N/A does, which is no comment.
pub fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#NV", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"]
        .iter()
        .any(|error| text.strip_prefix(error).is_some_and(|rest| !rest.starts_with(char::is_alphabetic)))
}

/// Empty, or what some program writes for no value.
pub fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 17] = [
        "",
        "na",
        "n/a",
        "n.a.",
        "<na>",
        "nan",
        "nan(ind)",
        "1.#ind",
        "1.#qnan",
        "null",
        "none",
        "missing",
        "missing[]",
        "indeterminate",
        "?",
        ".",
        "\\n",
    ];
    let bare = cell.trim_start_matches(['+', '-', '\u{2212}', '\u{2013}', '\u{2014}']);
    let bare = bare.strip_prefix("np.").unwrap_or(bare);
    // Na is sodium.
    (MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(bare)) && cell != "Na") || is_spreadsheet_error(cell)
}

/// A number, a mistyped one, or a mark for a missing one: anything but a name.
pub fn is_value(cell: &str) -> bool {
    if is_number(cell) {
        return true;
    }
    let count = |kind: fn(char) -> bool| cell.chars().filter(|&c| kind(c)).count();
    let (digits, letters) = (count(|c| c.is_ascii_digit()), count(char::is_alphabetic));
    let bare = cell.trim_start_matches(['+', '-', '#']).to_lowercase();
    let special = ["inf", "infinity"].contains(&bare.as_str()) || (is_missing(cell) && bare != "missing");
    let mistyped = if cell.starts_with(char::is_alphabetic) {
        letters == 1 && digits > 0 && (cell.contains('.') || cell.starts_with(['O', 'l']))
    } else {
        letters <= digits.max(1) && (digits > 0 || letters == 0) || cell.starts_with('#')
    };
    !cell.is_empty() && (special || mistyped)
}

/// What stands for the part of an array that a printout leaves out.
pub fn is_ellipsis(cell: &str) -> bool {
    matches!(cell, ".." | "..." | "…" | "⋮" | "⋯" | "·") || (cell.starts_with("<<") && cell.ends_with(">>"))
}

pub const ABBREVIATED: &str =
    "the printout is abbreviated, so points are lost; save the whole array to a file";

/// A cell as it is shown in a message: short, on one line, and with nothing that a terminal would obey.
pub fn quoted(cell: &str) -> String {
    let is_hidden = |c: char| !matches!(c, '"' | '\'' | '\\') && format!("a{c}").escape_debug().count() > 2;
    let start = || cell.chars().take(40);
    let shown: String = start()
        .map(|c| {
            if c.is_whitespace() {
                ' '
            } else if is_hidden(c) {
                '\u{fffd}'
            } else {
                c
            }
        })
        .collect();
    let more = if cell.chars().nth(40).is_some() { "..." } else { "" };
    let remark = match start().find(|&c| is_hidden(c)) {
        None => "",
        Some('\n' | '\r') => " (with a line break)",
        Some('\t') => " (with a tab)",
        Some('\u{a0}' | '\u{202f}') => " (with a no-break space)",
        Some(c) if c.is_whitespace() => " (with a special space)",
        Some(_) => " (with an invisible character)",
    };
    format!("\"{shown}\"{more}{remark}")
}

/// The start of a list, for a message.
pub fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let shown = items.take(most).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}
