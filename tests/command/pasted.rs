//! Points pasted from programs.

use crate::{EXACTLY, nbm, reads_as};
use serde_json::json;

const PLAIN: &str = "1500,0.25\n-3,4\n5,6\n";

#[test]
fn each_program_s_way_is_read() {
    let texts = [
        "import numpy as np\npts = np.array([[1.5e3, .25],  # first\n [-3., 4.], [5, 6]], dtype=np.float64)",
        "Out[12]:\ntensor([[1500., 0.25], [-3., 4.], [5., 6.]], requires_grad=True)",
        "np.array([[1500, -3, 5], [0.25, 4, 6]]).T",
        "[Point(x=1500, y=Decimal('0.25')), Point(x=-3, y=4), Point(x=5, y=6)]",
        "(1500, 0.25)\n(-3, 4)\n(5, 6)\n",
        "[1500 1/4]\n[  -3   4]\n[   5   6]\n",
        "A = [1500 0.25; -3 4; 5 6];",
        "% points [m]\nA = [ ...\n 1500, 0.25 % first\n -3, ...\n 4;\n 5, 6\n];",
        "[1500 -3 5; 0.25 4 6]'",
        ">> A\n\nA =\n\n   1.0e+03 *\n\n    1.5000    0.00025\n   -0.0030    0.0040\n    0.0050    0.0060\n",
        "ans =\n\n   1500   0.25\n  -3   4\n   5   6\n",
        "3×2 Matrix{Float64}:\n 1500.0  0.25\n   -3.0  4.0\n    5.0  6.0\n",
        "Any[1500 1//4; -3 4; 5 6]",
        "Out[3]= {{1.5*^3, 2.5`*^-1}, {-3.`20., 4}, {5, 6}}",
        "data = {{1.5*10^3, 2.5 * 10^(-1)}, {-3, 4}, {5, 6}};",
        "Transpose[{{1500, -3, 5}, {1/4, 4, 6}}]",
        "{{1500, -3, 5}, {1/4, 4, 6}} // Transpose",
        "1.5*^3\t2.5*10^-1\n-3\t4\n5\t6\n",
        "i1 : M = transpose matrix(RR_53, {{.15p53e4, .25p53}, {-3, 4}, {5, 6}}) -- columns",
        "transpose matrix {{1500, 1/4}, {-3, 4}, {5, 6}}",
        "[{\"x\": 1500, \"y\": 0.25}, {\"y\": 4, \"x\": -3}, {\"x\": \"5\", \"y\": 6e0}]",
        "const points = [{x: 1500, y: 0.25}, // first\n {x: -3, y: 4}, {x: 5, y: 6},];",
        "// saved by hand\n[{\"y\": 0.25, \"x\": 1500}, {\"y\": 4, \"x\": -3}, {\"y\": 6, \"x\": 5}]",
        "{{x -> 1500, y -> 1/4}, {x -> -3, y -> 4}, {x -> 5, y -> 6}}",
        "{\"type\": \"MultiPoint\", \"coordinates\": [[1500, 0.25], [-3, 4], [5, 6]]}",
        "[[\"x\", \"y\"], [1500, 0.25], [-3, 4], [5, 6]]",
    ];
    texts.iter().for_each(|text| drop(reads_as("", text, PLAIN)));
    reads_as("", "transpose matrix {{1, 2, 3}, {4, 5, 6}}", "1,2,3\n4,5,6");
    reads_as("", "[[1 2\n  3]\n [4 5\n  6]]", "1,2,3\n4,5,6");
    reads_as("", "[{\"x\": 0.12345678901234567890123}]", "0.12345678901234567890123");
    reads_as("", "[{\"x\": 1, \"y\": 2}]", "1,2");
}

#[test]
fn the_keys_of_objects_are_a_header() {
    let text = r#"[{"id": "a]", "u": 1500, "at": [0.25]}, {"id": "b\"", "u": -3, "at": [4]}, {"id": "c", "u": 5, "at": [6]},
        {"id": "d", "u": null, "at": [1]}, {"id": "e", "at": [1]}]"#;
    nbm(EXACTLY, text).refuses(1, &["\"id\"", "--columns 2,3"]);
    let (names, notes) = reads_as("--columns u,at.1 --skip-missing", text, PLAIN);
    assert!(names == json!(["u", "at.1"]) && notes.contains("points 4, 5"), "{notes}");
}

#[test]
fn the_index_that_pandas_writes_into_json_is_left_out() {
    let rows = r#"[{"KEY": 7, "u": 1.5, "w": 2}, {"KEY": 3, "u": 3, "w": -4}]"#;
    let table = format!(r#"{{"schema": {{"primaryKey": ["KEY"]}}, "data": {rows}}}"#);
    let split = r#"{"columns": ["KEY", "u", "w"], "data": [[7, 1.5, 2], [3, 3, -4]]}"#;
    for (text, key) in [(&*table, "index"), (&table, "level_0"), (rows, "Unnamed: 0"), (split, "Unnamed: 0")]
    {
        let (names, notes) = reads_as("", text.replace("KEY", key), "1.5,2\n3,-4");
        assert!(names == json!(["u", "w"]) && notes.contains("column 1 is taken as row names"), "{notes}");
    }
    // An index with a name of the user's is a coordinate, as in a CSV file.
    reads_as("", table.replace("KEY", "t"), "7,1.5,2\n3,3,-4");
}

#[test]
fn brackets_in_a_title_or_a_header_make_no_list() {
    for top in ["Survey (day (1))\nx,y", "(s),(mm)", "[Data]", "x [m],y [m]", "f(x),g(x)"] {
        reads_as("", format!("{top}\n{PLAIN}"), PLAIN);
    }
}

#[test]
fn what_would_lose_or_change_a_number_is_refused() {
    let bad: [(&str, &[&str]); 13] = [
        ("array([[1, 2],\n ...,\n [5, 6]], shape=(2000, 2))", &["line 2", "abbreviated"]),
        ("[[1 2 ... 8 9]\n [1 2 ... 8 9]]", &["abbreviated"]),
        ("     x  y\n0    1  2\n1    1  2\n..  .. ..\n99   5  6\n", &["line 4", "abbreviated"]),
        ("{{1, Sqrt[2]}, {3, 4}}", &["\"Sqrt[2]\" is not a number"]),
        ("[[1, -(1/2)], [3, 4]]", &["\"-(1/2)\""]),
        ("{{1, 3/2*10^3}, {3, 4}}", &["not a number"]),
        ("[[1, 2 3], [4, 5, 6]]", &["comma is missing"]),
        ("[1, 2, 3]", &["list of numbers"]),
        ("[1 2; 3]", &["ragged"]),
        ("[{\"x\": 1, \"x\": 2}, {\"x\": 3}]", &["twice"]),
        ("[{\"x\": 1}, [2]]", &["no object"]),
        ("{\"a\": [[1]], \"b\": [[2]]}", &["several lists"]),
        ("{\"x\": [1, 2], \"y\": [3]}", &["\"y\"", "same rows"]),
    ];
    bad.iter().for_each(|(text, words)| nbm(EXACTLY, text).refuses(1, words));
    nbm(EXACTLY, "[".repeat(100_000)).refuses(1, &["too deeply"]);
}
