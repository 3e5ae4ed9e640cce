//! Lines, and which of them hold no data.

use super::cells::{is_spreadsheet_error, trim};

/// Every line with its number, whether it ends in LF, CRLF or CR.
#[derive(Clone)]
pub struct Lines<'a> {
    pub rest: &'a str,
    /// Of the last line given.
    pub number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, number: 0 }
    }

    /// Takes the next `length` bytes as a line.
    #[inline]
    pub fn take_line(&mut self, length: usize) -> &'a str {
        let (line, after) = self.rest.split_at(length);
        self.rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
        self.number += 1;
        line
    }

    pub fn with_content(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        self.filter(|&(number, line)| has_content(number, line))
    }
}

pub fn line_length(text: &str) -> usize {
    text.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(text.len())
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        let line = (!self.rest.is_empty()).then(|| self.take_line(line_length(self.rest)))?;
        Some((self.number, line))
    }
}

pub fn is_comment(text: &str) -> bool {
    text.starts_with('#') && !is_spreadsheet_error(text)
}

/// Neither blank nor a comment, nor the fence of a paste from Markdown.
pub fn has_content(number: usize, line: &str) -> bool {
    let line = trim(line);
    let declares_separator = number == 1 && line.len() == 5 && line.starts_with("sep=");
    !(line.is_empty() || is_comment(line) || line.starts_with("```") || declares_separator)
}
