//! Splits text into rows of cells. A CSV library does not know comments, rules, or columns lined up with spaces.

use crate::input::cells::{Row, is_digits, is_missing, is_number, trim};
use crate::input::flags::Separator;
use crate::input::lines::{Lines, has_content, is_comment, line_length};
use std::borrow::Cow;

/// A quote that stays open for more bytes than this is a stray one.
const LONGEST_CELL: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    OneLine,
    /// A quoted cell goes on to this line.
    UpTo(usize),
    /// The line is given as one cell, since an open quote could swallow the rows after it.
    Unclosed,
}

#[derive(Clone)]
pub struct Records<'a> {
    lines: Lines<'a>,
    separator: u8,
    /// Whether bars at a line's ends are the frame of a drawn table.
    framed: bool,
}

/// A line that Markdown, Org or a terminal draws between rows.
pub fn is_rule(line: &str) -> bool {
    let line = trim(line);
    line.bytes().all(|byte| b"-=+|: \t".contains(&byte))
        && ["---", "===", "|-", "-|", ":-", "-:", "| --"].iter().any(|mark| line.contains(mark))
}

impl<'a> Records<'a> {
    pub fn new(lines: Lines<'a>, separator: Separator) -> Self {
        let framed =
            separator == Separator::Bar && lines.clone().take(super::SAMPLE).any(|line| is_rule(line.1));
        Self { lines, separator: b",;\t| "[separator as usize], framed }
    }

    /// Reads the next row that has a cell with something in it.
    #[inline]
    pub fn read(&mut self, row: &mut Row<'a>) -> Option<Extent> {
        while !self.lines.rest.is_empty() {
            row.line = self.lines.number + 1;
            if self.read_numbers(row) {
                return Some(Extent::OneLine);
            }
            row.cells.clear();
            let line = &self.lines.rest[..line_length(self.lines.rest)];
            if !has_content(row.line, line) || is_rule(line) || self.is_remark(trim(line)) {
                self.lines.take_line(line.len());
                continue;
            }
            let Some(length) = self.split(self.lines.rest, &mut row.cells) else {
                row.text = self.lines.take_line(line.len());
                row.cells = vec![line.into()];
                return Some(Extent::Unclosed);
            };
            row.text = self.lines.take_line(length);
            self.lines.number += Lines::new(row.text).count() - 1;
            // A spreadsheet saves a comment as a cell.
            if row.width() > 1 || (row.width() == 1 && !is_comment(&row.cells[0])) {
                return Some(if length > line.len() {
                    Extent::UpTo(self.lines.number)
                } else {
                    Extent::OneLine
                });
            }
        }
        None
    }

    /// The common case in one pass: a line of nothing but numbers and separators.
    #[inline]
    fn read_numbers(&mut self, row: &mut Row<'a>) -> bool {
        let (text, spaces) = (self.lines.rest, self.separator == b' ');
        let (mut start, mut end) = (0, text.len());
        row.cells.clear();
        for (at, byte) in text.bytes().enumerate() {
            if matches!(byte, b'-' | b'.' | b'0'..=b'9') {
                continue;
            }
            if byte == self.separator || (spaces && byte == b'\t') {
                if !spaces || at > start {
                    row.cells.push(text[start..at].into());
                }
                start = at + 1;
            } else if byte == b'\n' || byte == b'\r' {
                end = at;
                break;
            } else if !matches!(byte, b'e' | b'E' | b'+') {
                return false;
            }
        }
        if self.framed || !text[..end].ends_with(|c: char| c.is_ascii_digit()) {
            return false;
        }
        row.cells.push(text[start..end].into());
        row.text = self.lines.take_line(end);
        true
    }

    /// A comment of MATLAB or C, what MATLAB or Julia prints above a matrix, or a database's count of rows.
    fn is_remark(&self, line: &str) -> bool {
        let after_mark = line.strip_prefix("//").or(line.strip_prefix(">>")).or(line.strip_prefix('%'));
        let marked = after_mark.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t', '%']));
        let names_result = line.strip_suffix(" =").is_some_and(|name| !name.contains(' '));
        let gives_size = line.contains('×') && line.ends_with("}:");
        let counts_rows = self.framed
            && matches!(line.trim_start_matches('(').split_once(" row"), Some((count, _)) if is_digits(count));
        (marked || names_result || gives_size || counts_rows)
            && (self.separator == b' ' || !line.as_bytes().contains(&self.separator))
    }

    fn is_separator(&self, c: char) -> bool {
        c == char::from(self.separator) || (self.separator == b' ' && c == '\t')
    }

    fn skip_blanks(&self, text: &'a str) -> &'a str {
        text.trim_start_matches(|c| c == ' ' || (c == '\t' && self.separator != b'\t'))
    }

    /// Splits the row that `text` starts with, and gives its length; or `None` if a quote stays open.
    fn split(&self, text: &'a str, cells: &mut Vec<Cow<'a, str>>) -> Option<usize> {
        let is_end = |c| c == '\n' || c == '\r';
        let mut rest = self.skip_blanks(text);
        rest = rest.strip_prefix('|').filter(|_| self.framed).unwrap_or(rest);
        loop {
            rest = self.skip_blanks(rest);
            let (cell, after) = match self.quoted_cell(rest)? {
                Some(parts) => parts,
                None => {
                    let end = rest.find(|c| is_end(c) || self.is_separator(c)).unwrap_or(rest.len());
                    let mut marks =
                        rest[..end].match_indices(['#', '%', '/', '!']).map(|mark| mark.0).take(4);
                    let comment =
                        marks.find(|&at| self.starts_comment(&rest[..at], &rest[at..], cells.last()));
                    let (cell, after) = rest.split_at(comment.unwrap_or(end));
                    (trim(cell).into(), after)
                }
            };
            let goes_on = after.starts_with(|c| self.is_separator(c));
            if !(cell.is_empty() && (self.separator == b' ' || (self.framed && !goes_on))) {
                cells.push(cell);
            }
            if !goes_on {
                return Some(text.len() - after.len() + line_length(after));
            }
            rest = &after[1..];
        }
    }

    /// The cell and what follows it, if `text` starts with a quoted one. The outer `None` is a quote left open.
    fn quoted_cell(&self, text: &'a str) -> Option<Option<(Cow<'a, str>, &'a str)>> {
        let Some(inside) = text.strip_prefix('"') else { return Some(None) };
        let mut at = 0;
        loop {
            at += inside[at..].bytes().take(LONGEST_CELL).position(|byte| byte == b'"')?;
            let (cell, after) = (&inside[..at], &inside[at + 1..]);
            let next = if self.separator == b' ' { after } else { self.skip_blanks(after) };
            // R puts a backslash before a quote in a cell, but a path can end in one too.
            let escaped = cell.ends_with('\\') && (self.separator == b' ' || after.starts_with('"'));
            if !escaped
                && (next.is_empty() || next.starts_with(|c| self.is_separator(c) || "\n\r#".contains(c)))
            {
                let cell = trim(cell);
                let cell = if cell.contains('"') {
                    cell.replace("\\\"", "\"").replace("\"\"", "\"").into()
                } else {
                    cell.into()
                };
                return Some(Some((cell, next)));
            }
            at += match (cell.ends_with('\\'), after.starts_with('"')) {
                (true, _) => 1,
                (_, true) => 2,
                _ => return (line_length(cell) == cell.len()).then_some(None),
            };
        }
    }

    /// Whether `rest`, which follows the start `before` of a cell, is a comment. Labels can hold the same marks.
    fn starts_comment(&self, before: &str, rest: &str, previous: Option<&Cow<str>>) -> bool {
        if rest.starts_with('/') && !rest.starts_with("//") {
            return false;
        }
        let rest = &rest[..line_length(rest)];
        let apart = before.is_empty() || before.ends_with([' ', '\t']);
        let last = if before.is_empty() { previous.map_or("", |cell| cell) } else { trim(before) };
        let after_value = is_number(last) || (!last.is_empty() && is_missing(last));
        if !is_comment(rest) {
            let words = rest.strip_prefix("//").or(rest.strip_prefix(['%', '!'])).map(str::trim_start);
            // A cell of its own, such as "% error", is a label.
            let in_cell = !before.is_empty() || self.separator == b' ';
            return apart
                && in_cell
                && after_value
                && words.is_some_and(|words| words.starts_with(char::is_alphabetic));
        }
        let cell = trim(rest[1..].split(|c| self.is_separator(c)).next().unwrap_or_default());
        let spaced = rest[1..].starts_with([' ', '\t', '#']) && !trim(&rest[1..]).is_empty();
        let is_last = self.separator == b' ' || !rest.as_bytes().contains(&self.separator);
        // #3 and #ff0000 are labels, and 1.#INF is no 1.
        let is_tag = !spaced && !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_hexdigit());
        match (after_value, before.is_empty() && self.separator != b' ') {
            _ if is_tag || (before.ends_with('.') && !spaced) => false,
            (true, own_cell) => !own_cell || spaced || is_last,
            (false, own_cell) => !own_cell && apart && spaced && is_last,
        }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        let mut row = Row::default();
        self.read(&mut row).map(|_| row)
    }
}
