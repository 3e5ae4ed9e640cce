//! What the tests, the benchmarks and the fuzz targets share. Each uses only a part.
#![allow(dead_code)]

pub mod check;
pub mod generate;
pub mod problem;
pub mod reference;
pub mod shapes;

use problem::{Problem, rational};
use serde_json::Value;
use std::path::PathBuf;

pub fn case_path(file: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(file)
}

pub fn case_text(file: &str) -> String {
    std::fs::read_to_string(case_path(file)).unwrap()
}

/// A case's problem and its expected result.
pub fn case(name: &str) -> (Problem, Value) {
    let expected: Value = serde_json::from_str(&case_text(&format!("{name}.json"))).unwrap();
    (Problem::parse(&case_text(&format!("{name}.csv")), expected["tolerance"].as_str().unwrap()), expected)
}

pub fn case_names() -> Vec<String> {
    let files = std::fs::read_dir(case_path(""))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = files.filter_map(|file| Some(file.strip_suffix(".json")?.to_owned())).collect();
    assert_eq!(names.len(), 21);
    names
}

/// A polynomial in the JSON form, with coefficients as strings or numbers.
pub fn json_poly(polynomial: &Value) -> reference::Poly {
    let coefficient = |c: &Value| {
        c.as_str()
            .map_or_else(|| num_rational::BigRational::from_float(c.as_f64().unwrap()).unwrap(), rational)
    };
    let term = |term: &Value| {
        (serde_json::from_value(term["exponents"].clone()).unwrap(), coefficient(&term["coefficient"]))
    };
    polynomial["terms"].as_array().unwrap().iter().map(term).collect()
}

pub fn json_polys(list: &Value) -> Vec<reference::Poly> {
    list.as_array().unwrap().iter().map(json_poly).collect()
}

/// Reads `3*x^2*y - 1.5e-7`, in the variables x and y.
pub fn parse_polynomial(text: &str) -> reference::Poly {
    let term = |term: &str| {
        let (mut exponents, mut coefficient) = (vec![0, 0], rational("1"));
        for factor in term.split('*') {
            match factor.split_once('^').unwrap_or((factor, "1")) {
                (name @ ("x" | "y"), exponent) => {
                    exponents[usize::from(name == "y")] = exponent.parse().unwrap()
                }
                _ => coefficient *= rational(factor),
            }
        }
        (exponents, coefficient)
    };
    text.replace(" - ", " + -1*").split(" + ").map(term).collect()
}
