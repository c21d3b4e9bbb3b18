"""Small problems with the terms that buyers ask for, all of which should close at once."""

import statistics

from ..markdown import duration, table
from ..ordinary import generate
from ..papu import Example
from .plan import Plan, Report

COUNT = 5_000
# All but this share of the problems should close within so many seconds.
SLOW_SHARE, QUICK = 0.01, 0.05
# So many of the slowest are named.
NAMED = 10


def run(plan: Plan) -> Report:
    """Fails where a gap stays open, or if too many are slow."""
    report, runs = Report(), []
    for case in map(generate, range(plan.seeds[0], plan.seeds[0] + COUNT)):
        problem = Example(str(case), case.text)
        found = plan.papu.solve(problem, case.kind, plan.limit, repeat=False)
        report.record(case.kind, problem, found)
        runs.append((found.seconds, case, found))
        if not found.finished or found.seconds > plan.limit:
            report.failures.append(f"{case}, {case.kind}: {found.lower} to {found.upper}")
    runs.sort(key=lambda run: -run[0])
    slow = sum(run[0] > QUICK for run in runs)
    if slow > SLOW_SHARE * COUNT:
        report.failures.append(f"{slow} problems took over {duration(QUICK)}")
    median = duration(statistics.median(run[0] for run in runs))
    report.blocks.append(
        f"Of {COUNT:,} problems, {sum(run[2].finished for run in runs):,} closed, and "
        f"{1 - slow / COUNT:.1%} within {duration(QUICK)}. The median is {median}."
    )
    rows = [[case, f"`{case.kind}`", duration(time), found.status] for time, case, found in runs]
    report.blocks.append(table(["problem", "class", "time", "status"], rows[:NAMED]))
    return report
