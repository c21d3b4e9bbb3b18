"""The row and the column of sums that `margins=True` adds to a crosstab."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._arrays import Array, Names
from ._errors import warn
from ._labels import value

_WORDS = ("all", "total")
# Wide enough for shares in float32.
_SUM_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Margins:
    """The places of a table's margins."""

    row: int | None
    column: int | None


def find(
    values: Array, rows: Names, columns: Names, costed: Sequence[bool], rewarded: Sequence[bool]
) -> Margins:
    """The margins of a table of counts or shares, with a warning for each.

    An action or an outcome may well be called "All", so the numbers must bear the name out.
    `costed` and `rewarded` say which rows were given a cost, and which columns a reward.
    """
    found = _both(values, rows, columns) or Margins(
        _row(values, rows, costed), _column(values, columns, rewarded)
    )
    if found.row is not None:
        warn([f'skipped as a margin, not an action: the row "{rows[found.row]}"'])
    if found.column is not None:
        warn([f'skipped as a margin, not an outcome: the column "{columns[found.column]}"'])
    return found


def is_word(name: str) -> bool:
    """Whether margins commonly go by this name."""
    return name.lower() in _WORDS


def _is_sum(total: Array, parts: Array) -> bool:
    return len(parts) > 0 and np.allclose(total, parts.sum(0), rtol=_SUM_TOLERANCE, atol=0)


def _both(values: Array, rows: Names, columns: Names) -> Margins | None:
    """Two margins have the same name, which may be any. Other columns may stand around them."""
    for row, name in enumerate(rows):
        if name not in columns or not isinstance(value(name), str):
            continue
        column, least = columns.index(name), 1 if is_word(name) else 2
        if len(rows) <= least or not _is_sum(
            values[row, column], np.delete(values[:, column], row)
        ):
            continue
        others = np.delete(values, row, 0)
        for start in range(column - least + 1):
            parts = slice(start, column)
            if _is_sum(values[:, column], values[:, parts].T) and _is_sum(
                values[row, parts], others[:, parts]
            ):
                return Margins(row, column)
    return None


def _row(values: Array, rows: Names, costed: Sequence[bool]) -> int | None:
    row = next((place for place, name in enumerate(rows) if is_word(name)), None)
    if row is None or len(rows) < 2:
        return None
    others = np.delete(values, row, 0)
    if len(others) > 1 and others.any() and _is_sum(values[row], others):
        return row
    # With `normalize="index"` the margin is a mean, by weights that are no longer known.
    low, high = others.min(0) - _SUM_TOLERANCE, others.max(0) + _SUM_TOLERANCE
    if not ((low <= values[row]) & (values[row] <= high)).all():
        return None
    if not costed[row]:
        return row
    if row == len(rows) - 1:
        warn([f'the last row, "{rows[row]}", was read as an action'])
    return None


def _column(values: Array, columns: Names, rewarded: Sequence[bool]) -> int | None:
    for column, name in enumerate(columns):
        others = np.delete(values, column, 1)
        if is_word(name) and not rewarded[column] and _is_sum(values[:, column], others.T):
            return column
    return None
