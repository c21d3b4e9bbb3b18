"""After signing: the choice of a trial offer, and a solve with a year of history."""

import json
import random

from ..markdown import duration, figure, table
from ..papu import Example
from .plan import Plan, Report, announce

PILOT = "pilot --trials 2500 --volume 50000 --json"
# The most seconds for a pilot, on the vendor example and on a leaderboard.
PILOT_SECONDS = (2, 10)
PERIODS = 12
# The tasks in each period. With few, more actions fit, and the set has more pieces.
TASKS = (2_500, 100)
DECLINED = {"declined": True}
# The most that a solve with those periods may take.
SECONDS, BYTES = 1, 300 * 2**20


def run(plan: Plan) -> Report:
    """Fails where a gap stays open, or a run passes its time or its memory."""
    report, rows = Report(), []
    examples = [plan.papu.example("vendor")]
    examples += [plan.papu.leaderboard(plan.leaderboard)] if plan.leaderboard else []
    for example, most in zip(examples, PILOT_SECONDS, strict=False):
        announce("pilot", example)
        plain = plan.papu.solve(example, "deterministic", plan.limit).seconds
        seconds = plan.papu.timed(example, PILOT, plan.limit)
        report.records.append({"pilot": str(example), "seconds": seconds})
        rows.append([example, "`pilot`", duration(seconds), figure(seconds / plain), ""])
        if seconds > most:
            report.failures.append(f"{example}: the pilot took {duration(seconds)}")
        for tasks in TASKS:
            cases = [with_history(example, tasks, seed) for seed in plan.seeds]
            runs = [plan.papu.solve(one, "deterministic", plan.limit, memory=True) for one in cases]
            for case, found in zip(cases, runs, strict=True):
                report.record("deterministic", case, found)
                if not found.finished or found.seconds > SECONDS or (found.peak_bytes or 0) > BYTES:
                    report.failures.append(f"{case}: {found.status} in {duration(found.seconds)}")
            slowest, peak = max(one.seconds for one in runs), max(r.peak_bytes or 0 for r in runs)
            what = f"`solve`, {PERIODS} periods of {tasks:,} tasks"
            memory = f"{peak / 2**20:.0f} MiB" if peak else ""
            rows.append([example, what, duration(slowest), figure(slowest / plain), memory])
    header = ["problem", "command", "the slowest", "times a plain solve", "memory"]
    report.blocks.append(table(header, rows))
    return report


def with_history(example: Example, tasks: int, seed: int) -> Example:
    """The problem after periods with random payments, which one agent of its box answered."""
    problem, rng = json.loads(example.text), random.Random(seed)
    rows = [action["counts"] for action in problem["actions"]]
    box, history = problem["costs"], []
    costs = [rng.uniform(low, high) for low, high in zip(box["low"], box["high"], strict=True)]
    for _ in range(PERIODS):
        share = rng.uniform(0.1, 0.5)
        rewards = [outcome["reward"] for outcome in problem["outcomes"]]
        payments = [round(share * reward, 2) for reward in rewards]
        payments[1] = round(payments[1] * rng.random(), 2)
        pays = [sum(n * p for n, p in zip(row, payments, strict=True)) / sum(row) for row in rows]
        gain, row = max((pay - cost, row) for pay, cost, row in zip(pays, costs, rows, strict=True))
        seen = rng.choices(range(len(row)), weights=row, k=tasks)
        counts = [seen.count(outcome) for outcome in range(len(row))]
        history.append({"payments": payments} | ({"counts": counts} if gain >= 0 else DECLINED))
    name = f"{example.name}, {tasks} tasks, seed {seed}"
    return Example(name, json.dumps(problem | {"format": "papu-problem/3", "history": history}))
