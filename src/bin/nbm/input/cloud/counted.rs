//! Rows of x, y and z after their count: XYZ from scanners and from chemistry, and OFF.

use super::{at_line, promised_rows};
use crate::failure::Failure;
use crate::input::cells::{Row, is_digits, is_number, is_value, trim};
use crate::input::collect::{Source, collect};
use crate::input::columns::Columns;
use crate::input::flags::Separator;
use crate::input::lines::Lines;
use crate::input::table::{Records, detect_separator};
use crate::input::{Request, Table, no_points};

/// x, y and z come first, or after an atom's name.
fn columns(first: &Row, request: &Request) -> Result<Columns, Failure> {
    let atom = usize::from(!is_value(&first.cells[0]) && !first.cells[0].is_empty());
    let name = |column: usize| column.checked_sub(atom).and_then(|axis| ["x", "y", "z"].get(axis));
    let width = if first.cells.len() <= atom + 3 {
        first.cells.len().min(first.width().max(atom + 2))
    } else {
        first.width()
    };
    Columns::of_cloud(
        (0..width).map(|column| name(column).copied().unwrap_or_default().to_owned()).collect(),
        request.flags,
    )
}

pub fn read_xyz(mut lines: Lines, request: &Request) -> Option<Result<Table, Failure>> {
    let (line, text) = lines.clone().with_content().next()?;
    let count = trim(text).trim_end_matches([',', ';']);
    let count = count.parse::<u64>().ok().filter(|_| is_digits(count) && !request.flags.header)?;
    lines.nth(line - 1);
    let mut after_remark = lines.clone();
    after_remark.next();
    let has_more = after_remark.clone().with_content().next().is_some();
    let separator =
        detect_separator(if has_more { after_remark } else { lines.clone() }, request.flags).ok()?;
    let mut records = Records::new(lines, separator);
    let start: Vec<Row> = records.clone().take(3).collect();
    let typical = start.last().filter(|row| row.count(is_number) > 1)?;
    let is_like =
        |row: &Row| row.width() == typical.width() && row.count(is_value) + 1 >= typical.count(is_value);
    let is_point = |row: &Row| is_like(row) && row.count(is_number) > 0;
    let rows = records.clone().count() as u64;
    // The line after the count is for a remark, which may hold numbers.
    let has_remark = start[0].line == line + 1 && !is_point(&start[0]);
    // A title such as a year, and a header under it.
    let is_header = |row: &Row| row.width() == typical.width() && row.count(is_value) == 0;
    let is_atom = !is_value(&typical.cells[0]) && rows.checked_sub(1) == Some(count);
    if !is_atom && start.iter().any(is_header) {
        return None;
    }
    if has_remark {
        records.next();
    }
    let held = rows - u64::from(has_remark);
    if held != count {
        let frames = if held > count { "; if the file holds several frames, keep one" } else { "" };
        return Some(Err(at_line(
            line,
            format_args!(
                "the count promises {count} points, and {held} rows follow{frames}; if this line is a title, start it with #"
            ),
        )));
    }
    let source = Source { semicolons: separator == Separator::Semicolon, ..Source::LINES };
    Some(columns(start[usize::from(has_remark)..].iter().max_by_key(|row| row.width())?, request).and_then(
        |columns| {
            collect(&columns, &source, request, |collector| {
                promised_rows(&mut records.clone(), (count, "points", line), |row| {
                    collector.add(row.line, &row.cells)
                })
            })
        },
    ))
}

pub fn read_off(lines: Lines, request: &Request) -> Option<Result<Table, Failure>> {
    let mut records = Records::new(lines, Separator::Space);
    let mut counts =
        records.next().filter(|row| ["OFF", "COFF", "NOFF", "CNOFF"].contains(&&*row.cells[0]))?;
    counts.cells.remove(0);
    if counts.cells.is_empty() {
        counts = records.next()?;
    }
    let numbers = counts.cells.iter().map(|count| count.parse().ok()).collect::<Option<Vec<u64>>>()?;
    let [vertices, faces, _] = numbers[..] else { return None };
    Some(records.clone().next().ok_or_else(no_points).and_then(|first| {
        collect(&columns(&first, request)?, &Source::LINES, request, |collector| {
            let mut records = records.clone();
            promised_rows(&mut records, (vertices, "vertices", counts.line), |row| {
                collector.add(row.line, &row.cells)
            })?;
            promised_rows(&mut records, (faces, "faces", counts.line), |_| Ok(()))?;
            super::refuse_more(records)
        })
    }))
}
