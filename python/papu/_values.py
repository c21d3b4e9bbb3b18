"""The figures that say how good a contract is."""

import math
from dataclasses import dataclass
from typing import Any


def _bound(number: float | None) -> float:
    """JSON has no infinity, so a ratio that guarantees no share comes as null."""
    return -math.inf if number is None else float(number)


@dataclass(frozen=True)
class Regret:
    """Two proved bounds.

    The contract, digit for digit, has no more regret than `upper` anywhere in the cost set. In a
    solution, no contract of the class has less than `lower`. In an evaluation, the contract has
    that much at the worst case.
    """

    lower: float
    upper: float

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "Regret":
        return cls(float(data["lower"]), float(data["upper"]))


@dataclass(frozen=True)
class Sampling:
    """A statistical bound, which allows for the sampling error of the counts.

    With probability `confidence`, the contract's worst-case regret is at most `value`, or its
    value by another objective is at least that. It is an order statistic of `draws` simulated
    truths, which had no part in choosing the contract.
    """

    confidence: float
    value: float
    draws: int
    seed: int

    @classmethod
    def _beside(cls, result: dict[str, Any]) -> "Sampling | None":
        data = result.get("sampling")
        if data is None:
            return None
        return cls(data["confidence"], _bound(data["value"]), int(data["draws"]), int(data["seed"]))


@dataclass(frozen=True)
class Value:
    """Two proved bounds on the value by an objective. For "regret" they repeat the `Regret`.

    For another, the contract reaches `lower`. In a solution no contract of the class passes
    `upper`, and in an evaluation the contract itself does not. A ratio is a share, such as 0.8. It
    is minus infinity if the contract loses money where nothing can be earned.
    """

    lower: float
    upper: float

    @classmethod
    def _of(cls, result: dict[str, Any]) -> "Value":
        return cls._read(result.get("value") or result["regret"])

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "Value":
        return cls(_bound(data["lower"]), _bound(data["upper"]))


# The default of a result's `value`, which `Valued` replaces.
AS_THE_REGRET = Value(math.nan, math.nan)


class Valued:
    """A result that was made or pickled without a `value` is one for the regret, and takes that."""

    def __post_init__(self) -> None:
        state = self.__dict__
        if state.get("value", AS_THE_REGRET) is AS_THE_REGRET:
            state["value"] = Value(state["regret"].lower, state["regret"].upper)

    def __setstate__(self, state: dict[str, object]) -> None:
        self.__dict__.update(state)
        self.__post_init__()
