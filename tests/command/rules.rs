//! `--rule`.

use crate::common::shapes::CIRCLE;
use crate::nbm;
use serde_json::json;

#[test]
fn the_witnessed_rule_prints_a_witness_for_each_polynomial() {
    let circle = CIRCLE.csv(400, 1);
    let run = |flags: &str| nbm(&format!("- --max-degree 2 --rule witnessed {flags}"), &circle);
    assert!(run("-t 0.00005").text().contains("For lack of one, 1 term joined"));
    assert!(run("-t 0.0001").text().contains("Witnesses, each proved"));
    assert!(run("-t 0.0001 --format singular").text().contains("ideal W ="));
    let found = run("-t 0.0001 --format json").json();
    assert_eq!(found["rule"], "witnessed");
    assert_eq!(
        found["polynomials"][0]["witness"]["terms"][0],
        json!({"exponents": [2, 0], "coefficient": "1"})
    );
}

#[test]
fn soi_says_that_its_verdicts_are_numerical() {
    let run = |flags: &str| nbm(&format!("- --rule soi -t 0.15,0 {flags}"), "1 1\n3 2\n5.1 3");
    assert!(run("").text().contains("numerical, not proved"));
    let found = run("--stability --measures --format json").json();
    assert_eq!(found["order_ideal"], json!([[0, 0], [0, 1], [0, 2]]));
    assert_eq!(
        (&found["verdicts"][1]["precision"], &found["stability"]),
        (&json!("numerical"), &json!("stable"))
    );
}

#[test]
fn a_rule_needs_a_tolerance_and_a_known_name() {
    nbm("- --rule soi", "").refuses(2, &["--rule soi", "--tolerance"]);
    nbm("- -t 1 --rule lpa", "").refuses(2, &["nbm, witnessed, soi"]);
}
