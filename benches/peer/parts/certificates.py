"""What a certificate costs: its size, and the times to write it and to check it."""

import json
import statistics

from ..families import Case, Size
from ..markdown import figure, papu_time, table
from ..papu import EXPECTED, TWO_ITEMS
from .plan import Plan, Report, announce

# Each class with its flags, a size of the ordered family, and the shape of a continuous set.
# The first rows are small. The others take from a tenth of a second to a few seconds to solve.
ROWS: list[tuple[str, Size, str | None]] = [
    ("deterministic", Size(10, 5, 100), None),
    ("menu", Size(10, 5, 100), None),
    (TWO_ITEMS, Size(10, 5, 100), None),
    ("randomized", Size(10, 5, 25), None),
    ("randomized-menu", Size(10, 5, 25), None),
    ("deterministic", Size(10, 5), "box"),
    ("deterministic", Size(30, 10, 2000), None),
    ("deterministic" + EXPECTED, Size(10, 5, 1000), None),
    ("deterministic --objective ratio", Size(25, 9, 1500), None),
    ("menu", Size(50, 12, 5000), None),
    ("randomized", Size(10, 5, 100), None),
    ("randomized-menu", Size(10, 5, 200), None),
    ("deterministic", Size(50, 12), "box"),
    ("deterministic", Size(20, 8), "ball"),
    ("menu", Size(20, 8), "ball"),
    ("deterministic", Size(20, 8), "diamond"),
    ("randomized", Size(6, 4), "box"),
    ("randomized-menu", Size(10, 5), "scaled"),
]


def run(plan: Plan) -> Report:
    """Fails where a certificate is not verified."""
    report, rows, checks, writes = Report(), [], [], []
    for kind, size, shape in ROWS:
        if kind.split()[0] not in plan.classes:
            continue
        for seed in plan.seeds:
            case = Case("ladder", size, seed, shape=shape)
            announce(kind, case)
            problem = case.generate(plan.papu.path)
            plain = plan.papu.solve(problem, kind, plan.limit)
            proved = plan.papu.solve(problem, kind, plan.limit, certify=True)
            check = plan.papu.verify(problem, proved.output, plan.limit)
            length = len(json.dumps(json.loads(proved.output)["certificate"]))
            report.record(
                kind, case, plain, certified=proved.figures(), bytes=length, check=check._asdict()
            )
            if check.failure:
                report.failures.append(f"{kind}, {case}: {check.failure}")
            # Noise may make a quick solve seem slower than the same solve with a certificate.
            writes.append(max(proved.seconds - plain.seconds, 0) / plain.seconds)
            checks.append(check.seconds / plain.seconds)
            status = f"{plain.status} → {proved.status}"
            status = f"still {plain.status}" if plain.status == proved.status else status
            costs = [figure(length / 1000), figure(writes[-1]), figure(checks[-1])]
            rows.append([kind, case, papu_time(plain, plan.limit), *costs, status])
    header = ["class", "problem", "solve", "size, kB", "to write", "to check", "status"]
    report.blocks += [
        (
            "The time to write is that of `solve --certify` less that of `solve`, and the time to "
            "check is that of `papu verify`. Both are multiples of the solve, and their medians "
            f"are {figure(statistics.median(writes))} and {figure(statistics.median(checks))}."
        ),
        table(header, rows),
    ]
    return report
