"""papu's time against scenarios and against actions, up to ten times the usual size."""

import math
from dataclasses import replace
from statistics import median

from ..families import Case, Size
from ..markdown import duration, table, time_out
from .plan import USUAL_SIZES, Plan, Report, announce
from .plot import Curve, draw

FACTORS = (1, 2, 3, 5, 10)


def run(plan: Plan) -> Report:
    """Writes the plot, and gives its figures as tables."""
    report = Report()
    report.blocks.append(
        "Ordered actions and 5 outcomes; the median over seeds "
        f"{', '.join(map(str, plan.seeds))}. A series ends at its first time-out."
    )
    panels = {}
    for axis in ("scenarios", "actions"):
        curves = panels[axis] = {kind: _curve(plan, report, kind, axis) for kind in plan.classes}
        rows = [
            [kind, USUAL_SIZES[kind]]
            + [duration(t) if math.isfinite(t) else time_out(plan.limit) for t in curve.values()]
            + [""] * (len(FACTORS) - len(curve))
            for kind, curve in curves.items()
        ]
        header = ["class", "usual size", *(f"{axis} × {factor}" for factor in FACTORS)]
        report.blocks.append(table(header, rows))
    draw(panels, plan.limit, plan.plot)
    return report


def _curve(plan: Plan, report: Report, kind: str, axis: str) -> Curve:
    curve = {}
    usual = USUAL_SIZES[kind]
    for factor in FACTORS:
        count = factor * getattr(usual, axis)
        curve[count] = _median_time(plan, report, kind, replace(usual, **{axis: count}))
        if math.isinf(curve[count]):
            break
    return curve


def _median_time(plan: Plan, report: Report, kind: str, size: Size) -> float:
    """Infinite once half of the seeds have timed out."""
    times = []
    for seed in plan.seeds:
        case = Case("ladder", size, seed)
        announce(kind, case)
        solve = plan.papu.solve(case.generate(plan.papu.path), kind, plan.limit)
        report.record(kind, case, solve)
        times.append(solve.seconds if solve.finished else math.inf)
        if 2 * times.count(math.inf) >= len(plan.seeds):
            return math.inf
    return median(times)
