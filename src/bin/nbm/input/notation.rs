//! Numbers as locales and programs spell them, rewritten as the library reads them.

use super::cells::is_digits;
use super::flags::Mark;

/// What a number shows of its file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Evidence {
    None,
    /// As in 1,234: this mark is the decimal one, or separates thousands.
    Either(Mark),
    /// As in 1,5.
    Decimal(Mark),
    /// As in 1.234,5 or 1.234.567: this mark is the decimal one, and the other separates thousands.
    Grouped(Mark),
}

impl Mark {
    pub fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// No-break, thin and other spaces of typography.
pub fn is_special_space(c: char) -> bool {
    matches!(c, '\u{a0}' | '\u{2002}'..='\u{200a}' | '\u{202f}')
}

fn is_grouping(c: char) -> bool {
    matches!(c, ' ' | '\'' | '\u{2019}' | '_') || is_special_space(c)
}

/// The evidence of a number without a sign or any other grouping, whose one mark is `mark`.
#[inline]
pub fn evidence_of(number: &str, mark: Mark) -> Evidence {
    match number.split_once(mark.character()) {
        None => Evidence::None,
        Some((a, b))
            if b.len() == 3 && a.len() <= 3 && !a.starts_with('0') && is_digits(a) && is_digits(b) =>
        {
            Evidence::Either(mark)
        }
        Some(_) => Evidence::Decimal(mark),
    }
}

/// The cell with a decimal point, a plain minus, an `e` and no grouping; `None` if it is clearly no number.
/// A mark that could be either is a decimal one, unless `decimal` is the other.
pub fn respell(cell: &str, decimal: Option<Mark>) -> Option<(String, Evidence)> {
    // Word processors turn a minus into a dash.
    let cell = cell.replace(['\u{2212}', '\u{2013}'], "-");
    let Some((above, below)) = cell.split_once("//").or(cell.split_once('/')) else {
        return scientific(cell.trim_ascii(), decimal);
    };
    // In 3/2*10^3 the power is not the denominator's.
    if below.contains(['*', '^']) {
        return None;
    }
    let (above, below) = (scientific(above.trim_ascii(), decimal)?, scientific(below.trim_ascii(), decimal)?);
    let evidence = match (above.1, below.1) {
        (Evidence::None, evidence) | (evidence, Evidence::None) => evidence,
        (a, b) => (a == b).then_some(a)?,
    };
    Some((format!("{}/{}", above.0, below.0), evidence))
}

fn scientific(text: &str, decimal: Option<Mark>) -> Option<(String, Evidence)> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = split_exponent(unsigned)?;
    // Mathematica writes a precision after a backtick, and Macaulay2 after a p.
    let mantissa = match mantissa.split_once('`').or(mantissa.split_once('p').filter(|_| text.contains('.')))
    {
        Some((mantissa, precision)) => {
            precision.chars().all(|c| c.is_ascii_digit() || ".`".contains(c)).then_some(mantissa)?
        }
        None => mantissa,
    };
    let (digits, evidence) = ungroup(mantissa, decimal, exponent.is_some())?;
    let sign = &text[..text.len() - unsigned.len()];
    Some((
        exponent.map_or_else(|| format!("{sign}{digits}"), |power| format!("{sign}{digits}e{power}")),
        evidence,
    ))
}

fn split_exponent(text: &str) -> Option<(&str, Option<&str>)> {
    let (mantissa, power) = if let Some(parts) = text.split_once("*^") {
        parts
    } else if let Some((factor, power)) = text.split_once("10^") {
        let enclosed = |open, close| power.strip_prefix(open)?.strip_suffix(close);
        let mantissa = match factor.trim_end().strip_suffix(['*', 'x', '×', '·', '⋅']) {
            Some(mantissa) => mantissa.trim_end(),
            None if factor.is_empty() => "1",
            None => factor.strip_suffix(' ')?,
        };
        (mantissa, enclosed('(', ')').or(enclosed('{', '}')).unwrap_or(power))
    } else {
        // Julia writes 1.5f0 in single precision.
        match text.split_once(['e', 'E', 'd', 'D']).or(text.split_once('f').filter(|_| text.contains('.'))) {
            Some(parts) => parts,
            None => return Some((text, None)),
        }
    };
    is_digits(power.strip_prefix(['+', '-']).unwrap_or(power)).then_some((mantissa, Some(power)))
}

fn ungroup(text: &str, decimal: Option<Mark>, has_exponent: bool) -> Option<(String, Evidence)> {
    let count = |mark: Mark| text.matches(mark.character()).count();
    let last = if text.rfind(',') > text.rfind('.') { Mark::Comma } else { Mark::Point };
    let (mark, evidence) = match (count(last), count(last.other())) {
        (0, _) => (last, Evidence::None),
        (1, 0) => match evidence_of(text, last) {
            Evidence::Either(_) if !has_exponent => (decimal.unwrap_or(last), Evidence::Either(last)),
            _ => (last, Evidence::Decimal(last)),
        },
        (1, _) => (last, Evidence::Grouped(last)),
        (_, 0) => (last.other(), Evidence::Grouped(last.other())),
        _ => return None,
    };
    let (whole, fraction) = text.split_once(mark.character()).unwrap_or((text, ""));
    let between = whole.chars().find(|&c| is_grouping(c) || c == mark.other().character());
    let whole_is_right = between.is_none_or(|between| {
        let sizes: Vec<usize> = whole.split(between).map(str::len).collect();
        // India groups by twos, above the last three digits.
        let by = if between == ',' && sizes[1] == 2 { 2 } else { 3 };
        matches!(sizes[..], [first, ref middle @ .., 3] if (1..=by).contains(&first) && middle.iter().all(|&size| size == by))
            && !whole.starts_with('0')
    });
    let groups = || fraction.split(is_special_space).map(str::len);
    let fraction_is_right = groups().count() == 1
        || (groups().rev().skip(1).all(|size| size == 3) && groups().all(|size| (1..=4).contains(&size)));
    let whole: String = whole.chars().filter(|&c| Some(c) != between).collect();
    let fraction: String = fraction.chars().filter(|&c| !is_special_space(c)).collect();
    // A comma at the end separates; it is no decimal mark.
    let right = whole_is_right
        && fraction_is_right
        && !text.ends_with(',')
        && is_digits(&format!("{whole}{fraction}"));
    right.then(|| (format!("{whole}.{fraction}"), evidence))
}
