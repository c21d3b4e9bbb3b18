"""What `solve_many` returns."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

from . import _papu
from ._display import checked_decimals, frame
from ._results import Solution

if TYPE_CHECKING:
    import pandas as pd

Labels: TypeAlias = "Iterable[object] | Mapping[str, Iterable[object]] | None"


class Batch(list[Solution | Exception]):
    """A list of solutions, with an exception for each problem that failed.

    Its tables have a row for each, with the bounds on its value or the message of its error.
    `labels` are their first columns: a name for each problem, or a dict of columns, such as
    `{"seed": seeds}`. By default a problem goes by its index. `Batch(one + other)` joins two.
    """

    def to_frame(self, decimals: int | None = None, *, labels: Labels = None) -> "pd.DataFrame":
        """A pandas DataFrame. With `decimals`, the bounds are rounded outward."""
        table = frame(self._view({}), decimals)
        for place, (name, values) in enumerate(self._columns(labels).items()):
            if name in table:
                raise ValueError(
                    f'the label "{name}" is the name of one of the batch\'s own columns'
                )
            table.insert(place, name, values)
        return table

    def to_latex(self, decimals: int | None = None, *, labels: Labels = None) -> str:
        """A `tabular` for the package `booktabs`, with its bounds rounded outward."""
        return self._view(self._columns(labels)).latex(checked_decimals(decimals))

    def to_markdown(self, decimals: int | None = None, *, labels: Labels = None) -> str:
        """The same table in Markdown."""
        return self._view(self._columns(labels)).markdown(checked_decimals(decimals))

    def _columns(self, labels: Labels) -> dict[str, list[object]]:
        if isinstance(labels, str):
            raise TypeError("labels must have a name for each problem, and not be one text")
        given = range(len(self)) if labels is None else labels
        named = given if isinstance(given, Mapping) else {"problem": given}
        columns: dict[str, list[object]] = {str(k): list(values) for k, values in named.items()}
        for name, values in columns.items():
            if len(values) != len(self):
                raise ValueError(
                    f'there are {len(values)} labels for "{name}", but {len(self)} results'
                )
        return columns

    def _view(self, labels: dict[str, list[object]]) -> _papu.View:
        texts = [(name, [str(value) for value in values]) for name, values in labels.items()]
        return _papu.View.batch(texts, [_answer(result) for result in self])


def _answer(result: Solution | Exception | None) -> tuple[bool, str]:
    """None stands for a problem that Ctrl-C left unsolved."""
    if isinstance(result, Solution):
        return True, result.to_json()
    if isinstance(result, Exception):
        return False, str(result).encode(errors="replace").decode() or type(result).__name__
    if result is None:
        return False, "it was not solved: the batch was interrupted"
    raise TypeError(f"a batch holds solutions and exceptions, not {type(result).__name__}")
