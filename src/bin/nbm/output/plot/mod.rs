//! SVG pictures of a result.

mod canvas;
mod contour;
mod distances;
mod plane;

use crate::failure::Failure;
use crate::report::Report;
use canvas::Canvas;

const MOST_POINTS: usize = 5000;
/// Okabe and Ito's colours, here and for the curves, stay apart for colour-blind readers.
const OUTLIER: &str = r##"fill="none" stroke="#d55e00" stroke-width="1.1""##;
const CROWD: &str = r##"fill="#56b4e9" fill-opacity="0.75""##;

pub fn plot(report: &Report) -> Result<String, Failure> {
    let canvas = if report.input.dimension() == 2 { plane::draw(report) } else { distances::draw(report) };
    Ok(canvas?.finish())
}

/// The step through the points that leaves no more than can be drawn, and the legend's words for it.
fn stride(report: &Report) -> (usize, String) {
    let step = (report.outcome.points().count() + report.outliers.len()).div_ceil(MOST_POINTS);
    (step, if step > 1 { format!(", one in {step} drawn") } else { String::new() })
}

impl Canvas {
    fn dots(&mut self, points: impl Iterator<Item = (f64, f64)>, radius: f64, style: &str) {
        let dots: String = self
            .pixels(points)
            .map(|(a, b)| format!("<circle cx=\"{a:.2}\" cy=\"{b:.2}\" r=\"{radius}\"/>\n"))
            .collect();
        self.add(format!("<g class=\"kept\" {style}>\n{dots}</g>"));
    }

    /// Draws the outliers that are in view, and says so in the legend.
    fn outliers(&mut self, points: &[(f64, f64)], total: usize, some: &str) {
        if total == 0 {
            return;
        }
        let arm = if points.len() > 400 { 1.5 } else { 2.5 };
        let cross = |(a, b): (f64, f64), arm: f64| {
            format!("M{:.1} {:.1}l{side} {side}m0 -{side}l-{side} {side}", a - arm, b - arm, side = 2.0 * arm)
        };
        let crosses: Vec<String> = self.pixels(points.iter().copied()).map(|at| cross(at, arm)).collect();
        let hidden = points.len() - crosses.len();
        let beyond = if hidden > 0 { format!("; {hidden} beyond the frame") } else { String::new() };
        self.add(format!(r#"<path class="outliers" d="{}" {OUTLIER}/>"#, crosses.concat()));
        self.legend(
            format!(r#"<path d="{}" {OUTLIER}/>"#, cross((12.0, -4.0), 3.0)),
            &format!("{total} set aside{some}{beyond}"),
        );
    }
}
