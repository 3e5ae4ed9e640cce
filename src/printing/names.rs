//! Variable names that are safe to write into another system's script.

use std::collections::HashSet;

/// The language that a polynomial is printed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// For a person: `x^2 - 41/20*y + 1.5e-7`.
    Text,
    /// Singular.
    Singular,
    /// CoCoA-5.
    Cocoa,
    /// Macaulay2.
    Macaulay2,
    /// LaTeX's math mode.
    Latex,
}

/// One distinct name per variable, each an identifier of the dialect.
#[derive(Clone, Debug)]
pub struct Names {
    names: Vec<String>,
    dialect: Dialect,
}

impl Names {
    /// x, y, z for up to three variables, and x1, x2, … for more.
    pub fn standard(dimension: usize, dialect: Dialect) -> Self {
        Self::new(&vec![""; dimension], dialect)
    }

    /// Keeps each name that the dialect allows. One that is empty, repeated, reserved or no identifier there
    /// is replaced by a similar one that is safe.
    pub fn new<S: AsRef<str>>(wanted: &[S], dialect: Dialect) -> Self {
        let mut taken = HashSet::new();
        let mut claim = |name: &str| !is_reserved(name, dialect) && taken.insert(name.to_owned());
        // Names that are fine go first, so that no replacement takes one of them.
        let kept: Vec<bool> = wanted
            .iter()
            .map(|name| {
                identifier(name.as_ref(), dialect).is_some_and(|safe| safe == name.as_ref() && claim(&safe))
            })
            .collect();
        let names = wanted.iter().zip(kept).enumerate().map(|(k, (name, kept))| {
            if kept {
                return name.as_ref().to_owned();
            }
            let stem = identifier(name.as_ref(), dialect).unwrap_or_else(|| match wanted.len() {
                ..=3 => ["x", "y", "z"][k].to_owned(),
                _ => format!("x{}", k + 1),
            });
            let numbered = (k + 1..).map(|number| format!("{stem}{number}"));
            std::iter::once(stem.clone())
                .chain(numbered)
                .find(|name| claim(name))
                .expect("numbers never run out")
        });
        let spell = |name: String| if dialect == Dialect::Latex { latex(&name) } else { name };
        Self { names: names.map(spell).collect(), dialect }
    }

    /// The names as they are printed, in column order.
    pub fn as_slice(&self) -> &[String] {
        &self.names
    }

    pub(super) fn dialect(&self) -> Dialect {
        self.dialect
    }
}

/// The identifier that is closest to `name`, if it has any letter or digit to make one from.
fn identifier(name: &str, dialect: Dialect) -> Option<String> {
    let allowed = |c: char| match dialect {
        Dialect::Text => c.is_alphanumeric() || "_[]().'".contains(c),
        // In Macaulay2 an underscore is an operator.
        Dialect::Macaulay2 => c.is_ascii_alphanumeric(),
        _ => c.is_ascii_alphanumeric() || c == '_',
    };
    let words: Vec<&str> = name.split(|c| !allowed(c)).filter(|word| !word.is_empty()).collect();
    let joined = words.join(if dialect == Dialect::Macaulay2 { "" } else { "_" });
    let prefix = if joined.starts_with(char::is_alphabetic) { "" } else { "v" };
    joined.contains(char::is_alphanumeric).then(|| format!("{prefix}{joined}"))
}

/// The lists hold the names that a fresh Singular 4.3.1, CoCoA 5.4.1 and Macaulay2 1.21 have in use.
fn is_reserved(name: &str, dialect: Dialect) -> bool {
    let listed = |list: &str, name: &str| {
        list.contains(name) && list.split_ascii_whitespace().any(|word| word == name)
    };
    // The command's scripts define these.
    let ours = listed("R G O B W S", name);
    match dialect {
        Dialect::Text | Dialect::Latex => false,
        Dialect::Singular => ours || listed(include_str!("reserved/singular.txt"), name),
        Dialect::Cocoa => {
            ours || listed(include_str!("reserved/cocoa.txt"), name)
                || listed(include_str!("reserved/cocoa-keywords.txt"), &name.to_ascii_lowercase())
        }
        Dialect::Macaulay2 => {
            // o1, o2, … are the results of an interactive session.
            let output = name.strip_prefix('o').is_some_and(|rest| rest.parse::<u8>().is_ok());
            ours || output || listed(include_str!("reserved/macaulay2.txt"), name)
        }
    }
}

fn latex(name: &str) -> String {
    let (letter, rest) = name.split_at(1);
    match rest {
        "" => letter.to_owned(),
        _ if rest.bytes().all(|byte| byte.is_ascii_digit()) => format!("{letter}_{{{rest}}}"),
        _ => format!("\\mathit{{{}}}", name.replace('_', "\\_")),
    }
}
