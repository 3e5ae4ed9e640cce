//! Laws with few terms.

#[path = "../common/mod.rs"]
mod common;
mod planted;

use common::generate::for_seeds;
use common::problem::poly;
use common::reference;
use nbm::{Dialect, ErrorKind, Laws, Names, Number, Options, Phase, Points, Polynomial, Tolerance};
use num_rational::BigRational as Q;
use num_traits::{Signed, Zero};
use planted::{Kind, planted, support, unrelated};

/// Rows are apart by `;`, and cells by spaces.
fn table(rows: &str, tolerance: &str) -> Points {
    let dimension = rows.split(';').next().unwrap().split_whitespace().count();
    let cells = rows.split([' ', ';']).filter(|cell| !cell.is_empty()).map(|cell| cell.parse().unwrap());
    Points::with_tolerances(cells.collect(), vec![tolerance.parse().unwrap(); dimension]).unwrap()
}

fn sampled(inputs: impl Iterator<Item = i64>, row: impl Fn(i64) -> String, tolerance: &str) -> Points {
    table(&inputs.map(row).collect::<Vec<_>>().join(";"), tolerance)
}

/// Exactly, from the values at each box's corners, the middles of its faces, and its places on the axes.
fn assert_zero_in_every_box(law: &Polynomial, points: &Points) {
    let (law, dimension) = (poly(law), points.dimension());
    for i in (0..points.count()).step_by(points.count().div_ceil(12)) {
        let mut places: Vec<Vec<Q>> = vec![Vec::new()];
        for k in 0..dimension {
            let (x, tolerance) = (points.point(i)[k].to_rational(), points.tolerance_at(i, k).to_rational());
            let mut choices = vec![x.clone()];
            if law.iter().any(|term| term.0[k] > 0) {
                choices.splice(0..0, [&x - &tolerance, &x + &tolerance]);
                choices.extend((x.abs() < tolerance).then(Q::zero));
            }
            let longer = |place: &Vec<Q>| {
                choices.iter().map(|x| [&place[..], std::slice::from_ref(x)].concat()).collect::<Vec<_>>()
            };
            places = places.iter().flat_map(longer).collect();
        }
        let mut signs = places.iter().map(|place| reference::value(&law, place).signum());
        let first = signs.next().unwrap();
        assert!(first.is_zero() || signs.any(|sign| sign != first), "{law:?} at point {i}");
    }
}

fn checked(points: &Points, terms: usize) -> Laws {
    let laws = nbm::laws(points, terms, &Options::default().max_polynomials(Some(2))).unwrap();
    laws.polynomials.iter().for_each(|law| assert_zero_in_every_box(law, points));
    laws
}

fn best(laws: &Laws) -> String {
    let text = |law: &Polynomial| law.to_equation(&Names::standard(law.dimension(), Dialect::Text));
    laws.polynomials.first().map_or_else(|| "none".to_owned(), text)
}

#[test]
fn planted_laws_come_first() {
    let (two, three) = (Kind::plain(2), Kind::plain(3));
    let kinds = [
        Kind { points: 6, ..two },
        Kind { negative: true, useless: true, decades: 200, ..two },
        three,
        Kind { points: 3000, ..three },
        Kind { noise: 1e-12, ..three },
        Kind { negative: true, zeros: true, ..three },
        Kind { useless: true, decades: 100, ..three },
        Kind { noise: 1e-5, ..Kind::plain(4) },
    ];
    for kind in kinds {
        for_seeds(4, |random| {
            let table = planted(random, kind);
            let laws = checked(&table.points, kind.terms.max(3));
            assert_eq!(
                laws.polynomials.first().map(support),
                Some(table.support),
                "{kind:?}: {}",
                best(&laws)
            );
            assert!(!laws.too_few_points(), "{kind:?}");
        });
    }
}

#[test]
fn a_column_of_signs_neither_floods_the_search_nor_repeats_a_law() {
    let table = planted(&mut fastrand::Rng::with_seed(6), Kind { useless: true, ..Kind::plain(3) });
    let laws = checked(&table.points, 3);
    assert_eq!((laws.count, support(&laws.polynomials[0])), (1, table.support));
}

#[test]
fn without_a_tolerance_each_law_holds_within_its_error() {
    for kind in [Kind::plain(2), Kind { points: 600, negative: true, ..Kind::plain(3) }] {
        for_seeds(3, |random| {
            let table = planted(random, kind);
            let laws =
                nbm::rank_laws(&table.points, 3, &Options::default().max_polynomials(Some(2))).unwrap();
            assert_eq!(support(&laws.polynomials[0]), table.support);
            // The real error is 0.8 of this. Simple coefficients may take a quarter more, and then it is rounded up.
            assert!(laws.errors[0].to_f64() < 1.15 * kind.noise, "{}", laws.errors[0]);
            let coordinates: Vec<Number> =
                (0..kind.points).flat_map(|i| table.points.point(i).to_vec()).collect();
            for (law, error) in laws.polynomials.iter().zip(&laws.errors) {
                let (above, below) = error.to_rational().into_raw();
                let percent = Number::from_fraction(&(above * 100), &below).unwrap();
                let tolerances = vec![Tolerance::Percent(percent); law.dimension()];
                assert_zero_in_every_box(
                    law,
                    &Points::with_tolerances(coordinates.clone(), tolerances).unwrap(),
                );
            }
        });
    }
}

#[test]
fn unrelated_columns_get_no_law_without_the_warning() {
    let (mut tables, mut found, mut trusted) = (0, 0, 0);
    for_seeds(200, |random| {
        let options = Options::default().max_degree(Some(3)).max_polynomials(Some(1));
        let laws = nbm::laws(&unrelated(random), 3, &options).unwrap();
        tables += 1;
        found += usize::from(laws.count > 0);
        trusted += usize::from(laws.count > 0 && !laws.too_few_points());
    });
    assert!(found > tables / 20 && trusted <= tables / 100, "{trusted} of {found}");
}

#[test]
fn exact_data_get_exact_coefficients() {
    let odd = sampled(-3..6, |x| format!("{x} {}/10403", 1234 * x * x + 77), "0");
    assert_eq!(best(&checked(&odd, 3)), "y = 1234/10403*x^2 + 77/10403");
    let ranked = nbm::rank_laws(&odd, 3, &Options::default()).unwrap();
    assert_eq!((best(&ranked), ranked.errors[0].to_f64()), (best(&checked(&odd, 3)), 0.0));
    let cubic = sampled(-5..9, |x| format!("{x} {}", 2 * x.pow(3) - 7 * x + 1), "0");
    assert_eq!(best(&checked(&cubic, 3)), "none");
    assert_eq!(best(&checked(&cubic, 4)), "y = 2*x^3 - 7*x + 1");
    // Doubles cannot see this miss, and the proof does.
    let off =
        sampled(1..9, |x| format!("{x} {}{}", 3 * x, if x == 5 { ".00000000000000000001" } else { "" }), "0");
    assert_eq!(best(&checked(&off, 2)), "none");
}

#[test]
fn one_exact_point_pins_a_law() {
    let cells = "1 1.42 2 2.71 3 4.03 5 6.52 7 64/7 9 11.7".split(' ').map(|x| x.parse().unwrap()).collect();
    let each = "0.05 0.05 0.05 0.08 0 0.05".split(' ').map(|x| x.parse().unwrap()).collect();
    let tolerances = vec![Tolerance::Absolute("0".parse().unwrap()), Tolerance::PerPoint(each)];
    let laws = checked(&Points::with_tolerances(cells, tolerances).unwrap(), 3);
    assert_eq!(support(&laws.polynomials[0]), [vec![0, 1], vec![1, 0], vec![0, 0]].into());
}

#[test]
fn equations_are_solved_for_the_last_column() {
    type Row = fn(i64) -> String;
    let cases: [(Row, &str); 6] = [
        (|x| format!("{x} {}/{}", 980 * x, 10 * x + 62), "y = 98*x/(x + 6.2)"),
        (|x| format!("{} {}", x * x, 2 * x.pow(3)), "y^2 = 4*x^3"),
        (|x| format!("{x} {x}/{}", 20 - x), "y = x/(20 - x)"),
        (|x| format!("{x} {} 2/{}", x * x % 7 + 1, 3 * x * x * (x * x % 7 + 1)), "z = 2/3/(x^2*y)"),
        (|x| format!("{} {x}", x * x + 3 * x), "y^2 = x - 3*y"),
        (|x| format!("{x}e-200 {}e300", 6 * x), "y = 6e500*x"),
    ];
    for (row, equation) in cases {
        assert_eq!(best(&checked(&sampled(1..12, row, "0.01%"), 3)), equation);
    }
}

#[test]
fn two_terms_are_found_beyond_the_degree_that_is_enumerated() {
    let row = |i: i64| {
        let x = [2, 3, 5, 7, 11, 13].map(|step| (i * i * step + i * step * step) % 17 + 2);
        let y = format!("{}/{}", x[0].pow(4) * x[1].pow(3) * x[2].pow(4) * x[4].pow(2), x[3] * x[5].pow(3));
        format!("{} {y}", x.map(|x| x.to_string()).join(" "))
    };
    let laws = nbm::laws(&sampled(1..16, row, "0.1%"), 3, &Options::default()).unwrap();
    assert_eq!((best(&laws), laws.degrees), ("x7 = x1^4*x2^3*x3^4*x5^2/(x4*x6^3)".to_owned(), vec![6]));
}

#[test]
fn few_points_and_repeats_are_too_few_to_tell() {
    let pair = checked(&table("1 2; 2 4.1", "5%"), 3);
    assert!(pair.count > 0 && pair.too_few_points());
    let repeats = sampled(0..300, |i| ["1 5", "2 7", "4 8"][i as usize % 3].to_owned(), "2%");
    let laws = checked(&repeats, 3);
    assert!(laws.count > 1 && laws.too_few_points());
    let constant = checked(&table("1 5; 1.001 7; 0.999 8", "1%"), 3);
    assert_eq!((constant.count, constant.constants), (0, vec![0]));
    assert_eq!(checked(&table("1 5", "0"), 4).constants, [0, 1]);
}

#[test]
fn limits_are_kept() {
    let points = planted(&mut fastrand::Rng::with_seed(1), Kind { useless: true, ..Kind::plain(3) }).points;
    let kind = |terms, options| nbm::laws(&points, terms, &options).unwrap_err().kind();
    assert_eq!([0, 1, 5].map(|terms| kind(terms, Options::default())), [ErrorKind::Argument; 3]);
    assert_eq!(
        kind(3, Options::default().progress(|now| now.phase != Phase::Laws || now.done == 0)),
        ErrorKind::Cancelled
    );
    assert_eq!(kind(3, Options::default().memory_limit(Some(20_000))), ErrorKind::Memory);
    let on = |threads| {
        let laws = nbm::laws(&points, 3, &Options::default().threads(threads)).unwrap();
        (laws.polynomials.iter().map(poly).collect::<Vec<_>>(), laws.count, laws.degrees)
    };
    assert_eq!(on(1), on(3));
    let low = nbm::laws(
        &sampled(1..9, |x| format!("{x} {}", x.pow(3)), "0"),
        3,
        &Options::default().max_degree(Some(2)),
    );
    assert_eq!(low.map(|laws| (laws.count, laws.degrees)).unwrap(), (0, vec![2, 2]));
}

#[test]
fn a_law_is_not_divided_by_what_can_be_zero() {
    let curve = |first: &str| {
        let rest = (4..12).map(|x| format!("{x} {}/{}", 2 * x - 5, x - 3)).collect::<Vec<_>>().join(";");
        best(&checked(&table(&format!("{first};{rest}"), "0.01%"), 4))
    };
    assert_eq!(curve("2 1"), "y = (2*x - 5)/(x - 3)");
    assert_eq!(curve("3.0001 10002"), "x*y - 3*y = 2*x - 5");
    let ratio = sampled(0..9, |x| format!("{x} {} {}", 2 * x * (x * x % 7 + 1), x * x % 7 + 1), "0");
    assert_eq!(best(&checked(&ratio, 2)), "x*z = 0.5*y");
}

#[test]
fn arcs_of_circles_seldom_get_a_law_without_the_warning() {
    let (mut found, mut trusted) = (0, 0);
    for_seeds(30, |random| {
        let (start, centre) = (6.3 * random.f64(), [2.0 + 2.0 * random.f64(), 2.0 + 2.0 * random.f64()]);
        let mut row = |i: i32| {
            let (sin, cos) = (start + 0.1 * f64::from(i)).sin_cos();
            let mut noisy = |x: f64| x * (1.0 + 0.004 * (random.f64() - 0.5));
            format!("{} {}", noisy(centre[0] + cos), noisy(centre[1] + sin))
        };
        let laws = checked(&table(&(0..10).map(&mut row).collect::<Vec<_>>().join(";"), "0.25%"), 3);
        found += usize::from(laws.count > 0);
        trusted += usize::from(laws.count > 0 && !laws.too_few_points());
    });
    assert!(found >= 15 && 4 * trusted <= found, "{trusted} of {found}");
}

#[test]
fn laws_that_hold_together_are_no_rivals() {
    // Distance, period and speed: z·y = x and z·x² = y both hold.
    let orbits = sampled(2..12, |t| format!("{} {}.01 1/{t}", t * t, t.pow(3)), "0.2%");
    let laws = checked(&orbits, 3);
    assert!(laws.count > 1 && !laws.too_few_points(), "{}: {:?}", best(&laws), laws.chance);
}
