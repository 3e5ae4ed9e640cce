//! The `--tolerance` flag.

use super::flags::InputFlags;
use crate::failure::Failure;
use crate::note;
use nbm::{Dialect, ErrorKind, Names, Number};

pub enum Request {
    Auto,
    Given(Vec<Number>),
}

impl Request {
    pub fn parse(flags: &InputFlags) -> Result<Self, Failure> {
        let text = flags.tolerance.as_deref().unwrap_or("0");
        if text.eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        let number = |part: &str| {
            if part.len() > 1 && part.starts_with('0') && part.bytes().all(|byte| byte.is_ascii_digit()) {
                return Err(Failure::usage(format!(
                    "--tolerance {text}: write decimals with a point; commas separate the columns"
                )));
            }
            let (number, _) =
                Number::parse_with_limit(part, flags.max_digits).map_err(|error| match error.kind() {
                    ErrorKind::Limit => {
                        Failure::data(format!("--tolerance: {error}; raise it with --max-digits"))
                    }
                    _ => Failure::usage(format!("--tolerance: {error}")),
                })?;
            if number.to_string().starts_with('-') {
                Err(Failure::usage(format!("--tolerance: {part} is negative")))
            } else {
                Ok(number)
            }
        };
        text.split(',').map(number).collect::<Result<_, _>>().map(Self::Given)
    }

    /// One for each variable, given the power of ten of each one's last digit.
    pub fn resolve(&self, last_places: &[Option<i64>], names: &[String]) -> Result<Vec<Number>, Failure> {
        match self {
            Self::Given(one) if one.len() == 1 => Ok(vec![one[0].clone(); names.len()]),
            Self::Given(each) if each.len() == names.len() => Ok(each.clone()),
            Self::Given(each) => Err(Failure::usage(format!(
                "--tolerance has {} values, and the points have {} columns; give one for all, or one for each",
                each.len(),
                names.len()
            ))),
            Self::Auto => {
                // A column of fractions has no last digit: it is exact.
                let half = |place: &Option<i64>| {
                    place.map_or_else(|| "0".to_owned(), |place| format!("5e{}", place - 1))
                };
                let parse = |place| Ok(Number::parse_with_limit(&half(place), u32::MAX)?.0);
                let tolerance = last_places.iter().map(parse).collect::<Result<Vec<Number>, Failure>>()?;
                let names = Names::new(names, Dialect::Text);
                let taken: Vec<String> = names
                    .as_slice()
                    .iter()
                    .zip(&tolerance)
                    .map(|(name, value)| format!("{name} {value}"))
                    .collect();
                note(format_args!("--tolerance auto took {}", taken.join(", ")));
                Ok(tolerance)
            }
        }
    }
}
