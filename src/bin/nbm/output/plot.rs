//! An SVG picture of points in the plane, their boxes, and the zero sets of the lowest polynomials.

use super::contour::segments;
use super::digits::Printer;
use crate::failure::Failure;
use crate::report::Report;
use nbm::{Dialect, Names, Number};

/// The side of the square drawing area, and its margins, in pixels.
const SIDE: f64 = 560.0;
const LEFT: f64 = 84.0;
const TOP: f64 = 16.0;
const GRID: usize = 281;
const MOST_POINTS: usize = 5000;
/// Okabe and Ito's colours, which stay apart for colour-blind readers. The third curve is fainter.
const STYLES: [&str; 3] = [
    r##"stroke="#0072b2""##,
    r##"stroke="#d55e00""##,
    r##"stroke="#009e73" stroke-opacity="0.55" stroke-width="1.1""##,
];

/// The interval that one axis shows.
#[derive(Clone, Copy)]
struct Axis {
    low: f64,
    span: f64,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64> + Clone, tolerance: f64) -> Self {
        let (low, high) =
            (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max));
        let span = high - low + 2.0 * tolerance;
        Self { low, span: high - low }.widened(1.3 * if span > 0.0 { span } else { low.abs().max(1.0) })
    }

    fn widened(self, span: f64) -> Self {
        Self { low: self.low - 0.5 * (span - self.span), span }
    }

    fn pixel(self, x: f64) -> f64 {
        (x - self.low) / self.span * SIDE
    }

    /// Round values with their labels.
    fn ticks(self) -> impl Iterator<Item = (f64, String)> {
        let power = (self.span / 5.0).log10().floor() as i32;
        let unit = [1, 2, 5, 10]
            .into_iter()
            .find(|&unit| self.span / (f64::from(unit) * 10f64.powi(power)) < 7.5)
            .unwrap_or(10);
        let first = (self.low / (f64::from(unit) * 10f64.powi(power))).ceil() as i128;
        let label = move |step: i128| {
            format!("{}e{power}", step * i128::from(unit))
                .parse::<Number>()
                .ok()
                .map(|x| (x.to_f64(), x.to_string()))
        };
        (first..first + 9).filter_map(label).filter(move |tick| tick.0 <= self.low + self.span)
    }
}

fn escaped(text: &str) -> String {
    let safe =
        text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c });
    safe.collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn plot(report: &Report) -> Result<String, Failure> {
    let (points, names) = (report.outcome.points(), Names::new(&report.names, Dialect::Text));
    let column = |variable: usize| (0..points.count()).map(move |i| points.point(i)[variable].to_f64());
    let tolerance = [0, 1].map(|variable| points.tolerance()[variable].to_f64());
    let [mut x, mut y] = [0, 1].map(|variable| Axis::around(column(variable), tolerance[variable]));
    if !(x.span.is_normal() && y.span.is_normal() && (x.low + y.low).is_finite()) {
        return Err(Failure::data("--plot: the points are out of a double's range; scale the columns"));
    }
    // Equal scales keep a circle round, when the data allow them.
    if (0.25..4.0).contains(&(x.span / y.span)) {
        (x, y) = (x.widened(x.span.max(y.span)), y.widened(x.span.max(y.span)));
    }

    let mut body = vec![format!(r##"<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#888"/>"##)];
    for (at, label) in x.ticks().map(|(value, label)| (x.pixel(value), label)) {
        body.push(format!(r##"<path d="M{at:.1} 0V{SIDE}" stroke="#eee"/><text x="{at:.1}" y="{}" text-anchor="middle">{label}</text>"##, SIDE + 18.0));
    }
    for (at, label) in y.ticks().map(|(value, label)| (SIDE - y.pixel(value), label)) {
        body.push(format!(r##"<path d="M0 {at:.1}H{SIDE}" stroke="#eee"/><text x="-7" y="{:.1}" text-anchor="end">{label}</text>"##, at + 4.0));
    }
    let [across, up] = [0, 1].map(|variable| escaped(&names.as_slice()[variable]));
    body.push(format!(
        r#"<text x="{}" y="{}" text-anchor="middle" font-style="italic">{across}</text>"#,
        SIDE / 2.0,
        SIDE + 38.0
    ));
    body.push(format!(r#"<text transform="translate(-68 {}) rotate(-90)" text-anchor="middle" font-style="italic">{up}</text>"#, SIDE / 2.0));

    let node = |i: usize| i as f64 / (GRID - 1) as f64;
    let grid: Vec<f64> = (0..GRID * GRID)
        .flat_map(|i| [x.low + x.span * node(i % GRID), y.low + y.span * node(i / GRID)])
        .collect();
    let (printer, mut legend) = (Printer::new(points, &names), Vec::new());
    for (g, style) in report.curves.iter().zip(STYLES) {
        let pixel = |(column, row): (f64, f64)| {
            format!("{:.1} {:.1}", SIDE * node(1) * column, SIDE - SIDE * node(1) * row)
        };
        let path: String = segments(&g.evaluate(&grid)?, GRID)
            .into_iter()
            .map(|[a, b]| format!("M{}L{}", pixel(a), pixel(b)))
            .collect();
        body.push(format!(
            r#"<g stroke-width="1.8"><path class="curve" d="{path}" fill="none" {style}/></g>"#
        ));
        let text = printer.print(g, 0.05)?;
        let text = text.char_indices().nth(70).map_or_else(
            || format!("{text} = 0"),
            |(end, _)| format!("{} …", text[..end].rsplit_once(' ').map_or("", |parts| parts.0)),
        );
        legend.push((format!(r#"<g stroke-width="1.8"><path d="M0 -4h24" {style}/></g>"#), text));
    }

    let step = points.count().div_ceil(MOST_POINTS);
    let (width, height) = (2.0 * tolerance[0] / x.span * SIDE, 2.0 * tolerance[1] / y.span * SIDE);
    let shown = || column(0).zip(column(1)).step_by(step).map(|(a, b)| (x.pixel(a), SIDE - y.pixel(b)));
    let boxes: String = shown()
        .map(|(a, b)| {
            format!("M{:.2} {:.2}h{width:.2}v{height:.2}h-{width:.2}z", a - width / 2.0, b - height / 2.0)
        })
        .collect();
    let box_style = r##"fill="#f0e442" fill-opacity="0.7" stroke="#222" stroke-width="0.8""##;
    body.push(format!(r#"<path class="boxes" d="{boxes}" {box_style}/>"#));
    let radius = if (3.0..8.0).contains(&width.min(height)) { 1.0 } else { 2.0 };
    body.extend(shown().map(|(a, b)| format!(r#"<circle cx="{a:.2}" cy="{b:.2}" r="{radius}"/>"#)));
    let some = if step > 1 { format!(", one in {step} drawn") } else { String::new() };
    let caption = format!(
        "{} points{some}, in boxes of ±{} by ±{}",
        points.count(),
        points.tolerance()[0],
        points.tolerance()[1]
    );
    legend.push((
        format!(
            r#"<rect x="7" y="-9" width="10" height="10" {box_style}/><circle cx="12" cy="-4" r="1.5"/>"#
        ),
        caption,
    ));

    let total = TOP + SIDE + 54.0 + 20.0 * legend.len() as f64;
    for (row, (sample, text)) in legend.into_iter().enumerate() {
        body.push(format!(
            r#"<g transform="translate(0 {})">{sample}<text x="32">{}</text></g>"#,
            SIDE + 62.0 + 20.0 * row as f64,
            escaped(&text)
        ));
    }
    let wide = LEFT + SIDE + 24.0;
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{wide}\" height=\"{total}\" viewBox=\"0 0 {wide} {total}\" font-family=\"sans-serif\" font-size=\"13\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<g transform=\"translate({LEFT} {TOP})\">\n{}\n</g>\n</svg>\n",
        body.join("\n")
    ))
}
