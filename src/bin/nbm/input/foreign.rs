//! Formats that we know and do not read.

use crate::failure::Failure;

const AS_CSV: &str = "save it as CSV";
const AS_PLY: &str = "export its points as PLY or OBJ, for instance with MeshLab or CloudCompare";
const AS_NPY: &str = "save the array with numpy.save, or as CSV";

/// The first bytes, what they start, and the way out.
const KNOWN: &[(&[u8], &str, &str)] = &[
    (
        b"LASF",
        "a LAS or LAZ point cloud",
        "convert it to PLY, for instance with `pdal translate in.las out.ply`",
    ),
    (b"ASTM-E57", "an E57 point cloud", AS_PLY),
    (b"glTF", "a glTF model", AS_PLY),
    (b"DRACO", "a Draco mesh", AS_PLY),
    (b"# vtk DataFile", "a VTK file", "export its points as PLY or CSV, for instance with ParaView"),
    (b"\xd0\xcf\x11\xe0", "an Excel spreadsheet (.xls)", AS_CSV),
    (b"\x1f\x8b", "compressed with gzip", "unpack it, as in `gzip -dc FILE | nbm - ...`"),
    (b"BZh91AY", "compressed with bzip2", "unpack it, as in `bzip2 -dc FILE | nbm - ...`"),
    (b"\xfd7zXZ\0", "compressed with xz", "unpack it, as in `xz -dc FILE | nbm - ...`"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it, as in `zstd -dc FILE | nbm - ...`"),
    (b"\x89HDF", "an HDF5 file", AS_NPY),
    (b"CDF\x01", "a NetCDF file", AS_NPY),
    (b"\x80\x04\x95", "a Python pickle", AS_NPY),
    (b"\x80\x05\x95", "a Python pickle", AS_NPY),
    (b"MATLAB 5.0 MAT", "a MATLAB file (.mat)", "save the matrix as CSV with writematrix"),
    (b"MATLAB 7.3 MAT", "a MATLAB file (.mat)", "save the matrix as CSV with writematrix"),
    (b"PAR1\x15", "a Parquet file", AS_CSV),
    (b"ARROW1\0", "an Arrow or Feather file", AS_CSV),
    (b"SQLite format 3\0", "an SQLite database", "export the table as CSV"),
    (b"%PDF-", "a PDF document", "copy its table into a text file"),
];

fn identify(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    let holds = |text: &[u8], part: &[u8]| text.windows(part.len()).any(|window| window == part);
    if bytes.starts_with(b"PK\x03\x04") {
        // The names of an archive's files are at its end.
        let has = |name: &str| holds(&bytes[bytes.len().saturating_sub(1 << 16)..], name.as_bytes());
        return Some(match () {
            () if has("xl/workbook") => ("an Excel spreadsheet (.xlsx)", AS_CSV),
            () if has(".npy") => ("a NumPy archive (.npz)", "unzip it and give one of its .npy files"),
            () => ("a spreadsheet (Excel or OpenDocument) or a zip archive", "save it as CSV, or unpack it"),
        });
    }
    let start = &bytes[..bytes.len().min(400)];
    let triangles = bytes.get(80..84).map(|count| u32::from_le_bytes(count.try_into().expect("four bytes")));
    if triangles.is_some_and(|count| 84 + 50 * u64::from(count) == bytes.len() as u64 && start.contains(&0))
        || (start.starts_with(b"solid") && holds(start, b"facet normal"))
    {
        return Some(("an STL mesh", AS_PLY));
    }
    // A header can start with the letters of a signature.
    let is_name = |signature: &[u8]| signature.iter().all(u8::is_ascii_alphabetic) && !start.contains(&0);
    KNOWN.iter().find(|known| bytes.starts_with(known.0) && !is_name(known.0)).map(|known| (known.1, known.2))
}

pub fn refuse(bytes: &[u8]) -> Result<(), Failure> {
    identify(bytes).map_or(Ok(()), |(name, way)| {
        Err(Failure::data(format!("the file is {name}, which nbm does not read; {way}")))
    })
}
