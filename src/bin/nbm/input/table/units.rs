//! Tells a row of units from a header, and from bad data.

use crate::input::cells::{Row, is_missing, is_number, is_value, trim};

const PREFIXES: &str = "f p n u µ μ m c d da h k M G T milli centi kilo micro nano";
const PREFIXED: &str = "m g s A K mol cd Hz N Pa J W V F C S T H l L Ω Ohm ohm eV bar rad sr Wb lm lx Bq Gy Sv M Wh Ah cal pc \
    Torr meter metre gram second volt amp ampere watt liter litre Nm";
const PLAIN: &str = "° °C °F ℃ deg degC degF degree % ‰ ppm ppb in inch inches ft feet foot yd mi mile lb lbs lbf oz psi atm \
    mmHg sec min minute h hr hour d day yr year t Å AU au a.u. arb. px pixel count rpm mph kn dB kelvin newton joule";

/// Units that are ordinary words too.
const WORDS: [&str; 7] = ["bar", "in", "min", "second", "count", "day", "year"];

/// Such as mm, m/s^2, 1/s, kg·m² or cm-1.
pub fn is_unit(cell: &str) -> bool {
    let has = |list: &str, word: &str| list.split_whitespace().any(|known| known == word);
    let is_known = |word: &str| {
        has(PLAIN, word)
            || has(PREFIXED, word)
            || PREFIXES
                .split(' ')
                .any(|prefix| word.strip_prefix(prefix).is_some_and(|base| has(PREFIXED, base)))
    };
    let is_factor = |factor: &str| {
        let word = factor.trim_end_matches(|c: char| c.is_numeric() || "^-⁻".contains(c));
        let long = word.len() > 3;
        is_known(word) || (long && word.strip_suffix('s').is_some_and(is_known))
    };
    let cell = cell.strip_prefix("1/").unwrap_or(cell);
    !cell.is_empty()
        && cell.split(['/', '*', '·', ' ', '(', ')']).all(|factor| factor.is_empty() || is_factor(factor))
        && cell.contains(|c| !"/*· ()".contains(c))
}

/// What Polars and DuckDB print under a name, where others put the unit.
fn is_type(cell: &str) -> bool {
    const TYPES: &str = "f32 f64 i8 i16 i32 i64 u8 u16 u32 u64 float double decimal int8 int16 int32 int64";
    TYPES.split(' ').any(|name| cell.split('(').next() == Some(name))
}

/// A number with its unit, such as 1.5 mm or $20.
pub fn is_quantity(cell: &str) -> bool {
    let bare = cell.trim_matches(['$', '€', '£', '¥', ' ']);
    let unit = bare.trim_start_matches(|c: char| c.is_ascii_digit() || "+-.,".contains(c));
    is_number(&bare[..bare.len() - unit.len()]) && (unit.is_empty() || is_unit(trim(unit)))
}

/// It has a word or a mark that titles have, and names hardly do.
fn is_surely_title(row: &Row) -> bool {
    const OF_TITLES: &str = "data dataset point points measured measurements result results survey table sensor my the of and from for";
    let mut words = row.cells.iter().flat_map(|cell| cell.split(|c: char| !c.is_alphanumeric() && c != '_'));
    row.cells.iter().any(|cell| cell.ends_with([':', ',']))
        || words.any(|word| OF_TITLES.split(' ').any(|known| known.eq_ignore_ascii_case(word)))
}

/// Words as a sentence starts, rather than names.
pub fn is_prose(row: &Row) -> bool {
    let word =
        |at: usize| row.cells.get(at).filter(|cell| cell.len() > 1 && cell.chars().all(char::is_alphabetic));
    let sentence = word(0).is_some_and(|first| first.starts_with(char::is_uppercase))
        && word(1).is_some_and(|second| second.chars().all(char::is_lowercase));
    !row.text.starts_with('"')
        && (sentence || is_surely_title(row) || row.cells.iter().any(|cell| cell.contains(' ')))
}

/// Whether `row` gives the units of the names `above` it.
pub fn are_units(row: &Row, above: &Row, spaces: bool) -> bool {
    let is_bracketed =
        |cell: &str| cell.starts_with(['(', '[', '<']) && !is_missing(cell) && !cell.starts_with("[,");
    if above.text.contains('|') && row.cells.iter().any(|cell| is_type(cell)) && row.count(is_value) == 0 {
        return true;
    }
    // These stand for no unit.
    let cells = || row.cells.iter().filter(|cell| !["", "-", "–", "1"].contains(&&***cell));
    if cells().any(|cell| is_number(cell) || (is_value(cell) && !is_unit(cell) && !is_bracketed(cell))) {
        return false;
    }
    let has_word =
        |cell: &str| !cell.contains(|c: char| c.is_ascii_digit()) || cell.contains(char::is_alphabetic);
    let repeats =
        row.cells.windows(2).any(|pair| pair[0] == pair[1] && !pair[0].is_empty() && !is_value(&pair[0]));
    let dashes = row.cells.iter().all(|cell| ["", "-", "–"].contains(&&**cell));
    if repeats || dashes || cells().any(|cell| is_bracketed(cell) && has_word(cell)) {
        return true;
    }
    let (known, all) = (cells().filter(|cell| is_unit(cell)).count(), cells().count());
    // Under a title, t, V and m1 are names; and l is a mistyped 1.
    let could_be_name = |cell: &str| {
        cell.trim_end_matches(char::is_numeric).len() == 1 && !["s", "m", "g", "K"].contains(&cell)
    };
    let is_sure = |cell: &std::borrow::Cow<str>| {
        is_unit(cell) && !(spaces && cell.len() == 1) && !WORDS.contains(&&**cell)
    };
    match (known == all, is_prose(above)) {
        _ if known == 0 || cells().all(|cell| cell == "l") => false,
        _ if is_surely_title(above)
            && (spaces || above.width() == 1 || cells().all(|cell| cell.len() == 1)) =>
        {
            false
        }
        // One word above another is a title as often as not.
        _ if above.width() == 1 => {
            !above.cells[0].contains(' ') && cells().all(|cell| !could_be_name(cell) && is_sure(cell))
        }
        (true, prose) => {
            !(prose && cells().any(|cell| could_be_name(cell)) && cells().all(|cell| cell.len() <= 2))
        }
        (false, prose) => !prose && cells().any(is_sure),
    }
}
