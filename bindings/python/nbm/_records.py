"""Plain values that the functions give."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._polynomial import Polynomial
from ._table import Cells, Floats


class FitWarning(UserWarning):
    """The points do not settle the answer: a discovery is in doubt, or a law may fit by chance."""


class Verdict(NamedTuple):
    """What became of one tried term."""

    term: tuple[int, ...]
    accepted: bool
    """True if it joined the order ideal, and False if it leads a polynomial."""
    point: int | None
    """The row that decided; None if every residual is 0."""
    ratio: float
    """The residual over its bound there."""
    precision: str
    """What made it certain: "counting", "double", "higher" or "exact"; or "numerical" if nothing did."""


class JointWitness(NamedTuple):
    """Numerical evidence, not proof, that adjusted polynomials vanish together on moved points."""

    points: Floats
    polynomials: list[Polynomial]
    radius: float
    """The largest move relative to its tolerance."""


class Measures(NamedTuple):
    """The paper's own measures, in floating point. A bound whose hypothesis fails is NaN."""

    residuals: list[float]
    """For each polynomial, the 2-norm of its values over that of its coefficients."""
    p1_bounds: list[float]
    """The bound on each residual."""
    p3_bounds: list[float]
    """The bound on each polynomial's relative distance from the border basis."""
    error_bars: list[dict[tuple[int, ...], float]]
    """For each polynomial, the first-order error bar of each term's coefficient."""
    flip_factors: list[float]
    """For each verdict, the factor on the tolerance at which it would flip."""


class Thinned(NamedTuple):
    """Groups of points that the tolerance cannot tell apart."""

    points: Cells
    """The mean of each group: fractions for exact data, and otherwise floats."""
    groups: NDArray[np.intp]
    """The group of each row."""
    weights: NDArray[np.intp]
    """The size of each group."""
