//! What the command prints and draws.

use crate::common::problem::rational;
use crate::common::{case, case_names, case_text, json_poly, json_polys, shapes};
use crate::nbm;
use num_traits::Signed;
use serde_json::{Value, json};

#[test]
fn every_case_gives_its_json() {
    for name in case_names() {
        let expected = case(&name).1;
        let [tolerance, order] = ["tolerance", "order"].map(|key| expected[key].as_str().unwrap());
        let flags =
            format!("tests/cases/{name}.csv --tolerance {tolerance} --order {order} --border --format json");
        let exact = nbm(&format!("{flags} --exact"), "").json();
        assert_eq!(
            (&exact["order_ideal"], &exact["polynomials"]),
            (&expected["order_ideal"], &expected["polynomials"]),
            "{name}"
        );
        match expected.get("border_basis") {
            Some(border) => assert_eq!(json_polys(&exact["border_basis"]), json_polys(border), "{name}"),
            None => assert_eq!(exact["border_basis"].is_null(), name != "repeated-points", "{name}"),
        }
        if name == "mixed-scales" {
            nbm(&flags, "").refuses(1, &["no double holds", "--exact"]);
        } else {
            let doubles = nbm(&flags, "").json();
            assert_eq!(doubles["order_ideal"], expected["order_ideal"]);
            assert!(doubles["polynomials"][0]["terms"][0]["coefficient"] == 1);
        }
    }
}

#[test]
fn text_has_the_polynomials_first() {
    let text = nbm("tests/cases/paper-6.1.csv --tolerance 0.15,0", "").text();
    assert!(
        text.starts_with("x - 2.05*y + 1.0667\ny^3 - 6*y^2 + 11*y - 6\n\n2 polynomials for 3 points"),
        "{text}"
    );
    let iris = nbm("tests/cases/iris.csv --tolerance 0.05", "").text();
    assert_eq!(iris.lines().position(str::is_empty), Some(18));
}

/// Rounded to a double's digits, the last two would be nowhere near 0.
#[test]
fn text_has_enough_digits_to_almost_vanish() {
    let (problem, expected) = case("far-ellipse-16");
    let text = nbm("tests/cases/far-ellipse-16.csv --tolerance 0.01", "").text();
    for (line, g) in text.lines().zip(json_polys(&expected["polynomials"])) {
        let printed = crate::common::parse_polynomial(line);
        for point in &problem.points {
            use crate::common::reference::{derivative, value};
            let effect = (value(&derivative(&g, 0), point).abs() + value(&derivative(&g, 1), point).abs())
                * rational("0.01");
            assert!((value(&printed, point) - value(&g, point)).abs() < effect * rational("0.02"));
        }
    }
}

#[test]
fn limits_on_the_search_are_reported() {
    let run = |flags: &str| nbm(&format!("examples/hyperbola.csv --tolerance 0.018 {flags}"), "");
    assert!(
        run("--max-degree 2").text().contains("degree above 2 were skipped")
            && !run("--max-degree 4").text().contains("skipped")
    );
    let json = run("--max-polynomials 1 --border --format json").json();
    assert_eq!(
        (&json["stopped_early"], &json["skipped_by_degree"], &json["border_basis"]),
        (&json!(true), &json!(false), &Value::Null)
    );
    assert_eq!(json["verdicts"][3]["term"], json!([1, 1]));
}

#[test]
fn proofs_and_measures_reach_the_json() {
    let run = |flags: &str| {
        nbm(
            &format!(
                "examples/hyperbola.csv --witness --simplest --stability --measures --format json {flags}"
            ),
            "",
        )
        .json()
    };
    let (narrow, wide) = (run("--tolerance 0.001"), run("--tolerance 0.018"));
    let hyperbola = json!({"terms": [{"exponents": [1, 1], "coefficient": "1"}, {"exponents": [0, 0], "coefficient": "-6"}]});
    assert_eq!((&narrow["polynomials"][0]["simplest"], &narrow["stability"]), (&hyperbola, &json!("stable")));
    assert!(crate::common::check::has_a_zero_in_every_box(
        &case("paper-6.3-narrow").0,
        &json_poly(&narrow["polynomials"][0]["witness"])
    ));
    let joint = &narrow["joint_witness"];
    assert!(
        (joint["radius"].as_f64().unwrap() - 0.228).abs() < 0.01
            && joint["points"][4][0].is_f64()
            && joint["polynomials"][2].is_object()
    );
    assert!(
        narrow["polynomials"][0]["measures"]["p3_bound"].is_f64()
            && narrow["verdicts"][0]["flip_factor"].as_f64().unwrap() > 1000.0
    );
    assert_eq!((&wide["joint_witness"], &wide["stability"]), (&Value::Null, &json!("unstable")));
    assert!(run("--tolerance 0.018 --joint 2")["joint_witness"]["radius"].as_f64().unwrap() > 0.4);

    let none = nbm("- --tolerance 1 --witness --simplest", "-1.1\n0\n0\n0\n1.1\n").text();
    assert_eq!(none.matches("none found").count(), 3);
}

#[test]
fn a_joint_witness_past_its_limit_costs_no_other_result() {
    let run = nbm("tests/cases/large/twisted-cubic-1000.csv --tolerance 0.001 --witness --joint 9", "");
    run.refuses(2, &["--joint 9", "only 7"]);
    let constant_columns = shapes::CIRCLE.csv(30, 1).replace('\n', &format!("{}\n", ",0".repeat(1600)));
    let run = nbm("- --tolerance 0.0001 --max-degree 1 --witness", constant_columns);
    assert!(run.err.contains("at most 1500 coefficients") && run.err.contains("--joint"), "{}", run.err);
    assert!(run.text().contains("1600: x3\n"));
}

#[test]
fn thinning_merges_points_whose_boxes_overlap() {
    let rows = "0,0\n5,5\n0.1,0\n0.2,0.1\n9,1\n";
    assert!(!nbm("- --tolerance 0.2", rows).err.contains("overlap"));
    for method in ["aggregation", "subdivision"] {
        let run = nbm(&format!("- --tolerance 0.2 --thin {method} --exact --format json"), rows);
        assert_eq!(run.err, "");
        let points = json!([["1/10", "1/30"], ["5", "5"], ["9", "1"]]);
        assert_eq!(
            run.json()["thinning"],
            json!({"method": method, "points": points, "weights": [3, 1, 1], "groups": [0, 1, 0, 0, 2]})
        );
    }
    assert!(nbm("- --tolerance 0.3 --thin grid", rows).text().contains("Thinning left 3 of 5 points"));
}

fn plot(name: &str, flags: &str, input: &str) -> String {
    let path = format!("{}/{name}.svg", env!("CARGO_TARGET_TMPDIR"));
    let mut child = crate::command(flags).args(["--plot", &path]).spawn().unwrap();
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), input.as_bytes()).unwrap();
    assert!(child.wait_with_output().unwrap().status.success());
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn the_plotted_curves_pass_through_the_plotted_points() {
    let svg = plot("hyperbola", "examples/hyperbola.csv --tolerance 0.018 --max-polynomials 2 --exact", "");
    let numbers = |text: &str| -> Vec<f64> {
        text.split(|c: char| !c.is_ascii_digit() && c != '.').filter_map(|word| word.parse().ok()).collect()
    };
    let after = |mark: &str| {
        svg.lines()
            .filter_map(|line| Some(numbers(line.split_once(mark)?.1.split("\" fill").next()?)))
            .collect::<Vec<_>>()
    };
    let (curves, points) = (
        after("class=\"curve\""),
        svg.lines().filter(|line| line.starts_with("<circle")).map(numbers).collect::<Vec<_>>(),
    );
    assert_eq!((curves.len(), points.len()), (2, 5));
    for (curve, point) in curves.iter().flat_map(|curve| points.iter().map(move |point| (curve, point))) {
        assert!(curve.chunks(2).any(|at| (at[0] - point[0]).hypot(at[1] - point[1]) < 2.5));
    }
}

#[test]
fn the_readme_shows_the_plot_that_its_command_draws() {
    let svg = plot("readme", "examples/scan.csv", "");
    let legend =
        |svg: &str| svg.lines().filter(|line| line.contains("<text")).map(str::to_owned).collect::<Vec<_>>();
    assert_eq!(legend(&svg), legend(include_str!("../../docs/scan.svg")));
}

#[test]
fn a_users_text_stays_text() {
    let table = format!("\"<script>a&b</script>\",\"\"\"; quit; \\ \"\n{}", case_text("paper-6.1.csv"));
    let svg = plot("names", "- --tolerance 0.1", &table);
    assert!(!svg.contains("<script") && !svg.contains("a&b") && svg.contains("script_a_b_script"));
    assert_eq!(
        nbm("- --tolerance 0.1 --format json", &table).json()["variables"],
        json!(["<script>a&b</script>", "\"; quit; \\"])
    );
}

#[test]
fn the_manuals_examples_are_the_real_ones() {
    let readme = include_str!("../../README.md");
    let flags = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- ")).unwrap();
    assert!(readme.contains(&format!("```text\n{}```", nbm(flags, "").text())));
    assert!(include_str!("../../docs/c.md").contains(include_str!("../../examples/c/line.c")));
}
