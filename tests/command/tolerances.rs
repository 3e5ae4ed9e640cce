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
