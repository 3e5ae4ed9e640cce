//! Bytes to text.

use crate::failure::Failure;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// By the byte-order mark if there is one; else UTF-16 if the zero bytes say so; else UTF-8 or Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Failure> {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |first: usize| {
        4 * start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match (zeros(0), zeros(1)) {
        (true, false) => (UTF_16BE, 0),
        (false, true) => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let text = match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) => text,
        None if encoding == UTF_8 && mark == 0 => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        None => {
            return Err(Failure::data(format!(
                "the file starts as {} but is not valid in it",
                encoding.name()
            )));
        }
    };
    if text.contains('\0') {
        return Err(Failure::data(
            "the file has NUL characters, so it is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV",
        ));
    }
    Ok(text)
}
