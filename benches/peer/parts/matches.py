"""One problem given to both papu and HiGHS, and the tables of many such matches."""

from dataclasses import asdict, dataclass
from statistics import geometric_mean

from ..families import Case
from ..highs.program import GAP
from ..highs.runner import PeerRun, gap_for, run_all
from ..markdown import duration, figure, papu_time, table, time_out
from ..papu import PapuRun
from .plan import Plan, Report, announce

METHOD = (
    "The ratio is the time of HiGHS's fastest formulation, without Python's start-up, over "
    "that of papu's whole process. A time-out is not a time: such problems stay out of the "
    "mean, and their ratios are only known to be at least the limit over papu's time."
)
AGREED = f"On every problem the two solvers' bounds overlap, to within {GAP:g} × scale."


@dataclass(frozen=True)
class Match:
    """`peer` is the fastest formulation that finished, if any did."""

    kind: str
    case: Case
    papu: PapuRun
    peer: PeerRun | None
    limit: float

    @property
    def ratio(self) -> float:
        """Where only HiGHS timed out, the least that the ratio can be."""
        return ((self.peer and self.peer.seconds) or self.limit) / self.papu.seconds

    def row(self) -> list[object]:
        """This match in the table of details."""
        if self.papu.finished:
            ratio = figure(self.ratio) if self.peer else f"at least {figure(self.ratio)}"
        else:
            ratio = "below 1" if self.peer else "unknown"
        seconds = self.peer and self.peer.seconds
        return [
            self.kind,
            self.case,
            papu_time(self.papu, self.limit),
            duration(seconds) if seconds else time_out(self.limit),
            self.peer.formulation if self.peer else "",
            ratio,
        ]


def play(plan: Plan, report: Report, kind: str, case: Case) -> Match:
    """Adds a failure to the report where the two solvers' bounds do not overlap."""
    announce(kind, case)
    problem = case.generate(plan.papu.path)
    gap = gap_for(problem) * problem.scale
    # On a list, that gap is papu's default.
    papu = plan.papu.solve(problem, f"{kind} --gap {gap}" if problem.box else kind, plan.limit)
    peers = run_all(problem, kind, plan.limit)
    report.record(kind, case, papu, highs=[asdict(peer) for peer in peers])
    # HiGHS's bounds hold only up to its feasibility tolerance, which is as large as a list's gap.
    slack = GAP * problem.scale
    report.failures += [
        f"{kind}, {case}: papu has [{papu.lower}, {papu.upper}], "
        f"but HiGHS ({peer.formulation}) has [{peer.lower}, {peer.upper}]"
        for peer in peers
        if max(papu.lower, peer.lower) > min(papu.upper, peer.upper) + slack
    ]
    if papu.finished and papu.upper - papu.lower > 1.001 * gap:
        report.failures.append(f"{kind}, {case}: [{papu.lower}, {papu.upper}] is called optimal")
    finished = (peer for peer in peers if peer.seconds)
    fastest = min(finished, key=lambda peer: peer.seconds or peer.limit, default=None)
    return Match(kind, case, papu, fastest, plan.limit)


def tables(matches: list[Match]) -> list[str]:
    """A row for each class, and then a row for each match."""
    summary = ["class", "both finished", "geometric mean", "least ratio"]
    summary += ["only HiGHS timed out", "their least ratio", "papu timed out"]
    details = ["class", "problem", "papu", "HiGHS", "formulation", "ratio"]
    kinds = dict.fromkeys(match.kind for match in matches)
    return [
        table(summary, (_summary(kind, matches) for kind in kinds)),
        table(details, (match.row() for match in matches)),
    ]


def _summary(kind: str, matches: list[Match]) -> list[object]:
    own = [match for match in matches if match.kind == kind]
    exact = [match.ratio for match in own if match.papu.finished and match.peer]
    floors = [match.ratio for match in own if match.papu.finished and not match.peer]
    return [
        kind,
        f"{len(exact)} of {len(own)}",
        figure(geometric_mean(exact)) if exact else "",
        figure(min(exact)) if exact else "",
        len(floors),
        f"at least {figure(min(floors))}" if floors else "",
        len(own) - len(exact) - len(floors),
    ]
