"""Objects in a terminal, in a notebook and in pandas. The library builds what they show."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from ._papu import View

if TYPE_CHECKING:
    import pandas as pd


class Shown(ABC):
    """Something that shows as sentences and a table."""

    @abstractmethod
    def _view(self) -> View: ...

    def to_frame(self) -> "pd.DataFrame":
        """The whole table, as a pandas DataFrame."""
        import pandas as pd

        columns, rows = self._view().frame()
        return pd.DataFrame(rows, columns=columns)

    def __repr__(self) -> str:
        return self._view().text()

    def _repr_html_(self) -> str:
        return self._view().html()
