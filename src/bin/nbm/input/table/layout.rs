//! Where a table's data start, and what its columns are called.

use super::row_names::{self, are_placeholders, count_from};
use super::units::are_units;
use crate::failure::Failure;
use crate::input::cells::{Row, is_digits, is_missing, is_number, is_value, quoted};
use crate::input::columns::columns_flag;
use crate::input::no_points;
use crate::note;

pub struct Layout<'a> {
    /// The rows of the sample that are data.
    pub data: Vec<Row<'a>>,
    pub header: Option<Vec<String>>,
    pub width: usize,
    /// Columns at the start that are empty, and the columns of row names after those.
    pub margin: usize,
    pub row_names: usize,
    /// Whether `--header` would make the first row of data the header.
    pub could_have_header: bool,
}

/// The most frequent value; among equals, the first.
fn mode(values: impl DoubleEndedIterator<Item = usize> + Clone) -> Option<usize> {
    values.clone().rev().max_by_key(|&value| values.clone().filter(|&other| other == value).count())
}

/// What most rows of data look like.
struct Shape {
    width: usize,
    /// With empty cells at the end.
    raw_width: usize,
    numeric: Vec<bool>,
    /// Whether the last column numbers the rows, and so may have no name.
    ends_in_counter: bool,
}

impl Shape {
    fn of(rows: &[Row]) -> Option<Self> {
        let with = |kind: fn(&str) -> bool| rows.iter().filter(|row| row.count(kind) > 0).collect::<Vec<_>>();
        let mut body =
            Some(with(is_number)).filter(|body| !body.is_empty()).unwrap_or_else(|| with(is_value));
        // Titles with a number, and an instrument's settings, can outnumber the data.
        let has_title = |row: &&Row| !is_value(&row.cells[0]) && row.count(is_number) == 1;
        let is_setting = |row: &&Row| !is_value(&row.cells[0]) && row.text.contains([':', '=']);
        if body.len() <= 4 && !body.iter().all(has_title) {
            body.retain(|row| !has_title(row));
        }
        let words = body.iter().take_while(|row| !is_value(&row.cells[0])).count();
        if let [first, _, ..] = body[words..] {
            let kept = body[..words].iter().filter(|row| !is_setting(row) && row.width() == first.width());
            body = kept.chain(&body[words..]).copied().collect();
        }
        let width = mode(body.iter().map(|row| row.width()))?;
        let raw_width = mode(body.iter().map(|row| row.cells.len()))?.max(width);
        let numeric = |column: usize| {
            2 * body.iter().filter(|row| row.cells.get(column).is_some_and(|cell| is_value(cell))).count()
                >= body.len()
        };
        let ends_in_counter = width > 2 && row_names::is_counter(body.iter().copied(), width - 1);
        Some(Self { width, raw_width, numeric: (0..width).map(numeric).collect(), ends_in_counter })
    }

    fn values(&self, row: &Row) -> usize {
        row.cells.iter().zip(&self.numeric).filter(|(cell, numeric)| **numeric && is_value(cell)).count()
    }

    /// The index of the first row with a value wherever the data have one, or the number of rows.
    fn first_complete(&self, rows: &[Row]) -> usize {
        let all = self.numeric.iter().filter(|&&numeric| numeric).count();
        rows.iter().take_while(|row| row.width() < self.width || self.values(row) < all).count()
    }

    fn is_header(&self, row: &Row) -> bool {
        let unnamed = usize::from(self.ends_in_counter && row.cells.len() == self.width);
        (self.width - unnamed..=self.raw_width).contains(&row.width()) && self.values(row) == 0
    }

    /// A sentence has words where the data have their first number; a mistyped row of data does not.
    fn is_title(&self, row: &Row) -> bool {
        let (numbers, first) = (row.count(is_value), &row.cells[0]);
        let is_setting = first.starts_with(char::is_alphabetic) && row.text.contains([':', '=']);
        let prose = self.numeric[0] && !is_value(first) && !first.is_empty() && row.width() != self.width;
        numbers == 0
            || (is_setting && self.numeric[0])
            || (prose && 2 * numbers <= row.width() && self.values(row) + 1 < self.width.max(3))
    }

    /// Takes a row of units out of the sample.
    fn remove_units(&self, sample: &mut Vec<Row>, spaces: bool, forced: bool) {
        let is_units = |&at: &usize| {
            let (above, row) = (&sample[at - 1], &sample[at]);
            let short = above.width() + 1 == self.width && above.width() == row.width() && row.width() > 1;
            let names =
                if forced { at == 1 } else { self.is_header(above) || (short && above.count(is_value) == 0) };
            names
                && row.width() <= self.raw_width
                && (!spaces || row.width() == above.width())
                && are_units(row, above, spaces)
        };
        let last = self.first_complete(sample).max(1).min(sample.len().saturating_sub(2));
        if let Some(at) = (1..=last).rev().find(is_units) {
            let row = sample.remove(at);
            note(format_args!("line {} is taken as units: {}", row.line, row.quoted()));
        }
    }

    /// Finds a header that is not simply a name over each column, and makes it one.
    fn mend_header(&self, sample: &mut Vec<Row>, spaces: bool) -> Option<usize> {
        let data = sample.iter().position(|row| row.count(is_number) > 0 && !self.is_title(row))?;
        // pandas numbers the columns that have no names.
        if let [first, next, ..] = &sample[data..]
            && first.cells[0].is_empty()
            && first.width() == self.width
            && !next.cells[0].is_empty()
            && are_placeholders(&first.cells[1..self.width])
        {
            sample[data].cells.clear();
            return Some(data);
        }
        for at in (data.saturating_sub(2)..=data).rev() {
            let row = &sample[at];
            let is_mark = |cell: &str| !cell.is_empty() && cell.chars().all(|c| "*%/!;".contains(c));
            if at + 1 == data && row.width() == self.width + 1 && is_mark(&row.cells[0]) {
                sample[at].cells.remove(0);
                return Some(at);
            }
            if at < data && self.is_header(row) {
                return None;
            }
            // pandas prints the name of an index on a line of its own.
            let index_name = at + 2 == data && sample[at + 1].width() == 1 && row.text.starts_with(' ');
            let below = &sample[at + 1 + usize::from(index_name)..];
            if row.width() + 1 == self.width
                && below.first().is_some_and(|next| next.count(is_number) > 0)
                && row_names::is_short_header(row, below, spaces)
            {
                if are_placeholders(&row.cells) {
                    sample[at].cells.clear();
                }
                sample[at].cells.insert(0, "".into());
                if index_name {
                    sample.remove(at + 1);
                }
                return Some(at);
            }
        }
        None
    }

    fn find_header(&self, sample: &[Row], spaces: bool) -> Option<usize> {
        let mut at = sample[..self.first_complete(sample)].iter().rposition(|row| self.is_header(row))?;
        // Under a row of single words, another such row is more likely bad data than the header under a title.
        let names = |row: &Row| {
            self.is_header(row) && self.width > 1 && row.cells.iter().all(|cell| !cell.contains(' '))
        };
        while at > 0 && !spaces && names(&sample[at - 1]) {
            at -= 1;
        }
        Some(at)
    }
}

fn note_titles(titles: &[Row], width: usize) {
    let Some(last) = titles.last() else { return };
    let first = &titles[0];
    let hint = if last.width() + 1 == width && width > 2 {
        format!("; if it is a header and column 1 holds row names, pass {}", columns_flag(1..width))
    } else {
        String::new()
    };
    match titles.len() {
        1 => note(format_args!("line {} is taken as a title: {}{hint}", first.line, first.quoted())),
        count => note(format_args!(
            "{count} lines are taken as titles, from line {} to line {}: {}",
            first.line,
            last.line,
            first.quoted()
        )),
    }
}

impl<'a> Layout<'a> {
    /// For rows that are all data.
    pub fn plain(data: Vec<Row<'a>>, header: Option<Vec<String>>, width: usize) -> Self {
        Self { data, header, width, margin: 0, row_names: 0, could_have_header: false }
    }

    /// With `forced`, the first row is the header.
    pub fn find(mut sample: Vec<Row<'a>>, spaces: bool, forced: bool) -> Result<Self, Failure> {
        let shape = Shape::of(&sample[usize::from(forced).min(sample.len())..]).ok_or_else(no_points)?;
        shape.remove_units(&mut sample, spaces, forced);
        let mended = shape.mend_header(&mut sample, spaces).filter(|&at| !forced || at == 0);
        let mut header = if forced { Some(0) } else { mended.or_else(|| shape.find_header(&sample, spaces)) };
        // Above a header, only what has no value where the data start can be a title.
        let is_data = |row: &Row| {
            shape.numeric[0] && is_value(&row.cells[0]) && row.width() == shape.width && shape.width > 1
        };
        let start = match (sample[..header.unwrap_or(0)].iter().position(is_data), header) {
            (Some(data), _) => {
                header = None;
                data
            }
            (None, Some(header)) => header + 1,
            (None, None) => sample.iter().take_while(|row| shape.is_title(row)).count(),
        };
        let data = Some(sample.split_off(start)).filter(|data| !data.is_empty()).ok_or_else(no_points)?;
        let header = header.map(|at| sample.remove(at).names());
        note_titles(&sample, if header.is_some() { 0 } else { shape.width });
        let width = header.as_ref().map_or(0, Vec::len).max(shape.width);
        let mut layout = Self { could_have_header: start == 0, ..Self::plain(data, header, width) };
        layout.find_margins();
        Ok(layout)
    }

    /// The cells of a column that are not empty.
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
        let cells = self.data.iter().filter_map(move |row| Some((row.line, &**row.cells.get(column)?)));
        cells.filter(|cell| !cell.1.is_empty())
    }

    fn find_margins(&mut self) {
        let is_unnamed = |column: usize| {
            self.header.as_ref().and_then(|names| names.get(column)).is_none_or(String::is_empty)
        };
        // Only margins count as blank: a gap between columns is a missing value.
        let is_blank = |&column: &usize| {
            self.column(column).next().is_none() && is_unnamed(column) && self.data.len() > 1
        };
        self.margin = (0..self.width).take_while(is_blank).count();
        let firsts = || self.column(0).map(|cell| cell.1);
        self.row_names = match &self.header {
            Some(names) if names.is_empty() => 1,
            Some(names) => row_names::unnamed(names, self.margin..self.width, &self.data),
            None => usize::from(row_names::are_quoted(&self.data) && count_from(1, firsts())),
        };
    }

    /// Points out what is read as data, and may be none.
    pub fn note_doubts(&self) {
        let decimals = |row: &Row| row.cells.iter().all(|cell| is_missing(cell) || !is_digits(cell));
        if let [first, rest @ ..] = &self.data[..]
            && self.could_have_header
            && first.width() > 1
            && are_placeholders(&first.cells)
            && !rest.is_empty()
            && rest.iter().all(decimals)
        {
            let row = quoted(first.text);
            note(format_args!(
                "line {}: {row} is used as a point; if it numbers the columns, pass --header",
                first.line
            ));
        }
    }
}
