//! Points written in each format are read back exactly, and a file with a header is refused when it is cut short.

use crate::table::read;
use num_rational::BigRational;

/// A way to write three coordinates: the text before, around and between the rows.
struct Text {
    start: &'static str,
    row: [&'static str; 4],
    between: &'static str,
    end: &'static str,
}

const fn text(start: &'static str, row: [&'static str; 4], between: &'static str, end: &'static str) -> Text {
    Text { start, row, between, end }
}

const SPACES: [&str; 4] = ["", " ", " ", ""];

/// `@` stands for the count.
const TEXTS: [Text; 12] = [
    text("mtllib a.mtl\n", ["v ", " ", " ", "\nvn 0 0 1"], "\n", "\nf 1 1 1\n"),
    text(
        "ply\nformat ascii 1.0\nelement vertex @\nproperty float x\nproperty float y\nproperty float z\nend_header\n",
        SPACES,
        "\n",
        "",
    ),
    text("FIELDS x rgb y z\nPOINTS @\nDATA ascii\n", ["", " 4.2e6 ", " ", ""], "\r\n", "\n"),
    text("@\nstep 7\n", ["C ", " ", "\t", ""], "\n", "\n"),
    text("OFF\n@ 1 0\n", SPACES, "\n", "\n3 0 0 0\n"),
    text("A = [", SPACES, "; ", ";];"),
    text("np.array([", ["[", ", ", ", ", "]"], ",\n", "], dtype=float)"),
    text("[", ["{\"x\": ", ", \"y\": ", ", \"z\": \"", "\"}"], ",", "]"),
    text("{", ["{", ", ", ", ", "}"], ", ", "}"),
    text("| x | y | z |\n|---+---+---|\n", ["| ", " | ", " | ", " |"], "\n", ""),
    text("x,y,z\nmm,s,1/s\n", ["", ",", ", ", " # a, b"], "\n", ""),
    text("\"x\ny\";b;c\n", ["\"", "\";", ";", ";"], "\n", ""),
];

fn binary(kind: u8, points: &[[f32; 3]]) -> Vec<u8> {
    let (count, values) = (points.len(), points.as_flattened().iter());
    let ply = |order| {
        format!(
            "ply\nformat binary_{order}_endian 1.0\nelement vertex {count}\nproperty float x\nproperty float y\nproperty float z\nend_header\n"
        )
    };
    let (header, body): (Vec<u8>, Vec<u8>) = match kind {
        0 => (ply("little").into(), values.flat_map(|x| x.to_le_bytes()).collect()),
        1 => (ply("big").replace('\n', "\r\n").into(), values.flat_map(|x| x.to_be_bytes()).collect()),
        2 => (
            format!("FIELDS x y z\nSIZE 8 8 8\nTYPE F F F\nWIDTH {count}\nDATA binary\n").into(),
            values.flat_map(|&x| f64::from(x).to_le_bytes()).collect(),
        ),
        _ => {
            let header = format!("{{'descr': '>f4', 'fortran_order': True, 'shape': ({count}, 3), }}\n");
            let by_columns = (0..3).flat_map(|k| points.iter().flat_map(move |point| point[k].to_be_bytes()));
            (
                [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes()].concat(),
                by_columns.collect(),
            )
        }
    };
    [header, body].concat()
}

/// Whether there were points. The bytes are a format, a place to cut, and floats.
pub fn check(bytes: &[u8]) -> bool {
    let [format, cut, floats @ ..] = bytes else { return false };
    let floats: Vec<f32> =
        floats.as_chunks().0.iter().map(|&x| f32::from_le_bytes(x)).filter(|x| x.is_finite()).collect();
    let points = &floats.as_chunks::<3>().0[..(floats.len() / 3).min(1 + usize::from(*cut) % 8)];
    if points.is_empty() {
        return false;
    }
    let format = usize::from(*format) % (TEXTS.len() + 4);
    let (file, expected): (Vec<u8>, Vec<BigRational>) = match TEXTS.get(format) {
        Some(Text { start, row: [a, b, c, d], between, end }) => {
            let rows: Vec<String> =
                points.iter().map(|[x, y, z]| format!("{a}{x:?}{b}{y:?}{c}{z:?}{d}")).collect();
            let file = start.replace('@', &points.len().to_string()) + &rows.join(between) + end;
            (
                file.into(),
                points.as_flattened().iter().map(|x| crate::number::exactly(&format!("{x:?}"))).collect(),
            )
        }
        None => {
            let file = binary((format - TEXTS.len()) as u8, points);
            assert!(read(0, &file[..file.len() - 1 - usize::from(*cut) % (12 * points.len())]).0.is_none());
            (file, points.as_flattened().iter().map(|&x| BigRational::from_float(x).unwrap()).collect())
        }
    };
    let shown = String::from_utf8_lossy(&file);
    let read = read(0, &file).0.expect(&shown).points;
    let coordinates: Vec<BigRational> =
        (0..read.count()).flat_map(|i| read.point(i)).map(|x| x.to_rational()).collect();
    assert!(read.dimension() == 3 && coordinates == expected, "{shown}");
    true
}
