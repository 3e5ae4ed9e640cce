//! Turns rows into coordinates, and refuses the first cell that is not clearly one number.

use super::cells::{is_number, normalized, quoted};
use super::flags::{InputFlags, Mark, Separator};
use super::layout::{Layout, Role};
use super::origins::Origins;
use super::skip::Skipped;
use crate::failure::Failure;
use crate::note;
use nbm::{ErrorKind, Number};

pub struct Collector {
    coordinates: Vec<Number>,
    /// For each variable, the least power of ten that a digit stands for.
    last_places: Vec<Option<i64>>,
    origins: Origins,
    skipped: Skipped,
    rows: usize,
    zero: Number,
    max_digits: u32,
    separator: Option<Separator>,
    mark: Option<Mark>,
    /// Where each decimal mark was first seen.
    point: Option<String>,
    comma: Option<String>,
    /// Whether some comma cannot be one that separates thousands.
    clearly_decimal: bool,
    /// Whether a row of totals has been pointed out.
    warned: bool,
}

/// Like 1,234.
fn could_be_thousands(cell: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let parts = cell.trim_start_matches(['+', '-', '\u{2212}', '\u{2013}']).split_once(',');
    parts.is_some_and(|(a, b)| {
        (1..=3).contains(&a.len()) && !a.starts_with('0') && b.len() == 3 && digits(a) && digits(b)
    })
}

impl Collector {
    pub fn new(layout: &Layout, separator: Option<Separator>, skipped: Skipped, flags: &InputFlags) -> Self {
        Self {
            coordinates: Vec::new(),
            last_places: vec![None; layout.dimension],
            origins: Origins::default(),
            skipped,
            rows: 0,
            zero: "0".parse().expect("0 is a number"),
            max_digits: flags.max_digits,
            separator,
            mark: flags.decimal,
            point: None,
            comma: None,
            warned: false,
            clearly_decimal: flags.decimal.is_some(),
        }
    }

    pub fn add<'a>(
        &mut self,
        layout: &Layout,
        line: usize,
        cells: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<(), Failure> {
        if self.separator.is_some() && cells.clone().all(str::is_empty) {
            return Ok(());
        }
        self.rows += 1;
        if self.skipped.contains(self.rows - 1) {
            return Ok(());
        }
        self.origins.push(self.rows - 1, Some(line));
        let (start, width) = (self.coordinates.len(), layout.roles.len());
        self.coordinates
            .try_reserve(layout.dimension)
            .map_err(|_| Failure::data(format!("line {line}: out of memory")))?;
        self.coordinates.resize(start + layout.dimension, self.zero.clone());
        let mut count = 0;
        for (column, cell) in cells.clone().enumerate() {
            let place = || format!("line {line}, {}", layout.describe(column));
            match layout.roles.get(column) {
                Some(&Role::Variable(variable)) => {
                    let (number, last_place) = self.number(cell, place).map_err(|problem| {
                        let first = line == layout.first_line && !layout.has_header() && problem.ends_with("not a number");
                        let hint = "; if this line is a header, pass --header, and if it is a title, start it with #";
                        let hint = if first { hint } else { "" };
                        Failure::data(format!("{}: {problem}{hint}", place()))
                    })?;
                    self.coordinates[start + variable] = number;
                    let least = &mut self.last_places[variable];
                    *least = last_place
                        .map_or(*least, |place| Some(least.map_or(place, |least| least.min(place))));
                }
                Some(Role::Blank) | None if !cell.is_empty() => {
                    return Err(Failure::data(format!(
                        "{}: the row is ragged: {} is outside the table's {width} columns",
                        place(),
                        quoted(cell)
                    )));
                }
                _ if ["total", "sum", "mean", "average"]
                    .iter()
                    .any(|word| cell.eq_ignore_ascii_case(word))
                    && !self.warned =>
                {
                    note(format_args!(
                        "{}: the row marked {} is used as a point; start it with # if it is none",
                        place(),
                        quoted(cell)
                    ));
                    self.warned = true;
                }
                _ => {}
            }
            count += 1;
        }
        if count < width {
            let text = quoted(&cells.collect::<Vec<_>>().join(" "));
            return Err(Failure::data(format!(
                "line {line}, {}: the row is ragged: {text} has {count} of the table's {width} columns",
                layout.describe(count)
            )));
        }
        Ok(())
    }

    #[inline]
    fn number(&mut self, cell: &str, place: impl Fn() -> String) -> Result<(Number, Option<i64>), String> {
        let plain = Number::parse_with_limit(cell, self.max_digits);
        let parsed = match plain {
            Ok(parsed) if self.point.is_some() => return Ok(parsed),
            Ok(parsed) => parsed,
            Err(_) if cell.is_empty() => return Err("the cell is empty".to_owned()),
            Err(_) => Number::parse_with_limit(&normalized(cell), self.max_digits).map_err(|error| {
                match error.kind() {
                    ErrorKind::Limit => format!("{error}; raise it with --max-digits"),
                    _ if cell.contains('/') && error.to_string().ends_with("zero") => error.to_string(),
                    _ if is_number(&cell.replace([',', '.', '\'', ' ', '\u{a0}', '\u{202f}'], ""))
                        && !cell.contains("..")
                        && cell.len() > 4 =>
                    {
                        format!("{} is not a number; separators of thousands are not read", quoted(cell))
                    }
                    _ => format!("{} is not a number", quoted(cell)),
                }
            })?,
        };
        let (mark, own, other) = match cell.bytes().find(|byte| b".,".contains(byte)) {
            None => return Ok(parsed),
            Some(b'.') => (Mark::Point, &mut self.point, &self.comma),
            Some(_) => (Mark::Comma, &mut self.comma, &self.point),
        };
        if self.mark.is_some_and(|wanted| wanted != mark) {
            return Err(format!("{} has another decimal mark than --decimal gives", quoted(cell)));
        }
        if let Some(other) = other {
            return Err(format!(
                "{} is ambiguous: the other decimal mark is in use, at {other}",
                quoted(cell)
            ));
        }
        own.get_or_insert_with(|| format!("{}: {}", place(), quoted(cell)));
        self.clearly_decimal = self.clearly_decimal || (mark == Mark::Comma && !could_be_thousands(cell));
        Ok(parsed)
    }

    /// The coordinates, and each variable's last place.
    #[allow(clippy::type_complexity)]
    pub fn finish(self) -> Result<(Vec<Number>, Vec<Option<i64>>, Origins), Failure> {
        self.skipped.check(self.rows)?;
        if let Some(comma) = self.comma.filter(|_| !self.clearly_decimal) {
            // Semicolons are what spreadsheets use because the comma is their decimal mark.
            if self.separator != Some(Separator::Semicolon) {
                return Err(Failure::data(format!(
                    "{comma} is ambiguous: the comma may be a decimal mark or separate thousands; if it is the first, pass --decimal comma"
                )));
            }
            note(format_args!("{comma} is read with a decimal comma"));
        }
        Ok((self.coordinates, self.last_places, self.origins))
    }
}
