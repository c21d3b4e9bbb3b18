"""What a sweep of the audit rate takes, beside one solve of the same problem."""

from ..markdown import duration, figure, table
from .plan import Plan, Report, announce

SWEEPS = ["sweep --audit", "sweep --audit --objective worst-case", "sweep --audit --steps 100"]
TARGET_SECONDS = 1


def run(plan: Plan) -> Report:
    """Fails where a sweep misses its target."""
    report, rows, support = Report(), [], plan.papu.example("support")
    solve = plan.papu.timed(support, "solve --json", plan.limit)
    for sweep in SWEEPS:
        announce(sweep, support)
        seconds = plan.papu.timed(support, sweep, plan.limit)
        report.records.append({"command": sweep, "seconds": seconds, "solve": solve})
        if seconds >= TARGET_SECONDS:
            report.failures.append(f"`{sweep}` on {support} takes {duration(seconds)}")
        rows.append([f"`{sweep}`", duration(seconds), figure(seconds / solve)])
    report.blocks.append(table([f"on {support}", "time", "times one solve"], rows))
    return report
