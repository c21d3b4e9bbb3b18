"""The sets that hold the agent's costs. A `Problem` checks the one that it is given."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, ClassVar

import numpy as np

from . import _arrays, _papu, _types
from ._arrays import Array, Names, Numbers, frozen, number, numbers
from ._labels import Labelled, Labels, Matrix, Order, arranged, labels, matching, matrix, together
from ._types import Matrices, PerType


class CostSet(Labelled, ABC):
    """A set that holds the vector of one cost per action.

    It is a `Finite`, `Box`, `Scaled`, `Ball` or `Polytope`.
    """

    # The fields whose last axis runs over the actions.
    _PER_ACTION: ClassVar[Names]
    # All that an old pickle holds of its labels.
    _actions: Names | None = None

    @abstractmethod
    def _native(self) -> _papu.CostSet: ...

    def _labels(self) -> Labels | None:
        old = None if self._actions is None else Labels(self._actions, pinned=True)
        return super()._labels() or old

    def _per_action(self, vectors: Mapping[str, Numbers]) -> dict[str, Array]:
        """The vectors, all in one order, whose labels the set keeps."""
        arrays = {what: numbers(values, what, 1) for what, values in vectors.items()}
        shared, orders = together("action", {w: labels(v) for w, v in vectors.items()}, strict=True)
        self._label(shared)
        return {what: arranged(values, orders[what]) for what, values in arrays.items()}

    def _size(self) -> int:
        return int(getattr(self, self._PER_ACTION[0]).shape[-1])

    def _taken(self, places: Order) -> "CostSet":
        """The set with the actions in these places, in this order."""
        found = self._labels()
        if places is None or found is None:
            return self
        taken = copy.copy(self)
        taken._label(found.moved(places))
        for name in self._PER_ACTION:
            values = getattr(self, name)
            # A wrong length is left for the library to name.
            if values is not None and values.shape[-1] == len(found.names):
                taken._set(**{name: frozen(values[..., places])})
        return taken

    def _with_outcomes(self, order: Callable[[Labels], Order]) -> "CostSet":
        """The set for a problem, in the order that this gives to outcomes with labels."""
        return self


@dataclass(frozen=True, eq=False, init=False)
class Finite(CostSet):
    """A list of cost vectors: one row per scenario, and one column per action.

    A scenario is a type of agent.

    Args:
        names: The scenarios' names. By default, the labels of a dict or of a pandas object.
        weights: How likely each is, with any sum. By default they are equal.
        probabilities: For each, its own matrix with one row per action, or None for the actions'
            own. It is a list, a 3-D array, a dict for some scenarios, or a DataFrame whose index is
            the type and the action.
        counts: The same as counts of trials. A scenario may not have both.
    """

    scenarios: Array
    names: Names | None
    # These defaults serve an old pickle too.
    weights: Array | None = None
    probabilities: Matrices | None = None
    counts: Matrices | None = None
    _PER_ACTION = ("scenarios",)

    def __init__(
        self,
        scenarios: Numbers,
        names: Sequence[str] | None = None,
        *,
        weights: Numbers | None = None,
        probabilities: PerType | None = None,
        counts: PerType | None = None,
    ) -> None:
        table = matrix(scenarios, "scenarios", "action")
        rows = table.rows if table.rows and table.rows.naming else None
        chosen = (rows and rows.names) if names is None else _arrays.names(names, "names")
        order = matching(chosen, rows.names) if chosen and rows else None
        optional = {"probabilities": probabilities, "counts": counts}
        given = {w: _types.split(each, w) for w, each in optional.items() if each is not None}
        count = len(table.values)
        if chosen is None:
            chosen = _types.default_names(count, labels(weights), *(g[0] for g in given.values()))
        known = (table.rows and table.rows.moved(order), Labels(chosen) if chosen else None)
        leads = [lead for lead in known if lead]
        self._set(scenarios=arranged(table.values, order, 0), names=chosen)
        if weights is not None:
            by_name = _types.order(leads, labels(weights), "weights")
            self._set(weights=arranged(numbers(weights, "weights", 1), by_name))
        own = {what: _types.matrices(each, what, leads, count) for what, each in given.items()}
        self._set_matrices(own, table.columns)

    def _set_matrices(self, own: Mapping[str, list[Matrix | None]], actions: Labels | None) -> None:
        """Keeps them with their actions and their outcomes in one order, and those labels."""
        tables = {
            _types.describe(what, place): table
            for what, each in own.items()
            for place, table in enumerate(each)
            if table
        }
        rows = {"scenarios": actions} | {what: table.rows for what, table in tables.items()}
        columns = {what: table.columns for what, table in tables.items()}
        shared, by_row = together("action", rows, strict=True)
        outcomes, by_column = together("outcome", columns, strict=True)
        self._label(shared)
        if outcomes:
            self._set(_outcomes_labelled=asdict(outcomes))

        def placed(what: str) -> Array | None:
            if what not in tables:
                return None
            return arranged(arranged(tables[what].values, by_row[what], 0), by_column[what])

        for what, each in own.items():
            self._set(**{what: tuple(placed(_types.describe(what, k)) for k in range(len(each)))})

    def _matrices(self) -> dict[str, Matrices]:
        both = {"probabilities": self.probabilities, "counts": self.counts}
        return {what: each for what, each in both.items() if each is not None}

    def _changed(self, change: Callable[[Array], Array]) -> "Finite":
        """A copy, with this change to each matrix."""
        changed = copy.copy(self)
        for what, each in self._matrices().items():
            changed._set(**{what: tuple(None if rows is None else change(rows) for rows in each)})
        return changed

    def _taken(self, places: Order) -> CostSet:
        found = self._labels()
        if places is None or found is None:
            return self
        size = len(found.names)
        moved = self._changed(lambda rows: frozen(rows[places]) if len(rows) == size else rows)
        return CostSet._taken(moved, places)

    def _with_outcomes(self, order: Callable[[Labels], Order]) -> CostSet:
        found = self.__dict__.get("_outcomes_labelled")
        places = order(Labels(**found)) if found else None
        return self if places is None else self._changed(lambda rows: arranged(rows, places))

    def _native(self) -> _papu.CostSet:
        probabilities, counts = (
            None if each is None else [None if rows is None else rows.tolist() for rows in each]
            for each in (self.probabilities, self.counts)
        )
        weights = None if self.weights is None else self.weights.tolist()
        return _papu.CostSet.finite(
            self.scenarios.tolist(), self.names, weights, probabilities, counts
        )

    def _key(self) -> tuple[object, ...]:
        def key(part: object) -> object:
            if isinstance(part, np.ndarray):
                return part.shape, tuple(part.flat)
            return tuple(map(key, part)) if isinstance(part, tuple) else part

        return tuple(key(getattr(self, field.name)) for field in fields(self))

    def __setstate__(self, state: dict[str, object]) -> None:
        super().__setstate__(state)
        for each in self._matrices().values():
            for rows in each:
                if rows is not None:
                    rows.flags.writeable = False

    def __repr__(self) -> str:
        more = {"weights": self.weights, **self._matrices()}
        shown = "".join(f", {what}={part!r}" for what, part in more.items() if part is not None)
        return f"Finite(scenarios={self.scenarios!r}, names={self.names!r}{shown})"


@dataclass(frozen=True, eq=False, init=False)
class Box(CostSet):
    """Each action's cost is from its `low` to its `high`, whatever the others are."""

    low: Array
    high: Array
    _PER_ACTION = ("low", "high")

    def __init__(self, low: Numbers, high: Numbers) -> None:
        self._set(**self._per_action({"low": low, "high": high}))

    def _native(self) -> _papu.CostSet:
        return _papu.CostSet.boxed(self.low.tolist(), self.high.tolist())


@dataclass(frozen=True, eq=False, init=False)
class Scaled(CostSet):
    """The costs `base`, all times one factor from `low` to `high`."""

    base: Array
    low: float
    high: float
    _PER_ACTION = ("base",)

    def __init__(self, base: Numbers, low: float, high: float) -> None:
        self._set(**self._per_action({"base": base}))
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
    _PER_ACTION = ("center", "weights", "low")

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
        optional = {"weights": weights, "low": low}
        given = {what: values for what, values in optional.items() if values is not None}
        self._set(**dict.fromkeys(optional) | self._per_action({"center": center, **given}))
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
    _PER_ACTION = ("low", "high", "coefficients")

    def __init__(
        self, low: Numbers, high: Numbers, constraints: Iterable[tuple[Numbers, float]]
    ) -> None:
        vectors, bounds = {"low": low, "high": high}, []
        for place, pair in enumerate(constraints, 1):
            what = f"constraint {place}"
            if not isinstance(pair, Sequence) or len(pair) != 2:
                raise ValueError(f"{what} must be a pair: coefficients, and the most they may give")
            vectors[f"the coefficients of {what}"] = pair[0]
            bounds.append(number(pair[1], f"the bound of {what}"))
        least, most, *rows = self._per_action(vectors).values()
        for place, row in enumerate(rows, 1):
            if len(row) != len(least):
                fault = f"there are {len(row)} coefficients, but {len(least)} low costs"
                raise ValueError(f"constraint {place}: {fault}")
        coefficients = frozen(np.reshape(rows, (len(rows), len(least))))
        self._set(low=least, high=most, coefficients=coefficients, at_most=frozen(bounds))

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
    single._label(labels(costs))
    return single


def read(data: dict[str, Any]) -> CostSet:
    """The set that the library wrote."""
    kinds = {"finite": Finite, "box": Box, "scaled": Scaled, "ball": Ball, "polytope": Polytope}
    if "constraints" in data:
        data["constraints"] = [(c["coefficients"], c["at_most"]) for c in data["constraints"]]
    costs: CostSet = kinds[data.pop("type")](**data)
    return costs
