"""What the functions give."""

import json
import subprocess
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from shapes import HYPERBOLA, LINE, ORBITS, ROOT, STRAYS, circle, cloud, dirty_circle, far_line

import nbm


def terms(polynomial):
    return {tuple(t["exponents"]): Fraction(t["coefficient"]) for t in polynomial["terms"]}


@pytest.mark.parametrize("name", ["paper-1.1", "paper-6.3-wide", "cubic-lex", "cubic-degrevlex", "tie-exact"])
def test_the_independent_results(name):
    case = json.loads((ROOT / f"tests/cases/{name}.json").read_text())
    points = [line.split(",") for line in (ROOT / f"tests/cases/{name}.csv").read_text().split()]
    result = nbm.compute(points, case["tolerance"].split(","), case["order"])
    assert result.order_ideal == [tuple(term) for term in case["order_ideal"]]
    assert [list(g.terms.items()) for g in result.polynomials] == [
        list(terms(g).items()) for g in case["polynomials"]
    ]


def test_limits_and_orders():
    result = nbm.compute(LINE, [0.15, 0], max_degree=1)
    assert (len(result.polynomials), result.skipped_by_degree, result.stopped_early) == (1, True, False)
    assert nbm.compute(LINE, [0.15, 0], max_polynomials=1).stopped_early
    assert not nbm.compute(LINE, [0.15, 0], max_degree=10**30).skipped_by_degree
    assert nbm.compute(LINE, [0.15, 0], np.array([[1, 1], [0, 1]])).polynomials[0].head == (0, 1)


def test_analysis():
    result = nbm.compute(LINE, ["0.15", 0])
    assert list(result.tolerance) == [Fraction(3, 20), 0] and result.conclusion is None
    assert str(result.simplest()[0]) == "x - 2*y + 1" and result.stability() == "stable"
    witness, shift = result.witnesses()[0], np.array([0.15, 0])
    assert (
        witness.exact and all(witness(result.points - shift) < 0) and all(witness(result.points + shift) > 0)
    )
    assert [g.head for g in result.border_basis()] == [(1, 0), (1, 1), (0, 3), (1, 2)]
    joint = result.joint_witness()
    assert (
        joint.radius == pytest.approx(1 / 6, abs=1e-3)
        and abs(joint.polynomials[0](joint.points)).max() < 1e-9
    )
    assert len(result.joint_witness([1]).polynomials) == 1
    assert [(v.term, v.accepted) for v in result.verdicts][:2] == [((0, 1), True), ((1, 0), False)]
    assert result.verdicts[3].point is None and result.verdicts[3].precision == "counting"
    measures = result.measures()
    assert measures.residuals == pytest.approx([0.0162, 0], abs=1e-3)
    assert measures.error_bars[0][(0, 1)] == pytest.approx(0.15) and measures.flip_factors[
        1
    ] == pytest.approx(1 / 6)


def test_what_is_not_found():
    result = nbm.compute(HYPERBOLA, 0.018)
    assert result.joint_witness() is None and result.stability() == "unstable"
    assert nbm.compute(LINE, 100).border_basis() is None
    # NBM's test is only necessary: it emits a conic at half the points' real error.
    assert nbm.compute(circle(), 0.005, max_degree=2).witnesses() == [None]


def test_rules():
    three = [[0], [1], [2]]
    assert [len(nbm.compute(three, 0.9, rule=rule).order_ideal) for rule in ("nbm", "witnessed")] == [1, 2]
    soi = nbm.compute(LINE, [0.023, 0], rule="soi")
    assert soi.polynomials[0].degree == 1 and nbm.compute(LINE, [0.023, 0]).polynomials[0].degree == 2
    assert soi.verdicts[1].precision == "numerical" and "not proved" in repr(soi)


def test_discovery():
    points = dirty_circle()
    result = nbm.discover(points)
    assert [str(g) for g in result.equations] == ["x^2 + y^2 - 4"] and result.proved == [True]
    assert result.outliers == STRAYS and result.inliers.sum() == 197
    assert (result.conclusion, result.degree) == ("found", 2) and all(abs(result.noise - 0.006) < 0.003)
    assert result.tolerance_range[0] <= 1 <= result.tolerance_range[1]
    assert all(result.equation_tolerance >= result.tolerance)
    again = nbm.compute(points[result.inliers], result.tolerance, result.order, result.degree)
    assert again.polynomials == result.polynomials
    assert [v.point for v in result.verdicts] == [
        np.flatnonzero(result.inliers)[v.point] for v in again.verdicts
    ]
    assert "x^2 + y^2 - 4 = 0" in repr(result) and "x^{2} + y^{2} - 4 = 0" in result._repr_latex_()


@pytest.mark.parametrize("search", [nbm.discover, partial(nbm.compute, tolerance=0.011, outliers=0.1)])
def test_the_finding(search):
    points = dirty_circle()
    result, radial = search(points), abs(np.hypot(*points.T) - 2)
    assert result.standing == "within_noise" and result.distances.shape == (200,)
    assert result.distances[result.inliers] == pytest.approx(radial[result.inliers], abs=0.003)
    assert result.distances[STRAYS] == pytest.approx(radial[STRAYS], rel=0.25)
    assert result.remarks[0].startswith("Within noise") and "rows 3, 50, 117" in " ".join(result.remarks)
    lines, latex = repr(result).splitlines(), result._repr_latex_()
    assert lines[0] == result.remarks[0] and lines[1].startswith("x^2")
    assert lines[1 - len(result.remarks) :] == result.remarks[1:]
    assert latex.index("Within noise") < latex.index("x^{2}") < latex.index("Outliers")


def test_a_plain_result_has_no_finding():
    result = nbm.compute(LINE, 0.15)
    assert (result.standing, result.distances, result.remarks) == (None, None, [])


def test_a_pattern_is_named_as_the_doubt():
    x = np.arange(200.0)
    with pytest.warns(nbm.FitWarning) as caught:
        result = nbm.discover(np.column_stack([x, x + np.sin(x / 5)]))
    assert (result.standing, result.conclusion) == ("approximate", "ambiguous")
    assert str(caught[0].message).splitlines() == result.remarks and caught[0].filename == __file__
    assert "pattern" in result.remarks[0] and "cover too little" not in repr(result)


def test_measured_equations_show_decimals():
    result = nbm.discover(far_line())
    (g,) = result.equations
    assert repr(g) == "x - y - 12508.9" and "\nx - y - 12508.9 = 0\n" in repr(result)
    assert "12508.9" in g._repr_latex_() and "12508.9" in result._repr_latex_()
    assert g.to_text() == "x - y - 125089/10" and g.terms[0, 0] == Fraction(-125089, 10)
    assert repr(nbm.discover([[t, 2 * t + 1] for t in range(40)]).equations) == "[x - 1/2*y + 1/2]"


def test_proportions_between_points():
    sizes = np.where(np.arange(200) % 2, 1.0, 20.0).reshape(-1, 1)
    points = circle()
    points += (sizes - 1) * cloud(200) / 200
    result = nbm.discover(points, sizes)
    assert (str(result.equations), result.outliers) == ("[x^2 + y^2 - 4]", [])


def test_discovery_of_nothing_and_of_too_little():
    result = nbm.discover(cloud(200))
    assert (result.conclusion, result.polynomials, result.outliers, result.noise) == ("nothing", [], [], None)
    assert (result.standing, result.distances, result.remarks) == (None, None, [repr(result)])
    assert "too few points" in repr(nbm.discover(LINE))
    arc = circle(2000)
    with pytest.warns(nbm.FitWarning, match="other equations"):
        assert nbm.discover(arc[arc[:, 0] > 1.5]).conclusion == "ambiguous"


def test_discovery_on_integers():
    result = nbm.discover([[t, t * t - 3] for t in range(-20, 20)])
    assert result.polynomials[0].terms == {(2, 0): 1, (0, 1): -1, (0, 0): -3} and result.exact
    assert result.standing == "exact" and result.distances.max() < 1e-9


def test_outliers_at_a_known_tolerance():
    result = nbm.compute(dirty_circle(), 0.011, outliers=0.1)
    assert result.outliers == STRAYS and str(result.simplest()[0]) == "x^2 + y^2 - 4"


def test_the_command_agrees(tmp_path):
    np.savetxt(tmp_path / "points.csv", dirty_circle(), "%.5f", ",")
    theirs = json.loads(
        subprocess.check_output(["nbm", tmp_path / "points.csv", "--exact", "--format", "json"])
    )
    ours = nbm.discover(np.loadtxt(tmp_path / "points.csv", str, delimiter=","))
    assert ours.outliers == theirs["outliers"] and ours.polynomials[0].terms == terms(
        theirs["polynomials"][0]
    )
    assert ours.standing == theirs["shapes"][0]["standing"]
    assert ours.distances == pytest.approx(theirs["distances"], rel=1e-3)
    assert [line.replace("3, 50, 117", "4, 51, 118") for line in ours.remarks] == theirs["search"]["remarks"]
    assert subprocess.check_output(["nbm", "--version"], text=True).split()[1] == nbm.__version__


def test_laws():
    found = nbm.laws(ORBITS, "0.5%", names="d p")
    assert isinstance(found, list) and found[0].terms == {(3, 0): -1, (0, 2): 1} and str(found) == "p^2 = d^3"
    assert (found.ties, found.too_few_points, found.errors) == (1, False, []) and found.degrees[2] >= 3
    ranked = nbm.laws([[*row, 7] for row in ORBITS], terms=2)
    assert ranked[0].head == (0, 2, 0) and ranked.errors[0] < 0.005 and ranked.constants == [2]
    assert "\\%" in ranked._repr_latex_()
    with pytest.warns(nbm.FitWarning, match="Too few"):
        nbm.laws(ORBITS[:2], "5%")
    with pytest.raises(ValueError, match="terms"):
        nbm.laws(ORBITS, "1%", 0)


@pytest.mark.parametrize("method", ["grid", "aggregation", "subdivision"])
def test_thinning(method):
    means, groups, weights = nbm.thin([[0, 0], [50, 30], [1, 0], [0, 1]], 6, method)
    assert means.tolist() == [[Fraction(1, 3)] * 2, [50, 30]]
    assert groups.tolist() == [0, 1, 0, 0] and weights.tolist() == [3, 1]
    assert nbm.thin([[0.0], [0.5]], 6, method).points.dtype == float
