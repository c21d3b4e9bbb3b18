"""The peer for `solve --confidence`: a pattern search made of plain `evaluate` calls."""

import json

import numpy as np
from numpy.typing import NDArray

import papu

Payments = NDArray[np.float64]

CONFIDENCE = 0.95
SEARCH_DRAWS = 300
FRESH_DRAWS = 3000
MULTIPLES = [1, 1.05, 1.1, 1.2, 1.4]
LINEARIZATIONS = [0.05, 0.1, 0.2]
# The first step and the last, as shares of the largest reward.
STEPS = (0.05, 0.001)


class Truths:
    """Problems whose probabilities are drawn from the posterior, by NumPy."""

    def __init__(self, problem: papu.Problem, count: int, seed: int) -> None:
        counts = np.array([one["counts"] for one in json.loads(problem.to_json())["actions"]])
        random, costs = np.random.default_rng(seed), problem.costs
        rows = random.gamma(counts + 1 / counts.shape[1], size=(count, *counts.shape))
        # Whole numbers make each row sum to exactly 1.
        rows = np.round(1e9 * rows / rows.sum(axis=2, keepdims=True))
        self._problems = [papu.Problem(problem.rewards, one, costs, counts=True) for one in rows]
        self.calls = 0

    def quantile(self, payments: Payments) -> float:
        """The regret that these payments stay within, in 95% of the truths."""
        contract = papu.Contract.deterministic(payments)
        regrets = [papu.evaluate(one, contract, threads=1).regret.upper for one in self._problems]
        self.calls += len(regrets)
        return float(np.quantile(regrets, CONFIDENCE))


def search(problem: papu.Problem, seed: int) -> tuple[Payments, float, int]:
    """The payments that the search ends at, their figure on fresh draws, and the calls in all."""
    truths, face_value = Truths(problem, SEARCH_DRAWS, seed), papu.solve(problem).contract.payments
    starts = [times * face_value for times in MULTIPLES]
    starts += [face_value + weight * (problem.rewards - face_value) for weight in LINEARIZATIONS]
    scored = ((truths.quantile(start), start) for start in np.maximum(starts, 0))
    least, best = min(scored, key=lambda pair: pair[0])
    step, moves = STEPS[0] * problem.scale, np.r_[np.eye(len(best)), -np.eye(len(best))]
    while step >= STEPS[1] * problem.scale:
        before = least
        for move in moves:
            moved = np.maximum(best + step * move, 0)
            if (moved != best).any() and (value := truths.quantile(moved)) < least:
                least, best = value, moved
        if least == before:
            step /= 2
    fresh = Truths(problem, FRESH_DRAWS, seed + 1)
    return best, fresh.quantile(best), truths.calls + fresh.calls
