"""The settings of a search, its progress, and its end."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from types import NoneType
from typing import TypeAlias, TypeVar

import numpy as np

from . import _papu
from ._errors import Interrupted

_Raw = TypeVar("_Raw")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Progress:
    """Where a search stands. The figures are for display; only a result's bounds are certified.

    A richer class first searches the classes inside it. The bounds are on the best value by the
    `objective`, and `elapsed` is in seconds.
    """

    contract_class: str
    lower: float
    upper: float
    elapsed: float
    objective: str = "regret"


Observer: TypeAlias = Callable[[Progress], object]

_NUMBERS = ("epsilon", "gap", "round", "confidence", "time_limit")
_COUNTS = ("threads", "max_items", "max_draws")
_KINDS = (
    *((name, (str,), "a name") for name in ("contract_class", "objective", "method")),
    *((name, (Real, NoneType), "a number") for name in _NUMBERS),
    ("seed", (Integral,), "a whole number"),
    ("certify", (bool, np.bool_), "True or False"),
    *((name, (Integral, NoneType), "a whole number") for name in _COUNTS),
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of `solve`. The library checks them."""

    contract_class: str = "deterministic"
    objective: str = "regret"
    max_items: int | None = None
    max_draws: int | None = None
    method: str = "certified"
    epsilon: float | None = None
    gap: float | None = None
    round: float | None = None
    confidence: float | None = None
    seed: int = 0
    certify: bool = False
    time_limit: float | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        for name, kind, wanted in _KINDS:
            value = getattr(self, name)
            if not isinstance(value, kind):
                raise TypeError(f"{name} must be {wanted}, not {type(value).__name__}")
        if not 0 <= self.seed < 2**53:
            raise ValueError(f"the seed is {self.seed}, but it must be from 0 to {2**53 - 1}")
        if self.time_limit is None:
            object.__setattr__(self, "time_limit", math.inf)

    def start(
        self, progress: Observer | None = None, cancel: _papu.Cancel | None = None
    ) -> _papu.Run:
        """A run with these settings."""
        if progress is None:
            return _papu.Run(self, None, cancel)
        return _papu.Run(self, lambda *figures: progress(Progress(*figures)), cancel)


def finish(
    ended: tuple[_Raw | None, BaseException | None], read: Callable[[_Raw], _Result]
) -> _Result:
    """The result of a run, or the exception that cut it short."""
    raw, stop = ended
    if isinstance(stop, KeyboardInterrupt):
        raise Interrupted(None if raw is None else read(raw))
    if stop is not None or raw is None:
        raise stop or RuntimeError("the run ended with no result")
    return read(raw)
