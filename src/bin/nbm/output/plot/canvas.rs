//! A square drawing area with axes and a legend.

use nbm::Number;

/// The side of the drawing area, and its margins, in pixels.
pub const SIDE: f64 = 560.0;
const LEFT: f64 = 84.0;
const TOP: f64 = 16.0;

/// The interval that one axis shows.
#[derive(Clone, Copy)]
pub struct Axis {
    pub low: f64,
    pub span: f64,
}

impl Axis {
    /// From the least of the values to the greatest.
    pub fn over(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), x| (a.min(x), b.max(x)));
        Self { low, span: high - low }
    }

    pub fn widened(self, span: f64) -> Self {
        Self { low: self.low - 0.5 * (span - self.span), span }
    }

    pub fn holds(self, x: f64) -> bool {
        (self.low..=self.low + self.span).contains(&x)
    }

    pub fn pixel(self, x: f64) -> f64 {
        (x - self.low) / self.span * SIDE
    }

    /// Round values with their labels.
    pub fn ticks(self) -> impl Iterator<Item = (f64, String)> {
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

pub struct Canvas {
    x: Axis,
    y: Axis,
    body: Vec<String>,
    legend: Vec<String>,
}

impl Canvas {
    /// `ticks` and `titles` are for the horizontal axis, and then the vertical one.
    pub fn new([x, y]: [Axis; 2], ticks: [Vec<(f64, String)>; 2], titles: [&str; 2]) -> Self {
        let mut body = vec![format!(r##"<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#888"/>"##)];
        for (at, label) in ticks[0].iter().map(|(value, label)| (x.pixel(*value), label)) {
            body.push(format!(r##"<path d="M{at:.1} 0V{SIDE}" stroke="#eee"/><text x="{at:.1}" y="{}" text-anchor="middle">{label}</text>"##, SIDE + 18.0));
        }
        for (at, label) in ticks[1].iter().map(|(value, label)| (SIDE - y.pixel(*value), label)) {
            body.push(format!(r##"<path d="M0 {at:.1}H{SIDE}" stroke="#eee"/><text x="-7" y="{:.1}" text-anchor="end">{label}</text>"##, at + 4.0));
        }
        let [across, up] = titles.map(escaped);
        body.push(format!(
            r#"<text x="{}" y="{}" text-anchor="middle" font-style="italic">{across}</text>"#,
            SIDE / 2.0,
            SIDE + 38.0
        ));
        body.push(format!(r#"<text transform="translate(-68 {}) rotate(-90)" text-anchor="middle" font-style="italic">{up}</text>"#, SIDE / 2.0));
        Self { x, y, body, legend: Vec::new() }
    }

    /// Where the points that are in view are drawn.
    pub fn pixels<I: Iterator<Item = (f64, f64)>>(
        &self,
        points: I,
    ) -> impl Iterator<Item = (f64, f64)> + use<I> {
        let (x, y) = (self.x, self.y);
        points
            .filter(move |&(a, b)| x.holds(a) && y.holds(b))
            .map(move |(a, b)| (x.pixel(a), SIDE - y.pixel(b)))
    }

    pub fn add(&mut self, element: String) {
        self.body.push(element);
    }

    /// `sample` is SVG that is 24 pixels wide, and `text` is plain text.
    pub fn legend(&mut self, sample: String, text: &str) {
        let down = SIDE + 62.0 + 20.0 * self.legend.len() as f64;
        let text = escaped(text);
        self.legend
            .push(format!(r#"<g transform="translate(0 {down})">{sample}<text x="32">{text}</text></g>"#));
    }

    pub fn finish(self) -> String {
        let (wide, total) = (LEFT + SIDE + 24.0, TOP + SIDE + 54.0 + 20.0 * self.legend.len() as f64);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{wide}\" height=\"{total}\" viewBox=\"0 0 {wide} {total}\" font-family=\"sans-serif\" font-size=\"13\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<g transform=\"translate({LEFT} {TOP})\">\n{}\n</g>\n</svg>\n",
            [self.body, self.legend].concat().join("\n")
        )
    }
}
