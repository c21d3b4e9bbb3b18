"""What `compare_objectives` returns."""

import json
from dataclasses import dataclass, field
from typing import Any

from . import _papu
from ._arrays import Names
from ._contract import Contract
from ._results import Document
from ._values import Sampling, Value


@dataclass(frozen=True)
class Judgement:
    """How one contract does by one objective."""

    status: str
    value: Value
    sampling: Sampling | None

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "Judgement":
        return cls(data["status"], Value._of(data), Sampling._beside(data))


@dataclass(frozen=True)
class ObjectiveRow:
    """The contract that one objective chooses, with the figures of its solution.

    `judged` says how it does by each objective, under that objective's name.
    """

    objective: str
    status: str
    value: Value
    sampling: Sampling | None
    contract: Contract
    judged: dict[str, Judgement] = field(hash=False)

    @classmethod
    def _read(cls, data: dict[str, Any], outcomes: Names) -> "ObjectiveRow":
        own, contract = Judgement._read(data), Contract._read(data["contract"], outcomes)
        judged = {name: Judgement._read(one) for name, one in data["judged"].items()}
        return cls(data["objective"], own.status, own.value, own.sampling, contract, judged)


@dataclass(frozen=True, eq=False, repr=False)
class ObjectiveComparison(Document):
    """The best contract of one class for each objective, and how each does by them all.

    `to_frame()` has a row for each contract, with what it is proved to reach by each objective.
    """

    contract_class: str
    rows: tuple[ObjectiveRow, ...]
    notes: tuple[str, ...]
    max_items: int | None
    max_draws: int | None
    assure: float | None = None

    @classmethod
    def _read(cls, text: str, outcomes: Names) -> "ObjectiveComparison":
        data = json.loads(text)
        rows = tuple(ObjectiveRow._read(row, outcomes) for row in data["rows"])
        notes, limits = tuple(data.get("notes", ())), (data.get("max_items"), data.get("max_draws"))
        return cls(data["class"], rows, notes, *limits, data.get("assure"), _json=text)

    def _view(self) -> _papu.View:
        return _papu.View.objectives(self._json, self.rows[0].contract.outcomes or ())
