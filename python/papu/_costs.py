"""The sets that hold the agent's costs. A `Problem` checks the one that it is given."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arrays, _papu
from ._arrays import Array, Names, Numbers, agreed, frozen, labels, number, numbers
from ._record import Record


class CostSet(Record, ABC):
    """A set that holds the vector of one cost per action.

    It is a `Finite`, `Box`, `Scaled`, `Ball` or `Polytope`.
    """

    _actions: Names | None = None

    @abstractmethod
    def _native(self) -> _papu.CostSet: ...

    def _per_action(self, **vectors: Numbers | None) -> None:
        for what, values in vectors.items():
            self._set(**{what: None if values is None else numbers(values, what, 1)})
        self._set(_actions=agreed("action", **{what: labels(v) for what, v in vectors.items()}))


@dataclass(frozen=True, eq=False, init=False)
class Finite(CostSet):
    """A list of cost vectors: one row per scenario, and one column per action."""

    scenarios: Array
    names: Names | None

    def __init__(self, scenarios: Numbers, names: Sequence[str] | None = None) -> None:
        self._set(
            scenarios=numbers(scenarios, "scenarios", 2),
            names=labels(scenarios, 0) if names is None else _arrays.names(names, "names"),
            _actions=labels(scenarios) if hasattr(scenarios, "axes") else None,
        )

    def _native(self) -> _papu.CostSet:
        return _papu.CostSet.finite(self.scenarios.tolist(), self.names)


@dataclass(frozen=True, eq=False, init=False)
class Box(CostSet):
    """Each action's cost is from its `low` to its `high`, whatever the others are."""

    low: Array
    high: Array

    def __init__(self, low: Numbers, high: Numbers) -> None:
        self._per_action(low=low, high=high)

    def _native(self) -> _papu.CostSet:
        return _papu.CostSet.boxed(self.low.tolist(), self.high.tolist())


@dataclass(frozen=True, eq=False, init=False)
class Scaled(CostSet):
    """The costs `base`, all times one factor from `low` to `high`."""

    base: Array
    low: float
    high: float

    def __init__(self, base: Numbers, low: float, high: float) -> None:
        self._per_action(base=base)
        self._set(low=number(low, "low"), high=number(high, "high"))

    def _native(self) -> _papu.CostSet:
        return _papu.CostSet.scaled(self.base.tolist(), self.low, self.high)


@dataclass(frozen=True, eq=False, init=False)
class Ball(CostSet):
    """The costs `center + weights * x` whose `p`-norm of `x` is at most `radius`.

    `p` is from 1 up, or "inf". A weight of 0 fixes a cost. No cost is below `low`, or below 0.
    """

    center: Array
    radius: float
    p: float
    weights: Array | None
    low: Array | None

    def __init__(
        self,
        center: Numbers,
        radius: float,
        p: float | str = 2,
        weights: Numbers | None = None,
        low: Numbers | None = None,
    ) -> None:
        if isinstance(p, str) and p != "inf":
            raise ValueError(f'p is {p!r}, but it must be a number from 1 up, or "inf"')
        self._per_action(center=center, weights=weights, low=low)
        norm = math.inf if isinstance(p, str) else number(p, "p")
        self._set(radius=number(radius, "radius"), p=norm)

    def _native(self) -> _papu.CostSet:
        weights, low = (None if v is None else v.tolist() for v in (self.weights, self.low))
        return _papu.CostSet.ball(self.center.tolist(), self.radius, self.p, weights, low)


@dataclass(frozen=True, eq=False, init=False)
class Polytope(CostSet):
    """A box, cut by `constraints`: pairs that say `coefficients @ costs <= at_most`.

    They are kept as the matrix `coefficients` and the vector `at_most`.
    """

    low: Array
    high: Array
    coefficients: Array
    at_most: Array

    def __init__(
        self, low: Numbers, high: Numbers, constraints: Iterable[tuple[Numbers, float]]
    ) -> None:
        self._per_action(low=low, high=high)
        rows, bounds, actions = [], [], self._actions
        for place, pair in enumerate(constraints, 1):
            what = f"constraint {place}"
            if not isinstance(pair, Sequence) or len(pair) != 2:
                raise ValueError(f"{what} must be a pair: coefficients, and the most they may give")
            rows.append(numbers(pair[0], f"the coefficients of {what}", 1))
            bounds.append(number(pair[1], f"the bound of {what}"))
            actions = agreed("action", costs=actions, **{what: labels(pair[0])})
            if len(rows[-1]) != len(self.low):
                raise ValueError(
                    f"{what}: there are {len(rows[-1])} coefficients, but {len(self.low)} low costs"
                )
        matrix = frozen(np.reshape(rows, (len(rows), len(self.low))))
        self._set(coefficients=matrix, at_most=frozen(bounds), _actions=actions)

    def _native(self) -> _papu.CostSet:
        pairs = list(zip(self.coefficients.tolist(), self.at_most.tolist(), strict=True))
        return _papu.CostSet.polytope(self.low.tolist(), self.high.tolist(), pairs)


def cost_set(costs: CostSet | Numbers) -> CostSet:
    """Rows of numbers are scenarios, and one row is the costs known exactly."""
    if isinstance(costs, CostSet):
        return costs
    try:
        known = numbers(costs, "costs", 1)
    except ValueError:
        numbers(costs, "costs, unless it is a cost set such as papu.Box,", 2)
        return Finite(costs)
    single = Finite([known])
    single._set(_actions=labels(costs))
    return single


def read(data: dict[str, Any]) -> CostSet:
    """The set that the library wrote."""
    kinds = {"finite": Finite, "box": Box, "scaled": Scaled, "ball": Ball, "polytope": Polytope}
    if "constraints" in data:
        data["constraints"] = [(c["coefficients"], c["at_most"]) for c in data["constraints"]]
    costs: CostSet = kinds[data.pop("type")](**data)
    return costs
