"""The weights and the matrices of a finite set's scenarios, put in order by their labels."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Array, Names, Numbers, items, plain_frame
from ._labels import Labels, Matrix, Order, align, matching, matrix, value

# For each scenario a matrix or None: in a list, an array, a dict, or a frame by type and action.
PerType: TypeAlias = Numbers | Sequence[Numbers | None]
Matrices: TypeAlias = tuple[Array | None, ...]


def split(given: PerType, what: str) -> tuple[Labels | None, list[Any]]:
    """The scenarios' labels, if there are any, and what is given for each."""
    frame: Any = given
    if isinstance(given, Mapping):
        whole = all(isinstance(key, int | np.integer) for key in given)
        return Labels(tuple(map(str, given)), row_numbers=whole), list(given.values())
    if hasattr(given, "iloc") and frame.ndim == 2 and frame.index.nlevels == 2:
        level = int(str(frame.index.names[1]).lower() == "type")
        keys = frame.index.get_level_values(level).unique()
        parts = [frame.xs(key, level=level) for key in keys]
        return Labels(tuple(map(str, items(keys)))), parts
    is_table = hasattr(given, "axes") or plain_frame(given) is not None
    if isinstance(given, list | tuple) or (not is_table and np.ndim(frame) > 0):
        return None, list(frame)
    raise ValueError(
        f"{what} must have a matrix or None for each scenario: in a list, an array, a dict, or a "
        "DataFrame whose index is the type and the action"
    )


def default_names(count: int, *sources: Labels | None) -> Names | None:
    """The first labels that can name all the scenarios."""
    fitting = (s for s in sources if s and s.naming and not s.row_numbers and len(s.names) == count)
    return next((source.names for source in fitting), None)


def order(leads: Sequence[Labels], found: Labels | None, what: str) -> Order:
    """The order that puts one number for each scenario under one of the scenarios' labels."""
    fitting = (lead for lead in leads if found and matching(lead.names, found.names))
    lead = next(fitting, leads[0] if leads else None)
    return align("scenario", lead, "scenarios", found, what, strict=True)


def matrices(
    given: tuple[Labels | None, list[Any]], what: str, leads: Sequence[Labels], count: int
) -> list[Matrix | None]:
    """A matrix or None for each scenario. Those with labels need not cover them all."""
    found, parts = given
    if found is not None:
        placed: list[Any] = [None] * count
        for place, part in zip(_places(found, what, leads, count), parts, strict=True):
            placed[place] = part
        parts = placed
    return [
        None if part is None else matrix(part, describe(what, place), "outcome")
        for place, part in enumerate(parts)
    ]


def describe(what: str, place: int) -> str:
    """One scenario's matrix, as a message names it."""
    return f"the {what} of scenario {place + 1}"


def _places(found: Labels, what: str, leads: Sequence[Labels], count: int) -> list[int]:
    """Where each label's scenario is. Whole numbers that are no scenario's label are places."""
    choices = [lead for lead in leads if len(lead.names) == count]
    if found.row_numbers or not choices:
        choices.append(Labels(tuple(map(str, range(count)))))
    for lead in choices:
        for key in (str, value):
            known = {key(name): place for place, name in enumerate(lead.names)}
            places = [known.get(key(name), -1) for name in found.names]
            if -1 not in places and len(set(places)) == len(places):
                return places
    stray = next((name for name in found.names if name not in choices[0].names), found.names[-1])
    cure = "" if leads else "; give the scenarios names"
    raise ValueError(f"{what} has a matrix for {stray!r}, but there is no such scenario{cure}")
