"""One thread against two, on solves that take longer than a second."""

from dataclasses import replace

from ..families import Case, Size
from ..markdown import papu_time, table
from ..papu import TURNS, Papu, quickest
from .plan import Plan, Report, announce

LONG_SECONDS = 1.0

# Each class climbs its sizes until a solve is long enough.
SIZES = {
    "deterministic": [(20, 8, 200), (20, 8, 1000), (25, 9, 1500), (30, 10, 2000), (40, 12, 5000)],
    "menu": [(50, 12, 5000), (80, 16, 10_000), (120, 20, 20_000), (200, 30, 20_000)],
    "randomized": [(10, 5, 25), (10, 5, 35), (10, 5, 50), (10, 5, 100), (15, 6, 100), (15, 6, 200)],
    "randomized-menu": [(10, 5, 200), (10, 5, 500), (10, 5, 1500), (20, 8, 1000)],
}


def run(plan: Plan) -> Report:
    """Fails where two finished solves print different results."""
    report = Report()
    rows = []
    for kind in plan.classes:
        for seed in plan.seeds:
            case = _long_case(replace(plan.papu, threads=1), kind, seed, plan.limit)
            setups = [replace(plan.papu, threads=count) for count in (1, 2)]
            one, two = quickest(setups, case.generate(plan.papu.path), kind, plan.limit)
            report.record(kind, case, one, threads=1)
            report.record(kind, case, two, threads=2)
            speed_up = same = ""
            if one.finished and two.finished:
                speed_up = f"{one.seconds / two.seconds:.2f}"
                same = "yes" if one.output == two.output else "no"
                if one.output != two.output:
                    report.failures.append(f"{kind}, {case}: the result depends on the threads")
            times = [papu_time(solve, plan.limit) for solve in (one, two)]
            rows.append([kind, case, *times, speed_up, same])
    report.blocks += [
        (
            "Each problem is the first of a rising series to take one thread a second, or the "
            f"last. One thread and two take {TURNS} turns each, and the quickest counts."
        ),
        table(["class", "problem", "one thread", "two threads", "speed-up", "same JSON"], rows),
    ]
    return report


def _long_case(papu: Papu, kind: str, seed: int, limit: float) -> Case:
    for size in SIZES[kind]:
        case = Case("ladder", Size(*size), seed)
        announce(kind, case)
        if papu.solve(case.generate(papu.path), kind, limit).seconds > LONG_SECONDS:
            break
    return case
