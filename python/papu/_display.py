"""Objects in a terminal, in a notebook and in pandas. The library builds what they show."""

import operator
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from ._papu import View

if TYPE_CHECKING:
    import pandas as pd


def checked_decimals(decimals: int | None) -> int | None:
    """The library checks only that they are not too many."""
    if decimals is not None and not 0 <= operator.index(decimals) < 2**31:
        raise ValueError(f"decimals is {decimals}, but it must be 0 or more, such as 4")
    return decimals


def frame(view: View, decimals: int | None) -> "pd.DataFrame":
    """A view's table."""
    import pandas as pd

    columns, rows = view.frame(checked_decimals(decimals))
    return pd.DataFrame(rows, columns=columns)


class Shown(ABC):
    """Something that shows as sentences and a table."""

    @abstractmethod
    def _view(self) -> View: ...

    def to_frame(self, decimals: int | None = None) -> "pd.DataFrame":
        """The whole table, as a pandas DataFrame.

        pandas prints a bound rounded to the nearest, which may make it false. With `decimals`, the
        bounds are rounded outward first.
        """
        return frame(self._view(), decimals)

    def __repr__(self) -> str:
        return self._view().text()

    def _repr_html_(self) -> str:
        return self._view().html()
