"""papu beside another build of papu, such as the last release, on the same problems."""

from statistics import geometric_mean

from ..families import Case
from ..markdown import papu_time, table
from ..papu import TURNS, Papu, fresh_copies, quickest
from .plan import USUAL_SIZES, Plan, Report, announce
from .ratios import VENDOR_SIZE
from .targets import TARGETS


def run(plan: Plan) -> Report:
    """Fails where the two builds' bounds do not overlap."""
    if plan.baseline is None:
        return Report(["Left out, since neither `--baseline` nor `--commit` names a build."])
    with fresh_copies(plan.papu, plan.baseline) as builds:
        return _compare(plan, builds)


def _compare(plan: Plan, builds: list[Papu]) -> Report:
    report, rows = Report(), []
    ratios: dict[str, list[float]] = {kind: [] for kind in plan.classes}
    for kind in plan.classes:
        for case in _cases(kind, plan.seeds):
            announce(kind, case)
            new, old = quickest(builds, case.generate(plan.papu.path), kind, plan.limit)
            report.record(kind, case, new, baseline_seconds=old.seconds)
            if max(new.lower, old.lower) > min(new.upper, old.upper):
                report.failures.append(
                    f"{kind}, {case}: [{new.lower}, {new.upper}] misses the baseline's "
                    f"[{old.lower}, {old.upper}]"
                )
            ratio = ""
            if new.finished and old.finished:
                ratios[kind].append(new.seconds / old.seconds)
                ratio = f"{ratios[kind][-1]:.2f}"
            times = [papu_time(solve, plan.limit) for solve in (new, old)]
            rows.append([kind, case, *times, ratio, "yes" if new.output == old.output else "no"])
    summary = [
        [kind, len(own), f"{geometric_mean(own):.2f}", f"{max(own):.2f}"]
        for kind, own in ratios.items()
        if own
    ]
    report.blocks += [
        (
            "The ratio is papu's time over the baseline's, so below 1 is faster. The two take "
            f"{TURNS} turns each, and the quickest counts."
        ),
        table(["class", "both finished", "geometric mean", "greatest ratio"], summary),
        table(["class", "problem", "papu", "baseline", "ratio", "same JSON"], rows),
    ]
    return report


def _cases(kind: str, seeds: list[int]) -> list[Case]:
    """The problems of the parts `ratios` and `targets`."""
    shapes = [("ladder", USUAL_SIZES[kind]), ("scatter", USUAL_SIZES[kind])]
    shapes += [("catalogue", VENDOR_SIZE), *(("ladder", size) for k, size in TARGETS if k == kind)]
    return [Case(family, size, seed) for family, size in shapes for seed in seeds]
