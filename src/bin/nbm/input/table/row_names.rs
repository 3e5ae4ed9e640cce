//! Finds the names or numbers that R and pandas put before each row.

use super::units::is_prose;
use crate::input::cells::{Row, is_digits, is_value};
use std::collections::HashSet;

/// Whether the cells are 0, 1, 2, ... or start from `first` in the same way.
pub fn count_from<'a>(first: usize, cells: impl Iterator<Item = &'a str>) -> bool {
    cells.zip(first..).all(|(cell, number)| cell.parse() == Ok(number))
}

fn firsts<'a>(data: &'a [Row]) -> impl Iterator<Item = &'a str> + Clone {
    data.iter().map(|row| &*row.cells[0])
}

/// What R and pandas print over columns that have no names: [,1] [,2], or 0 1.
pub fn are_placeholders(names: &[std::borrow::Cow<str>]) -> bool {
    let of_r = names
        .iter()
        .map(|name| name.strip_prefix("[,").and_then(|name| name.strip_suffix(']')).unwrap_or(""));
    !names.is_empty() && (count_from(1, of_r) || count_from(0, names.iter().map(|name| &**name)))
}

/// R quotes row names, and no numbers.
pub fn are_quoted(data: &[Row]) -> bool {
    let quotes_all = |row: &Row| row.text.matches('"').count() >= 2 * row.width();
    data.iter().all(|row| row.text.starts_with('"')) && !data.iter().all(quotes_all)
}

/// Whether `row`, which is one cell short, heads all columns but the first. It could as well be a title.
pub fn is_short_header(row: &Row, data: &[Row], spaces: bool) -> bool {
    if firsts(data).collect::<HashSet<_>>().len() < data.len() {
        return false;
    }
    let integers = firsts(data).all(is_digits);
    let labels =
        firsts(data).all(|cell| !is_value(cell) || cell.ends_with(",]") || cell.matches('-').count() == 2);
    let counter = data.len() > 1 && (0..2).any(|first| count_from(first, firsts(data)));
    // Printed tables are flush right.
    let lined_up =
        spaces && row.text.starts_with(' ') && row.text.chars().count() == data[0].text.chars().count();
    if row.count(is_value) > 0 {
        return lined_up && (integers || labels) && are_placeholders(&row.cells);
    }
    let names = row.width() > 1 && !is_prose(row);
    are_quoted(data)
        || (lined_up && (integers || labels))
        || (names && (counter || labels || (integers && row.text.starts_with('"'))))
}

/// Whether a column numbers three rows or more.
pub fn is_counter<'a, 'b: 'a>(rows: impl Iterator<Item = &'a Row<'b>> + Clone, column: usize) -> bool {
    let cells = rows.map(|row| row.cells.get(column).map_or("", |cell| cell));
    cells.clone().count() > 2 && (0..2).any(|first| count_from(first, cells.clone()))
}

/// Whether a column is an index that has been moved from the front: the only one with no name, and a counter.
pub fn is_moved_index(header: &[String], column: usize, width: usize, data: &[Row]) -> bool {
    let is_unnamed = |column: &usize| header.get(*column).is_none_or(|name| is_no_name(name));
    column > 0 && is_counter(data.iter(), column) && (0..width).filter(is_unnamed).eq([column])
}

/// Whether a column is a counter, and is called what counters are.
pub fn is_named_index(header: &[String], column: usize, data: &[Row]) -> bool {
    const NAMES: [&str; 8] = ["index", "idx", "id", "level_0", "row", "rowid", "no", "no."];
    header.get(column).is_some_and(|name| NAMES.iter().any(|usual| usual.eq_ignore_ascii_case(name)))
        && is_counter(data.iter(), column)
}

/// pandas gives a name of its own to an index that it reads back.
fn is_no_name(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: 0")
}

/// How many of the `columns`, from the first, hold row names: those that the header leaves without a name.
pub fn unnamed(header: &[String], columns: std::ops::Range<usize>, data: &[Row]) -> usize {
    let is_unnamed = |column: usize| header.get(column).is_some_and(|name| is_no_name(name));
    // Further levels of an index are labels or integers.
    let is_level = |column: usize| {
        data.iter().filter_map(|row| row.cells.get(column)).all(|cell| is_digits(cell) || !is_value(cell))
    };
    let count = columns
        .clone()
        .take_while(|&column| is_unnamed(column) && (column == columns.start || is_level(column)))
        .count();
    if count < columns.len() { count } else { 0 }
}
