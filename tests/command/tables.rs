//! What tables hold besides numbers: row names, units, comments, rules, separators of thousands and gaps.

use crate::{EXACTLY, nbm, reads_as};
use serde_json::json;

const PLAIN: &str = "1.5,2\n3,-4\n";

#[test]
fn a_row_of_units_leaves_the_header_its_names() {
    for units in [
        "s,m",
        "mm,mm",
        "[s],[°C]",
        "(1/s),(m^2)",
        "kg,m/s^2",
        "-,%",
        ",µm",
        "furlongs,km",
        "cm-1,a.u.",
        "1,Pa",
        "-,-",
    ] {
        for separator in
            [",", ";", "\t", " "].into_iter().filter(|&separator| separator != " " || !units.starts_with(','))
        {
            let (names, notes) =
                reads_as("", format!("u,w\n{units}\n{PLAIN}").replace(',', separator), PLAIN);
            assert!(
                names == json!(["u", "w"]) && notes.contains("line 2 is taken as units"),
                "{units}: {notes}"
            );
        }
    }
    assert_eq!(
        reads_as("", format!("arc length,time\nm,s\n{PLAIN}"), PLAIN).0,
        json!(["arc length", "time"])
    );
    assert_eq!(reads_as("", "Pendulum data\nT L\n1.5 2\n3 -4\n", PLAIN).0, json!(["T", "L"]));
    assert_eq!(
        reads_as("--columns u,w", format!("\"u\n(mm)\",\"w\r\n(s)\"\n{PLAIN}"), PLAIN).0,
        json!(["u", "w"])
    );
    assert_eq!(reads_as("", "my data\nt s\n1.5 2\n3 -4\n", PLAIN).0, json!(["t", "s"]));
    assert_eq!(reads_as("", "Pendulum\nT\n1\n2\n", "1\n2").0, json!(["T"]));
    assert_eq!(reads_as("", "depth\nmm\n1\n2\n", "1\n2").0, json!(["depth"]));
    assert_eq!(reads_as("", "# a law\n** u w\n1.5 2\n3 -4\n", PLAIN).0, json!(["u", "w"]));
}

#[test]
fn comments_may_end_a_line_and_labels_may_look_like_them() {
    let texts = [
        "x,y # names\n1.5,2 # first, 7\n3,-4# \"second\n",
        "1.5,2,# first\n3,-4, # second\n",
        "\"1.5\",\"2\" # first\n\"# 7\",\n3,-4\n",
        "1.5;2 // first\n3;-4 ! second\n",
        "% x y\n1.5 2 % first\n% 7 8\n3\t-4 #second\n",
        "1.5\t2\t# first\n3\t-4\n",
    ];
    texts.iter().for_each(|text| drop(reads_as("", text, PLAIN)));
    reads_as("--columns x,y", "Run #,x,y,colour\nSample #1,1.5,2,#ff0000\n12 #3,3,-4,\"a # b\"\n", PLAIN);
    reads_as("--columns x,y", "x y colour\n1.5 2 #ff0000\n3 -4 #00ff00\n", PLAIN);
    for cell in ["1.#INF", "12 %", "12#3", "1 / x"] {
        nbm(EXACTLY, format!("1,2\n3,4\n5,{cell}\n")).refuses(1, &["line 3"]);
    }
}

#[test]
fn a_quoted_cell_may_go_over_lines_and_a_stray_quote_swallows_none() {
    let notes = reads_as("--columns x,y", "x,note,y\n1.5,\"a, \"\"b\"\"\n\n# 7,8\",2\n3,\"\",-4\n", PLAIN).1;
    assert!(notes.contains("lines 2 to 4 are one row"), "{notes}");
    nbm(&format!("{EXACTLY} --columns x"), "x,note\n1,\"a\nb\"\noops,c\n").refuses(1, &["line 4"]);
    nbm(&format!("{EXACTLY} --columns x"), "x,note\n1,\"a\n2,\"b\n3,c\n").refuses(1, &["line 2", "quote"]);
    reads_as("", format!("\"Survey\n\"x\",\"y\"\n{PLAIN}"), PLAIN);
}

#[test]
fn drawn_tables_are_read_and_count_their_columns_from_the_frame() {
    let texts = [
        "| x | y |\n|:-:|:-|\n| 1.5 | 2 |\n| 3 | -4 |\n",
        "x | y\n--- | ---\n1.5 | 2\n3 | -4\n",
        "|x|y|\n|-|-|\n|1.5|2|\n|3|-4|",
        "#+NAME: data\n  |-----+----|\n  | x   |  y |\n  |-----+----|\n  | 1.5 |  2 |\n  |-----+----|\n  | 3 | -4 |\n#+TBLFM: $2=1\n",
        "## Results\n\nTwo points.\n\n| x | y |\n| -- | -- |\n| mm | s |\n| 1.5 | 2 |\n| 3 | -4 |\n",
        "  x  | y\n-----+----\n 1.5 |  2\n   3 | -4\n(2 rows)\n",
        "shape: (2, 2)\n┌───┬───┐\n│ x ┆ y │\n│ --- ┆ --- │\n│ f64 ┆ i64 │\n╞═══╪═══╡\n│ 1.5 ┆ 2 │\n│ 3.0 ┆ -4 │\n└───┴───┘\n",
        "┌───┬───┐\n│ x │ y │\n│ decimal(2,1) │ int32 │\n├───┼───┤\n│ 1.5 │ 2 │\n│ 3.0 │ -4 │\n└───┴───┘\n  2 rows  2 columns\n",
    ];
    for text in texts {
        assert_eq!(reads_as("", text, PLAIN).0, json!(["x", "y"]));
        reads_as("--columns 2", text, "2\n-4");
    }
    reads_as("", "| x |\n|---|\n| 1 |\n| 2 |\n", "1\n2");
    for gap in ["…", "·"] {
        let text =
            format!("┌───┬───┐\n│ x │ y │\n├───┼───┤\n│ 1 │ 2 │\n│ {gap} │ {gap} │\n│ 3 │ 4 │\n└───┴───┘\n");
        nbm(&format!("{EXACTLY} --skip-missing"), text).refuses(1, &["line 5", "abbreviated"]);
    }
}

#[test]
fn a_title_is_no_header_of_a_table_with_row_names() {
    let counted = "1,1.5,2\n2,3,-4\n";
    reads_as("", format!("Measured points\n{}", counted.replace(',', " ")), counted);
    reads_as("", format!("my data\n{}", counted.replace(',', " ")), counted);
    reads_as("", format!("id,x,y\n{counted}"), counted);
    reads_as("", "\"1\",\"1.5\",\"2\"\n\"2\",\"3\",\"-4\"\n", counted);
    reads_as("--columns 2,3", format!(",x,y\n{counted}"), PLAIN);
    reads_as("", "\"x\"\n\"1\" 1.5\n\"2\" 3\n", "1.5\n3");
    reads_as("", "\"x\" \"y\"\n\"17\" 1.5 2\n\"4\" 3 -4\n", PLAIN);
}

#[test]
fn thousands_are_read_where_the_file_leaves_no_doubt() {
    let big = "1200.5,2\n1234567,-4000\n";
    let texts = [
        "\"1,200.5\",2\n\"1,234,567\",\"-4,000\"\n",
        "1,200.5\t2\n12,34,567\t-4,000\n",
        "1,200.5 2\n1,234,567 -4,000\n",
        "1.200,5;2\n1.234.567;-4.000\n",
        "1 200,5;2\n1 234 567;-4 000\n",
        "1'200.5,2\n1’234’567,-4'000\n",
        "1\u{a0}200,5 2\n1\u{a0}234\u{a0}567 -4\u{a0}000\n",
        "1\u{2009}200.5,2\n1\u{202f}234\u{202f}567,\u{2212}4\u{2009}000\n",
        "1200.5\u{a0}2\n1234567\u{a0}\u{a0}-4000\n",
    ];
    texts.iter().for_each(|text| drop(reads_as("", text, big)));
    assert!(reads_as("", "\"1,200\",2.5\n", "1200,2.5").1.contains("thousands"));
    assert!(reads_as("", "1.200;2,5\n950;1\n", "1200,2.5\n950,1").1.contains("thousands"));
    reads_as("", "1.200;2\n950;1\n", "1.2,2\n950,1");
    reads_as("", "1 200\n3 400\n", "1,200\n3,400");
    reads_as("", "1,5 200,5\n2,5 300,5\n", "1.5,200.5\n2.5,300.5");
    for cell in ["1,20.5", "1.2.3", "1 20", "0,200.5", "1,200 300.5", "1200,300.5", "1,5.200"] {
        nbm(EXACTLY, format!("1;2\n3;4\n5;{cell}\n")).refuses(1, &["line 3, column 2", "not a number"]);
    }
    nbm(EXACTLY, "1,200.5;2\n1.200,5;4\n").refuses(1, &["line 2", "ambiguous"]);
}

#[test]
fn skip_missing_leaves_out_rows_with_gaps_and_lists_them() {
    for gap in ["", "NA", "NaN", "nan", "#N/A", "<NA>", "null", "-", "\"\""] {
        for separator in [",", ";", "\t"] {
            let text = format!("x,y\n{gap},7\n1.5,2\n8,{gap}\n3,-4\n").replace(',', separator);
            nbm(EXACTLY, &text).refuses(1, &["line 2, column 1", "--skip-missing"]);
            assert!(reads_as("--skip-missing", &text, PLAIN).1.contains("2 of 4 rows: lines 2, 4\n"));
        }
    }
    let flags = format!("{EXACTLY} --skip-missing");
    nbm(&flags, "1,2\n3,4\nNA,oops\n").refuses(1, &["\"oops\""]);
    nbm(&flags, "1,2\n3,4\n5\n").refuses(1, &["ragged"]);
    nbm(&flags, "1,2\n3,inf\n").refuses(1, &["\"inf\""]);
    nbm(&flags, "x,y\n1,NA\n").refuses(1, &["every row"]);
    // Only the columns in use count, and rows keep their numbers.
    reads_as(
        "--skip-missing --columns x,y --skip-points 3",
        "x,y,z\nNA,1,1\n1.5,2,\n9,9,9\n3,-4,NA\n",
        PLAIN,
    );
}

#[test]
fn many_skipped_lines_get_one_note() {
    for count in [40, 700] {
        let settings: String = (0..count).map(|i| format!("Channel {i} gain: 2.5\n")).collect();
        for rest in [format!("x,y\n{PLAIN}"), PLAIN.replace(',', " ")] {
            let notes = reads_as("", format!("{settings}{rest}"), PLAIN).1;
            assert!(notes.lines().count() == 1 && notes.contains(&format!("{count} lines")), "{notes}");
        }
    }
}

#[test]
fn an_index_is_left_out_wherever_it_stands_if_it_has_no_name_and_counts() {
    let plain = "1.5,2\n3,-4\n7,9\n";
    for (table, column) in [
        ("u,w,\n1.5,2,0\n3,-4,1\n7,9,2\n", 3),
        ("u\t\tw\n1.5\t1\t2\n3\t2\t-4\n7\t3\t9\n", 2),
        ("u,w,Unnamed: 0\n1.5,2,0\n3,-4,1\n7,9,2\n", 3),
    ] {
        let (names, notes) = reads_as("", table, plain);
        assert_eq!(names, json!(["u", "w"]));
        assert!(notes.contains(&format!("column {column} is taken as row names")), "{notes}");
    }
    // A name, a title, other numbers, or a flag makes it a coordinate.
    let counted = "1.5,2,0\n3,-4,1\n7,9,2\n";
    reads_as("", format!("u,w,t\n{counted}"), counted);
    reads_as("", format!("Pendulum,,\n{counted}"), counted);
    reads_as("--columns 1,2,3", format!("u,w,\n{counted}"), counted);
    reads_as("", "u,,w\n1.5,0,2\n3,1,-4\n7,5,9\n", "1.5,0,2\n3,1,-4\n7,5,9\n");
}
