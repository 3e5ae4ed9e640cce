//! Why an answer may be wrong.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// The residuals are alike at neighbours.
    Pattern,
    /// Points that were set aside carry on from the shape.
    Continuation,
    /// They lie on a shape of their own.
    SecondShape,
    /// The fit does not know where the shape goes beyond the points, which cover little of it.
    PartialCover,
    /// The same, because they are barely more than the coefficients.
    FewPoints,
    /// A form of this degree describes the points about as briefly.
    Rival(u32),
    /// A form of this lower degree is close already, so the higher one may only describe its errors.
    Refinement(u32),
    /// The quadric is nearly a circle or a sphere, and may only describe its errors of form.
    NearlyRound,
    /// Only steady columns were found, and the points were too few to search the others.
    Unsearched,
    /// Chance is not far from explaining it.
    Chance,
    /// This column was taken as constant, though nothing shows that its spread is noise.
    Steady(usize),
    /// The equations do not quite meet in the shape that was fitted.
    Disagreement,
    /// No tolerance made NBM emit just the relations that were counted.
    Forced,
}

impl Doubt {
    /// Whether it falls away when simple equations hold to the last digit.
    pub fn is_about_the_fit(self) -> bool {
        matches!(
            self,
            Self::Pattern
                | Self::PartialCover
                | Self::FewPoints
                | Self::Refinement(_)
                | Self::NearlyRound
                | Self::Disagreement
        )
    }

    /// Whether it shows that the equations are not the whole truth, and not only that they may not be.
    pub fn is_misfit(self) -> bool {
        matches!(self, Self::Pattern | Self::Continuation | Self::SecondShape)
    }
}
