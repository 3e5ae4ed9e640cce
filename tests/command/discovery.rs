//! The command with no tolerance, with `--outliers`, and its advice.

use crate::dirty::{DIRT, Dirt, Shape, shape};
use crate::nbm;
use serde_json::{Value, json};
use std::process::Command;

/// Runs a command line that the command printed, in a real shell.
fn in_shell(line: &str) -> Value {
    let line = format!("nbm() {{ \"$NBM\" \"$@\"; }}; {line} --format json");
    let output =
        Command::new("sh").env("NBM", env!("CARGO_BIN_EXE_nbm")).args(["-c", &line]).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn the_printed_command_gives_the_same_polynomials() {
    let cases = [
        ("ellipse", DIRT[1], "", "--skip-points"),
        ("ellipse", DIRT[3], "", "--outliers auto"),
        ("ellipse", DIRT[3], "--outliers 35% --exact --skip-points 1-3", "--exact"),
        ("twisted cubic", DIRT[2], "", "--order-matrix"),
        ("tilted circle", DIRT[2], "--order lex --columns 3,1,2", "--order lex"),
        ("short arc", DIRT[0], "--discover --tolerance 1", "--max-degree 2"),
    ];
    let terms = |result: &Value| -> Vec<Value> {
        result["polynomials"].as_array().unwrap().iter().map(|g| g["terms"].clone()).collect()
    };
    for (number, (name, dirt, flags, expected)) in cases.into_iter().enumerate() {
        let path = format!("{}/it's $({number}).csv", env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(&path, shape(name).sample(dirt, 1).csv()).unwrap();
        let run = |more: &str| crate::command(&format!("{flags} {more}")).arg(&path).output().unwrap().stdout;
        let found: Value = serde_json::from_slice(&run("--format json")).unwrap();
        let text = String::from_utf8(run("")).unwrap();
        let printed = text.lines().last().unwrap().trim();
        assert!(printed.contains(expected) && printed == found["discovery"]["command"], "{text}");
        let again = in_shell(printed);
        assert!(!terms(&found).is_empty() && terms(&again) == terms(&found), "{printed}");
        assert_eq!(
            (&again["order_ideal"], &again["tolerance"]),
            (&found["order_ideal"], &found["tolerance"])
        );
    }
}

#[test]
fn outliers_are_named_by_their_lines_and_listed_in_full() {
    let row = |i: usize| format!("{i},{}\n", if i % 7 == 3 { 500 + i * i % 31 } else { 2 * i + 1 });
    let table = format!("# a comment\nt,v\n{}", (0..70).map(row).collect::<String>());
    let text = nbm("-", &table).text();
    let lead = "Exact: the kept points lie on this shape to their last digits.\n\nt - 1/2*v + 1/2 = 0\n\n";
    assert!(
        text.starts_with(&format!("{lead}Proved: the equation holds exactly at all 60 kept points.\n")),
        "{text}"
    );
    assert!(
        text.contains("10 of 70 points set aside, on lines 6, 13, 20, 27, 34, 41, 48, 55, ..."),
        "{text}"
    );
    let result = nbm("- --skip-points 1,2 --format json", &table).json();
    assert_eq!(result["outliers"], json!([3, 10, 17, 24, 31, 38, 45, 52, 59, 66]));
    assert_eq!(
        (&result["discovery"]["degree"], &result["discovery"]["noise"]),
        (&json!(1), &json!([0.0, 0.0]))
    );
}

#[test]
fn nothing_found_is_an_answer() {
    let cloud = shape("blob").sample(DIRT[0], 1).csv();
    assert!(nbm("-", &cloud).text().starts_with("No equation found: no polynomial of degree 8 or less"));
    assert!(nbm("- --max-degree 3", &cloud).text().contains("degree 3 or less"));
    let result = nbm("- --format json", &cloud).json();
    assert_eq!(
        [&result["polynomials"], &result["outliers"], &result["discovery"]],
        [&json!([]), &json!([]), &Value::Null]
    );
    let few = nbm("examples/hyperbola.csv", "").text();
    assert!(few.contains("too few points to tell") && few.contains("--law"), "{few}");
    let planets =
        "1,0.088,0.387\n1,0.225,0.723\n1,0.365,1\n1,0.687,1.52\n1,4.33,5.2\n1,10.7,9.58\n1,30.6,19.2\n";
    let text = nbm("-", planets).text();
    assert!(text.contains("Warning: there are too few points") && text.contains("try --law"), "{text}");
    let text = nbm("-", "1,2,3\n1,5,4\n1,7,11\n1,3,8\n").text();
    assert!(
        text.contains("too few to show whether the other columns are related") && text.contains("try --law"),
        "{text}"
    );
    assert!(!nbm("- --witness", &cloud).text().contains("Joint witness"));
}

#[test]
fn json_gives_the_shape_with_its_rows_and_their_distances() {
    let result = nbm("examples/scan.csv --skip-points 1 --format json", "").json();
    let [shape] = &result["shapes"].as_array().unwrap()[..] else { panic!("{result}") };
    let outliers = [2, 11, 19, 30, 42, 51, 66, 73];
    assert_eq!(shape["points"], json!((1..80).filter(|row| !outliers.contains(row)).collect::<Vec<_>>()));
    assert_eq!(
        [&shape["standing"], &shape["dimension"], &result["search"]["warnings"]],
        [&json!("within_noise"), &json!(1), &json!([])]
    );
    assert_eq!(shape["equations"][0]["terms"], result["polynomials"][0]["simplest"]["terms"]);
    assert_eq!([&shape["equations"][0]["proved"], &shape["alternatives"][2]["chosen"]], [true, true]);
    let distances = result["distances"].as_array().unwrap();
    assert!(
        (1..80).all(|row| (distances[row - 1].as_f64().unwrap() > 0.1) == outliers.contains(&row))
            && distances.len() == 79
    );
    assert_eq!(
        nbm("- --format json", crate::dirty::shape("blob").sample(DIRT[0], 1).csv()).json()["shapes"],
        json!([])
    );
}

#[test]
fn ten_points_on_an_arc_give_a_circle_and_a_warning() {
    let result = nbm("tests/laws/files/ten-on-an-arc.csv --format json", "").json();
    let terms = result["shapes"][0]["equations"][0]["terms"].as_array().unwrap();
    let values: Vec<f64> =
        terms.iter().map(|term| term["coefficient"].as_str().unwrap().parse().unwrap()).collect();
    let [1.0, 1.0, x, y, constant] = values[..] else { panic!("{values:?}") };
    let (x, y) = (-0.5 * x, -0.5 * y);
    assert!(
        (x - 415.0).hypot(y - 531.0) < 3.0 && ((x * x + y * y - constant).sqrt() - 175.0).abs() < 3.0,
        "{values:?}"
    );
    assert_eq!(result["search"]["conclusion"], "ambiguous");
}

#[test]
fn outliers_are_found_in_boxes_of_every_size() {
    let run = |flags: &str| nbm(&format!("tests/discovery/files/{flags} --format json"), "");
    for (flags, outliers, count) in [
        ("stray-1e12.csv -t 1% --outliers 0.1", json!([20]), 1),
        ("error-bars.csv --tolerance-columns dx,dy,dz --outliers 0.15", json!([0, 1]), 2),
        ("circle-in-space.csv -t 1% --outliers 0.15", json!([0, 1]), 2),
    ] {
        let result = run(flags).json();
        assert_eq!(
            (&result["outliers"], result["polynomials"].as_array().unwrap().len()),
            (&outliers, count),
            "{flags}"
        );
    }
    run("beyond-doubles.csv -t 1% --outliers 0.1").refuses(1, &["column 1", "scale it"]);
}

#[test]
fn a_constant_column_does_not_spoil_a_plot() {
    let row = |i: i32| format!("811.29801,{:.3},{:.3}\n", 9.0 * f64::from(i).cos(), 9.0 * f64::from(i).sin());
    let path = format!("{}/constant.svg", env!("CARGO_TARGET_TMPDIR"));
    for flags in ["", "--tolerance 0,0.001,0.001 --max-degree 2"] {
        nbm(&format!("- --plot {path} {flags}"), (0..40).map(row).collect::<String>()).text();
        let svg = std::fs::read_to_string(&path).unwrap();
        let heights: std::collections::HashSet<_> = svg
            .lines()
            .filter(|line| line.starts_with("<circle"))
            .map(|line| line.split('"').nth(3))
            .collect();
        assert!(heights.len() > 30 && !svg.contains(">10000<"), "{flags}");
    }
}

#[test]
fn a_short_arc_gets_a_warning() {
    let warns =
        |name| nbm("-", shape(name).sample(DIRT[0], 1).csv()).text().contains("other equations fit as well");
    assert_eq!([warns("short arc"), warns("ellipse")], [true, false]);
}

#[test]
fn a_plain_run_keeps_every_point_and_its_advice_works() {
    let sample = shape("ellipse").sample(Dirt::Scattered(0.01), 1);
    // A stray that falls on the true ellipse is kept.
    let is_near = |p: &&Vec<f64>| {
        let (x, y) = (p[0] - 3.0, p[1] + 1.0);
        (x * x - x * y + 4.25 * y * y - 4.0).abs() <= 0.02 * ((2.0 * x - y).abs() + (8.5 * y - x).abs())
    };
    let (near, dirty) = (sample.rows.iter().filter(is_near).count(), sample.csv());
    for flags in ["--max-degree 2", "--max-degree 4"] {
        let run = nbm(&format!("- --tolerance 0.02 {flags} --format json"), &dirty);
        assert!(run.err.lines().count() == 1 && run.err.contains("try --outliers 0.1"), "{}", run.err);
        let result = run.json();
        assert!(result["point_count"] == 500 && result.get("outliers").is_none());
    }
    let run = nbm("- --tolerance 0.02 --outliers 0.1", &dirty);
    assert!(
        run.err.is_empty() && run.out.contains(&format!("1 polynomial for {near} points")),
        "{}{}",
        run.err,
        run.out
    );
    assert_eq!(nbm("- --tolerance 0.02 --max-degree 4", shape("ellipse").sample(DIRT[0], 1).csv()).err, "");
}

#[test]
fn a_plot_shows_the_kept_points_and_the_outliers() {
    for (name, count, curves) in [("ellipse", 500, 1), ("ellipse", 5000, 1), ("ellipsoid", 500, 0)] {
        let (path, csv) = (
            format!("{}/found.svg", env!("CARGO_TARGET_TMPDIR")),
            Shape { count, ..shape(name) }.sample(DIRT[1], 1).csv(),
        );
        let outliers =
            nbm(&format!("- --format json --plot {path}"), csv).json()["outliers"].as_array().unwrap().len();
        let svg = std::fs::read_to_string(path).unwrap();
        let crosses =
            svg.lines().find(|line| line.contains("class=\"outliers\"")).unwrap().matches('M').count();
        assert_eq!(
            (svg.lines().filter(|line| line.starts_with("<circle")).count(), crosses),
            (count - outliers, outliers)
        );
        assert!(svg.matches("class=\"curve\"").count() == curves && !svg.contains("class=\"boxes\""));
    }
}
