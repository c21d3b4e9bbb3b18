"""Contracts: one shape for every class."""

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from . import _papu
from ._arrays import Array, Names, Numbers, frozen, names, numbers
from ._display import Shown
from ._labels import Labelled, Labels, Order, align, arranged, labels, matching, matrix, together

Path: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True, eq=False, init=False)
class Lottery(Labelled):
    """A menu item: row `i` of `payments` is drawn with chance `probabilities[i]`."""

    probabilities: Array
    payments: Array

    def __init__(self, probabilities: Numbers, payments: Numbers) -> None:
        chances = numbers(probabilities, "probabilities", 1)
        table = matrix(payments, "payments", "outcome")
        draws = labels(probabilities)
        order = align("draw", table.rows, "payments", draws, "probabilities", strict=False)
        chances, rows = arranged(chances, order), table.values
        if len(chances) != len(rows):
            raise ValueError(
                f"there are {len(chances)} probabilities, but {len(rows)} rows of payments"
            )
        if not (np.isfinite(chances).all() and np.isfinite(rows).all()):
            raise ValueError("a contract's probabilities and payments must be finite numbers")
        self._set(probabilities=chances, payments=rows)
        self._label(table.columns)

    @classmethod
    def _certain(cls, payments: Numbers) -> "Lottery":
        item = cls([1], [numbers(payments, "payments", 1)])
        item._label(labels(payments))
        return item

    def _taken(self, order: Order) -> "Lottery":
        """The lottery with its outcomes in this order."""
        if order is None:
            return self
        item, found = Lottery(self.probabilities, arranged(self.payments, order)), self._labels()
        item._label(found and found.moved(order))
        return item


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Contract(Labelled, Shown):
    """An offer: a menu of lotteries over payments, of which the agent picks one.

    An item of `menu` is a `Lottery`, or one payment per outcome. `outcomes` labels the table.
    """

    menu: tuple[Lottery, ...]
    outcomes: Names | None = field(compare=False)

    def __init__(
        self, menu: Iterable[Lottery | Numbers], outcomes: Sequence[str] | None = None
    ) -> None:
        items = {
            f"item {place}": item if isinstance(item, Lottery) else Lottery._certain(item)
            for place, item in enumerate(menu, 1)
        }
        found = {what: item._labels() for what, item in items.items()}
        given = None if outcomes is None else Labels(names(outcomes, "outcomes"))
        if given is None:
            shared, orders = together("outcome", found, strict=False)
            # Items with unrelated labels go by place, and none of them speaks for the contract.
            if shared and not all(matching(shared.names, f.names) for f in found.values() if f):
                shared = None
        else:
            shared, orders = given, dict.fromkeys(found)
            for what, own in found.items():
                if own and not own.automatic:
                    orders[what] = align("outcome", given, "outcomes", own, what, strict=False)
        self._set(
            menu=tuple(item._taken(orders[what]) for what, item in items.items()),
            outcomes=shared.names if shared and shared.naming else None,
        )
        self._label(shared if given is None else None)

    @classmethod
    def deterministic(cls, payments: Numbers) -> "Contract":
        """One payment for each outcome."""
        return cls([payments])

    @classmethod
    def load(cls, path: Path) -> "Contract":
        """Reads a contract file, or the contract of a result file."""
        return cls._read(json.loads(_papu.read_contract(path)), None)

    @classmethod
    def from_json(cls, text: str) -> "Contract":
        """Reads a contract, or the contract of a result."""
        return cls._read(json.loads(_papu.read_contract(text.encode())), None)

    @property
    def payments(self) -> Array:
        """What each outcome pays. A ValueError if there is a menu or a lottery."""
        count = sum(len(item.probabilities) for item in self.menu)
        if count != 1:
            raise ValueError(f"this contract has {count} payment vectors; see its menu")
        return frozen(self._native()[0][0][1])

    def to_json(self) -> str:
        """The contract as the command reads it."""
        return _papu.contract_json(self._native())

    def save(self, path: Path) -> None:
        """Writes the JSON, whole or not at all."""
        _papu.write(path, self.to_json())

    @classmethod
    def _read(cls, data: dict[str, Any], outcomes: Names | None) -> "Contract":
        def item(draws: list[dict[str, Any]]) -> Lottery:
            return Lottery([d["probability"] for d in draws], [d["payments"] for d in draws])

        return cls([item(entry["lottery"]) for entry in data["menu"]], outcomes)

    def _labels(self) -> Labels | None:
        return super()._labels() or (None if self.outcomes is None else Labels(self.outcomes))

    def _taken(self, order: Order) -> "Contract":
        """The payments with their outcomes in this order."""
        if order is None:
            return self
        menu = self.menu
        return Contract(Lottery(one.probabilities, arranged(one.payments, order)) for one in menu)

    def _native(self) -> list[list[tuple[float, list[float]]]]:
        return [
            list(zip(item.probabilities.tolist(), item.payments.tolist(), strict=True))
            for item in self.menu
        ]

    def _view(self) -> _papu.View:
        return _papu.View.contract(self._native(), self.outcomes or ())


def check_page(path: Path | None) -> None:
    """Refuses a path whose name is not that of an HTML page."""
    if path is not None and os.path.splitext(path)[1].lower() not in ("", ".html", ".htm"):
        raise ValueError("report is a path for an HTML page; end it with .html")
