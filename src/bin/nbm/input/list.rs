//! A list of points as algebra systems print it: `[[1,2],[3,4]]`, `matrix {{1, 2}, {3, 4}}`, `P := mat([[1,2]]);`.

use super::cells::{Row, lines, quoted};
use crate::failure::Failure;

const OPEN: [char; 3] = ['[', '{', '('];
const CLOSE: [char; 3] = [']', '}', ')'];

/// `None` if the text is no such list.
pub fn rows(text: &str) -> Result<Option<Vec<Row>>, Failure> {
    if !is_list(text) {
        return Ok(None);
    }
    let (mut rows, mut open) = (Vec::new(), Vec::new());
    // The innermost list so far, and the text since the last bracket or comma.
    let (mut row, mut word, mut ended) = (None::<Row>, String::new(), false);
    let mut last_line = 0;
    for (line, content) in lines(text) {
        last_line = line;
        for (column, c) in content.chars().chain([' ']).enumerate() {
            let refuse = |problem: String| {
                Err(Failure::data(format!("line {line}, character {}: {problem}", column + 1)))
            };
            if ended && !(c.is_whitespace() || c == ';') {
                return refuse(format!("{c:?} follows the end of the list"));
            }
            let stray = |word: &str| format!("{} is outside any point", quoted(word.trim()));
            if let Some(kind) = OPEN.iter().position(|&bracket| bracket == c) {
                let pending = row
                    .take()
                    .map(|row| row.cells.join(","))
                    .filter(|cells| !cells.is_empty() && !is_name(cells));
                if let Some(text) = pending.or((!is_name(&word) && !open.is_empty()).then(|| word.clone())) {
                    return refuse(stray(&text));
                }
                open.push(kind);
                (row, word) = (Some(Row { line, cells: Vec::new() }), String::new());
            } else if c == ',' || CLOSE.contains(&c) {
                let cell = std::mem::take(&mut word);
                match &mut row {
                    // NumPy prints rows with no commas.
                    Some(row) if row.cells.is_empty() && c != ',' && !cell.contains('/') => {
                        row.cells.extend(cell.split_whitespace().map(str::to_owned))
                    }
                    Some(row) if c == ',' || !cell.trim().is_empty() => {
                        row.cells.push(cell.trim().trim_matches(['"', '\'']).to_owned())
                    }
                    None if !cell.trim().is_empty() => return refuse(stray(&cell)),
                    _ => {}
                }
                if c != ',' {
                    if open.pop().is_none_or(|kind| CLOSE[kind] != c) {
                        return refuse(format!("{c:?} closes no bracket"));
                    }
                    rows.extend(row.take());
                    ended = open.is_empty();
                }
            } else if !ended {
                word.push(c);
            }
        }
    }
    if ended {
        Ok(Some(rows))
    } else {
        Err(Failure::data(format!("line {last_line}: the list ends with a bracket still open")))
    }
}

/// Nothing, or the name of a constructor or a ring.
fn is_name(text: &str) -> bool {
    text.trim().chars().all(|c| c.is_alphabetic() || c == '_')
}

/// Two brackets open before the first digit, one straight after the other. An assignment may come before.
fn is_list(text: &str) -> bool {
    let start: String = lines(text).flat_map(|line| line.1.chars().chain([' '])).take(300).collect();
    let Some(bracket) = start.find(OPEN) else { return false };
    let constructor = start[..bracket].rsplit('=').next().unwrap_or_default();
    let before_digit = start[bracket..].split(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
    let packed: Vec<char> = before_digit.chars().filter(|c| !c.is_whitespace()).collect();
    is_name(constructor)
        && !before_digit.contains(CLOSE)
        && packed.windows(2).any(|pair| pair.iter().all(|c| OPEN.contains(c)))
}
