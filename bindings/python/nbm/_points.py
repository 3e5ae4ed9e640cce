"""Points and their tolerance, in the library."""

import re
from collections.abc import Mapping, Sequence
from ctypes import POINTER, byref, c_double
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._library import PointsHandle, c, lent_fractions, pack, strings
from ._table import Cells, Floats, Table, is_row, read

_PLACE = re.compile(r"(?:point (\d+), )?(coordinate|tolerance) (\d+)")


def in_python_terms(error: Exception, names: Sequence[str] | None, first_row: int = 0) -> ValueError:
    """The library counts from 1 in its messages. This names the cell as Python indexes it."""

    def place(match: re.Match[str]) -> str:
        k = int(match[3]) - 1
        row = f"{first_row + int(match[1]) - 1}, " if match[1] else ""
        column = f" (column {names[k]!r})" if names else ""
        return f"{'points' if match[2] == 'coordinate' else 'tolerance'}[{row}{k}]{column}"

    return ValueError(_PLACE.sub(place, str(error), count=1))


def _fractions(handle: PointsHandle, shape: tuple[int, ...]) -> Cells:
    return np.array(lent_fractions(shape[0] * shape[1], c.points_integers, handle), object).reshape(shape)


def _bare(cells: Cells) -> PointsHandle:
    """Points with a tolerance of 0."""
    count, dimension = cells.shape
    if cells.dtype != object:
        zeros = (c_double * dimension)()
        return PointsHandle.of(c.points_from_doubles, count, dimension, cells.ctypes.data, zeros)
    flat = list(cells.flat)
    is_text = [isinstance(x, str) for x in flat]
    if any(is_text):
        texts = strings([x if isinstance(x, str) else "0" for x in flat])
        handle = PointsHandle.of(c.points_from_strings, count, dimension, texts, strings(["0"] * dimension))
        if all(is_text):
            return handle
        flat = list(np.where(is_text, _fractions(handle, cells.shape).ravel(), cells.ravel()))
    no_tolerance = pack([Fraction(0)] * dimension)
    return PointsHandle.of(c.points_from_integers, count, dimension, *pack(flat), *no_tolerance)


def _build(cells: Cells, tolerance: Cells | None) -> PointsHandle:
    if tolerance is None:
        return _bare(cells)
    rows = len(tolerance)
    if tolerance.dtype != object:
        if rows == 1 and cells.dtype != object:
            return PointsHandle.of(
                c.points_from_doubles, *cells.shape, cells.ctypes.data, tolerance.ctypes.data
            )
        return PointsHandle.of(c.points_with_tolerance_doubles, _bare(cells), rows, tolerance.ctypes.data)
    if any(isinstance(x, str) for x in tolerance.flat):
        texts = strings([str(x) for x in tolerance.flat])
        return PointsHandle.of(c.points_with_tolerance_strings, _bare(cells), rows, texts)
    return PointsHandle.of(c.points_with_tolerance_integers, _bare(cells), rows, *pack(tolerance.flat))


def _tolerance(given: Any, count: int, names: tuple[str, ...]) -> Cells:
    """One row for all the points, or a row for each."""
    if type(given) is float:
        return np.array([[given] * len(names)])
    if type(given) in (list, tuple) and len(given) == len(names) and set(map(type, given)) == {float}:
        return np.array([given])
    # A Series is a mapping too, when its index is of names.
    if isinstance(given, Mapping) or (hasattr(given, "to_dict") and given.ndim == 1 and names[0] in given):
        if set(given.keys()) != set(names):
            raise ValueError(
                f"the tolerance is for {list(given.keys())}, and the variables are {list(names)}"
            )
        given = [given[name] for name in names]
    if not is_row(given):
        given = [[given[()] if isinstance(given, np.ndarray) else given]]
    elif not (hasattr(given, "columns") or any(map(is_row, [*given[:1]]))):
        if len(given) not in (1, len(names)):
            hint = "; one for each point takes reshape(-1, 1)" if len(given) == count else ""
            raise ValueError(f"the tolerance has {len(given)} entries, and a point has {len(names)}{hint}")
        given = [given]
    cells, _, columns = read(given, "tolerance")
    if columns and sorted(columns) == sorted(names) and len(set(names)) == len(names):
        cells = cells[:, [columns.index(name) for name in names]]
    if len(cells) not in (1, count) or cells.shape[1] not in (1, len(names)):
        raise ValueError(f"the tolerance has shape {cells.shape}, and the points {(count, len(names))}")
    return np.array(np.broadcast_to(cells, (len(cells), len(names))), order="C")


def _names(given: Sequence[Any] | None, dimension: int) -> tuple[str, ...]:
    if given is None:
        return ("x", "y", "z")[:dimension] if dimension <= 3 else tuple(f"x{k + 1}" for k in range(dimension))
    names = tuple(given.replace(",", " ").split() if isinstance(given, str) else map(str, given))
    if len(names) != dimension:
        raise ValueError(f"there are {len(names)} names for {dimension} variables")
    return names


class Points:
    """The library's copy of a table, with its tolerance."""

    def __init__(self, table: Table, tolerance: Any, names: Sequence[Any] | None = None) -> None:
        self.count, self.dimension = table.cells.shape
        if not table.cells.size:
            raise ValueError(f"points is empty: its shape is {table.cells.shape}")
        self.exact, self.in_doubles = table.exact, table.cells.dtype != object
        named = table.names if names is None else names
        self.names = _names(named, self.dimension)
        self.tolerance = None if tolerance is None else _tolerance(tolerance, self.count, self.names)
        try:
            self.handle = _build(table.cells, self.tolerance)
        except (ValueError, RuntimeError) as error:
            raise in_python_terms(error, None if named is None else self.names) from None

    def cells(self) -> Cells:
        return read_back(self.handle, self.dimension, exact=not self.in_doubles)


def read_back(handle: PointsHandle, dimension: int, *, exact: bool) -> Cells:
    shape = (c.points_count(handle), dimension)
    if exact:
        return _fractions(handle, shape)
    values = POINTER(c_double)()
    c.points_doubles(handle, byref(values))
    doubles: Floats = np.ctypeslib.as_array(values, shape).copy()
    return doubles


def numbers(texts: Sequence[bytes], *, exact: bool) -> Cells:
    """Numbers that the library wrote, as fractions or as doubles."""
    # Python's int refuses long text, and Decimal does not.
    parts = [[Fraction(Decimal(part)) for part in (text.decode() + "/1").split("/")] for text in texts]
    fractions = [part[0] / part[1] for part in parts]
    return np.array(fractions, object if exact else np.float64)
