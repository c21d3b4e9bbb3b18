"""A contract problem as arrays, and its JSON form."""

import json
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Problem:
    """`costs` has one row per scenario or, for a box, the rows of its low and high ends.

    Scenarios may have `weights`, and each its `own` matrix in place of `probabilities`. A
    `region` is another continuous set in papu's own terms, which takes the place of the box.
    """

    rewards: Floats
    probabilities: Floats
    costs: Floats
    box: bool = False
    weights: Floats | None = None
    own: Floats | None = None
    region: dict[str, object] | None = None

    @property
    def scale(self) -> float:
        """The largest absolute reward, of which every tolerance is a multiple."""
        return float(np.abs(self.rewards).max())

    def to_json(self) -> str:
        """The problem as papu reads it."""
        rows = self.costs.tolist()
        region = self.region or {"type": "box", "low": rows[0], "high": rows[-1]}
        optional = {"weights": self.weights, "probabilities": self.own}
        extras = {key: array.tolist() for key, array in optional.items() if array is not None}
        return json.dumps(
            {
                "format": f"papu-problem/{2 if extras else 1}",
                "outcomes": [
                    {"name": f"o{i}", "reward": reward}
                    for i, reward in enumerate(self.rewards.tolist(), 1)
                ],
                "actions": [
                    {"name": f"a{i}", "probabilities": row}
                    for i, row in enumerate(self.probabilities.tolist(), 1)
                ],
                "costs": region if self.box else {"type": "finite", "scenarios": rows, **extras},
            }
        )
