//! Laws, in each format.

use super::json::{LINES, Object, list, polynomial, variables};
use super::script::{Ring, comment, declare};
use super::{counted, tolerance_texts};
use crate::flags::{self, Flags, Format};
use crate::input::Table;
use nbm::{Dialect, Laws, Names, Number};
use serde_json::json;
use std::io::{Result, Write};

const TOO_FEW: &str =
    "too few points to tell: unrelated columns, or points on another curve, might fit a law as well as this";

pub fn write_laws(laws: &Laws, table: &Table, flags: &Flags, out: &mut impl Write) -> Result<()> {
    let dialect = flags.format.dialect();
    let names = Names::new(&table.names, dialect);
    let remarks = remarks(laws, table, flags, &names);
    let equations = laws.polynomials.iter().map(|law| law.to_equation(&names));
    match flags.format {
        Format::Json => write_json(laws, table, flags, &names, out),
        Format::Text => {
            for (i, equation) in equations.enumerate() {
                let error = laws.errors.get(i).map(|error| format!("    ({})", within(error)));
                writeln!(out, "{equation}{}", error.unwrap_or_default())?;
            }
            let gap = if laws.polynomials.is_empty() { "" } else { "\n" };
            writeln!(out, "{gap}{}", remarks.join("\n"))
        }
        _ => {
            let errors =
                (1..).zip(&laws.errors).map(|(number, error)| format!("Law {number}: {}.", within(error)));
            remarks
                .into_iter()
                .chain(errors)
                .try_for_each(|line| writeln!(out, "{} {line}", comment(dialect)))?;
            if dialect != Dialect::Latex {
                let polynomials = laws.polynomials.iter().map(|law| law.to_text(&names));
                let ring =
                    Ring { order: flags.order.unwrap_or_default(), matrix: flags.order_rows(), exact: true };
                return declare(&ring, &names, dialect, vec![('G', polynomials.collect())], out);
            }
            let rows: Vec<String> = equations.map(|equation| equation.replacen('=', "&=", 1)).collect();
            let rows = if rows.is_empty() { "\\text{none found}".to_owned() } else { rows.join(" \\\\\n") };
            writeln!(out, "\\begin{{align*}}\n{rows}\n\\end{{align*}}")
        }
    }
}

fn within(error: &Number) -> String {
    let percent: f64 = format!("{:.1e}", 100.0 * error.to_f64()).parse().unwrap_or(f64::NAN);
    match percent {
        0.0 => "exact".to_owned(),
        ..1e-4 => format!("within {percent:e}%"),
        _ => format!("within {percent}%"),
    }
}

fn remarks(laws: &Laws, table: &Table, flags: &Flags, names: &Names) -> Vec<String> {
    let (points, listed) = (counted(table.points.count(), "point"), laws.polynomials.len());
    let mut lines = Vec::new();
    let ranked = !flags.input.has_tolerance();
    if laws.count == 0 {
        let within = if ranked { "a relative error of 25%" } else { "the tolerance" };
        lines.push(format!("No law was found that fits the {points} within {within}."));
    } else if ranked {
        lines.push(format!(
            "With no tolerance, laws are ranked by the relative error that they need in each value, and by their \
             size. Each is proved to fit the {points} within its error."
        ));
    } else {
        let each = if listed == 1 { "It is" } else { "Each is" };
        lines.extend(
            (listed > 0).then(|| {
                format!("{each} proved to have a zero in the tolerance box of each of the {points}.")
            }),
        );
    }
    match laws.count {
        0 => {}
        1 => lines.push("No other law that was tried fits as well with so few terms.".to_owned()),
        count if count <= listed => {
            lines.push(format!("{count} laws fit equally well; the best comes first."))
        }
        count => lines.push(format!("{count} laws fit equally well; --max-polynomials lists more of them.")),
    }
    if laws.too_few_points() {
        lines.push(format!("Warning: {TOO_FEW}."));
    }
    if !laws.constants.is_empty() {
        let constants: Vec<&str> = laws.constants.iter().map(|&k| names.as_slice()[k].as_str()).collect();
        lines.push(format!("Left out as constant: {}.", constants.join(", ")));
    }
    let tried: Vec<String> = (2..)
        .zip(&laws.degrees)
        .map(|(terms, degree)| format!("{terms} terms up to degree {degree}"))
        .collect();
    let further = if laws.count > 0 {
        ""
    } else if laws.degrees.len() < 3 {
        " --law 4 and --max-degree look further."
    } else {
        " --max-degree looks further."
    };
    lines.push(format!("Tried {}.{further}", tried.join(", ")));
    lines
}

fn write_json<W: Write>(laws: &Laws, table: &Table, flags: &Flags, names: &Names, out: &mut W) -> Result<()> {
    let mut object = Object::new(out);
    object.value("variables", &variables(&table.names))?;
    object.value(
        "tolerance",
        &json!(flags.input.has_tolerance().then(|| tolerance_texts(table.points.tolerances()))),
    )?;
    object.value("point_count", &json!(table.points.count()))?;
    let order = flags
        .order_rows()
        .map_or_else(|| flags::name(flags.order.unwrap_or_default()), |_| "matrix".to_owned());
    object.value("order", &json!(order))?;
    list(object.key("laws")?, laws.polynomials.iter().enumerate(), LINES, |out, (i, law)| {
        polynomial(out, law, |out| {
            write!(out, ", \"equation\": {}", json!(law.to_equation(names)))?;
            laws.errors.get(i).map_or(Ok(()), |error| write!(out, ", \"relative_error\": \"{error}\""))
        })
    })?;
    let search = json!({
        "count": laws.count, "chance": laws.chance, "warning": laws.too_few_points().then_some(TOO_FEW),
        "degrees": laws.degrees, "constant_variables": laws.constants,
    });
    object.value("law_search", &search)?;
    object.finish()
}
