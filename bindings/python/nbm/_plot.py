"""A picture of a result."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ._polynomial import Polynomial
from ._result import Result
from ._table import Floats

_GRID = 300
_CURVE_COLOURS = ("black", "tab:green", "tab:purple", "tab:orange")


def _scatter(ax: Axes, result: Result, x: Floats, y: Floats) -> None:
    kept = result.inliers
    size = float(np.clip(4000 / len(x), 1, 25))
    ax.scatter(
        x[kept], y[kept], size, "tab:blue", alpha=0.6, linewidths=0, label="kept", rasterized=len(x) > 1e4
    )
    if result.outliers:
        ax.scatter(x[~kept], y[~kept], 2 * size, "tab:red", marker="x", linewidths=0.8, label="outliers")


def _window(values: Floats, kept: Floats) -> tuple[float, float]:
    """Around the kept points, and those outliers that are near enough to leave them legible."""
    span = float(np.ptp(kept)) or max(abs(float(kept[0])), 1.0)
    near = values[(values >= kept.min() - span) & (values <= kept.max() + span)]
    return float(near.min()) - span / 12, float(near.max()) + span / 12


def plot(result: Result, shown: list[Polynomial], ax: Axes | None) -> Axes:
    if ax is None:
        ax = plt.subplots()[1]
    points = result.points
    # Matplotlib would read text between dollar signs as mathematics.
    names = [name.replace("$", r"\$") for name in result.names]
    if len(names) == 2:
        x, y = points.T
        windows = [_window(column, column[result.inliers]) for column in (x, y)]
        grid = np.meshgrid(*(np.linspace(low, high, _GRID) for low, high in windows))
        _scatter(ax, result, x, y)
        for i, g in enumerate(shown):
            values, colour = g(np.stack(grid, axis=-1)), _CURVE_COLOURS[i % len(_CURVE_COLOURS)]
            if values.min() < 0 < values.max():
                ax.contour(*grid, values, levels=[0], colors=colour, linewidths=1)
                ax.plot([], [], color=colour, linewidth=1, label=f"polynomials[{i}]")
        ax.set(xlim=windows[0], ylim=windows[1], xlabel=names[0], ylabel=names[1])
    elif shown:
        sizes = np.abs([g(points) for g in shown])
        typical = np.median(sizes[:, result.inliers], axis=1, keepdims=True)
        _scatter(
            ax,
            result,
            np.arange(len(points), dtype=float),
            (sizes / np.where(typical, typical, 1)).max(axis=0),
        )
        ax.set_yscale("symlog", linthresh=1)
        ax.set(xlabel="row", ylabel="greatest |g| over its median", ylim=(0, None))
    else:
        _scatter(ax, result, np.arange(len(points), dtype=float), points[:, -1])
        ax.set(xlabel="row", ylabel=names[-1], title="No equation found")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1.06 if ax.get_title() else 1), ncol=4, frameon=False)
    return ax
