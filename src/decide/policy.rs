//! The levels, why one may fail to answer, and which to ask next. Verdicts, coefficients and measures all climb here.

use crate::runtime::Result;

/// The arithmetic that made a verdict certain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Precision {
    /// None was needed: O had one term for each distinct point, so every residual is 0.
    Counting,
    /// Doubles, under a rigorous error bound.
    Double,
    /// More than doubles, under a rigorous error bound.
    Higher,
    /// Modular or integer arithmetic.
    Exact,
    /// Floating point with no error bound, so the verdict is not certain. Only the SOI rule gives this.
    Numerical,
}

/// From the cheapest. A level changes the speed, and never the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    /// Doubles, on the basis as it is.
    Doubles,
    /// The same, once the basis has been built again with its coefficients in limbs.
    LimbBasis,
    /// Iterative refinement in limbs.
    Limbs,
    Balls,
    Exact,
}

/// Why a level did not answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// The errors are too large, and they come from a basis that was built in doubles.
    RoughBasis,
    /// The errors are too large for some rows or coefficients.
    Blurred,
    /// Small enough errors would be below a double's range, or the numbers above it.
    OutOfRange,
    /// Two numbers are equal to a double's precision, or may both be 0. No error is small enough for that.
    Tie,
}

/// Asks `first`, and then the level that each doubt calls for, until one answers.
pub(crate) fn climb(first: Level, mut ask: impl FnMut(Level) -> Result<Option<Doubt>>) -> Result<()> {
    let mut level = first;
    while let Some(doubt) = ask(level)? {
        let next = match doubt {
            Doubt::RoughBasis => Level::LimbBasis,
            Doubt::Blurred => Level::Limbs,
            Doubt::OutOfRange => Level::Balls,
            Doubt::Tie => Level::Exact,
        };
        assert!(next > level, "{level:?} cannot have the doubt {doubt:?}");
        level = next;
    }
    Ok(())
}
