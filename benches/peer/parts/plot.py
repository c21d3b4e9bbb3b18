"""The picture of time against size."""

import math
from contextlib import AbstractContextManager
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..markdown import duration

# Seconds by size. A time-out is infinite.
Curve = dict[int, float]

STYLES = {
    "deterministic": ("#0072b2", "o"),
    "menu": ("#009e73", "s"),
    "randomized": ("#d55e00", "^"),
    "randomized-menu": ("#cc79a7", "D"),
}


def style() -> AbstractContextManager[None]:
    """Text stays text, and the same figures give the same file."""
    return mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "papu", "font.size": 9})


def save(figure: Figure, path: Path) -> None:
    """Writes a picture, with no date in it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def draw(panels: dict[str, dict[str, Curve]], limit: float, path: Path) -> None:
    """One panel for each quantity that grows, with a curve per class."""
    with style():
        figure = Figure(figsize=(7.5, 3.2), layout="constrained")
        grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for axes, (axis, curves) in zip(grid, panels.items(), strict=True):
            _panel(axes, axis, curves, limit)
        grid[0].set_ylabel("time of the whole process")
        handles, _ = grid[0].get_legend_handles_labels()
        if any(math.inf in c.values() for curves in panels.values() for c in curves.values()):
            label = f"time-out at {duration(limit)}"
            handles.append(Line2D([], [], color="0.3", marker="x", linestyle="", label=label))
        figure.legend(handles=handles, loc="outside upper center", ncols=5, frameon=False)
        save(figure, path)


def _panel(axes: Axes, axis: str, curves: dict[str, Curve], limit: float) -> None:
    for kind, curve in curves.items():
        color, marker = STYLES[kind]
        done = {size: seconds for size, seconds in curve.items() if math.isfinite(seconds)}
        axes.plot(list(done), list(done.values()), color=color, marker=marker, ms=4, label=kind)
        if len(done) < len(curve):
            sizes = list(curve)[-2:]
            times = [done.get(size, limit) for size in sizes]
            axes.plot(sizes, times, ":x", color=color, markevery=[len(sizes) - 1])
    axes.set(xscale="log", yscale="log", xlabel=axis)
    sizes = [size for curve in curves.values() for size in curve]
    ticks = [n * 10**e for e in (1, 2, 3) for n in (1, 2, 5)]
    ticks = sorted({min(sizes), *(tick for tick in ticks if min(sizes) <= tick <= max(sizes))})
    axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.yaxis.set_major_formatter(lambda seconds, _: duration(seconds))
    axes.minorticks_off()
    axes.grid(axis="y", color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
