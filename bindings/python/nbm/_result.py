"""A result, and all that follows from it."""

import contextlib
from collections.abc import Callable, Iterable
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_int64, c_size_t, c_uint32
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._library import (
    PICKLE_VERSION,
    ListHandle,
    MeasuresHandle,
    PointsHandle,
    ResultHandle,
    Text,
    c,
    check_pickle,
    lent,
    lent_terms,
)
from ._options import Options, Reporter, count
from ._points import Points, numbers, read_back
from ._polynomial import Polynomial, display, optional_polynomials, polynomials
from ._records import JointWitness, Measures, Verdict
from ._table import Cells, Floats, Table, decode, encode

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CONCLUSIONS = ("nothing", "found", "ambiguous", "too_few_points")
_STANDINGS = (None, "exact", "within_noise", "approximate")
_PRECISIONS = ("counting", "double", "higher", "exact", "numerical")
_NO_POINT = c_size_t(-1).value
# The most polynomials that a result shows of itself.
_SHOWN = 12

# What a pickle holds, beside the points: in Python's own types, and as arrays.
_STORED = (
    *("order", "rule", "exact", "order_ideal", "polynomials", "equations", "proved", "outliers", "verdicts"),
    *("conclusion", "degree", "tolerance_range", "skipped_by_degree", "stopped_early", "has_border_basis"),
    *("standing", "remarks"),
)
_STORED_ARRAYS = ("tolerance", "equation_tolerance", "noise", "distances")


class Result:
    """What `compute` or `discover` found. It pickles, with its points.

    The methods that compute take `threads`, `memory_limit` and `progress`, as `compute` does.

    Attributes:
        order: The term order: a name, or a matrix where one was given or `discover` chose one.
        rule: The rule that decided each term.
        exact: Whether `polynomials` has exact coefficients.
        outliers: The rows that were set aside, ascending. Estimated.
        conclusion: What a search made of the points: "found", "ambiguous" if `remarks` gives a reason for
            doubt, "nothing", or "too_few_points". It and the next five are estimated, and None with no
            search.
        standing: "exact" if the kept points lie on the shape to their last digits, "within_noise" if what is
            left looks like noise, or "approximate" if it has a pattern. None if nothing was found.
        distances: For each row, outliers included, the length of the likeliest move that puts it on the
            shape. Far from the shape it is rough, and may be infinite. None if nothing was found.
        degree: The greatest degree; or, if nothing was found, the greatest that was searched.
        noise: Each column's standard deviation. None if nothing was found.
        tolerance_range: The factors on `tolerance` between which the leading terms stay the same.
        remarks: What a search found, in sentences: the standing, what is proved, what is estimated, and the
            cause of each doubt. Rows count from 0. The wording may change. Empty with no search.
        equations: From `discover`, for each polynomial: the simplest form that is proved to have a zero
            within `equation_tolerance` of every kept point, or else the polynomial itself.
        proved: For each equation, whether it is such a form. Both are empty after `compute`.
    """

    conclusion: str | None = None
    standing: str | None = None
    distances: Floats | None = None
    degree: int | None = None
    noise: Floats | None = None
    tolerance_range: tuple[float, float] | None = None
    equation_tolerance: Cells | None = None

    def __init__(
        self,
        handle: ResultHandle,
        points: Points,
        order: str | list[list[int]],
        exact: bool,
        rule: str = "nbm",
    ) -> None:
        self._handle, self._points, self.order, self.exact = handle, points, order, exact
        self.rule = rule
        self.outliers: list[int] = []
        self.remarks: list[str] = []
        self.equations: list[Polynomial] = []
        self.proved: list[bool] = []

    def _read_search(self) -> None:
        handle, n = self._handle, len(self.names)
        conclusion, degree, least, greatest = c_int32(), c_uint32(), c_double(), c_double()
        noise, matrix = POINTER(c_double)(), POINTER(c_int64)()
        c.result_discovery(handle, *map(byref, (conclusion, degree, noise, least, greatest)))
        c.result_order_matrix(handle, byref(matrix))
        self.outliers = lent(c_size_t, c.result_outliers, handle)
        self.conclusion, self.degree = _CONCLUSIONS[conclusion.value], degree.value
        if noise:
            self.noise, self.tolerance_range = np.array(noise[:n]), (least.value, greatest.value)
        if matrix:
            self.order = [list(matrix[i * n : (i + 1) * n]) for i in range(n)]
        standing, rows, distances = c_int32(), c_size_t(), POINTER(c_double)()
        c.result_standing(handle, byref(standing))
        c.result_distances(handle, byref(rows), byref(distances))
        self.standing = _STANDINGS[standing.value]
        if rows.value:
            self.distances = np.ctypeslib.as_array(distances, (rows.value,)).copy()
        self.remarks = Text.of(c.result_remarks, handle, 0).read().splitlines()

    def _read_equations(self) -> None:
        found, texts = ListHandle(), POINTER(c_char_p)()
        c.result_equations(self._handle, byref(found), byref(texts))
        simplest = optional_polynomials(found, self.names)
        for form in filter(None, simplest):
            form._measured = not (self.exact and self.standing == "exact")
        self.equations = [form or g for form, g in zip(simplest, self.polynomials, strict=True)]
        self.proved = [form is not None for form in simplest]
        self.equation_tolerance = numbers(texts[: len(self.names)], exact=self.exact)

    @property
    def names(self) -> tuple[str, ...]:
        """The variables."""
        return self._points.names

    @property
    def points(self) -> Floats:
        """The points that were given, outliers included, rounded to doubles."""
        return read_back(self._points.handle, len(self.names), exact=False)

    @property
    def inliers(self) -> NDArray[np.bool_]:
        """For each row, whether it was kept."""
        kept = np.ones(self._points.count, bool)
        kept[self.outliers] = False
        return kept

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        """G, ascending by leading term. They are monic."""
        return polynomials(ListHandle.of(c.result_polynomials, self._handle), self.names)

    @cached_property
    def order_ideal(self) -> list[tuple[int, ...]]:
        """The exponents of O's terms, ascending."""
        return lent_terms(len(self.names), c.result_order_ideal, self._handle)

    @cached_property
    def tolerance(self) -> Cells:
        """The tolerance that the result is for: each column's greatest. Fractions if the result is exact."""
        texts = POINTER(c_char_p)()
        c.result_tolerance(self._handle, byref(texts))
        return numbers(texts[: len(self.names)], exact=self.exact)

    @cached_property
    def skipped_by_degree(self) -> bool:
        """Whether a term went untried because of the greatest degree."""
        return bool(c.result_skipped_by_degree(self._handle))

    @cached_property
    def stopped_early(self) -> bool:
        """Whether a term went untried because there were enough polynomials."""
        return bool(c.result_stopped_early(self._handle))

    @cached_property
    def has_border_basis(self) -> bool:
        """Whether O has one term for each distinct kept point."""
        return bool(c.result_has_border_basis(self._handle))

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """How each term was decided, in the order in which they were tried."""
        rows, verdicts = np.flatnonzero(self.inliers), []
        term, accepted, point = POINTER(c_uint32)(), c_int32(), c_size_t()
        ratio, precision = c_double(), c_int32()
        for i in range(c.result_verdict_count(self._handle)):
            c.result_verdict(self._handle, i, *map(byref, (term, accepted, point, ratio, precision)))
            row = None if point.value == _NO_POINT else int(rows[point.value])
            exponents = tuple(term[: len(self.names)])
            verdicts.append(
                Verdict(exponents, bool(accepted), row, ratio.value, _PRECISIONS[precision.value])
            )
        return verdicts

    def _repeat(self, exact: bool, limits: tuple[int | None, int | None, Reporter]) -> ResultHandle:
        """A plain run that gives this result."""
        kept, tolerance = self.inliers, self._points.tolerance
        if self.equation_tolerance is not None or tolerance is None:
            # Discovery chose a short decimal, which is how its double prints.
            tolerance = np.array([[str(x) for x in self.tolerance.tolist()]], object)
        elif len(tolerance) > 1:
            tolerance = tolerance[kept]
        points = Points(Table(self._points.cells()[kept], exact), tolerance)
        with Options(
            *limits,
            order=self.order,
            max_degree=max((sum(verdict.term) for verdict in self.verdicts), default=0),
            max_polynomials=len(self.polynomials) if self.stopped_early else None,
            exact=exact,
            rule=self.rule,
        ) as options:
            handle = ResultHandle.of(c.compute, points.handle, options)
        if lent_terms(len(self.names), c.result_order_ideal, handle) != self.order_ideal:
            raise RuntimeError("this release does not repeat the pickled result; compute it again")
        return handle

    def _call(
        self, limits: tuple[int | None, int | None, Reporter], function: Any, *arguments: object
    ) -> None:
        if not self._handle:
            self._handle = self._repeat(self.exact, limits)
        with Options(*limits) as options:
            function(self._handle, options, *arguments)

    def _list(
        self, limits: tuple[int | None, int | None, Reporter], function: Callable[..., None]
    ) -> ListHandle:
        return ListHandle.of(self._call, limits, function)

    def border_basis(
        self, *, threads: int | None = None, memory_limit: int | None = None, progress: Reporter = None
    ) -> list[Polynomial] | None:
        """The O-border basis of the kept points' ideal, ascending by `head`; or None if there is none."""
        if not self.has_border_basis:
            return None
        return polynomials(self._list((threads, memory_limit, progress), c.result_border_basis), self.names)

    def witnesses(
        self, *, threads: int | None = None, memory_limit: int | None = None, progress: Reporter = None
    ) -> list[Polynomial | None]:
        """For each polynomial, an exact one with its leading term that is proved to have a zero in every kept
        point's tolerance box. None means that none was found, not that none exists."""
        return optional_polynomials(
            self._list((threads, memory_limit, progress), c.result_witnesses), self.names
        )

    def simplest(
        self, *, threads: int | None = None, memory_limit: int | None = None, progress: Reporter = None
    ) -> list[Polynomial | None]:
        """Like `witnesses`, with the simplest coefficients found for which the proof holds."""
        return optional_polynomials(
            self._list((threads, memory_limit, progress), c.result_simplest), self.names
        )

    def joint_witness(
        self,
        chosen: Iterable[int] | None = None,
        *,
        threads: int | None = None,
        memory_limit: int | None = None,
        progress: Reporter = None,
    ) -> JointWitness | None:
        """Moves of the kept points, within the tolerance, after which all the polynomials, or those with the
        `chosen` indices, can be adjusted to vanish. None if none was found."""
        indices = [count("an index", index) for index in ([] if chosen is None else chosen)]
        array = None if chosen is None else (c_size_t * (len(indices) + 1))(*indices)
        points, adjusted, radius = PointsHandle(), ListHandle(), c_double()
        outputs = map(byref, (points, adjusted, radius))
        self._call((threads, memory_limit, progress), c.result_joint_witness, len(indices), array, *outputs)
        if not points:
            return None
        moved = read_back(points, len(self.names), exact=False)
        return JointWitness(moved, polynomials(adjusted, self.names), radius.value)

    def stability(
        self, *, threads: int | None = None, memory_limit: int | None = None, progress: Reporter = None
    ) -> str:
        """Whether O's terms stay independent however the points move within the tolerance: "stable" or
        "unstable", both proved, or "unknown"."""
        code = c_int32()
        self._call((threads, memory_limit, progress), c.result_stability, byref(code))
        return ("unknown", "stable", "unstable")[code.value]

    def measures(
        self, *, threads: int | None = None, memory_limit: int | None = None, progress: Reporter = None
    ) -> Measures:
        """Residuals, the paper's bounds, error bars, and how near each verdict is to flipping."""
        handle = MeasuresHandle.of(self._call, (threads, memory_limit, progress), c.result_measures)
        measures = Measures([], [], [], [], lent(c_double, c.measures_flip_factors, handle))
        for i in range(len(self.polynomials)):
            bounds = c_double(), c_double(), c_double()
            c.measures_bounds(handle, i, *map(byref, bounds))
            for values, bound in zip(measures[:3], bounds, strict=True):
                values.append(bound.value)
            bars = lent(c_double, c.measures_error_bars, handle, i)
            measures.error_bars.append(dict(zip(self.order_ideal, bars, strict=False)))
        return measures

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the kept points, the outliers and the curves with Matplotlib, and returns the axes.

        The curves are the `equations`, or else the lowest `polynomials`. With other than two columns it draws
        each row's entry of `distances`, or else the size of those polynomials there.
        """
        from ._plot import Picture, plot

        name, shown = "equations", self.equations
        if not shown:
            name, shown = "polynomials", self.polynomials
            if self.exact and shown and (len(self.names) == 2 or self.distances is None):
                # Their coefficients can have thousands of digits, and are slow to evaluate.
                with contextlib.suppress(OverflowError):
                    handle = self._repeat(False, (None, None, None))
                    shown = polynomials(ListHandle.of(c.result_polynomials, handle), self.names)
        curves = {f"{name}[{i}]": g for i, g in enumerate(shown[: _SHOWN if self.conclusion else 3])}
        title = "" if curves or not self.remarks else self.remarks[0]
        return plot(Picture(self.names, self.points, self.inliers, curves, self.distances, title), ax)

    def _footer(self) -> list[str]:
        """What follows the equations."""
        found = len(self.polynomials)
        lines = [f"... and {found - _SHOWN} more."] if found > _SHOWN else []
        if self.equation_tolerance is None or not self.remarks:
            lines.append(f"Polynomials: {found}. Terms in the order ideal: {len(self.order_ideal)}.")
        if self.rule == "soi":
            lines.append("The verdicts of SOI are numerical, not proved.")
        if self.conclusion and not self.remarks:
            # An older pickle has no remarks, and its doubt must still show.
            lines.append(f"Conclusion: {self.conclusion}.")
        return lines + self.remarks[1:]

    def _equations(self, dialect: str) -> list[str]:
        if self.equations:
            return [f"{g._shown(dialect)} = 0" for g in self.equations[:_SHOWN]]
        return [g.to_text(dialect) for g in self.polynomials[:_SHOWN]]

    def __repr__(self) -> str:
        return "\n".join(self.remarks[:1] + self._equations("text") + self._footer())

    def _repr_latex_(self) -> str:
        return display(self._equations("latex"), self._footer(), heading=self.remarks[:1])

    def __getstate__(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in _STORED}
        arrays = {name: getattr(self, name) for name in _STORED_ARRAYS}
        arrays.update(cells=self._points.cells(), given_tolerance=self._points.tolerance)
        state.update({name: None if array is None else encode(array) for name, array in arrays.items()})
        return {"version": PICKLE_VERSION, "names": self.names, **state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle(state)
        # Release 1.1 wrote this format without these.
        state = {"standing": None, "distances": None, "remarks": [], **state}
        vars(self).update({name: state[name] for name in _STORED})
        vars(self).update({name: state[name] and decode(*state[name]) for name in _STORED_ARRAYS})
        tolerance = state["given_tolerance"] and decode(*state["given_tolerance"])
        self._points = Points(Table(decode(*state["cells"]), self.exact), tolerance, state["names"])
        # The first method that needs the library's own result repeats the run.
        self._handle = ResultHandle()
