"""What `optimal`, `compare`, `sweep` and `report` return."""

import html
import json
from dataclasses import dataclass
from typing import Any

from . import _papu
from ._arrays import Array, Names, frozen
from ._contract import Contract, Path
from ._record import Record
from ._results import Document, Regret, Sampling, Solution


@dataclass(frozen=True, eq=False)
class Purchase(Record):
    """Payments that buy an action, and their expected value under it."""

    payments: Array
    expected: float


@dataclass(frozen=True)
class ActionPrice:
    """The contracts that buy an action with the least expected pay and the least largest payment.

    Both are None if no contract buys it, and `reason` then says why.
    """

    name: str
    min_pay: Purchase | None
    min_budget: Purchase | None
    reason: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Document):
    """The best contract for known costs. `action` is None if it is best that the agent declines."""

    utility: float
    action: str | None
    payments: Array
    actions: tuple[ActionPrice, ...]
    notes: tuple[str, ...] = ()

    @classmethod
    def _read(cls, text: str) -> "Optimum":
        def purchase(data: dict[str, Any] | None) -> Purchase | None:
            return None if data is None else Purchase(frozen(data["payments"]), data["expected"])

        data = json.loads(text, parse_int=float)
        prices = tuple(
            ActionPrice(
                a["name"], purchase(a["min_pay"]), purchase(a["min_budget"]), a.get("reason")
            )
            for a in data["actions"]
        )
        payments, notes = frozen(data["payments"]), tuple(data.get("notes", ()))
        return cls(data["utility"], data["action"], payments, prices, notes, _json=text)

    def _view(self) -> _papu.View:
        return _papu.View.optimum(self._json)


@dataclass(frozen=True)
class ComparisonRow:
    """A class with bounds on its least regret, or a simple contract with bounds on its own."""

    name: str
    status: str
    regret: Regret
    contract: Contract
    sampling: Sampling | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Document):
    """Every class, beside the contract that is best for the central guess."""

    rows: tuple[ComparisonRow, ...]
    notes: tuple[str, ...]

    @classmethod
    def _read(cls, text: str, outcomes: Names) -> "Comparison":
        data = json.loads(text)
        rows = tuple(ComparisonRow(row["name"], *_found(row, outcomes)) for row in data["rows"])
        return cls(rows, tuple(data.get("notes", ())), _json=text)

    def _view(self) -> _papu.View:
        return _papu.View.comparison(self._json)


@dataclass(frozen=True)
class SweepPoint:
    """The least regret at one size of the cost set: `delta` 0 is its center, and 1 is all of it."""

    delta: float
    status: str
    regret: Regret
    contract: Contract
    sampling: Sampling | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Document):
    """The least regret as the cost set shrinks to `center`."""

    center: Array
    points: tuple[SweepPoint, ...]

    @classmethod
    def _read(cls, text: str, outcomes: Names) -> "Sweep":
        data = json.loads(text, parse_int=float)
        points = tuple(SweepPoint(p["delta"], *_found(p, outcomes)) for p in data["points"])
        return cls(frozen(data["center"]), points, _json=text)

    def _view(self) -> _papu.View:
        return _papu.View.sweep(self._json)


@dataclass(frozen=True, repr=False)
class Report:
    """One HTML page that works offline, and the solution that it recommends."""

    html: str
    solution: Solution

    def save(self, path: Path) -> None:
        """Writes the page, whole or not at all."""
        _papu.write(path, self.html)

    def __repr__(self) -> str:
        outcomes = self.solution.contract.outcomes or ()
        return _papu.View.report(self.solution.to_json(), outcomes).text()

    def _repr_html_(self) -> str:
        page = html.escape(self.html)
        return f'<iframe sandbox srcdoc="{page}" style="width:100%;height:40em;border:0"></iframe>'


def _found(data: dict[str, Any], outcomes: Names) -> tuple[str, Regret, Contract, Sampling | None]:
    contract = Contract._read(data["contract"], outcomes)
    return data["status"], Regret._read(data["regret"]), contract, Sampling._beside(data)
