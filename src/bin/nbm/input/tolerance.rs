//! The `--tolerance` flag.

use super::cells::{is_digits, quoted, trim};
use super::flags::InputFlags;
use crate::failure::Failure;
use crate::note;
use nbm::{Dialect, ErrorKind, Names, Number, Tolerance};

/// A measurement with this many significant digits is a double written in full.
const DIGITS_OF_A_DOUBLE: i64 = 15;

pub enum Request {
    Auto,
    Given(Vec<Tolerance>),
}

fn entry(part: &str, text: &str, max_digits: u32) -> Result<Tolerance, Failure> {
    let percent = trim(part).strip_suffix('%').map(trim);
    let digits = percent.unwrap_or(trim(part));
    if digits.len() > 1 && digits.starts_with('0') && is_digits(digits) {
        return Err(Failure::usage(format!(
            "--tolerance {text}: write decimals with a point; commas separate the columns"
        )));
    }
    let (number, _) = Number::parse_with_limit(digits, max_digits).map_err(|error| match error.kind() {
        ErrorKind::Limit => Failure::data(format!("--tolerance: {error}; raise it with --max-digits")),
        _ if error.to_string().ends_with("zero") => Failure::usage(format!("--tolerance: {error}")),
        _ => Failure::usage(format!("--tolerance: {} is not a number or a percentage", quoted(part))),
    })?;
    if number.to_string().starts_with('-') {
        return Err(Failure::usage(format!("--tolerance: {} is negative", trim(part))));
    }
    Ok(if percent.is_some() { Tolerance::Percent(number) } else { Tolerance::Absolute(number) })
}

impl Request {
    pub fn parse(flags: &InputFlags) -> Result<Self, Failure> {
        if let Some((columns, _)) = flags.tolerance_columns.as_ref().zip(flags.tolerance.as_ref())
            && !columns.iter().any(|column| super::columns::means_no_column(column))
        {
            return Err(Failure::usage(
                "--tolerance-columns gives every tolerance, so --tolerance would do nothing; leave it out, or write 0 \
                 in place of the column for a coordinate that is to take it",
            ));
        }
        let text = flags.tolerance.as_deref().unwrap_or("0");
        if text.eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        text.split(',')
            .map(|part| entry(part, text, flags.max_digits))
            .collect::<Result<_, _>>()
            .map(Self::Given)
    }

    /// One for each variable, given the power of ten of each one's last digit in text, or its digits in binary.
    pub fn resolve(
        &self,
        coordinates: &[Number],
        last_places: &[Option<i64>],
        binary_digits: &[Option<u32>],
        names: &[String],
    ) -> Result<Vec<Tolerance>, Failure> {
        match self {
            Self::Given(one) if one.len() == 1 => Ok(vec![one[0].clone(); names.len()]),
            Self::Given(each) if each.len() == names.len() => Ok(each.clone()),
            Self::Given(each) => Err(Failure::usage(format!(
                "--tolerance has {} values, and the points have {} columns; give one for all, or one for each",
                each.len(),
                names.len()
            ))),
            Self::Auto => {
                automatic(coordinates, last_places, binary_digits, &Names::new(names, Dialect::Text))
            }
        }
    }
}

/// Half a unit of each column's last digit. A column of fractions has none: it is exact.
fn automatic(
    coordinates: &[Number],
    last_places: &[Option<i64>],
    binary_digits: &[Option<u32>],
    names: &Names,
) -> Result<Vec<Tolerance>, Failure> {
    let (mut tolerances, mut taken, mut unrounded) = (Vec::new(), Vec::new(), Vec::new());
    for (variable, name) in names.as_slice().iter().enumerate() {
        let digits = binary_digits.get(variable).copied().flatten();
        // Text is slow to convert, and its size decides no more than the warning.
        let column = coordinates[variable..].iter().step_by(last_places.len());
        let greatest = column
            .take(if digits.is_some() { usize::MAX } else { 1000 })
            .fold(0.0, |most: f64, x| most.max(x.to_f64().abs()));
        let first_place = if greatest.is_normal() { greatest.log10().floor() as i64 } else { 0 };
        let place = digits.map_or(last_places[variable], |digits| Some(first_place + 1 - i64::from(digits)));
        if digits.is_some()
            || place.is_some_and(|place| place != 0 && first_place + 1 - place >= DIGITS_OF_A_DOUBLE)
        {
            unrounded.push(name.as_str());
        }
        let half = place.map_or_else(|| "0".to_owned(), |place| format!("5e{}", place - 1));
        let half = Number::parse_with_limit(&half, u32::MAX)?.0;
        taken.push(format!("{name} {half}"));
        tolerances.push(Tolerance::Absolute(half));
    }
    note(format_args!("--tolerance auto took {}", taken.join(", ")));
    if !unrounded.is_empty() {
        let kind = if binary_digits.iter().flatten().any(|&digits| digits < 15) {
            "a float's"
        } else {
            "a double's"
        };
        note(format_args!(
            "warning: the digits of {} are only {kind}, not a measurement's, so that tolerance is probably far too \
             small; give the measurement's own with --tolerance",
            unrounded.join(", ")
        ));
    }
    Ok(tolerances)
}
