"""The picture of the gap against time."""

import math
from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from .plot import save, style

# Pairs of seconds and the gap that was reached in them.
Trace = list[tuple[float, float]]

BUILDS = [("papu", "#0072b2", "o"), ("baseline", "#d55e00", "s")]
COLUMNS = 4
# A gap that is far below its target, or 0, is drawn at this share of the target.
LEAST_SHARE = 0.3


class Panel(NamedTuple):
    """One problem, with a trace for papu and perhaps one for the baseline."""

    title: str
    target: float
    traces: list[Trace]


def draw(panels: list[Panel], path: Path) -> None:
    """A small panel for each problem. They share the axis of time."""
    columns, rows = min(COLUMNS, len(panels)), math.ceil(len(panels) / COLUMNS)
    with style():
        figure = Figure(figsize=(max(4, 1.9 * columns), 0.6 + 1.7 * rows), layout="constrained")
        grid = figure.subplots(rows, columns, sharex=True, squeeze=False).ravel()
        for place, (axes, panel) in enumerate(zip(grid, panels, strict=False)):
            _panel(axes, panel)
            axes.tick_params(labelbottom=place + columns >= len(panels))
        for axes in grid[len(panels) :]:
            axes.remove()
        times = [point[0] for panel in panels for trace in panel.traces for point in trace]
        grid[0].set_xlim(min(times) / 1.5, 1.5 * max(times))
        figure.supxlabel("seconds for the whole process", fontsize="medium")
        figure.supylabel("gap between the bounds", fontsize="medium")
        handles, _ = grid[0].get_legend_handles_labels()
        figure.legend(handles=handles, loc="outside upper center", ncols=3, frameon=False)
        save(figure, path)


def _panel(axes: Axes, panel: Panel) -> None:
    least, most = LEAST_SHARE * panel.target, 10 * panel.target
    for (name, color, marker), trace in zip(BUILDS, panel.traces, strict=False):
        points = [(seconds, max(gap, least)) for seconds, gap in trace if math.isfinite(gap)]
        times, gaps = [point[0] for point in points], [point[1] for point in points]
        axes.plot(times, gaps, color=color, marker=marker, ms=3.5, label=name)
        most = max([most, *gaps])
    axes.axhline(panel.target, color="0.4", linestyle="--", linewidth=0.8, label="target")
    axes.set(xscale="log", yscale="log", ylim=(0.7 * least, 1.5 * most))
    axes.set_title(panel.title, fontsize="medium")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(numticks=7))
        axis.set_major_formatter(lambda value, _: f"{value:.10f}".rstrip("0").rstrip("."))
    axes.minorticks_off()
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
