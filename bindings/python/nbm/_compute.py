"""The ways to a result, and thinning."""

import warnings
from collections.abc import Sequence
from ctypes import byref
from fractions import Fraction
from typing import Any

import numpy as np

from ._library import PointsHandle, ResultHandle, c, choice
from ._options import Options, Order, Reporter, plain_order
from ._points import Points, read_back
from ._records import FitWarning, Thinned
from ._result import Result
from ._table import read


def _share(outliers: Any) -> float:
    if isinstance(outliers, (bool, str)) or not hasattr(outliers, "__float__"):
        raise TypeError(f"outliers must be a share of the points, such as 0.1, not {outliers!r}")
    return float(outliers)


def compute(
    points: Any,
    tolerance: Any,
    order: Order = "deglex",
    max_degree: int | None = None,
    exact: bool | None = None,
    *,
    rule: str = "nbm",
    outliers: float | None = None,
    max_polynomials: int | None = None,
    names: Sequence[str] | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    progress: Reporter = None,
) -> Result:
    """The polynomials that almost vanish on points of known tolerance, by the Numerical Buchberger-Möller
    algorithm. The order ideal, and so the leading terms, are those that exact arithmetic gives.

    Args:
        points: One to a row: an array, a data frame, a matrix or lists. A float is its exact binary value.
            Integers, fractions, decimals and text such as "5.1" or "-2/3" are exact.
        tolerance: How far a coordinate may be from the truth. One for all; one for each column, in order or
            by name; or a table with a row for each point. An entry is a number, or a percentage: "0.5%".
        order: "deglex", "degrevlex" or "lex", with the first column greatest; or a matrix of integer weights.
        max_degree: Skip terms of higher degree.
        exact: Whether the coefficients are fractions. By default they are for data with no floats. They can
            have thousands of digits, and take far longer. The order ideal is the same either way.
        rule: What decides each term. "nbm" is the paper's test, which is only necessary. "witnessed" gives
            only polynomials that have a proved witness. "soi" is the Stable Order Ideal algorithm, whose
            verdicts are numerical.
        outliers: First set aside as few points as possible, and at most this share, so that the others lie on
            relations of low degree. The run then stops at their degree, unless `max_degree` is given.
        max_polynomials: Stop after this many.
        names: The variables. By default a data frame's columns, or x, y, z, or x1, x2 and so on.
        threads: The most to use. By default one per core. No result depends on it.
        memory_limit: The most bytes for the computation. Past it: MemoryError.
        progress: True for a line on standard error, or a function that takes a `Progress`. An exception from
            the function stops the work, as Ctrl-C does.
    """
    if tolerance is None:
        raise TypeError("compute needs a tolerance; discover(points) estimates one")
    data, order = Points(read(points, "points"), tolerance, names), plain_order(order)
    exact = data.exact if exact is None else bool(exact)
    limits = threads, memory_limit, progress
    with Options(
        *limits, order=order, max_degree=max_degree, max_polynomials=max_polynomials, exact=exact, rule=rule
    ) as options:
        if outliers is None:
            return Result(ResultHandle.of(c.compute, data.handle, options), data, order, exact, rule)
        handle = ResultHandle.of(c.compute_without_outliers, data.handle, _share(outliers), options)
    result = Result(handle, data, order, exact, rule)
    result._read_search()
    return _warn_of_doubts(result)


def _warn_of_doubts(result: Result) -> Result:
    if result.conclusion == "ambiguous":
        warnings.warn("\n".join(result.remarks), FitWarning, stacklevel=3)
    return result


def discover(
    points: Any,
    tolerance: Any = None,
    order: Order | None = None,
    max_degree: int | None = None,
    exact: bool | None = None,
    *,
    outliers: float = 0.4,
    max_polynomials: int | None = None,
    names: Sequence[str] | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    progress: Reporter = None,
) -> Result:
    """The equations that most of the points satisfy, with no tolerance and no degree given.

    Seeded statistics choose the points to keep, a tolerance and a degree, and the result is the exact one for
    that input. Print it, or read its `standing`, `equations`, `outliers`, `distances` and `remarks`. Where
    nothing is found it has no polynomials. Where there is a reason for doubt, a `FitWarning` gives it.

    There is no `rule`. The arguments are those of `compute`, except:

    Args:
        tolerance: Only the proportions of the noise, between columns and between points, if they are known.
        order: By default DegLex, with the variables ranked as suits the shape: see the result's `order`.
        max_degree: How far to search.
        outliers: The greatest share of the points to set aside.
    """
    data, given = (
        Points(read(points, "points"), tolerance, names),
        None if order is None else plain_order(order),
    )
    exact = data.exact if exact is None else bool(exact)
    limits = threads, memory_limit, progress
    with Options(
        *limits, order=given, max_degree=max_degree, max_polynomials=max_polynomials, exact=exact
    ) as options:
        handle = ResultHandle.of(c.discover, data.handle, _share(outliers), options)
    result = Result(handle, data, given or "deglex", exact)
    result._read_search()
    result._read_equations()
    return _warn_of_doubts(result)


def thin(
    points: Any,
    tolerance: Any,
    method: str = "grid",
    *,
    threads: int | None = None,
    memory_limit: int | None = None,
    progress: Reporter = None,
) -> Thinned:
    """Replaces points that the tolerance cannot tell apart by their mean, which is within it of each.

    The method "grid" is the fastest, "aggregation" is best for many small groups, and "subdivision" for few
    large ones. The other arguments are those of `compute`.
    """
    code, table = choice("method", method, ("grid", "aggregation", "subdivision")), read(points, "points")
    if table.exact and table.cells.dtype != object:
        # The library rounds the means of doubles.
        table = table._replace(cells=np.vectorize(Fraction, [object])(table.cells))
    data, means = Points(table, tolerance), PointsHandle()
    groups, weights = np.zeros(data.count, np.intp), np.zeros(data.count, np.intp)
    with Options(threads, memory_limit, progress) as options:
        c.points_thin(data.handle, code, options, byref(means), groups.ctypes.data, weights.ctypes.data)
    cells = read_back(means, data.dimension, exact=table.exact)
    return Thinned(cells, groups, weights[: len(cells)].copy())
