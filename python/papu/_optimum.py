"""What `optimal` returns."""

import json
from dataclasses import dataclass, field
from typing import Any

from . import _papu
from ._arrays import Array, Names, frozen
from ._record import Record
from ._results import Document


@dataclass(frozen=True, eq=False)
class Purchase(Record):
    """Payments that buy an action, and their expected value and variance under it.

    For a risk-averse agent it has their `risk_premium`, and no contract buys the action for an
    expected pay below `lower`.
    """

    payments: Array
    expected: float
    variance: float | None = None
    risk_premium: float | None = None
    lower: float | None = None

    @classmethod
    def _read(cls, data: dict[str, Any] | None) -> "Purchase | None":
        if data is None:
            return None
        optional = (data.get(key) for key in ("variance", "risk_premium", "lower"))
        return cls(frozen(data["payments"]), data["expected"], *optional)


@dataclass(frozen=True)
class ActionPrice:
    """The contracts that buy an action with the least expected pay, largest payment and variance.

    All are None if no contract buys it, and `reason` then says why. A risk-averse agent has only
    the first, and `first_best_pay`, which is the pay if the action could be ordered.
    """

    name: str
    min_pay: Purchase | None
    min_budget: Purchase | None
    reason: str | None
    min_variance: Purchase | None = None
    first_best_pay: float | None = None

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "ActionPrice":
        keys = ("min_pay", "min_budget", "min_variance")
        pay, budget, variance = (Purchase._read(data.get(key)) for key in keys)
        return cls(
            data["name"], pay, budget, data.get("reason"), variance, data.get("first_best_pay")
        )


@dataclass(frozen=True, eq=False)
class FirstBest(Record):
    """What the principal would earn, order and pay if it saw the action."""

    utility: float
    action: str | None
    payments: Array

    @classmethod
    def _read(cls, data: dict[str, Any] | None) -> "FirstBest | None":
        if data is None:
            return None
        return cls(data["utility"], data["action"], frozen(data["payments"]))


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Document):
    """The best contract for known costs. `action` is None if it is best that the agent declines.

    Attributes:
        utility: What the principal earns.
        utility_function: A risk-averse agent's utility of pay. The next three are None without it.
        risk_premium: The expected pay, less the sure amount that the agent would like as well.
        upper: A proved bound: no contract earns the principal more.
        first_best: The best that the principal could do if it saw the action.
    """

    utility: float
    action: str | None
    payments: Array
    actions: tuple[ActionPrice, ...]
    notes: tuple[str, ...] = ()
    cases: Names = ()
    utility_function: str | None = None
    risk_premium: float | None = None
    upper: float | None = None
    first_best: FirstBest | None = None
    _outcomes: Names = field(default=(), kw_only=True, compare=False)

    @classmethod
    def _read(cls, text: str, outcomes: Names) -> "Optimum":
        data = json.loads(text, parse_int=float)
        return cls(
            utility=data["utility"],
            action=data["action"],
            payments=frozen(data["payments"]),
            actions=tuple(map(ActionPrice._read, data["actions"])),
            notes=tuple(data.get("notes", ())),
            cases=tuple(data.get("cases", ())),
            utility_function=data.get("utility_function"),
            risk_premium=data.get("risk_premium"),
            upper=data.get("upper"),
            first_best=FirstBest._read(data.get("first_best")),
            _outcomes=outcomes,
            _json=text,
        )

    def _view(self) -> _papu.View:
        return _papu.View.optimum(self._json, self._outcomes)
