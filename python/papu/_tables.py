"""Files and data frames, as the library's table reader takes them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np

from . import _frames, _papu, _streams
from ._arrays import Names, Numbers, names, number, numbers
from ._bar import bar
from ._contract import Path
from ._labels import Labels, align, labels, respelled

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "Path | bytes | IO[bytes] | IO[str] | pd.DataFrame | _streams.Records"
# Columns or formulas, in a list or under their names.
Fields: TypeAlias = Sequence[str] | Mapping[str, str]


@dataclass(frozen=True)
class Options:
    """How to read a table. `spread` and `scaled` are spelled as the command's flags are."""

    action: str | None
    outcomes: Names | None
    rewards: list[float] | None
    reward_names: Names | None
    cost: str | None
    spread: str | None
    scaled: str | None
    encoding: str | None
    decimal_mark: str | None
    sheet: str | None
    total: str | None
    filters: Names
    skip_missing: bool
    costs: list[float] | None
    cost_names: Names | None
    # Labels 0, 1, 2 on the rewards, which only the table can tell from mere places.
    reward_places: Labels | None

    def formulas(self) -> list[str]:
        """The texts in which any column may be mentioned."""
        own = [text for text in self.outcomes or () if "=" in text]
        return [*own, *self.filters, *filter(None, [self.total, self.cost, self.action])]


@dataclass(frozen=True)
class LogOptions:
    """What a log needs besides."""

    outcome: str | None
    confidence: float
    bins: list[float] | None
    actions: Names | None


def fields(given: Fields | None, what: str) -> Names | None:
    """Each column or formula as the command's flags spell it."""
    if isinstance(given, Mapping) and all(isinstance(text, str) for text in given.values()):
        return tuple(f"{name}={text}" for name, text in given.items())
    return None if given is None else names(given, what)  # type: ignore[arg-type]


def listed(columns: str | Sequence[str] | None) -> str | None:
    """One column or several, as the command's flags spell them."""
    if isinstance(columns, str | None):
        return columns
    return ",".join(f'"{title}"' if "," in title else title for title in map(str, columns))


def options(
    *,
    outcomes: Fields | None,
    rewards: Numbers | None,
    cost: str | tuple[str, str] | None,
    costs: Numbers | None,
    spread: float | str | None,
    scaled: tuple[float, float] | None,
    action: str | Sequence[str] | None,
    where: str | Sequence[str] | None,
    skip_missing: bool,
    total: str | float | None = None,
    **texts: str | None,
) -> Options:
    """The options from users' arguments."""

    def spelled(value: float) -> str:
        return np.format_float_positional(value, trim="-")

    if not isinstance(spread, str | None):
        spread = spelled(number(spread, "spread"))
    if not isinstance(total, str | None):
        total = spelled(number(total, "total"))
    if not isinstance(where, str | list | tuple | None) or (
        isinstance(where, list | tuple) and not all(isinstance(text, str) for text in where)
    ):
        raise TypeError('where must be a formula such as "cost > 0", or a list of them')
    wanted = fields(outcomes, "outcomes")
    priced = labels(costs)
    found = labels(rewards)
    named = found.names if found and not found.counting else None
    if named and wanted:
        spelling = respelled(named, wanted)
        named = tuple(spelling.get(name, name) for name in named)
    return Options(
        outcomes=wanted,
        action=listed(action),
        total=total,
        filters=(where,) if isinstance(where, str) else tuple(where or ()),
        skip_missing=bool(skip_missing),
        costs=None if costs is None else numbers(costs, "costs", 1).tolist(),
        cost_names=priced.names if priced and not priced.automatic else None,
        rewards=None if rewards is None else numbers(rewards, "rewards", 1).tolist(),
        reward_names=named,
        reward_places=found if named is None else None,
        cost=cost if isinstance(cost, str | None) else "..".join(cost),
        spread=spread,
        scaled=None if scaled is None else "..".join(map(spelled, numbers(scaled, "scaled", 1))),
        **texts,
    )


def load(source: Source, options: Options) -> _papu.Problem:
    """The problem in a file or a data frame."""
    given: Any = source
    wanted = options.outcomes or options.reward_names
    content = (
        _frames.problem_cells(given, options.action, options.cost, wanted, options.formulas())
        if _is_frame(source)
        else _streams.whole(source)
    )
    problem = _papu.load(content, options)
    reordered = _reordered(options, tuple(problem.outcomes()))
    return problem if reordered is options else _papu.load(content, reordered)


def estimate(
    source: Source, options: Options, log: LogOptions, progress: bool | None
) -> _papu.Problem:
    """The problem that a log gives."""
    given: Any = source
    if options.outcomes is not None:
        options = _reordered(options, options.outcomes)
    elif options.reward_places and log.bins is None:
        options = replace(options, reward_names=options.reward_places.names)
    wanted = options.outcomes or options.reward_names
    if _is_frame(source):
        labelled = wanted if log.bins is None else None
        cells = _frames.log_cells(given, options.action, log.outcome, labelled)
        return _papu.estimate(cells, options, log, lambda _: None)
    size = None
    if isinstance(source, str | os.PathLike) and os.path.isfile(source):
        size = os.path.getsize(source)
    with bar(size, progress, unit="B", unit_scale=True, delay=0.5, leave=False) as shown:
        return _papu.estimate(_streams.in_parts(source), options, log, shown.update)


def _reordered(options: Options, outcomes: Names) -> Options:
    """The options, with rewards that are labelled 0, 1, 2 put under outcomes of those names."""
    places = options.reward_places
    if options.rewards is None or (places and places.automatic and options.outcomes):
        return options
    order = align("outcome", Labels(outcomes), "the table", places, "rewards", strict=False)
    return (
        options if order is None else replace(options, rewards=[options.rewards[k] for k in order])
    )


def _is_frame(source: object) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")
