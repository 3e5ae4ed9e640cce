"""A picture of points and their polynomials."""

import math
import textwrap
from fractions import Fraction
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ._polynomial import Polynomial
from ._table import Floats

_GRID = 300
_CURVE_COLOURS = ("black", "tab:green", "tab:purple", "tab:orange")


class Picture(NamedTuple):
    names: tuple[str, ...]
    points: Floats
    kept: NDArray[np.bool_]
    curves: dict[str, Polynomial]
    """By their names in the legend."""
    distances: Floats | None
    title: str


def _scatter(ax: Axes, kept: NDArray[np.bool_], x: Floats, y: Floats) -> None:
    size = float(np.clip(4000 / len(x), 1, 25))
    ax.scatter(
        x[kept], y[kept], size, "tab:blue", alpha=0.6, linewidths=0, label="kept", rasterized=len(x) > 1e4
    )
    if not kept.all():
        ax.scatter(x[~kept], y[~kept], 2 * size, "tab:red", marker="x", linewidths=0.8, label="outliers")


def _window(values: Floats, kept: Floats) -> tuple[float, float]:
    """Around the kept points, and those outliers that are near enough to leave them legible."""
    span, size = float(np.ptp(kept)), abs(float(kept[0]))
    if span <= _GRID * np.spacing(size):
        # The column is constant, or so nearly that doubles hold no grid across it.
        span = size or 1.0
    near = values[(values >= kept.min() - span) & (values <= kept.max() + span)]
    return float(near.min()) - span / 12, float(near.max()) + span / 12


def _on_grid(g: Polynomial, xs: Floats, ys: Floats) -> Floats:
    """A positive multiple of the values, with a row for each y."""
    if not g.exact:
        return g(np.stack(np.meshgrid(xs, ys), axis=-1))
    # Exact values are too slow, and doubles would cancel far from the origin. So the origin moves, exactly.
    terms, powers = g.terms, range(g.degree + 1)
    moved = np.array([[terms.get((i, j), 0) for i in powers] for j in powers], object)
    bases = []
    for axis in xs, ys:
        centre, unit = axis[_GRID // 2], axis[-1] - axis[_GRID // 2]
        a, b = Fraction(centre), Fraction(unit)
        binomials = [[math.comb(e, k) * a ** max(e - k, 0) * b**k for k in powers] for e in powers]
        moved = (moved @ np.array(binomials, object)).T
        bases.append(np.vander((axis - centre) / unit, len(powers), increasing=True))
    values: Floats = bases[1] @ (moved / abs(moved).max()).astype(float) @ bases[0].T
    return values


def _plane(ax: Axes, picture: Picture) -> None:
    x, y = picture.points.T
    windows = [_window(column, column[picture.kept]) for column in (x, y)]
    xs, ys = (np.linspace(low, high, _GRID) for low, high in windows)
    _scatter(ax, picture.kept, x, y)
    for i, (label, g) in enumerate(picture.curves.items()):
        values, colour = _on_grid(g, xs, ys), _CURVE_COLOURS[i % len(_CURVE_COLOURS)]
        if values.min() < 0 < values.max():
            ax.contour(xs, ys, values, levels=[0], colors=colour, linewidths=1)
            ax.plot([], [], color=colour, linewidth=1, label=label)
    ax.set(xlim=windows[0], ylim=windows[1])


def _by_row(ax: Axes, kept: NDArray[np.bool_], sizes: Floats, label: str) -> None:
    finite = np.isfinite(sizes)
    greatest = float(sizes[finite].max(initial=0)) or 1.0
    # An infinite one stands above all the others.
    sizes = np.where(finite, sizes, 10 * greatest)
    _scatter(ax, kept, np.arange(len(sizes), dtype=float), sizes)
    # Exact points have distances of 0, or of rounding errors.
    ax.set_yscale("symlog", linthresh=max(float(np.median(sizes[kept])), 1e-6 * greatest))
    ax.set(xlabel="row", ylabel=label, ylim=(0, None))


def plot(picture: Picture, ax: Axes | None) -> Axes:
    if ax is None:
        ax = plt.subplots()[1]
    points, kept = picture.points, picture.kept
    # Matplotlib would read text between dollar signs as mathematics.
    names = [name.replace("$", r"\$") for name in picture.names]
    if len(names) == 2:
        _plane(ax, picture)
        ax.set(xlabel=names[0], ylabel=names[1])
    elif picture.distances is not None:
        _by_row(ax, kept, picture.distances, "distance from the shape")
    elif picture.curves:
        sizes = np.abs([g(points) for g in picture.curves.values()])
        typical = np.median(sizes[:, kept], axis=1, keepdims=True)
        _by_row(ax, kept, (sizes / np.where(typical, typical, 1)).max(axis=0), "greatest |g| over its median")
    else:
        _scatter(ax, kept, np.arange(len(points), dtype=float), points[:, -1])
        ax.set(xlabel="row", ylabel=names[-1])
    if picture.title:
        ax.set_title(textwrap.fill(picture.title, 70), fontsize="medium")
    else:
        height = 1.06 if ax.get_title() else 1
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, height), ncol=4, frameon=False)
    return ax
