"""What a part is asked to do, and what it hands back."""

import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..families import Case, Size
from ..papu import TWO_ITEMS, Example, Papu, PapuRun

# The size at which each class is set beside HiGHS.
USUAL_SIZES = {
    "deterministic": Size(10, 5, 100),
    "menu": Size(10, 5, 100),
    TWO_ITEMS: Size(10, 5, 25),
    "randomized": Size(10, 5, 25),
    "randomized-menu": Size(10, 5, 25),
}


@dataclass(frozen=True)
class Plan:
    """`limit` is in seconds, for each solve."""

    papu: Papu
    classes: list[str]
    seeds: list[int]
    limit: float
    plot: Path
    baseline: Path | None
    leaderboard: Path | None
    rows: list[int]


@dataclass
class Report:
    """Blocks of Markdown, the raw figures, and the checks that failed."""

    blocks: list[str] = field(default_factory=list)
    records: list[dict[str, object]] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def record(self, kind: str, case: Case | Example, run: PapuRun, **more: object) -> None:
        """Keeps the figures of one solve."""
        names = asdict(case) if isinstance(case, Case) else {"example": case.name}
        self.records.append({"class": kind, **names, "papu": run.figures(), **more})


def announce(kind: str, case: Case | Example) -> None:
    """Says on standard error what is being solved."""
    print(f"  {kind}: {case}", file=sys.stderr)
