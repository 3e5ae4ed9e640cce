//! Each hint, when followed, gives the right points.

use crate::{EXACTLY, nbm, reads_as};

const PLAIN: &str = "1.5,2\n3,-4\n";

/// Passes the flag that the message gives for `input`, with its value.
#[track_caller]
fn follow(flags: &str, input: &str, hint: &str, csv: &str) {
    let message = nbm(&format!("{EXACTLY} {flags}"), input).err;
    assert!(
        message.split_once(hint).is_some_and(|(_, after)| after.starts_with([' ', ',', ';', '\n'])),
        "{hint} not in: {message}"
    );
    reads_as(&format!("{flags} {hint}"), input, csv);
}

#[test]
fn a_flag_that_a_message_names_mends_the_reading() {
    follow("", "site,x,y\nA,1.5,2\nB,3,-4\n", "--columns 2,3", PLAIN);
    follow("", ",day,x,note,y\n0,2024-05-01,1.5,,2\n1,2024-05-02,3,,-4\n", "--columns 3,5", PLAIN);
    follow("", "| site | x | y |\n|---|---|---|\n| A | 1.5 | 2 |\n| B | 3 | -4 |\n", "--columns 2,3", PLAIN);
    follow("", "\"x\" \"y\" \"kind\"\n\"1\" 1.5 2 \"a\"\n\"2\" 3 -4 \"b\"\n", "--columns 2,3", PLAIN);
    follow("", "x y\n17 1.5 2\n4 3 -4\n", "--columns 2,3", PLAIN);
    follow("", "index,x,y\n0,1.5,2\n1,3,-4\n2,7,9\n", "--columns 2,3", "1.5,2\n3,-4\n7,9");
    follow("", "x,ID,y\n1.5,1,2\n3,2,-4\n7,3,9\n", "--columns 1,3", "1.5,2\n3,-4\n7,9");
    follow("", &format!("1st,400\n{PLAIN}"), "--header", PLAIN);
    follow("", "0,1\n1.5,2.5\n", "--header", "1.5,2.5");
    follow("", &format!("{PLAIN}NA,1\n"), "--skip-missing", PLAIN);
    follow("", "1,500\t2\n3\t-4\n", "--decimal comma", PLAIN);
    follow("", "1,500\t2\n3\t-4\n", "--decimal point", "1500,2\n3,-4");
    follow("", "1.500;2,5\n", "--decimal comma", "1500,2.5");
    follow("", "x\n1,5\n2,25\n", "--decimal comma", "1.5\n2.25");
    follow("", "x\n1,5\n2,25\n", "--separator comma", "1,5\n2,25");
    follow("--columns 2,3", "A,1.5,2\nB,3,-4\nTotal,4.5,-2\n", "--skip-points 3", PLAIN);
    nbm(EXACTLY, "1e-20001\n").refuses(1, &["--max-digits"]);
    reads_as("--max-digits 20001", "0e-20001\n", "0");
}

#[test]
fn points_stored_as_columns_are_pointed_out() {
    let row =
        |power: u32, between| (1..=12u32).map(|i| i.pow(power).to_string()).collect::<Vec<_>>().join(between);
    let csv: String = (1..=12).map(|i| format!("{i},{}\n", i * i)).collect();
    follow("", &format!("{}\n{}\n", row(1, " "), row(2, " ")), "--transpose", &csv);
    follow("", &format!("[[{}], [{}]]", row(1, ","), row(2, ",")), "--transpose", &csv);
    assert_eq!(reads_as("--transpose", format!("u,{}\nv,{}\n", row(1, ","), row(2, ",")), &csv).0[1], "v");
    assert_eq!(reads_as("", &csv, &csv).1, "");
}

#[test]
fn a_line_that_a_message_would_have_commented_out_is_the_right_one() {
    for (text, line) in [
        ("1st run,7\n1.5,2\n3,-4\n", 1),
        ("x,y\nfoo,bar\n1.5,2\n3,-4\n", 2),
        ("1.5,2\n3,-4\nthe end\n", 3),
        ("2024\n1.5,2\n3,-4\n", 1),
    ] {
        nbm(EXACTLY, text).refuses(1, &[&format!("line {line}"), "start it with #"]);
        let mended: String = text
            .lines()
            .zip(1..)
            .map(|(text, at)| format!("{}{text}\n", if at == line { "#" } else { "" }))
            .collect();
        reads_as("", mended, PLAIN);
    }
}

#[test]
fn no_message_has_an_empty_hint_or_an_escape() {
    for text in [
        "a,b\nc,d\ne,f\n",
        "x\n1mm\n2mm\n",
        "a,1st\nb,2nd\nc,3rd\n",
        "1;2\n3;4\u{a0}5\n",
        "1,2\n3,4\u{200b}5\u{1b}\n",
        "1,2\n3,4\t\"5\n",
    ] {
        let run = nbm(EXACTLY, text);
        assert!(
            run.status == Some(1) && !run.err.contains("--columns \n") && !run.err.contains(['\\', '\u{1b}']),
            "{}",
            run.err
        );
    }
    nbm(EXACTLY, "1;2\n3;4\u{a0}5\n").refuses(1, &["\"4 5\" (with a no-break space)"]);
    // Leaving this column out would lose a coordinate.
    assert!(!nbm(EXACTLY, "x,y\n1.5 mm,2\n3 mm,4\n").err.contains("--columns"));
    nbm("- --tolerance 1\u{200b}5", "1").refuses(2, &["invisible character"]);
}

#[test]
fn tolerance_auto_warns_when_the_digits_are_only_a_doubles() {
    let notes = |file: &str| nbm(&format!("tests/files/{file} --tolerance auto"), "").err;
    assert!(notes("numpy-savetxt.txt").contains("the digits of x, y, z are only a double's"));
    assert!(notes("array.npy").contains("only a double's") && notes("binary.ply").contains("only a float's"));
    assert!(!notes("clean.csv").contains("warning"));
    assert!(nbm("- --tolerance auto", "a,b\n0.30000000000000004,1.25\n").err.contains("the digits of a are"));
}
