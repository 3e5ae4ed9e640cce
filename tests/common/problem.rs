//! Test inputs as plain rationals, and the check of the library against the reference.

use super::reference::{self, Compare, Exponents, Poly, Reference};
use nbm::{Coefficient, CoefficientKind, ErrorKind, Number, Options, Order, Outcome, Points, Polynomial};
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive, Zero};

#[derive(Clone, Debug)]
pub struct Problem {
    pub points: Vec<Vec<Q>>,
    pub tolerance: Vec<Q>,
}

pub fn ratio(numerator: i64, denominator: i64) -> Q {
    Q::new(numerator.into(), denominator.into())
}

pub fn number(x: &Q) -> Number {
    Number::from_fraction(x.numer(), x.denom()).unwrap()
}

/// Reads `5.1`, `1e-4` and `2/3` without the library's parser.
pub fn rational(text: &str) -> Q {
    if let Ok(fraction) = text.parse() {
        return fraction;
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
    let digits: Q = mantissa.replace('.', "").parse().unwrap();
    digits * ratio(10, 1).pow(exponent.parse::<i32>().unwrap() - places as i32)
}

pub fn named_order(name: &str) -> (Order, &'static Compare) {
    match name {
        "deglex" => (Order::DEG_LEX, &reference::deglex),
        "degrevlex" => (Order::DEG_REV_LEX, &reference::degrevlex),
        "lex" => (Order::LEX, &reference::lex),
        _ => panic!("no order {name}"),
    }
}

/// Each coefficient's exact value.
pub fn poly(polynomial: &Polynomial) -> Poly {
    let exact = |coefficient: Coefficient| match coefficient {
        Coefficient::Exact(x) => x.clone(),
        Coefficient::Double(x) => Q::from_float(x).expect("a finite coefficient"),
    };
    polynomial.terms().map(|(term, c)| (term.exponents(polynomial.dimension()), exact(c))).collect()
}

pub fn order_ideal(outcome: &Outcome) -> Vec<Exponents> {
    outcome.order_ideal().map(|term| term.exponents(outcome.points().dimension())).collect()
}

impl Problem {
    /// From comma-separated lines, and one tolerance or one for each column.
    pub fn parse(rows: &str, tolerance: &str) -> Self {
        let numbers = |line: &str| line.split(',').map(rational).collect::<Vec<Q>>();
        let points: Vec<Vec<Q>> = rows
            .lines()
            .filter(|line| !line.starts_with('#'))
            .flat_map(str::split_whitespace)
            .map(numbers)
            .collect();
        Self { tolerance: numbers(tolerance).into_iter().cycle().take(points[0].len()).collect(), points }
    }

    pub fn from_doubles(points: &[Vec<f64>], tolerance: &[f64]) -> Self {
        let exact = |row: &[f64]| row.iter().map(|&x| Q::from_float(x).unwrap()).collect();
        Self { points: points.iter().map(|point| exact(point)).collect(), tolerance: exact(tolerance) }
    }

    /// The nearest doubles, exactly.
    pub fn rounded(&self) -> Self {
        let doubles = |row: &[Q]| row.iter().map(|x| x.to_f64().unwrap()).collect::<Vec<_>>();
        Self::from_doubles(
            &self.points.iter().map(|point| doubles(point)).collect::<Vec<_>>(),
            &doubles(&self.tolerance),
        )
    }

    pub fn exact_input(&self) -> Points {
        Points::new(
            self.points.iter().flatten().map(number).collect(),
            self.tolerance.iter().map(number).collect(),
        )
        .unwrap()
    }

    pub fn double_input(&self) -> Points {
        let double = |x: &Q| x.to_f64().unwrap();
        let coordinates: Vec<f64> = self.points.iter().flatten().map(double).collect();
        Points::from_doubles(&coordinates, &self.tolerance.iter().map(double).collect::<Vec<_>>()).unwrap()
    }

    fn weight(&self, term: &[u32]) -> Q {
        self.points.iter().map(|point| reference::term_value(term, point).abs()).max().unwrap()
    }

    /// The promise for double coefficients.
    pub fn assert_close(&self, doubles: &[Polynomial], exact: &[Poly]) {
        assert_eq!(doubles.len(), exact.len());
        let mut weights = std::collections::HashMap::new();
        // Left out of lowest terms: the gcds would take most of the tests' time.
        let mut weighted = |term: &Exponents, a: &Q, b: &Q| {
            let weight: &Q = weights.entry(term.clone()).or_insert_with(|| self.weight(term));
            let gap = (a.numer() * b.denom() - b.numer() * a.denom()).abs();
            Q::new_raw(gap * weight.numer(), a.denom() * b.denom() * weight.denom())
        };
        for (double, exact) in doubles.iter().map(poly).zip(exact) {
            let (top, unit) =
                exact.iter().map(|(term, c)| weighted(term, c, &Q::zero())).max().unwrap().into_raw();
            let allowed = Q::new_raw(top, unit * 1_000_000_000);
            for (term, _) in double.iter().chain(exact) {
                let at = |poly: &Poly| {
                    poly.iter().find(|entry| entry.0 == *term).map_or(Q::zero(), |entry| entry.1.clone())
                };
                assert!(
                    weighted(term, &at(&double), &at(exact)) <= allowed,
                    "{term:?} of {:?} in {self:?}",
                    exact[0].0
                );
            }
        }
    }

    /// Whether some coefficient that matters is out of a double's range.
    fn overflows(&self, exact: &[Poly]) -> bool {
        exact.iter().any(|poly| {
            let top = poly.iter().map(|(term, c)| c.abs() * self.weight(term)).max().unwrap();
            poly.iter().any(|(term, c)| {
                !c.to_f64().unwrap().is_normal()
                    && c.abs() * self.weight(term) > &top * ratio(1, 10_000_000_000)
            })
        })
    }

    fn assert_close_or_out_of_range(&self, doubles: nbm::Result<Vec<Polynomial>>, exact: &[Poly]) {
        match doubles {
            Ok(doubles) => self.assert_close(&doubles, exact),
            Err(error) => {
                assert!(error.kind() == ErrorKind::Range && self.overflows(exact), "{error} for {self:?}")
            }
        }
    }

    /// Checks everything that the library says of `input`, which must equal this problem, in both kinds of
    /// coefficient. Returns the exact outcome.
    pub fn check_input(&self, input: &Points, order: &Order, compare: &Compare) -> (Outcome, Reference) {
        self.check_against(input, order, reference::nbm(&self.points, &self.tolerance, compare))
    }

    /// [`Self::check_input`] for an input with these points and any tolerances.
    pub fn check_against(&self, input: &Points, order: &Order, expected: Reference) -> (Outcome, Reference) {
        let options = Options::default().order(order.clone());
        let outcome = nbm::compute(input, &options.clone().coefficients(CoefficientKind::Exact)).unwrap();
        assert_eq!(order_ideal(&outcome), expected.order_ideal, "{self:?}");
        assert_eq!(
            outcome.polynomials().iter().map(poly).collect::<Vec<_>>(),
            expected.polynomials,
            "{self:?}"
        );
        for (_, c) in outcome.polynomials().iter().flat_map(poly) {
            assert_eq!(c.reduced().into_raw(), c.into_raw(), "lowest terms");
        }
        assert_eq!(outcome.verdicts().len(), expected.tried.len());
        for (verdict, tried) in outcome.verdicts().iter().zip(&expected.tried) {
            assert_eq!(
                (verdict.term.exponents(input.dimension()), verdict.accepted),
                (tried.term.clone(), tried.accepted)
            );
            assert_eq!(verdict.accepted, verdict.ratio > 1.0);
            match verdict.point.map(|i| &tried.rows[i]) {
                None => assert!(tried.rows.iter().all(|row| row.0.is_zero()), "{verdict:?} in {self:?}"),
                Some((residual, bound)) => {
                    assert_eq!(residual > bound, verdict.accepted, "{verdict:?} in {self:?}");
                    // Far from 1, a ratio is only as accurate as it is far.
                    let exact = if residual.is_zero() {
                        0.0
                    } else {
                        (residual / (residual + bound)).to_f64().unwrap()
                    };
                    let reported = 1.0 - 1.0 / (1.0 + verdict.ratio);
                    assert!((reported - exact).abs() < 1e-3, "{verdict:?} against {exact} in {self:?}");
                }
            }
        }
        assert_eq!(outcome.has_border_basis(), expected.border_basis.is_some());

        let doubles = nbm::compute(input, &options.clone().coefficients(CoefficientKind::Double));
        if let Ok(doubles) = &doubles {
            assert_eq!(order_ideal(doubles), expected.order_ideal);
            if let Some(border) = &expected.border_basis {
                // A caller's comparison is not kept, so its border comes in another order.
                let place = |b: &Polynomial| {
                    border.iter().position(|p| p.iter().any(|t| t.0 == b.head().exponents(b.dimension())))
                };
                let sorted = doubles.border_basis(&options).map(|mut found| {
                    found.sort_by_key(place);
                    found
                });
                self.assert_close_or_out_of_range(sorted, border);
            }
        }
        self.assert_close_or_out_of_range(
            doubles.map(|outcome| outcome.polynomials().to_vec()),
            &expected.polynomials,
        );
        (outcome, expected)
    }

    /// [`Self::check_input`] with exact data in a named order, the exact border basis included.
    pub fn check(&self, order: &str) -> (Outcome, Reference) {
        let (order, compare) = named_order(order);
        let (outcome, expected) = self.check_input(&self.exact_input(), &order, compare);
        let border = outcome.border_basis(&Options::default()).ok();
        assert_eq!(
            border.map(|border| border.iter().map(poly).collect::<Vec<_>>()),
            expected.border_basis,
            "{self:?}"
        );
        (outcome, expected)
    }
}
