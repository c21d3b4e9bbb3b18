"""Files and data frames, as the library's table reader takes them."""

import codecs
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np

from . import _frames, _papu
from ._arrays import Names, Numbers, names, number, numbers
from ._contract import Path
from ._labels import Labels, align, labels, respelled

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "Path | bytes | IO[bytes] | IO[str] | pd.DataFrame"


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
    # Labels 0, 1, 2 on the rewards, which only the table can tell from mere places.
    reward_places: Labels | None


def options(
    *,
    outcomes: Sequence[str] | None,
    rewards: Numbers | None,
    cost: str | tuple[str, str] | None,
    spread: float | str | None = None,
    scaled: tuple[float, float] | None = None,
    **texts: str | None,
) -> Options:
    """The options from users' arguments."""

    def spelled(value: float) -> str:
        return np.format_float_positional(value, trim="-")

    if not isinstance(spread, str | None):
        spread = spelled(number(spread, "spread"))
    listed = None if outcomes is None else names(outcomes, "outcomes")
    found = labels(rewards)
    named = found.names if found and not found.counting else None
    if named and listed:
        spelling = respelled(named, listed)
        named = tuple(spelling.get(name, name) for name in named)
    return Options(
        outcomes=listed,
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
        _frames.problem_cells(given, options.action, options.cost, wanted)
        if _is_frame(source)
        else _content(source)
    )
    problem = _papu.load(content, options)
    reordered = _reordered(options, tuple(problem.outcomes()))
    return problem if reordered is options else _papu.load(content, reordered)


def estimate(
    source: Source, options: Options, outcome: str | None, confidence: float
) -> _papu.Problem:
    """The problem that a log gives."""
    given: Any = source
    if options.outcomes is not None:
        options = _reordered(options, options.outcomes)
    elif options.reward_places:
        options = replace(options, reward_names=options.reward_places.names)
    wanted = options.outcomes or options.reward_names
    content = (
        _frames.log_cells(given, options.action, outcome, wanted)
        if _is_frame(source)
        else _content(source)
    )
    return _papu.estimate(content, options, outcome, confidence)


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


def _content(source: Source) -> Path | bytes:
    """A path, or the bytes of a file."""
    if isinstance(source, str | os.PathLike | bytes):
        return source
    read = getattr(source, "read", None)
    if not callable(read):
        raise TypeError(
            f"papu reads a path, a file, bytes or a pandas DataFrame, not {type(source).__name__}"
        )
    data = read()
    if isinstance(data, str):
        # The text is decoded already. The reader believes this mark before any `encoding`.
        return codecs.BOM_UTF8 + data.removeprefix("\ufeff").encode()
    return bytes(data)
