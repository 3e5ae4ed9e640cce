//! Finds a table's separator.

use super::records::{Records, is_rule};
use super::units::is_quantity;
use super::{SAMPLE, is_numeric_line, sample_size};
use crate::failure::Failure;
use crate::input::cells::{Row, is_missing, is_number, is_value, quoted, trim};
use crate::input::flags::{InputFlags, Mark, Separator};
use crate::input::lines::Lines;
use crate::input::notation::is_special_space;
use std::borrow::Cow;

/// A table pasted from a page may have no-break spaces between its columns. Elsewhere they group digits.
pub fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    let parts_numbers = |word: &str| {
        let parts = || word.split(is_special_space).filter(|part| !part.is_empty());
        parts().count() > 1 && parts().all(is_number) && !is_number(trim(word))
    };
    let lines = || Lines::new(text).with_content().take(SAMPLE).filter(|line| is_numeric_line(line.1));
    let parted = lines().filter(|line| line.1.split([' ', '\t']).any(parts_numbers)).count();
    if 2 * parted > lines().count() { text.replace(is_special_space, " ").into() } else { text.into() }
}

/// Polars and DuckDB draw their tables with Unicode's lines, where Markdown has bars and dashes.
pub fn with_plain_lines(text: &str) -> Cow<'_, str> {
    const UPRIGHT: [char; 5] = ['│', '┃', '║', '┆', '┊'];
    let lines = || Lines::new(text).take(SAMPLE).filter(|line| line.1.contains(|c: char| c.is_ascii_digit()));
    if 2 * lines().filter(|line| line.1.contains(UPRIGHT)).count() <= lines().count() {
        return text.into();
    }
    text.replace(UPRIGHT, "|").replace(|c| ('─'..='╿').contains(&c), "-").into()
}

pub fn detect(lines: Lines, flags: &InputFlags) -> Result<Separator, Failure> {
    let text = lines.rest;
    let declared = match text.get(..5) {
        Some("sep=,") => Some(Separator::Comma),
        Some("sep=;") => Some(Separator::Semicolon),
        _ => None,
    };
    if let Some(separator) = flags.separator.or(declared) {
        return Ok(separator);
    }
    let sample: Vec<(usize, &str)> = lines.clone().with_content().take(sample_size(lines.clone())).collect();
    if sample.iter().any(|line| is_rule(line.1))
        && 2 * sample.iter().filter(|line| line.1.contains('|')).count() >= sample.len()
    {
        return Ok(Separator::Bar);
    }
    // Where only numbers follow the last words, those words have no say.
    let words = sample.iter().rposition(|line| !is_numeric_line(line.1)).map_or(0, |last| last + 1);
    let first_line = if sample.len() >= words + 2 && words > sample.len() / 2 { sample[words].0 } else { 0 };
    let split = |separator| {
        let rows = Records::new(lines.clone(), separator).take(sample.len());
        rows.filter(|row| row.line >= first_line && row.text.contains(|c: char| c.is_ascii_digit()))
            .collect::<Vec<Row>>()
    };
    // Numbers count for a reading, and whatever looks like a broken number against it.
    let worth =
        |cell: &str| if is_number(cell) { 1 } else { -i64::from(is_value(cell) && !is_missing(cell)) };
    let score = |row: &Row| row.cells.iter().map(|cell| worth(cell)).sum::<i64>();
    // Where nothing else is sure to part the cells, the space in 1 200 more likely does.
    let strict_score = |row: &Row| {
        let is_spaced = |cell: &str| {
            cell.contains(' ') && !cell.contains(['/', '^']) && !row.text.contains('"') && is_number(cell)
        };
        // A number with its unit is refused later, by its right column.
        let worth = |cell: &str| {
            if row.width() > 1 && cell.contains(' ') && is_quantity(cell) { 1 } else { worth(cell) }
        };
        row.cells.iter().map(|cell| if is_spaced(cell) { -1 } else { worth(cell) }).sum::<i64>()
    };

    // These never occur inside a number or an ordinary label, so splitting most rows is enough.
    let sure = [(Separator::Semicolon, ';'), (Separator::Tab, '\t'), (Separator::Bar, '|')];
    for (separator, _) in sure.into_iter().filter(|pair| text.contains(pair.1)) {
        let rows = split(separator);
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        // Tabs that line columns up come in varying numbers, and are read as spaces.
        let aligned = separator == Separator::Tab
            && rows.windows(2).any(|pair| pair[0].width() != pair[1].width())
            && rows.iter().all(|row| filled(row) == filled(&rows[0]));
        let holds_two = |cell: &str| {
            cell.contains('.')
                && !is_number(cell)
                && cell.split(' ').filter(|word| is_number(word)).count() > 1
        };
        let among_spaces = separator == Separator::Tab
            && rows.iter().any(|row| row.width() > 1)
            && rows.iter().any(|row| row.cells.iter().any(|cell| holds_two(cell)))
            && split(Separator::Space).windows(2).all(|pair| pair[0].width() == pair[1].width());
        let is_split = |row: &&Row| {
            let parts = filled(row) > 1 || (row.cells[0].is_empty() && separator != Separator::Tab);
            parts && score(row) >= 0 && row.count(is_number) > 0
        };
        if among_spaces {
            return Ok(Separator::Space);
        }
        if !aligned && 2 * rows.iter().filter(is_split).count() >= rows.len().max(1) {
            return Ok(separator);
        }
    }
    let candidates = [Separator::Space, Separator::Tab, Separator::Semicolon, Separator::Comma];
    let allowed = candidates.into_iter().filter(|&separator| {
        separator != Separator::Comma || flags.decimal != Some(Mark::Comma) || text.contains('"')
    });
    let best = allowed
        .max_by_key(|&separator| split(separator).iter().map(strict_score).sum::<i64>())
        .unwrap_or(Separator::Comma);

    let integers = |line: &str| {
        line.trim()
            .trim_start_matches('-')
            .split_once(',')
            .is_some_and(|(a, b)| [a, b].iter().all(|part| part.parse::<u128>().is_ok()))
    };
    if let [(number, first), rest @ ..] = &sample[..]
        && best == Separator::Comma
        && flags.decimal.is_none()
        && !rest.is_empty()
        && !first.trim().contains([',', ' '])
        && !is_value(first.trim())
        && rest.iter().all(|line| integers(line.1))
    {
        return Err(Failure::data(format!(
            "line {}, column 1: {} is ambiguous under the one name on line {number}: two integers, or one number with a decimal \
             comma; say which with --separator comma or --decimal comma",
            rest[0].0,
            quoted(rest[0].1.trim())
        )));
    }
    Ok(best)
}
