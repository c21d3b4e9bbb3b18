"""Files and data frames, as the library's table reader takes them."""

import io
import os
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import IO, TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ._arrays import Names, Numbers, labels, names, number, numbers
from ._contract import Path

if TYPE_CHECKING:
    import pandas as pd

Cell: TypeAlias = str | float | None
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
    return Options(
        outcomes=None if outcomes is None else names(outcomes, "outcomes"),
        rewards=None if rewards is None else numbers(rewards, "rewards", 1).tolist(),
        reward_names=labels(rewards),
        cost=cost if isinstance(cost, str | None) else "..".join(cost),
        spread=spread,
        scaled=None if scaled is None else "..".join(map(spelled, numbers(scaled, "scaled", 1))),
        **texts,
    )


def content(source: Source) -> Path | bytes | list[list[Cell]]:
    """A path, the bytes of a file, or the cells of a data frame with its header."""
    given: Any = source
    if isinstance(source, str | os.PathLike | bytes):
        return source
    if isinstance(source, io.TextIOBase):
        return source.read().encode()
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        return _cells(given)
    if callable(getattr(given, "read", None)):
        return content(io.StringIO(data)) if isinstance(data := given.read(), str) else bytes(data)
    raise TypeError(
        f"papu reads a path, a file, bytes or a pandas DataFrame, not {type(source).__name__}"
    )


def _cells(frame: "pd.DataFrame") -> list[list[Cell]]:
    if frame.empty:
        raise ValueError("the table is empty")
    if frame.columns.nlevels > 1:
        raise ValueError("the table has several levels of column titles; give it one")
    columns: list[tuple[object, Any]] = []
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        # Whole numbers with no title are row numbers, such as a filter leaves.
        if name is not None or values.dtype.kind not in "iu":
            columns.append(("action" if name is None else name, values))
    columns += frame.items()
    cells = ([str(title), *_column(values)] for title, values in columns)
    return [list(row) for row in zip(*cells, strict=True)]


def _column(values: Any) -> list[Cell]:
    def cell(value: object) -> Cell:
        if isinstance(value, np.float32 | np.float16):
            return float(str(value))
        # Beyond 15 digits, a whole number is a name that a float would change.
        if isinstance(value, int | np.integer) and abs(int(value)) >= 10**15:
            return str(value)
        if isinstance(value, bool):
            return str(value)
        return float(value) if isinstance(value, Real) else str(value)

    present = zip(values.array, values.notna(), strict=True)
    return [cell(value) if known else None for value, known in present]
