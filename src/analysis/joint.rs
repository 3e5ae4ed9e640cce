//! A joint witness: one admissible perturbation on which several polynomials vanish, once their tails adjust.
//!
//! Gauss-Newton on the moves and the coefficients together. Each step takes the least moves in a weighted
//! 2-norm, and Lawson's reweighting turns that into the least radius. The moves are eliminated point by point,
//! so the cost is linear in the points.

use crate::algebra::{Monomials, Points, Polynomial};
use crate::coefficients::{Request, Solver, listing};
use crate::linear::dense::kernels::{largest, norm, sum_by};
use crate::linear::dense::{Matrix, View, solve_positive};
use crate::linear::floating::{Basis, Columns, Space};
use crate::nbm::{Options, Outcome};
use crate::numbers::{Number, Wide};
use crate::runtime::{Control, Phase, Result, fail};
use nalgebra::DMatrix;

/// The most coefficients to adjust, and the most multiplications in one step.
const MOST_UNKNOWNS: usize = 1500;
const MOST_WORK: u64 = 50_000_000_000;
const MOST_STEPS: usize = 400;
/// The polynomials vanish when they are this small, relative to what the tolerance could change them by.
const VANISHING: f64 = 1e-8;

/// Relative to the mean weight. A point with none would slide far along the variety.
const LEAST_WEIGHT: f64 = 0.02;

/// Numerical evidence, not proof, that admissible points lie on several polynomials at once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JointWitness {
    /// The moved points, as doubles, with boxes of the same sizes.
    pub points: Points,
    /// The chosen polynomials, fitted again at the moved points, in G's order.
    pub polynomials: Vec<Polynomial>,
    /// The largest move of any coordinate, relative to its tolerance. Below 1.
    pub radius: f64,
}

impl Outcome {
    /// Looks for one admissible perturbation on which all of G vanishes, or the polynomials with the `chosen`
    /// indices. `None` means that none was found, not that none exists.
    pub fn joint_witness(&self, chosen: Option<&[usize]>, options: &Options) -> Result<Option<JointWitness>> {
        let control = &Control::new(&options.resources).within(Phase::JointWitness);
        let (points, order_ideal, all) = (&self.points, &self.order_ideal, self.requests());
        if let Some(index) = chosen.into_iter().flatten().find(|&&index| index >= all.len()) {
            fail!(Argument, "index {index} is out of range: G has {} polynomials", all.len());
        }
        let wanted = |pair: &(usize, Request)| chosen.is_none_or(|chosen| chosen.contains(&pair.0));
        let requests: Vec<Request> = all.into_iter().enumerate().filter(wanted).map(|pair| pair.1).collect();
        control.report(Phase::JointWitness, 0, MOST_STEPS)?;
        // A polynomial with as many terms in its tail as there are points fits wherever they go.
        let binding: Vec<&Request> = requests
            .iter()
            .filter(|request| request.size < points.count() && !points.have_zero_tolerance())
            .collect();
        let unknowns: usize = binding.iter().map(|request| request.size).sum();
        if unknowns > MOST_UNKNOWNS || (unknowns as u64).pow(2) * points.count() as u64 > MOST_WORK {
            fail!(
                Limit,
                "a joint witness adjusts at most {MOST_UNKNOWNS} coefficients, and fewer past 20,000 points, but these \
                 polynomials have {unknowns}; choose fewer of them, or set a greatest degree"
            );
        }
        let moves = if binding.is_empty() {
            Some(Matrix::zeros(points.count(), points.dimension(), control)?)
        } else {
            GaussNewton::new(points, order_ideal, &binding, control)?
                .map_or(Ok(None), |search| search.run(control))?
        };
        let Some((moved, radius)) = moves.map_or(Ok(None), |moves| place(points, &moves, control))? else {
            return Ok(None);
        };
        let size = requests.last().map_or(1, |request| request.size);
        if Basis::of(&mut Space::new(&moved, false, control)?, order_ideal, size, control)?.len() < size {
            return Ok(None);
        }
        let polynomials = Solver::new(&moved, control).doubles(order_ideal, &requests)?;
        Ok(Some(JointWitness { points: moved, polynomials, radius }))
    }
}

/// The moved points as doubles, and their radius, if that is below 1.
fn place(points: &Points, moves: &Matrix, control: &Control) -> Result<Option<(Points, f64)>> {
    let (mut coordinates, mut radius) = (control.buffer(points.count() * points.dimension())?, 0.0f64);

    for (i, point) in points.iter().enumerate() {
        for (variable, x) in point.iter().enumerate() {
            let tolerance = points.rounded_tolerance_at(i, variable);
            let (start, wanted) = (x.to_f64(), tolerance * moves[(i, variable)].into());
            let end = start + wanted.to_f64();
            if !end.is_finite() || (start == 0.0 && !x.is_zero()) {
                fail!(
                    Range,
                    "point {}, coordinate {}: a joint witness is in doubles, and {x} is out of their range",
                    i + 1,
                    variable + 1
                );
            }
            if !tolerance.is_zero() {
                // Where rounding to a double could matter, the move is measured exactly.
                let coarse = Wide::from(start * 1e-7).abs() > tolerance;
                let actual = if coarse { Number::from_f64(end)?.minus(x) } else { wanted };
                radius = radius.max((actual / tolerance).abs().to_f64());
            }
            coordinates.push(Number::from_f64(end)?)?;
        }
        control.poll_at(i)?;
    }
    (radius < 1.0 - 1e-8).then(|| Ok((points.moved_to(coordinates.into_vec())?, radius))).transpose()
}

struct GaussNewton<'a> {
    /// Its coordinates are the moved points.
    space: Space<'a>,
    start: Matrix,
    monomials: Monomials,
    sizes: Vec<usize>,
    /// The polynomials, scaled so that the tolerance changes each by about 1.
    z: Columns,
    /// An orthonormal basis to adjust them in.
    directions: Columns,
    /// In units of the tolerance, one column for each variable; and Lawson's weights, likewise.
    moves: Matrix,
    weights: Matrix,
}

impl<'a> GaussNewton<'a> {
    /// `None` where doubles are not enough.
    fn new(
        points: &'a Points,
        order_ideal: &Monomials,
        requests: &[&Request],
        control: &Control,
    ) -> Result<Option<Self>> {
        let sizes: Vec<usize> = requests.iter().map(|request| request.size).collect();
        let (size, count, dimension) = (sizes[sizes.len() - 1], points.count(), points.dimension());
        let mut space = Space::new(points, true, control)?;
        let basis = Basis::of(&mut space, order_ideal, size, control)?;
        if basis.len() < size || basis.planes().is_some() {
            return Ok(None);
        }
        let monomials = listing(&order_ideal.prefix(size), requests.iter().copied(), control)?;
        let places: Vec<usize> =
            requests.iter().filter_map(|request| monomials.position(&request.term)).collect();
        let mut z = basis.fit_terms(&mut space, &monomials, &places, &sizes, control)?.z;
        let sensitivity = space.sensitivity(&monomials, &z, control)?;
        for (j, column) in z.doubles.columns_mut().into_iter().enumerate() {
            // The floor keeps rounding errors below the threshold of vanishing.
            let scale = (norm(sensitivity.column(j)) / (count as f64).sqrt())
                .max(1e-6 * sum_by(column, column, |z, _| z.abs()));
            column.iter_mut().for_each(|z| *z /= scale);
        }
        Ok(Some(Self {
            start: Matrix::from_fn(count, dimension, control, |i, variable| {
                space.normalized.axis(variable)[i]
            })?,
            space,
            monomials,
            sizes,
            z,
            directions: Columns::new(basis.coefficients(size, control)?, None, control)?,
            moves: Matrix::zeros(count, dimension, control)?,
            weights: Matrix::from_fn(count, dimension, control, |_, _| 1.0)?,
        }))
    }

    fn radius(&self) -> f64 {
        (0..self.moves.cols())
            .map(|variable| largest(self.moves.column(variable)))
            .fold(0.0, |a, b| if b > a || b.is_nan() { b } else { a })
    }

    fn run(mut self, control: &Control) -> Result<Option<Matrix>> {
        let unknowns: usize = self.sizes.iter().sum();
        let affordable = ((4_000_000_000 / (self.space.count() as u64 * (unknowns as u64 + 30).pow(2)))
            as usize)
            .clamp(8, MOST_STEPS - 30);
        let (mut best, mut kept, mut stalled) = (f64::INFINITY, None, 0);
        for step in 0..MOST_STEPS - 30 {
            control.report(Phase::JointWitness, step, MOST_STEPS)?;
            let residual = self.step(1e-5, false, control)?;
            let (radius, lower) = (self.radius(), self.reweight());
            control.poll()?;
            if radius.is_nan() || radius > 1000.0 || (step > 12 && lower > 1.5) {
                break;
            }
            stalled = if radius < 0.999 * best { 0 } else { stalled + 1 };
            if radius < best && residual < 0.02 {
                (best, kept) =
                    (radius, Some((self.moves.duplicate(control)?, self.z.doubles.duplicate(control)?)));
            }
            let spent = step >= if best < 1.0 { affordable } else { 4 * affordable };
            if (residual < 1e-3 && radius <= 1.01 * lower + 1e-9) || stalled > 30 || spent {
                break;
            }
        }
        let Some(kept) = kept else { return Ok(None) };
        (self.moves, self.z.doubles) = kept;
        self.weights.columns_mut().into_iter().for_each(|column| column.fill(1.0));
        for _ in 0..30 {
            let before = self.moves.duplicate(control)?;
            if self.step(1e-9, true, control)? <= VANISHING {
                return Ok(Some(before));
            }
            if self.radius().is_nan() || self.radius() > 2.0 {
                break;
            }
        }
        Ok(None)
    }

    /// Lawson's update. Returns the weighted mean move, which to first order no radius is below.
    fn reweight(&mut self) -> f64 {
        let (count, dimension, radius) = (self.moves.rows(), self.moves.cols(), self.radius());
        let total = |weights: &Matrix, power: i32| -> f64 {
            (0..dimension)
                .map(|v| sum_by(weights.column(v), self.moves.column(v), |w, x| w * x.abs().powi(power)))
                .sum()
        };
        let (lower, mean) = (
            (total(&self.weights, 2) / total(&self.weights, 0)).sqrt(),
            total(&self.weights, 1) / (count * dimension) as f64,
        );
        for variable in (0..dimension).filter(|_| radius > 0.0) {
            let pairs = self.weights.column_mut(variable).iter_mut().zip(self.moves.column(variable));
            pairs.for_each(|(w, x)| *w = (*w * x.abs() / mean).max(LEAST_WEIGHT));
        }
        lower
    }

    /// One Gauss-Newton step, with constraints as soft as `slack`: where there are more polynomials than the
    /// codimension, hard ones would drive the points along the variety. It takes the least moves from the measured
    /// points or, when `polishing`, from the present ones. Returns the largest value before it.
    fn step(&mut self, slack: f64, polishing: bool, control: &Control) -> Result<f64> {
        let (count, m) = (self.space.count(), self.sizes.len());
        for variable in 0..self.moves.cols() {
            for i in 0..count {
                let shift = self.space.normalized.tolerance_at(i, variable) * self.moves[(i, variable)];
                self.space.normalized.axis_mut(variable)[i] = self.start[(i, variable)] + shift;
            }
        }
        let mut values = self.space.values(&self.monomials, &self.z, control)?;
        let residual = (0..m)
            .map(|j| largest(values.column(j)))
            .fold(0.0, |a: f64, b| if b > a || b.is_nan() { b } else { a });
        let mut slopes = Vec::new();
        for variable in 0..self.moves.cols() {
            let mut slope = self.space.values(
                &self.monomials,
                &self.z.derivative(&self.monomials, variable, control)?,
                control,
            )?;
            for column in slope.columns_mut() {
                column
                    .iter_mut()
                    .enumerate()
                    .for_each(|(i, x)| *x *= 0.5 * self.space.normalized.tolerance_at(i, variable));
            }
            for j in (0..m).filter(|_| !polishing) {
                let parts = slope.column(j).iter().zip(self.moves.column(variable));
                values
                    .column_mut(j)
                    .iter_mut()
                    .zip(parts)
                    .for_each(|(value, (slope, x))| *value -= slope * x);
            }
            slopes.push(slope);
        }

        // How much each point resists a change of the polynomials' values there.
        let (mut stiffness, weights) = (Matrix::zeros(count, m * m, control)?, &self.weights);
        control.for_each(count * (2000 + 20 * m.pow(3)), stiffness.bands(64), |(rows, mut band), _| {
            for (row, i) in rows.enumerate() {
                let give = |j: usize, l: usize| {
                    slopes
                        .iter()
                        .enumerate()
                        .map(|(v, slope)| slope[(i, j)] * slope[(i, l)] / weights[(i, v)])
                        .sum::<f64>()
                };
                let floor = slack + 1e-13 * (0..m).map(|j| give(j, j)).sum::<f64>();
                let matrix = DMatrix::from_fn(m, m, |j, l| give(j, l) + if j == l { floor } else { 0.0 });
                let inverse = matrix
                    .cholesky()
                    .map_or_else(|| DMatrix::repeat(m, m, f64::NAN), |factor| factor.inverse());
                band.iter_mut().zip(inverse.iter()).for_each(|(column, &x)| column[row] = x);
            }
            Ok(())
        })?;
        let force = |values: &Matrix| {
            Matrix::from_fn(count, m, control, |i, j| {
                (0..m).map(|l| stiffness[(i, j * m + l)] * values[(i, l)]).sum()
            })
        };

        let basis = self.space.values(&self.monomials, &self.directions, control)?;
        let change = self.adjustment(basis.view(), &stiffness, &force(&values)?, control)?;
        let shifted = basis.view().times(change.view(), control)?;
        (0..m).for_each(|j| {
            values.column_mut(j).iter_mut().zip(shifted.column(j)).for_each(|(value, shift)| *value += shift)
        });
        self.z.doubles.add_triangular_product(self.directions.doubles.view(), change.view(), control)?;
        let forces = force(&values)?;
        for (variable, slope) in slopes.iter().enumerate() {
            for (i, x) in self.moves.column_mut(variable).iter_mut().enumerate() {
                let pull =
                    (0..m).map(|j| slope[(i, j)] * forces[(i, j)]).sum::<f64>() / self.weights[(i, variable)];
                *x = if polishing { *x - pull } else { -pull };
            }
            control.poll()?;
        }
        Ok(residual)
    }

    /// The change of each polynomial, in the basis, after which the forces on the points are orthogonal to it.
    fn adjustment(
        &self,
        basis: View,
        stiffness: &Matrix,
        forces: &Matrix,
        control: &Control,
    ) -> Result<Matrix> {
        let m = self.sizes.len();
        let starts: Vec<usize> = (0..=m).map(|j| self.sizes[..j].iter().sum()).collect();
        let mut normal = Matrix::zeros(starts[m], starts[m], control)?;
        for (j, l) in (0..m).flat_map(|l| (0..=l).map(move |j| (j, l))) {
            let (left, right) = (basis.columns(0..self.sizes[j]), basis.columns(0..self.sizes[l]));
            let block = left.weighted_transpose_times(Some(stiffness.column(j * m + l)), right, control)?;
            for column in 0..self.sizes[l] {
                normal.column_mut(starts[l] + column)[starts[j]..starts[j + 1]]
                    .copy_from_slice(block.column(column));
            }
        }
        let products = basis.transpose_times(forces.view(), control)?;
        let right = (0..m).flat_map(|j| products.column(j)[..self.sizes[j]].iter().map(|x| -x)).collect();
        let solution = solve_positive(normal, right, control)?;
        Matrix::from_fn(
            basis.cols,
            m,
            control,
            |i, j| if i < self.sizes[j] { solution[starts[j] + i] } else { 0.0 },
        )
    }
}
