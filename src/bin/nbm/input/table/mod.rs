//! Reads a table: one point to a row, under titles and a header.

mod layout;
mod records;
mod row_names;
mod separator;
mod units;

pub use records::Records;
pub use separator::detect as detect_separator;
pub use units::is_unit;

use super::cells::{ABBREVIATED, Row, is_ellipsis, is_missing, is_number, is_value, quoted, trim};
use super::collect::{Source, collect};
use super::columns::{Columns, columns_flag};
use super::flags::{InputFlags, Separator};
use super::lines::Lines;
use super::{Request, Table, no_points};
use crate::failure::Failure;
use crate::note;
use layout::Layout;
use records::Extent;

/// The rows that the separator and the layout are judged from.
pub const SAMPLE: usize = 300;
/// The most lines of titles before those.
const MOST_TITLES: usize = 3000;

/// No letter but an exponent's.
fn is_numeric_line(line: &str) -> bool {
    line.contains(|c: char| c.is_ascii_digit())
        && !line.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c))
}

fn sample_size(lines: Lines) -> usize {
    SAMPLE + lines.with_content().take(MOST_TITLES).position(|line| is_numeric_line(line.1)).unwrap_or(0)
}

/// MATLAB prints a factor such as `1.0e+03 *` above a matrix.
fn common_factor(row: &Row) -> Option<i64> {
    let factor = trim(row.text).strip_suffix('*')?.trim_end().strip_prefix("1.0")?;
    factor.trim_start_matches('0').strip_prefix('e')?.parse::<i16>().ok().map(i64::from)
}

pub fn read(text: &str, request: &Request) -> Result<Table, Failure> {
    let (flags, text) = (request.flags, separator::with_plain_spaces(text));
    let text = separator::with_plain_lines(&text);
    let lines = Lines::new(&text);
    let separator = separator::detect(lines.clone(), flags)?;
    let records = Records::new(lines.clone(), separator);
    let mut sample: Vec<Row> = records.clone().take(sample_size(lines.clone())).collect();
    let scale = sample.first().and_then(common_factor).inspect(|_| drop(sample.remove(0))).unwrap_or(0);
    let mut layout = Layout::find(sample, separator == Separator::Space, flags.header)?;
    let first_line = layout.data[0].line;
    let source = Source { semicolons: separator == Separator::Semicolon, scale, ..Source::LINES };
    if flags.transpose {
        let mut rows = Vec::new();
        each_row(records, first_line, |row| {
            rows.push(Row { cells: row.cells.iter().skip(layout.margin).cloned().collect(), ..*row });
            Ok(())
        })?;
        return read_transposed(&rows, layout.row_names > 0, source, request);
    }
    layout.note_doubts();
    layout.header = layout.header.take().or_else(|| commented_header(lines, &layout, separator, flags));
    let columns = choose_columns(&layout, &source, flags)?;
    let first_row = layout.header.is_none().then_some((first_line, layout.could_have_header));
    let source = Source { first_row, header_line: layout.header.is_some().then_some(first_line), ..source };
    collect(&columns, &source, request, |collector| {
        each_row(records.clone(), first_line, |row| collector.add(row.line, &row.cells))
    })
}

fn each_row<'a>(
    mut records: Records<'a>,
    first_line: usize,
    mut visit: impl FnMut(&Row<'a>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (mut row, mut noted) = (Row::default(), false);
    while let Some(extent) = records.read(&mut row) {
        match extent {
            _ if row.line < first_line => continue,
            Extent::Unclosed => {
                return Err(Failure::data(format!("line {}: a quote is not closed", row.line)));
            }
            Extent::UpTo(last) if !std::mem::replace(&mut noted, true) => {
                note(format_args!(
                    "lines {} to {last} are one row, since a quoted cell goes over them",
                    row.line
                ));
            }
            _ => {}
        }
        visit(&row)?;
    }
    Ok(())
}

/// Reads rows that are all data.
pub fn read_rows(
    rows: &[Row],
    header: Option<Vec<String>>,
    source: &Source,
    request: &Request,
) -> Result<Table, Failure> {
    let width = header.as_ref().map_or(rows.first().ok_or_else(no_points)?.cells.len(), Vec::len);
    let sample = rows[..rows.len().min(SAMPLE)].to_vec();
    let row_names = header.as_ref().map_or(0, |names| row_names::unnamed(names, 0..width, &sample));
    let layout = Layout { row_names, ..Layout::plain(sample, header, width) };
    let columns = choose_columns(&layout, source, request.flags)?;
    collect(&columns, source, request, |collector| {
        rows.iter().try_for_each(|row| collector.add(row.line, &row.cells))
    })
}

/// Reads rows that each hold one coordinate of every point, perhaps after its name.
pub fn read_transposed(
    rows: &[Row],
    named: bool,
    source: Source,
    request: &Request,
) -> Result<Table, Failure> {
    let width = rows.iter().map(Row::width).max().ok_or_else(no_points)?;
    if let Some(row) = rows.iter().find(|row| row.cells.len() < width) {
        let (line, count) = (row.line, row.cells.len());
        return Err(Failure::data(format!(
            "line {line}: the row is ragged: {} has {count} of {width} values",
            row.quoted()
        )));
    }
    let is_name = |row: &Row| row.cells.first().is_some_and(|cell| !is_value(cell) && !is_missing(cell));
    let first = usize::from(named || rows.iter().all(is_name));
    let column = |at: usize| Row {
        line: at + 1 - first,
        text: "",
        cells: rows.iter().map(|row| row.cells[at].clone()).collect(),
    };
    let points: Vec<Row> = (first..width).map(column).collect();
    let header = rows.iter().all(is_name).then(|| column(0).names());
    read_rows(&points, header, &Source { has_lines: false, ..source }, request)
}

/// Without `--columns`, all but row names are coordinates, and so must be numbers.
fn choose_columns(layout: &Layout, source: &Source, flags: &InputFlags) -> Result<Columns, Failure> {
    let mut columns = Columns::new(layout.header.clone().unwrap_or_default(), layout.width);
    columns.choose(flags, |columns| {
        let first = layout.margin + layout.row_names;
        let is_index = |&column: &usize| {
            let header = layout.header.as_deref();
            header.is_some_and(|names| row_names::is_moved_index(names, column, layout.width, &layout.data))
        };
        let (moved, free): (Vec<usize>, Vec<usize>) =
            (first..layout.width).filter(|&column| columns.is_free(column)).partition(is_index);
        let is_label = |column: usize| {
            let cells = || layout.column(column).map(|cell| cell.1);
            let is_word = |cell: &&str| !is_value(cell) && !is_missing(cell);
            let never_numbers = !cells().any(is_number) && !cells().all(is_missing);
            cells().count() > 1
                && !cells().all(units::is_quantity)
                && (2 * cells().filter(is_word).count() > cells().count() || never_numbers)
        };
        let is_empty = |column| {
            layout.data.len() > 1
                && !flags.skip_missing
                && layout.column(column).all(|cell| is_missing(cell.1))
        };
        if let Some(row) = layout.data.iter().find(|row| {
            free.iter().any(|&column| row.cells.get(column).is_some_and(|cell| is_ellipsis(cell)))
        }) {
            return Err(Failure::data(format!("{}: {ABBREVIATED}", source.row(row.line))));
        }
        let (bad, good): (Vec<usize>, Vec<usize>) =
            free.iter().partition(|&&column| is_label(column) || is_empty(column));
        // With no column to suggest, the first cell's own fault says more.
        if let ([column, ..], [_, ..]) = (&bad[..], &good[..]) {
            let (line, problem) = match layout.column(*column).find(|cell| !is_missing(cell.1)) {
                Some((line, cell)) => {
                    (line, format!("{} looks like a label, not a coordinate", quoted(cell)))
                }
                None => (layout.data[0].line, "the column is empty, or its values are missing".to_owned()),
            };
            let (row, column) = (source.row(line), columns.describe(*column));
            return Err(Failure::data(format!(
                "{row}, {column}: {problem}; pick the columns to use with {}",
                columns_flag(good)
            )));
        }
        let which = match (layout.row_names, moved.first()) {
            (0, moved) => moved.map(|column| format!("column {} is", column + 1)),
            (1, _) => Some(format!("column {first} is")),
            _ => Some(format!("columns {} to {first} are", layout.margin + 1)),
        };
        which.into_iter().for_each(|which| note(format_args!("{which} taken as row names, and left out")));
        note_numbering(layout, &free, columns);
        Ok(free)
    })?;
    if flags.columns.is_none() {
        columns.keep_blank(layout.margin);
    }
    Ok(columns)
}

/// A column with a name is a coordinate, even if it only numbers the rows.
fn note_numbering(layout: &Layout, used: &[usize], columns: &Columns) {
    let Some(names) = layout.header.as_deref().filter(|_| used.len() > 1) else { return };
    if let Some(&index) = used.iter().find(|&&column| row_names::is_named_index(names, column, &layout.data))
    {
        note(format_args!(
            "{} is used as a coordinate; if it only numbers the rows, pass {}",
            columns.describe(index),
            columns_flag(used.iter().copied().filter(|&column| column != index))
        ));
    }
}

/// NumPy and gnuplot put the header in a comment. It could be any remark, so it counts only when a flag asks for a
/// name in it.
fn commented_header(
    mut lines: Lines,
    layout: &Layout,
    separator: Separator,
    flags: &InputFlags,
) -> Option<Vec<String>> {
    let line = trim(lines.nth(layout.data[0].line.checked_sub(2)?)?.1);
    let comment = line.strip_prefix("//").or(line.strip_prefix(['#', '%']))?;
    let names = |separator| Records::new(Lines::new(comment), separator).next().map(|row| row.names());
    let mut wanted =
        flags.columns.iter().chain(&flags.tolerance_columns).flatten().filter(|wanted| !is_number(wanted));
    let names = [separator, Separator::Comma, Separator::Space]
        .into_iter()
        .filter_map(names)
        .find(|names| names.len() == layout.width)?;
    wanted.any(|wanted| names.contains(wanted)).then_some(names)
}
