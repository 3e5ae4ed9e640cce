"""Whatever holds the user's numbers, as one of two kinds of array. No value is changed on the way."""

import itertools
import numbers
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
# Doubles in C's layout; or else objects, each a Fraction or text for the library to read.
Cells: TypeAlias = NDArray[Any]

# Doubles hold every integer up to here.
_EXACT_INTEGERS = 2**53


class Table(NamedTuple):
    cells: Cells
    exact: bool  # Whether no number was given in floating point.
    names: tuple[str, ...] | None = None


def is_row(value: object) -> bool:
    if isinstance(value, (list, tuple)):
        return True
    if isinstance(value, (str, bytes, Mapping, set, frozenset)) or getattr(value, "ndim", 1) == 0:
        return False
    return hasattr(value, "__len__") and (hasattr(value, "__iter__") or hasattr(value, "__getitem__"))


def _integer(value: Any) -> int:
    # Sage's numerator and denominator are methods.
    return int(value() if callable(value) else value)


def _number(x: Any) -> tuple[Fraction | str, bool]:
    """Its value, and whether it is of an exact type."""
    if isinstance(x, (str, Decimal)):
        return str(x), True
    if isinstance(x, bytes):
        return x.decode(errors="replace"), True
    if isinstance(x, (int, np.integer, np.bool_)) and not isinstance(x, np.timedelta64):
        return Fraction(int(x)), True
    if isinstance(x, numbers.Rational) and not isinstance(x, np.timedelta64):
        return Fraction(_integer(x.numerator), _integer(x.denominator)), True
    if x is None or x is np.ma.masked:
        raise ValueError("the value is missing")
    try:
        if hasattr(x, "as_integer_ratio"):
            return Fraction(*map(int, x.as_integer_ratio())), False
    except (ValueError, OverflowError):
        raise ValueError(f"{x} is not a finite number") from None
    # The floats of SymPy and mpmath.
    if hasattr(x, "_mpf_"):
        negative, mantissa, exponent, _ = x._mpf_
        if (exponent and not mantissa) or abs(exponent) > 2**24:
            raise ValueError(f"{x} is not a finite number of a usable size")
        return (-1) ** int(negative) * int(mantissa) * Fraction(2) ** int(exponent), False
    if isinstance(x, (complex, np.complexfloating)):
        raise TypeError(f"{x} is complex")
    raise TypeError(f"{x!r:.60} is not a rational or floating-point number")


def _from_objects(rows: Sequence[Sequence[Any]], what: str) -> Table:
    cells, exact = np.empty((len(rows), len(rows[0])), object), True
    for i, row in enumerate(rows):
        for k, x in enumerate(row):
            try:
                cells[i, k], is_exact = _number(x)
            except (TypeError, ValueError) as error:
                raise type(error)(f"{what}[{i}, {k}]: {error}") from None
            exact &= is_exact
    return Table(cells, exact)


def _from_rows(rows: list[Any], what: str) -> Table:
    if not rows:
        raise ValueError(f"{what} has no rows")
    if not set(map(type, rows)) <= {list, tuple}:
        for i, row in enumerate(rows):
            if not is_row(row):
                raise ValueError(
                    f"{what}[{i}] is {row!r:.60}, not a row; one variable takes [[x1], [x2], ...]"
                )
        rows = [list(row) for row in rows]
    width = len(rows[0])
    if len(set(map(len, rows))) > 1:
        i = next(i for i, row in enumerate(rows) if len(row) != width)
        raise ValueError(
            f"{what} is ragged: {what}[{i}] has {len(rows[i])} entries, and {what}[0] has {width}"
        )
    flat = list(itertools.chain.from_iterable(rows))
    types = set(map(type, flat))
    if types <= {float, np.float64, int} and (
        int not in types or all(abs(x) <= _EXACT_INTEGERS for x in flat if type(x) is int)
    ):
        return Table(np.array(flat, np.float64).reshape(len(rows), width), types == {int})
    return _from_objects(rows, what)


def _fits_doubles(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "f":
        with np.errstate(over="ignore", under="ignore"):
            return array.itemsize <= 8 or np.array_equal(array.astype(np.float64), array)
    if array.dtype.kind in "iu" and array.size:
        return int(array.min()) >= -_EXACT_INTEGERS and int(array.max()) <= _EXACT_INTEGERS
    return array.dtype.kind == "b"


def _from_columns(columns: list[Any], names: Iterable[Any], what: str) -> Table:
    """Each column has its own type, and a common one might round some."""
    if not columns:
        raise ValueError(f"{what} has no columns")
    arrays = [np.asanyarray(column) for column in columns]
    if all(type(array) is np.ndarray and array.ndim == 1 and _fits_doubles(array) for array in arrays):
        cells = np.empty((len(arrays[0]), len(arrays)))
        for k, array in enumerate(arrays):
            cells[:, k] = array
        table = Table(cells, all(array.dtype.kind != "f" for array in arrays))
    else:
        table = _from_rows(list(zip(*arrays, strict=True)), what)
    names = tuple(names)
    return table._replace(names=names if all(isinstance(name, str) for name in names) else None)


def _from_array(array: NDArray[Any], what: str) -> Table:
    if array.dtype.names and array.ndim == 1:
        return _from_columns([array[name] for name in array.dtype.names], array.dtype.names, what)
    if array.dtype.kind == "O" and array.ndim == 1:
        return _from_rows(list(array), what)
    if array.ndim != 2:
        hint = "; one variable takes reshape(-1, 1)" if array.ndim == 1 else ""
        raise ValueError(f"{what} must be a table with two dimensions, and its shape is {array.shape}{hint}")
    if type(array) is not np.ndarray:
        if np.ma.is_masked(array):
            i, k = np.argwhere(np.ma.getmaskarray(array))[0]
            raise ValueError(f"{what}[{i}, {k}]: the value is masked")
        array = np.asarray(array)
    if _fits_doubles(array):
        return Table(np.require(array, np.float64, ["C", "A"]), array.dtype.kind != "f")
    if array.dtype.kind == "c" and array.imag.any():
        i, k = np.argwhere(array.imag)[0]
        raise TypeError(f"{what}[{i}, {k}]: {array[i, k]} is complex")
    return _from_rows(list(array), what)


def read(data: Any, what: str) -> Table:
    """An array, a data frame, a matrix of SymPy or Sage, or any rows of numbers."""
    if isinstance(data, (list, tuple)):
        return _from_rows(list(data), what)
    if isinstance(data, np.ndarray):
        return _from_array(data, what)
    if hasattr(data, "columns") and not callable(data.columns):
        pairs = data.items() if hasattr(data, "items") else ((name, data[name]) for name in data.columns)
        return _from_columns([column for _, column in pairs], data.columns, what)
    # NumPy would round a Sage matrix.
    if callable(getattr(data, "rows", None)):
        return _from_rows(list(data.rows()), what)
    if hasattr(data, "__array__"):
        return _from_array(np.asanyarray(data), what)
    if isinstance(data, (str, bytes, Mapping)) or not isinstance(data, Iterable):
        raise TypeError(
            f"{what} must be an array, a data frame or rows of numbers, not {type(data).__name__}"
        )
    return _from_rows(list(data), what)


def encode(cells: Cells) -> tuple[tuple[int, ...], object]:
    """In Python's own types, which any NumPy can take back."""
    if cells.dtype != object:
        return cells.shape, cells.astype("<f8").tobytes()
    return cells.shape, [x if isinstance(x, str) else (x.numerator, x.denominator) for x in cells.flat]


def decode(shape: tuple[int, ...], data: Any) -> Cells:
    if isinstance(data, bytes):
        return np.frombuffer(data, "<f8").astype(np.float64).reshape(shape)
    return np.array([x if isinstance(x, str) else Fraction(*x) for x in data], object).reshape(shape)
