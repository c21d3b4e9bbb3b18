"""How often to audit."""

import json
from dataclasses import dataclass

from . import _papu
from ._arrays import Names
from ._contract import Contract, Path, check_page
from ._plots import Plot
from ._problem import Problem, checked
from ._results import Document
from ._run import Observer, Settings, finish
from ._studies import searched
from ._values import AS_THE_REGRET, Regret, Sampling, Value, Valued


@dataclass(frozen=True)
class AuditPoint(Valued):
    """The best contract at one audit `rate`, and the `profit` that it is sure of."""

    rate: float
    profit: float
    cases: Names
    status: str
    regret: Regret
    contract: Contract
    sampling: Sampling | None = None
    value: Value = AS_THE_REGRET


@dataclass(frozen=True, eq=False, repr=False)
class AuditSweep(Document):
    """The best contract at each rate of audits on `verdicts`. `points[best]` earns the most."""

    points: tuple[AuditPoint, ...]
    best: int
    verdicts: Names
    objective: str = "regret"
    notes: tuple[str, ...] = ()

    @classmethod
    def _read(cls, text: str) -> "AuditSweep":
        data = json.loads(text, parse_int=float)
        points = tuple(
            AuditPoint(p["rate"], p["profit"], tuple(p["cases"]), *searched(p, tuple(p["cases"])))
            for p in data["points"]
        )
        verdicts, notes = tuple(data["verdicts"]), tuple(data.get("notes", ()))
        return cls(points, int(data["best"]), verdicts, data["objective"], notes, _json=text)

    def plot(self, unit: str | None = None) -> Plot:
        """The worst-case profit against the rate. `unit` is for the axis, such as "USD"."""
        return Plot(*_papu.plot("audits", self._json, unit))

    def _view(self) -> _papu.View:
        return _papu.View.audit_sweep(self._json)


def sweep_audit(
    problem: Problem,
    contract_class: str = "deterministic",
    *,
    steps: int | None = None,
    objective: str = "regret",
    confidence: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    max_draws: int | None = None,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    round: float | None = None,
    report: Path | None = None,
    progress: Observer | None = None,
) -> AuditSweep:
    """The best contract at audit rates from 0 to 100%, and the rate that is sure to earn most.

    The verdicts that have a rate are audited, or all if none has. The rates are `steps + 1` even
    ones, or by default closer where they are low and beside the best. They share one time limit.
    `report` is a path for an HTML page, with the plot.
    """
    settings, native = Settings.among(locals()), checked(problem)._native
    check_page(report)
    found = finish(settings.start(progress).sweep_audit(native, steps), AuditSweep._read)
    if report is not None:
        _papu.write(report, _papu.audit_report(native, found.to_json()))
    return found
