"""The seeded problems of the benchmark, which `papu example` draws."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from .problem import Problem


@dataclass(frozen=True)
class Size:
    """Counts of actions, outcomes and scenarios. A size without scenarios stands for a box."""

    actions: int
    outcomes: int
    scenarios: int | None = None

    def __str__(self) -> str:
        tail = " box" if self.scenarios is None else f"×{self.scenarios}"
        return f"{self.actions}×{self.outcomes}{tail}"


@dataclass(frozen=True)
class Case:
    """All that determines a generated problem."""

    family: str
    size: Size
    seed: int
    # "weights" or "types", for a size with scenarios.
    extra: str | None = None
    # The continuous set, for a size without scenarios. It is a box if there is none.
    shape: str | None = None

    def __str__(self) -> str:
        extra = f" with {self.extra}" if self.extra else ""
        size = str(self.size).replace("box", self.shape or "box")
        return f"{self.family} {size}{extra}, seed {self.seed}"

    def generate(self, papu: Path) -> Problem:
        """Has this binary draw the problem."""
        counts = (self.size.actions, self.size.outcomes, self.size.scenarios)
        size = "x".join(str(count) for count in counts if count)
        flags = ["--size", size, "--seed", str(self.seed)]
        flags += ["--cost-set", self.shape] if self.shape else []
        flags += [f"--{self.extra}"] if self.extra else []
        return Problem.from_json(subprocess.check_output([papu, "example", self.family, *flags]))
