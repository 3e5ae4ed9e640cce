//! Exact least squares: solve modulo more and more primes, until a rational solution appears and is proved.
//!
//! Nothing relies on a bound for the answer's size, so small answers of large systems come early. The proof is
//! free: an integer identity that holds modulo a number greater than both its sides holds exactly.

use super::denominators::Denominators;
use super::ldl::Ldl;
use super::mixed_radix::MixedRadix;
use super::normal_equations::{NormalEquations, Target};
use super::prime::{Field, PRIME_BITS};
use crate::algebra::{Fractions, Monomials, Points};
use crate::numbers::{Number, euclid};
use crate::runtime::{Buffer, Control, Lease, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// A false reconstruction has about this many bits against it, and is then caught by the proof.
const SPARE_BITS: u64 = 40;
/// Past this, a common denominator is worked out only if the proof cannot do without.
const CHEAP_DENOMINATOR_BITS: u64 = 1 << 13;

pub(crate) struct Solution {
    /// −α: the residual is the target plus these multiples of O's terms.
    pub tail: Fractions,
    /// Whether the residual is 0 at every point.
    pub vanishes: bool,
    _room: Lease,
}

impl Solution {
    /// The residual polynomial, as coefficients of a list that has the target at `head`.
    pub fn with_head(&self, head: usize) -> Fractions {
        let mut polynomial = self.tail.clone();
        polynomial.numerators.resize(head, BigInt::zero());
        polynomial.numerators.push(polynomial.denominator.clone());
        polynomial
    }
}

/// The targets that are fitted by the same terms. They share a denominator.
struct Group {
    size: usize,
    members: Vec<usize>,
    /// For each prime, the members' plain solutions, one after another.
    residues: Vec<Buffer<u64>>,
    /// A fixed combination of them modulo all the primes, whose denominator is nearly theirs.
    probe: BigInt,
    may_vanish: Vec<bool>,
    /// The probe's size has misled once.
    wary: bool,
}

struct Lifting<'a> {
    points: &'a Points,
    equations: NormalEquations<'a>,
    entry_bits: Option<u64>,
    fields: Vec<Field>,
    /// The product of their primes.
    modulus: BigInt,
}

/// Fits each target by as many terms of `order_ideal` as it comes with. Those must be independent at the points.
pub(crate) fn solve(
    points: &Points,
    order_ideal: &Monomials,
    targets: &[(Target, usize)],
    control: &Control,
) -> Result<Vec<Solution>> {
    if targets.is_empty() {
        return Ok(Vec::new());
    }
    let equations = NormalEquations::new(points, order_ideal, targets, control)?;
    let denominators = Denominators::find(points, CHEAP_DENOMINATOR_BITS, control)?;
    let entry_bits =
        denominators.as_ref().map(|found| found.entry_bits(&equations.monomials, points.count()));
    let mut lifting = Lifting { points, equations, entry_bits, fields: Vec::new(), modulus: BigInt::one() };
    let mut primes = Field::all();
    let integers = denominators.map(|found| lifting.integer_entries(&found, control)).transpose()?.flatten();

    let mut by_size = BTreeMap::<usize, Vec<usize>>::new();
    targets.iter().enumerate().for_each(|(i, target)| by_size.entry(target.1).or_default().push(i));
    let group = |(size, members): (usize, Vec<usize>)| {
        let may_vanish = vec![true; members.len()];
        Group { size, members, residues: Vec::new(), probe: BigInt::zero(), may_vanish, wary: false }
    };
    let mut groups: Vec<Group> = by_size.into_iter().map(group).collect();
    let mut solutions: Vec<Option<Solution>> = targets.iter().map(|_| None).collect();
    while !groups.is_empty() {
        let more = if lifting.fields.is_empty() { 4 } else { (lifting.fields.len() / 8 + 1) * 2 };
        let mut fields = Vec::with_capacity(more);
        for (step, field) in primes.by_ref().take(more).enumerate() {
            fields.push(field);
            control.poll_at(step)?;
        }
        lifting.add_primes(&fields, integers.as_ref(), &mut groups, control)?;
        if lifting.fields.is_empty() {
            continue;
        }
        let mut open = Vec::new();
        for mut group in groups {
            match lifting.finish(&mut group, control)? {
                Some(found) => {
                    group.members.iter().zip(found).for_each(|(&i, found)| solutions[i] = Some(found))
                }
                None => open.push(group),
            }
        }
        groups = open;
    }
    Ok(solutions.into_iter().flatten().collect())
}

impl Lifting<'_> {
    /// The normal equations over the integers, if reducing those beats summing over the points for each prime.
    fn integer_entries(&self, denominators: &Denominators, control: &Control) -> Result<Option<MixedRadix>> {
        let (monomials, count) = (&self.equations.monomials, self.points.count());
        let needed = ((denominators.entry_bits(monomials, count) + 2) / PRIME_BITS + 1) as usize;
        if 2 * needed + 8 > count {
            return Ok(None);
        }
        let factor = denominators.clearing_factor(monomials, control)?;
        let fields: Vec<Field> =
            Field::all().filter(|field| field.integer(&factor) != 0).take(needed).collect();
        let residues =
            control.map(8 * needed * count * self.equations.len(), fields.iter(), |field, control| {
                let mut entries =
                    self.equations.entries(field, control)?.expect("the prime divides no denominator");
                let scale = field.plain(field.pow(field.integer(&factor), 2));
                entries.iter_mut().for_each(|entry| *entry = field.mul(*entry, scale));
                Ok(entries)
            })?;
        MixedRadix::new(&fields, self.equations.len(), |p, i| residues[p][i], control).map(Some)
    }

    fn add_primes(
        &mut self,
        fields: &[Field],
        integers: Option<&MixedRadix>,
        groups: &mut [Group],
        control: &Control,
    ) -> Result<()> {
        let size = groups.last().map_or(0, |group| group.size);
        let members: usize = groups.iter().map(|group| group.members.len()).sum();
        let entries = self.equations.len() * if integers.is_some() { 20 } else { self.points.count() };
        let work = 16 * fields.len() * (entries + size * size * (size / 6 + members));
        let solved = control.map(work, fields.iter(), |field, control| {
            let entries = match integers {
                Some(integers) => Some(integers.reduce(field, control)?),
                None => self.equations.entries(field, control)?,
            };
            entries.map_or(Ok(None), |entries| self.solve_modulo(field, &entries, groups, control))
        })?;
        for (field, solved) in fields.iter().zip(solved) {
            let Some(solved) = solved else { continue };
            self.fields.push(*field);
            let inverse = field.invert(field.integer(&self.modulus)).expect("the primes differ");
            for (group, (residues, vanishing)) in groups.iter_mut().zip(solved) {
                let multiplier =
                    |i: usize| field.element(((i as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) + 1);
                let terms = residues.iter().enumerate().map(|(i, &x)| field.mul(x, multiplier(i)));
                let known = field.plain(field.integer(&group.probe));
                let missing = terms.fold(field.sub(0, known), |sum, x| field.add(sum, x));
                group.probe += &self.modulus * field.mul(missing, inverse);
                group.residues.push(residues);
                group.may_vanish.iter_mut().zip(vanishing).for_each(|(may, now)| *may &= now);
            }
            self.modulus *= field.prime;
            control.poll()?;
        }
        Ok(())
    }

    /// For each group, its solutions and which residuals are 0. `None` for an unlucky prime.
    #[expect(clippy::type_complexity)]
    fn solve_modulo(
        &self,
        field: &Field,
        entries: &[u64],
        groups: &[Group],
        control: &Control,
    ) -> Result<Option<Vec<(Buffer<u64>, Vec<bool>)>>> {
        let size = groups.last().map_or(0, |group| group.size);
        let mut ldl = Ldl::new(*field, size, control)?;
        let heavy = size > 100;
        for place in 0..size {
            if !ldl.push(&ldl.reduce(self.equations.term_row(entries, place)))? {
                return Ok(None);
            }
            if heavy {
                control.poll()?;
            }
        }
        let solve_group = |group: &Group| {
            let (mut residues, mut vanishing) =
                (control.buffer(group.size * group.members.len())?, Vec::new());
            for &member in &group.members {
                let reduced = ldl.reduce(self.equations.target_row(entries, member));
                residues.extend(ldl.solve(&reduced).into_iter().map(|x| field.plain(field.sub(0, x))))?;
                vanishing.push(reduced.pivot == 0);
                if heavy {
                    control.poll()?;
                }
            }
            Ok((residues, vanishing))
        };
        groups.iter().map(solve_group).collect::<Result<_>>().map(Some)
    }

    /// The group's proved solutions, if there are enough primes.
    fn finish(&mut self, group: &mut Group, control: &Control) -> Result<Option<Vec<Solution>>> {
        let (modulus, half) = (&self.modulus, (self.modulus.bits() - SPARE_BITS) / 2);
        let Some((denominator, probe_bits)) =
            euclid::reconstruct(&group.probe, modulus, half, half, control)?
        else {
            return Ok(None);
        };
        let checkable = group
            .may_vanish
            .iter()
            .zip(&group.members)
            .all(|(&may, &i)| may && self.equations.place(i).is_some());
        if self.entry_bits.is_none() && !checkable {
            let denominators = Denominators::all(self.points, control)?;
            self.entry_bits = Some(denominators.entry_bits(&self.equations.monomials, self.points.count()));
        }
        // The sides of the identity exceed the solution by this many bits at most.
        let proof_bits = self.entry_bits.map(|bits| bits + u64::from((group.size + 1).ilog2()) + 3);
        let bits = if group.wary { half } else { (probe_bits.max(denominator.bits()) + 64).min(half) };
        let wanted = bits + proof_bits.unwrap_or(0).max(2 * SPARE_BITS);
        // With high degrees and a small answer, evaluating it costs less than the primes for the other proof.
        let evaluate = checkable && (proof_bits.is_none() || wanted > 2 * modulus.bits());
        if wanted > modulus.bits() && !evaluate {
            return Ok(None);
        }
        let primes = if group.wary {
            self.fields.len()
        } else {
            self.fields.len().min((wanted / PRIME_BITS) as usize + 2)
        };
        let Some((mut numerators, denominator, modulus_bits)) =
            self.numerators(group, denominator, bits, primes, control)?
        else {
            group.wary = true;
            return Ok(None);
        };
        let largest = numerators.iter().map(BigInt::bits).fold(denominator.bits(), u64::max);
        let proved = proof_bits.is_some_and(|more| largest + more < modulus_bits);
        let mut solutions = Vec::new();
        for (&member, &vanishes) in group.members.iter().zip(&group.may_vanish).rev() {
            let room = control.lease(group.size, largest as usize / 8 + 48)?;
            let numerators = numerators.split_off(numerators.len() - group.size);
            let solution = Solution {
                tail: Fractions { numerators, denominator: denominator.clone() },
                vanishes,
                _room: room,
            };
            if !(proved || (evaluate && self.vanishes(member, &solution, control)?)) {
                group.wary = true;
                return Ok(None);
            }
            solutions.push(solution);
        }
        solutions.reverse();
        Ok(Some(solutions))
    }

    /// Numerators of about `bits` bits from the first `primes`, their denominator, and the modulus's bits.
    fn numerators(
        &self,
        group: &Group,
        denominator: BigInt,
        bits: u64,
        primes: usize,
        control: &Control,
    ) -> Result<Option<(Vec<BigInt>, BigInt, u64)>> {
        let (fields, count) = (&self.fields[..primes], group.size * group.members.len());
        let scales =
            control.map(8 * primes * primes, fields.iter(), |field, _| Ok(field.integer(&denominator)))?;
        let lifted =
            MixedRadix::new(fields, count, |p, i| fields[p].mul(group.residues[p][i], scales[p]), control)?;
        let _room = control.lease(count, 16 * primes + 48)?;
        let mut values =
            control.map(8 * count * primes * primes, 0..count, |i, control| lifted.integer(i, control))?;

        // The probe may have lost a small factor of the denominator.
        let (modulus, mut missing) = (&lifted.modulus, BigInt::one());
        let times = |value: &BigInt, factor: &BigInt| {
            let product = (value * factor).mod_floor(modulus);
            if product.bits() + 1 >= modulus.bits() { product - modulus } else { product }
        };
        for value in values.iter().filter(|value| value.bits() > bits) {
            let value = times(value, &missing);
            if value.bits() > bits {
                let spare = modulus.bits().saturating_sub(bits + SPARE_BITS);
                let Some((factor, _)) = euclid::reconstruct(&value, modulus, bits, spare, control)? else {
                    return Ok(None);
                };
                missing *= factor;
                if missing.bits() > spare {
                    return Ok(None);
                }
            }
            control.poll()?;
        }
        if !missing.is_one() {
            values =
                control.map(80 * count * primes, values.iter(), |value, _| Ok(times(value, &missing)))?;
        }
        Ok(Some((values, denominator * missing, modulus.bits())))
    }

    /// A polynomial that is 0 at every point is the least-squares fit, since the fit is unique.
    fn vanishes(&self, member: usize, solution: &Solution, control: &Control) -> Result<bool> {
        let whole = solution.with_head(self.equations.place(member).expect("the target is a term"));
        let mut monomials = Monomials::new(self.points.dimension());
        let mut sparse = Fractions { numerators: Vec::new(), denominator: whole.denominator };
        for (term, numerator) in
            self.equations.monomials.terms().zip(whole.numerators).filter(|pair| !pair.1.is_zero())
        {
            let place = monomials.insert(term);
            sparse.numerators.resize(monomials.len(), BigInt::zero());
            sparse.numerators[place] = numerator;
        }
        let work = 2000 * self.points.count() * monomials.len();
        let all_zero = control.fold(
            work,
            self.points.iter(),
            |_| Ok(true),
            |all_zero, point, control| {
                let point: Vec<_> = point.iter().map(Number::to_rational).collect();
                *all_zero = *all_zero && sparse.value(&monomials, &point, control)?.numer().is_zero();
                Ok(())
            },
        )?;
        Ok(!all_zero.contains(&false))
    }
}
