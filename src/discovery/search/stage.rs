//! Relations of one degree that were found together, with the rule that tells their points from outliers.

use crate::discovery::fit::{Cloud, Foot, Jets, Table, Terms};
use crate::linear::dense::Matrix;
use crate::runtime::{Control, Result};
use std::sync::Arc;

pub(crate) struct Stage {
    pub terms: Arc<Terms>,
    /// One to a column.
    pub relations: Matrix,
    /// The sum of these polynomials' squares is the variance of the fit's own error, in units of the noise's.
    pub errors: Matrix,
    /// By how much the relations cut the dimension.
    pub codimension: usize,
    /// Column k's noise is `noise · √variances[k]`.
    pub variances: Vec<f64>,
    pub noise: f64,
    /// The part of the residuals that each column causes.
    pub shares: Vec<f64>,
    pub gate: Gate,
}

/// Which points belong to a stage.
#[derive(Clone, Copy)]
pub(crate) struct Gate {
    /// The greatest distance.
    pub cutoff: f64,
    /// Added to |∇g|², which is 0 at a singular point.
    pub floor: f64,
    /// The greatest leverage. Beyond it the other points say so little about the shape that an outlier could
    /// well be there by chance, and would then bend the fit to itself.
    pub leverage: f64,
}

impl Gate {
    /// A point's distance in units of the cutoff, or infinity if its leverage is too high.
    pub fn score(&self, square: f64, doubt: f64, steepness: f64) -> f64 {
        let plausible = doubt <= self.leverage * (steepness + self.floor) && square.is_finite();
        if plausible { square.sqrt() / self.cutoff } else { f64::INFINITY }
    }
}

impl Stage {
    pub fn foot(&self) -> Foot {
        Foot::new(&self.variances, self.codimension)
    }

    pub fn jets(&self, cloud: &Cloud, control: &Control) -> Result<Jets> {
        Jets::new(&Table::new(&self.terms, cloud, control)?, &self.relations, control)
    }

    /// The relations at a cloud, with the fit's doubt and their steepness at each point.
    pub fn measure(&self, cloud: &Cloud, control: &Control) -> Result<(Jets, Vec<f64>, Vec<f64>)> {
        let table = Table::new(&self.terms, cloud, control)?;
        let jets = Jets::new(&table, &self.relations, control)?;
        let steepness = jets.steepness(&self.variances);
        Ok((jets, table.squares(self.errors.view(), control)?, steepness))
    }

    /// Moves the points onto the relations, where later steps then keep them.
    pub fn move_onto(&self, cloud: &mut Cloud, control: &Control) -> Result<()> {
        cloud.descend(&self.jets(cloud, control)?, &mut self.foot(), control)?;
        cloud.confine(&self.jets(cloud, control)?, &mut self.foot(), control)
    }

    /// Puts the points on the relations. Linear ones eliminate variables, which saves terms; for each such
    /// variable, this returns its coefficients on the others.
    pub fn impose(&self, cloud: &mut Cloud, control: &Control) -> Result<Vec<(usize, Vec<f64>)>> {
        if self.terms.degree > 1 || cloud.jacobians.is_some() {
            return self.move_onto(cloud, control).map(|()| Vec::new());
        }
        let jets = self.jets(cloud, control)?;
        let gradient = |j: usize| (0, (0..cloud.dimension()).map(|k| jets.slope(0, j, k)).collect());
        let mut rows: Vec<(usize, Vec<f64>)> = (0..self.relations.cols()).map(gradient).collect();
        for j in 0..rows.len() {
            let row = std::mem::take(&mut rows[j].1);
            let steepest = cloud.free.iter().max_by(|&&a, &&b| row[a].abs().total_cmp(&row[b].abs()));
            let pivot = *steepest.expect("there are fewer linear relations than variables");
            let row: Vec<f64> = row.iter().map(|x| x / row[pivot]).collect();
            for (_, other) in rows.iter_mut().filter(|other| !other.1.is_empty()) {
                let multiple = other[pivot];
                other.iter_mut().zip(&row).for_each(|(x, p)| *x -= multiple * p);
            }
            cloud.free.retain(|&k| k != pivot);
            rows[j] = (pivot, row);
        }
        Ok(rows)
    }
}
