//! NBM as the paper states it, over plain rationals. It shares no code with the library.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational as Q;
use num_traits::{One, Signed, Zero};
use std::cmp::Ordering;

pub type Exponents = Vec<u32>;
/// Terms with a coefficient other than 0, greatest first.
pub type Poly = Vec<(Exponents, Q)>;
pub type Compare = dyn Fn(&[u32], &[u32]) -> Ordering + Send + Sync;

pub fn degree(t: &[u32]) -> u32 {
    t.iter().sum()
}

pub fn deglex(a: &[u32], b: &[u32]) -> Ordering {
    degree(a).cmp(&degree(b)).then(a.cmp(b))
}

pub fn degrevlex(a: &[u32], b: &[u32]) -> Ordering {
    degree(a).cmp(&degree(b)).then(b.iter().rev().cmp(a.iter().rev()))
}

pub fn lex(a: &[u32], b: &[u32]) -> Ordering {
    a.cmp(b)
}

pub fn term_value(term: &[u32], point: &[Q]) -> Q {
    term.iter().zip(point).map(|(&a, x)| x.pow(a as i32)).product()
}

pub fn value(poly: &Poly, point: &[Q]) -> Q {
    let (coefficients, values): (Vec<Q>, Vec<Q>) =
        poly.iter().map(|(term, c)| (c.clone(), term_value(term, point))).unzip();
    dot(&coefficients, &values)
}

pub fn derivative(poly: &Poly, variable: usize) -> Poly {
    let lowered = |(term, c): &(Exponents, Q)| {
        let mut lower = term.clone();
        lower[variable] = term[variable].checked_sub(1)?;
        Some((lower, c * Q::from_integer(term[variable].into())))
    };
    poly.iter().filter_map(lowered).collect()
}

/// Numerators over one denominator. Reducing after every step would be most of the tests' time.
fn cleared(values: &[Q]) -> (Vec<BigInt>, BigInt) {
    let common = values
        .iter()
        .fold(BigInt::one(), |d, x| if d.is_multiple_of(x.denom()) { d } else { d.lcm(x.denom()) });
    (values.iter().map(|x| &common / x.denom() * x.numer()).collect(), common)
}

pub fn dot(a: &[Q], b: &[Q]) -> Q {
    let ((a, below_a), (b, below_b)) = (cleared(a), cleared(b));
    Q::new(a.iter().zip(&b).map(|(a, b)| a * b).sum(), below_a * below_b)
}

pub struct Tried {
    pub term: Exponents,
    pub accepted: bool,
    /// |ρ| and b at each point.
    pub rows: Vec<(Q, Q)>,
}

impl Tried {
    /// The greatest |ρ| / b, or `None` if that is infinite.
    pub fn flip_factor(&self) -> Option<Q> {
        let mut rows = self.rows.iter().filter(|row| !row.0.is_zero());
        rows.try_fold(Q::zero(), |most, (residual, bound)| {
            (!bound.is_zero()).then(|| most.max(residual / bound))
        })
    }
}

/// O, with an orthogonal basis of its span.
pub struct Span<'a> {
    points: &'a [Vec<Q>],
    pub terms: Vec<Exponents>,
    /// Values, their squared norm, and coefficients over `terms`.
    basis: Vec<(Vec<Q>, Q, Vec<Q>)>,
    /// C = I − M·M⁺, not in lowest terms.
    pub complement: Vec<Vec<Q>>,
}

impl<'a> Span<'a> {
    pub fn new(points: &'a [Vec<Q>]) -> Self {
        let row = |i| (0..points.len()).map(|j| Q::from_integer(u8::from(i == j).into())).collect();
        Self {
            points,
            terms: Vec::new(),
            basis: Vec::new(),
            complement: (0..points.len()).map(row).collect(),
        }
    }

    /// ρ, and g's coefficients over O and then `term`.
    pub fn fit(&self, term: &[u32]) -> (Vec<Q>, Vec<Q>) {
        let target: Vec<Q> = self.points.iter().map(|point| term_value(term, point)).collect();
        let (mut residual, mut coefficients) = (target.clone(), vec![Q::zero(); self.terms.len()]);
        for (values, square, own) in &self.basis {
            let multiple = dot(values, &target) / square;
            residual.iter_mut().zip(values).for_each(|(r, v)| *r -= &multiple * v);
            coefficients.iter_mut().zip(own).for_each(|(c, o)| *c -= &multiple * o);
        }
        coefficients.push(Q::one());
        (residual, coefficients)
    }

    pub fn polynomial(&self, term: &[u32]) -> Poly {
        let terms = self.terms.iter().cloned().chain([term.to_vec()]);
        terms
            .zip(self.fit(term).1)
            .filter(|(_, c)| !c.is_zero())
            .collect::<Poly>()
            .into_iter()
            .rev()
            .collect()
    }

    /// The polynomial whose coefficients are column `j` of (MᵀM)⁻¹.
    pub fn dual(&self, j: usize) -> Poly {
        let mut coefficients = vec![Q::zero(); self.terms.len()];
        for (_, square, own) in &self.basis[j..] {
            let multiple = &own[j] / square;
            coefficients.iter_mut().zip(own).for_each(|(c, o)| *c += &multiple * o);
        }
        self.terms.iter().cloned().zip(coefficients).collect()
    }

    /// Returns false if the term depends on the others at the points.
    pub fn push(&mut self, term: &[u32]) -> bool {
        let (residual, coefficients) = self.fit(term);
        let square = dot(&residual, &residual);
        if square.is_zero() {
            return false;
        }
        // C − r·rᵀ / ‖r‖², with the factor that all entries share taken out.
        let ((c, below), r) = (cleared(&self.complement.concat()), cleared(&residual).0);
        let (norm, s): (BigInt, _) = (r.iter().map(|r| r * r).sum(), r.len());
        let c: Vec<BigInt> = (0..s * s).map(|at| &c[at] * &norm - &below * &r[at / s] * &r[at % s]).collect();
        let below = below * norm;
        let shared = c.iter().fold(below.clone(), |g, x| if x.is_multiple_of(&g) { g } else { g.gcd(x) });
        let entry = |x: &BigInt| Q::new_raw(x / &shared, &below / &shared);
        self.complement = c.chunks(s).map(|row| row.iter().map(entry).collect()).collect();
        self.basis.push((residual, square, coefficients));
        self.terms.push(term.to_vec());
        true
    }
}

pub struct Reference {
    pub order_ideal: Vec<Exponents>,
    pub polynomials: Vec<Poly>,
    pub tried: Vec<Tried>,
    pub border_basis: Option<Vec<Poly>>,
}

/// The terms one step above O and not in it.
fn border(order_ideal: &[Exponents], compare: &Compare) -> Vec<Exponents> {
    let above = |term: &Exponents, k: usize| {
        let mut term = term.clone();
        term[k] += 1;
        term
    };
    let mut terms: Vec<Exponents> =
        order_ideal.iter().flat_map(|t| (0..t.len()).map(move |k| above(t, k))).collect();
    terms.retain(|term| !order_ideal.contains(term));
    terms.sort_by(|a, b| compare(a, b));
    terms.dedup();
    terms
}

pub fn nbm(points: &[Vec<Q>], tolerance: &[Q], compare: &Compare) -> Reference {
    nbm_in_boxes(points, &vec![tolerance.to_vec(); points.len()], compare)
}

/// With a tolerance for each coordinate of each point.
pub fn nbm_in_boxes(points: &[Vec<Q>], boxes: &[Vec<Q>], compare: &Compare) -> Reference {
    let mut span = Span::new(points);
    span.push(&vec![0; boxes[0].len()]);
    let (mut polynomials, mut tried) = (Vec::new(), Vec::<Tried>::new());
    loop {
        let is_corner = |term: &Exponents| {
            let monomial = vec![(term.clone(), Q::one())];
            (0..term.len())
                .flat_map(|k| derivative(&monomial, k))
                .all(|(lower, _)| span.terms.contains(&lower))
        };
        let untried = |term: &Exponents| is_corner(term) && tried.iter().all(|done| done.term != *term);
        let Some(term) = border(&span.terms, compare).into_iter().find(untried) else { break };
        let (g, residual) = (span.polynomial(&term), span.fit(&term).0);
        let slopes: Vec<Poly> = (0..term.len()).map(|k| derivative(&g, k)).collect();
        let sensitivity = |(point, tolerance): (&Vec<Q>, &Vec<Q>)| {
            slopes.iter().zip(tolerance).map(|(slope, e)| e * value(slope, point).abs()).sum()
        };
        let d: Vec<Q> = points.iter().zip(boxes).map(sensitivity).collect();
        let bound = |row: &Vec<Q>| dot(&Vec::from_iter(row.iter().map(Signed::abs)), &d);
        let rows: Vec<(Q, Q)> =
            residual.iter().map(Signed::abs).zip(span.complement.iter().map(bound)).collect();
        let accepted = rows.iter().any(|(residual, bound)| residual > bound);
        if accepted {
            span.push(&term);
        } else {
            polynomials.push(g);
        }
        tried.push(Tried { term, accepted, rows });
    }
    let distinct = (0..points.len()).filter(|&i| !points[..i].contains(&points[i])).count();
    let border_polynomial = |term: &Exponents| {
        let mut poly = span.polynomial(term);
        poly.sort_by(|a, b| compare(&b.0, &a.0));
        poly
    };
    let border_basis = (distinct == span.terms.len())
        .then(|| border(&span.terms, compare).iter().map(border_polynomial).collect());
    Reference { order_ideal: span.terms, polynomials, tried, border_basis }
}
