use super::*;
use crate::algebra::{Points, Polynomial, Term};
use crate::numbers::{Number, Wide};
use crate::runtime::Control;
use num_rational::BigRational;
use num_traits::Signed;

fn number(text: &str) -> BigRational {
    text.parse::<Number>().unwrap().to_rational()
}

/// In x and y. The first term is the head.
fn polynomial(terms: &[(&str, u32, u32)]) -> Polynomial {
    let term =
        |&(c, a, b): &(&str, u32, u32)| (Term::default().with_exponent(0, a).with_exponent(1, b), number(c));
    Polynomial::from_exact_terms(2, terms.iter().map(term).collect(), &term(&terms[0]).0)
}

fn proved(terms: &[(&str, u32, u32)], coordinates: &[&str], tolerance: [&str; 2]) -> bool {
    let points = Points::from_strings(coordinates, &tolerance).unwrap();
    has_zeros(&[polynomial(terms)], &points, &Control::unlimited()).unwrap()[0]
}

#[test]
fn a_zero_must_be_strictly_inside_every_box() {
    let circle = [("1", 2, 0), ("1", 0, 2), ("-25", 0, 0)];
    assert!(proved(&circle, &["3", "4", "-5", "0"], ["0", "0"]));
    assert!(!proved(&circle, &["3", "4", "-5", "1e-40"], ["0", "0"]));
    assert!(proved(&circle, &["3", "4", "5.1", "0"], ["0.1001", "0"]));
    assert!(!proved(&circle, &["3", "4", "5.1", "0"], ["0.1", "0"]));
    assert!(proved(&circle, &["3", "4", "5.1", "0"], ["2%", "2%"]));
    assert!(!proved(&circle, &["3", "4", "5.1", "0"], ["1.9%", "50%"]));
    // A node, and a zero with no change of sign.
    assert!(proved(&[("1", 2, 0), ("-1", 0, 2)], &["0.01", "0", "1", "1"], ["0.1", "0.1"]));
    assert!(proved(&[("1", 2, 0), ("1", 0, 2)], &["0.013", "0.027"], ["0.1", "0.1"]));
    assert!(!proved(&[("1", 0, 0)], &["0", "0"], ["1", "1"]));
    let law = [("1", 0, 2), ("-4", 3, 0)];
    assert!(proved(&law, &["1e-200", "2.01e-300", "1", "2", "1e200", "1.99e300"], ["0", "1%"]));
    assert!(!proved(&law, &["1e-200", "2.03e-300", "1", "2", "1e200", "1.99e300"], ["0", "1%"]));
}

#[test]
fn proofs_agree_with_the_exact_distance_to_a_graph() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let (power, factor) = (random.u32(1..12), format!("{}/7", random.i32(1..50)));
        let (offset, digits) = (10i64.pow(random.u32(0..9)), random.u32(0..30));
        let (mut coordinates, mut fits) = (Vec::new(), true);
        for _ in 0..4 {
            let (x, miss) = (number(&format!("{}/8", offset + random.i64(-40..40))), random.i32(-11..12));
            let y = number(&factor) * x.pow(power as i32) + number(&format!("{miss}e-{digits}"));
            coordinates.extend([x.to_string(), y.to_string()]);
            fits &= miss.abs() < 10;
        }
        let coordinates: Vec<&str> = coordinates.iter().map(String::as_str).collect();
        let graph = [("1", 0, 1), (&format!("-{factor}"), power, 0)];
        assert_eq!(proved(&graph, &coordinates, ["0", &format!("10e-{digits}")]), fits, "{coordinates:?}");
    }
}

#[test]
fn lengths_rise_from_zero_to_long_decimals() {
    let rising =
        ["0", "1", "2", "3", "1/2", "10", "1/3", "0.3", "2/3", "3e10", "3/4", "4.9", "22/7", "12508.9"];
    assert!(rising.map(|text| length(&number(text))).is_sorted_by(|a, b| a < b));
    assert!(length(&number("0.077")) < length(&number("1/13")));
    let digit = length(&number("-1.250891e-70")) - length(&number("1.25089e-70"));
    assert!((digit - std::f64::consts::LN_10).abs() < 0.01);
    assert!(length(&number("3e100")) < length(&number("4.9")) + 1.0);
}

#[test]
fn simple_numbers_get_longer_and_nearer() {
    let near = |x: &BigRational, reach: Wide| simple_near(x, reach, &Control::unlimited()).unwrap();
    for (x, reach, first) in [
        ("0.6671", 0.001, "2/3"),
        ("-29999341946", 1e6, "-3e10"),
        ("12508.9012", 0.01, "12508.9"),
        ("0.3", 0.4, "0"),
        ("1000000/3", 1e-40, "1000000/3"),
        ("5/17", 0.0, "5/17"),
    ] {
        assert_eq!(near(&number(x), reach.into())[0], number(first));
    }
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let scale = if random.bool() { 0 } else { random.i64(-2000..2000) };
        let x = Wide::new(20.0 * random.f64() - 10.0, scale).to_rational();
        let reach = Wide::new(random.f64(), scale + 5 - random.i64(0..10).pow(2));
        let found = near(&BigRational::new_raw(x.numer() * 6, x.denom() * 6), reach);
        let distances: Vec<f64> =
            found.iter().map(|y| (Wide::from_rational(&(y - &x).abs()) / reach).to_f64()).collect();
        assert!(found.iter().map(length).is_sorted() && distances.is_sorted_by(|a, b| a > b), "{found:?}");
        assert!(distances[0] <= 1.0 + 1e-9 && distances[found.len() - 1] <= 0.0101, "{distances:?}");
    }
}
