"""A risk-averse agent: papu beside SciPy, pricing every action of the same problems."""

import json
import time

from ..families import Case, Size
from ..markdown import duration, figure, table
from ..slsqp import UTILITIES, least_pay
from .plan import Plan, Report, announce

SIZE = Size(50, 20, 1)
TARGET_SECONDS = 1
# Two pays agree if they are within this share.
AGREEMENT = 1e-6


def run(plan: Plan) -> Report:
    """Fails where papu misses its target or is beaten by the peer."""
    report, rows = Report(), []
    cases = [Case(family, SIZE, seed) for family in ("ladder", "scatter") for seed in plan.seeds]
    for name, utility in UTILITIES.items():
        words = f"optimal --json --utility {name} --outside-option {utility.outside_option}"
        for case in cases:
            announce(name, case)
            problem = case.generate(plan.papu.path)
            seconds = plan.papu.timed(problem, words, plan.limit)
            actions = json.loads(plan.papu.printed(problem, words, plan.limit))["actions"]
            start = time.perf_counter()
            pays = [least_pay(problem, utility, action) for action in range(SIZE.actions)]
            peer = time.perf_counter() - start
            bought = [(one["min_pay"], pay) for one, pay in zip(actions, pays, strict=True)]
            priced = [(own, pay) for own, pay in bought if own]
            gap = max(1 - own["lower"] / own["expected"] for own, _ in priced)
            agreed = sum(
                pay is not None and pay <= (1 + AGREEMENT) * o["expected"] for o, pay in priced
            )
            is_beaten = any(
                pay is not None and (own is None or pay < (1 - AGREEMENT) * own["lower"])
                for own, pay in bought
            )
            if seconds >= TARGET_SECONDS or is_beaten:
                cause = "SciPy pays less" if is_beaten else duration(seconds)
                report.failures.append(f"{name}, {case}: {cause}")
            report.records.append(
                {"utility": name, "case": str(case), "papu": seconds, "peer": peer}
            )
            times = [duration(seconds), duration(peer), figure(peer / seconds)]
            rows.append([name, case, *times, f"{agreed} of {len(priced)}", f"{gap:.0e}"])
    header = [
        "utility",
        "problem",
        "papu",
        "SciPy",
        "ratio",
        "pays that SciPy matches",
        "widest gap",
    ]
    report.blocks.append(table(header, rows))
    return report
