//! Stanford's PLY, as text and in either byte order.

use super::binary::{self, Field, Kind, Scalar};
use super::{at_line, promised_rows, refuse_more, split_header};
use crate::failure::Failure;
use crate::input::cells::{Row, quoted, trim};
use crate::input::collect::{Source, collect};
use crate::input::columns::Columns;
use crate::input::flags::Separator;
use crate::input::lines::Lines;
use crate::input::table::Records;
use crate::input::{Request, Table};

struct Property {
    name: String,
    scalar: Scalar,
    /// For a list, the type of its length.
    length: Option<Scalar>,
}

struct Element {
    /// As messages call its items.
    name: String,
    count: u64,
    line: usize,
    properties: Vec<Property>,
}

struct Header {
    is_text: bool,
    elements: Vec<Element>,
    vertices: usize,
}

fn scalar(name: &str, big_endian: bool) -> Option<Scalar> {
    let (letter, size) = match name {
        "char" | "int8" => ('i', 1),
        "uchar" | "uint8" => ('u', 1),
        "short" | "int16" => ('i', 2),
        "ushort" | "uint16" => ('u', 2),
        "int" | "int32" => ('i', 4),
        "uint" | "uint32" => ('u', 4),
        "int64" => ('i', 8),
        "uint64" => ('u', 8),
        "float16" => ('f', 2),
        "float" | "float32" => ('f', 4),
        "double" | "float64" => ('f', 8),
        _ => return None,
    };
    Scalar::new(letter, size, big_endian)
}

/// Takes the first line if it is PLY's, and the next is no row of a table under that name.
fn starts(lines: &mut Lines) -> bool {
    let mut words = lines.clone().with_content().map(|line| trim(line.1));
    words.next().is_some_and(|first| first.eq_ignore_ascii_case("ply"))
        && words.next().is_some_and(|second| second.starts_with(char::is_alphabetic))
        && lines.any(|line| trim(line.1).eq_ignore_ascii_case("ply"))
}

impl Header {
    fn parse(lines: &mut Lines) -> Result<Self, Failure> {
        let (mut format, mut elements) = (None, Vec::<Element>::new());
        for (line, text) in lines {
            let unknown =
                || at_line(line, format_args!("{} is not valid in a PLY header", quoted(trim(text))));
            let scalar = |name| scalar(name, format == Some("binary_big_endian")).ok_or_else(unknown);
            let property = match text.split_whitespace().collect::<Vec<_>>()[..] {
                [] | ["comment" | "obj_info", ..] => continue,
                ["format", name @ ("ascii" | "binary_little_endian" | "binary_big_endian"), ..]
                    if elements.is_empty() =>
                {
                    format = Some(name);
                    continue;
                }
                ["element", name, count] => {
                    let name = if name == "vertex" {
                        "vertices".to_owned()
                    } else {
                        format!("{} elements", quoted(name))
                    };
                    elements.push(Element {
                        name,
                        count: count.parse().map_err(|_| unknown())?,
                        line,
                        properties: Vec::new(),
                    });
                    continue;
                }
                ["property", "list", length, item, name] => {
                    let length = Some(scalar(length)?)
                        .filter(|length| length.kind != Kind::Float)
                        .ok_or_else(unknown)?;
                    Property { name: name.to_owned(), scalar: scalar(item)?, length: Some(length) }
                }
                ["property", kind, ref name @ ..] if !name.is_empty() => {
                    Property { name: name.join(" "), scalar: scalar(kind)?, length: None }
                }
                ["end_header"] => {
                    let format = format.ok_or_else(|| at_line(line, "the PLY header names no format"))?;
                    elements.retain(|element| !element.properties.is_empty());
                    let vertices = elements.iter().position(|element| element.name == "vertices");
                    let vertices = vertices.ok_or_else(|| {
                        Failure::data("there are no points: the PLY header has no element \"vertex\"")
                    })?;
                    return Ok(Self { is_text: format == "ascii", elements, vertices });
                }
                _ => return Err(unknown()),
            };
            elements.last_mut().ok_or_else(unknown)?.properties.push(property);
        }
        Err(Failure::data("the PLY header has no end_header: the file is cut short"))
    }

    fn columns(&self, request: &Request) -> Result<Columns, Failure> {
        Columns::of_cloud(
            self.elements[self.vertices].scalars().map(|property| property.name.clone()).collect(),
            request.flags,
        )
    }
}

impl Element {
    fn scalars(&self) -> impl Iterator<Item = &Property> {
        self.properties.iter().filter(|property| property.length.is_none())
    }

    fn has_lists(&self) -> bool {
        self.scalars().count() < self.properties.len()
    }

    fn remove_lists(&self, row: &mut Row) -> Result<(), Failure> {
        let mut at = 0;
        for property in &self.properties {
            if property.length.is_none() {
                at += 1;
                continue;
            }
            let length = row.cells.get(at).and_then(|length| length.parse::<usize>().ok());
            let length = length.filter(|&length| length < row.cells.len() - at);
            let length = length.ok_or_else(|| {
                at_line(row.line, format_args!("the list {} is cut short", quoted(&property.name)))
            })?;
            row.cells.drain(at..=at + length);
        }
        Ok(())
    }

    /// Steps over items with lists, whose sizes vary, and gives `keep` their scalars.
    fn walk<'a>(&self, mut bytes: &'a [u8], mut keep: impl FnMut(&[u8])) -> Result<&'a [u8], Failure> {
        for held in 0..self.count {
            let cut_short = || {
                Failure::data(format!(
                    "the header promises {} {}, and the file holds only {held}: it is cut short or damaged",
                    self.count, self.name
                ))
            };
            let mut take = |size: Option<usize>| bytes.split_off(..size?);
            for property in &self.properties {
                match property.length {
                    None => keep(take(Some(property.scalar.size)).ok_or_else(cut_short)?),
                    Some(length) => {
                        let length =
                            usize::try_from(length.integer(take(Some(length.size)).ok_or_else(cut_short)?));
                        take(length.ok().and_then(|length| length.checked_mul(property.scalar.size)))
                            .ok_or_else(cut_short)?;
                    }
                }
            }
        }
        Ok(bytes)
    }
}

pub fn read_text(mut lines: Lines, request: &Request) -> Option<Result<Table, Failure>> {
    starts(&mut lines).then(|| {
        let header = Header::parse(&mut lines)?;
        if !header.is_text {
            return Err(Failure::data(
                "the PLY header says binary, but the file was saved as text; export it again",
            ));
        }
        let columns = header.columns(request)?;
        collect(&columns, &Source::LINES, request, |collector| {
            let mut records = Records::new(lines.clone(), Separator::Space);
            for (index, element) in header.elements.iter().enumerate() {
                let has_lists = element.has_lists();
                promised_rows(&mut records, (element.count, &element.name, element.line), |row| {
                    if has_lists {
                        element.remove_lists(row)?;
                    }
                    if index == header.vertices { collector.add(row.line, &row.cells) } else { Ok(()) }
                })?;
            }
            refuse_more(records)
        })
    })
}

pub fn read_binary(bytes: &[u8], request: &Request) -> Option<Result<Table, Failure>> {
    bytes.get(..3).filter(|start| start.eq_ignore_ascii_case(b"ply"))?;
    let (text, body) = split_header(bytes, "end_header")?;
    let mut lines = Lines::new(&text);
    match starts(&mut lines).then(|| Header::parse(&mut lines))? {
        Ok(header) if header.is_text => None,
        header => Some(header.and_then(|header| read_body(&header, body, request))),
    }
}

fn read_body(header: &Header, mut rest: &[u8], request: &Request) -> Result<Table, Failure> {
    let (mut fixed, mut packed) = (None, Vec::new());
    for (index, element) in header.elements.iter().enumerate() {
        let is_wanted = index == header.vertices;
        let least =
            element.properties.iter().map(|property| property.length.unwrap_or(property.scalar).size).sum();
        let (items, after) = binary::promised(rest, element.count, least, &element.name)?;
        rest = if element.has_lists() {
            element.walk(rest, |scalar| packed.extend_from_slice(if is_wanted { scalar } else { &[] }))?
        } else {
            fixed = fixed.or(is_wanted.then_some(items));
            after
        };
    }
    binary::note_rest(rest);
    let (vertices, mut stride) = (&header.elements[header.vertices], 0);
    let field = |property: &Property| {
        stride += property.scalar.size;
        (Some(property.scalar), stride - property.scalar.size)
    };
    let fields: Vec<Field> = vertices.scalars().map(field).collect();
    binary::read(
        fixed.unwrap_or(&packed),
        (vertices.count as usize, stride),
        &fields,
        &header.columns(request)?,
        request,
    )
}
