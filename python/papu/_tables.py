"""Files and data frames, as the library's table reader takes them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np

from . import _frames, _papu, _streams
from ._arrays import Names, names, number, numbers
from ._bar import bar
from ._contract import Path
from ._labels import Labels, align, labels, respelled

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "Path | bytes | IO[bytes] | IO[str] | pd.DataFrame | _streams.Records"
# Columns or formulas, in a list or under their names.
Fields: TypeAlias = Sequence[str] | Mapping[str, str]

# The keywords that the library takes just as they are.
_AS_GIVEN = ("skip_missing", "sheet", "encoding", "decimal_mark")


@dataclass(frozen=True)
class Options:
    """How to read a table. The fields are those that a data frame or the rewards' order needs."""

    action: str | None
    outcomes: Names | None
    rewards: list[float] | None
    reward_names: Names | None
    # Labels 0, 1, 2 on the rewards, which only the table can tell from mere places.
    reward_places: Labels | None
    cost: str | None
    total: str | None
    filters: Names
    # The other options, under the library's names.
    others: Mapping[str, object]

    def formulas(self) -> list[str]:
        """The texts in which any column may be mentioned."""
        own = [text for text in self.outcomes or () if "=" in text]
        return [*own, *self.filters, *filter(None, [self.total, self.cost, self.action])]

    def native(self) -> dict[str, object]:
        """The library's `TableOptions`."""
        own = {
            name: getattr(self, name) for name in ("action", "outcomes", "cost", "total", "filters")
        }
        return {**own, "rewards": _amounts(self.rewards, self.reward_names), **self.others}


def _amounts(values: list[float] | None, named: Names | None) -> object:
    """Rewards or costs: a list, or pairs of a name and an amount."""
    return values if values is None or named is None else list(zip(named, values, strict=True))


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


def filters(where: str | Sequence[str] | None) -> Names:
    """The formulas that a row must meet."""
    if not isinstance(where, str | list | tuple | None) or (
        isinstance(where, list | tuple) and not all(isinstance(text, str) for text in where)
    ):
        raise TypeError('where must be a formula such as "cost > 0", or a list of them')
    return (where,) if isinstance(where, str) else tuple(where or ())


def options(arguments: Mapping[str, Any]) -> Options:
    """The options among the arguments of `Problem.load` or `estimate`, as `locals()` gives them."""

    def spelled(value: float) -> str:
        return np.format_float_positional(value, trim="-")

    rewards, cost, costs = arguments["rewards"], arguments["cost"], arguments["costs"]
    spread, scaled = arguments["spread"], arguments["scaled"]
    total, where = arguments.get("total"), arguments["where"]
    if not isinstance(spread, str | None):
        spread = spelled(number(spread, "spread"))
    if not isinstance(total, str | None):
        total = spelled(number(total, "total"))
    wanted = fields(arguments["outcomes"], "outcomes")
    priced = labels(costs)
    found = labels(rewards)
    named = found.names if found and not found.counting else None
    if named and wanted:
        spelling = respelled(named, wanted)
        named = tuple(spelling.get(name, name) for name in named)
    others = {name: arguments[name] for name in _AS_GIVEN}
    if spread is not None:
        others["spread"] = _papu.parse_spread(spread)
    if scaled is not None:
        others["scaled"] = _papu.parse_scaled("..".join(map(spelled, numbers(scaled, "scaled", 1))))
    if costs is not None:
        actions = priced.names if priced and not priced.automatic else None
        others["costs"] = _amounts(numbers(costs, "costs", 1).tolist(), actions)
    return Options(
        action=listed(arguments["action"]),
        outcomes=wanted,
        rewards=None if rewards is None else numbers(rewards, "rewards", 1).tolist(),
        reward_names=named,
        reward_places=found if named is None else None,
        cost=cost if isinstance(cost, str | None) else "..".join(cost),
        total=total,
        filters=filters(where),
        others=others,
    )


def load(source: Source, options: Options) -> _papu.Problem:
    """The problem in a file or a data frame."""
    given: Any = source
    wanted = options.outcomes or options.reward_names
    content = (
        _frames.problem_cells(given, options.action, options.cost, wanted, options.formulas())
        if is_frame(source)
        else _streams.whole(source)
    )
    problem = _papu.load(content, options.native())
    reordered = _reordered(options, tuple(problem.outcomes()))
    return problem if reordered is options else _papu.load(content, reordered.native())


def estimate(
    source: Source, options: Options, log: Mapping[str, Any], progress: bool | None
) -> _papu.Problem:
    """The problem that a log gives. `log` has the fields of the library's `LogOptions`."""
    given: Any = source
    if options.outcomes is not None:
        options = _reordered(options, options.outcomes)
    elif options.reward_places and log["bins"] is None:
        options = replace(options, reward_names=options.reward_places.names)
    wanted = options.outcomes or options.reward_names
    if is_frame(source):
        labelled = wanted if log["bins"] is None else None
        cells = _frames.log_cells(given, options.action, log["outcome"], labelled)
        return _papu.estimate(cells, options.native(), log, lambda _: None)
    with _reading(source, progress) as shown:
        return _papu.estimate(_streams.in_parts(source), options.native(), log, shown.update)


def count(
    source: Source, problem: _papu.Problem, keywords: Mapping[str, Any], progress: bool | None
) -> _papu.Outcomes:
    """The outcomes in the log of a period. `keywords` are the library's `PeriodOptions`."""
    given: Any = source
    if is_frame(source):
        return _papu.Outcomes.count(_frames.period_cells(given), problem, keywords, lambda _: None)
    with _reading(source, progress) as shown:
        return _papu.Outcomes.count(_streams.in_parts(source), problem, keywords, shown.update)


def _reading(source: Source, progress: bool | None) -> Any:
    """The progress bar for a log."""
    size = None
    if isinstance(source, str | os.PathLike) and os.path.isfile(source):
        size = os.path.getsize(source)
    return bar(size, progress, unit="B", unit_scale=True, delay=0.5, leave=False)


def _reordered(options: Options, outcomes: Names) -> Options:
    """The options, with rewards that are labelled 0, 1, 2 put under outcomes of those names."""
    places = options.reward_places
    if options.rewards is None or (places and places.automatic and options.outcomes):
        return options
    order = align("outcome", Labels(outcomes), "the table", places, "rewards", strict=False)
    return (
        options if order is None else replace(options, rewards=[options.rewards[k] for k in order])
    )


def is_frame(source: object) -> bool:
    """Whether it is a data frame of pandas."""
    return hasattr(source, "iloc") and hasattr(source, "columns")
