//! Turns rows into points, and refuses the first cell that is not clearly one number.

use super::cells::{ABBREVIATED, is_ellipsis, is_missing, is_number, is_value, listed, quoted};
use super::columns::{Columns, Role};
use super::flags::Mark;
use super::marks::{Marks, Written};
use super::origins::Origins;
use super::{Request, Table, no_points};
use crate::failure::Failure;
use crate::note;
use nbm::{Number, Points};
use std::borrow::Cow;

/// What the collector needs to know of where its rows come from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// If not, rows are numbered as points.
    pub has_lines: bool,
    pub semicolons: bool,
    /// A power of ten that multiplies every number.
    pub scale: i64,
    /// In a table with no header: the first line of data, and whether `--header` would take that.
    pub first_row: Option<(usize, bool)>,
    /// The first line under a header.
    pub header_line: Option<usize>,
    /// For each column in use of a binary file, the decimal digits that it holds if it is floating.
    pub digits: &'a [Option<u32>],
}

impl Source<'_> {
    pub const LINES: Self = Self {
        has_lines: true,
        semicolons: false,
        scale: 0,
        first_row: None,
        header_line: None,
        digits: &[],
    };
    pub const POINTS: Self = Self { has_lines: false, ..Self::LINES };

    pub fn row(&self, number: usize) -> String {
        format!("{} {number}", if self.has_lines { "line" } else { "point" })
    }
}

pub struct Collector<'a> {
    columns: &'a Columns,
    source: &'a Source<'a>,
    request: &'a Request<'a>,
    marks: Marks,
    /// The row being read, by place among the columns in use.
    row: Vec<Written>,
    zero: Number,
    coordinates: Vec<Number>,
    /// For each column of tolerances.
    tolerances: Vec<Vec<Number>>,
    /// For each variable, the least power of ten that a digit stands for.
    last_places: Vec<Option<i64>>,
    origins: Origins,
    rows: usize,
    /// The rows left out for a missing value, from 1, with their lines.
    missing: Vec<(usize, usize)>,
    /// The first row that is marked as one of totals.
    totals: Option<String>,
}

/// `fill` adds every row. It is called again if the first reading shows how to read marks such as that in 1,234.
pub fn collect(
    columns: &Columns,
    source: &Source,
    request: &Request,
    mut fill: impl FnMut(&mut Collector) -> Result<(), Failure>,
) -> Result<Table, Failure> {
    let mut collector = Collector::new(columns, source, request, request.flags.decimal);
    fill(&mut collector)?;
    if let Some(mark) = collector.marks.second_reading(source.semicolons)? {
        collector = Collector::new(columns, source, request, Some(mark));
        fill(&mut collector)?;
    }
    collector.finish()
}

impl<'a> Collector<'a> {
    fn new(columns: &'a Columns, source: &'a Source, request: &'a Request, mark: Option<Mark>) -> Self {
        let (used, zero) = (columns.used.len(), "0".parse::<Number>().expect("0 is a number"));
        Self {
            columns,
            source,
            request,
            marks: Marks::new(mark, request.flags.max_digits, source.scale, used),
            row: vec![(zero.clone(), None); used],
            zero,
            coordinates: Vec::new(),
            tolerances: vec![Vec::new(); used - columns.dimension],
            last_places: vec![None; columns.dimension],
            origins: Origins::default(),
            rows: 0,
            missing: Vec::new(),
            totals: None,
        }
    }

    fn refuse(&self, line: usize, column: usize, problem: impl std::fmt::Display) -> Failure {
        Failure::data(format!("{}, {}: {problem}", self.source.row(line), self.columns.describe(column)))
    }

    /// Counts a row, and says whether it is wanted.
    #[inline]
    fn begin(&mut self) -> bool {
        self.rows += 1;
        !self.request.skipped.contains(self.rows - 1)
    }

    /// Adds a row of text.
    #[inline]
    pub fn add(&mut self, line: usize, cells: &[Cow<str>]) -> Result<(), Failure> {
        if !self.begin() {
            return Ok(());
        }
        let (columns, source, mut gap) = (self.columns, self.source, None);
        for (column, cell) in cells.iter().enumerate() {
            let Some(&Role::Used(place)) = columns.roles.get(column) else {
                self.check_unused(line, column, cell)?;
                continue;
            };
            match self
                .marks
                .read(cell, place, || format!("{}, {}", source.row(line), columns.describe(column)))
            {
                Ok(written) => self.row[place] = written,
                Err(_) if is_missing(cell) => gap = gap.or(Some((column, &**cell))),
                Err(problem) => return Err(self.refuse(line, column, self.with_hint(problem, line, cells))),
            }
        }
        let (count, width) = (cells.len(), columns.roles.len());
        if count < width {
            let problem = format!(
                "the row is ragged: {} has {count} of the table's {width} columns",
                quoted(&cells.join(" "))
            );
            return Err(self.refuse(line, count, problem));
        }
        self.end(line, gap)
    }

    /// Adds a row of a binary file. `value` reads a column in use, or gives the double that is no number.
    #[inline]
    pub fn add_values(&mut self, value: impl Fn(usize) -> Result<Number, f64>) -> Result<(), Failure> {
        if !self.begin() {
            return Ok(());
        }
        let mut gap = None;
        for (place, &column) in self.columns.used.iter().enumerate() {
            match value(place) {
                Ok(number) => self.row[place] = (number, Some(0)),
                Err(x) if x.is_nan() => gap = gap.or(Some((column, "NaN"))),
                Err(x) => return Err(self.refuse(self.rows, column, format!("{x} is not a finite number"))),
            }
        }
        self.end(self.rows, gap)
    }

    fn check_unused(&mut self, line: usize, column: usize, cell: &str) -> Result<(), Failure> {
        if self.columns.roles.get(column) != Some(&Role::Ignored) && !cell.is_empty() {
            let width = self.columns.roles.len();
            let problem =
                format!("the row is ragged: {} is outside the table's {width} columns", quoted(cell));
            return Err(self.refuse(line, column, problem));
        }
        let is_total = ["total", "sum", "mean", "average"].iter().any(|word| cell.eq_ignore_ascii_case(word));
        if is_total && self.totals.is_none() {
            let (place, cell, row) = (self.refuse(line, column, "").message, quoted(cell), self.rows);
            self.totals = Some(format!(
                "{place}the row marked {cell} is used as a point; if it is none, pass --skip-points {row}"
            ));
        }
        Ok(())
    }

    fn with_hint(&self, problem: String, line: usize, cells: &[Cow<str>]) -> String {
        let has = |kind: fn(&str) -> bool| cells.iter().any(|cell| kind(cell));
        let hint = match self.source.first_row {
            _ if !problem.ends_with("not a number") => return problem,
            _ if has(is_ellipsis) => ABBREVIATED,
            _ if cells.starts_with(&["Columns".into()]) => {
                "the printout is in blocks of columns; save the matrix to a file"
            }
            Some((first, true)) if line == first => {
                "if this line is a header, pass --header, and if it is a title, start it with #"
            }
            Some((first, false)) if line == first => "if this line is a title, start it with #",
            _ if self.source.header_line == Some(line) && !has(is_number) => {
                "if this line gives units, start it with #"
            }
            _ if self.source.has_lines && !has(is_value) => "if this line is a remark, start it with #",
            _ => return problem,
        };
        format!("{problem}; {hint}")
    }

    /// Keeps the row that was read, unless a value is missing from it.
    #[inline]
    fn end(&mut self, line: usize, gap: Option<(usize, &str)>) -> Result<(), Failure> {
        if let Some((column, cell)) = gap {
            if !self.request.flags.skip_missing {
                let what = if self.columns.used[self.columns.dimension..].contains(&column) {
                    "the tolerance"
                } else {
                    "the value"
                };
                let why = if cell.is_empty() { "the cell is empty".to_owned() } else { quoted(cell) };
                return Err(self.refuse(
                    line,
                    column,
                    format!("{what} is missing ({why}); --skip-missing leaves out such rows"),
                ));
            }
            self.missing.push((self.rows, line));
            return Ok(());
        }
        let (dimension, source) = (self.columns.dimension, self.source);
        let out_of_memory = |_| Failure::data(format!("{}: out of memory", source.row(line)));
        for place in dimension..self.row.len() {
            let tolerance = self.row[place].0.clone();
            if tolerance.to_string().starts_with('-') {
                return Err(self.refuse(
                    line,
                    self.columns.used[place],
                    format!("the tolerance {tolerance} is negative"),
                ));
            }
            self.tolerances[place - dimension].try_reserve(1).map_err(out_of_memory)?;
            self.tolerances[place - dimension].push(tolerance);
        }
        self.coordinates.try_reserve(dimension).map_err(out_of_memory)?;
        for ((number, place), least) in self.row.iter_mut().zip(&mut self.last_places) {
            self.coordinates.push(std::mem::replace(number, self.zero.clone()));
            if let Some(place) = *place {
                *least = Some(least.map_or(place, |least| least.min(place)));
            }
        }
        self.origins.push(self.rows - 1, source.has_lines.then_some(line));
        Ok(())
    }

    fn finish(self) -> Result<Table, Failure> {
        let Self { columns, request, missing, rows, mut coordinates, .. } = self;
        if rows == 0 {
            return Err(no_points());
        }
        request.skipped.check(rows)?;
        if coordinates.is_empty() {
            return Err(Failure::data("there are no points: every row that is left has a missing value"));
        }
        if !missing.is_empty() {
            let by_line = self.source.has_lines
                && missing.windows(2).all(|pair| pair[0].1 < pair[1].1)
                && missing.iter().all(|&(row, line)| line >= row);
            let numbers = missing.iter().map(|&(row, line)| if by_line { line } else { row }.to_string());
            let (kind, plural) =
                (if by_line { "line" } else { "point" }, if missing.len() == 1 { "" } else { "s" });
            note(format_args!(
                "--skip-missing left out {} of {rows} rows: {kind}{plural} {}",
                missing.len(),
                listed(numbers, 100)
            ));
        }
        self.totals.into_iter().for_each(note);
        columns.note_if_wide(coordinates.len() / columns.dimension, request.flags);
        coordinates.shrink_to_fit();
        let names = columns.variable_names();
        let mut tolerances =
            request.tolerance.resolve(&coordinates, &self.last_places, self.source.digits, &names)?;
        for (tolerance, place) in tolerances.iter_mut().zip(&columns.tolerances) {
            if let Some(place) = place {
                *tolerance = nbm::Tolerance::PerPoint(self.tolerances[place - columns.dimension].clone());
            }
        }
        Ok(Table { points: Points::with_tolerances(coordinates, tolerances)?, names, origins: self.origins })
    }
}
