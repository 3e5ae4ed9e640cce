"""Seeded points for the tests."""

from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[3]

# The paper's Examples 6.1 and 6.3.
LINE = [[1, 1], [3, 2], ["5.1", 3]]
HYPERBOLA = [[1, 6], [2, 3], [2.449, 2.449], [3, 2], [6, 1]]
# Within 0.2% of p^2 = d^3.
ORBITS = [[100, 1001], [400, 7990], [900, 27020], [1600, 63950], [2500, 125100], [3600, 215900]]
STRAYS = [3, 50, 117]


def circle(count=200, centre=0.0):
    """Within 0.01 of the circle of radius 2 in each coordinate."""
    random = np.random.default_rng(1)
    angle = random.uniform(0, 2 * np.pi, count)
    return (
        2 * np.column_stack([np.cos(angle), np.sin(angle)]) + random.uniform(-0.01, 0.01, (count, 2)) + centre
    )


def dirty_circle(centre=0.0):
    points = circle(centre=centre)
    points[STRAYS] = np.array([[0.3, 0.1], [3, -2.5], [-1, 0.5]]) + centre
    return points


def far_line():
    """Near x = y + 12508.9. The errors average to 0, so that is the best fit too."""
    errors = cloud(100) / 100
    return np.arange(-50, 50).reshape(-1, 1) + errors - errors.mean(axis=0) + [12508.9, 0]


def cloud(count, dimension=2):
    return np.random.default_rng(2).uniform(-1, 1, (count, dimension))
