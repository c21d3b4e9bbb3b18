"""Values that hold arrays, and compare by them."""

from dataclasses import fields
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np


class Record:
    """The base of a frozen dataclass with `eq=False`."""

    if TYPE_CHECKING:
        __dataclass_fields__: ClassVar[dict[str, Any]]

    def _key(self) -> tuple[object, ...]:
        values = (getattr(self, field.name) for field in fields(self) if field.compare)
        return tuple((v.shape, tuple(v.flat)) if isinstance(v, np.ndarray) else v for v in values)

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __setstate__(self, state: dict[str, object]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self._set(**state)
