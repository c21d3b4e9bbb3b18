"""The time to a given gap on continuous sets and on long lists, beside a baseline."""

import math
from dataclasses import dataclass, replace

from ..families import Case
from ..markdown import duration, figure, table
from ..papu import TURNS, Example, Papu, PapuRun, fresh_copies, quickest
from ..problem import Problem
from ..rows import ROWS, Row
from . import boxes
from .gap_plot import Panel, Trace, draw
from .plan import Plan, Report, announce

# For the plot, a solve is run again with these shares of its time as the limit.
EARLIER = (1 / 100, 1 / 20, 1 / 4)
# One thread is set against two where papu took at most this share of the limit.
THREADS_SHARE = 0.25

METHOD = (
    "A time is that of the whole process. Where the gap was not reached, the gap that was stands "
    "beside the time. The ratio is the baseline's time over papu's, so above 1 is faster. Where "
    "the baseline did not reach the gap, papu is timed again to the gap that it did reach, and "
    "the ratio names that gap. The baseline's time is then that of its whole run."
)


@dataclass(frozen=True)
class Trial:
    """A row, with the problem of one seed."""

    number: int
    row: Row
    case: Case | Example
    problem: Problem | Example

    def words(self, gap: float | None = None) -> str:
        """What follows `--class`, for the row's gap or another."""
        return f"{self.row.kind} --gap {gap or self.row.gap!r}"

    def cells(self) -> list[object]:
        """How a table names it."""
        seed = self.case.seed if isinstance(self.case, Case) else ""
        return [self.number, self.row, self.row.kind, seed]


def run(plan: Plan) -> Report:
    """Fails where two runs' bounds do not overlap, or where the result depends on the threads."""
    with fresh_copies(plan.papu, plan.baseline) as builds:
        report = _measure(plan, builds)
    peers = boxes.run(plan)
    report.blocks += peers.blocks
    report.records += peers.records
    report.failures += peers.failures
    return report


def _measure(plan: Plan, builds: list[Papu]) -> Report:
    report, rows, thread_rows = Report(), [], []
    panels: dict[int, Panel] = {}
    for trial in _trials(plan):
        announce(trial.words(), trial.case)
        runs = [
            papu.solve(trial.problem, trial.words(), plan.limit, memory=True) for papu in builds
        ]
        cells = [cell for solve in runs for cell in _figures(solve)]
        if plan.baseline:
            cells.append(_ratio(plan, report, builds[0], trial, *runs))
        rows.append([*trial.cells(), f"{trial.row.gap:g}", *cells])
        traces = []
        if trial.number not in panels:
            traces = [_trace(papu, trial, last) for papu, last in zip(builds, runs, strict=True)]
            panels[trial.number] = Panel(f"{trial.row}\n{trial.row.kind}", trial.row.gap, traces)
        others = [solve.figures() for solve in runs[1:]]
        report.record(trial.words(), trial.case, runs[0], baseline=others, traces=traces)
        _check_overlap(report, trial, runs)
        is_quick = runs[0].finished and runs[0].seconds <= THREADS_SHARE * plan.limit
        if trial.row.is_continuous and is_quick:
            thread_rows.append([*trial.cells(), *_threads(plan, report, builds[0], trial)])
    names = ["row", "problem", "class", "seed"]
    header = [*names, "gap", "papu", "memory", "draws"]
    header += ["baseline", "memory", "draws", "ratio"] if plan.baseline else []
    report.blocks += [
        METHOD,
        table(header, rows),
        (
            f"One thread and two take {TURNS} turns each, and the quickest counts. These are the "
            f"continuous sets that papu solved within {duration(THREADS_SHARE * plan.limit)}."
        ),
        table([*names, "one thread", "two threads", "speed-up", "same JSON"], thread_rows),
    ]
    if panels:
        draw(list(panels.values()), plan.plot)
    return report


def _trials(plan: Plan) -> list[Trial]:
    trials = []
    for number in (number for number in plan.rows if ROWS[number].kind in plan.classes):
        row = ROWS[number]
        if row.size is None:
            example = plan.papu.example(row.source)
            trials.append(Trial(number, row, example, example))
            continue
        for seed in plan.seeds:
            case = Case("ladder", row.size, seed, shape=row.source if row.is_continuous else None)
            trials.append(Trial(number, row, case, case.generate(plan.papu.path)))
    return trials


def _figures(solve: PapuRun) -> list[object]:
    time = duration(solve.seconds) + ("" if solve.finished else f", gap {solve.gap:.2g}")
    return [time, f"{solve.peak_bytes / 2**20:.0f} MiB" if solve.peak_bytes else "", solve.draws]


def _ratio(plan: Plan, report: Report, papu: Papu, trial: Trial, new: PapuRun, old: PapuRun) -> str:
    label = ""
    if not old.finished:
        if not math.isfinite(old.gap):
            return "unknown"
        new = papu.solve(trial.problem, trial.words(old.gap), plan.limit)
        report.record(trial.words(old.gap), trial.case, new)
        _check_overlap(report, trial, [new, old])
        label = f", to gap {old.gap:.2g}"
    return ("" if new.finished else "below ") + figure(old.seconds / new.seconds) + label


def _check_overlap(report: Report, trial: Trial, runs: list[PapuRun]) -> None:
    if max(solve.lower for solve in runs) > min(solve.upper for solve in runs):
        bounds = " and ".join(f"[{solve.lower}, {solve.upper}]" for solve in runs)
        report.failures.append(f"{trial.row.kind}, {trial.case}: {bounds} do not overlap")


def _trace(papu: Papu, trial: Trial, last: PapuRun) -> Trace:
    """The time and the gap of some solves that are cut short, and of the `last` one."""
    limits = [share * last.seconds for share in EARLIER]
    runs = [papu.solve(trial.problem, trial.words(), limit, repeat=False) for limit in limits]
    # A solve runs a little past its limit, so one that is cut short may be no quicker.
    sooner = [solve for solve in runs if solve.seconds < last.seconds and not solve.finished]
    return sorted((solve.seconds, solve.gap) for solve in [*sooner, last])


def _threads(plan: Plan, report: Report, papu: Papu, trial: Trial) -> list[object]:
    setups = [replace(papu, threads=count) for count in (1, 2)]
    one, two = quickest(setups, trial.problem, trial.words(), plan.limit, repeat=False)
    report.record(trial.words(), trial.case, one, threads=1)
    report.record(trial.words(), trial.case, two, threads=2)
    times = [_figures(solve)[0] for solve in (one, two)]
    if not (one.finished and two.finished):
        return [*times, "", ""]
    if one.output != two.output:
        report.failures.append(f"{trial.row.kind}, {trial.case}: the result depends on the threads")
    return [*times, f"{one.seconds / two.seconds:.2f}", "yes" if one.output == two.output else "no"]
