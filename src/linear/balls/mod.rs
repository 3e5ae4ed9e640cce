//! Least squares in ball arithmetic, at any precision and exponent.
//!
//! It is slower than limbs, but no range limits it, and its numbers are about |O| times shorter than the exact ones.

mod ball;
mod enclose;
mod far;
mod gram;
mod solver;
mod table;

pub(crate) use ball::Ball;
pub(crate) use solver::{Balls, Vector};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::exact::{Target, solve};
    use crate::linear::floating::tests::{FAMILIES, first_terms, sample};
    use crate::numbers::Wide;
    use crate::runtime::Control;

    #[test]
    fn every_coefficient_holds_the_exact_one_at_any_precision() {
        let control = &Control::unlimited();
        for seed in 0..3 * FAMILIES {
            let (mut points, size) = sample(seed);
            if seed % 2 == 1 {
                // No point to spare, so that the near ones alone do not fix the fit.
                points = points.select(&Vec::from_iter(0..size)).unwrap();
            }
            let terms = first_terms(points.dimension(), size + 1);
            let targets = [(Target::Term(terms[size].clone()), size), (Target::Point(1), size)];
            let exact = solve(&points, &terms, &targets, control).unwrap();
            for precision in [30, 100, 700] {
                let mut balls = Balls::starting_at(precision, &points, control).unwrap();
                for (vector, exact) in
                    [Vector::Term(size), Vector::Values(&[(1, Wide::ONE)])].into_iter().zip(&exact)
                {
                    let tail = balls.fit(&terms, size, vector, control).unwrap().tail;
                    let (centres, exact) = (Ball::centres(&tail), &exact.tail);
                    for (j, ball) in tail.iter().enumerate() {
                        let gap = &centres.numerators[j] * &exact.denominator
                            - &exact.numerators[j] * &centres.denominator;
                        let gap = Wide::from_fraction(&gap, &(&centres.denominator * &exact.denominator));
                        assert!(gap.abs() <= ball.radius(), "seed {seed}, {precision} bits, term {j}");
                    }
                }
            }
        }
    }
}
