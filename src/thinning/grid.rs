//! Thinning by a fixed grid.

use super::layout::{Layout, sorted};
use crate::runtime::{Control, Phase, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use std::cmp::Ordering;

pub(super) fn group(layout: &Layout, control: &Control) -> Result<Vec<Vec<usize>>> {
    let (count, dimension) = (layout.sites.len(), layout.points.dimension());
    let tolerance: Vec<_> =
        layout.points.tolerance().iter().map(|tolerance| tolerance.to_rational()).collect();
    // On each axis: the cell, and which half of it. With no tolerance, each value is a cell.
    let mut cells: Vec<(BigInt, bool)> = Vec::with_capacity(count * dimension);
    let mut room = control.lease(0, 0)?;
    for site in 0..count {
        for (variable, width) in tolerance.iter().enumerate() {
            let half = if layout.points.tolerance()[variable].is_zero() {
                BigInt::from(layout.position(site)[variable] as u64)
            } else {
                let x = layout.coordinate(site, variable).to_rational();
                (x.numer() * width.denom()).div_floor(&(x.denom() * width.numer()))
            };
            room.grow(half.bits() as usize / 8)?;
            cells.push(((&half + 1) >> 1, half.is_even()));
        }
        control.poll_at(site)?;
    }
    let key = |site: usize| cells[site * dimension..][..dimension].iter();
    let by_cell = |a: usize, b: usize| key(a).map(|axis| &axis.0).cmp(key(b).map(|axis| &axis.0));
    let by_half = |a: usize, b: usize| key(a).map(|axis| axis.1).cmp(key(b).map(|axis| axis.1));
    let order = sorted(count, |a, b| by_cell(a, b).then_with(|| by_half(a, b)), control)?;
    let (mut groups, mut done) = (Vec::new(), 0);
    for (step, cell) in order.chunk_by(|&a, &b| by_cell(a, b) == Ordering::Equal).enumerate() {
        if step % 1024 == 0 {
            control.report(Phase::Thinning, done, layout.points.count())?;
        }
        let cluster = layout.cluster(cell.to_vec());
        done += cluster.weight as usize;
        if layout.represents(&[&cluster], control)? {
            groups.push(cluster.sites);
        } else {
            // A half is narrower than the tolerance, so any point in it represents it.
            groups.extend(cell.chunk_by(|&a, &b| by_half(a, b) == Ordering::Equal).map(<[usize]>::to_vec));
        }
    }
    Ok(groups)
}
