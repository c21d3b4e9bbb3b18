"""One period of a problem's history."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._arrays import Array, Numbers, frozen, numbers
from ._labels import Labels, labels
from ._record import Record


@dataclass(frozen=True, eq=False, init=False)
class Period(Record):
    """The payments that applied for a while, and how often each outcome came under them.

    Give `counts`, or else `declined=True`. With labels, such as a dict or a Series has, the numbers
    are matched to a problem's outcomes by name. With a judge they are for its cases, and
    `audit_rate` is the chance of an audit at that time, if it was not the problem's.
    """

    payments: Array
    counts: Array | None
    declined: bool
    name: str | None
    audit_rate: float | tuple[float, ...] | None
    _labels: dict[str, Labels | None] = field(compare=False, repr=False)

    def __init__(
        self,
        payments: Numbers,
        counts: Numbers | None = None,
        *,
        declined: bool = False,
        name: str | None = None,
        audit_rate: float | Sequence[float] | None = None,
    ) -> None:
        if (counts is None) != bool(declined):
            raise ValueError("a period needs counts, or else declined=True, and not both")
        self._set(
            payments=frozen(numbers(payments, "payments", 1)),
            counts=None if counts is None else frozen(numbers(counts, "counts", 1)),
            declined=bool(declined),
            name=name,
            audit_rate=tuple(audit_rate) if isinstance(audit_rate, Iterable) else audit_rate,
            _labels={"payments": labels(payments), "counts": labels(counts)},
        )

    @classmethod
    def _read(cls, data: dict[str, Any]) -> "Period":
        return cls(**data)
