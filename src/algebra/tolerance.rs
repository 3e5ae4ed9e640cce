//! How far each coordinate may be from its measured value.

use crate::numbers::{Number, Wide};
use crate::runtime::{Result, fail, try_vec};

/// The tolerance of one variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Tolerance {
    /// The same at every point.
    Absolute(Number),
    /// This many hundredths of the coordinate's magnitude, exactly.
    Percent(Number),
    /// One for each point.
    PerPoint(Vec<Number>),
}

impl std::str::FromStr for Tolerance {
    type Err = crate::Error;

    /// A number, or a percentage such as `0.5%`.
    fn from_str(text: &str) -> Result<Self> {
        match text.trim_end().strip_suffix('%') {
            Some(percent) => percent.trim_end().parse().map(Self::Percent),
            None => text.parse().map(Self::Absolute),
        }
    }
}

impl Tolerance {
    /// Converts one entry for each variable, and names the first that fails.
    pub(crate) fn row<T>(entries: &[T], convert: impl Fn(&T) -> Result<Self>) -> Result<Vec<Self>> {
        let mut row = try_vec(entries.len())?;
        for (number, entry) in (1..).zip(entries) {
            row.push(convert(entry).map_err(|error| error.at(format_args!("tolerance {number}")))?);
        }
        Ok(row)
    }

    /// Checks it against its variable's coordinates, and returns its greatest value.
    pub(super) fn greatest<'a>(
        &self,
        variable: usize,
        column: impl ExactSizeIterator<Item = &'a Number>,
    ) -> Result<Number> {
        let number = variable + 1;
        let most = |a: Number, b: Number| if b.minus(&a) > Wide::ZERO { b } else { a };
        match self {
            Self::Absolute(x) if x.is_negative() => fail!(Data, "tolerance {number}: {x} is negative"),
            Self::Percent(x) if x.is_negative() => fail!(Data, "tolerance {number}: {x}% is negative"),
            Self::Absolute(x) => Ok(x.clone()),
            Self::Percent(x) => {
                Ok(x.percent_of(&column.map(Number::abs).reduce(most).unwrap_or(Number::ZERO)))
            }
            Self::PerPoint(each) => {
                if each.len() != column.len() {
                    fail!(Data, "tolerance {number} has {} entries for {} points", each.len(), column.len());
                }
                if let Some(i) = each.iter().position(Number::is_negative) {
                    fail!(Data, "point {}, tolerance {number}: {} is negative", i + 1, each[i]);
                }
                Ok(each.iter().cloned().reduce(most).unwrap_or(Number::ZERO))
            }
        }
    }

    /// At one point, whose coordinate is `x`.
    pub(crate) fn at(&self, point: usize, x: &Number) -> Number {
        match self {
            Self::Absolute(same) => same.clone(),
            Self::Percent(percent) => percent.percent_of(&x.abs()),
            Self::PerPoint(each) => each[point].clone(),
        }
    }

    /// [`Self::at`] within 8.04 roundings: two conversions, a product and a quotient.
    #[inline]
    pub(super) fn rounded_at(&self, point: usize, x: &Number) -> Wide {
        match self {
            Self::Absolute(same) => same.to_wide(),
            Self::Percent(percent) => percent.to_wide() * x.to_wide().abs() / 100.0.into(),
            Self::PerPoint(each) => each[point].to_wide(),
        }
    }
}
