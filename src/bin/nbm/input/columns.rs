//! Which columns give coordinates, and which give tolerances.

use super::cells::{listed, quoted};
use super::flags::InputFlags;
use super::no_points;
use crate::failure::Failure;
use crate::note;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Its place among the columns in use.
    Used(usize),
    Ignored,
    /// Empty as far as the sample goes. It must stay so.
    Blank,
}

pub struct Columns {
    names: Vec<String>,
    pub roles: Vec<Role>,
    /// The columns in use: one for each variable, then those of tolerances.
    pub used: Vec<usize>,
    pub dimension: usize,
    /// For each entry of `--tolerance-columns`, its place in `used`.
    pub tolerances: Vec<Option<usize>>,
}

/// An entry of `--tolerance-columns` for a coordinate that takes its tolerance from `--tolerance`.
pub fn means_no_column(entry: &str) -> bool {
    ["", "0", "-"].contains(&entry.trim())
}

impl Columns {
    /// None is in use yet. There may be fewer names than columns.
    pub fn new(names: Vec<String>, width: usize) -> Self {
        Self {
            names,
            roles: vec![Role::Ignored; width],
            used: Vec::new(),
            dimension: 0,
            tolerances: Vec::new(),
        }
    }

    /// Follows the flags. Without `--columns`, `default` picks among the free columns.
    pub fn choose(
        &mut self,
        flags: &InputFlags,
        default: impl FnOnce(&Self) -> Result<Vec<usize>, Failure>,
    ) -> Result<(), Failure> {
        let find = |wanted: &String| match self.find("--tolerance-columns", wanted) {
            Err(_) if means_no_column(wanted) => Ok(None),
            found => found.map(Some),
        };
        let tolerances = flags.tolerance_columns.iter().flatten().map(find).collect::<Result<Vec<_>, _>>()?;
        tolerances.iter().flatten().for_each(|&column| self.roles[column] = Role::Used(0));
        let chosen = match &flags.columns {
            Some(wanted) => {
                wanted.iter().map(|wanted| self.find("--columns", wanted)).collect::<Result<_, _>>()?
            }
            None => default(self)?,
        };
        for &column in &chosen {
            if tolerances.contains(&Some(column)) {
                let column = self.describe(column);
                return Err(Failure::usage(format!(
                    "{column} is in both --columns and --tolerance-columns; a column of tolerances is no coordinate"
                )));
            }
            if !self.is_free(column) {
                return Err(Failure::usage(format!("--columns names {} twice", self.describe(column))));
            }
            self.add(column);
        }
        self.dimension = chosen.len();
        if flags.tolerance_columns.is_some() && tolerances.len() != chosen.len() {
            let coordinates = listed(chosen.iter().map(|&column| self.describe(column)), 10);
            return Err(Failure::usage(format!(
                "--tolerance-columns has {} entries, and the points have {} coordinates{}{coordinates}; name a column for \
                 each, or 0 for one that has none",
                tolerances.len(),
                chosen.len(),
                if chosen.is_empty() { "" } else { ": " }
            )));
        }
        for column in tolerances {
            let place = column.map(|column| {
                self.used.iter().position(|&used| used == column).unwrap_or_else(|| self.add(column))
            });
            self.tolerances.push(place);
        }
        if chosen.is_empty() { Err(no_points()) } else { Ok(()) }
    }

    /// For the fields of a point cloud, whose coordinates are x, y and z.
    pub fn of_cloud(names: Vec<String>, flags: &InputFlags) -> Result<Self, Failure> {
        let width = names.len();
        let mut columns = Self::new(names, width);
        columns.choose(flags, |columns| {
            let named =
                |axis: &&str| (0..width).find(|&column| columns.name(column).eq_ignore_ascii_case(axis));
            let axes: Vec<usize> =
                ["x", "y", "z"].iter().filter_map(named).filter(|&column| columns.is_free(column)).collect();
            if axes.len() < 2 {
                return Err(Failure::data(format!(
                    "the points have no x and y{}; name the coordinates with --columns",
                    columns.known()
                )));
            }
            Ok(axes)
        })?;
        Ok(columns)
    }

    fn add(&mut self, column: usize) -> usize {
        self.roles[column] = Role::Used(self.used.len());
        self.used.push(column);
        self.used.len() - 1
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.roles[column] == Role::Ignored
    }

    pub fn keep_blank(&mut self, margin: usize) {
        self.roles[..margin]
            .iter_mut()
            .filter(|role| **role == Role::Ignored)
            .for_each(|role| *role = Role::Blank);
    }

    fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    pub fn describe(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => format!("column {} ({})", column + 1, quoted(name)),
        }
    }

    fn known(&self) -> String {
        let names: Vec<String> =
            self.names.iter().filter(|name| !name.is_empty()).map(|name| quoted(name)).collect();
        if names.is_empty() { String::new() } else { format!(": {}", listed(names.into_iter(), 30)) }
    }

    /// By exact name, then by number, then by name in any case, then by name without its unit.
    fn find(&self, flag: &str, wanted: &str) -> Result<usize, Failure> {
        let (width, wanted) = (self.roles.len(), wanted.trim());
        let matching = |same: &dyn Fn(&str) -> bool| {
            (0..width).filter(|&column| !wanted.is_empty() && same(self.name(column))).collect::<Vec<_>>()
        };
        let numbered = wanted.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        let ways = [
            matching(&|name| name == wanted),
            numbered.map(|number| number - 1).into_iter().collect(),
            matching(&|name| name.to_lowercase() == wanted.to_lowercase()),
            matching(&|name| {
                name.trim_start_matches('/').split(['(', '[']).next().map(str::trim) == Some(wanted)
            }),
        ];
        let problem = match ways.into_iter().find(|found| !found.is_empty()).as_deref() {
            Some(&[column]) => return Ok(column),
            Some(_) => format!("several columns are called {}; give a number", quoted(wanted)),
            None => format!("there is no column {}; the file has {width}{}", quoted(wanted), self.known()),
        };
        Err(Failure::usage(format!("{flag}: {problem}")))
    }

    /// For each variable.
    pub fn variable_names(&self) -> Vec<String> {
        self.used[..self.dimension].iter().map(|&column| self.name(column).to_owned()).collect()
    }

    /// Points out a shape that suggests one point to a column.
    pub fn note_if_wide(&self, rows: usize, flags: &InputFlags) {
        if self.dimension >= 10 && self.dimension > 2 * rows && flags.columns.is_none() && !flags.transpose {
            note(format_args!(
                "there are only {rows} points in {} variables; if the points are stored as columns, pass --transpose",
                self.dimension
            ));
        }
    }
}

/// The flag that picks these columns, for a hint.
pub fn columns_flag(columns: impl IntoIterator<Item = usize>) -> String {
    let numbers: Vec<String> = columns.into_iter().map(|column| (column + 1).to_string()).collect();
    format!("--columns {}", numbers.join(","))
}
