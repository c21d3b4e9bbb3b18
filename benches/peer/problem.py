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
    """`costs` has one row per scenario or, for a box, the rows of its low and high ends."""

    rewards: Floats
    probabilities: Floats
    costs: Floats
    box: bool = False

    @property
    def scale(self) -> float:
        """The largest absolute reward, of which every tolerance is a multiple."""
        return float(np.abs(self.rewards).max())

    def to_json(self) -> str:
        """The problem as papu reads it."""
        rows = self.costs.tolist()
        box = {"type": "box", "low": rows[0], "high": rows[-1]}
        return json.dumps(
            {
                "format": "papu-problem/1",
                "outcomes": [
                    {"name": f"o{i}", "reward": reward}
                    for i, reward in enumerate(self.rewards.tolist(), 1)
                ],
                "actions": [
                    {"name": f"a{i}", "probabilities": row}
                    for i, row in enumerate(self.probabilities.tolist(), 1)
                ],
                "costs": box if self.box else {"type": "finite", "scenarios": rows},
            }
        )
