"""The most expected profit: papu beside HiGHS, and then alone on large problems."""

from dataclasses import replace

from ..families import Case, Size
from ..papu import EXPECTED
from .matches import AGREED, METHOD, play, tables
from .plan import Plan, Report
from .targets import measure

BESIDE_HIGHS = {"deterministic": Size(10, 5, 25), "menu": Size(8, 4, 12)}
LARGE = {"deterministic": Size(10, 5, 1000), "randomized-menu": Size(10, 5, 200)}
TITLES = {"weights": "Types that differ in costs", "types": "Types with their own probabilities"}
# A large problem must close its gap within papu's default time limit and this much memory.
LARGE_SECONDS, LARGE_BYTES = 60, 2**30


def run(plan: Plan) -> Report:
    """Fails where the two solvers' bounds do not overlap, or a large problem is too much."""
    report = Report([METHOD])
    for extra, title in TITLES.items():
        cases = _cases(plan, BESIDE_HIGHS, ["ladder", "scatter"], extra)
        if matches := [play(plan, report, kind, case) for kind, case in cases]:
            report.blocks += [f"### {title}", *tables(matches)]
    if report.records and not report.failures:
        report.blocks.append(AGREED)
    # One seed keeps the run short, since each of these may take a minute.
    _hold_large(replace(plan, seeds=plan.seeds[:1], limit=LARGE_SECONDS), report)
    return report


def _hold_large(plan: Plan, report: Report) -> None:
    cases = [pair for extra in TITLES for pair in _cases(plan, LARGE, ["ladder"], extra)]
    if not cases:
        return
    report.blocks.append("### Large problems")
    solves = measure(plan, report, cases)
    for (kind, case), solve in zip(cases, solves, strict=True):
        if not solve.finished:
            report.failures.append(f"{kind}, {case}: the gap is still open ({solve.status})")
        if (solve.peak_bytes or 0) > LARGE_BYTES:
            report.failures.append(f"{kind}, {case}: it takes more than 1 GiB")


def _cases(
    plan: Plan, sizes: dict[str, Size], families: list[str], extra: str
) -> list[tuple[str, Case]]:
    return [
        (kind + EXPECTED, Case(family, size, seed, extra))
        for kind, size in sizes.items()
        if kind in plan.classes
        for family in families
        for seed in plan.seeds
    ]
