//! Numbers, points, orders and limits.

use crate::common::problem::{order_ideal, ratio, rational};
use crate::common::{case, shapes};
use nbm::{ErrorKind, Number, Options, Order, Points};

#[test]
fn text_is_an_exact_rational() {
    let long = format!("0.{}1", "3".repeat(40));
    let pairs = [
        ("5.1", "51/10"),
        ("-2/3", "-2/3"),
        ("4/-6", "-2/3"),
        ("1.5/0.25", "6"),
        (".5", "1/2"),
        ("5.", "5"),
        ("+2", "2"),
        ("1E-3", "1/1000"),
        ("1D-3", "1/1000"),
        ("\u{2212}1e\u{2212}2", "-1/100"),
        (" 7 ", "7"),
        ("-0.0", "0"),
        ("1e400", "1e400"),
        ("18446744073709551616", "18446744073709551616"),
        ("000012.500", "25/2"),
        (&long, &long),
    ];
    for (text, expected) in pairs {
        let number: Number = text.parse().unwrap();
        assert_eq!(number.to_rational().into_raw(), rational(expected).into_raw(), "{text}");
        assert_eq!(number.to_string().parse::<Number>().unwrap().to_rational(), rational(expected));
    }
}

#[test]
fn what_is_no_number_is_refused_with_its_text() {
    for text in [
        "", ".", "-", "e5", "1e", "1e+", "1.2.3", "1,5", "0x10", "nan", "inf", "1/", "/2", "1/2/3", "1 2",
        "--1", "１",
    ] {
        let error = text.parse::<Number>().unwrap_err();
        assert_eq!((error.kind(), error.to_string()), (ErrorKind::Data, format!("{text:?} is not a number")));
    }
    assert_eq!("1/0.0".parse::<Number>().unwrap_err().to_string(), "\"1/0.0\": the denominator is zero");
}

#[test]
fn the_limit_on_digits_counts_exponents_and_can_be_raised() {
    for text in ["1e999999999", "1e-999999999", "0e99999999999999999999999", "1/1e30000", &"7".repeat(20_001)]
    {
        let error = text.parse::<Number>().unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("20000 digits"));
    }
    assert_eq!(
        Number::parse_with_limit("1e-30000", 30_000).unwrap().0.to_rational(),
        ratio(10, 1).pow(-30_000)
    );
}

#[test]
fn equal_points_are_equal_however_they_are_written() {
    let zeros = "0".repeat(30);
    let texts = [
        "0.5",
        "1/2",
        "5e-1",
        &format!("0.5{zeros}"),
        &format!("1{zeros}"),
        "1e30",
        &format!("2{zeros}/2"),
        "1/3",
        "2/6",
    ];
    let mut numbers: Vec<Number> = texts.iter().map(|text| text.parse().unwrap()).collect();
    numbers.push(Number::from_f64(0.5).unwrap());
    let outcome =
        nbm::compute(&Points::new(numbers, vec!["0".parse().unwrap()]).unwrap(), &Options::default())
            .unwrap();
    assert!(outcome.order_ideal().len() == 3 && outcome.has_border_basis());
}

#[test]
fn only_global_term_orders_are_taken() {
    let refusal = |columns, entries: &[i64]| {
        Order::matrix(columns, entries).err().map(|error| error.to_string()).unwrap_or_default()
    };
    assert!(refusal(2, &[1, -1, 0, 1]).contains("variable 2 is not greater than 1"));
    assert!(refusal(2, &[1, 2, 2, 4]).contains("rank 1"));
    assert!(refusal(3, &[1, 1, 1, 1, 2, 3, 2, 3, 4]).contains("rank 2"));
    assert_eq!(refusal(2, &[0, 0, i64::MAX, i64::MAX - 1, i64::MAX - 1, i64::MAX - 2]), "");
    let options = Options::default().order(Order::matrix(1, &[1]).unwrap());
    assert_eq!(
        nbm::compute(&case("paper-6.1").0.exact_input(), &options).err().unwrap().kind(),
        ErrorKind::Order
    );
}

#[test]
fn limits_give_a_prefix_of_the_whole_run_and_say_so() {
    let points = case("cubic-deglex").0.exact_input();
    let run = |options: Options| nbm::compute(&points, &options).unwrap();
    let whole = run(Options::default());
    let highest = whole.polynomials().last().unwrap().head().degree();
    for degree in 0..=highest {
        let cut = run(Options::default().max_degree(Some(degree)));
        let tried = whole.verdicts().iter().filter(|verdict| verdict.term.degree() <= degree).count();
        assert_eq!(
            (cut.verdicts().len(), cut.skipped_by_degree(), cut.stopped_early()),
            (tried, degree < highest, false)
        );
    }
    for count in 0..=whole.polynomials().len() {
        let cut = run(Options::default().max_polynomials(Some(count)));
        assert_eq!(
            (cut.polynomials().len(), cut.stopped_early()),
            (count, count < whole.polynomials().len())
        );
        assert!(order_ideal(&whole).starts_with(&order_ideal(&cut)));
    }
}

#[test]
fn a_comparison_that_contradicts_itself_still_gives_an_order_ideal() {
    let counter = std::sync::atomic::AtomicU32::new(0);
    let erratic =
        move |_: &[u32], _: &[u32]| (counter.fetch_add(7, std::sync::atomic::Ordering::Relaxed) % 5).cmp(&2);
    let outcome =
        nbm::compute(&shapes::CUBE.points(25, 1), &Options::default().order(Order::custom(erratic))).unwrap();
    let terms = order_ideal(&outcome);
    assert_eq!(terms.len(), 25);
    let lower = |term: &Vec<u32>, k: usize| {
        term.iter().enumerate().map(|(j, &a)| a.saturating_sub(u32::from(j == k))).collect()
    };
    assert!(terms.iter().all(|term| (0..3).all(|k| terms.contains(&lower(term, k)))));
}

#[test]
fn thousands_of_variables_are_taken() {
    let coordinates: Vec<f64> = (0..3 * 2000).map(|i| f64::from(i * i % 1009)).collect();
    let points = Points::from_doubles(&coordinates, &[0.001; 2000]).unwrap();
    let outcome = nbm::compute(&points, &Options::default()).unwrap();
    assert_eq!((outcome.order_ideal().len(), outcome.polynomials().len()), (3, 2001));
}
