"""What a buyer's questions take, beside a plain solve of the same problem."""

from ..families import Case, Size
from ..markdown import duration, figure, table
from ..papu import Example, fresh_copies
from .plan import Plan, Report, announce

ASSURED = "deterministic --assure 90%"
BOX = Size(10, 5)


def run(plan: Plan) -> Report:
    """Fails where a gap stays open, or an assured contract beats the bound on all contracts."""
    report, rows, vendor = Report(), [], plan.papu.example("vendor")
    examples = [vendor] + ([plan.papu.leaderboard(plan.leaderboard)] if plan.leaderboard else [])
    boxes = [Case(family, BOX, seed) for family in ("ladder", "scatter") for seed in plan.seeds]
    cases: list[Case | Example] = [*examples, *boxes]
    for case in cases:
        announce(ASSURED, case)
        problem = case.generate(plan.papu.path) if isinstance(case, Case) else case
        plain = plan.papu.solve(problem, "deterministic", plan.limit)
        assured = plan.papu.solve(problem, ASSURED, plan.limit, memory=True)
        report.record(ASSURED, case, assured, plain=plain.figures())
        if not assured.finished or assured.upper < plain.lower:
            report.failures.append(f"{case}: {assured.status}, at a regret of {assured.upper}")
        memory = f"{assured.peak_bytes / 2**20:.0f} MiB" if assured.peak_bytes else ""
        times = [duration(assured.seconds), figure(assured.seconds / plain.seconds)]
        rows.append([case, *times, memory, figure(plain.upper), figure(assured.upper)])
    header = [
        "problem",
        "`--assure 90%`",
        "times a plain solve",
        "memory",
        "plain regret",
        "its own",
    ]
    report.blocks.append(table(header, rows))
    with fresh_copies(plan.papu, plan.baseline) as builds:
        seconds = [papu.timed(vendor, "report -o -", plan.limit) for papu in builds]
    beside = [f", or {figure(seconds[0] / old)} of the baseline's time" for old in seconds[1:]]
    report.records.append({"report": seconds})
    report.blocks.append(f"The report on {vendor} takes {duration(seconds[0])}{''.join(beside)}.")
    return report
