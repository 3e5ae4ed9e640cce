//! What a search found, in sentences. They hold no text of the user's, so they can be comments in a script.

use super::{Conclusion, Discovery, Shape, Standing};
use crate::algebra::Tolerance;
use crate::estimate::Doubt;

/// The outliers that are named.
const LISTED: usize = 8;

impl Discovery {
    /// The finding in a few sentences, one to an entry. The first gives its standing, or says that nothing was found,
    /// and the equations belong after it. Outliers are named by `noun` and their `number`, such as "line" and 4.
    pub fn remarks(&self, noun: &str, number: impl Fn(usize) -> usize) -> Vec<String> {
        let Some(shape) = self.shapes.first() else { return vec![self.why_nothing()] };
        let mut lines = vec![headline(shape, self.conclusion)];
        if !self.has_tolerance {
            lines.extend(proof(shape));
        }
        let noise = |(noise, relative): (&f64, &f64)| match relative {
            0.0 => two_digits(*noise),
            _ => format!("{}%", two_digits(100.0 * relative)),
        };
        lines.push(format!(
            "Noise (estimated): σ = {}.",
            per_column(shape.noise.iter().zip(&shape.relative_noise).map(noise))
        ));
        let (count, total) = (self.outliers.len(), self.distances.len());
        let listed: Vec<String> = self.outliers.iter().take(LISTED).map(|&i| number(i).to_string()).collect();
        lines.push(match count {
            0 => format!("Outliers (estimated): none of the {}.", counted(total, "point")),
            _ => format!(
                "Outliers (estimated): {count} of {total} points set aside, on {noun}{} {}{}",
                if count == 1 { "" } else { "s" },
                listed.join(", "),
                if count > LISTED { ", ..." } else { "." }
            ),
        });
        lines.extend(alternatives(shape));
        lines.extend(self.warnings().into_iter().map(|warning| format!("Warning: {warning}")));
        lines
    }

    /// The cause of each doubt, in a sentence. There are some exactly if the conclusion is [`Conclusion::Ambiguous`].
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<String> = Vec::new();
        for warning in self.doubts.iter().map(|&doubt| cause(doubt)) {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }

    fn why_nothing(&self) -> String {
        let (degree, points) = (self.degree, counted(self.outcome.points().count(), "point"));
        match self.conclusion {
            _ if self.has_tolerance => {
                "No point was set aside: that would leave no relation of low degree within the \
                                        tolerance either (estimated)."
                    .to_owned()
            }
            _ if self.outcome.points().dimension() == 1 => {
                "No equation found: a relation needs two columns or more.".to_owned()
            }
            Conclusion::TooFewPoints => {
                let tried = if degree > 0 {
                    format!("none of degree {degree} or less stands out, and ")
                } else {
                    String::new()
                };
                format!(
                    "No equation found: too few points to tell. With {points}, {tried}degree {} would fit anything.",
                    degree + 1
                )
            }
            _ => format!(
                "No equation found: no polynomial of degree {degree} or less fits most of the {points} (estimated)."
            ),
        }
    }
}

fn headline(shape: &Shape, conclusion: Conclusion) -> String {
    let claim = match shape.standing {
        Standing::Exact => "Exact: the kept points lie on this shape to their last digits",
        Standing::WithinNoise => {
            "Within noise: the kept points lie on this shape, and what is left looks like noise"
        }
        Standing::Approximate => {
            "Approximate: the points lie near this shape, but what is left has a pattern"
        }
    };
    format!("{claim}{}.", if conclusion == Conclusion::Ambiguous { " (see the warning)" } else { "" })
}

fn proof(shape: &Shape) -> Vec<String> {
    let side = |tolerance: &Tolerance| match tolerance {
        Tolerance::Absolute(x) => two_digits(x.to_f64()),
        Tolerance::Percent(x) => format!("{}%", two_digits(x.to_f64())),
        Tolerance::PerPoint(each) => {
            format!("{} at most", two_digits(1.05 * each.iter().map(|x| x.to_f64()).fold(0.0, f64::max)))
        }
    };
    let (tolerance, points) =
        (per_column(shape.tolerance.iter().map(side)), counted(shape.points.len(), "kept point"));
    let claim = |subject: &str| match tolerance.as_str() {
        "0" => format!("Proved: {subject} holds exactly at all {points}."),
        _ => format!(
            "Proved: {subject} has a solution within ±{tolerance} of each of the {points}. That shows that it passes near \
             them, not that it is the true one."
        ),
    };
    let unproved: Vec<String> =
        (1..).zip(&shape.proved).filter(|pair| !pair.1).map(|pair| pair.0.to_string()).collect();
    let lack = "has no proof of a solution near every kept point";
    match (unproved.len(), shape.proved.len()) {
        (0, 1) => vec![claim("the equation")],
        (0, _) => vec![claim("each equation")],
        (1, 1) => vec![format!("Not proved: the equation {lack}.")],
        (none, all) if none == all => vec![format!("Not proved: each equation {lack}.")],
        _ => {
            vec![format!("Not proved: number {} {lack}.", unproved.join(", ")), claim("each other equation")]
        }
    }
}

fn alternatives(shape: &Shape) -> Option<String> {
    let noisiest =
        |noise: &[f64]| (0..noise.len()).max_by(|&a, &b| noise[a].total_cmp(&noise[b]).then(b.cmp(&a)));
    let first = &shape.alternatives.iter().find(|other| !other.is_chosen)?.noise;
    let column = noisiest(first)?;
    let is_common = first.iter().all(|&noise| noise == 0.0 || two_digits(noise) == two_digits(first[column]));
    let one = |other: &super::Alternative| {
        format!(
            "{} {}{}",
            other.form,
            two_digits(other.noise[column]),
            if other.is_chosen { " (taken)" } else { "" }
        )
    };
    let place = if is_common { String::new() } else { format!(" in column {}", column + 1) };
    Some(format!(
        "Forms weighed, each with the σ that it leaves{place}: {}.",
        Vec::from_iter(shape.alternatives.iter().map(one)).join(", ")
    ))
}

fn cause(doubt: Doubt) -> String {
    match doubt {
        Doubt::Pattern => "neighbouring points miss the shape on the same side, which noise does not do. The true shape is \
                           another, or the errors are systematic."
            .to_owned(),
        Doubt::Continuation => "some of the points that were set aside carry on from the shape, so they are probably no outliers.".to_owned(),
        Doubt::SecondShape => "the points that were set aside lie on a shape of their own.".to_owned(),
        Doubt::PartialCover => "the points cover too little of the shape to fix it, and other equations fit as well.".to_owned(),
        Doubt::FewPoints => "there are too few points to fix the shape beyond them, and other equations fit as well.".to_owned(),
        Doubt::Rival(degree) => format!("an equation of degree {degree} explains the points about as well."),
        Doubt::Refinement(degree) => format!("an equation of degree {degree} is close to the points already, so this one may only describe systematic errors, or approximate a curve that is not algebraic."),
        Doubt::NearlyRound => "a circle or sphere is close to the points already, so this equation may only describe its errors of form.".to_owned(),
        Doubt::Unsearched => "the points are too few to show whether the other columns are related.".to_owned(),
        Doubt::Chance => "so few points could fit this well by chance.".to_owned(),
        Doubt::Steady(column) => format!("column {} was taken as constant, but nothing shows that its changes are errors.", column + 1),
        Doubt::Disagreement => "the equations pass near the points, but do not quite meet in the shape that was fitted.".to_owned(),
        Doubt::Forced => "at no tolerance does NBM give just these relations, so its own polynomials may differ from them.".to_owned(),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn two_digits(x: f64) -> String {
    let rounded: f64 = format!("{x:.1e}").parse().unwrap_or(x);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// One value where all are the same.
fn per_column(values: impl Iterator<Item = String>) -> String {
    let values: Vec<String> = values.collect();
    if values.iter().all(|value| *value == values[0]) {
        values[0].clone()
    } else {
        format!("({})", values.join(", "))
    }
}
