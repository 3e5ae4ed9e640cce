//! Holds each bound of `bounds.rs` to the quantity that it bounds. That comes from an exact fit, and from sums of 2,000
//! bits.

use super::bounds::unit_vector_error;
use super::{Basis, Columns, Head, Refinement, Space};
use crate::algebra::{Expansion, Monomials, Points, Recipe, Term, Tolerance};
use crate::linear::dense::kernels::{largest, norm, sum_by};
use crate::linear::dense::{Limbs, Matrix, limb_unit};
use crate::linear::exact::{Solution, Target, solve};
use crate::numbers::{BigFloat, Float, Number, UNIT};
use crate::runtime::Control;
use fastrand::Rng;

const BITS: u64 = 2000;
pub(crate) const FAMILIES: u64 = 6;

/// 50 to 200 points of one family, with one of the three kinds of tolerance; and a number of terms to fit by.
pub(crate) fn sample(seed: u64) -> (Points, usize) {
    let (mut random, family) = (Rng::with_seed(seed), seed % FAMILIES);
    let count = if seed.is_multiple_of(7) { 200 } else { random.usize(50..90) };
    let mut point = |i: usize| {
        let [a, b] = [0; 2].map(|_| 2.0 * random.f64() - 1.0);
        match family {
            0 => vec![a, b],
            // Near a circle, with heavy tails, with far points, far from the origin, and in two clusters on a line.
            1 => vec![(3.0 * a).cos() + 2e-5 * b, (3.0 * a).sin()],
            2 => vec![(9.0 * a * a).exp(), (9.0 * b * b).exp()],
            3 if i < 2 => vec![99999.0 * a, 99999.0],
            3 => vec![a, b],
            4 => vec![5e5 + a, b - 4e6, a * b + 1e-3 * random.f64()],
            _ => vec![(i % 2) as f64 * 100.0 + a],
        }
    };
    let number = |x: f64| format!("{x:.5}").parse::<Number>().unwrap();
    let coordinates: Vec<Number> = (0..count).flat_map(&mut point).map(number).collect();
    let scale = random.i32(1..6);
    let small = |digit: u8, more: i32| format!("{digit}e-{}", scale + more).parse::<Number>().unwrap();
    let tolerance = |_| match seed / FAMILIES % 3 {
        0 => Tolerance::Absolute(small(random.u8(1..10), 1)),
        1 => Tolerance::Percent(small(random.u8(1..10), if family == 4 { 5 } else { 0 })),
        _ => Tolerance::PerPoint((0..count).map(|_| small(random.u8(0..4), random.i32(0..3))).collect()),
    };
    let tolerances = (0..coordinates.len() / count).map(tolerance).collect();
    let size = if family == 5 { random.usize(6..13) } else { random.usize(9..22) };
    (Points::with_tolerances(coordinates, tolerances).unwrap(), size)
}

/// The first terms, by degree.
pub(crate) fn first_terms(dimension: usize, len: usize) -> Monomials {
    let mut terms = Monomials::new(dimension);
    for (place, variable) in (0..len).flat_map(|place| (0..dimension).map(move |variable| (place, variable)))
    {
        let multiple: Term = terms[place].times(variable);
        terms.insert(&multiple);
    }
    terms.prefix(len)
}

type Exact = Vec<BigFloat>;

fn big(x: f64) -> BigFloat {
    BigFloat::from_f64(x, BITS)
}

fn dot(a: &[BigFloat], b: &[BigFloat]) -> BigFloat {
    a.iter().zip(b).fold(big(0.0), |sum, (a, b)| sum.plus(&a.times(b)))
}

fn length(x: impl Iterator<Item = BigFloat>) -> f64 {
    norm(&x.map(|x| x.to_wide().to_f64()).collect::<Vec<_>>())
}

/// Beyond `roundings` relative to each entry.
fn distance(exact: &[BigFloat], computed: &[f64], roundings: f64) -> f64 {
    let gap =
        |(a, &b): (&BigFloat, &f64)| a.minus(&big(b)).to_wide().abs().to_f64() - roundings * UNIT * b.abs();
    norm(&exact.iter().zip(computed).map(|pair| gap(pair).max(0.0)).collect::<Vec<_>>())
}

fn column(z: &Columns, j: usize) -> Exact {
    let entry = |i| z.limbs.as_ref().map_or_else(|| big(z.doubles[(i, j)]), |limbs| limbs.entry(i, j, BITS));
    (0..z.doubles.rows()).map(entry).collect()
}

/// At each point, the Chebyshev products, and then ε times their slopes along each variable.
struct Truth(Vec<Vec<Exact>>);

impl Truth {
    fn new(space: &Space, terms: &Monomials) -> Self {
        let point = |i: usize| {
            let n = space.points.dimension();
            let mut parts: Vec<Exact> = vec![Vec::new(); n + 1];
            for (place, part) in (0..terms.len()).flat_map(|place| (0..=n).map(move |part| (place, part))) {
                let product = |a: usize, b: usize| {
                    let left = parts[part][a].times(&parts[0][b]);
                    if part == 0 { left } else { left.plus(&parts[0][a].times(&parts[part][b])) }
                };
                let entry = match terms.recipe(place) {
                    Recipe::One => big(f64::from(part == 0)),
                    Recipe::Variable(k) if part == 0 => BigFloat::from_rational(
                        &space.frame.exact_map(k)(&space.points.point(i)[k].to_rational()),
                        BITS,
                    ),
                    Recipe::Variable(k) if part == k + 1 => {
                        let tolerance = space.points.tolerance_at(i, k).to_rational();
                        BigFloat::from_rational(&(tolerance / space.frame.radius(k).to_rational()), BITS)
                    }
                    Recipe::Variable(_) => big(0.0),
                    Recipe::Recurrence { first, previous, before } => {
                        product(first, previous).shifted(1).minus(&parts[part][before])
                    }
                    Recipe::Product(a, b) => product(a, b),
                };
                parts[part].push(entry);
            }
            parts
        };
        Self((0..space.count()).map(point).collect())
    }

    fn values(&self, z: &[BigFloat]) -> Exact {
        self.0.iter().map(|parts| dot(&parts[0], z)).collect()
    }

    fn sensitivity(&self, z: &[BigFloat]) -> Exact {
        let magnitude = |x: BigFloat| if x.to_wide() < 0.0.into() { x.negated() } else { x };
        let sum = |parts: &Vec<Exact>| {
            parts[1..].iter().fold(big(0.0), |sum, part| sum.plus(&magnitude(dot(part, z))))
        };
        self.0.iter().map(sum).collect()
    }
}

fn check(seed: u64, in_limbs: bool) {
    let (control, (points, size)) = (&Control::unlimited(), sample(seed));
    let (terms, mut space) =
        (first_terms(points.dimension(), size + 1), Space::new(&points, false, control).unwrap());
    let mut basis = Basis::new(&space, in_limbs.then_some(3), control).unwrap();
    assert!(basis.extend(&mut space, &terms, size, control).unwrap());
    let (truth, bounds, q) = (Truth::new(&space, &terms), basis.bounds(size), basis.q(size));
    let within = |name: &str, actual: f64, bound: f64| {
        assert!(actual <= bound, "{name}: {actual:e} > {bound:e} for seed {seed}, in limbs: {in_limbs}");
    };

    // The basis. Frobenius's norm is above the 2-norm, and is what is accumulated.
    let scaled =
        |l: usize| column(&basis.w, l).iter().map(|w| w.times(&big(basis.scales[l]))).collect::<Exact>();
    let w: Vec<Exact> = (0..size).map(scaled).collect();
    let b: Vec<Exact> = w.iter().map(|w| truth.values(w)).collect();
    let drifts: Vec<f64> = (0..size).map(|l| distance(&b[l], q.column(l), 0.0)).collect();
    within("drift", norm(&drifts), bounds.drift);
    let skews =
        (0..size).map(|j| length((0..size).map(|l| dot(&b[j], &b[l]).minus(&big(f64::from(j == l))))));
    within("skew", skews.fold(0.0, f64::max), bounds.skew());
    let stored: Vec<Exact> = (0..size).map(|l| q.column(l).iter().map(|&x| big(x)).collect()).collect();
    let skews = (0..size)
        .map(|j| length((0..size).map(|l| dot(&stored[j], &stored[l]).minus(&big(f64::from(j == l))))));
    within("stored skew", skews.fold(0.0, f64::max), bounds.stored_skew);
    within("sensitivity", length(w.iter().flat_map(|w| truth.sensitivity(w))), bounds.sensitivity);
    let mut random = Rng::with_seed(seed);
    let v = Matrix::from_fn(size, 1, control, |_, _| 2.0 * random.f64() - 1.0).unwrap();
    let (exact_v, v_norm): (Exact, f64) = (v.column(0).iter().map(|&x| big(x)).collect(), norm(v.column(0)));
    let combine =
        |columns: &[Exact], i: usize| dot(&columns.iter().map(|c| c[i].clone()).collect::<Exact>(), &exact_v);
    let values: Exact = (0..points.count()).map(|i| combine(&b, i)).collect();
    let computed = q.times(v.view(), control).unwrap();
    within("combination", distance(&values, computed.column(0), 0.0), bounds.combination_error() * v_norm);
    let weights: Vec<f64> = (0..points.count()).map(|_| random.f64().powi(8)).collect();
    let d = truth.sensitivity(&(0..size).map(|j| combine(&w, j)).collect::<Exact>());
    let sum = d.iter().zip(&weights).map(|(d, weight)| d.to_wide().to_f64() * weight).sum();
    within("weighted sensitivity", sum, basis.weighted_sensitivity(size, &weights) * v_norm);
    let exact_weights: Exact = weights.iter().map(|&x| big(x)).collect();
    let squares = sum_by(&weights, &weights, |a, b| a * b);
    within(
        "sum",
        distance(&[dot(&exact_weights, &exact_weights)], &[squares], 0.0),
        bounds.rounding() * squares,
    );
    let computed = basis.combination(&v, control).unwrap();
    let gaps =
        column(&computed, 0).into_iter().enumerate().map(|(j, c)| c.minus(&combine(&w, j)).to_wide().abs());
    if computed.limbs.is_none() {
        within("coefficients", gaps.map(|x| x.to_f64()).sum(), bounds.coefficient_error(None) * v_norm);
    }

    // The exact g in the Chebyshev basis, and an exact row of C.
    let targets = [(Target::Term(terms[size].clone()), size), (Target::Point(1), size)];
    let series = |(solution, head): (&Solution, f64)| {
        let tail = solution
            .tail
            .numerators
            .iter()
            .map(|n| BigFloat::from_fraction(n, &solution.tail.denominator, BITS));
        let mut series: Exact = tail.chain([big(head)]).collect();
        let expansion = Expansion::inverse(&space.frame, &terms.degrees(), BITS, control).unwrap();
        expansion.apply(&terms, &mut series, control).map(|()| series).unwrap()
    };
    let exact: Vec<Exact> =
        solve(&points, &terms, &targets, control).unwrap().iter().zip([1.0, 0.0]).map(series).collect();
    let scale = BigFloat::from_rational(&exact[0][size].to_rational().recip(), BITS);
    let g: Exact = exact[0].iter().map(|c| c.times(&scale)).collect();
    let (residual, sensitivity, mut row) = (truth.values(&g), truth.sensitivity(&g), truth.values(&exact[1]));
    row[1] = row[1].plus(&big(1.0));
    let projected = |j: usize| {
        (0..size).fold(row[j].minus(&big(f64::from(j == 1))), |sum, l| {
            sum.plus(&stored[l][1].times(&stored[l][j]))
        })
    };
    within("projector", length((0..points.count()).map(projected)), bounds.projector_error());
    let by_q = |j: usize| f64::from(j == 1) - (0..size).map(|l| q.column(l)[1] * q.column(l)[j]).sum::<f64>();
    within(
        "row",
        distance(&row, &(0..points.count()).map(by_q).collect::<Vec<_>>(), 0.0),
        bounds.row_error(),
    );

    // Any candidate, however it was found. Values from limbs and every d̃ have relative roundings besides.
    let candidate =
        |space: &mut Space, z: &Columns, values: &[f64], (error, slope_error): (f64, f64), overlap: f64| {
            let (exact, roundings) = (column(z, 0), if z.limbs.is_some() { 4.0 } else { 0.0 });
            let (r, d) = (truth.values(&exact), space.sensitivity(&terms, z, control).unwrap());
            within("values", distance(&r, values, roundings), error);
            within("slopes", distance(&truth.sensitivity(&exact), d.column(0), 20.0), slope_error);
            within("overlap", length(b.iter().map(|b| dot(b, &r))), overlap);
            let moved = length(r.iter().zip(&residual).map(|(r, rho)| r.minus(rho)));
            within("distance", moved / bounds.stretch(), bounds.distance(overlap));
            within("residual", distance(&residual, values, roundings), bounds.residual_error(error, overlap));
            within(
                "d",
                distance(&sensitivity, d.column(0), 20.0),
                bounds.sensitivity_error(slope_error, overlap),
            );
        };
    let fit = basis.fit_terms(&mut space, &terms, &[size], &[size], control).unwrap();
    let measured = &fit.columns[0];
    let errors = (measured.error, measured.sensitivity_error);
    candidate(&mut space, &fit.z, fit.values.column(0), errors, bounds.overlap(measured));

    let heads = vec![(Head::Corner(size), size), (Head::Point(1), size)];
    let mut refinement = Refinement::new(&basis, &terms, heads, None, control).unwrap();
    for _ in 0..4 {
        let pass = refinement.measure(&mut space, control).unwrap();
        candidate(&mut space, &pass.z, pass.values.column(0), pass.errors[0], pass.overlap(0));
        let error = bounds.residual_error(pass.errors[1].0, pass.overlap(1));
        within("refined row", distance(&row, pass.values.column(1), 4.0), error);
        let r = truth.values(&column(&pass.z, 0));
        let products: Exact = b.iter().map(|b| dot(b, &r).negated()).collect();
        let correction = pass.correction.column(0);
        within("correction", distance(&products, correction, 0.0), pass.correction_errors[0]);
        let step: Exact = correction.iter().map(|&y| big(y)).collect();
        let left = (0..points.count()).map(|i| {
            r[i].minus(&residual[i]).plus(&dot(&b.iter().map(|b| b[i].clone()).collect::<Exact>(), &step))
        });
        let bound = bounds.corrected_distance(norm(correction), pass.correction_errors[0]);
        within("corrected distance", length(left) / bounds.stretch(), bound);
        assert!(refinement.advance(&pass, &[0, 1], control).unwrap());
    }

    // Two steps in limbs, each alone, since a pass's other errors would hide theirs.
    let (z, count, unit) = (refinement.measure(&mut space, control).unwrap().z, points.count(), limb_unit(3));
    let values = space.precise_values(&terms, z.limbs.as_ref().unwrap(), control).unwrap();
    let entries = |limbs: &Limbs, j: usize| (0..count).map(|i| limbs.entry(i, j, BITS)).collect::<Exact>();
    let ones = Limbs::from_entries(count, &[Vec::new(), vec![(1, big(1.0))]], 2, control).unwrap();
    let added = entries(&values.plus(&ones, 3, control).unwrap(), 1);
    let cuts =
        added.iter().zip(entries(&values, 1)).zip(entries(&ones, 1)).map(|((a, b), c)| a.minus(&b).minus(&c));
    let sum = z.doubles.column(1).iter().map(|z| z.abs()).sum();
    within("unit vector", length(cuts), unit_vector_error(unit, count, sum));
    let converted = Limbs::from_doubles(basis.w.doubles.view(), 3, control).unwrap();
    let products = space.correlations(&terms, size, &values, 3, control).unwrap();
    let products = basis
        .w
        .limbs
        .as_ref()
        .unwrap_or(&converted)
        .triangular_transpose_times(&products, 3, control)
        .unwrap();
    let computed: Vec<f64> =
        products.column(0).iter().zip(&basis.scales).map(|(y, scale)| y * scale).collect();
    let (r, top) = (entries(&values, 0), largest(values.to_doubles(control).unwrap().column(0)));
    let exact: Exact = b.iter().map(|b| dot(b, &r)).collect();
    within(
        "products",
        distance(&exact, &computed, 5.0),
        unit * basis.amplification(size) * count as f64 * top,
    );
}

#[test]
fn every_bound_holds_in_doubles_and_in_limbs() {
    let rounds = std::env::var("NBM_TEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 0..3 * FAMILIES * rounds {
        check(seed, false);
        check(seed, true);
    }
}
