//! The formats of meshes, point clouds and arrays.

use crate::{EXACTLY, nbm, reads_as};
use serde_json::json;

const CLEAN: &str = include_str!("../files/clean.csv");
const TWO: &str = "1,2,3\n4,5,6\n";

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn replaced(name: &str, from: &str, to: &str) -> Vec<u8> {
    let bytes = file(name);
    let at = bytes.windows(from.len()).position(|window| window == from.as_bytes()).unwrap();
    [&bytes[..at], to.as_bytes(), &bytes[at + from.len()..]].concat()
}

fn npy(descr: &str, shape: &str, body: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), body].concat()
}

#[test]
fn every_saved_file_gives_the_clean_answer() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files")).unwrap();
    let names = folder.map(|file| file.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = names.filter(|name| name != "README.md" && !name.starts_with('.')).collect();
    assert!(names.len() > 60);
    for name in names {
        let (flags, bytes) = (if name == "missing.csv" { "--skip-missing" } else { "" }, file(&name));
        reads_as(flags, &bytes, CLEAN);
        if let Some(text) = std::str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0')) {
            reads_as(flags, format!("\u{feff}{}", text.replace('\n', "\r\n")), CLEAN);
        }
    }
}

#[test]
fn columns_picks_other_fields() {
    let z_and_x = "-3,1.5\n1.75,4\n0.25,-2.5\n2,1200.5\n-4.5,0.75\n";
    for name in
        ["ascii.ply", "binary.ply", "cloud.pcd", "binary.pcd", "mesh.obj", "counted.xyz", "numpy-records.npy"]
    {
        assert_eq!(reads_as("--columns z,x", file(name), z_and_x).0, json!(["z", "x"]));
    }
    reads_as("--columns 3,1", file("array.npy"), z_and_x);
    reads_as("--columns 2,3,4", file("mesh.obj"), CLEAN);
    reads_as("--columns red,y", file("binary.ply"), "200,2.25\n200,0.5\n200,3\n200,-1\n200,6\n");
    nbm(&format!("{EXACTLY} --columns 1,2"), file("mesh.obj")).refuses(2, &["the word v"]);
    nbm(&format!("{EXACTLY} --columns name"), file("numpy-records.npy")).refuses(1, &["real numbers"]);
    nbm(&format!("{EXACTLY} --transpose"), file("binary.ply")).refuses(2, &["--transpose"]);
}

#[test]
fn binary_numbers_are_their_exact_values() {
    reads_as("", npy("'<f4'", "(1,)", &0.1f32.to_le_bytes()), "13421773/134217728");
    reads_as("", npy("'>f8'", "(1,)", &0.1f64.to_be_bytes()), "3602879701896397/36028797018963968");
    reads_as("", npy("'<f2'", "(3,)", &[1, 0, 0xff, 0x7b, 0, 0xc1]), "1/16777216\n65504\n-2.5");
    reads_as("", npy("'<u8'", "(1L,)", &[0xff; 8]), "18446744073709551615");
    reads_as("", npy("'>i2'", "(1, 2)", &[0xff, 0xfe, 1, 0]), "-2,256");
    let record = [&i64::MIN.to_le_bytes()[..], &0.5f32.to_le_bytes()].concat();
    reads_as("", npy("[('t', '<i8'), ('u', '<f4')]", "(1,)", &record), "-9223372036854775808,0.5");
    reads_as("--transpose", npy("'|i1'", "(3, 2)", &[1, 4, 2, 5, 3, 6]), TWO);
}

#[test]
fn relatives_of_the_text_formats_are_read() {
    let texts = [
        "o a\nv 1 2 3 1.0\nvt 0 1\nv 4 5 \\\n 6 # last\nusemtl b\nf 1/1 \\\n 2/1 1/1\nl 1 2\n",
        "v 1 2 3 0.5 0.5 0.5\nv 4 5 6\n",
        "2\nH2, step 7, E = -1.1\nH 1 2 3\nH 4 5 6\n",
        "2\nfour words stand here\nH 1 2 3\nH 4 5 6\n",
        "  2\n\nH 1 2 3\nH 4 5 6\n",
        "2\n-76.4\n1 2 3\n4 5 6\n",
        "2\n1,2,3\n4,5,6\n",
        "2\n1 2 3 -1535 9 9 9\n4 5 6 -1535 9 9 9\n",
        "2024\nx y z\n1 2 3\n4 5 6\n",
        "COFF 2 0 0\n1 2 3 9 9 9 9\n4 5 6 9 9 9 9\n",
        "ply\ncomment é\nformat ascii 1.0\nelement vertex 2\nproperty int Z\nproperty int Y\nproperty int X\nproperty float scalar_Roughness_(0.5)\nend_header\n3 2 1 nan\n6 5 4 0\n",
    ];
    texts.iter().for_each(|text| drop(reads_as("", text, TWO)));
    reads_as("", "2\n1\n5\n", "5\n2\n1\n");
}

#[test]
fn holes_in_a_cloud_are_missing_values() {
    let pcd = "FIELDS x y z\nWIDTH 1\nHEIGHT 3\nDATA ascii\n1 2 3\nnan nan nan\n4 5 6\n";
    nbm(EXACTLY, pcd).refuses(1, &["line 6", "--skip-missing"]);
    assert!(reads_as("--skip-missing", pcd, TWO).1.contains("line 6"));
    let array = |x: f32| npy("'<f4'", "(2,)", &[1f32.to_le_bytes(), x.to_le_bytes()].concat());
    nbm(EXACTLY, array(f32::NAN)).refuses(1, &["point 2", "--skip-missing"]);
    assert!(reads_as("--skip-missing", array(f32::NAN), "1").1.contains("point 2"));
    nbm(&format!("{EXACTLY} --skip-missing"), array(f32::INFINITY)).refuses(1, &["point 2", "inf"]);
}

#[test]
fn a_header_that_promises_too_much_is_refused() {
    const HUGE: &str = "18000000000000000000";
    let bad = [
        replaced("binary.ply", "vertex 5", &format!("vertex {HUGE}")),
        replaced("binary.ply", "face 1", "face 2"),
        replaced("plyfile-lists.ply", "vertex 5", "vertex 6"),
        replaced("ascii.ply", "vertex 5", &format!("vertex {HUGE}")),
        replaced("ascii.ply", "vertex 5", "vertex 6"),
        replaced("ascii.ply", "face 1", "face 0"),
        replaced("binary.pcd", "COUNT 1 1 1 4", "COUNT 1 1 1 4000000000"),
        replaced("binary.pcd", "POINTS 5", "POINTS 6"),
        replaced(
            "binary.pcd",
            "WIDTH 5\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS 5",
            &format!("WIDTH {HUGE}\nHEIGHT {HUGE}"),
        ),
        replaced("cloud.pcd", "0.75 6 -4.5\n", ""),
        replaced("counted.xyz", "5\n", "6\n"),
        replaced("counted.xyz", "5\n", "4\n"),
        npy("'<f8'", &format!("({HUGE}, {HUGE})"), &[0; 16]),
        npy("'<f8'", "(1, 3)", &[0; 23]),
        npy(&format!("[('x', '<f8', ({HUGE},))]"), "(1,)", &[0; 16]),
    ];
    bad.iter().for_each(|bytes| nbm(EXACTLY, bytes).refuses(1, &["promises"]));
    nbm(EXACTLY, b"\x93NUMPY\x02\x00\xff\xff\xff\xff{").refuses(1, &["cut short"]);
    nbm(EXACTLY, &file("binary.ply")[..60]).refuses(1, &["PLY header"]);
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_out() {
    let known: [(Vec<u8>, [&str; 2]); 9] = [
        (b"LASF\0\0\0\0".to_vec(), ["LAS", "PLY"]),
        (b"PK\x03\x04\0\0xl/workbook.xml".to_vec(), ["Excel", "CSV"]),
        (b"\xd0\xcf\x11\xe0\xa1".to_vec(), ["Excel", "CSV"]),
        (b"PK\x03\x04\0\0arr_0.npy".to_vec(), [".npz", "unzip"]),
        (b"\x1f\x8b\x08\0".to_vec(), ["gzip", "gzip -dc"]),
        (replaced("binary.pcd", "DATA binary", "DATA binary_compressed"), ["compressed PCD", "pcl_convert"]),
        (npy("'|O'", "(1,)", b"."), ["objects", "astype"]),
        (npy("'<c16'", "(1,)", &[0; 16]), ["c16", "real"]),
        (npy("'|u1'", "(1, 1, 1)", &[0]), ["3 axes", "reshape"]),
    ];
    known.iter().for_each(|(bytes, words)| nbm(EXACTLY, bytes).refuses(1, words));
    reads_as("", "LASF,b\n1,2\n", "1,2");
    reads_as("", "ply\n1\n2\n", "1\n2");
}
