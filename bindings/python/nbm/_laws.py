"""Laws with few terms."""

import warnings
from collections.abc import Sequence
from ctypes import c_double, c_size_t
from typing import Any

from ._library import LawsHandle, ListHandle, c, lent
from ._options import Options, Reporter, count
from ._points import Points
from ._polynomial import Polynomial, display, polynomials
from ._records import FitWarning
from ._table import read

_TOO_FEW = (
    "Too few points to tell: unrelated columns, or points on another curve, might fit a law as well as this."
)


class Laws(list[Polynomial]):
    """A list of laws, best first. Each is exact, and proved to have a zero in every tolerance box.

    Attributes:
        ties: How many fit as well as the best, that one included. It may exceed the length of the list.
        chance: The estimated probability that the best law fits by chance: that unrelated columns would fit
            as well, or that another law which follows the same points is the true one. NaN with no law.
        too_few_points: Whether that is too high to trust the best law.
        errors: With no tolerance, the relative error that each law is proved for; 0.01 is 1%.
        constants: The columns that were left out as constant, by their indices.
        degrees: For each number of terms, the degree up to which every law was tried.
    """

    ties: int
    chance: float
    too_few_points: bool
    errors: list[float]
    constants: list[int]
    degrees: dict[int, int]

    def _remarks(self) -> list[str]:
        lines = [] if self else ["No law was found."]
        if self.errors:
            lines.append(
                "Relative errors: " + ", ".join(f"{100 * error:.2g}%" for error in self.errors) + "."
            )
        if self.ties > 1:
            lines.append(f"{self.ties} laws fit equally well.")
        return lines + [_TOO_FEW] * self.too_few_points

    def __str__(self) -> str:
        return "\n".join([law.to_equation() for law in self] + self._remarks())

    def _repr_latex_(self) -> str:
        return display([law.to_equation("latex") for law in self], self._remarks())


def laws(
    points: Any,
    tolerance: Any = None,
    terms: int = 3,
    *,
    max_degree: int | None = None,
    max_polynomials: int | None = None,
    names: Sequence[str] | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    progress: Reporter = None,
) -> Laws:
    """The polynomials with the fewest terms that fit the points. It needs far fewer points than `discover`.

    Where they are too few to tell, there is a `FitWarning`. The arguments are those of `compute`, except:

    Args:
        tolerance: With None, laws are ranked by the relative error that they need.
        terms: The most terms: 2, 3 or 4.
        max_degree: Replaces the search's own limit.
        max_polynomials: How many laws to prove and list; 10 by default.
    """
    data = Points(read(points, "points"), tolerance, names)
    search = c.points_rank_laws if tolerance is None else c.points_laws
    with Options(
        threads, memory_limit, progress, max_degree=max_degree, max_polynomials=max_polynomials
    ) as options:
        handle = LawsHandle.of(search, data.handle, count("terms", terms), options)
    found = Laws(polynomials(ListHandle.of(c.laws_polynomials, handle), data.names))
    found.ties, found.chance = c.laws_count(handle), c.laws_chance(handle)
    found.too_few_points = bool(c.laws_too_few_points(handle))
    found.errors = lent(c_double, c.laws_errors, handle)
    found.constants = lent(c_size_t, c.laws_constants, handle)
    found.degrees = {size: c.laws_degree(handle, size) for size in range(2, terms + 1)}
    if found.too_few_points:
        warnings.warn(_TOO_FEW, FitWarning, stacklevel=2)
    return found
