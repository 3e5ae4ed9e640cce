//! The values of Chebyshev products at the points, in doubles and in limbs.

use crate::algebra::{Frame, Monomials, Points, Recipe, Term};
use crate::linear::dense::kernels::vectorized;
use crate::linear::dense::{LIMB_BITS, Limbs, MAX_PLANES, Matrix, View, multiply_entries, split_integer};
use crate::numbers::power_of_two;
use crate::runtime::{Control, Result};
use std::ops::Range;

/// The exponent of Chebyshev values as limbs.
pub(super) const TABLE_EXPONENT: i64 = 1 - LIMB_BITS;
/// A table of more limbs than this is not kept.
const MOST_LIMBS: usize = 4 << 20;

/// The table in limbs. Its first planes serve for any lower precision.
#[derive(Default)]
pub(super) struct LimbTable {
    /// At the most planes asked for so far.
    coordinates: Option<Limbs>,
    /// A table that is small enough to keep, band by band, and its terms.
    bands: Vec<Limbs>,
    terms: Vec<Term>,
}

impl LimbTable {
    /// Gets ready for the first `len` terms at `planes`, and returns the height of a band.
    pub fn prepare(
        &mut self,
        (points, frame): (&Points, &Frame),
        monomials: &Monomials,
        len: usize,
        planes: usize,
        control: &Control,
    ) -> Result<usize> {
        const HEIGHT: usize = 128;
        let count = points.count();
        if self.coordinates.as_ref().is_none_or(|known| known.planes.len() < planes) {
            let ample = if count > 10_000 { planes + planes / 2 } else { 2 * planes + 2 };
            self.coordinates = Some(coordinates(points, frame, ample, control)?);
        }
        let coordinates = self.coordinates.as_ref().expect("it was just set");
        // The precision tends to rise.
        let ample = (planes + planes / 4 + 1).min(MAX_PLANES).min(coordinates.planes.len());
        if count.saturating_mul(len * ample) > MOST_LIMBS {
            (self.bands, self.terms) = Default::default();
            return Ok(count.min(if len * planes > 10_000 { HEIGHT / 4 } else { HEIGHT }));
        }
        let bands = || (0..count).step_by(HEIGHT).map(|start| start..count.min(start + HEIGHT));
        if self.bands.first().is_none_or(|band| band.planes.len() < planes) {
            (self.bands, self.terms) = Default::default();
            self.bands =
                bands().map(|rows| Limbs::zeros(rows.len(), len, ample, control)).collect::<Result<_>>()?;
        }
        let known = self.terms.iter().zip(monomials.terms()).take_while(|pair| pair.0 == pair.1).count();
        if known < len {
            self.terms.truncate(known);
            let work = 4 * count * (len - known) * self.bands[0].planes.len().pow(2);
            control.for_each(work, self.bands.iter_mut().zip(bands()), |(band, rows), control| {
                tabulate_precisely(monomials, known..len, coordinates, rows, band, control)
            })?;
            self.terms.extend(monomials.terms().take(len).skip(known).cloned());
        }
        Ok(count.min(HEIGHT))
    }

    /// The first `len` terms at the points `rows`, which are one band. `spare` is for a table that is not kept.
    pub fn band<'a>(
        &'a self,
        monomials: &Monomials,
        (len, planes): (usize, usize),
        (index, rows): (usize, Range<usize>),
        spare: &'a mut Option<Limbs>,
        control: &Control,
    ) -> Result<Vec<View<'a>>> {
        let table = match self.bands.get(index) {
            Some(kept) => kept,
            None => {
                let table =
                    spare.take().map_or_else(|| Limbs::zeros(rows.len(), len, planes, control), Ok)?;
                let (table, coordinates) =
                    (spare.insert(table), self.coordinates.as_ref().expect("it was prepared"));
                tabulate_precisely(monomials, 0..len, coordinates, rows, table, control)?;
                table
            }
        };
        Ok(table.planes[..planes].iter().map(|plane| plane.view().columns(0..len)).collect())
    }
}

/// The points in their frame.
fn coordinates(points: &Points, frame: &Frame, planes: usize, control: &Control) -> Result<Limbs> {
    let mut limbs = Limbs::zeros(points.count(), points.dimension(), planes, control)?;
    let bits = (LIMB_BITS * (planes as i64 - 1) - TABLE_EXPONENT) as u64;
    let maps: Vec<_> = (0..points.dimension()).map(|variable| frame.fixed_map(variable, bits)).collect();
    control.for_each(3000 * points.count() * maps.len(), limbs.bands(64), |(rows, mut band), control| {
        let mut digits = vec![0.0; planes];
        for (i, point) in rows.map(|row| points.point(row)).enumerate() {
            for (variable, (x, map)) in point.iter().zip(&maps).enumerate() {
                split_integer(&map(&x.to_rational()), &mut digits);
                band.iter_mut().zip(&digits).for_each(|(plane, &digit)| plane[variable][i] = digit);
            }
            control.poll()?;
        }
        Ok(())
    })?;
    Ok(limbs)
}

/// Fills `table` with the Chebyshev values of its first terms, at the points that `axis` gives.
pub(crate) fn tabulate<'a>(monomials: &Monomials, axis: impl Fn(usize) -> &'a [f64], table: &mut Matrix) {
    vectorized(
        #[inline(always)]
        || {
            for place in 0..table.cols() {
                let (known, column) = table.split_at_column(place);
                match monomials.recipe(place) {
                    Recipe::One => column.fill(1.0),
                    Recipe::Variable(variable) => column.copy_from_slice(axis(variable)),
                    Recipe::Recurrence { first, previous, before } => {
                        let inputs =
                            known.column(first).iter().zip(known.column(previous)).zip(known.column(before));
                        column.iter_mut().zip(inputs).for_each(|(x, ((u, a), b))| *x = 2.0 * u * a - b);
                    }
                    Recipe::Product(a, b) => {
                        column
                            .iter_mut()
                            .zip(known.column(a).iter().zip(known.column(b)))
                            .for_each(|(x, (a, b))| *x = a * b);
                    }
                }
            }
        },
    );
}

/// The same in limbs, for the terms at `places`. The earlier ones are there already.
fn tabulate_precisely(
    monomials: &Monomials,
    places: Range<usize>,
    coordinates: &Limbs,
    rows: Range<usize>,
    table: &mut Limbs,
    control: &Control,
) -> Result<()> {
    table.planes.iter_mut().try_for_each(|plane| plane.reshape(rows.len(), places.end, control))?;
    let (planes, mut scratch) = (&mut table.planes, Vec::new());
    scratch.resize(rows.len() * (planes.len() + 1), 0.0);
    vectorized(
        #[inline(always)]
        || {
            for place in places {
                match monomials.recipe(place) {
                    // The other planes of this column are never written.
                    Recipe::One => planes[0].column_mut(place).fill(power_of_two(-TABLE_EXPONENT)),
                    Recipe::Variable(variable) => {
                        for (plane, source) in planes.iter_mut().zip(&coordinates.planes) {
                            plane.column_mut(place).copy_from_slice(&source.column(variable)[rows.clone()]);
                        }
                    }
                    Recipe::Recurrence { first, previous, before } => {
                        multiply_entries(planes, place, [first, previous], Some(before), &mut scratch);
                    }
                    Recipe::Product(a, b) => multiply_entries(planes, place, [a, b], None, &mut scratch),
                }
            }
        },
    );
    Ok(())
}
