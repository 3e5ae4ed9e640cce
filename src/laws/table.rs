//! The points in doubles, each column scaled by a power of two.

use crate::algebra::Points;
use crate::certify::REACH;
use crate::numbers::{Random, Wide};
use crate::runtime::{Buffer, Control, Result, fail};

/// A set of columns is the bits of a `u64`.
const MOST_COLUMNS: usize = 64;
/// The evenly spaced points that every fit starts from.
const SAMPLE: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub value: f64,
    /// How far it may move, when the factor on the tolerance is 1.
    pub reach: f64,
}

pub(super) struct Table<'a> {
    pub points: &'a Points,
    /// Whether each tolerance is the value's magnitude, so that a factor on it is a relative error.
    pub relative: bool,
    /// The variables that are not constant.
    pub varying: Vec<usize>,
    /// Each variable was divided by 2 to this power.
    pub shifts: Vec<i64>,
    /// One unit of each variable's last digit.
    pub units: Vec<f64>,
    /// The highest power of each variable that is no multiple of a lower one.
    pub most_powers: Vec<u32>,
    /// A few points that stand for all.
    pub sample: Vec<usize>,
    cells: Buffer<Cell>,
}

impl<'a> Table<'a> {
    pub fn new(points: &'a Points, relative: bool, control: &Control) -> Result<Self> {
        let (count, dimension) = (points.count(), points.dimension());
        let empty = std::iter::repeat_n(Cell { value: 0.0, reach: 0.0 }, count * dimension);
        let mut table = Self {
            points,
            relative,
            varying: Vec::new(),
            shifts: Vec::new(),
            units: Vec::new(),
            most_powers: vec![u32::MAX; dimension],
            sample: (0..count).step_by(count.div_ceil(SAMPLE)).collect(),
            cells: control.collect(empty)?,
        };
        (0..dimension).try_for_each(|variable| table.add_column(variable, control))?;
        if table.varying.len() > MOST_COLUMNS {
            fail!(
                Limit,
                "laws are sought in at most {MOST_COLUMNS} columns that vary, and there are {}",
                table.varying.len()
            );
        }
        table.sample.sort_unstable();
        table.sample.dedup();
        Ok(table)
    }

    fn add_column(&mut self, variable: usize, control: &Control) -> Result<()> {
        let (points, count) = (self.points, self.count());
        let coordinate = |i: usize| &points.point(i)[variable];
        let reach = |i| points.rounded_tolerance_at(i, variable) * REACH.into();
        let (mut magnitudes, mut nonzero, mut unit) = (0, 0, f64::INFINITY);
        let mut common: Option<(Wide, Wide)> = None;
        for i in 0..count {
            let x = coordinate(i);
            if !x.is_zero() {
                (magnitudes, nonzero) = (magnitudes + x.to_wide().magnitude(), nonzero + 1);
                unit = unit.min(x.log_unit());
            }
            let (offset, reach) = (x.minus(coordinate(0)), if self.relative { Wide::ZERO } else { reach(i) });
            let (low, high) = (offset - reach, offset + reach);
            common = Some(common.map_or((low, high), |so_far| (so_far.0.max(low), so_far.1.min(high))));
            control.poll_at(i)?;
        }
        let shift = magnitudes / nonzero.max(1);
        self.shifts.push(shift);
        self.units.push((unit - shift as f64).exp2());
        if common.is_none_or(|(low, high)| low <= high) {
            return Ok(());
        }
        self.varying.push(variable);
        for i in 0..count {
            let value = coordinate(i).to_wide().shifted(-shift).to_f64();
            let reach = if self.relative { REACH * value.abs() } else { reach(i).shifted(-shift).to_f64() };
            self.cells[i * points.dimension() + variable] = Cell { value, reach };
            control.poll_at(i)?;
        }
        let by_value =
            |&a: &usize, &b: &usize| self.row(a)[variable].value.total_cmp(&self.row(b)[variable].value);
        let extremes = [(0..count).min_by(by_value), (0..count).max_by(by_value)];
        self.sample.extend(extremes.into_iter().flatten());
        self.most_powers[variable] = self.most_power(variable);
        Ok(())
    }

    /// A column of signs or flags has one magnitude beside 0, so its powers repeat.
    fn most_power(&self, variable: usize) -> u32 {
        let (mut low, mut high, mut kinds) = (0.0, f64::INFINITY, [false; 3]);
        for Cell { value, reach } in (0..self.count()).map(|i| self.row(i)[variable]) {
            if value == 0.0 {
                kinds[0] = true;
                continue;
            }
            kinds[1 + usize::from(value > 0.0)] = true;
            let reach = if self.relative { 0.0 } else { reach };
            (low, high) = (f64::max(low, value.abs() - reach), high.min(value.abs() + reach));
            if low > high {
                return u32::MAX;
            }
        }
        if kinds == [true; 3] { 2 } else { 1 }
    }

    pub fn count(&self) -> usize {
        self.points.count()
    }

    pub fn row(&self, point: usize) -> &[Cell] {
        let dimension = self.points.dimension();
        &self.cells[point * dimension..][..dimension]
    }

    /// At most `most` points, evenly spaced.
    pub fn spaced(&self, most: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.count()).step_by(self.count().div_ceil(most))
    }
}

/// `K` of `items`. They differ if there are enough.
pub(super) fn draw_distinct<const K: usize>(random: &mut Random, items: &[usize]) -> [usize; K] {
    let mut places = [0; K];
    for j in 0..K {
        places[j] = random.below(items.len());
        while j < items.len() && places[..j].contains(&places[j]) {
            places[j] = (places[j] + 1) % items.len();
        }
    }
    places.map(|place| items[place])
}
