//! Reads the formats of meshes, point clouds and arrays.
//!
//! The crates for them read text as floats, which loses its exact value, or allocate whatever a header asks for.

mod binary;
mod counted;
mod npy;
mod obj;
mod pcd;
mod ply;

use super::cells::Row;
use super::lines::Lines;
use super::table::Records;
use super::{Request, Table};
use crate::failure::Failure;

/// `None` if the file is text, or of no format that is read here.
pub fn read_binary(bytes: &[u8], request: &Request) -> Option<Result<Table, Failure>> {
    npy::read(bytes, request).or_else(|| {
        by_rows(ply::read_binary(bytes, request).or_else(|| pcd::read_binary(bytes, request))?, request)
    })
}

/// `None` if the text is of no format that is read here.
pub fn read_text(text: &str, request: &Request) -> Option<Result<Table, Failure>> {
    let lines = Lines::new(text);
    let readers = [ply::read_text, pcd::read_text, obj::read, counted::read_off, counted::read_xyz];
    by_rows(readers.iter().find_map(|read| read(lines.clone(), request))?, request)
}

fn by_rows(table: Result<Table, Failure>, request: &Request) -> Option<Result<Table, Failure>> {
    let misuse = Failure::usage(
        "--transpose is for tables and arrays, and this file's format says what its points are",
    );
    Some(if request.flags.transpose { Err(misuse) } else { table })
}

fn at_line(line: usize, problem: impl std::fmt::Display) -> Failure {
    Failure::data(format!("line {line}: {problem}"))
}

/// Visits the next `count` rows, which line `promise` says that there are.
fn promised_rows<'a>(
    records: &mut Records<'a>,
    (count, what, promise): (u64, &str, usize),
    mut visit: impl FnMut(&mut Row<'a>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut row = Row::default();
    for held in 0..count {
        if records.read(&mut row).is_none() {
            return Err(at_line(
                promise,
                format_args!("the header promises {count} {what}, and the file holds only {held}"),
            ));
        }
        visit(&mut row)?;
    }
    Ok(())
}

fn refuse_more(mut records: Records) -> Result<(), Failure> {
    records.next().map_or(Ok(()), |row| {
        Err(at_line(row.line, format_args!("{} is more than the header promises", row.quoted())))
    })
}

/// Splits a binary file after the first line that starts with `last`, if all before that is text.
fn split_header<'a>(bytes: &'a [u8], last: &str) -> Option<(String, &'a [u8])> {
    let is_end = |byte: &u8| b"\n\r".contains(byte);
    // The data can start with a line feed, so the first line shows how lines end.
    let crlf = bytes[bytes.iter().position(is_end)?..].starts_with(b"\r\n");
    let mut end = 0;
    for line in bytes.split_inclusive(is_end).take_while(|line| !line.contains(&0)) {
        end += line.len();
        if line.trim_ascii_start().starts_with(last.as_bytes()) {
            end += usize::from(crlf && bytes[end - 1..].starts_with(b"\r\n"));
            return Some((String::from_utf8_lossy(&bytes[..end]).into_owned(), &bytes[end..]));
        }
    }
    None
}
