"""The problems of the part `continuous`, each with its class and the gap that it is to reach."""

from typing import NamedTuple

from .families import Size


class Row(NamedTuple):
    """A problem of the ordered family with a `size`, or else one of papu's examples.

    `source` is the shape of a continuous set, or the name of the example.
    """

    source: str
    size: Size | None
    kind: str
    gap: float

    def __str__(self) -> str:
        if self.size is None:
            return self.source
        if self.size.scenarios is not None:
            return str(self.size)
        return f"{self.size.actions}×{self.size.outcomes} {self.source}"

    @property
    def is_continuous(self) -> bool:
        """Whether its cost set is."""
        return self.size is None or self.size.scenarios is None


ROWS = [
    Row("ball", Size(20, 8), "deterministic", 1e-4),
    Row("ball", Size(20, 8), "menu", 1e-4),
    Row("diamond", Size(20, 8), "deterministic", 1e-4),
    Row("box", Size(50, 12), "deterministic", 1e-4),
    Row("scaled", Size(10, 5), "randomized", 1e-3),
    Row("scaled", Size(10, 5), "randomized-menu", 1e-3),
    Row("box", Size(10, 5), "randomized", 5e-3),
    Row("ball", Size(6, 4), "randomized", 5e-3),
    Row("box", Size(6, 4), "randomized-menu", 5e-3),
    Row("vendor", None, "randomized-menu", 1.125),
    Row("list", Size(20, 8, 200), "randomized", 1e-3),
    Row("list", Size(20, 8, 2000), "randomized-menu", 1e-4),
    Row("list", Size(100, 20, 10_000), "deterministic", 1e-3),
    Row("unknown-cost", None, "randomized", 1e-3),
]
