//! Results that an independent implementation computed.

use crate::common::problem::{named_order, order_ideal, poly};
use crate::common::{case, case_names, case_text, json_polys, shapes};
use nbm::{CoefficientKind, ErrorKind, Options};
use serde_json::{Value, json};

#[test]
fn every_case_gives_its_result_exactly_and_in_doubles() {
    for name in case_names() {
        let (problem, expected) = case(&name);
        let options = Options::default().order(named_order(expected["order"].as_str().unwrap()).0);
        let exact = nbm::compute(&problem.exact_input(), &options).unwrap();
        assert_eq!(json!(order_ideal(&exact)), expected["order_ideal"], "{name}");
        assert_eq!(
            exact.polynomials().iter().map(poly).collect::<Vec<_>>(),
            json_polys(&expected["polynomials"]),
            "{name}"
        );
        let border =
            exact.border_basis(&options).ok().map(|border| border.iter().map(poly).collect::<Vec<_>>());
        // The case with repeats lists no border basis, though its O has one term for each distinct point.
        let repeats = (name == "repeated-points").then(|| problem.check("deglex").1.border_basis.unwrap());
        assert_eq!(border, repeats.or(expected.get("border_basis").map(json_polys)), "{name}");

        let doubles =
            nbm::compute(&problem.exact_input(), &options.clone().coefficients(CoefficientKind::Double));
        if name == "mixed-scales" {
            let error = doubles.err().expect("a coefficient is out of range");
            assert!(error.kind() == ErrorKind::Range && error.to_string().contains("exact"));
            continue;
        }
        let doubles = doubles.unwrap();
        assert_eq!(order_ideal(&doubles), order_ideal(&exact), "{name}");
        problem.assert_close(doubles.polynomials(), &json_polys(&expected["polynomials"]));
        if let Some(border) = border {
            problem.assert_close(&doubles.border_basis(&options).unwrap(), &border);
        }
    }
}

#[test]
fn the_large_cases_give_their_leading_terms_on_any_number_of_threads() {
    let cases: Vec<Value> = serde_json::from_str(&case_text("large/expected.json")).unwrap();
    assert_eq!(cases.len(), 9);
    for case in cases {
        let file = format!("large/{}-{}.csv", case["shape"].as_str().unwrap(), case["count"]);
        let points = shapes::points(&case_text(&file), case["tolerance"].as_str().unwrap());
        let options = Options::default().max_degree(case["max_degree"].as_u64().map(|degree| degree as u32));
        let run = |threads| {
            nbm::compute(&points, &options.clone().coefficients(CoefficientKind::Double).threads(threads))
                .unwrap()
        };
        let (alone, together) = (run(1), run(3));
        let leading: Vec<_> =
            alone.polynomials().iter().map(|g| g.head().exponents(points.dimension())).collect();
        assert_eq!(json!(leading), case["leading_terms"], "{file}");
        assert!(alone.polynomials().iter().map(poly).eq(together.polynomials().iter().map(poly)), "{file}");
    }
}
