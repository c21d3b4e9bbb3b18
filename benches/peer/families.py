"""Seeded families of problems.

Scenarios are drawn last, so problems that differ only in their number of scenarios share their
actions, and the smaller one's scenarios are the first of the larger one's.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from .problem import Floats, Problem

BOX_SPREAD = 0.2
# The continuous sets. Each cost of a ball (p = 2) or a diamond (p = 1) moves in units of the box's
# spread, up to a radius in all. A scaled set multiplies all costs by one factor. A polytope is the
# box with random dense constraints, each of which cuts off some of it.
SHAPES = ["box", "ball", "diamond", "scaled", "polytope"]
BALLS = {"ball": {"radius": 2, "p": 2}, "diamond": {"radius": 4, "p": 1}}
FACTORS = {"low": 0.6, "high": 1.4}
CONSTRAINTS_PER_ACTION = 2
PROBABILITY_STEPS = 10_000
# What a case may add to its scenarios: weights, or weights and each one's own probabilities.
EXTRAS = ["weights", "types"]
# A type's row is as far from the action's own as a sample of this size would be.
TYPE_CONCENTRATION = 50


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
    extra: str | None = None
    # One of `SHAPES`, for a size without scenarios. It is a box if there is none.
    shape: str | None = None

    def __str__(self) -> str:
        extra = f" with {self.extra}" if self.extra else ""
        size = str(self.size).replace("box", self.shape or "box")
        return f"{self.family} {size}{extra}, seed {self.seed}"

    def generate(self) -> Problem:
        """Draws the problem."""
        draw = FAMILIES[self.family](np.random.default_rng(self.seed), self.size)
        box = self.size.scenarios is None
        factors = np.array([[1 - BOX_SPREAD], [1 + BOX_SPREAD]]) if box else draw.factors
        problem = Problem(draw.rewards, draw.probabilities, (draw.costs * factors).round(6), box)
        if self.shape not in (None, "box"):
            problem = replace(problem, region=_region(self.shape, *problem.costs.tolist()))
        # Each extra has a stream of its own, so that it changes nothing else in the problem.
        if self.extra:
            weights = np.random.default_rng([self.seed, 1]).uniform(0.1, 1, len(factors))
            problem = replace(problem, weights=weights.round(3))
        if self.extra == "types":
            rng = np.random.default_rng([self.seed, 2])
            own = [_rows(rng, TYPE_CONCENTRATION * draw.probabilities + 0.05) for _ in factors]
            problem = replace(problem, own=np.array(own))
        return problem


def _region(shape: str | None, low: list[float], high: list[float]) -> dict[str, object]:
    """A continuous set around the center of a box."""
    center = [round((least + most) / 2, 6) for least, most in zip(low, high, strict=True)]
    if shape in BALLS:
        weights = [round(BOX_SPREAD * cost, 6) for cost in center]
        return {"type": "ball", "center": center, **BALLS[shape], "weights": weights}
    if shape == "polytope":
        rows = np.random.default_rng(0).normal(size=(CONSTRAINTS_PER_ACTION * len(low), len(low)))
        limits = rows.round(2) @ center + np.linalg.norm(BOX_SPREAD * rows * center, axis=1)
        constraints = [
            {"coefficients": row, "at_most": limit}
            for row, limit in zip(rows.round(2).tolist(), limits.round(6).tolist(), strict=True)
        ]
        return {"type": "polytope", "low": low, "high": high, "constraints": constraints}
    return {"type": "scaled", "base": center, **FACTORS}


@dataclass(frozen=True)
class _Draw:
    """Central costs, and the factors by which each scenario multiplies them."""

    rewards: Floats
    probabilities: Floats
    costs: Floats
    factors: Floats


def _ladder(rng: Generator, size: Size) -> _Draw:
    """Effort levels: the first is free, and each further gain costs more than the last."""
    rewards = np.r_[0.0, np.sort(rng.random(size.outcomes - 2)), 1.0].round(4)
    distance = np.linspace(0, 1, size.actions)[:, None] - np.linspace(0, 1, size.outcomes)
    probabilities = _rows(rng, 4 * np.exp(-0.5 * (distance / 0.28) ** 2) + 0.05)
    probabilities = probabilities[np.argsort(probabilities @ rewards)]
    gain = probabilities @ rewards
    gain -= gain[0]
    costs = gain * (0.15 + 0.45 * gain / gain[-1])
    return _Draw(rewards, probabilities, costs, _uniform(rng, size, 0.6, 1.4))


def _scatter(rng: Generator, size: Size) -> _Draw:
    """No order and no free action: each costs from 5% to 80% of what it brings."""
    rewards = rng.uniform(0.001, 1, size.outcomes).round(3)
    probabilities = _rows(rng, np.full((size.actions, size.outcomes), 0.6))
    costs = 0.425 * probabilities @ rewards
    return _Draw(rewards, probabilities, costs, _uniform(rng, size, 0.05 / 0.425, 0.8 / 0.425))


def _vendor(rng: Generator, size: Size) -> _Draw:
    """Suppliers whose prices span orders of magnitude and say little of their quality.

    A scenario is a price level, from a half to four times the list, with 20% of noise per action.
    """
    rewards = (np.linspace(0, 1, size.outcomes) ** 0.737).round(2)
    success = rng.beta(2.2, 2.0, size.actions)
    passed = np.outer(success, np.full(size.outcomes - 1, 1 / (size.outcomes - 1)))
    probabilities = _rows(rng, 60 * np.c_[1 - success, passed])
    costs = 0.03 * np.exp(3 * (success - 0.5) + rng.normal(0, 1.4, size.actions))
    draws = rng.random((size.scenarios or 0, size.actions + 1))
    factors = 0.5 * 8 ** draws[:, :1] * (0.8 + 0.4 * draws[:, 1:])
    return _Draw(rewards, probabilities, costs, factors)


def _rows(rng: Generator, concentrations: Floats) -> Floats:
    """Dirichlet rows with four decimals, which sum to exactly 1 as written."""
    rows = np.array([rng.dirichlet(row) for row in concentrations])
    steps: Floats = np.diff((rows.cumsum(axis=1) * PROBABILITY_STEPS).round(), prepend=0)
    return steps / PROBABILITY_STEPS


def _uniform(rng: Generator, size: Size, low: float, high: float) -> Floats:
    return rng.uniform(low, high, (size.scenarios or 0, size.actions))


FAMILIES: dict[str, Callable[[Generator, Size], _Draw]] = {
    "ladder": _ladder,
    "scatter": _scatter,
    "vendor": _vendor,
}
