"""Evaluating, printing, converting and drawing."""

from fractions import Fraction

import matplotlib
import numpy as np
import pytest
import sympy
from shapes import LINE, STRAYS, circle, cloud, dirty_circle

import nbm

matplotlib.use("agg")
LINE_G = nbm.compute(LINE, [0.15, 0]).polynomials[0]


def test_shapes_of_values():
    assert LINE_G([1, 1]).shape == () and LINE_G([1, 1]) == float(Fraction(1, 60))
    assert LINE_G(np.ones((3, 4, 2))).shape == (3, 4) and LINE_G(np.ones((0, 2))).shape == (0,)
    assert LINE_G(LINE) == pytest.approx([1 / 60, -1 / 30, 1 / 60])
    many = cloud(5000)
    assert LINE_G(many) == pytest.approx(many @ [1, -2.05] + 16 / 15)
    many[4321, 1] = np.nan
    with pytest.raises(ValueError, match=r"points\[4321, 1\]"):
        LINE_G(many)
    with pytest.raises(ValueError, match="3 coordinates"):
        LINE_G([[1, 2, 3]])


def test_values_are_stable_far_from_the_origin():
    points = circle(30, centre=1e9)
    rounded, exact = (nbm.compute(points, 0.02, max_degree=2, exact=e).polynomials[0] for e in (False, True))
    assert rounded(points) == pytest.approx(exact(points), abs=1e-9)


def test_text():
    assert repr(LINE_G) == "x - 41/20*y + 16/15" and LINE_G.degree == 1
    assert LINE_G._repr_latex_() == r"$\displaystyle x - \frac{41}{20} y + \frac{16}{15}$"
    assert LINE_G.to_equation().startswith("y = ")
    assert (
        "quit"
        not in nbm.compute(LINE, 0.15, names=["quit", "b\0"]).polynomials[0].to_text("singular").split()
    )
    assert {LINE_G, nbm.compute(LINE, [0.2, 0]).polynomials[0]} == {LINE_G}


def test_sympy():
    x, y, u, v = sympy.symbols("x y u v")
    assert (
        LINE_G.to_sympy() == sympy.sympify(LINE_G) == x - sympy.Rational(41, 20) * y + sympy.Rational(16, 15)
    )
    assert LINE_G.to_sympy([u, v]).free_symbols == {u, v}
    odd = nbm.compute(LINE, 0.15, exact=False, names=["1/0", "1/0"]).polynomials[0].to_sympy()
    assert len(odd.free_symbols) == 2 and odd.atoms(sympy.Float)


def test_sage():
    import passagemath_categories  # noqa: F401
    from sage.rings.integer_ring import ZZ
    from sage.rings.rational_field import QQ
    from sage.rings.real_double import RDF

    ring = QQ["a, b"]
    a, b = ring.gens()
    points = [[ZZ(1), ZZ(1)], [QQ(3), ZZ(2)], [QQ((51, 10)), ZZ(3)]]
    g = nbm.compute(points, [QQ((3, 20)), ZZ(0)], max_degree=ZZ(1)).polynomials[0]
    assert g.to_sage(ring) == a - QQ((41, 20)) * b + QQ((16, 15)) and g.to_sage(ring).parent() is ring
    rounded = nbm.compute([[RDF(0.1)]], RDF(0)).polynomials[0]
    assert not rounded.exact and rounded.to_sage(RDF["t"]) == RDF["t"].gen() - RDF(0.1)
    with pytest.raises(ValueError, match="2 variables"):
        g.to_sage(QQ["t"])


@pytest.mark.parametrize("exact", [False, True])
def test_the_plot_of_a_curve(exact):
    ax = nbm.discover(dirty_circle(), exact=exact, names=["$\\bad$", "y"]).plot()
    kept, outliers, curve = ax.collections
    assert len(kept.get_offsets()) == 197 and np.array_equal(outliers.get_offsets(), dirty_circle()[STRAYS])
    assert np.hypot(*curve.get_paths()[0].vertices.T) == pytest.approx(2, abs=0.01)
    ax.figure.canvas.draw()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("centre", [0, 1e9])
def test_the_plot_draws_the_equation_that_it_names(centre):
    result = nbm.discover(dirty_circle() * [1, 3] + [centre, 5])
    ax = result.plot()
    assert legend(ax) == ["kept", "outliers", "equations[0]"]
    # NBM's own polynomial is too far from the equation to pass this.
    assert abs(result.equations[0](ax.collections[-1].get_paths()[0].vertices)).max() < 5e-4
    assert legend(nbm.compute(circle(), 0.011, max_degree=2).plot()) == ["kept", "polynomials[0]"]


@pytest.mark.parametrize("value", [0, 0.1, 1e9])
def test_the_plot_of_a_constant_column(value):
    ax = nbm.discover(np.column_stack([cloud(50, 1), np.full(50, value)])).plot()
    assert ax.collections[-1].get_paths()[0].vertices[:, 1] == pytest.approx(value)
    ax.figure.canvas.draw()
    result = nbm.discover(np.column_stack([dirty_circle(), np.full(200, value)]))
    ax = result.plot()
    kept, outliers = (dots.get_offsets()[:, 1] for dots in ax.collections)
    assert np.array_equal(kept, result.distances[result.inliers]) and kept.max() < 0.02 < outliers.min()
    ax.figure.canvas.draw()
    matplotlib.pyplot.close("all")


def test_other_plots():
    points = dirty_circle()
    points = np.column_stack([points, points.sum(axis=1)])
    kept, outliers = nbm.compute(points, 0.03, outliers=0.1).plot().collections
    assert outliers.get_offsets()[:, 1].min() > 10 * kept.get_offsets()[:, 1].max()
    assert nbm.compute([[10**200, 1], [-(10**200), 1]], 0).plot().get_xlabel() == "x"
    assert nbm.discover(cloud(60, 3)).plot().get_title().startswith("No equation found")
