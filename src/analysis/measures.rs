//! The paper's own measures of a result. They are computed in floating point, and prove nothing.

use crate::algebra::{Coefficient, Expansion, Monomials, Polynomial};
use crate::coefficients::{Request, weights};
use crate::decide::Ladder;
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::dense::{Matrix, spectral_norm};
use crate::linear::floating::{Basis, Columns, Space};
use crate::nbm::{Options, Outcome};
use crate::numbers::{Number, Wide};
use crate::runtime::{Control, Phase, Result, fail};

/// Diagnostics of a whole result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measures {
    /// One for each polynomial of G.
    pub polynomials: Vec<PolynomialMeasures>,
    /// For each verdict, the factor on the whole tolerance at which it would flip, given the O of its time:
    /// the greatest |ρ| / b. It is infinite or 0 for a verdict that no tolerance flips.
    pub flip_factors: Vec<f64>,
}

/// Diagnostics of one polynomial g with the coefficient vector c.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PolynomialMeasures {
    /// ‖g(X)‖ / ‖c‖.
    pub residual: f64,
    /// P1's bound on `residual`, s · deg g · Σε, if all coordinates are in [−1, 1].
    pub p1_bound: Option<f64>,
    /// P3's bound on the relative distance to the border basis, deg g · cond M · Σε, if O has one term per point.
    pub p3_bound: Option<f64>,
    /// For each term that O had at the time, ascending: the most that an admissible perturbation changes its
    /// coefficient, to first order.
    pub error_bars: Vec<f64>,
}

impl Outcome {
    /// Computes the measures. With few points to spare, the flip factors form all of C for each term.
    pub fn measures(&self, options: &Options) -> Result<Measures> {
        let control = &Control::new(&options.resources).within(Phase::Measures);
        let flip_factors = self.flip_factors(control)?;
        let (points, order_ideal, requests) = (&self.points, &self.order_ideal, self.requests());
        let square = order_ideal.len() == points.count();
        let size = if square { order_ideal.len() } else { requests.last().map_or(1, |request| request.size) };
        let mut space = Space::new(points, false, control)?;
        let basis = Basis::of(&mut space, order_ideal, size, control)?;
        if basis.len() < size {
            fail!(
                Limit,
                "the measures need a condition number within a double's range; set a greatest degree"
            );
        }
        let inverse = Scaled::inverse_factor(&space, &basis, control)?;
        let total = points.tolerance().iter().fold(Wide::ZERO, |sum, tolerance| sum + tolerance.to_wide());
        let condition = square.then(|| self.condition(&inverse, control)).transpose()?;
        let in_unit_cube = self.in_unit_cube(control)?;

        let mut polynomials = Vec::with_capacity(requests.len());
        let mut response: Option<Response> = None;
        let vanishing = self
            .verdicts()
            .iter()
            .zip(&flip_factors)
            .filter(|pair| !pair.0.accepted)
            .map(|pair| *pair.1 == 0.0);
        for ((request, g), vanishes) in requests.iter().zip(self.polynomials()).zip(vanishing) {
            control.report(
                Phase::Measures,
                self.verdicts().len() + polynomials.len(),
                self.verdicts().len() + requests.len(),
            )?;
            let monomials = request.monomials(order_ideal, control)?;
            let mut fit =
                basis.fit_terms(&mut space, &monomials, &[request.size], &[request.size], control)?;
            if vanishes {
                fit.values.column_mut(0).fill(0.0);
            }
            if response.as_ref().is_none_or(|response| response.values.cols() != request.size) {
                drop(response.take());
                response = Some(Response::new(&mut space, &basis, &inverse, request, control)?);
            }
            let bars = response.as_ref().expect("it was just set").error_bars(
                &mut space,
                &monomials,
                &fit.z,
                fit.values.column(0),
                control,
            )?;
            let (scale, degree) =
                (space.frame.monic_scale(&request.term), Wide::from(f64::from(request.term.degree())));
            polynomials.push(PolynomialMeasures {
                residual: (scale * norm(fit.values.column(0)).into() / coefficient_norm(g)).to_f64(),
                p1_bound: in_unit_cube.then(|| (degree * total * (points.count() as f64).into()).to_f64()),
                p3_bound: condition.map(|condition| (degree * total * condition).to_f64()),
                error_bars: bars
                    .into_iter()
                    .zip(&inverse.scales)
                    .map(|(bar, &row)| (scale * row * bar.into()).to_f64())
                    .collect(),
            });
        }
        Ok(Measures { polynomials, flip_factors })
    }

    /// Decides every term again, this time looking for its widest row.
    pub(crate) fn flip_factors(&self, control: &Control) -> Result<Vec<f64>> {
        let (verdicts, mut ladder) = (self.verdicts(), Ladder::new(&self.points, control)?);
        let mut order_ideal = Monomials::new(self.points.dimension());
        let factors = verdicts.iter().enumerate().map(|(i, verdict)| {
            control.report(Phase::Measures, i, verdicts.len() + self.polynomials().len())?;
            if self.points.have_zero_tolerance() {
                return Ok(verdict.ratio);
            }
            let upcoming =
                |count| verdicts[i..].iter().take(count).map(|verdict| verdict.term.clone()).collect();
            let (finding, _) = ladder.decide(&order_ideal, &verdict.term, upcoming, true)?;
            if verdict.accepted {
                order_ideal.insert(&verdict.term);
            }
            Ok(finding.ratio)
        });
        factors.collect()
    }

    fn in_unit_cube(&self, control: &Control) -> Result<bool> {
        let (low, high) = (Number::from_f64(-1.0)?, Number::from_f64(1.0)?);
        let inside = |x: &Number| {
            x.to_wide().abs() < Wide::from(0.99)
                || (x.minus(&low) >= Wide::ZERO && x.minus(&high) <= Wide::ZERO)
        };
        for (i, point) in self.points.iter().enumerate() {
            if !point.iter().all(inside) {
                return Ok(false);
            }
            control.poll_at(i)?;
        }
        Ok(true)
    }

    /// ‖M‖ · ‖M⁻¹‖ in the 2-norm, where M⁻¹ is the inverse factor times an orthogonal matrix.
    fn condition(&self, inverse: &Scaled, control: &Control) -> Result<Wide> {
        let (terms, size) = (&self.order_ideal, self.order_ideal.len());
        let top = weights(&self.points, terms, control)?.into_iter().fold(Wide::ZERO, Wide::max);
        let mut transposed = Matrix::zeros(size, size, control)?;
        for (i, point) in self.points.iter().enumerate() {
            let mut values = vec![Wide::ONE / top];
            for place in 1..size {
                let (variable, _, lower) = terms.steps_down(place).next().expect("only the first is 1");
                values.push(values[lower] * point[variable].to_wide());
            }
            transposed.column_mut(i).iter_mut().zip(values).for_each(|(x, value)| *x = value.to_f64());
            control.poll()?;
        }
        let largest = inverse.scales.iter().copied().fold(Wide::ZERO, Wide::max);
        let factor = Matrix::from_fn(size, size, control, |l, j| {
            (inverse.scales[j] / largest).to_f64() * inverse.transposed[(l, j)]
        })?;
        Ok(top
            * largest
            * (spectral_norm(transposed.view(), control)? * spectral_norm(factor.view(), control)?).into())
    }
}

fn coefficient_norm(g: &Polynomial) -> Wide {
    let magnitude = |(_, coefficient)| match coefficient {
        Coefficient::Exact(x) => Wide::from_rational(x).abs(),
        Coefficient::Double(x) => x.abs().into(),
    };
    let top = g.terms().map(magnitude).fold(Wide::ONE, Wide::max);
    top * norm(&g.terms().map(|term| (magnitude(term) / top).to_f64()).collect::<Vec<_>>()).into()
}

/// N, the monomial coefficients of the basis, so that M⁺ = N·Qᵀ and (MᵀM)⁻¹ = N·Nᵀ.
/// Row j is `scales[j]` times column j of `transposed`.
struct Scaled {
    transposed: Matrix,
    scales: Vec<Wide>,
}

impl Scaled {
    fn inverse_factor(space: &Space, basis: &Basis, control: &Control) -> Result<Self> {
        let (size, terms) = (basis.len(), &basis.monomials);
        let expansion = Expansion::<Wide>::new(&space.frame, &terms.degrees(), 0, control)?;
        let _room = control.lease(size * size, 8)?;
        let columns = control.map(1000 * size * size, 0..size, |l, control| {
            let mut column: Vec<Wide> =
                basis.w.doubles.column(l)[..=l].iter().map(|w| Wide::from(w * basis.scales[l])).collect();
            expansion.apply(terms, &mut column, control)?;
            Ok(column)
        })?;
        let scales: Vec<Wide> = (0..size)
            .map(|j| columns[j..].iter().fold(Wide::ZERO, |top, column| top.max(column[j].abs())))
            .collect();
        let entry = |l: usize, j: usize| columns[l].get(j).map_or(0.0, |&x| (x / scales[j]).to_f64());
        Ok(Self { transposed: Matrix::from_fn(size, size, control, entry)?, scales })
    }
}

/// The two matrices of the paper's formula for Δα, with one row for each point and one column for each term.
struct Response {
    /// (M⁺)ᵀ.
    values: Matrix,
    /// For each variable with a tolerance, twice M_∂ · (MᵀM)⁻¹.
    slopes: Vec<(usize, Matrix)>,
}

impl Response {
    fn new(
        space: &mut Space,
        basis: &Basis,
        inverse: &Scaled,
        request: &Request,
        control: &Control,
    ) -> Result<Self> {
        let size = request.size;
        let factor = inverse.transposed.view().rows(0..size).columns(0..size);
        let scaled = Matrix::from_fn(size, size, control, |l, j| basis.scales[l] * factor.column(j)[l])?;
        let (w, mut slopes) = (basis.w.triangular_block(0..size, control)?, Vec::new());
        for variable in 0..space.points.dimension() {
            if space.normalized.tolerance[variable] > 0.0 {
                let values = space.values(
                    &basis.monomials,
                    &w.derivative(&basis.monomials, variable, control)?,
                    control,
                )?;
                slopes.push((variable, values.view().times(scaled.view(), control)?));
            }
        }
        Ok(Self { values: basis.q(size).times(factor, control)?, slopes })
    }

    /// Δα is linear in the perturbation, so its greatest value is a sum of magnitudes.
    fn error_bars(
        &self,
        space: &mut Space,
        monomials: &Monomials,
        g: &Columns,
        residual: &[f64],
        control: &Control,
    ) -> Result<Vec<f64>> {
        let (mut bars, mut direct) = (vec![0.0; self.values.cols()], control.zeros::<f64>(residual.len())?);
        for (variable, slopes) in &self.slopes {
            let slope = space.values(monomials, &g.derivative(monomials, *variable, control)?, control)?;
            for (j, bar) in bars.iter_mut().enumerate() {
                let parts = self
                    .values
                    .column(j)
                    .iter()
                    .zip(slope.column(0))
                    .zip(slopes.column(j).iter().zip(residual));
                direct
                    .iter_mut()
                    .zip(parts)
                    .for_each(|(x, ((a, slope), (b, residual)))| *x = a * slope + b * residual);
                *bar +=
                    0.5 * space.normalized.tolerance[*variable] * sum_by(&direct, &direct, |x, _| x.abs());
                control.poll()?;
            }
        }
        Ok(bars)
    }
}
