"""The settings of a search, its progress, and its end."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from types import NoneType
from typing import Any, TypeAlias, TypeVar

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

# For each annotation in `Settings`: the types that it takes, and what an error calls them.
_KINDS: dict[object, tuple[tuple[type, ...], str]] = {
    str: ((str,), "a name"),
    bool: ((bool, np.bool_), "True or False"),
    int: ((Integral,), "a whole number"),
    int | None: ((Integral, NoneType), "a whole number"),
    float | None: ((Real, NoneType), "a number"),
    float | str | None: ((Real, str, NoneType), 'a number, or a share such as "90%"'),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The keywords of `solve`. The library reads them by name, and checks their values."""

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
    assure: float | str | None = None
    time_limit: float | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value, (kind, wanted) = getattr(self, field.name), _KINDS[field.type]
            if not isinstance(value, kind):
                raise TypeError(f"{field.name} must be {wanted}, not {type(value).__name__}")
        if not 0 <= self.seed < 2**53:
            raise ValueError(f"the seed is {self.seed}, but it must be from 0 to {2**53 - 1}")
        if isinstance(self.assure, bool):
            raise TypeError('assure must be a number, or a share such as "90%", not True or False')
        if isinstance(self.assure, Real):
            object.__setattr__(self, "assure", float(self.assure))
        if self.time_limit is None:
            object.__setattr__(self, "time_limit", math.inf)

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Settings":
        """The settings among a function's arguments, as `locals()` gives them."""
        names = (field.name for field in fields(cls))
        return cls(**{name: arguments[name] for name in names if name in arguments})

    def start(
        self, progress: Observer | None = None, cancel: _papu.Cancel | None = None
    ) -> _papu.Run:
        """A run with these settings."""
        keywords = dict(vars(self))
        for field in fields(self):
            # The library's counts have no sign. It refuses 0, and so a negative count too.
            if field.type == int | None and keywords[field.name] is not None:
                keywords[field.name] = max(keywords[field.name], 0)
        if progress is None:
            return _papu.Run(keywords, None, cancel)
        return _papu.Run(keywords, lambda *figures: progress(Progress(*figures)), cancel)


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
