"""What each optional engine gains: papu with it, and with it switched off."""

from typing import NamedTuple

from ..families import Case, Size
from ..markdown import duration, table
from ..papu import PapuRun
from .plan import Plan, Report, announce


class Trial(NamedTuple):
    """A problem of the ordered family on which an engine runs."""

    engine: str
    size: Size
    shape: str | None
    # What follows `--class`.
    kind: str
    # A time limit of its own, for an engine that runs only once time is up.
    limit: float | None = None


TRIALS = [
    Trial("moving-scenarios", Size(20, 8), "ball", "deterministic"),
    Trial("moving-scenarios", Size(20, 8), "box", "menu"),
    Trial("moving-scenarios", Size(3, 3), "box", "deterministic"),
    Trial("grids", Size(10, 5), "scaled", "randomized --gap 1e-3"),
    Trial("double-oracle", Size(6, 4), "box", "randomized"),
    Trial("double-oracle", Size(10, 5), "box", "randomized --gap 5e-3"),
    Trial("intervals", Size(10, 5), "scaled", "randomized-menu --gap 1e-3"),
    Trial("descent", Size(6, 4), "scaled", "randomized --max-draws 4"),
    Trial("value-iteration", Size(10, 5, 500), None, "randomized-menu"),
    Trial("value-iteration", Size(20, 8, 2000), None, "randomized-menu --gap 1e-4"),
    Trial("relaxations", Size(6, 4, 10), None, "randomized-menu --margin 0.01"),
    Trial("few-scenarios", Size(20, 8, 2000), None, "randomized-menu", limit=0.01),
]


def run(plan: Plan) -> Report:
    """Fails where the two runs' bounds do not overlap."""
    report, rows = Report(), []
    trials = [trial for trial in TRIALS if trial.kind.split()[0] in plan.classes]
    for engine, size, shape, kind, limit in trials:
        for seed in plan.seeds:
            case = Case("ladder", size, seed, shape=shape)
            announce(kind, case)
            both = [
                plan.papu.solve(case.generate(plan.papu.path), words, limit or plan.limit)
                for words in (kind, f"{kind} --without {engine}")
            ]
            report.record(kind, case, both[0], engine=engine, without=both[1].figures())
            if max(solve.lower for solve in both) > min(solve.upper for solve in both):
                report.failures.append(
                    f"{kind}, {case}: the bounds without {engine} do not overlap"
                )
            rows.append([engine, case, kind, *map(_outcome, both)])
    report.blocks += [
        "The time of the whole process. Where the gap stayed open, the bounds stand beside it.",
        table(["engine", "problem", "class", "with it", "without"], rows),
    ]
    return report


def _outcome(solve: PapuRun) -> str:
    bounds = "" if solve.finished else f", {solve.lower:.4f} to {solve.upper:.4f}"
    return duration(solve.seconds) + bounds
