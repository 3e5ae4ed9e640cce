//! Points in the plane, and the zero sets of the lowest polynomials.

use super::canvas::{Axis, Canvas, SIDE};
use super::contour::segments;
use super::{CROWD, stride};
use crate::failure::Failure;
use crate::output::digits::Printer;
use crate::output::{counted, tolerance_texts};
use crate::report::Report;
use nbm::{Dialect, Names, Points};

const GRID: usize = 281;
/// More boxes than this would hide the curve.
const MOST_BOXES: usize = 100;
/// The third curve is fainter.
const STYLES: [&str; 3] = [
    r##"stroke="#003f6b""##,
    r##"stroke="#cc79a7""##,
    r##"stroke="#009e73" stroke-opacity="0.55" stroke-width="1.1""##,
];

fn place(points: &Points, i: usize) -> (f64, f64) {
    (points.point(i)[0].to_f64(), points.point(i)[1].to_f64())
}

/// Around the kept points, and those outliers that do not make them small.
fn axes(report: &Report) -> Result<[Axis; 2], Failure> {
    let points = report.outcome.points();
    let [x, y] = [0, 1].map(|variable| {
        let column = || (0..points.count()).map(|i| points.point(i)[variable].to_f64());
        let kept = Axis::over(column());
        let span = kept.span + 2.0 * points.tolerance()[variable].to_f64();
        let span = if span > 0.0 { span } else { kept.low.abs().max(1.0) };
        let strays = report.outliers.iter().map(|&i| report.input.point(i)[variable].to_f64());
        let all = Axis::over(column().chain(strays.filter(|&x| kept.widened(2.2 * span).holds(x))));
        all.widened((1.3 * span).max(1.06 * all.span))
    });
    if !(x.span.is_normal() && y.span.is_normal() && (x.low + y.low).is_finite()) {
        return Err(Failure::data("--plot: the points are out of a double's range; scale the columns"));
    }
    // Equal scales keep a circle round, when the data allow them.
    let is_square = (0.25..4.0).contains(&(x.span / y.span));
    Ok([x, y].map(|axis| if is_square { axis.widened(x.span.max(y.span)) } else { axis }))
}

pub fn draw(report: &Report) -> Result<Canvas, Failure> {
    let (points, names) = (report.outcome.points(), Names::new(&report.names, Dialect::Text));
    let (axes, (step, some)) = (axes(report)?, stride(report));
    let titles = [0, 1].map(|variable| names.as_slice()[variable].as_str());
    let mut canvas = Canvas::new(axes, axes.map(|axis| axis.ticks().collect()), titles);

    let shown = || (0..points.count()).step_by(step).map(|i| place(points, i));
    let caption = format!("{}{some}", counted(points.count(), "point"));
    if points.count() <= MOST_BOXES && !report.flags.discovers() {
        curves(report, &names, axes, &mut canvas)?;
        boxes(points, axes, &caption, &mut canvas);
    } else {
        canvas.dots(shown(), if points.count() > 1500 { 2.2 } else { 3.0 }, CROWD);
        curves(report, &names, axes, &mut canvas)?;
        canvas.legend(format!(r#"<circle cx="12" cy="-4" r="3" {CROWD}/>"#), &caption);
    }
    let outliers: Vec<(f64, f64)> =
        report.outliers.iter().step_by(step).map(|&i| place(&report.input, i)).collect();
    canvas.outliers(&outliers, report.outliers.len(), &some);
    Ok(canvas)
}

fn curves(report: &Report, names: &Names, [x, y]: [Axis; 2], canvas: &mut Canvas) -> Result<(), Failure> {
    let node = |i: usize| i as f64 / (GRID - 1) as f64;
    let grid: Vec<f64> = (0..GRID * GRID)
        .flat_map(|i| [x.low + x.span * node(i % GRID), y.low + y.span * node(i / GRID)])
        .collect();
    let printer = Printer::new(report.outcome.points(), names);
    let equations = report.shape().filter(|_| report.flags.discovers()).map(|shape| shape.to_texts(names));
    for (i, (g, style)) in report.curves.iter().zip(STYLES).enumerate() {
        let pixel = |(column, row): (f64, f64)| {
            format!("{:.1} {:.1}", SIDE * node(1) * column, SIDE - SIDE * node(1) * row)
        };
        let path: String = segments(&g.evaluate(&grid)?, GRID)
            .into_iter()
            .map(|[a, b]| format!("M{}L{}", pixel(a), pixel(b)))
            .collect();
        canvas.add(format!(
            r#"<g stroke-width="1.5"><path class="curve" d="{path}" fill="none" {style}/></g>"#
        ));
        let text = equations.as_ref().map_or_else(|| printer.print(g, 0.05), |texts| Ok(texts[i].clone()))?;
        let text = text.char_indices().nth(70).map_or_else(
            || format!("{text} = 0"),
            |(end, _)| format!("{} …", text[..end].rsplit_once(' ').map_or("", |parts| parts.0)),
        );
        canvas.legend(format!(r#"<g stroke-width="1.5"><path d="M0 -4h24" {style}/></g>"#), &text);
    }
    Ok(())
}

fn boxes(points: &Points, axes: [Axis; 2], caption: &str, canvas: &mut Canvas) {
    let size = |i: usize| [0, 1].map(|k| 2.0 * points.tolerance_at(i, k).to_f64() / axes[k].span * SIDE);
    let all = || (0..points.count()).map(|i| place(points, i));
    let outline = |(i, (a, b)): (usize, (f64, f64))| {
        let [width, height] = size(i);
        format!("M{:.2} {:.2}h{width:.2}v{height:.2}h-{width:.2}z", a - width / 2.0, b - height / 2.0)
    };
    let outlines: String = canvas.pixels(all()).enumerate().map(outline).collect();
    let style = r##"fill="#f0e442" fill-opacity="0.7" stroke="#222" stroke-width="0.8""##;
    canvas.add(format!(r#"<path class="boxes" d="{outlines}" {style}/>"#));
    canvas.dots(all(), if (3.0..8.0).contains(&size(0)[0].min(size(0)[1])) { 1.0 } else { 2.0 }, "");
    canvas.legend(
        format!(r#"<rect x="7" y="-9" width="10" height="10" {style}/><circle cx="12" cy="-4" r="1.5"/>"#),
        &format!("{caption}, in boxes of ±{}", tolerance_texts(points.tolerances()).join(" by ±")),
    );
}
