"""Contracts: one shape for every class."""

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from . import _papu
from ._arrays import Array, Names, Numbers, frozen, labels, names, numbers
from ._display import Shown
from ._record import Record

Path: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True, eq=False, init=False)
class Lottery(Record):
    """A menu item: row `i` of `payments` is drawn with chance `probabilities[i]`."""

    probabilities: Array
    payments: Array

    def __init__(self, probabilities: Numbers, payments: Numbers) -> None:
        chances = numbers(probabilities, "probabilities", 1)
        rows = numbers(payments, "payments", 2)
        if len(chances) != len(rows):
            raise ValueError(
                f"there are {len(chances)} probabilities, but {len(rows)} rows of payments"
            )
        if not (np.isfinite(chances).all() and np.isfinite(rows).all()):
            raise ValueError("a contract's probabilities and payments must be finite numbers")
        self._set(probabilities=chances, payments=rows)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Contract(Record, Shown):
    """An offer: a menu of lotteries over payments, of which the agent picks one.

    An item of `menu` is a `Lottery`, or one payment per outcome. `outcomes` labels the table.
    """

    menu: tuple[Lottery, ...]
    outcomes: Names | None = field(compare=False)

    def __init__(
        self, menu: Iterable[Lottery | Numbers], outcomes: Sequence[str] | None = None
    ) -> None:
        items = tuple(
            item if isinstance(item, Lottery) else Lottery([1], [numbers(item, "payments", 1)])
            for item in menu
        )
        self._set(menu=items, outcomes=None if outcomes is None else names(outcomes, "outcomes"))

    @classmethod
    def deterministic(cls, payments: Numbers) -> "Contract":
        """One payment for each outcome."""
        return cls([payments], labels(payments))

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

    def _native(self) -> list[list[tuple[float, list[float]]]]:
        return [
            list(zip(item.probabilities.tolist(), item.payments.tolist(), strict=True))
            for item in self.menu
        ]

    def _view(self) -> _papu.View:
        return _papu.View.contract(self._native(), self.outcomes or ())
