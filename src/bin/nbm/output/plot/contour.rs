//! The zero set of values on a square grid, by marching squares.

/// Line segments in grid coordinates. `values` is row-major, with `side` to a row.
pub fn segments(values: &[f64], side: usize) -> Vec<[(f64, f64); 2]> {
    let mut segments = Vec::new();
    for (row, column) in (0..side - 1).flat_map(|row| (0..side - 1).map(move |column| (row, column))) {
        let corners = [(column, row), (column + 1, row), (column + 1, row + 1), (column, row + 1)];
        let heights = corners.map(|(x, y)| values[y * side + x]);
        if heights.iter().any(|height| !height.is_finite()) {
            continue;
        }
        let crossing = |edge: usize| {
            let (next, along) =
                ((edge + 1) % 4, |a: usize, b: usize, t: f64| a as f64 + t * (b as f64 - a as f64));
            let t = heights[edge] / (heights[edge] - heights[next]);
            let point =
                (along(corners[edge].0, corners[next].0, t), along(corners[edge].1, corners[next].1, t));
            ((heights[edge] > 0.0) != (heights[next] > 0.0)).then_some(point)
        };
        let mut crossings: Vec<(f64, f64)> = (0..4).filter_map(crossing).collect();
        // At a saddle, the value in the middle says which corners the curve cuts off.
        if crossings.len() == 4 && (heights.iter().sum::<f64>() > 0.0) != (heights[0] > 0.0) {
            crossings.rotate_right(1);
        }
        segments.extend(crossings.as_chunks().0);
    }
    segments
}
