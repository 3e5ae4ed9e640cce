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
    // Discovery and exact points have no tolerance to measure in, so a distance is then in the columns' units.
    let measured = report.discovery.as_ref().map(|found| &found.distances).filter(|all| !all.is_empty());
    let is_plain = measured.is_some() || kept.tolerance().iter().all(|x| x.to_f64() == 0.0);
    let heights = |points: &Points, rows: &[usize], numbers: &[usize]| -> Result<Vec<f64>, Failure> {
        let Some(all) = measured else { return misses(report, points, rows, is_plain) };
        // A point that is on the shape sits below all the others.
        let least = all.iter().copied().filter(|&x| x > 0.0).fold(1.0, f64::min).log10() - 0.5;
        Ok(numbers.iter().map(|&i| all[i].log10().clamp(least.max(-300.0), 300.0)).collect())
    };

    let relations = report.shape().map_or(report.curves.len(), |shape| shape.equations.len());
    let total = kept.count() + report.outliers.len();
    let numbers = (0..total).filter(|i| report.outliers.binary_search(i).is_err());
    let (rows, numbers): (Vec<usize>, Vec<usize>) = numbers.enumerate().step_by(step).unzip();
    let strays: Vec<usize> = report.outliers.iter().copied().step_by(step).collect();
    let numbered = |numbers: &[usize], heights: Vec<f64>| -> Vec<(f64, f64)> {
        numbers.iter().map(|&i| (i + 1) as f64).zip(heights).filter(|_| !report.curves.is_empty()).collect()
    };
    let (inside, outside) = (
        numbered(&numbers, heights(kept, &rows, &numbers)?),
        numbered(&strays, heights(&report.input, &strays, &strays)?),
    );

    let x = Axis { low: 1.0, span: (total - 1) as f64 }.widened(1.04 * total as f64);
    let y = Axis::over(
        inside
            .iter()
            .chain(&outside)
            .flat_map(|point| [point.1.floor(), point.1.ceil()])
            .chain([-1.0, 1.0].into_iter().filter(|_| measured.is_none() || inside.is_empty())),
    );
    let y = y.widened(1.06 * y.span.max(1.0));
    let whole = |axis: Axis| axis.ticks().filter(|tick| tick.0.fract() == 0.0);
    let power = |(height, _): (f64, String)| (height, crate::output::short(10f64.powi(height as i32)));
    let title =
        if is_plain { "distance to the relations" } else { "distance to the relations, in tolerances" };
    let mut canvas =
        Canvas::new([x, y], [whole(x).collect(), whole(y).map(power).collect()], ["point", title]);

    canvas.dots(inside.into_iter(), if total > 1500 { 1.8 } else { 2.5 }, CROWD);
    canvas.legend(
        format!(r#"<circle cx="12" cy="-4" r="3" {CROWD}/>"#),
        &format!("{}{some}; {}", counted(kept.count(), "point"), counted(relations, "relation")),
    );
    canvas.outliers(&outside, report.outliers.len(), &some);
    if !is_plain {
        let style = r##"stroke="#003f6b" stroke-width="1.5" stroke-dasharray="6 3""##;
        canvas.add(format!(r#"<path d="M0 {:.1}H{SIDE}" {style}/>"#, SIDE - y.pixel(0.0)));
        canvas.legend(format!(r#"<path d="M0 -4h24" {style}/>"#), "the tolerance");
    }
    Ok(canvas)
}

/// The logarithm of each point's greatest distance from a polynomial, in its own box or in the columns' units.
fn misses(report: &Report, points: &Points, rows: &[usize], is_plain: bool) -> Result<Vec<f64>, Failure> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let mut boxes = points.select(rows)?;
    if is_plain {
        let coordinates = rows.iter().flat_map(|&i| points.point(i)).cloned().collect();
        boxes = Points::new(coordinates, vec![Number::from_f64(1.0)?; points.dimension()])?;
    }
    let mut misses = vec![0f64; rows.len()];
    // One that is exactly 0 at the points, as for a constant column, would show only the rounding of its doubles.
    let rejected = report.outcome.verdicts().iter().filter(|verdict| !verdict.accepted);
    for (g, _) in report.curves.iter().zip(rejected).filter(|pair| pair.1.point.is_some()) {
        misses.iter_mut().zip(g.distances(&boxes)?).for_each(|(most, miss)| *most = most.max(miss));
    }
    let (lowest, highest) = if is_plain { (-16.0, 16.0) } else { DECADES };
    Ok(misses.iter().map(|x| x.log10().clamp(lowest, highest)).collect())
}
