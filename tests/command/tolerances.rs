//! Percentages, and columns of tolerances.

use crate::nbm;

#[test]
fn a_bad_tolerance_is_refused_with_its_line() {
    let run =
        |flags: &str, last: &str| nbm(&format!("- {flags}"), format!("x,dx,y,dy\n1,0.1,2,0\n\n{last}\n"));
    let both = "--tolerance-columns dx,dy";
    run(both, "3,0.1,4,-0.2").refuses(1, &["line 4, column 4 (\"dy\")", "-0.2 is negative"]);
    run(both, "3,,4,0.2")
        .refuses(1, &["line 4, column 2 (\"dx\")", "tolerance is missing", "--skip-missing"]);
    run(both, "3,small,4,0.2").refuses(1, &["line 4, column 2", "\"small\""]);
    let good = "3,0.1,4,0.2";
    run(&format!("{both} --columns x,dx"), good).refuses(2, &["column 2 (\"dx\")", "no coordinate"]);
    run(&format!("{both} --tolerance 1"), good).refuses(2, &["would do nothing"]);
    run("--tolerance-columns dx", good).refuses(2, &["3 coordinates", "\"dy\""]);
    run("--tolerance-columns dx,dz", good).refuses(2, &["--tolerance-columns: there is no column \"dz\""]);
    run("--tolerance -1%", good).refuses(2, &["-1% is negative"]);
    run("--tolerance %", good).refuses(2, &["not a number or a percentage"]);
    run("--tolerance 0,05%", good).refuses(2, &["with a point"]);
}

/// On two points of a line, x joins O exactly when the gap exceeds the sum of their tolerances.
fn are_told_apart(flags: &str, text: &str) -> bool {
    nbm(&format!("- --format json {flags}"), text).json()["order_ideal"].as_array().unwrap().len() == 2
}

#[test]
fn a_percentage_is_of_each_values_magnitude_exactly() {
    assert!(!are_told_apart("--tolerance 10%", "-0.9\n-1.1\n"));
    assert!(are_told_apart("--tolerance 9.99999999999999999999%", "-0.9\n-1.1\n"));
    assert!(!are_told_apart("--tolerance 10%,1", "0.9,0\n1.1,2\n"));
    assert!(are_told_apart("--tolerance 10%,0.99", "0.9,0\n1.1,2\n"));
}

#[test]
fn each_point_takes_its_tolerance_from_its_own_row() {
    assert!(!are_told_apart("--tolerance-columns dx", "dx,x\n0.3,0\n0.7,1\n"));
    assert!(are_told_apart("--tolerance-columns dx", "dx,x\n0.29,0\n0.7,1\n"));
    assert!(are_told_apart(
        "--tolerance-columns 1 --skip-missing --skip-points 1",
        "9,9\n0.29,0\nNA,5\n0.7,1\n"
    ));
    let text = "x,y,e\n0,0,0.3\n1,1,0.7\n";
    assert!(!are_told_apart("--tolerance-columns e,e", text));
    assert!(!are_told_apart("--tolerance-columns 0,e --tolerance 0.5", text));
    assert!(are_told_apart("--tolerance-columns 0,e", text));
}
