"""papu alone, on problems too large for HiGHS."""

from ..families import Case, Size
from ..markdown import figure, papu_time, table
from ..papu import PapuRun
from .plan import Plan, Report, announce

TARGETS = [
    ("menu", Size(50, 12, 5000)),
    ("deterministic", Size(20, 8, 1000)),
    ("randomized-menu", Size(10, 5, 500)),
    ("randomized", Size(10, 5, 50)),
    ("deterministic", Size(20, 8)),
    ("menu", Size(20, 8)),
]


def run(plan: Plan) -> Report:
    """Reports time, status, memory and the work of the LP kernel."""
    report = Report()
    cases = [
        (kind, Case("ladder", size, seed))
        for kind, size in TARGETS
        if kind in plan.classes
        for seed in plan.seeds
    ]
    measure(plan, report, cases)
    return report


def measure(plan: Plan, report: Report, cases: list[tuple[str, Case]]) -> list[PapuRun]:
    """Solves each case in its class, and adds their table to the report."""
    solves, rows = [], []
    for kind, case in cases:
        announce(kind, case)
        solve = plan.papu.solve(case.generate(plan.papu.path), kind, plan.limit, memory=True)
        report.record(kind, case, solve)
        status = solve.status + ("" if solve.finished else f", gap {solve.upper - solve.lower:.1e}")
        memory = f"{figure(solve.peak_bytes / 2**20)} MiB" if solve.peak_bytes else "unknown"
        counts = ["unknown" if n is None else f"{n:,}" for n in (solve.programs, solve.fallbacks)]
        rows.append([kind, case, papu_time(solve, plan.limit), status, memory, *counts])
        solves.append(solve)
    header = ["class", "problem", "time", "status", "peak memory", "linear programs", "fallbacks"]
    report.blocks += [
        "papu alone, at the default gap. Memory is its peak resident size, from GNU time.",
        table(header, rows),
    ]
    return solves
