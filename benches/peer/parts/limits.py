"""How long papu goes on past its time limit and past Ctrl-C, and its memory, on vast problems."""

import tempfile
from pathlib import Path

from ..families import Case, Size
from ..markdown import duration, table
from .plan import Plan, Report, announce

# The seconds that a whole process may go on past its stop.
MOST_OVERRUN = 1.0
MOST_BYTES = 1 << 30
KINDS = [
    "threshold",
    "deterministic",
    "deterministic --objective ratio --margin 0.001",
    "deterministic --max-payment 0.5 --round 0.001",
    "deterministic --assure 90%",
    "menu",
    "randomized",
    "randomized-menu",
]
LISTS = [Size(25, 20, 200_000), Size(1000, 50, 5000), Size(100, 500, 1000)]
SETS = [
    (Size(1000, 50), "box"),
    (Size(100, 500), "box"),
    (Size(1000, 50), "scaled"),
    (Size(200, 10), "ball"),
    (Size(1000, 50), "ball"),
    (Size(1000, 50), "diamond"),
    (Size(50, 5), "polytope"),
    (Size(300, 20), "polytope"),
]
CERTIFIED = [Size(500, 10), Size(1000, 10)]


def run(plan: Plan) -> Report:
    """Fails where papu overruns, or takes too much memory."""
    report, rows, seed = Report(), [], plan.seeds[0]
    cases = [Case("ladder", size, seed) for size in LISTS]
    cases += [Case("ladder", Size(20, 10, 10_000), seed, extra="types")]
    cases += [Case("ladder", size, seed, shape=shape) for size, shape in SETS]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.json")
        for case in cases:
            announce("each class", case)
            file.write_text(case.generate(plan.papu.path).to_json())
            rows.append([case, *_worst(plan, report, case, file)])
    report.blocks.append(table(["problem", "past the limit", "past Ctrl-C", "memory"], rows))
    rows = []
    for case in (Case("ladder", size, seed) for size in CERTIFIED):
        announce("--certify", case)
        problem = case.generate(plan.papu.path)
        found = plan.papu.solve(problem, "deterministic", 10, memory=True, certify=True)
        report.record("deterministic --certify", case, found)
        failure = plan.papu.verify(problem, found.output, 60).failure
        if failure or (found.peak_bytes or 0) > MOST_BYTES:
            report.failures.append(f"{case}, certified: {failure or 'too much memory'}")
        bounds = f"{found.lower:.4g} to {found.upper:.4g}"
        rows.append([case, duration(found.seconds), bounds, _mebibytes(found.peak_bytes)])
    report.blocks.append(table(["certified", "time", "bounds", "memory"], rows))
    return report


def _worst(plan: Plan, report: Report, case: Case, file: Path) -> list[str]:
    """The longest overrun of each kind over the classes, and the most memory."""
    overruns, peak = [], 0
    for interrupt in (False, True):
        stops = {k: plan.papu.stopped(file, k, plan.limit, interrupt=interrupt) for k in KINDS}
        for kind, stop in stops.items():
            names = {"problem": str(case), "class": kind, "interrupt": interrupt}
            report.records.append({**names, **stop._asdict()})
            peak = max(peak, stop.peak_bytes or 0)
            if stop.overrun > MOST_OVERRUN or (stop.peak_bytes or 0) > MOST_BYTES:
                report.failures.append(f"{case}, {kind}{', Ctrl-C' * interrupt}: {stop}")
        overruns.append(duration(max(0, *(stop.overrun for stop in stops.values()))))
    return [*overruns, _mebibytes(peak)]


def _mebibytes(size: int | None) -> str:
    return f"{size / 2**20:.0f} MiB" if size else ""
