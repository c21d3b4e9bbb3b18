"""papu beside scenario generation on HiGHS, on boxes that are small enough for that."""

from ..families import Case, Size
from ..highs.boxes import BOX_GAP
from .matches import AGREED, METHOD, play, tables
from .plan import Plan, Report

SIZES = [Size(4, 3), Size(5, 4)]
CLASSES = ["deterministic", "menu"]


def run(plan: Plan) -> Report:
    """Fails where the two solvers' bounds do not overlap."""
    report = Report()
    matches = [
        play(plan, report, kind, Case("ladder", size, seed))
        for kind in CLASSES
        if kind in plan.classes
        for size in SIZES
        for seed in plan.seeds
    ]
    if matches:
        report.blocks += [f"On boxes, papu and HiGHS both stop at a gap of {BOX_GAP:g} × scale."]
        report.blocks += [METHOD, *tables(matches), *([] if report.failures else [AGREED])]
    return report
