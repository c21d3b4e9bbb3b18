"""What solving and evaluating return. Amounts are in the problem's units."""

import json
from dataclasses import dataclass, field
from typing import Any

from . import _papu
from ._arrays import Array, Names, frozen
from ._contract import Contract, Path
from ._deal import DealFigures
from ._display import Shown, checked_decimals
from ._judge import JudgeFigures
from ._record import Record
from ._values import AS_THE_REGRET, Regret, Sampling, Value, Valued


@dataclass(frozen=True, eq=False)
class WorstCase(Record):
    """The costs at which a contract does worst, the most that they allow, and what it earns.

    If some scenarios have probabilities of their own, or there is a history, `index` says which
    this is, from 0.
    """

    costs: Array
    best_possible: float
    utility: float
    index: int | None = None

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "WorstCase":
        best, utility = float(data["best_possible"]), float(data["utility"])
        index = int(data["index"]) if "index" in data else None
        return cls(frozen(data["costs"]), best, utility, index)


@dataclass(frozen=True, eq=False)
class Witness(Record):
    """Cost vectors from the set that alone force the class's bound, with weights if it has them.

    If some scenarios have probabilities of their own, or there is a history, `indices` says which
    these are, from 0. `decimals_only` says that the bound holds only because payments are decimals.
    """

    scenarios: Array
    weights: Array | None
    indices: tuple[int, ...] | None = None
    decimals_only: bool = False

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "Witness":
        weights = frozen(data["weights"]) if "weights" in data else None
        indices = tuple(map(int, data["indices"])) if "indices" in data else None
        return cls(frozen(data["scenarios"]), weights, indices, data.get("decimals_only", False))


@dataclass(frozen=True)
class Certificate:
    """Proofs of a solution's bounds, which `verify` checks."""

    format: str
    _json: str = field(kw_only=True, repr=False)

    def to_json(self) -> str:
        """What the result's JSON has under `certificate`."""
        return self._json

    @classmethod
    def _within(cls, result: str) -> "Certificate":
        # Parsed anew, since its whole numbers must stay whole.
        data = json.loads(result)["certificate"]
        return cls(data["format"], _json=json.dumps(data))


@dataclass(frozen=True, eq=False, repr=False)
class Document(Record, Shown):
    """A result that has the command's JSON."""

    _json: str = field(kw_only=True, compare=False)

    def to_json(self) -> str:
        """What the command prints under `--json`."""
        return self._json

    def save(self, path: Path) -> None:
        """Writes the JSON, whole or not at all."""
        _papu.write(path, self._json)

    def to_latex(self, decimals: int | None = None) -> str:
        """The table as a `tabular` for the package `booktabs`, with its bounds rounded outward.

        By default the middle bound gets four digits. Payments keep all theirs.
        """
        return self._view().latex(checked_decimals(decimals))

    def to_markdown(self, decimals: int | None = None) -> str:
        """The same table in Markdown."""
        return self._view().markdown(checked_decimals(decimals))

    @property
    def papu_version(self) -> str | None:
        """The version of papu that made this result. The earliest releases did not write it."""
        version: str | None = json.loads(self._json).get("papu_version")
        return version


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Valued, Document):
    """A contract, and the proof of how good it is.

    Attributes:
        contract_class: The class that was searched. The contract may belong to a simpler one.
        status: "optimal", "time-limit", "interrupted" or "approximate". The bounds hold under all.
        guarantee: For the paper's two methods, the regret that its theorem allows this contract.
        share: For the linear class, the share of each reward that is paid.
        notes: Sentences such as that a menu gains nothing over a single contract.
        sampling: With a confidence, the figure that the contract was chosen for. `value` and
            `regret` are then still those of the counts at face value.
        max_items: The limit on a menu's items, if one narrowed the class.
        max_draws: The limit on each lottery's draws, if one narrowed the class.
        objective: What the contract was chosen by.
        value: The bounds by that objective, to which the status refers. Under another than
            "regret", `regret.upper` still bounds the contract's regret.
        certificate: With `certify=True`, the proofs of `value` and `regret`.
        uncertified: The search's own bounds on the value, if the certificate could only prove much
            wider ones.
        assure: The profit that every contract had to assure, if any. It narrows the class.
        deal: What the contract comes to for each side, if the problem has a deal, or with `assure`.
        unrounded: With `round`, the bounds on the best value without it. The difference from
            `value` is the price of rounding.
        cases: With a judge, what the payments are for, in order.
        judge: With a judge, what its errors come to.
    """

    contract_class: str
    method: str
    status: str
    regret: Regret
    contract: Contract
    worst_case: WorstCase
    witness: Witness
    guarantee: float | None
    share: float | None
    notes: tuple[str, ...]
    sampling: Sampling | None = None
    max_items: int | None = None
    max_draws: int | None = None
    objective: str = "regret"
    value: Value = AS_THE_REGRET
    certificate: Certificate | None = None
    uncertified: Value | None = None
    assure: float | None = None
    deal: DealFigures | None = None
    unrounded: Value | None = None
    cases: Names = ()
    judge: JudgeFigures | None = None

    @classmethod
    def load(cls, path: Path) -> "Solution":
        """Reads a result file. It holds the names of cases, but not those of outcomes."""
        return cls._read(_papu.read_solution(path), None)

    @classmethod
    def from_json(cls, text: str) -> "Solution":
        """Reads the format `papu-result/1`."""
        return cls._read(_papu.read_solution(text.encode()), None)

    @classmethod
    def _read(cls, text: str, outcomes: Names | None) -> "Solution":
        data = json.loads(text, parse_int=float)
        cases = tuple(data.get("cases", ()))
        return cls(
            contract_class=data["class"],
            method=data["method"],
            status=data["status"],
            regret=Regret._read(data["regret"]),
            contract=Contract._read(data["contract"], cases or outcomes),
            worst_case=WorstCase._read(data["worst_case"]),
            witness=Witness._read(data["witness"]),
            guarantee=data.get("guarantee"),
            share=data.get("share"),
            notes=tuple(data.get("notes", ())),
            sampling=Sampling._beside(data),
            max_items=int(data["max_items"]) if "max_items" in data else None,
            max_draws=int(data["max_draws"]) if "max_draws" in data else None,
            objective=data.get("objective", "regret"),
            value=Value._of(data),
            certificate=Certificate._within(text) if "certificate" in data else None,
            uncertified=Value._read(data["uncertified"]) if "uncertified" in data else None,
            assure=data.get("assure"),
            deal=DealFigures._beside(data),
            unrounded=Value._read(data["unrounded"]) if "unrounded" in data else None,
            cases=cases,
            judge=JudgeFigures._beside(data),
            _json=text,
        )

    def _view(self) -> _papu.View:
        return _papu.View.solution(self._json, self.contract.outcomes or ())


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Valued, Document):
    """A given contract's `value` by an objective. `actions` names the costs of the worst case."""

    status: str
    regret: Regret
    worst_case: WorstCase
    actions: Names
    sampling: Sampling | None = None
    objective: str = "regret"
    value: Value = AS_THE_REGRET
    deal: DealFigures | None = None
    notes: tuple[str, ...] = ()
    cases: Names = ()
    judge: JudgeFigures | None = None

    @classmethod
    def _read(cls, text: str, actions: Names) -> "Evaluation":
        data = json.loads(text)
        regret, worst = Regret._read(data["regret"]), WorstCase._read(data["worst_case"])
        judged = (Sampling._beside(data), data.get("objective", "regret"), Value._of(data))
        deal, notes = DealFigures._beside(data), tuple(data.get("notes", ()))
        cases, judge = tuple(data.get("cases", ())), JudgeFigures._beside(data)
        return cls(
            data["status"], regret, worst, actions, *judged, deal, notes, cases, judge, _json=text
        )

    def _view(self) -> _papu.View:
        return _papu.View.evaluation(self._json, self.actions)


@dataclass(frozen=True)
class Response:
    """What an agent with known costs does with a contract.

    Attributes:
        item: The index of the menu item that the agent picks.
        actions: For each draw of that item, the action's name, or None if the agent declines.
        pay: The expected payment.
        agent_utility: Pay less cost, or the outside option where the agent declines.
        utility: Reward less pay.
        best_possible: What the principal could earn by knowing the costs.
    """

    item: int
    actions: tuple[str | None, ...]
    pay: float
    agent_utility: float
    utility: float
    best_possible: float

    @classmethod
    def _read(cls, text: str, actions: Names) -> "Response":
        (data,) = json.loads(text)
        taken = tuple(None if action is None else actions[action] for action in data["actions"])
        amounts = (float(data[key]) for key in ("pay", "agent_utility", "utility", "best_possible"))
        return cls(data["item"], taken, *amounts)
