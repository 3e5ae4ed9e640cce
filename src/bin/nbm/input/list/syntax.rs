//! Nested brackets as programs print them: lists, tuples, matrices, calls and objects.

use crate::failure::Failure;
use crate::input::cells::{quoted, trim};
use crate::input::lines::{is_comment, line_length};

pub const OPEN: [char; 3] = ['[', '{', '('];
const CLOSE: [char; 3] = [']', '}', ')'];
const DEEPEST: usize = 40;

pub struct Node<'a> {
    pub line: usize,
    /// What comes before `:`, `=` or an arrow.
    pub key: Option<&'a str>,
    /// A scalar without its quotes, or a group as written.
    pub text: &'a str,
    pub group: Option<Box<Group<'a>>>,
}

pub struct Group<'a> {
    /// The name before the bracket, if any.
    pub head: &'a str,
    pub bracket: char,
    pub items: Vec<Node<'a>>,
    /// Whether MATLAB's `'` or NumPy's `.T` follows.
    pub transposed: bool,
}

impl<'a> Node<'a> {
    pub fn items(&self) -> &[Node<'a>] {
        self.group.as_ref().map_or(&[], |group| &group.items)
    }

    pub fn get(&self, key: &str) -> Option<&Node<'a>> {
        self.items().iter().find(|item| item.key == Some(key))
    }

    fn scalar(line: usize, text: &'a str) -> Self {
        Self { line, key: None, text, group: None }
    }
}

pub fn is_name(text: &str) -> bool {
    !text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && text.chars().all(|c| c.is_alphanumeric() || "_.".contains(c))
}

pub struct Parser<'a> {
    pub rest: &'a str,
    pub line: usize,
}

/// The items of a group so far.
#[derive(Default)]
struct Items<'a> {
    rows: Vec<Vec<Node<'a>>>,
    row: Vec<Node<'a>>,
    key: Option<&'a str>,
    /// Whether a value came after the last comma.
    filled: bool,
    /// Whether values are parted by commas, and by spaces alone.
    commas: bool,
    spaces: bool,
}

impl<'a> Items<'a> {
    fn push(&mut self, node: Node<'a>) {
        self.spaces |= std::mem::replace(&mut self.filled, true);
        self.row.push(Node { key: self.key.take(), ..node });
    }

    fn end_row(&mut self) {
        self.filled = false;
        self.rows.extend(Some(std::mem::take(&mut self.row)).filter(|row| !row.is_empty()));
    }
}

impl<'a> Parser<'a> {
    pub fn refuse<T>(&self, problem: impl std::fmt::Display) -> Result<T, Failure> {
        Err(Failure::data(format!("line {}: {problem}", self.line)))
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    /// Skips spaces and comments, and says whether a line ended.
    pub fn skip(&mut self) -> bool {
        let mut ended = false;
        loop {
            self.rest = self.rest.trim_start_matches(|c: char| {
                (c.is_whitespace() && !"\n\r".contains(c)) || "\u{feff}\u{200b}\u{1a}".contains(c)
            });
            let words_after = |mark| {
                self.rest
                    .strip_prefix(mark)
                    .is_some_and(|rest| rest.trim_start_matches(' ').starts_with(char::is_alphabetic))
            };
            let is_remark = words_after("// ")
                || words_after("-- ")
                || self.rest.starts_with('%')
                || self.rest.starts_with("```");
            if is_comment(self.rest) || is_remark {
                self.rest = &self.rest[line_length(self.rest)..];
            } else if self.eat("\r\n") || self.eat("\n") || self.eat("\r") {
                (self.line, ended) = (self.line + 1, true);
            } else {
                return ended;
            }
        }
    }

    fn string(&mut self, quote: char) -> Result<Node<'a>, Failure> {
        let (inside, mut escaped) = (&self.rest[1..], false);
        let end = inside.find(|c| {
            let ends = (c == quote && !escaped) || c == '\n' || c == '\r';
            escaped = c == '\\' && !escaped;
            ends
        });
        let Some(end) = end.filter(|&end| inside[end..].starts_with(quote)) else {
            return self.refuse("a quote is not closed");
        };
        self.rest = &inside[end + 1..];
        Ok(Node::scalar(self.line, trim(&inside[..end])))
    }

    /// The length of a word, or of words that an operator joins, as in `1 / 2` and `3*10^(-2)`.
    fn word_length(&self) -> usize {
        let is_end =
            |c: char| c.is_whitespace() || OPEN.contains(&c) || CLOSE.contains(&c) || ",;:=|\"".contains(c);
        let mut end = 0;
        loop {
            let start = end;
            end += self.rest[end..].find(is_end).unwrap_or(self.rest.len() - end);
            let (word, after) = self.rest.split_at(end);
            if let Some(arrow) = word[start..].find("->") {
                return start + arrow;
            }
            let next = after.trim_start_matches(' ');
            let joined = word.ends_with(['/', '*', '^'])
                || (next.starts_with(['/', '*', '^', '×']) && !next.starts_with("// "));
            if word.ends_with('^') && after.starts_with(['(', '{']) {
                return end
                    + after
                        .find([')', '}', '\n', '\r'])
                        .filter(|&at| after[at..].starts_with(CLOSE))
                        .map_or(0, |close| close + 1);
            } else if word.is_empty() || !joined || next.len() == after.len() {
                return end;
            }
            end += after.len() - next.len();
        }
    }

    /// A scalar, or a group with the name before it.
    pub fn value(&mut self, depth: usize) -> Result<Node<'a>, Failure> {
        if let Some(quote) = self.rest.chars().next().filter(|c| ['"', '\''].contains(c)) {
            return self.string(quote);
        }
        let (start, line) = (self.rest, self.line);
        let (word, rest) = start.split_at(self.word_length());
        // Macaulay2 puts a space between a function and its list.
        let opening = if word.starts_with(char::is_alphabetic) { rest.trim_start_matches(' ') } else { rest };
        let Some(kind) = OPEN.iter().position(|&bracket| opening.starts_with(bracket)) else {
            if word.is_empty() {
                return self
                    .refuse(format_args!("{} has no place in a list", quoted(&start[..line_length(start)])));
            }
            self.rest = rest;
            return Ok(Node::scalar(line, word));
        };
        if depth == DEEPEST {
            return self.refuse("the brackets are nested too deeply");
        }
        self.rest = &opening[1..];
        let items = self.items(kind, depth)?;
        let transposed = [".T", ".'", "'", ".transpose()"].iter().any(|mark| self.eat(mark));
        let group = Group { head: word, bracket: OPEN[kind], items, transposed };
        Ok(Node {
            line,
            key: None,
            text: &start[..start.len() - self.rest.len()],
            group: Some(Box::new(group)),
        })
    }

    /// Reads up to the closing bracket. The rows of a matrix such as `[1 2; 3 4]` become groups.
    fn items(&mut self, kind: usize, depth: usize) -> Result<Vec<Node<'a>>, Failure> {
        // NumPy wraps long rows, so only the outermost brackets take a new line for a new row.
        let (mut items, is_matrix) = (Items::default(), OPEN[kind] == '[' && depth == 0);
        loop {
            let new_line = self.skip();
            let in_row = items.filled && items.row.last().is_some_and(|last| last.group.is_none());
            if new_line && is_matrix && in_row && !self.rest.starts_with([',', ']']) {
                items.end_row();
            }
            let continues = |rest: &str| trim(&rest[..line_length(rest)]).is_empty();
            match self.rest.chars().next() {
                None => return self.refuse("the list ends with a bracket still open"),
                Some(c) if c == CLOSE[kind] => break,
                Some(c) if CLOSE.contains(&c) => {
                    return self.refuse(format_args!("\"{c}\" closes no bracket"));
                }
                _ if is_matrix && !new_line && self.rest.strip_prefix("...").is_some_and(continues) => {
                    self.eat("...");
                    self.skip();
                }
                _ if self.eat(",") => {
                    if !items.filled {
                        items.push(Node::scalar(self.line, ""));
                    }
                    (items.filled, items.commas) = (false, true);
                }
                _ if self.eat(";") => items.end_row(),
                _ if ["=>", "->", ":", "="].iter().any(|mark| self.eat(mark)) => {
                    let key = items
                        .row
                        .pop()
                        .filter(|key| items.filled && key.group.is_none() && key.key.is_none());
                    let Some(key) = key else { return self.refuse("a key is missing, or has two values") };
                    (items.key, items.filled) = (Some(key.text), false);
                }
                _ => items.push(self.value(depth + 1)?),
            }
        }
        self.rest = &self.rest[1..];
        if items.key.is_some() {
            return self.refuse("a key has no value");
        }
        if items.commas && items.spaces && !is_matrix && items.row.iter().any(|item| item.group.is_none()) {
            return self.refuse("a comma is missing: some values of the list have only spaces between them");
        }
        if items.rows.is_empty() {
            return Ok(items.row);
        }
        items.end_row();
        let row = |items: Vec<Node<'a>>| Node {
            line: items[0].line,
            key: None,
            text: items[0].text,
            group: Some(Box::new(Group { head: "", bracket: '[', items, transposed: false })),
        };
        Ok(items.rows.into_iter().map(row).collect())
    }
}
