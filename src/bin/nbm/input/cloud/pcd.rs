//! The Point Cloud Library's PCD, as text and binary.

use super::binary::{self, Field, Scalar};
use super::{at_line, promised_rows, refuse_more, split_header};
use crate::failure::Failure;
use crate::input::cells::{quoted, trim};
use crate::input::collect::{Source, collect};
use crate::input::columns::Columns;
use crate::input::flags::Separator;
use crate::input::lines::Lines;
use crate::input::table::Records;
use crate::input::{Request, Table, no_points};
use std::collections::HashMap;

const KEYS: [&str; 11] = [
    "VERSION",
    "FIELDS",
    "COLUMNS",
    "SIZE",
    "TYPE",
    "COUNT",
    "WIDTH",
    "HEIGHT",
    "VIEWPOINT",
    "POINTS",
    "DATA",
];

/// Each key's line and words.
struct Header<'a>(HashMap<&'a str, (usize, Vec<&'a str>)>);

impl<'a> Header<'a> {
    /// Takes the lines up to DATA, if they are a PCD header.
    fn parse(lines: &mut Lines<'a>) -> Option<Self> {
        let mut entries = HashMap::new();
        for (line, text) in lines.filter(|line| crate::input::lines::has_content(line.0, line.1)) {
            let mut words = trim(text).split_whitespace();
            let key = words.next().filter(|key| KEYS.contains(key))?;
            entries.insert(if key == "COLUMNS" { "FIELDS" } else { key }, (line, words.collect()));
            if key == "DATA" {
                return entries.contains_key("FIELDS").then_some(Self(entries));
            }
        }
        None
    }

    fn encoding(&self) -> &str {
        self.0["DATA"].1.first().unwrap_or(&"")
    }

    /// The `count` values of a key, if it is there.
    fn values<T: std::str::FromStr>(&self, key: &str, count: usize) -> Result<Option<Vec<T>>, Failure> {
        let Some((line, words)) = self.0.get(key) else { return Ok(None) };
        let values = words.iter().map(|word| word.parse().ok()).collect::<Option<Vec<T>>>();
        let problem = || {
            at_line(
                *line,
                format_args!(
                    "{key} needs {count} valid values in this PCD header, not {}",
                    quoted(&words.join(" "))
                ),
            )
        };
        values.filter(|values| values.len() == count).map(Some).ok_or_else(problem)
    }

    /// How many points there are, and the line that says so.
    fn points(&self) -> Result<(u64, usize), Failure> {
        let one =
            |key| Ok::<_, Failure>(self.values::<u64>(key, 1)?.map(|values| (values[0], self.0[key].0)));
        let height = one("HEIGHT")?.map_or(1, |height| height.0);
        match (one("POINTS")?, one("WIDTH")?.map(|(width, line)| (width.saturating_mul(height), line))) {
            (Some((points, line)), Some((area, _))) if points != area => Err(at_line(
                line,
                format_args!("the PCD header promises {points} points, but WIDTH times HEIGHT is {area}"),
            )),
            (points, area) => points.or(area).filter(|points| points.0 > 0).ok_or_else(no_points),
        }
    }

    /// Each column's name and field. A field with a COUNT has several, but no more than `most` bytes can hold.
    fn columns(&self, most: usize) -> Result<Vec<(String, usize)>, Failure> {
        let (line, names) = &self.0["FIELDS"];
        let counts = self.values::<u32>("COUNT", names.len())?.unwrap_or(vec![1; names.len()]);
        if counts.iter().map(|&count| u64::from(count)).sum::<u64>() > most as u64 {
            return Err(at_line(*line, "the header promises more values for one point than the file holds"));
        }
        let name = |field: usize, at| {
            if counts[field] == 1 { names[field].to_owned() } else { format!("{}.{at}", names[field]) }
        };
        Ok((0..names.len())
            .flat_map(|field| (1..=counts[field]).map(move |at| (name(field, at), field)))
            .collect())
    }

    fn read_text(&self, lines: &Lines, request: &Request) -> Result<Table, Failure> {
        let (count, line) = self.points()?;
        let names = self.columns(lines.rest.len())?.into_iter().map(|column| column.0).collect();
        collect(&Columns::of_cloud(names, request.flags)?, &Source::LINES, request, |collector| {
            let mut records = Records::new(lines.clone(), Separator::Space);
            promised_rows(&mut records, (count, "points", line), |row| collector.add(row.line, &row.cells))?;
            refuse_more(records)
        })
    }

    fn read_binary(&self, body: &[u8], request: &Request) -> Result<Table, Failure> {
        let ((count, _), (line, names)) = (self.points()?, &self.0["FIELDS"]);
        let types = self.values::<char>("TYPE", names.len())?.zip(self.values::<u8>("SIZE", names.len())?);
        let (letters, sizes) =
            types.ok_or_else(|| at_line(*line, "a binary PCD file needs SIZE and TYPE"))?;
        let (mut names, mut fields, mut stride) = (Vec::new(), Vec::<Field>::new(), 0);
        for (name, field) in self.columns(body.len())? {
            names.push(name);
            fields.push((Scalar::new(letters[field], sizes[field].into(), false), stride));
            stride += usize::from(sizes[field]);
        }
        let (data, rest) = binary::promised(body, count, stride, "points")?;
        binary::note_rest(rest);
        binary::read(
            data,
            (count as usize, stride),
            &fields,
            &Columns::of_cloud(names, request.flags)?,
            request,
        )
    }

    fn unread(&self) -> Failure {
        match self.encoding() {
            "binary_compressed" => Failure::data(
                "the file is a compressed PCD, which nbm does not read; save it as binary or ascii, for instance with \
                 `pcl_convert_pcd_ascii_binary in.pcd out.pcd 1`",
            ),
            "binary" => {
                Failure::data("the PCD header says binary, but the file was saved as text; export it again")
            }
            other => {
                at_line(self.0["DATA"].0, format_args!("PCD data are ascii or binary, not {}", quoted(other)))
            }
        }
    }
}

pub fn read_text(mut lines: Lines, request: &Request) -> Option<Result<Table, Failure>> {
    let header = Header::parse(&mut lines)?;
    Some(if header.encoding() == "ascii" { header.read_text(&lines, request) } else { Err(header.unread()) })
}

pub fn read_binary(bytes: &[u8], request: &Request) -> Option<Result<Table, Failure>> {
    // A table is not to be searched to its end.
    let (text, rest) = split_header(&bytes[..bytes.len().min(1 << 16)], "DATA")?;
    let body = &bytes[bytes.len().min(1 << 16) - rest.len()..];
    let header = Header::parse(&mut Lines::new(&text))?;
    match header.encoding() {
        "ascii" => None,
        "binary" => Some(header.read_binary(body, request)),
        _ => Some(Err(header.unread())),
    }
}
