//! Where a table's data start, what its columns are called, and which of them are used.

use super::cells::{Row, Splitter, all_lines, is_number, is_value, quoted};
use super::flags::{InputFlags, Separator};
use crate::failure::Failure;
use crate::note;

pub struct Layout {
    pub first_line: usize,
    /// For each column, the variable that it gives.
    pub roles: Vec<Role>,
    header: Option<Vec<String>>,
    pub dimension: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Variable(usize),
    Ignored,
    /// Empty as far as the sample goes. It must stay so.
    Blank,
}

/// The most frequent value; among equals, the first.
fn mode(values: impl DoubleEndedIterator<Item = usize> + Clone) -> Option<usize> {
    values.clone().rev().max_by_key(|&value| values.clone().filter(|&other| other == value).count())
}

fn no_points() -> Failure {
    Failure::data("there are no points: the file has no row of numbers")
}

impl Layout {
    pub fn of_list(rows: &[Row], flags: &InputFlags) -> Result<Self, Failure> {
        let first = rows.first().ok_or_else(no_points)?;
        Self::new(&rows[..rows.len().min(super::SAMPLE)], first.cells.len(), None, flags)
    }

    pub fn of_table(
        sample: &[Row],
        separator: Separator,
        text: &str,
        flags: &InputFlags,
    ) -> Result<Self, Failure> {
        let skipped = usize::from(flags.header).min(sample.len());
        let with_numbers: Vec<&Row> =
            sample[skipped..].iter().filter(|row| row.cells.iter().any(|cell| is_number(cell))).collect();
        let body = if with_numbers.is_empty() {
            sample[skipped..].iter().filter(|row| row.cells.iter().any(|cell| is_value(cell))).collect()
        } else {
            with_numbers
        };
        let has_title = |row: &&Row| {
            !is_value(&row.cells[0]) && row.cells.iter().filter(|cell| is_number(cell)).count() == 1
        };
        // With as many titles as rows of data, the data decide the width.
        let body: Vec<&Row> = if body.len() <= 4 && !body.iter().all(has_title) {
            body.into_iter().filter(|row| !has_title(row)).collect()
        } else {
            body
        };
        let (width, raw_width) = mode(body.iter().map(|row| row.width()))
            .zip(mode(body.iter().map(|row| row.cells.len())))
            .ok_or_else(no_points)?;
        let numeric = |column: usize| {
            2 * body.iter().filter(|row| row.cells.get(column).is_some_and(|cell| is_value(cell))).count()
                >= body.len()
        };
        let numeric: Vec<bool> = (0..width).map(numeric).collect();
        let values = |row: &Row| {
            row.cells.iter().zip(&numeric).filter(|(cell, numeric)| **numeric && is_value(cell)).count()
        };
        let is_header = |row: &Row| (width..=raw_width.max(width)).contains(&row.width()) && values(row) == 0;
        // A sentence has words where the data have their first number; a mistyped row of data does not.
        let is_title = |row: &Row| {
            let numbers = row.cells.iter().filter(|cell| is_value(cell)).count();
            let prose =
                numeric[0] && !is_value(&row.cells[0]) && !row.cells[0].is_empty() && row.width() != width;
            numbers == 0 || (prose && 2 * numbers <= row.width() && values(row) + 1 < width.max(3))
        };
        let complete = sample
            .iter()
            .position(|row| row.width() >= width && values(row) == numeric.iter().filter(|&&n| n).count());
        let before = &sample[..complete.unwrap_or(sample.len())];
        let mut header = if flags.header { Some(0) } else { before.iter().rposition(is_header) };
        let units = |row: &Row| {
            row.cells.iter().any(|cell| cell.starts_with(['(', '[']))
                || row.cells.windows(2).any(|pair| pair[0] == pair[1] && !pair[0].is_empty())
        };
        // Under a row of single words, another such row is more likely bad data than the header under a title.
        let names =
            |row: &Row| is_header(row) && width > 1 && row.cells.iter().all(|cell| !cell.contains(' '));
        while let Some(at @ 1..) = header
            && separator != Separator::Space
            && names(&sample[at - 1])
            && !units(&sample[at])
        {
            header = Some(at - 1);
        }
        let below = header.map_or(0, |header| header + 1);
        // A row of units may follow the names.
        header = header
            .map(|at| if at > 0 && units(&sample[at]) && is_header(&sample[at - 1]) { at - 1 } else { at });
        // Above a header, only what has no value where the data start can be a title.
        let start = match sample[..header.unwrap_or(0)]
            .iter()
            .position(|row| numeric[0] && is_value(&row.cells[0]) && row.width() == width && width > 1)
        {
            Some(data) => {
                header = None;
                data
            }
            None if header.is_some() => below,
            None => sample.iter().position(|row| !is_title(row)).ok_or_else(no_points)?,
        };
        let data = sample.get(start..).filter(|data| !data.is_empty()).ok_or_else(no_points)?;
        for (_, row) in sample[..start].iter().enumerate().filter(|row| Some(row.0) != header) {
            note(format_args!(
                "line {} is taken as a title: {}",
                row.line,
                quoted(row.cells[..row.width()].join(" ").trim())
            ));
        }
        let header = header.map(|at| sample[at].cells[..sample[at].width()].to_vec());
        let header = header.or_else(|| commented_header(text, data[0].line, separator, width, flags));
        Self::new(data, header.as_ref().map_or(width, |header| header.len().max(width)), header, flags)
    }

    fn new(
        data: &[Row],
        width: usize,
        header: Option<Vec<String>>,
        flags: &InputFlags,
    ) -> Result<Self, Failure> {
        let mut layout =
            Self { first_line: data[0].line, roles: vec![Role::Ignored; width], header, dimension: 0 };
        let cells = |column: usize| {
            data.iter().filter_map(move |row| {
                Some((row.line, row.cells.get(column).filter(|cell| !cell.is_empty())?))
            })
        };
        let chosen = match &flags.columns {
            Some(wanted) => {
                wanted.iter().map(|wanted| layout.find(wanted.trim())).collect::<Result<Vec<_>, _>>()?
            }
            None => {
                // Only margins count as blank: a gap between columns is a missing value.
                let margin = (0..width)
                    .take_while(|&column| {
                        cells(column).next().is_none() && layout.name(column).is_empty() && data.len() > 1
                    })
                    .count();
                layout.roles[..margin].fill(Role::Blank);
                let is_label = |column: usize| {
                    let (words, all) =
                        (cells(column).filter(|cell| !is_value(cell.1)).count(), cells(column).count());
                    (2 * words > all && all > 1)
                        || (layout.header.is_some() && layout.name(column).is_empty() && column == 0)
                };
                let numeric: Vec<usize> = (margin..width).filter(|&column| !is_label(column)).collect();
                if let Some((column, (line, cell))) = (margin..width)
                    .filter(|&column| is_label(column))
                    .find_map(|column| Some((column, cells(column).next()?)))
                {
                    let suggestion: Vec<String> =
                        numeric.iter().map(|column| (column + 1).to_string()).collect();
                    return Err(Failure::data(format!(
                        "line {line}, {}: {} looks like a label, not a coordinate; pick the columns to use with --columns {}",
                        layout.describe(column),
                        quoted(cell),
                        suggestion.join(",")
                    )));
                }
                numeric
            }
        };
        for (variable, &column) in chosen.iter().enumerate() {
            if std::mem::replace(&mut layout.roles[column], Role::Variable(variable)) != Role::Ignored {
                return Err(Failure::usage(format!("--columns names {} twice", layout.describe(column))));
            }
        }
        layout.dimension = chosen.len();
        if chosen.is_empty() { Err(no_points()) } else { Ok(layout) }
    }

    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    fn name(&self, column: usize) -> &str {
        self.header.as_ref().and_then(|header| header.get(column)).map_or("", String::as_str)
    }

    pub fn describe(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => format!("column {} ({})", column + 1, quoted(name)),
        }
    }

    /// By exact name, then by number, then by name in any case.
    fn find(&self, wanted: &str) -> Result<usize, Failure> {
        let width = self.roles.len();
        let matching = |same: &dyn Fn(&str) -> bool| {
            (0..width).filter(|&column| !wanted.is_empty() && same(self.name(column))).collect::<Vec<_>>()
        };
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=width).contains(number))
            .map(|number| number - 1);
        let ways = [
            matching(&|name| name == wanted),
            numbered.into_iter().collect(),
            matching(&|name| name.to_lowercase() == wanted.to_lowercase()),
        ];
        match ways.into_iter().find(|found| !found.is_empty()).as_deref() {
            Some(&[column]) => Ok(column),
            Some(_) => Err(Failure::usage(format!(
                "--columns: several columns are called {}; give a number",
                quoted(wanted)
            ))),
            None => {
                let names: Vec<String> =
                    self.header.iter().flatten().take(30).map(|name| quoted(name)).collect();
                let known = if names.is_empty() { String::new() } else { format!(": {}", names.join(", ")) };
                Err(Failure::usage(format!(
                    "--columns: there is no column {}; the file has {width}{known}",
                    quoted(wanted)
                )))
            }
        }
    }

    /// For each variable.
    pub fn names(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.dimension];
        for (column, role) in self.roles.iter().enumerate() {
            if let Role::Variable(variable) = *role {
                self.name(column).clone_into(&mut names[variable]);
            }
        }
        names
    }
}

/// NumPy and gnuplot put the header in a comment. It could be any remark, so it counts only when `--columns`
/// asks for a name in it.
fn commented_header(
    text: &str,
    first_line: usize,
    separator: Separator,
    width: usize,
    flags: &InputFlags,
) -> Option<Vec<String>> {
    let (number, line) = all_lines(text).nth(first_line.checked_sub(2)?)?;
    let row = Splitter::new(separator).row(number, line.trim().strip_prefix('#')?.trim());
    let asked = flags.columns.iter().flatten().any(|wanted| row.cells.contains(wanted) && !is_number(wanted));
    (asked && row.width() == width).then_some(row.cells)
}
