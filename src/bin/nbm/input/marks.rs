//! Settles a file's decimal mark from all its numbers, so that 1,234 is read only where the file shows how.

use super::cells::quoted;
use super::flags::Mark;
use super::notation::{Evidence, evidence_of, respell};
use crate::failure::Failure;
use crate::note;
use nbm::{ErrorKind, Number};

/// A number, and the power of ten of its last digit.
pub type Written = (Number, Option<i64>);

pub struct Marks {
    given: Option<Mark>,
    max_digits: u32,
    /// A power of ten that multiplies every number.
    scale: i64,
    /// For each mark: the first cell where it is clearly decimal, and the first where it could be either.
    decimal: [Option<String>; 2],
    either: [Option<String>; 2],
    grouped: bool,
    /// For each column, whether all its numbers are like 1.234.
    always_three_places: Vec<bool>,
}

impl Marks {
    pub fn new(given: Option<Mark>, max_digits: u32, scale: i64, columns: usize) -> Self {
        let (decimal, either) = Default::default();
        Self {
            given,
            max_digits,
            scale,
            decimal,
            either,
            grouped: false,
            always_three_places: vec![true; columns],
        }
    }

    #[inline]
    pub fn read(&mut self, cell: &str, column: usize, place: impl Fn() -> String) -> Result<Written, String> {
        let plain = self.scale == 0 && self.given != Some(Mark::Comma);
        let (written, evidence) = match plain.then(|| Number::parse_with_limit(cell, self.max_digits)) {
            Some(Ok(written)) if self.decimal[Mark::Point as usize].is_some() => return Ok(written),
            Some(Ok(written)) => {
                (written, evidence_of(cell.trim_start_matches(['+', '-', '\u{2212}']), Mark::Point))
            }
            _ => self.respelt(cell)?,
        };
        self.always_three_places[column] &= evidence == Evidence::Either(Mark::Point);
        let seen = || format!("{}: {}", place(), quoted(cell));
        match evidence {
            Evidence::None => {}
            Evidence::Either(mark) => _ = self.either[mark as usize].get_or_insert_with(seen),
            Evidence::Decimal(mark) | Evidence::Grouped(mark) => {
                if let Some(other) = &self.decimal[mark.other() as usize] {
                    return Err(format!(
                        "{} is ambiguous: the other decimal mark is in use, at {other}",
                        quoted(cell)
                    ));
                }
                if self.given == Some(mark.other()) {
                    return Err(format!("{} has another decimal mark than --decimal gives", quoted(cell)));
                }
                self.decimal[mark as usize].get_or_insert_with(seen);
                self.grouped |= evidence == Evidence::Grouped(mark);
            }
        }
        Ok(written)
    }

    fn respelt(&self, cell: &str) -> Result<(Written, Evidence), String> {
        let no_number = || format!("{} is not a number", quoted(cell));
        let (mut text, evidence) = respell(cell, self.given).ok_or_else(no_number)?;
        if self.scale != 0 {
            if text.contains(['e', '/']) {
                return Err(format!(
                    "{} stands under a common factor, where only decimals may",
                    quoted(cell)
                ));
            }
            text = format!("{text}e{}", self.scale);
        }
        let written = Number::parse_with_limit(&text, self.max_digits).map_err(|error| match error.kind() {
            ErrorKind::Limit => {
                let limit = self.max_digits;
                format!("{} is past the limit of {limit} digits, written out in full; raise it with --max-digits", quoted(cell))
            }
            _ => format!("{}: the denominator is zero", quoted(cell)),
        })?;
        Ok((written, evidence))
    }

    /// The decimal mark to read the file again with, if some of its marks turn out to separate thousands.
    pub fn second_reading(&self, semicolons: bool) -> Result<Option<Mark>, Failure> {
        let ambiguous = |cell: &str| {
            Err(Failure::data(format!(
                "{cell} is ambiguous: its mark may be a decimal one or separate thousands; say which mark is the \
                 decimal one with --decimal comma or --decimal point"
            )))
        };
        let thousands = |cell: &str, mark| {
            note(format_args!(
                "{cell} is read with a separator of thousands, since other numbers have the other decimal mark"
            ));
            Ok(Some(mark))
        };
        match (&self.decimal, &self.either) {
            _ if self.given.is_some() => Ok(None),
            ([Some(_), _], [_, Some(comma)]) => thousands(comma, Mark::Point),
            // Such a column is as likely to come from another program, with three decimals.
            ([_, Some(_)], [Some(point), _]) if !self.grouped && self.always_three_places.contains(&true) => {
                ambiguous(point)
            }
            ([_, Some(_)], [Some(point), _]) => thousands(point, Mark::Comma),
            // Semicolons are what spreadsheets use because the comma is their decimal mark.
            ([None, None], [None, Some(comma)]) if semicolons => {
                note(format_args!("{comma} is read with a decimal comma"));
                Ok(None)
            }
            ([None, None], [_, Some(comma)]) => ambiguous(comma),
            _ => Ok(None),
        }
    }
}
