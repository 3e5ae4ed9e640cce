//! A linear programme in three unknowns and their level, by the dual simplex method.

use nalgebra::{Matrix4, Vector4};

/// The function `slopes · step + value`.
pub(crate) struct Plane {
    pub slopes: [f64; 3],
    pub value: f64,
}

/// The step within `±bounds` at which the highest plane is lowest, to within `slack`.
/// `None` if rounding gets in the way.
pub(crate) fn lowest(planes: &[Plane], bounds: [f64; 3], slack: f64) -> Option<[f64; 3]> {
    // A constraint is `normal · (step, level) ≤ limit`. Those of the bounds come first.
    let constraint = |index: usize| match index.checked_sub(6) {
        None => {
            (Vector4::ith(index / 2, if index.is_multiple_of(2) { 1.0 } else { -1.0 }), bounds[index / 2])
        }
        Some(index) => {
            let Plane { slopes: [a, b, c], value } = planes[index];
            (Vector4::new(a, b, c, -1.0), -value)
        }
    };
    // The highest plane alone is lowest at a corner.
    let top = (0..planes.len()).max_by(|&a, &b| planes[a].value.total_cmp(&planes[b].value))?;
    let corner = |j: usize| 2 * j + usize::from(planes[top].slopes[j] > 0.0);
    let mut basis = [corner(0), corner(1), corner(2), 6 + top];
    for _ in 0..60 {
        let active = basis.map(constraint);
        let inverse = Matrix4::from_fn(|i, j| active[i].0[j]).lu().try_inverse()?;
        let vertex = inverse * Vector4::from_fn(|i, _| active[i].1);
        let excess = |index| {
            let (normal, limit) = constraint(index);
            (normal.dot(&vertex) - limit, index)
        };
        let outside = (0..6 + planes.len()).filter(|index| !basis.contains(index));
        let (worst, entering) = outside.map(excess).max_by(|a, b| a.0.total_cmp(&b.0))?;
        if worst <= slack {
            return Some([vertex[0], vertex[1], vertex[2]]);
        }
        let shares = inverse.tr_mul(&constraint(entering).0);
        let room = |i: usize| (-inverse[(3, i)]).max(0.0) / shares[i];
        let candidates = (0..4).filter(|&i| shares[i] > 1e-14 * shares.amax());
        basis[candidates.min_by(|&a, &b| room(a).total_cmp(&room(b)))?] = entering;
    }
    None
}
