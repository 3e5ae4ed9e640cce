//! `--law`.

use crate::nbm;
use serde_json::json;

const PLANETS: &str = "examples/planets.csv --tolerance 0.5% --law";

#[test]
fn the_planets_give_keplers_law_in_every_format() {
    let text = nbm(PLANETS, "").text();
    assert!(text.starts_with("p^2 = 0.04*d^3\n\nIt is proved") && !text.contains("too few"), "{text}");
    assert!(std::fs::read_to_string("docs/laws.md").unwrap().contains(&text), "{text}");
    let found = nbm(&format!("{PLANETS} --format json"), "").json();
    let terms = json!([{"exponents": [0, 3, 0], "coefficient": "-1/25"}, {"exponents": [0, 0, 2], "coefficient": "1"}]);
    assert_eq!(found["laws"], json!([{"terms": terms, "equation": "p^2 = 0.04*d^3"}]));
    assert_eq!((&found["law_search"]["count"], &found["law_search"]["warning"]), (&json!(1), &json!(null)));
    for (format, part) in [
        ("singular", "ring R = 0,(mass,d,p),Dp;\nideal G =\n  -1/25*d^3 + p^2;"),
        ("cocoa", "G := [\n  -(1/25)*d^3 + p^2];"),
        ("macaulay2", "G = {\n  -1/25*d^3 + p^2};"),
        ("latex", "p^{2} &= 0.04 d^{3}\n"),
    ] {
        let script = nbm(&format!("{PLANETS} --format {format}"), "").text();
        assert!(script.contains(part), "{script}");
    }
}

#[test]
fn without_a_tolerance_each_law_has_its_error() {
    let text = nbm("examples/planets.csv --law", "").text();
    assert!(text.starts_with("p^2 = 0.039") && text.contains("*d^3    (within 0.0"), "{text}");
    let exact = nbm("- --law --format json", "1 7 3\n2 7 12\n3 7 27\n4 7 48\n5 7 75\n6 7 108").json();
    assert_eq!(
        (&exact["laws"][0]["equation"], &exact["laws"][0]["relative_error"]),
        (&json!("z = 3*x^2"), &json!("0"))
    );
    assert_eq!(exact["law_search"]["constant_variables"], json!([1]));
}

#[test]
fn it_says_when_there_is_no_law_or_too_few_points() {
    assert!(nbm("- --law -t 5%", "1 2\n2 4.1").text().contains("too few points to tell"));
    let none = nbm("- --law 2 -t 0", "1 2\n2 3\n3 4\n4 5").text();
    assert!(none.starts_with("No law was found") && none.contains("2 terms up to degree 16"), "{none}");
}

#[test]
fn bad_usage_is_refused() {
    for terms in ["0", "1", "5"] {
        nbm(&format!("- --law {terms}"), "").refuses(2, &["--law", "2, 3 or 4 terms"]);
    }
    nbm("--law table.csv", "").refuses(2, &["the file goes before"]);
    nbm("- --law --stability", "").refuses(2, &["--law", "--stability"]);
}

#[test]
fn no_law_divides_by_a_column_that_is_zero() {
    let text = nbm("tests/laws/files/zero-divisor.csv --law", "").text();
    let divisors: Vec<&str> = text.lines().filter_map(|line| Some(line.split_once('/')?.1)).collect();
    assert!(divisors.iter().all(|divisor| !divisor.trim_start_matches('(').starts_with('a')), "{text}");
    assert!(text.lines().any(|line| line.starts_with('a')), "{text}");
}

#[test]
fn laws_that_only_follow_an_arc_get_the_warning() {
    for tolerance in ["", "-t 0.9", "-t 1", "-t 2", "-t 1%"] {
        let text = nbm(&format!("tests/laws/files/ten-on-an-arc.csv --law {tolerance}"), "").text();
        assert!(text.contains("Warning: too few points to tell"), "{text}");
    }
}
