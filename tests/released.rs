//! A Rust program written for release 1.0.0, which uses each of its public items. It is never edited.

use nbm::{
    Coefficient, CoefficientKind, Dialect, Error, ErrorKind, JointWitness, Measures, Names, Number, Options,
    Order, Outcome, Phase, Points, Polynomial, PolynomialMeasures, Precision, Progress, Result, Stability,
    Term, Thinned, Thinning, Verdict, compute,
};

fn line() -> Result<(Outcome, Options)> {
    let options = Options::default()
        .order(Order::DEG_LEX)
        .max_degree(Some(5))
        .max_polynomials(None)
        .coefficients(CoefficientKind::Exact)
        .threads(1)
        .memory_limit(Some(1 << 30))
        .progress(|progress: Progress| progress.phase != Phase::Thinning || progress.done <= progress.total);
    Ok((
        compute(&Points::from_strings(&["1", "1", "3", "2", "5.1", "3"], &["0.15", "0"])?, &options)?,
        options,
    ))
}

#[test]
fn numbers_and_points() -> Result<()> {
    let (half, place): (Number, Option<i64>) = Number::parse_with_limit("0.50", Number::DEFAULT_MAX_DIGITS)?;
    assert_eq!((half.to_f64(), place, half.to_string()), (0.5, Some(-2), "0.5".to_owned()));
    assert_eq!(
        Number::from_fraction(&1.into(), &2.into())?.to_rational(),
        Number::from_f64(0.5)?.to_rational()
    );
    let points = Points::new(vec!["0".parse()?, half.clone()], vec![half])?;
    let (point, tolerance): (&[Number], &[Number]) = (points.point(1), points.tolerance());
    assert_eq!((points.count(), points.dimension(), point.len(), tolerance.len()), (2, 1, 1, 1));
    assert_eq!(points.find_overlap()?, Some((0, 1)));
    for method in [Thinning::Aggregation, Thinning::Subdivision] {
        let Thinned { points, weights, groups, .. } = points.thin(method, &Options::default())?;
        assert_eq!((points.count(), weights, groups), (1, vec![2], vec![0, 0]));
    }
    let error: Error = Points::from_doubles(&[f64::NAN], &[0.0]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Data);
    Ok(())
}

#[test]
fn results() -> Result<()> {
    let ((outcome, options), names) = (line()?, Names::new(&["u", "v"], Dialect::Text));
    let g: &Polynomial = &outcome.polynomials()[0];
    assert_eq!(g.to_text(&names), "u - 41/20*v + 16/15");
    assert!(g.is_exact() && g.dimension() == 2 && g.to_text_within(&names, 0.1)?.starts_with('u'));
    let terms: Vec<(&Term, Coefficient)> = g.terms().collect();
    assert_eq!(
        (terms.len(), g.head().exponents(2), g.head().exponent(0), g.head().degree()),
        (3, vec![1, 0], 1, 1)
    );
    assert!(g.to_doubles()?[1] == -2.05 && g.evaluate(&[1.0, 1.0])?[0].abs() < 0.02);
    let standard = Names::standard(2, Dialect::Singular);
    assert_eq!(
        outcome.order_ideal().last().map(|term| term.to_text(&standard)),
        Some(format!("{}^2", standard.as_slice()[1]))
    );
    let &Verdict { accepted, precision, ratio, point, ref term, .. } = &outcome.verdicts()[0];
    assert!(
        accepted && precision != Precision::Counting && ratio > 1.0 && point.is_some() && term.degree() == 1
    );
    assert!(!outcome.skipped_by_degree() && !outcome.stopped_early() && outcome.has_border_basis());
    assert_eq!(outcome.border_basis(&options)?.len(), 4);
    let custom = Order::custom(|a, b| a.cmp(b));
    for order in [Order::LEX, Order::DEG_REV_LEX, Order::matrix(2, &[1, 1, 1, 0])?, custom] {
        assert_eq!(compute(outcome.points(), &options.clone().order(order))?.order_ideal().len(), 3);
    }
    Ok(())
}

#[test]
fn proofs_and_measures() -> Result<()> {
    let (outcome, options) = line()?;
    let simplest: Vec<Option<Polynomial>> = outcome.simplest_forms(&options)?;
    assert_eq!(simplest[0].as_ref().unwrap().to_text(&Names::standard(2, Dialect::Text)), "x - 2*y + 1");
    assert!(outcome.witnesses(&options)?[0].is_some() && outcome.stability(&options)? == Stability::Stable);
    let JointWitness { points, polynomials, radius, .. } =
        outcome.joint_witness(Some(&[0]), &options)?.unwrap();
    assert!(points.count() == 3 && polynomials.len() == 1 && radius <= 1.0);
    let Measures { polynomials, flip_factors, .. } = outcome.measures(&options)?;
    let PolynomialMeasures { residual, p1_bound, p3_bound, error_bars, .. } = &polynomials[0];
    assert!(
        *residual > 0.0
            && p1_bound.is_none()
            && p3_bound.is_some()
            && error_bars.len() == 2
            && flip_factors.len() == 4
    );
    Ok(())
}
