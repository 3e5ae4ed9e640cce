"""Pickles are a stored format. To add one for a new version of it, run this file."""

import copy
import pickle
import pickletools
import random
import warnings
from pathlib import Path

import numpy as np
import pytest
from shapes import LINE, ORBITS, ROOT, STRAYS, circle, cloud, dirty_circle, far_line

import nbm
from nbm._library import PICKLE_VERSION

STORED = sorted(Path(__file__).parent.glob("format-*.pickle"))
FAR = 1e9


def again(value):
    return pickle.loads(pickle.dumps(value))


def table(name):
    return np.loadtxt(ROOT / f"tests/cases/{name}.csv", delimiter=",", ndmin=2)


@pytest.mark.parametrize(
    ("points", "tolerance"),
    [
        (circle(40, FAR), 0.02),
        (circle(40) * [1e100, 1e-50], [2e98, 2e-52]),
        (circle(30), 0),
        (2.0 ** np.arange(25).reshape(-1, 1), 0),
        (np.vstack([cloud(8) * 1e-9, [[1, 1]]]), 0),
        (table("constant-column"), 0.01),
        (table("lone-outlier"), 0),
        (LINE, "0.15"),
        (table("tie-exact"), 0),
    ],
)
def test_values_are_the_same_to_the_bit(points, tolerance):
    result = nbm.compute(points, tolerance, max_degree=2 if np.max(tolerance != 0) else None)
    probes = np.vstack([result.points, result.points * (1 + 1e-10)])
    assert result.polynomials
    for g, h in zip(result.polynomials, again(again(result)).polynomials, strict=True):
        assert (g, g.exact, g.head, str(g)) == (h, h.exact, h.head, str(h)) and np.array_equal(
            g(probes), h(probes)
        )


@pytest.mark.parametrize(
    "make",
    [
        lambda: nbm.discover(dirty_circle(FAR)),
        lambda: nbm.compute(dirty_circle(), 0.011, outliers=0.1),
        lambda: nbm.compute(dirty_circle(), np.full((200, 2), 0.011) + cloud(200) / 1e4, outliers=0.1),
        lambda: nbm.compute(LINE, ["3%", 0], [[0, 1], [1, 0]], max_polynomials=1),
        lambda: nbm.compute(LINE, [0.023, 0], rule="soi"),
        lambda: nbm.discover(cloud(50)),
        lambda: nbm.discover(far_line()),
        lambda: nbm.discover(dirty_circle(), 1 + cloud(200) / 4),
    ],
)
def test_a_result_does_all_that_it_did(make):
    result = make()
    for other in again(result), copy.deepcopy(result):
        assert repr(other) == repr(result) and other.verdicts == result.verdicts
        assert np.array_equal(other.points, result.points) and np.array_equal(
            other.tolerance, result.tolerance
        )
        assert (other.standing, other.remarks) == (result.standing, result.remarks)
        assert np.array_equal(other.distances, result.distances)
        assert repr(other.equations) == repr(result.equations)
        assert other.witnesses() == result.witnesses() and other.stability() == result.stability()


def test_laws():
    found = nbm.laws(ORBITS)
    assert again(found) == found and vars(again(found)) == vars(found)


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_stored_pickles(path):
    far, values, line, steep, steep_values, laws = pickle.loads(path.read_bytes())
    assert far.outliers == STRAYS and far.polynomials[0](far.points).tolist() == values
    assert abs(far.polynomials[0](far.points[far.inliers])).max() < 0.06
    assert str(line.polynomials[0]) == "x - 41/20*y + 16/15" and str(line.simplest()[0]) == "x - 2*y + 1"
    assert steep([[3.0], [1000.0]]).tolist() == steep_values and str(laws) == "y^2 = x^3"


def test_a_pickle_from_before_the_standing():
    far = pickle.loads(STORED[0].read_bytes())[0]
    for result in far, again(far):
        assert (result.standing, result.distances, result.remarks) == (None, None, [])
        assert repr(result).startswith(f"{far.equations[0]} = 0\n") and "Conclusion: found" in repr(result)
        assert "x^{2}" in result._repr_latex_() and result.witnesses()[0].head == (2, 0)


def test_the_current_format_is_stored_and_names_nothing_private():
    assert STORED[-1].name == f"format-{PICKLE_VERSION}.pickle"
    names = [name for op, name, _ in pickletools.genops(pickle.dumps(examples(), 3)) if op.name == "GLOBAL"]
    assert {name.split()[0] for name in names} == {"nbm"}


def test_a_later_format_is_refused():
    g = nbm.compute(LINE, 0.15).polynomials[0]
    state = g.__getstate__()
    with pytest.raises(ValueError, match="upgrade"):
        g.__setstate__({**state, "version": PICKLE_VERSION + 1})
    with pytest.raises(ValueError, match="format 2"):
        g.__setstate__({**state, "saved": "2" + state["saved"][1:]})


def test_damaged_text_is_refused_or_harmless():
    source, refused = random.Random(1), 0
    for g in nbm.compute(LINE, 0.15).polynomials + nbm.compute(circle(9), 0).polynomials + [examples()[3]]:
        state = g.__getstate__()
        for _ in range(200):
            words = state["saved"].split()
            words[source.randrange(len(words))] = source.choice(
                ["0", "-1", "3", "ffff", "f" * 40, "", "z", "1 1"]
            )
            try:
                damaged = nbm.Polynomial.__new__(nbm.Polynomial)
                damaged.__setstate__({**state, "saved": " ".join(words)})
                assert str(damaged) and damaged(np.ones((1, len(g.names)))).shape == (1,)
            except ValueError:
                refused += 1
    assert refused > 300


def examples():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        far = nbm.discover(dirty_circle(FAR))
    steep = nbm.compute(2.0 ** np.arange(25).reshape(-1, 1), 0).polynomials[0]
    values, steep_values = far.polynomials[0](far.points).tolist(), steep([[3.0], [1000.0]]).tolist()
    return far, values, nbm.compute(LINE, ["0.15", 0]), steep, steep_values, nbm.laws(ORBITS, "0.5%")


if __name__ == "__main__":
    with Path(__file__).with_name(f"format-{PICKLE_VERSION}.pickle").open("xb") as file:
        pickle.dump(examples(), file, 4)
