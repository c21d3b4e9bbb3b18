"""Users' numbers as arrays, and the labels that came with them."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = ArrayLike | Mapping[str, float]
Names: TypeAlias = tuple[str, ...]

_SHAPES = ("one number", "a list of numbers", "rows of numbers, all of one length")


def frozen(values: Any) -> Array:
    """A read-only copy of numbers that are known to be good."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def numbers(values: Numbers, what: str, dimensions: int) -> Array:
    """A read-only copy. The library checks the lengths and the values."""
    fault = f"{what} must be {_SHAPES[dimensions]}"
    if np.ma.is_masked(values):
        raise ValueError(f"{fault}, but some are masked")
    try:
        given = np.asarray(list(values.values()) if isinstance(values, Mapping) else values)
        if given.dtype.kind == "f" and given.dtype.itemsize < 8:
            # The float32 that prints as 0.1 means 0.1, not 0.10000000149.
            given = given.astype(str)
        elif given.dtype.kind not in "biufO":
            raise ValueError(f"it holds {'text' if given.dtype.kind in 'SU' else given.dtype}")
        array = frozen(given)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{fault}: {error}") from None
    if array.size == 0 and array.ndim < dimensions:
        return array.reshape(0, 0)
    if array.ndim != dimensions:
        raise ValueError(f"{fault}, but its shape is {array.shape}")
    return array


def number(value: float, what: str) -> float:
    """One number."""
    return float(numbers(value, what, 0))


def names(values: Sequence[str], what: str) -> Names:
    """A list of names. One string is not taken for a list of letters."""
    if isinstance(values, str):
        raise ValueError(f"{what} must be a list of names, not one string")
    return tuple(map(str, values))


def labels(values: object, axis: int = -1) -> Names | None:
    """The keys of a mapping, or the labels of a pandas axis unless they are 0, 1, 2, and so on."""
    if isinstance(values, Mapping):
        return tuple(map(str, values))
    axes = getattr(values, "axes", None)
    if not axes or list(axes[axis]) == list(range(len(axes[axis]))):
        return None
    return tuple(map(str, axes[axis]))


def agreed(kind: str, **sources: Names | None) -> Names | None:
    """The labels that all labelled sources share. Numbers are matched by place, never by label."""
    labelled = [(what, found) for what, found in sources.items() if found is not None]
    for what, found in labelled[1:]:
        first, expected = labelled[0]
        for place, (one, other) in enumerate(zip(expected, found, strict=False), 1):
            if one != other:
                raise ValueError(
                    f"{kind} {place} is {one!r} in {first}, but {other!r} in {what}; "
                    f"give both the same {kind}s in the same order"
                )
    return labelled[0][1] if labelled else None
