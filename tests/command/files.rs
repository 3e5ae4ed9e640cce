//! Files as people save them.

use crate::common::{case, case_text, json_polys};
use crate::nbm;
use serde_json::{Value, json};

const FLAGS: &str = "- --tolerance 0.018 --exact --format json";
const LABELLED: &str = "site,länge,width\nA 1,1,6\nA 2,2,3\nB 1,2.449,2.449\nB 2,3,2\nC,6,1\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn each_cell(csv: &str, separator: &str, change: impl Fn(&str) -> String) -> String {
    csv.lines().map(|line| line.split(',').map(&change).collect::<Vec<_>>().join(separator) + "\n").collect()
}

/// The forms that any table can take.
fn forms(csv: &str) -> Vec<Vec<u8>> {
    let quoted = |cell: &str| format!("\"{cell}\"");
    let spelt = |from: &'static str, to: &'static str| {
        each_cell(csv, ",", move |cell| if cell == from { to } else { cell }.to_owned())
    };
    let texts = [
        csv.to_owned(),
        csv.trim_end().to_owned(),
        csv.replace(',', ";"),
        csv.replace(',', "\t"),
        csv.replace(',', " | "),
        csv.replace(',', ", "),
        csv.replace(',', ";").replace('.', ","),
        csv.replace(',', "\t").replace("2.449", "2,4490"),
        each_cell(csv, ",", |cell| quoted(&cell.replace("2.449", "2,4490"))),
        each_cell(csv, ",", quoted),
        each_cell(csv, ", ", quoted),
        each_cell(csv, "  \t ", |cell| if cell.contains(' ') { quoted(cell) } else { cell.to_owned() }),
        each_cell(csv, "   ", |cell| if cell.contains(' ') { quoted(cell) } else { format!("{cell:>6}") }),
        csv.replace('\n', "\r\n"),
        csv.replace('\n', "\r"),
        csv.replace('\n', ",\n"),
        csv.replace('\n', ",,\n").replace(',', ";"),
        csv.replace('\n', "\n\n , ,\n# a remark, 1, 2\n"),
        format!("\u{feff}{csv}"),
        format!("```csv\n{csv}```\n"),
        format!("sep=;\n{}", csv.replace(',', ";")),
        format!("Survey of 12 May\n\n{csv}"),
        format!("Measured points,,\nExported 2024-05-01 at 10:30,,\n{csv}"),
        spelt("2.449", "2449E-3"),
        spelt("2.449", "2449D\u{2212}3"),
        spelt("2.449", ".2449e1"),
        spelt("2", "+2"),
        spelt("3", "6/2"),
        spelt("6", "6.\u{a0}"),
    ];
    let mut forms: Vec<Vec<u8>> = texts.into_iter().map(String::into_bytes).collect();
    for text in [format!("\u{feff}{csv}"), csv.replace(',', "\t")] {
        forms.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]);
    }
    forms.push(csv.chars().map(|c| c as u8).collect());
    forms
}

#[track_caller]
fn assert_clean(flags: &str, form: &[u8], names: [&str; 2]) {
    let run = nbm(flags, form);
    assert_eq!(run.status, Some(0), "{}for {:?}", run.err, String::from_utf8_lossy(form));
    let result = run.json();
    let expected = json_polys(&case("paper-6.3-wide").1["polynomials"]);
    assert!(
        json_polys(&result["polynomials"]) == expected && result["variables"] == json!(names),
        "{:?}",
        String::from_utf8_lossy(form)
    );
}

#[test]
fn a_bare_table_reads_the_same_in_every_form() {
    forms(&case_text("paper-6.3-wide.csv")).iter().for_each(|form| assert_clean(FLAGS, form, ["x", "y"]));
}

#[test]
fn a_table_with_a_header_and_labels_reads_the_same_in_every_form() {
    for form in forms(LABELLED) {
        assert_clean(&format!("{FLAGS} --columns länge,3"), &form, ["länge", "width"]);
        nbm(FLAGS, &form).refuses(1, &["column 1 (\"site\")", "--columns 2,3"]);
    }
}

#[test]
fn a_row_of_totals_is_pointed_out() {
    let run = nbm(&format!("{FLAGS} --columns 2,3"), format!("{LABELLED}Total,14.449,14.449\n"));
    assert!(run.err.contains("line 7, column 1") && run.err.contains("used as a point"), "{}", run.err);
    assert_eq!(run.json()["point_count"], 6);
}

#[test]
fn lists_pasted_from_algebra_systems_are_read() {
    let lists = [
        "[[1,6],[2,3],[2.449,2.449],[3,2],[6,1]]",
        "Pts := mat([[1, 6],\n  [2, 3], [2449/1000, 2449/1000],\n [3, 2], [6, 1]]);\n",
        "matrix(QQ,\n [[1, 6],\n  [2, 3], [2.449, 2.449], [3, 2], [6, 1]])",
        "matrix {{1, 6}, {2, 3}, {2.449, 2.449}, {3, 2}, {6, 1}}",
        "[(1, 6), (2, 3), (2.449, 2.449), (3, 2), (6, 1),]",
        "[[1.    6.   ]\n [2.    3.   ]\n [2.449 2.449]\n [3.    2.   ]\n [6.    1.   ]]",
    ];
    lists.iter().for_each(|list| assert_clean(FLAGS, list.as_bytes(), ["x", "y"]));
    nbm(FLAGS, "[[1,2],\n[3]]").refuses(1, &["line 2", "ragged"]);
    nbm(FLAGS, "[[1,2],[3,4]").refuses(1, &["still open"]);
    nbm(FLAGS, "[[1,2],7,[3,4]]").refuses(1, &["\"7\" is outside any point"]);
    nbm(FLAGS, "[[1,2],[3,4]]\n[[5,6]]").refuses(1, &["line 2", "follows the end"]);
    nbm(FLAGS, "[[1,2],[,4]]").refuses(1, &["column 1", "empty"]);
}

#[test]
fn headers_name_the_variables() {
    let names = |flags: &str, text: &str| nbm(&format!("{FLAGS} {flags}"), text).json()["variables"].clone();
    assert_eq!(names("", "x1,2theta\n1,2\n"), json!(["x1", "2theta"]));
    assert_eq!(names("", "t,\"length, mm\"\n(s),(mm)\n1,2\n"), json!(["t", "length, mm"]));
    assert_eq!(names("--header", "400,500\n1,2\n"), json!(["400", "500"]));
    assert_eq!(names("--columns B,a", "a,b,note\n1,2,\n3,4,odd\n"), json!(["b", "a"]));
    assert_eq!(names("--columns v", "# u v\n1 2\n"), json!(["v"]));
    assert_eq!(names("", ",u,v\n0,1,6\n1,2,3\n"), json!(["u", "v"]));
    nbm(&format!("{FLAGS} --columns z"), "x,y\n1,2\n").refuses(2, &["no column \"z\"", "\"x\", \"y\""]);
    nbm(&format!("{FLAGS} --columns x,1"), "x,y\n1,2\n").refuses(2, &["twice"]);
}

#[test]
fn a_bad_cell_is_refused_with_its_line_column_and_text() {
    let bad: [(&str, &[&str]); 19] = [
        ("1,2\n3\n5,6\n", &["line 2, column 2", "ragged", "\"3\""]),
        ("1,2\n3,4,9\n5,6\n", &["line 2, column 3", "ragged", "\"9\""]),
        ("1,2\n3,\n5,6\n", &["line 2, column 2", "empty"]),
        ("1\t2\t3\n4\t\t6\n7\t8\t9\n", &["line 2, column 2", "empty"]),
        ("x,y\n1,2\n\n3,NaN\n", &["line 4, column 2 (\"y\")", "\"NaN\""]),
        ("1,2\n#N/A,4\n", &["line 2, column 1", "#N/A"]),
        ("1,2\n3,1/0\n", &["line 2, column 2", "denominator"]),
        ("1.5;2\n3,5;4\n", &["line 2, column 1", "\"3,5\" is ambiguous", "\"1.5\""]),
        ("1,234\t2\n3\t4\n", &["line 1, column 1", "\"1,234\" is ambiguous", "--decimal comma"]),
        ("1,2\n\"1,23.5\",4\n", &["line 2, column 1", "\"1,23.5\" is not a number"]),
        ("x\n1,5\n2,25\n", &["line 2", "ambiguous", "--decimal comma"]),
        ("1,2\n\"3,4\n5,6\"\n7,8\n", &["line 2", "quote"]),
        ("1,2\n1e999999999,4\n", &["line 2, column 1", "20000 digits", "--max-digits"]),
        ("1,2\n3,4\nmean,3\n", &["line 3, column 1", "\"mean\""]),
        ("1,2\n3,4\nthe end\n", &["line 3"]),
        ("", &["no points"]),
        ("x,y\n", &["no points"]),
        ("PK\x03\x04", &["spreadsheet"]),
        ("1,2\n\0\0\0\0", &["NUL"]),
    ];
    bad.iter().for_each(|(text, words)| nbm(FLAGS, text).refuses(1, words));
}

#[test]
fn a_first_row_with_a_typo_is_no_header_and_no_title() {
    for first in ["1,6x", "l,6", "1.O,6.O", "NaN,NaN", "?,?", "1;6", "1", "1,6,7", "1 6", ",6", "one,6"] {
        nbm(FLAGS, format!("{first}\n2,3\n3,2\n6,1\n")).refuses(1, &["line 1"]);
        nbm(FLAGS, format!("x,y\n{first}\n2,3\n3,2\n6,1\n")).refuses(1, &["line 2"]);
    }
    nbm(FLAGS, "1..5\n2\n3\n").refuses(1, &["line 1", "\"1..5\""]);
    nbm(FLAGS, "x,y\nfoo,bar\n2,3\n3,2\n").refuses(1, &["line 2"]);
    nbm(&format!("{FLAGS} --columns 2,3"), "a,1\nb,2,3\nc,3,2\n").refuses(1, &["line 1", "ragged"]);
}

#[test]
fn flags_settle_what_is_ambiguous() {
    let mean = |flags: &str, text: &str| -> Value {
        nbm(&format!("- --tolerance 9999 --exact --format json {flags}"), text).json()["polynomials"][0]["terms"][1]["coefficient"].clone()
    };
    assert_eq!(mean("--decimal comma", "x\n1,5\n2,5\n"), "-2");
    assert_eq!(mean("--separator comma", "x\n1,5\n2,7\n"), "-6");
    assert_eq!(mean("--decimal comma", "2\t1,250\n"), "-5/4");
    assert_eq!(mean("--max-digits 30000", "0e-25000\n\u{2212}2\n"), "1");
}

#[test]
fn tolerance_auto_takes_half_of_each_columns_last_digit() {
    let run = nbm("- --tolerance auto --format json", "a,b,c,d\n1.25,10,1.5e-3,1/3\n2.5,20,2e-3,2/3\n");
    assert!(run.err.contains("took a 0.005, b 0.5, c 0.00005, d 0\n"), "{}", run.err);
    assert_eq!(run.json()["tolerance"], json!(["0.005", "0.5", "0.00005", "0"]));
}

#[test]
fn skip_points_leaves_out_the_points_that_it_lists() {
    let text = "x,y\n9,9\n1,6\n2,3\n\n8,8\n7,oops\n2.449,2.449\n3,2\n6,1\n5,5\n";
    let list = format!("{}/skipped.txt", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&list, "# outliers\n1\n4-5, 9\n").unwrap();
    for lists in ["1,4-5,9", "9,4,4-5 --skip-points 1", &format!("@{list}")] {
        assert_clean(&format!("{FLAGS} --skip-points {lists}"), text.as_bytes(), ["x", "y"]);
    }
    let run = |list: &str| nbm(&format!("{FLAGS} --skip-points {list}"), "1,2\n3,4\n");
    run("0").refuses(2, &["counted from 1"]);
    run("2-1").refuses(2, &["write 1-2"]);
    run("x").refuses(2, &["\"x\" is neither"]);
    run("3").refuses(2, &["no point 3", "has 2"]);
    run("2,1").refuses(2, &["none of the 2"]);
    run("@no-such").refuses(2, &["cannot read no-such"]);
}
