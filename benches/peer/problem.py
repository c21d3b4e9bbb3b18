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

    Scenarios may have `weights`, and each its `own` matrix in place of `probabilities`. Any other
    continuous set is only in the `text`, which is papu's file.
    """

    rewards: Floats
    probabilities: Floats
    costs: Floats
    box: bool = False
    weights: Floats | None = None
    own: Floats | None = None
    text: str = ""

    @property
    def scale(self) -> float:
        """The largest absolute reward, of which every tolerance is a multiple."""
        return float(np.abs(self.rewards).max())

    @classmethod
    def from_json(cls, text: bytes) -> "Problem":
        """Reads a random problem of `papu example`."""
        data = json.loads(text)
        costs = data["costs"]

        def array(numbers: object) -> Floats:
            return np.array(numbers, dtype=np.float64)

        weights, own = (
            array(costs[k]) if k in costs else None for k in ("weights", "probabilities")
        )
        ends = [costs["low"], costs["high"]] if costs["type"] == "box" else []
        return cls(
            rewards=array([outcome["reward"] for outcome in data["outcomes"]]),
            probabilities=array([action["probabilities"] for action in data["actions"]]),
            costs=array(costs.get("scenarios", ends)),
            box=costs["type"] == "box",
            weights=weights,
            own=own,
            text=text.decode(),
        )

    def to_json(self) -> str:
        """The problem as papu reads it."""
        return self.text
