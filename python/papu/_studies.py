"""What `compare`, the sweeps and `report` return."""

import html
import json
import os
from dataclasses import dataclass
from typing import Any

from . import _papu
from ._arrays import Array, Names, frozen
from ._contract import Contract, Path
from ._plots import Plot
from ._results import Document, Solution
from ._values import AS_THE_REGRET, Regret, Sampling, Value, Valued


@dataclass(frozen=True)
class ComparisonRow(Valued):
    """A class with bounds on its best value, or a simple contract with bounds on its own."""

    name: str
    status: str
    regret: Regret
    contract: Contract
    sampling: Sampling | None = None
    value: Value = AS_THE_REGRET


@dataclass(frozen=True)
class SizeRow(Valued):
    """The best "menu" of up to `size` items, or "randomized" one of so many draws. None is any."""

    contract_class: str
    size: int | None
    status: str
    regret: Regret
    contract: Contract
    value: Value = AS_THE_REGRET


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Document):
    """Every class, beside the contract that is best for the central guess.

    `sizes` is the price of simplicity: the best value for each number of items, and of draws.
    """

    rows: tuple[ComparisonRow, ...]
    notes: tuple[str, ...]
    sizes: tuple[SizeRow, ...] = ()
    objective: str = "regret"

    @classmethod
    def _read(cls, text: str, outcomes: Names) -> "Comparison":
        data = json.loads(text)
        rows = tuple(ComparisonRow(row["name"], *searched(row, outcomes)) for row in data["rows"])
        sizes = tuple(
            SizeRow(row["class"], row["size"], *searched(row, outcomes)[:3], Value._of(row))
            for row in data.get("sizes", ())
        )
        notes, objective = tuple(data.get("notes", ())), data.get("objective", "regret")
        return cls(rows, notes, sizes, objective, _json=text)

    def plot(self, unit: str | None = None) -> Plot:
        """The value of each class. `unit` is for the axis, such as "USD"."""
        return Plot(*_papu.plot("classes", self._json, unit))

    def _view(self) -> _papu.View:
        return _papu.View.comparison(self._json)


@dataclass(frozen=True)
class SweepPoint(Valued):
    """The best value at one size of the cost set: `delta` 0 is its center, and 1 is all of it."""

    delta: float
    status: str
    regret: Regret
    contract: Contract
    sampling: Sampling | None = None
    value: Value = AS_THE_REGRET


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Document):
    """The best value as the cost set shrinks to `center`."""

    center: Array
    points: tuple[SweepPoint, ...]
    objective: str = "regret"
    notes: tuple[str, ...] = ()

    @classmethod
    def _read(cls, text: str, outcomes: Names) -> "Sweep":
        data = json.loads(text, parse_int=float)
        points = tuple(SweepPoint(p["delta"], *searched(p, outcomes)) for p in data["points"])
        objective, notes = data.get("objective", "regret"), tuple(data.get("notes", ()))
        return cls(frozen(data["center"]), points, objective, notes, _json=text)

    def plot(self, unit: str | None = None) -> Plot:
        """The best value against the uncertainty. `unit` is for the axis, such as "USD"."""
        return Plot(*_papu.plot("sweep", self._json, unit))

    def _view(self) -> _papu.View:
        return _papu.View.sweep(self._json)


@dataclass(frozen=True)
class AssuredPoint(Valued):
    """The best contract that had to `assure` some profit, and what it does assure."""

    assure: float | None
    assured: float
    status: str
    regret: Regret
    contract: Contract
    sampling: Sampling | None = None
    value: Value = AS_THE_REGRET


@dataclass(frozen=True, eq=False, repr=False)
class AssuredSweep(Document):
    """The best value as more profit must be assured."""

    points: tuple[AssuredPoint, ...]
    objective: str = "regret"
    notes: tuple[str, ...] = ()

    @classmethod
    def _read(cls, text: str, outcomes: Names) -> "AssuredSweep":
        data = json.loads(text, parse_int=float)
        points = tuple(
            AssuredPoint(p.get("assure"), p["assured"], *searched(p, outcomes))
            for p in data["points"]
        )
        return cls(points, data["objective"], tuple(data.get("notes", ())), _json=text)

    def plot(self, unit: str | None = None) -> Plot:
        """The best value against the assured profit. `unit` is for the axis, such as "USD"."""
        return Plot(*_papu.plot("assurance", self._json, unit))

    def _view(self) -> _papu.View:
        return _papu.View.assured_sweep(self._json)


@dataclass(frozen=True, repr=False)
class Report:
    """One HTML page that works offline, the solution that it recommends, and its term sheet."""

    html: str
    solution: Solution
    terms: str = ""
    _plots: tuple[Plot, ...] = ()

    @property
    def plots(self) -> dict[str, Plot]:
        """The page's plots by name, such as "payments" and "earnings", in its order."""
        return {plot.name: plot for plot in self._plots}

    def save(self, path: Path) -> None:
        """Writes the page, or for a name that ends with `.md` the terms, whole or not at all."""
        is_markdown = os.path.splitext(path)[1].lower() in (".md", ".markdown")
        _papu.write(path, self.terms if is_markdown and self.terms else self.html)

    def __repr__(self) -> str:
        outcomes = self.solution.contract.outcomes or ()
        return _papu.View.report(self.solution.to_json(), outcomes).text()

    def _repr_html_(self) -> str:
        page = html.escape(self.html)
        return f'<iframe sandbox srcdoc="{page}" style="width:100%;height:40em;border:0"></iframe>'


def searched(
    data: dict[str, Any], outcomes: Names
) -> tuple[str, Regret, Contract, Sampling | None, Value]:
    """What every search has: its status, regret, contract, figure at a confidence, and value."""
    contract = Contract._read(data["contract"], outcomes)
    regret, sampling = Regret._read(data["regret"]), Sampling._beside(data)
    return data["status"], regret, contract, sampling, Value._of(data)
