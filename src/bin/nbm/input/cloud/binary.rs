//! Numbers at fixed places in a binary file.

use crate::failure::Failure;
use crate::input::collect::{Source, collect};
use crate::input::columns::Columns;
use crate::input::{Request, Table};
use crate::note;
use nbm::Number;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Float,
    Signed,
    Unsigned,
}

#[derive(Clone, Copy)]
pub struct Scalar {
    pub kind: Kind,
    pub size: usize,
    pub big_endian: bool,
}

impl Scalar {
    /// From NumPy's or PCD's letter, if that has a type of this size.
    pub fn new(letter: char, size: usize, big_endian: bool) -> Option<Self> {
        let kind = match (letter.to_ascii_lowercase(), size) {
            ('f', 2 | 4 | 8) => Kind::Float,
            ('i', 1 | 2 | 4 | 8) => Kind::Signed,
            ('u', 1 | 2 | 4 | 8) => Kind::Unsigned,
            _ => return None,
        };
        Some(Self { kind, size, big_endian })
    }

    #[inline]
    fn bits(self, bytes: &[u8]) -> u64 {
        let bits = match bytes[..self.size] {
            [a, b, c, d, e, f, g, h] => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            [a, b] => u16::from_le_bytes([a, b]).into(),
            _ => bytes[0].into(),
        };
        if self.big_endian { bits.swap_bytes() >> (64 - 8 * self.size) } else { bits }
    }

    pub fn integer(self, bytes: &[u8]) -> i128 {
        let (bits, unused) = (self.bits(bytes), 64 - 8 * self.size);
        if self.kind == Kind::Signed { ((bits << unused) as i64 >> unused).into() } else { bits.into() }
    }

    #[inline]
    fn float(self, bytes: &[u8]) -> f64 {
        let bits = self.bits(bytes);
        match self.size {
            8 => f64::from_bits(bits),
            4 => f32::from_bits(bits as u32).into(),
            _ => {
                let (sign, fraction) = (if bits >> 15 == 1 { -1.0 } else { 1.0 }, (bits & 0x3ff) as f64);
                match (bits >> 10) & 0x1f {
                    0 => sign * fraction / f64::from(1 << 24),
                    31 if fraction == 0.0 => sign * f64::INFINITY,
                    31 => f64::NAN,
                    exponent => sign * (1024.0 + fraction) * f64::from(1 << exponent) / f64::from(1 << 25),
                }
            }
        }
    }

    /// The exact value, or the double that has none. Beside floats an integer is a double too if it can be, since
    /// points of one kind are faster.
    #[inline]
    fn number(self, bytes: &[u8], beside_floats: bool) -> Result<Number, f64> {
        let double = match self.kind {
            Kind::Float => self.float(bytes),
            _ => match self.integer(bytes) {
                small if beside_floats && small.abs() <= 1 << 53 => small as f64,
                integer => return Ok(integer.to_string().parse().expect("an integer is a number")),
            },
        };
        Number::from_f64(double).map_err(|_| double)
    }
}

/// A column: its type if that is a real number's, and the place of its first value.
pub type Field = (Option<Scalar>, usize);

/// The first `count` items of `size` bytes each, and the rest. Nothing is allocated before this has passed.
pub fn promised<'a>(
    bytes: &'a [u8],
    count: u64,
    size: usize,
    what: &str,
) -> Result<(&'a [u8], &'a [u8]), Failure> {
    let length = usize::try_from(count).ok().and_then(|count| count.checked_mul(size));
    length.and_then(|length| bytes.split_at_checked(length)).ok_or_else(|| {
        let held = bytes.len() / size.max(1);
        Failure::data(format!(
            "the header promises {count} {what}, and the file holds only {held}: it is cut short or damaged"
        ))
    })
}

/// Writers pad with zeros, or end with a new line.
pub fn note_rest(rest: &[u8]) {
    if rest.iter().any(|byte| !b"\0\n\r".contains(byte)) {
        note(format_args!(
            "the last {} bytes are more than the header promises, and are not read",
            rest.len()
        ));
    }
}

/// Reads `count` points that are `stride` bytes apart. `data` must hold them.
pub fn read(
    data: &[u8],
    (count, stride): (usize, usize),
    fields: &[Field],
    columns: &Columns,
    request: &Request,
) -> Result<Table, Failure> {
    let field = |&column: &usize| match fields[column] {
        (Some(scalar), offset) => Ok((scalar, offset)),
        _ => Err(Failure::data(format!(
            "{} does not hold real numbers; pick others with --columns",
            columns.describe(column)
        ))),
    };
    let used = columns.used.iter().map(field).collect::<Result<Vec<_>, _>>()?;
    let digits = |&(scalar, _): &(Scalar, usize)| {
        (scalar.kind == Kind::Float).then_some(2 * scalar.size as u32 - u32::from(scalar.size < 8))
    };
    let digits: Vec<Option<u32>> = used.iter().map(digits).collect();
    let floats = digits[..columns.dimension].iter().any(Option::is_some);
    collect(columns, &Source { digits: &digits, ..Source::POINTS }, request, |collector| {
        (0..count).try_for_each(|point| {
            collector
                .add_values(|place| used[place].0.number(&data[point * stride + used[place].1..], floats))
        })
    })
}
