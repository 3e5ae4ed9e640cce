"""A polynomial of the library's."""

import math
import textwrap
from collections.abc import Callable, Sequence
from ctypes import byref, c_double, c_size_t
from fractions import Fraction
from typing import Any

import numpy as np

from ._library import (
    PICKLE_VERSION,
    ListHandle,
    Text,
    c,
    check_pickle,
    choice,
    lent,
    lent_fractions,
    lent_terms,
    strings,
)
from ._points import Points, in_python_terms, read_back
from ._table import Floats, is_row, read

_DIALECTS = ("text", "singular", "cocoa", "macaulay2", "latex")
# Ctrl-C is seen between chunks, which take this many terms' values, in doubles and in exact arithmetic.
_CHUNK = {False: 1 << 21, True: 1 << 12}


class Polynomial:
    """A polynomial with float or exact coefficients. Call it on points for its values. Immutable.

    Attributes:
        names: The variables.
        exact: Whether the coefficients are fractions.
    """

    # Whether it is an equation of measurements, which reads better with 12508.9 than with 125089/10.
    _measured = False

    def __init__(self, handle: ListHandle, index: int, names: tuple[str, ...], exact: bool) -> None:
        self._list, self._index, self.names, self.exact = handle, index, names, exact

    def _exponents(self) -> list[tuple[int, ...]]:
        return lent_terms(len(self.names), c.poly_list_exponents, self._list, self._index)

    def _fractions(self) -> list[Fraction]:
        return lent_fractions(
            _length(self._list, self._index), c.poly_list_integers, self._list, self._index, None
        )

    @property
    def terms(self) -> dict[tuple[int, ...], Any]:
        """The float or Fraction of each tuple of exponents, the leading term first."""
        values = (
            self._fractions() if self.exact else lent(c_double, c.poly_list_doubles, self._list, self._index)
        )
        return dict(zip(self._exponents(), values, strict=True))

    @property
    def degree(self) -> int:
        """The total degree."""
        return max(map(sum, self._exponents()))

    @property
    def head(self) -> tuple[int, ...]:
        """The term that it was solved for, whose coefficient is 1. Only in G must it be the leading one."""
        position = c_size_t()
        c.poly_list_head(self._list, self._index, byref(position))
        return self._exponents()[position.value]

    def __call__(self, points: Any) -> Floats:
        """The values at a table, at an array whose last axis has the coordinates, or at one point.

        A data frame gives the columns that have the variables' names, if it has them all. The points are
        rounded to doubles. The values do not come from the rounded coefficients, so they stay accurate at
        high degree and far from the origin.
        """
        dimension, shape = len(self.names), None
        if hasattr(points, "iloc") and points.ndim == 1:
            points = points.to_frame().T
            shape = ()
        if isinstance(points, np.ndarray) and points.ndim not in (0, 2) and not points.dtype.names:
            shape, points = points.shape[:-1], points.reshape(-1, points.shape[-1])
        elif isinstance(points, (list, tuple)) and points and not is_row(points[0]):
            shape, points = (), [points]
        elif hasattr(points, "iloc") and points.ndim == 2 and set(self.names) <= set(points.columns):
            points = points[list(self.names)] if points.columns.is_unique else points
        table = read(points, "points")
        cells = table.cells
        if cells.shape[1] != dimension:
            raise ValueError(f"the points have {cells.shape[1]} coordinates, and the polynomial {dimension}")
        if cells.dtype == object:
            cells = read_back(Points(table, None).handle, dimension, exact=False)
        values, step = np.empty(len(cells)), 1 + _CHUNK[self.exact] // _length(self._list, self._index)
        for start in range(0, len(cells), step):
            part, out = cells[start : start + step], values[start:]
            try:
                c.poly_list_evaluate(self._list, self._index, len(part), part.ctypes.data, out.ctypes.data)
            except ValueError as error:
                raise in_python_terms(error, table.names, start) from None
        return values if shape is None else values.reshape(shape)

    def _print(self, function: Callable[..., None], dialect: str) -> str:
        code = choice("dialect", dialect, _DIALECTS)
        return Text.of(function, self._list, self._index, code, strings(self.names)).read()

    def to_text(self, dialect: str = "text") -> str:
        """With every digit, as "text", "latex", "singular", "cocoa" or "macaulay2" reads it.

        A name that is not safe in the dialect is replaced.
        """
        return self._print(c.poly_list_print, dialect)

    def to_equation(self, dialect: str = "text") -> str:
        """As an equation, solved for the last variable where that is possible: `q = 98*p/(p + 6.2)`."""
        return self._print(c.poly_list_print_solved, dialect)

    def _sum(self, variables: Sequence[Any], convert: Callable[[Any], Any]) -> list[Any]:
        if len(variables) != len(self.names):
            raise ValueError(
                f"the polynomial has {len(self.names)} variables, and {len(variables)} were given"
            )
        return [
            math.prod((x**e for x, e in zip(variables, term, strict=True) if e), start=convert(coefficient))
            for term, coefficient in self.terms.items()
        ]

    def to_sympy(self, symbols: Sequence[Any] | None = None) -> Any:
        """A SymPy expression in these symbols, or else in symbols with the variables' names."""
        import sympy

        if symbols is None:
            repeated = {name for name in self.names if self.names.count(name) > 1}
            symbols = [(sympy.Dummy if name in repeated else sympy.Symbol)(name) for name in self.names]
        return sympy.Add(*self._sum(symbols, sympy.sympify))

    def to_sage(self, ring: Any) -> Any:
        """An element of a Sage polynomial ring, whose generators are the variables, in their order.

        Over QQ a float gives its exact binary value.
        """
        from sage.rings.rational_field import QQ

        def convert(coefficient: float | Fraction) -> Any:
            return ring(ring.base_ring()(QQ(coefficient.as_integer_ratio())))

        return ring.sum(self._sum(ring.gens(), convert))

    def _shown(self, dialect: str) -> str:
        return self._print(c.poly_list_print_decimals if self._measured else c.poly_list_print, dialect)

    def __repr__(self) -> str:
        return self._shown("text")

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._shown('latex')}$"

    def _latex_(self) -> str:
        return self._shown("latex")

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return NotImplemented
        return self.names == other.names and self.terms == other.terms

    def __hash__(self) -> int:
        return hash((self.names, frozenset(self.terms.items())))

    def __getstate__(self) -> dict[str, Any]:
        saved = Text.of(c.poly_list_save, self._list, self._index).read()
        return {"version": PICKLE_VERSION, "names": self.names, "saved": saved, "measured": self._measured}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle(state)
        self._list, self._index = ListHandle.of(c.poly_list_load, state["saved"].encode()), 0
        self.names, self.exact = state["names"], bool(c.poly_list_is_exact(self._list))
        self._measured = state.get("measured", False)


def _length(handle: ListHandle, index: int) -> int:
    count = c_size_t()
    c.poly_list_exponents(handle, index, byref(count), byref(c_size_t()))
    return count.value


def polynomials(handle: ListHandle, names: tuple[str, ...]) -> list[Polynomial]:
    exact = bool(c.poly_list_is_exact(handle))
    return [Polynomial(handle, index, names, exact) for index in range(c.poly_list_len(handle))]


def optional_polynomials(handle: ListHandle, names: tuple[str, ...]) -> list[Polynomial | None]:
    """For a list in which an entry with no terms stands for "none found"."""
    return [g if _length(handle, i) else None for i, g in enumerate(polynomials(handle, names))]


def _text_rows(remarks: Sequence[str]) -> list[str]:
    # A notebook does not break the rows of an array.
    lines = [line for remark in remarks for line in textwrap.wrap(remark, 100)]
    return ["\\text{" + line.replace("%", "}\\%\\text{") + "}" for line in lines]


def display(equations: list[str], remarks: list[str], heading: Sequence[str] = ()) -> str:
    """LaTeX for a notebook. The heading and the remarks hold no text of the user's."""
    rows = _text_rows(heading) + equations + _text_rows(remarks)
    return "$$\\begin{array}{l}" + " \\\\ ".join(rows) + "\\end{array}$$"
