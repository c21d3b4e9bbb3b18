"""`solve --confidence` beside a pattern search in Python, in time and in the regret it leaves."""

import statistics
import sys
import time
import warnings

from ..markdown import duration, figure, table
from ..package import install
from .plan import Plan, Report

JUDGING_DRAWS = 10_000
REPEATS = 3
# papu's contract may have this many times the peer's regret.
ALLOWED = 1.02


def run(plan: Plan) -> Report:
    """Fails where papu's contract is clearly worse than the peer's, on draws that neither saw."""
    install()
    import papu

    from .. import pattern

    problems = {"vendor": papu.example("vendor")}
    if plan.leaderboard:
        rewards = {"fail": 0, "pass_second_try": 135, "pass_first_try": 225}
        with warnings.catch_warnings(action="ignore", category=papu.PapuWarning):
            problems["leaderboard"] = papu.Problem.load(
                plan.leaderboard, rewards=rewards, cost="total_cost_usd", spread=0.5
            )
    report, rows, seed = Report(), [], plan.seeds[0]
    for name, problem in problems.items():
        print(f"  confidence: {name}", file=sys.stderr)
        times = []
        for _ in range(REPEATS):
            start = time.perf_counter()
            found = papu.solve(
                problem,
                confidence=pattern.CONFIDENCE,
                time_limit=plan.limit,
                threads=plan.papu.threads,
            )
            times.append(time.perf_counter() - start)
        start = time.perf_counter()
        payments, _, calls = pattern.search(problem, seed)
        ours, theirs = statistics.median(times), time.perf_counter() - start
        judge = pattern.Truths(problem, JUDGING_DRAWS, seed + 2)
        regrets = [judge.quantile(found.contract.payments), judge.quantile(payments)]
        stated = found.sampling.value if found.sampling else float("nan")
        label = f"{name}, {len(problem.actions)} actions"
        speeds = [duration(ours), duration(theirs), figure(theirs / ours)]
        rows.append([label, *speeds, *map(figure, [stated, *regrets])])
        report.records.append(
            {"problem": name, "seconds": [ours, theirs], "calls": calls, "regrets": regrets}
        )
        if regrets[0] > ALLOWED * regrets[1]:
            report.failures.append(f"{name}: papu's 95% regret is above the pattern search's")
    header = ["problem", "papu", "peer", "ratio", "papu's figure", "its 95% regret", "the peer's"]
    report.blocks += [
        f"The 95% regrets are of {JUDGING_DRAWS:,} other draws, each judged by `evaluate`.",
        table(header, rows),
    ]
    return report
