"""A floor or a cap on payments, in any of the forms that it may be given in."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Numbers, items, number
from ._labels import labels
from ._parts import Axis

Limit: TypeAlias = Numbers | Sequence[float | None] | None
_Plain: TypeAlias = float | list[float | None] | list[tuple[str, float | None]] | None


def limit(given: Limit, what: str, outcomes: Axis) -> _Plain:
    """One amount, one per outcome in order, or pairs of a name and an amount for some outcomes."""

    def amount(value: Any) -> float | None:
        return None if value is None else number(value, what)

    if isinstance(given, Mapping):
        return [(str(name), amount(value)) for name, value in given.items()] or None
    if given is None or np.isscalar(given) or not np.iterable(given):
        return amount(given)
    values, found = items(given) if hasattr(given, "axes") else list(given), labels(given)
    if found is not None and len(values) < len(outcomes.names):
        return list(zip(found.names, map(amount, values), strict=True))
    order = outcomes.order(found, what)
    return [amount(values[place]) for place in (range(len(values)) if order is None else order)]
