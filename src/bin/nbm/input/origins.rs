//! Where in the input each point was.

/// Held as runs of points whose rows and lines follow one another.
#[derive(Debug, Default)]
pub struct Origins {
    runs: Vec<Run>,
    count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Run {
    point: usize,
    row: usize,
    line: Option<usize>,
}

impl Run {
    fn at(self, point: usize) -> Self {
        let step = point - self.point;
        Self { point, row: self.row + step, line: self.line.map(|line| line + step) }
    }
}

impl Origins {
    /// Adds the next point.
    #[inline]
    pub(super) fn push(&mut self, row: usize, line: Option<usize>) {
        let next = Run { point: self.count, row, line };
        if self.runs.last().is_none_or(|run| run.at(next.point) != next) {
            self.runs.push(next);
        }
        self.count += 1;
    }

    fn find(&self, point: usize) -> Run {
        self.runs[self.runs.partition_point(|run| run.point <= point) - 1].at(point)
    }

    /// The point's index from 0 among the input's rows of data, those left out included.
    pub fn row(&self, point: usize) -> usize {
        self.find(point).row
    }

    /// The line that the point starts on, from 1. A binary file has none.
    pub fn line(&self, point: usize) -> Option<usize> {
        self.find(point).line
    }
}
