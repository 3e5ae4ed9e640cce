//! NumPy's `.npy`: a matrix, a vector, or a vector of records.

use super::binary::{self, Field, Scalar};
use crate::failure::Failure;
use crate::input::cells::quoted;
use crate::input::columns::Columns;
use crate::input::list::syntax::{Node, Parser};
use crate::input::{Request, Table, no_points};

pub fn read(bytes: &[u8], request: &Request) -> Option<Result<Table, Failure>> {
    bytes.strip_prefix(b"\x93NUMPY").map(|rest| {
        let (header, body) = split(rest).ok_or_else(|| {
            Failure::data("the .npy file is cut short in its header, or of an unknown version")
        })?;
        let header = String::from_utf8_lossy(header);
        read_array(&Parser { rest: header.trim(), line: 1 }.value(1).map_err(|_| damaged())?, body, request)
    })
}

fn damaged() -> Failure {
    Failure::data("the header of the .npy file is damaged")
}

fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    match *bytes {
        [1, _, a, b, ref rest @ ..] => rest.split_at_checked(u16::from_le_bytes([a, b]).into()),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => {
            rest.split_at_checked(u32::from_le_bytes([a, b, c, d]).try_into().ok()?)
        }
        _ => None,
    }
}

/// Python 2 wrote an L after each.
fn shape(tuple: &Node) -> Result<Vec<u64>, Failure> {
    let sizes = tuple.items().iter().map(|size| size.text.trim_end_matches('L').parse().ok());
    sizes.collect::<Option<_>>().filter(|_| tuple.group.is_some()).ok_or_else(damaged)
}

/// A type such as `<f8`: its scalar if that is a real number's, and its size.
fn item(descr: &str) -> Result<(Option<Scalar>, usize), Failure> {
    let code = descr.trim_start_matches(['<', '>', '|', '=']);
    let letter = code.chars().next().filter(char::is_ascii_alphabetic).ok_or_else(damaged)?;
    if letter == 'O' {
        return Err(Failure::data(
            "the .npy file holds Python objects, which nbm does not read; save array.astype(float)",
        ));
    }
    let size = code[1..].split('[').next().and_then(|size| size.parse::<u16>().ok()).filter(|&size| size > 0);
    let size = usize::from(size.ok_or_else(damaged)?) * if letter == 'U' { 4 } else { 1 };
    let letter = if letter == 'b' { 'u' } else { letter };
    Ok((Scalar::new(letter, size, descr.starts_with('>')).filter(|_| letter.is_lowercase()), size))
}

/// The names and fields of a record, and its size, which `most` bytes must be able to hold.
fn record(descr: &Node, most: usize) -> Result<(Vec<String>, Vec<Field>, usize), Failure> {
    let (mut names, mut fields, mut size) = (Vec::new(), Vec::new(), 0);
    for field in descr.items() {
        let [name, kind, repeats @ ..] = field.items() else { return Err(damaged()) };
        if kind.group.is_some() {
            return Err(Failure::data(
                "the .npy file holds nested records, which nbm does not read; save a plain array",
            ));
        }
        let (scalar, bytes) = item(kind.text)?;
        let count = repeats.first().map_or(Ok(Vec::new()), shape)?.into_iter().fold(1, u64::saturating_mul);
        if count > ((most - size) / bytes) as u64 {
            return Err(Failure::data("the header promises more values for one point than the file holds"));
        }
        for at in 1..=count {
            // Padding has no name.
            if !name.text.is_empty() {
                names.push(if count == 1 { name.text.to_owned() } else { format!("{}.{at}", name.text) });
                fields.push((scalar, size));
            }
            size += bytes;
        }
    }
    if fields.is_empty() { Err(no_points()) } else { Ok((names, fields, size)) }
}

fn read_array(header: &Node, body: &[u8], request: &Request) -> Result<Table, Failure> {
    let entry = |key| header.get(key).ok_or_else(damaged);
    let (descr, shape, by_columns) =
        (entry("descr")?, shape(entry("shape")?)?, entry("fortran_order")?.text == "True");
    let (rows, width) = match (&shape[..], descr.group.is_some()) {
        _ if shape.contains(&0) => return Err(no_points()),
        (&[rows], _) => (rows, 1),
        (&[rows, width], false) => (rows, width),
        _ => {
            let axes = shape.len();
            let way =
                if descr.group.is_some() { "array.ravel()" } else { "array.reshape(-1, array.shape[-1])" };
            let way = if axes == 0 { "array.reshape(1)" } else { way };
            return Err(Failure::data(format!(
                "the array has {axes} axes, so it is no list of points; save {way}"
            )));
        }
    };
    let (names, fields, count, stride);
    let rest = if descr.group.is_some() {
        if request.flags.transpose {
            return Err(Failure::usage("--transpose is for matrices, and this array holds records"));
        }
        (names, fields, stride) = record(descr, body.len())?;
        count = rows as usize;
        binary::promised(body, rows, stride, "points")?.1
    } else {
        let (scalar @ Some(_), size) = item(descr.text)? else {
            let kind = quoted(descr.text);
            return Err(Failure::data(format!(
                "the array's type {kind} is not read; it must be real and of at most 64 bits, as array.astype(float) is"
            )));
        };
        let row_size = usize::try_from(width).unwrap_or(usize::MAX).saturating_mul(size);
        let rest = binary::promised(body, rows, row_size, "rows")?.1;
        let (rows, width) = (rows as usize, width as usize);
        let axes =
            if by_columns { [(rows, size), (width, rows * size)] } else { [(rows, row_size), (width, size)] };
        let (width, step) = axes[usize::from(!request.flags.transpose)];
        (count, stride) = axes[usize::from(request.flags.transpose)];
        (names, fields) = (Vec::new(), (0..width).map(|column| (scalar, column * step)).collect());
        rest
    };
    binary::note_rest(rest);
    let has = |axis: &str| names.iter().any(|name: &String| name.eq_ignore_ascii_case(axis));
    let columns = if has("x") && has("y") {
        Columns::of_cloud(names, request.flags)?
    } else {
        let mut columns = Columns::new(names, fields.len());
        columns.choose(request.flags, |columns| {
            Ok((0..fields.len()).filter(|&column| columns.is_free(column)).collect())
        })?;
        columns
    };
    binary::read(body, (count, stride), &fields, &columns, request)
}
