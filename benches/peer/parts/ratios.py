"""papu beside HiGHS on the same problems."""

from ..families import Case, Size
from ..papu import TWO_ITEMS
from .matches import AGREED, METHOD, play, tables
from .plan import USUAL_SIZES, Plan, Report

VENDOR_SIZE = Size(50, 3, 12)


def run(plan: Plan) -> Report:
    """Fails where the two solvers' bounds do not overlap."""
    report = Report([METHOD])
    kinds = [*plan.classes, TWO_ITEMS] if "menu" in plan.classes else plan.classes
    groups = {"Ordered and unordered actions": ["ladder", "scatter"], "Vendors": ["catalogue"]}
    for title, families in groups.items():
        matches = [
            play(plan, report, kind, Case(family, size, seed))
            for kind in kinds
            for family in families
            for size in [VENDOR_SIZE if family == "catalogue" else USUAL_SIZES[kind]]
            for seed in plan.seeds
        ]
        report.blocks += [f"### {title}", *tables(matches)]
    if not report.failures:
        report.blocks.append(AGREED)
    return report
