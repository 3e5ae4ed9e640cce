//! Finds the points among JSON objects, and their like in other languages.

use super::syntax::Node;
use super::{cell, is_cell};
use crate::failure::Failure;
use crate::input::cells::{Row, is_digits, listed, quoted};
use crate::input::collect::Source;
use crate::input::{Request, Table, table};
use crate::note;
use std::borrow::Cow;
use std::collections::HashMap;

pub enum Found<'n, 'a> {
    /// An object for each point, and the keys that hold row names.
    Records(Vec<&'n Node<'a>>, Vec<&'a str>),
    /// One object, with a list for each coordinate.
    Columns(&'n Node<'a>),
    /// No objects; and the columns' names if they were beside the lists.
    Lists(&'n [Node<'a>], Option<Vec<String>>),
}

pub fn is_object(node: &Node) -> bool {
    !node.items().is_empty() && node.items().iter().all(|item| item.key.is_some())
}

fn holds_points(node: &Node) -> bool {
    !is_cell(node) && node.items().first().is_some_and(|first| !is_cell(first)) && !is_object(node)
}

/// The keys that pandas makes up for an index without a name, when it writes a schema.
fn index_keys<'a>(table: &Node<'a>) -> Vec<&'a str> {
    let keys = table.get("schema").and_then(|schema| schema.get("primaryKey")).map_or(&[][..], Node::items);
    keys.iter().map(|key| key.text).filter(|key| *key == "index" || key.starts_with("level_")).collect()
}

pub fn find<'n, 'a>(values: &'n [Node<'a>]) -> Result<Found<'n, 'a>, Failure> {
    let [node] = values else {
        return Ok(if is_object(&values[0]) {
            Found::Records(values.iter().collect(), Vec::new())
        } else {
            Found::Lists(values, None)
        });
    };
    let items = node.items();
    if !is_object(node) {
        return match items {
            [first, ..] if is_object(first) && (items.len() > 1 || first.items().iter().any(is_cell)) => {
                Ok(Found::Records(items.iter().collect(), Vec::new()))
            }
            [only] if is_object(only) || only.items().first().is_some_and(is_object) => find(items),
            _ => Ok(Found::Lists(values, None)),
        };
    }
    let is_usual =
        |item: &&Node| ["points", "vertices", "coordinates", "data"].contains(&item.key.unwrap_or_default());
    let lists: Vec<&Node> = items.iter().filter(|item| holds_points(item)).collect();
    let usual: Vec<&Node> = lists.iter().copied().filter(is_usual).collect();
    if let ([list], _) | (_, [list]) = (&lists[..], &usual[..]) {
        if items.len() > 1 {
            note(format_args!("the points are taken from the list {}", quoted(list.key.unwrap_or_default())));
        }
        let names =
            node.get("columns").map(|names| names.items().iter().map(|name| name.text.to_owned()).collect());
        return Ok(match find(std::slice::from_ref(*list))? {
            Found::Lists(lists, None) => Found::Lists(lists, names),
            Found::Records(records, _) => Found::Records(records, index_keys(node)),
            found => found,
        });
    }
    if !lists.is_empty() {
        let keys = listed(lists.iter().map(|list| quoted(list.key.unwrap_or_default())), 10);
        return Err(Failure::data(format!(
            "several lists could hold the points: {keys}; give one of them alone"
        )));
    }
    // pandas keys a column's values by their row numbers.
    let is_column =
        |item: &Node| !is_cell(item) && item.items().iter().all(|value| value.key.is_none_or(is_digits));
    Ok(match items {
        _ if items.iter().all(is_column) => Found::Columns(node),
        [only] if is_object(only) => return find(items),
        _ if items.iter().all(is_object) => Found::Records(items.iter().collect(), Vec::new()),
        _ => Found::Records(vec![node], Vec::new()),
    })
}

/// Nested values get names such as `position.x` and `position.1`.
fn flatten<'a>(node: &Node<'a>, path: &str, fields: &mut Vec<(Cow<'a, str>, Cow<'a, str>)>) {
    for (at, item) in node.items().iter().enumerate() {
        let key = item.key.map_or_else(|| (at + 1).to_string().into(), Cow::Borrowed);
        let name = if path.is_empty() { key } else { format!("{path}.{key}").into() };
        if is_cell(item) {
            fields.push((name, cell(item)));
        } else {
            flatten(item, &name, fields);
        }
    }
}

/// An object's keys have no order, and some writers shuffle them.
fn put_axes_in_order(fields: &mut [(Cow<str>, Cow<str>)]) {
    let mut places: Vec<usize> =
        ["x", "y", "z"].iter().filter_map(|axis| fields.iter().position(|field| field.0 == *axis)).collect();
    let axes: Vec<_> = places.iter().map(|&place| fields[place].clone()).collect();
    places.sort_unstable();
    places.into_iter().zip(axes).for_each(|(place, axis)| fields[place] = axis);
}

/// A key that an object lacks is a missing value.
pub fn read_records(records: &[&Node], index: &[&str], request: &Request) -> Result<Table, Failure> {
    let (mut names, mut places, mut rows, mut given) = (Vec::new(), HashMap::new(), Vec::new(), 0);
    for record in records {
        let refuse = |problem: String| Err(Failure::data(format!("line {}: {problem}", record.line)));
        if !is_object(record) {
            return refuse(format!("{} is no object, as the other points are", quoted(record.text)));
        }
        let (mut fields, mut cells) = (Vec::new(), vec![None; names.len()]);
        flatten(record, "", &mut fields);
        given += fields.len();
        if rows.is_empty() {
            put_axes_in_order(&mut fields);
        }
        for (name, value) in fields {
            let place = *places.entry(name.clone()).or_insert(names.len());
            if place == names.len() {
                names.push(name.to_string());
                cells.push(None);
            }
            if cells[place].replace(value).is_some() {
                return refuse(format!("an object has the key {} twice", quoted(&name)));
            }
        }
        if names.len().saturating_mul(rows.len()) > 20 * given + 10_000 {
            return refuse("the objects have few keys in common, so they are no list of points".to_owned());
        }
        rows.push(Row {
            line: record.line,
            text: "",
            cells: cells.into_iter().map(Option::unwrap_or_default).collect(),
        });
    }
    rows.iter_mut().for_each(|row| row.cells.resize(names.len(), "".into()));
    if request.flags.transpose {
        return table::read_transposed(&rows, false, Source::LINES, request);
    }
    names.iter_mut().filter(|name| index.contains(&name.as_str())).for_each(String::clear);
    table::read_rows(&rows, Some(names), &Source::LINES, request)
}

pub fn read_columns(object: &Node, request: &Request) -> Result<Table, Failure> {
    let (columns, first) = (object.items(), object.items()[0].items());
    let name = |column: &Node| column.key.unwrap_or_default().to_owned();
    let is_like_first =
        |column: &&Node| column.items().iter().map(|value| value.key).eq(first.iter().map(|value| value.key));
    if let Some(other) = columns.iter().find(|column| !is_like_first(column)) {
        let (other_name, first_name) = (quoted(&name(other)), quoted(&name(&columns[0])));
        return Err(Failure::data(format!(
            "line {}: the column {other_name} does not have the same rows as {first_name}",
            other.line
        )));
    }
    if request.flags.transpose {
        let rows: Vec<Row> = columns
            .iter()
            .map(|point| Row { line: point.line, text: "", cells: point.items().iter().map(cell).collect() })
            .collect();
        return table::read_rows(&rows, None, &Source::LINES, request);
    }
    let point = |at: usize| Row {
        line: at + 1,
        text: "",
        cells: columns.iter().map(|column| cell(&column.items()[at])).collect(),
    };
    let rows: Vec<Row> = (0..first.len()).map(point).collect();
    table::read_rows(&rows, Some(columns.iter().map(name).collect()), &Source::POINTS, request)
}
