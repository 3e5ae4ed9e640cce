//! Reads points as programs print them: `[[1,2],[3,4]]`, `np.array(...)`, `matrix {{1, 2}}`, `[1 2; 3 4]`, JSON.

mod objects;
pub mod syntax;

use super::cells::{ABBREVIATED, Row, is_ellipsis, is_missing, is_value, quoted};
use super::collect::Source;
use super::lines::Lines;
use super::{Request, Table, table};
use crate::failure::Failure;
use crate::note;
use std::borrow::Cow;
use syntax::{Node, OPEN, Parser, is_name};

/// `None` if the text is no such list.
pub fn read(text: &str, request: &Request) -> Option<Result<Table, Failure>> {
    let (preamble, parser) = find_start(text)?;
    let is_sure = opens_twice(&parser);
    // A header or a title can have brackets too. Those are followed by more.
    let values = match parse(parser) {
        Err(_) if !is_sure => return None,
        values => values,
    };
    Some(values.and_then(|values| interpret(&preamble, &values, request)))
}

/// The names of functions before the first bracket, and a parser at that bracket. A prompt or an assignment may
/// come before those.
fn find_start(text: &str) -> Option<(String, Parser<'_>)> {
    let mut preamble = String::new();
    for (line, content) in Lines::new(text).with_content() {
        let labelled = ["Out[", "In[", "In ["]
            .iter()
            .find_map(|label| content.trim_start().strip_prefix(label)?.split_once(']'));
        let code = labelled.map_or(content, |parts| parts.1);
        let bracket = code.find(OPEN);
        if ["%", "// ", "-- "].iter().any(|mark| code.trim_start().starts_with(mark)) {
            continue;
        }
        if preamble.len() > 300
            || code.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c))
        {
            return None;
        }
        preamble = format!("{preamble} {}", &code[..bracket.unwrap_or(code.len())]);
        let Some(bracket) = bracket else { continue };
        let functions = preamble.rsplit(['=', ':', '>']).next().unwrap_or_default();
        let functions = functions.rsplit("<-").next().unwrap_or_default();
        let offset = code.as_ptr() as usize - text.as_ptr() as usize + bracket;
        return functions
            .split_whitespace()
            .all(is_name)
            .then(|| (functions.to_owned(), Parser { rest: &text[offset..], line }));
    }
    None
}

/// Two brackets open before the first digit, one straight after the other; or a JSON object does.
fn opens_twice(parser: &Parser) -> bool {
    let start = Lines::new(parser.rest).with_content().flat_map(|line| line.1.chars()).take(300);
    let packed: Vec<char> = start
        .filter(|c| !c.is_whitespace())
        .take_while(|&c| !c.is_ascii_digit() && !"]})".contains(c))
        .collect();
    packed.starts_with(&['{', '"']) || packed.windows(2).any(|pair| pair.iter().all(|c| OPEN.contains(c)))
}

/// One list; or points, each in brackets of its own.
fn parse(mut parser: Parser) -> Result<Vec<Node>, Failure> {
    let mut values = vec![parser.value(0)?];
    let is_point = objects::is_object(&values[0]) || values[0].items().iter().all(is_cell);
    loop {
        if let Some(group) = values[0]
            .group
            .as_mut()
            .filter(|_| parser.rest.trim_start_matches([' ', '/']).starts_with("Transpose"))
        {
            group.transposed = true;
        }
        parser.skip();
        if let Some(rest) = parser.rest.strip_prefix([';', ',']) {
            parser.rest = rest;
        } else if parser.rest.is_empty() {
            return Ok(values);
        } else if is_point && parser.rest.starts_with(OPEN) {
            values.push(parser.value(0)?);
        } else {
            let line = Lines::new(parser.rest).next().unwrap_or_default().1;
            return parser.refuse(format_args!("{} follows the end of the list", quoted(line)));
        }
    }
}

/// The number in a wrapper such as `np.float64(1.5)`, `Fraction(1, 2)` or plain parentheses.
fn unwrapped<'a>(node: &Node<'a>) -> Option<Cow<'a, str>> {
    let group = node.group.as_ref()?;
    let name =
        group.head.rsplit('.').next().filter(|_| is_name(group.head))?.trim_end_matches(char::is_numeric);
    let wrappers =
        ["float", "int", "uint", "Decimal", "Float", "Integer", "mpf", "QQ", "Fraction", "Rational"];
    match &group.items[..] {
        items if items.iter().any(|item| item.group.is_some() || item.key.is_some()) => None,
        [one] if wrappers.contains(&name) || (group.head.is_empty() && group.bracket == '(') => {
            Some(one.text.into())
        }
        [above, below] if ["Fraction", "Rational", "mpq"].contains(&name) => {
            Some(format!("{}/{}", above.text, below.text).into())
        }
        _ if name == "Missing" => Some("Missing[]".into()),
        _ => None,
    }
}

fn cell<'a>(node: &Node<'a>) -> Cow<'a, str> {
    unwrapped(node).unwrap_or(node.text.into())
}

/// A scalar, or an expression such as `sqrt(2)`: no list of its own.
fn is_cell(node: &Node) -> bool {
    node.group.as_ref().is_none_or(|group| match &group.items[..] {
        _ if group.head.is_empty() => false,
        [one] if one.group.is_none() && one.key.is_none() => true,
        _ => !is_name(group.head) || unwrapped(node).is_some(),
    })
}

/// Adds the innermost lists. Gives whether an odd number of transpositions applies to them.
fn gather<'a>(node: &Node<'a>, rows: &mut Vec<Row<'a>>) -> Result<bool, Failure> {
    let items = node.items();
    let is_parenthesised = |item: &Node| is_cell(item) || unwrapped(item).is_some();
    let is_point =
        items.iter().all(is_cell) || (items.iter().any(is_cell) && items.iter().all(is_parenthesised));
    let mut transposed = node.group.as_ref().is_some_and(|group| group.transposed != transposes(group.head));
    if is_point && items.iter().all(|item| item.key.is_none()) {
        rows.push(Row { line: node.line, text: "", cells: items.iter().map(cell).collect() });
        return Ok(transposed);
    }
    // A ring or a function may come first, and options such as dtype=float last.
    let arguments = items.iter().skip_while(|item| {
        item.group.is_none() && item.text.starts_with(char::is_alphabetic) && !is_missing(item.text)
    });
    let is_option =
        |item: &&Node| item.key.is_some() && node.group.as_ref().is_some_and(|group| group.bracket == '(');
    let lists: Vec<&Node> = arguments.filter(|item| !is_option(item)).collect();
    for &item in &lists {
        if is_cell(item) || item.key.is_some() {
            let problem = if is_ellipsis(item.text) {
                ABBREVIATED.to_owned()
            } else {
                format!("{} is outside any point", quoted(item.text))
            };
            return Err(Failure::data(format!("line {}: {problem}", item.line)));
        }
        transposed ^= gather(item, rows)? && lists.len() == 1;
    }
    Ok(transposed)
}

fn transposes(function: &str) -> bool {
    ["Transpose", "np.transpose", "numpy.transpose"].contains(&function)
}

fn interpret(functions: &str, values: &[Node], request: &Request) -> Result<Table, Failure> {
    let (mut rows, mut header, mut transposed) =
        (Vec::new(), None, functions.split_whitespace().any(transposes));
    match objects::find(values)? {
        objects::Found::Records(records, index) => return objects::read_records(&records, &index, request),
        objects::Found::Columns(object) => return objects::read_columns(object, request),
        objects::Found::Lists(lists, names) => {
            if let [list] = lists
                && list.items().len() > 1
                && list.items().iter().all(is_cell)
            {
                return Err(Failure::data(format!(
                    "line {}: this is a list of numbers, not of points; put each point in brackets, as in [[1,2],[3,4]]",
                    list.line
                )));
            }
            for list in lists {
                transposed ^= gather(list, &mut rows)? && lists.len() == 1;
            }
            header = header.or(names);
        }
    }
    // Programs differ on whether rows or columns are points, so a transposition says only that it may be either.
    let columns_are_points = transposed && rows.first().is_some_and(|first| first.cells.len() >= rows.len());
    if transposed && !request.flags.transpose {
        let (which, shorter) =
            if columns_are_points { ("columns", "") } else { ("rows", ", since there are more of them") };
        note(format_args!(
            "the list is transposed; the points are taken to be its {which} as written{shorter}"
        ));
    }
    if request.flags.transpose || columns_are_points {
        return table::read_transposed(&rows, false, Source::LINES, request);
    }
    let has_names = rows.len() > 1
        && rows[0].count(is_value) == 0
        && rows[0].count(is_missing) == 0
        && !rows[0].cells.iter().any(|cell| cell.contains(OPEN));
    let named = header.is_none() && has_names && values[0].text.contains(['"', '\'']);
    let header = if named { Some(rows.remove(0).names()) } else { header };
    table::read_rows(&rows, header, &Source::LINES, request)
}
