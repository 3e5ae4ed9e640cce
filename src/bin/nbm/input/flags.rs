//! The flags that say what to read.

use clap::{Args, ValueEnum};
use nbm::Number;
use std::path::PathBuf;

#[derive(Args)]
pub struct InputFlags {
    /// A table with one point to a row, a list like [[1,2],[3,4]], or OBJ, PLY, PCD, XYZ or .npy; - for standard input
    pub file: PathBuf,
    /// How far a coordinate may be from the truth: a number or a percentage such as 0.5% for all columns, one for
    /// each, or "auto" for half a unit of each column's last digit
    #[arg(short, long, value_name = "E[,E...]", allow_hyphen_values = true)]
    pub tolerance: Option<String>,
    /// For each coordinate, the column that holds its tolerances, or 0 to take --tolerance
    #[arg(long, value_name = "C[,C...]", value_delimiter = ',', allow_hyphen_values = true)]
    pub tolerance_columns: Option<Vec<String>>,

    /// The columns to use, by name or by number from 1
    #[arg(long, value_name = "C[,C...]", value_delimiter = ',', help_heading = "Input")]
    pub columns: Option<Vec<String>>,
    /// The separator, if it is not to be detected
    #[arg(long, value_enum, help_heading = "Input")]
    pub separator: Option<Separator>,
    /// The decimal mark, if it is not to be detected
    #[arg(long, value_enum, value_name = "MARK", help_heading = "Input")]
    pub decimal: Option<Mark>,
    /// The first row is a header, even if it looks like numbers
    #[arg(long, help_heading = "Input")]
    pub header: bool,
    /// The points are the columns, not the rows
    #[arg(long, help_heading = "Input")]
    pub transpose: bool,
    /// Leave out the rows that have an empty cell, NA or NaN, and list them
    #[arg(long, help_heading = "Input")]
    pub skip_missing: bool,
    /// Leave out these points, counted from 1, such as 3,10-12; or those listed in a file, as @FILE
    #[arg(long, value_name = "N[,N-M...]", help_heading = "Input")]
    pub skip_points: Vec<String>,

    /// The most digits of a number, counting the zeros that an exponent stands for
    #[arg(long, value_name = "N", default_value_t = Number::DEFAULT_MAX_DIGITS, help_heading = "Limits")]
    pub max_digits: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Separator {
    Comma,
    Semicolon,
    Tab,
    Bar,
    Space,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Mark {
    Point,
    Comma,
}

impl InputFlags {
    pub fn has_tolerance(&self) -> bool {
        self.tolerance.is_some() || self.tolerance_columns.is_some()
    }

    /// The file, and the flags that read the same points again. The tolerance is not among them.
    pub fn arguments(&self) -> Vec<String> {
        fn name(value: impl ValueEnum) -> Option<String> {
            Some(value.to_possible_value()?.get_name().to_owned())
        }
        let mut arguments = vec![self.file.display().to_string()];
        let valued = [
            ("--columns", self.columns.as_ref().map(|columns| columns.join(","))),
            ("--separator", self.separator.and_then(name)),
            ("--decimal", self.decimal.and_then(name)),
            (
                "--max-digits",
                (self.max_digits != Number::DEFAULT_MAX_DIGITS).then(|| self.max_digits.to_string()),
            ),
        ];
        let skipped = self.skip_points.iter().map(|list| ("--skip-points", Some(list.clone())));
        for (flag, value) in valued.into_iter().chain(skipped) {
            match value {
                Some(value) if value.starts_with('-') => arguments.push(format!("{flag}={value}")),
                Some(value) => arguments.extend([flag.to_owned(), value]),
                None => {}
            }
        }
        let switches = [
            ("--header", self.header),
            ("--transpose", self.transpose),
            ("--skip-missing", self.skip_missing),
        ];
        arguments.extend(switches.iter().filter(|switch| switch.1).map(|switch| switch.0.to_owned()));
        arguments
    }
}
