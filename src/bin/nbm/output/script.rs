//! Text that another system reads as it is: the ring R, the lists G and O, and on request B, W and S.

use super::digits::Printer;
use super::remarks;
use crate::flags::NamedOrder;
use crate::report::Report;
use nbm::{Dialect, Names, Number, Polynomial};
use std::io::{Error, Result, Write};

pub fn write(report: &Report, dialect: Dialect, out: &mut impl Write) -> Result<()> {
    let (outcome, names) = (&report.outcome, Names::new(&report.names, dialect));
    let printer = Printer::new(outcome.points(), &names);
    // A real field would round the proved polynomials, and a rounded one is no proof.
    let exact = report.flags.exact || report.witnesses.is_some() || report.simplest.is_some();
    let print = |g: Option<&Polynomial>| match (g, dialect) {
        (Some(g), Dialect::Latex) if !g.is_exact() => printer.print(g, 0.01).map_err(Error::other),
        (Some(g), Dialect::Singular | Dialect::Macaulay2) if exact && !g.is_exact() => {
            with_fractions(g, &names).map_err(Error::other)
        }
        (Some(g), _) => Ok(g.to_text(&names)),
        (None, Dialect::Cocoa) => Ok("zero(R)".to_owned()),
        (None, Dialect::Macaulay2) => Ok("0_R".to_owned()),
        (None, Dialect::Latex) => Ok("\\text{none found}".to_owned()),
        (None, _) => Ok("0".to_owned()),
    };
    let one = match dialect {
        Dialect::Cocoa => "one(R)",
        Dialect::Macaulay2 => "1_R",
        _ => "1",
    };
    let terms = outcome
        .order_ideal()
        .map(|term| if term.degree() == 0 { one.to_owned() } else { term.to_text(&names) });
    let mut lists: Vec<(char, Vec<String>)> = vec![
        ('G', outcome.polynomials().iter().map(|g| print(Some(g))).collect::<Result<_>>()?),
        ('O', terms.collect()),
    ];
    if let Some(Some(border)) = &report.border {
        lists.push(('B', border.iter().map(|g| print(Some(g))).collect::<Result<_>>()?));
    }
    for (name, list) in [('W', &report.witnesses), ('S', &report.simplest)] {
        if let Some(list) = list {
            lists.push((name, list.iter().map(|g| print(g.as_ref())).collect::<Result<_>>()?));
        }
    }

    remarks(report).iter().try_for_each(|remark| writeln!(out, "{} {remark}", comment(dialect)))?;
    if dialect == Dialect::Latex {
        return display(&lists, out);
    }
    let ring = Ring { order: report.flags.order.unwrap_or_default(), matrix: report.order_matrix(), exact };
    declare(&ring, &names, dialect, lists, out)
}

/// For a ring over QQ, which reads no decimals: each double as the fraction that its decimal stands for.
fn with_fractions(g: &Polynomial, names: &Names) -> nbm::Result<String> {
    let summands = g.terms().map(|(term, coefficient)| {
        let fraction = coefficient.to_string().parse::<Number>()?.to_rational().reduced().to_string();
        Ok(match fraction.as_str() {
            _ if term.degree() == 0 => fraction,
            "1" => term.to_text(names),
            _ => format!("{fraction}*{}", term.to_text(names)),
        })
    });
    Ok(summands.collect::<nbm::Result<Vec<_>>>()?.join(" + ").replace("+ -", "- "))
}

pub(super) fn comment(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Singular => "//",
        Dialect::Latex => "%",
        _ => "--",
    }
}

pub(super) struct Ring<'a> {
    pub order: NamedOrder,
    /// The order's rows, if it is not the named one.
    pub matrix: Option<Vec<&'a [i64]>>,
    pub exact: bool,
}

/// The ring R, and each list under its name.
pub(super) fn declare(
    of: &Ring,
    names: &Names,
    dialect: Dialect,
    lists: Vec<(char, Vec<String>)>,
    out: &mut impl Write,
) -> Result<()> {
    writeln!(out, "{}", ring(of, &names.as_slice().join(","), dialect))?;
    for (name, items) in lists {
        let items = items.join(if name == 'O' { ", " } else { ",\n  " });
        match dialect {
            Dialect::Singular => {
                writeln!(out, "ideal {name} =\n  {};", if items.is_empty() { "0" } else { &items })?
            }
            Dialect::Cocoa => writeln!(out, "{name} := [\n  {items}];")?,
            _ => writeln!(out, "{name} = {{\n  {items}}};")?,
        }
    }
    Ok(())
}

fn ring(of: &Ring, variables: &str, dialect: Dialect) -> String {
    let named = |[deglex, degrevlex, lex]: [&str; 3]| match of.order {
        NamedOrder::Deglex => deglex.to_owned(),
        NamedOrder::Degrevlex => degrevlex.to_owned(),
        NamedOrder::Lex => lex.to_owned(),
    };
    let rows = |open: &str, close: &str| {
        let row = |row: &&[i64]| {
            format!("{open}{}{close}", row.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
        };
        of.matrix.as_ref().map(|matrix| matrix.iter().map(row).collect::<Vec<_>>().join(","))
    };
    match dialect {
        Dialect::Singular => {
            let order = rows("", "").map_or_else(|| named(["Dp", "dp", "lp"]), |rows| format!("M({rows})"));
            format!("ring R = {},({variables}),{order};", if of.exact { "0" } else { "(real,20)" })
        }
        // CoCoA has no doubles, and reads a decimal exactly.
        Dialect::Cocoa => match rows("[", "]") {
            Some(rows) => format!("R := NewPolyRing(QQ, \"{variables}\", matrix(ZZ, [{rows}]), 0);\nuse R;"),
            None => format!("use R ::= QQ[{variables}], {};", named(["DegLex", "DegRevLex", "Lex"])),
        },
        _ => {
            let order = rows("Weights=>{", "}")
                .map_or_else(|| named(["GLex", "GRevLex", "Lex"]), |rows| format!("{{{rows}}}"));
            // Quoted as symbols, in case the session has given the names values.
            let symbols: Vec<String> = variables.split(',').map(|name| format!("symbol {name}")).collect();
            format!(
                "R = {}[{}, MonomialOrder=>{order}];",
                if of.exact { "QQ" } else { "RR_53" },
                symbols.join(", ")
            )
        }
    }
}

/// One `align*` of amsmath, with long lines broken between terms.
fn display(lists: &[(char, Vec<String>)], out: &mut impl Write) -> Result<()> {
    let mut rows = Vec::new();
    for (name, items) in lists {
        if *name == 'O' {
            rows.push(format!("\\mathcal{{O}} &= \\{{{}\\}}", broken(&items.join(", "), &[", "])));
        } else {
            let letter = name.to_ascii_lowercase();
            rows.extend(
                (1..)
                    .zip(items)
                    .map(|(i, item)| format!("{letter}_{{{i}}} &= {}", broken(item, &[" + ", " - "]))),
            );
        }
    }
    writeln!(out, "\\begin{{align*}}\n{}\n\\end{{align*}}", rows.join(" \\\\\n"))
}

fn broken(text: &str, joints: &[&str]) -> String {
    let (mut result, mut line_start) = (String::new(), 0);
    for (i, c) in text.char_indices() {
        // A sum breaks before its sign, and a list after its comma.
        let at_joint = |joint: &&str| {
            if joint.starts_with(' ') { text[i..].starts_with(joint) } else { text[..i].ends_with(joint) }
        };
        if i - line_start > 70 && joints.iter().any(at_joint) {
            result += " \\\\\n  &\\quad ";
            line_start = i;
        }
        result.push(c);
    }
    result
}
