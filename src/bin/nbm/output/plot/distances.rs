//! Each point's distance to the relations, for points that are not in a plane.

use super::canvas::{Axis, Canvas, SIDE};
use super::{CROWD, stride};
use crate::failure::Failure;
use crate::output::counted;
use crate::report::Report;
use nbm::{Number, Points};

/// The powers of ten that are shown on either side of the tolerance. Points beyond sit on the edge.
const DECADES: (f64, f64) = (-3.0, 4.0);

pub fn draw(report: &Report) -> Result<Canvas, Failure> {
    let (kept, (step, some)) = (report.outcome.points(), stride(report));
    // Exact points have no tolerance to measure in, so a distance is then in the columns' units.
    let is_exact = kept.tolerance().iter().all(|x| x.to_f64() == 0.0);
    let own_boxes = !report.flags.discovers();
    let heights = |points: &Points, rows: &[usize]| -> Result<Vec<f64>, Failure> {
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        let coordinates = || rows.iter().flat_map(|&i| points.point(i)).cloned().collect();
        let boxes = match report.proof_tolerance() {
            _ if is_exact => Points::new(coordinates(), vec![Number::from_f64(1.0)?; points.dimension()])?,
            _ if own_boxes => points.select(rows)?,
            tolerance => Points::new(coordinates(), tolerance.to_vec())?,
        };
        let mut misses = vec![0f64; rows.len()];
        for g in &report.curves {
            misses.iter_mut().zip(g.distances(&boxes)?).for_each(|(most, miss)| *most = most.max(miss));
        }
        let (lowest, highest) = if is_exact { (-16.0, 16.0) } else { DECADES };
        Ok(misses.iter().map(|x| x.log10().clamp(lowest, highest)).collect())
    };

    let total = kept.count() + report.outliers.len();
    let numbers = (0..total).filter(|i| report.outliers.binary_search(i).is_err());
    let (rows, numbers): (Vec<usize>, Vec<usize>) = numbers.enumerate().step_by(step).unzip();
    let strays: Vec<usize> = report.outliers.iter().copied().step_by(step).collect();
    let numbered = |numbers: &[usize], heights: Vec<f64>| -> Vec<(f64, f64)> {
        numbers.iter().map(|&i| (i + 1) as f64).zip(heights).filter(|_| !report.curves.is_empty()).collect()
    };
    let (inside, outside) =
        (numbered(&numbers, heights(kept, &rows)?), numbered(&strays, heights(&report.input, &strays)?));

    let x = Axis { low: 1.0, span: (total - 1) as f64 }.widened(1.04 * total as f64);
    let y = Axis::over(inside.iter().chain(&outside).map(|point| point.1).chain([-1.0, 1.0]));
    let y = y.widened(1.06 * y.span);
    let whole = |axis: Axis| axis.ticks().filter(|tick| tick.0.fract() == 0.0);
    let power = |(height, _): (f64, String)| (height, crate::output::short(10f64.powi(height as i32)));
    let title =
        if is_exact { "distance to the relations" } else { "distance to the relations, in tolerances" };
    let mut canvas =
        Canvas::new([x, y], [whole(x).collect(), whole(y).map(power).collect()], ["point", title]);

    canvas.dots(inside.into_iter(), if total > 1500 { 1.8 } else { 2.5 }, CROWD);
    canvas.legend(
        format!(r#"<circle cx="12" cy="-4" r="3" {CROWD}/>"#),
        &format!("{}{some}; {}", counted(kept.count(), "point"), counted(report.curves.len(), "relation")),
    );
    canvas.outliers(&outside, report.outliers.len(), &some);
    if !is_exact {
        let style = r##"stroke="#003f6b" stroke-width="1.5" stroke-dasharray="6 3""##;
        canvas.add(format!(r#"<path d="M0 {:.1}H{SIDE}" {style}/>"#, SIDE - y.pixel(0.0)));
        canvas.legend(format!(r#"<path d="M0 -4h24" {style}/>"#), "the tolerance");
    }
    Ok(canvas)
}
