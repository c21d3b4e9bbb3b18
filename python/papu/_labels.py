"""The labels that came with numbers, and how they put those numbers in order."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Array, Names, Numbers, frozen, items, numbers, plain_frame
from ._errors import warn
from ._record import Record

# For each place, the place that its number comes from. None leaves all as it is.
Order: TypeAlias = list[int] | None

# The labels that stand for the numbers 0 and 1.
_TRUTHS = {"false": 0, "true": 1}


@dataclass(frozen=True)
class Labels:
    """The labels of one axis, and how far they can be trusted.

    Attributes:
        counting: They equal 0, 1, 2, and so on, so they may be no more than places.
        row_numbers: They are whole numbers with no title, such as a filter or a sort leaves.
        from_rows: They are those of the rows in a list.
        pinned: Some of the numbers under them had no labels, so nothing says where those belong.
    """

    names: Names
    counting: bool = False
    row_numbers: bool = False
    from_rows: bool = False
    pinned: bool = False

    @property
    def automatic(self) -> bool:
        """Whether they are what pandas gives to data with no labels."""
        return self.counting and self.row_numbers

    @property
    def naming(self) -> bool:
        """Whether they serve as names."""
        if self.counting:
            return all(name.lower() in _TRUTHS for name in self.names)
        return not (self.from_rows and self.row_numbers)

    def moved(self, order: Order) -> "Labels":
        """The labels of the numbers, once those are put in this order."""
        if order is None:
            return self
        names = tuple(self.names[place] for place in order)
        return replace(self, names=names, counting=_count(names))


class Labelled(Record):
    """A value that keeps the labels of its numbers until it meets a problem."""

    # Plain data, so that a pickle names no private type.
    _labelled: dict[str, Any] | None = None

    def _labels(self) -> Labels | None:
        return None if self._labelled is None else Labels(**self._labelled)

    def _label(self, found: Labels | None) -> None:
        self._set(_labelled=found and asdict(found))


def labels(values: object, axis: int = -1) -> Labels | None:
    """The keys of a mapping, the labels of a pandas axis, or the titles of another data frame."""
    if isinstance(values, Mapping):
        return Labels(tuple(map(str, values)))
    if (frame := plain_frame(values)) is not None:
        titles = tuple(frame.columns)
        # What polars calls columns that were given no titles.
        untitled = all(title == f"column_{place}" for place, title in enumerate(titles))
        return None if axis == 0 or untitled else Labels(titles)
    axes = getattr(values, "axes", None)
    if not axes:
        return None
    index = axes[axis]
    names = tuple(map(str, items(index)))
    whole = all(isinstance(x, int | np.integer) and not isinstance(x, bool) for x in index)
    counting = not any(isinstance(x, str) for x in index) and _count(names)
    return Labels(names, counting, whole and index.name is None)


def value(name: str) -> object:
    """What a label stands for. As in Python, 1, 1.0 and True are the same."""
    text = name.strip().casefold()
    if text in _TRUTHS:
        return _TRUTHS[text]
    with suppress(ArithmeticError):
        if (amount := Decimal(text)).is_finite():
            return amount
    with suppress(ValueError):
        return datetime.fromisoformat(name)
    return text


def respelled(found: Iterable[str], wanted: Names) -> dict[str, str]:
    """For each label that is a wanted name in another spelling, that name."""
    known = {value(name): name for name in wanted}
    if len(known) < len(wanted):
        return {}
    return {name: known[key] for name in found if (key := value(name)) in known}


def matching(expected: Names, found: Names) -> list[int] | None:
    """Where each expected label is found, if the two are the same set."""
    if expected == found:
        return list(range(len(found)))
    if len(expected) == len(found):
        for key in (str, value):
            places = {key(name): place for place, name in enumerate(found)}
            order = [places.pop(key(name), -1) for name in expected]
            if -1 not in order:
                return order
    return None


def align(
    kind: str, lead: Labels | None, leader: str, found: Labels | None, what: str, *, strict: bool
) -> Order:
    """The order that puts the numbers of `what` under the labels of `leader`.

    Labels that are another set leave them in place. That is an error if a label is then in
    another's place or, when `strict`, if any differs.
    """
    if found is None:
        return None
    order = None if lead is None else matching(lead.names, found.names)
    if lead is None or order is None:
        if lead is not None:
            _check_places(kind, lead, leader, found, what, strict)
        doubt_shuffled(kind, found, what)
        return None
    if order == sorted(order):
        return None
    if found.pinned:
        raise ValueError(
            f"the {kind}s of {what} are not in the order of {leader}, and some of its numbers have "
            f"no labels; label them all, or give the {kind}s in the same order"
        )
    if (lead.automatic or found.automatic) and lead.row_numbers != found.row_numbers:
        plain, other = (leader, what) if lead.automatic else (what, leader)
        doubt = f"the labels 0, 1, ... of {plain} were matched to the {kind}s of {other} by value"
        warn([f"{doubt}; to match by place, use to_numpy()"])
    return order


def doubt_shuffled(kind: str, found: Labels | None, what: str) -> None:
    """Warns of row numbers that a sort has left, where there is nothing to match them to."""
    if found and found.row_numbers and list(found.names) != sorted(found.names, key=int):
        doubt = f"the row numbers of {what} are out of order, and its {kind}s were matched by place"
        warn([f"{doubt}; sort_index() undoes a sort, and to_numpy() keeps this order"])


def together(
    kind: str, sources: Mapping[str, Labels | None], *, strict: bool
) -> tuple[Labels | None, dict[str, Order]]:
    """The labels that the parts of one thing share, and the order that each part then takes."""
    labelled = {what: found for what, found in sources.items() if found}
    orders: dict[str, Order] = dict.fromkeys(sources)
    shared, leader = None, ""
    placed = len(labelled) < len(sources)
    for what, found in labelled.items():
        if shared is None:
            shared, leader = found, what
        elif found != shared:
            orders[what] = align(kind, shared, leader, found, what, strict=strict)
            related = matching(shared.names, found.names) is not None
            placed = placed or not related
            if shared.counting and not found.counting and not related:
                shared, leader = found, what
    if placed and any(orders.values()):
        moved = next(what for what, order in orders.items() if order)
        raise ValueError(
            f"the {kind}s of {moved} are not in the order of {leader}, and other numbers beside "
            f"them have no such labels; label them all, or give the {kind}s in the same order"
        )
    pinned = placed or any(found.pinned for found in labelled.values())
    return shared and replace(shared, pinned=pinned), orders


def arranged(values: Array, order: Order, axis: int = -1) -> Array:
    """The numbers in that order. A wrong length is left for the library to name."""
    if order is None or len(order) != values.shape[axis]:
        return values
    return frozen(values.take(order, axis))


@dataclass(frozen=True)
class Matrix:
    """Rows of numbers. `disputed` says that the rows had their labels in several orders."""

    values: Array
    rows: Labels | None
    columns: Labels | None
    disputed: bool = False


def matrix(given: Numbers, what: str, kind: str) -> Matrix:
    """A table, or rows that may each have their own labels. `kind` is what a column stands for."""
    rows: Any = list(given.values()) if isinstance(given, Mapping) else given
    if not isinstance(rows, Sequence):
        return Matrix(numbers(given, what, 2), labels(given, 0), labels(given))
    each = {f"row {place} of {what}": labels(row) for place, row in enumerate(rows, 1)}
    _check_complete(kind, each)
    shared, orders = together(kind, each, strict=False)
    values = numbers(given, what, 2)
    if disputed := any(orders.values()):
        values = frozen([arranged(*pair) for pair in zip(values, orders.values(), strict=True)])
    spellings = {found.names for found in each.values() if found}
    if shared and all(matching(shared.names, names) for names in spellings):
        return Matrix(values, labels(given, 0), replace(shared, from_rows=True), disputed)
    return Matrix(values, labels(given, 0), None)


def _count(names: Names) -> bool:
    return all(value(name) == place for place, name in enumerate(names))


def _check_complete(kind: str, rows: Mapping[str, Labels | None]) -> None:
    """Refuses a row that lacks a label of the others, as `value_counts()` leaves out a zero."""
    named = {what: found.names for what, found in rows.items() if found and not found.row_numbers}
    keys = {names: {value(name): name for name in names} for names in named.values()}
    fullest = max(keys.values(), key=len, default={})
    for what, names in named.items():
        lacking = [name for key, name in fullest.items() if key not in keys[names]]
        if 0 < len(lacking) < len(fullest):
            raise ValueError(
                f"{what} has no number for the {kind} {lacking[0]!r}; for none, give 0"
            )


def _check_places(
    kind: str, lead: Labels, leader: str, found: Labels, what: str, strict: bool
) -> None:
    pairs = list(enumerate(zip(lead.names, found.names, strict=False), 1))
    if lead.counting or found.counting:
        # Such as the False and True of a crosstab, beside "pass" and "fail".
        if strict and not (lead.row_numbers or found.row_numbers):
            for _, (one, other) in pairs[:1]:
                taken = f"{other!r} in {what} was taken for {one!r} in {leader}"
                warn([f"the {kind}s have different labels, and were matched by place: {taken}"])
        return
    strict = strict and not (lead.from_rows or found.from_rows)
    known = set(map(value, lead.names))
    for place, (one, other) in pairs:
        if value(one) != value(other) and (strict or value(other) in known):
            raise ValueError(
                f"{kind} {place} is {one!r} in {leader}, but {other!r} in {what}; "
                f"give both the same {kind}s"
            )
