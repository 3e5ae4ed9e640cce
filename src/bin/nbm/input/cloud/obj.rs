//! Wavefront's OBJ. The points are its `v` statements.

use super::at_line;
use crate::failure::Failure;
use crate::input::cells::{is_number, quoted, trim};
use crate::input::collect::{Source, collect};
use crate::input::columns::Columns;
use crate::input::lines::Lines;
use crate::input::table::SAMPLE;
use crate::input::{Request, Table};
use std::borrow::Cow;

const STATEMENTS: [&str; 37] = [
    "v",
    "vn",
    "vt",
    "f",
    "vp",
    "l",
    "p",
    "o",
    "g",
    "s",
    "mg",
    "mtllib",
    "usemtl",
    "maplib",
    "usemap",
    "cstype",
    "deg",
    "bmat",
    "step",
    "curv",
    "curv2",
    "surf",
    "parm",
    "trim",
    "hole",
    "scrv",
    "sp",
    "end",
    "con",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
];

/// Each statement's line and words. A backslash at the end of a line continues it.
fn statements(lines: Lines<'_>) -> impl Iterator<Item = (usize, Vec<Cow<'_, str>>)> {
    let mut lines = lines.with_content();
    std::iter::from_fn(move || {
        let ((line, mut text), mut words) = (lines.next()?, Vec::new());
        loop {
            let code = trim(text.split_once(" #").or(text.split_once("\t#")).map_or(text, |parts| parts.0));
            words.extend(code.trim_end_matches('\\').split_whitespace().map(Cow::Borrowed));
            match code.ends_with('\\').then(|| lines.next()).flatten() {
                Some(next) => text = next.1,
                None => return Some((line, words)),
            }
        }
    })
    .filter(|statement| !statement.1.is_empty())
}

pub fn read(lines: Lines, request: &Request) -> Option<Result<Table, Failure>> {
    let is_known = |words: &[Cow<str>]| STATEMENTS.contains(&&*words[0]);
    let (_, first) = statements(lines.clone())
        .take_while(|statement| is_known(&statement.1))
        .find(|statement| statement.1[0] == "v")?;
    let is_obj = first.len() > 2 && first[1..3].iter().all(|word| is_number(word));
    (is_obj && statements(lines.clone()).take(SAMPLE).all(|statement| is_known(&statement.1))).then(|| {
        // Columns are numbered as the words of a line are.
        let names = if first.len() < 7 {
            &["v", "x", "y", "z", "w", ""][..]
        } else {
            &["v", "x", "y", "z", "r", "g", "b"]
        };
        let names = (0..first.len()).map(|column| names.get(column).copied().unwrap_or_default().to_owned());
        let mut columns = Columns::of_cloud(names.collect(), request.flags)?;
        if columns.used.contains(&0) {
            return Err(Failure::usage(
                "column 1 of an OBJ file is the word v; name the coordinates, as in --columns x,y",
            ));
        }
        // A weight or a colour may follow on some lines only.
        let width = columns.used.iter().max().map_or(0, |last| last + 1).max(first.len().min(4));
        columns.roles.truncate(width);
        collect(&columns, &Source::LINES, request, |collector| {
            statements(lines.clone()).try_for_each(|(line, words)| match &*words[0] {
                "v" => collector
                    .add(line, &words[..if width < 4 { words.len() } else { words.len().min(width) }]),
                _ if is_known(&words) => Ok(()),
                other => Err(at_line(line, format_args!("{} is no statement of an OBJ file", quoted(other)))),
            })
        })
    })
}
