"""The purchase around a contract, and what a contract comes to in it."""

from dataclasses import dataclass
from typing import Any

from ._arrays import Array, Names, frozen, number
from ._record import Record
from ._values import Value


def tasks(given: int, what: str) -> int:
    """A checked number of tasks."""
    count = number(given, what)
    if not (count.is_integer() and 1 <= count < 2**63):
        raise ValueError(f"{what} is {given}, but it must be a whole number, 1 or more")
    return int(count)


@dataclass(frozen=True, kw_only=True)
class Deal:
    """What a problem says of the purchase. `Problem.with_deal` sets it, and has the meanings."""

    volume: int | None = None
    invoice: int | None = None
    unit: str | None = None
    fallback: float | None = None
    today_payments: float | tuple[float, ...] | None = None
    today_counts: tuple[float, ...] | None = None

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "Deal":
        today = {f"today_{key}": value for key, value in data.pop("today", {}).items()}
        lists = {key: tuple(value) for key, value in today.items() if isinstance(value, list)}
        given: dict[str, Any] = data | today | lists
        return cls(**given)


@dataclass(frozen=True)
class TodayFigures:
    """What the present price comes to for one task. The profit needs the outcomes' counts."""

    spend: float
    profit: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class DealFigures(Record):
    """What a contract comes to for one task. A range is the least and the most over the cost set.

    Attributes:
        spend: What the principal pays.
        profit: What the principal keeps.
        agent_profit: What the agent has after its cost, or its outside option where it declines.
        loss_chance: The greatest chance that an invoice pays less than its work cost.
        actions: Those that the agent takes at some costs.
        declines: Whether it declines at some costs.
        exact: If False, all these hold, but may be wider than they need be.
        assured: The least that the principal keeps, even if the agent has unlisted methods.
        most_assured: The most that a single contract under the rules was found to assure.
        unlisted: The chances of the unlisted method that hurts most, if the agent would take any.
        today: The present deal, at the outcomes seen.
        volume: How many tasks are bought.
        invoice: How many are paid at once.
        unit: The currency.
    """

    spend: Value
    profit: Value
    agent_profit: Value
    loss_chance: float
    actions: Names
    declines: bool
    exact: bool
    assured: float
    most_assured: float
    unlisted: Array | None
    today: TodayFigures | None
    volume: int | None
    invoice: int
    unit: str | None

    @classmethod
    def _beside(cls, result: dict[str, Any]) -> "DealFigures | None":
        return cls._read(result["deal"]) if "deal" in result else None

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "DealFigures":
        today = {key: float(amount) for key, amount in data.get("today", {}).items()}
        return cls(
            spend=Value._read(data["spend"]),
            profit=Value._read(data["profit"]),
            agent_profit=Value._read(data["agent_profit"]),
            loss_chance=float(data["loss_chance"]),
            actions=tuple(data["actions"]),
            declines=data["declines"],
            exact=data["exact"],
            assured=float(data["assured"]),
            most_assured=float(data["most_assured"]),
            unlisted=None if data["unlisted"] is None else frozen(data["unlisted"]),
            today=TodayFigures(**today) if today else None,
            volume=int(data["volume"]) if "volume" in data else None,
            invoice=int(data["invoice"]),
            unit=data.get("unit"),
        )
