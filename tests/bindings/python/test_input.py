"""Every way to hold the same numbers gives the same answer, and bad input names its cell."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from shapes import LINE, circle

import nbm

GRID = np.array([[1, 2], [3, 5], [4, 9], [7, 7]])
LINE_TERMS = {(1, 0): 1, (0, 1): Fraction(-41, 20), (0, 0): Fraction(16, 15)}


def answer(points, tolerance=0, **options):
    return [g.terms for g in nbm.compute(points, tolerance, **options).polynomials]


def constant(x):
    """The number that the library took x for."""
    return -answer([[x]], exact=True)[0][(0,)]


@pytest.mark.parametrize(
    "kind", ["f2", "f4", "f8", ">f8", ">f4", "g", "i1", ">i4", "u8", "i8", "O", "U3", "S3"]
)
def test_types_and_layouts(kind):
    array = GRID.astype(kind)
    wide = np.repeat(array, 2, axis=1)
    for layout in array, np.asfortranarray(array), wide[:, ::2], array[::-1], list(array), iter(array):
        assert answer(layout, exact=True) == answer(GRID.tolist())
    assert nbm.compute(array, 0).exact == (array.dtype.kind != "f")


def test_odd_arrays():
    unaligned = np.frombuffer(b"\0" + GRID.astype(float).tobytes(), offset=1).reshape(4, 2)
    for array in unaligned, np.ma.array(GRID), GRID.view(np.matrix), sympy.Matrix(GRID):
        assert answer(array, exact=True) == answer(GRID)
    records = np.array([tuple(row) for row in GRID], [("a", "i2"), ("b", ">f4")])
    assert nbm.compute(records, 0).names == ("a", "b")
    assert answer(records, exact=True) == answer(GRID)


@pytest.mark.parametrize(
    "x", ["5.1", "51/10", "51e-1", Fraction(51, 10), Decimal("5.10"), sympy.Rational(51, 10)]
)
def test_exact_numbers(x):
    terms = answer([[1, np.int8(1)], [sympy.Integer(3), "2"], [x, 3]], [Fraction(3, 20), 0])[0]
    assert terms == LINE_TERMS
    assert {type(c) for c in terms.values()} == {Fraction}


def test_no_number_is_rounded():
    big = 2**63 - 1
    assert constant(big) == big and constant(-(7**9000)) == -(7**9000)
    assert constant(0.1) == Fraction(0.1) and constant(np.float32(0.1)) == Fraction(float(np.float32(0.1)))
    assert constant(sympy.Float(-0.1)) == Fraction(-0.1)
    assert nbm.compute([[1, 2]], [Fraction(1, 7**9000)]).tolerance.tolist() == [Fraction(1, 7**9000)] * 2
    third = np.longdouble(1) / 3
    assert answer(np.array([[third]]), exact=True)[0][(0,)] == -Fraction(*third.as_integer_ratio())
    for points in [[big, 0.5]], pd.DataFrame({"t": [big], "v": [0.5]}), np.array([[big, 0]]):
        assert answer(points, exact=True)[1][(0, 0)] == -big


def test_one_float_gives_floats():
    assert type(answer([[1, 1], [3, "2"], [5.1, 3]], 0.15)[0][(0, 0)]) is float
    assert answer(LINE, [0.15, 0])[0] == LINE_TERMS
    assert answer(LINE, [0.15, 0], exact=False)[0] == pytest.approx(LINE_TERMS)


def test_data_frames():
    frame = pd.DataFrame({"load": [1, 3, 5.1], "stretch": pd.array([1, 2, 3], "Int64")})
    by_name = {"stretch": 0, "load": 0.15}
    for tolerance in [0.15, 0], by_name, pd.Series(by_name), pd.Series([0.15, 0]), pd.DataFrame([by_name]):
        g = nbm.compute(frame, tolerance).polynomials[0]
        assert g.names == ("load", "stretch") and g.terms == pytest.approx(LINE_TERMS)
    assert np.array_equal(g(frame[["stretch", "load"]].assign(other="text")), g(frame))
    assert g(frame.iloc[2, ::-1]) == g(frame)[2]
    assert nbm.compute(pd.DataFrame(GRID), 0).names == ("x", "y")
    assert nbm.compute(frame, 0, names="a, b").names == ("a", "b")


@pytest.mark.parametrize(
    ("tolerance", "degree"),
    [
        (["3%", 0], 1),
        ("0.01%", 2),
        ([[0, 0], [0, 0], [0.11, 0]], 1),
        (np.array([[0, 0], [0, 0], [0.09, 0]]), 2),
        ([[0, 0], [0, 0], [Fraction(1, 10), 0]], 1),
        ([[0], [0], ["2%"]], 1),
    ],
)
def test_tolerances_for_each_point(tolerance, degree):
    assert nbm.compute(LINE, tolerance).polynomials[0].degree == degree


def test_the_result_keeps_its_own_copy():
    points = circle()
    result = nbm.compute(points, 0.02, max_degree=2)
    points[:] = 0
    assert np.array_equal(result.points, circle())


@pytest.mark.parametrize(
    ("points", "error", "message"),
    [
        ([[1, 2], [3, np.nan]], ValueError, r"points\[1, 1\]"),
        (np.array([[1, 2], [-np.inf, 4]], "f4"), ValueError, r"points\[1, 0\]"),
        (np.array([[1, 2], [np.nan, 4]], "g"), ValueError, r"points\[1, 0\]"),
        ([["1", 2], [3, np.nan]], ValueError, r"points\[1, 1\]"),
        ([[1, Decimal("NaN")]], ValueError, r"points\[0, 1\]"),
        ([[1, None]], ValueError, r"points\[0, 1\].*missing"),
        (pd.DataFrame({"a": [1, 2], "b": [None, 1.5]}), ValueError, r"points\[0, 1\] \(column 'b'\)"),
        (pd.DataFrame({"a": [1, pd.NA]}), TypeError, r"points\[1, 0\]"),
        (pd.DataFrame({"a": [1], "b": ["iris"]}), ValueError, r"points\[0, 1\].*iris"),
        (np.ma.masked_equal(GRID, 9), ValueError, r"points\[2, 1\].*masked"),
        (list(np.ma.masked_equal(GRID, 9)), ValueError, r"points\[2, 1\]"),
        ([[1, 2], [3]], ValueError, r"ragged: points\[1\] has 1"),
        ([[1, 2], 3], ValueError, r"points\[1\]"),
        ([[1, 2], [3, [4]]], TypeError, r"points\[1, 1\]"),
        ([[1, 2j]], TypeError, r"points\[0, 1\].*complex"),
        (np.array([[1, 2], [3j, 4]]), TypeError, r"points\[1, 0\].*complex"),
        (np.zeros((1, 1), complex), TypeError, "complex"),
        (np.zeros((1, 1), "m8[s]"), TypeError, r"points\[0, 0\]"),
        ([[1, sympy.sqrt(2)]], TypeError, r"points\[0, 1\]: sqrt\(2\)"),
        ([[1, sympy.oo]], (TypeError, ValueError), r"points\[0, 1\]"),
        ([[1, "1/0"]], ValueError, r"points\[0, 1\]"),
        ([["1", "2\0 3"]], ValueError, r"points\[0, 1\]"),
        ([["1e999999999"]], ValueError, r"points\[0, 0\]"),
        (np.arange(3.0), ValueError, "reshape"),
        (np.zeros((2, 2, 2)), ValueError, "two dimensions"),
        ([], ValueError, "no rows"),
        (np.zeros((0, 2)), ValueError, "empty"),
        ([[]], ValueError, "empty"),
        ("points.csv", TypeError, "not str"),
    ],
)
def test_bad_points(points, error, message):
    with pytest.raises(error, match=message):
        nbm.compute(points, 0.1)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"tolerance": None}, TypeError, "discover"),
        ({"tolerance": [0.1, -1]}, ValueError, r"tolerance\[1\].*negative"),
        ({"tolerance": np.nan}, ValueError, r"tolerance\[0\]"),
        ({"tolerance": [[0, 0], [0, 0], [0, np.nan]]}, ValueError, r"tolerance\[2, 1\]"),
        ({"tolerance": "wide"}, ValueError, "wide"),
        ({"tolerance": [1, 2, 3]}, ValueError, "reshape"),
        ({"tolerance": np.ones((2, 2))}, ValueError, r"shape \(2, 2\)"),
        ({"tolerance": {"x": 1}}, ValueError, "variables are"),
        ({"order": "grevlex"}, ValueError, "'degrevlex'"),
        ({"order": [[1, 1], [2, 2]]}, ValueError, "rank"),
        ({"order": [[2**64, 0], [0, 1]]}, ValueError, "entries"),
        ({"order": [[0.5, 1]]}, TypeError, "integers"),
        ({"max_degree": -1}, ValueError, "max_degree"),
        ({"max_degree": 1.5}, TypeError, "max_degree"),
        ({"outliers": 1}, ValueError, "below 1"),
        ({"outliers": True}, TypeError, "share"),
        ({"names": ["a"]}, ValueError, "1 names"),
        ({"progress": "yes"}, TypeError, "progress"),
        ({"memory_limit": 10}, MemoryError, "limit"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        nbm.compute(LINE, **{"tolerance": 0.1, **arguments})
