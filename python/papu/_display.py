"""Results as sentences and a table: in a terminal, in a notebook and in pandas."""

import html
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from ._papu import safe

if TYPE_CHECKING:
    import pandas as pd

Cell: TypeAlias = str | float | None

_ROWS_SHOWN = 30


def figure(value: float) -> str:
    """Every digit, since a rounded bound or payment is not the certified one."""
    return repr(float(value)).removesuffix(".0")


def _text(cell: Cell) -> str:
    return "" if cell is None else safe(cell) if isinstance(cell, str) else figure(cell)


@dataclass(frozen=True)
class View:
    """Sentences above a table."""

    sentences: Sequence[str]
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def lines(self) -> list[list[str]]:
        """The header and the first rows, as safe text."""
        return [[_text(cell) for cell in row] for row in [self.header, *self.rows[:_ROWS_SHOWN]]]

    def footer(self) -> list[str]:
        """What the table leaves out."""
        count = len(self.rows)
        return [f"{_ROWS_SHOWN} of {count} rows; to_frame() has all."] * (count > _ROWS_SHOWN)


class Shown(ABC):
    """Something that shows as a table."""

    @abstractmethod
    def _view(self) -> View: ...

    def to_frame(self) -> "pd.DataFrame":
        """The whole table, as a pandas DataFrame."""
        import pandas as pd

        view = self._view()
        return pd.DataFrame([list(row) for row in view.rows], columns=list(view.header))

    def __repr__(self) -> str:
        view = self._view()
        lines = view.lines()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        table = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join([*map(safe, view.sentences), *table, *view.footer()])

    def _repr_html_(self) -> str:
        def tags(tag: str, texts: Sequence[str]) -> str:
            return "".join(f"<{tag}>{html.escape(safe(text))}</{tag}>" for text in texts)

        view = self._view()
        header, *rows = view.lines()
        body = "".join(f"<tr>{tags('td', row)}</tr>" for row in rows)
        # The classes keep a notebook from setting "$5 or $10" as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore">{tags("p", view.sentences)}<table>'
            f"<thead><tr>{tags('th', header)}</tr></thead><tbody>{body}</tbody></table>"
            f"{tags('p', view.footer())}</div>"
        )
