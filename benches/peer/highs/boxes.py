"""Deterministic contracts and menus on a box of costs, by scenario generation.

The big-M program on the scenarios so far gives the lower bound. The worst case of its offer gives
the upper bound, by one linear program for each pair of a played and an ideal action.

Mutapcic and Boyd, "Cutting-set methods for robust convex optimization with pessimizing oracles",
Optimization Methods and Software 24, 2009.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ..problem import Floats, Ints, Problem
from . import big_m
from .instance import TIE, Instance
from .program import Bounds, Program

# How near the bounds must come, as a share of the scale.
BOX_GAP = 1e-4
# Each pay moves this share of the way to its reward, which breaks ties in the principal's favour.
LINEARIZATION = BOX_GAP / 10
# The most scenarios that one round adds.
NEW_SCENARIOS = 4


def solve(problem: Problem, deadline: float, *, items: int | None) -> Iterator[Bounds]:
    """The rewards must not be negative. A menu has at most so many `items`, or any for None."""
    box = _Box(problem, deadline)
    scenarios, lower, upper = problem.costs, 0.0, math.inf
    while upper - lower > BOX_GAP:
        instance = Instance(replace(problem, costs=scenarios, box=False), deadline)
        _, choices = big_m.formulate(instance, items=items)
        regret = choices.program.optimize()
        lower = max(lower, choices.program.highs.getInfo().mip_dual_bound)
        # An offer matters only through the most that any item pays for each action.
        pays = (choices.payments() @ box.probabilities.T).max(axis=0)
        pays += LINEARIZATION * (box.values - pays)
        regrets = box.regrets(pays)
        upper = min(upper, max(regrets.values()))
        yield Bounds(lower, upper)
        level = regret + BOX_GAP / 2
        pairs = sorted((p for p in regrets if regrets[p] > level), key=lambda p: -regrets[p])
        new = [box.deepest(pays, *pair, level) for pair in pairs[:NEW_SCENARIOS]]
        scenarios = np.vstack([scenarios, *(problem.scale * costs[:-1] for costs in new)])


class _Box:
    """Amounts are shares of the scale, and declining is the last action."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.deadline = deadline
        self.probabilities = np.pad(problem.probabilities, ((0, 1), (0, 0)))
        self.values = self.probabilities @ problem.rewards / problem.scale
        self.low, self.high = np.pad(problem.costs / problem.scale, ((0, 0), (0, 1)))

    def regrets(self, pays: Floats) -> dict[tuple[int, int], float]:
        """The most regret for each pair of a played and an ideal action that can occur."""
        # An action can be played only if it is when it alone is cheap.
        played = np.flatnonzero(pays - self.low >= (pays - self.high).max() - TIE).tolist()
        found = {}
        for action, ideal in product(played, range(len(pays))):
            program, _, payments, _ = self._program(pays, action, ideal)
            program.set_costs(payments, self.probabilities[ideal])
            if program.solve():
                best = self.values[ideal] - program.highs.getObjectiveValue()
                found[action, ideal] = float(best - self.values[action] + pays[action])
        return found

    def deepest(self, pays: Floats, action: int, ideal: int, level: float) -> Floats:
        """The costs that pass both the agent's ties and a level of regret by the most.

        The worst costs lie on a tie, and would move the next offer by next to nothing.
        """
        program, costs, payments, depth = self._program(pays, action, ideal)
        most = self.values[ideal] - self.values[action] + pays[action] - level
        program.rows((self.probabilities[ideal], payments), (1, depth), upper=most)
        program.set_costs(depth, -1)
        program.optimize()
        return np.clip(program.values()[costs[:, 0]], self.low, self.high)

    def _program(self, pays: Floats, action: int, ideal: int) -> tuple[Program, Ints, Ints, Ints]:
        """Costs under which `action` is played, and payments that would buy `ideal` there.

        The last variable is the lead of `action` over those that the principal would prefer.
        """
        program = Program(self.deadline, presolve="off", primal_feasibility_tolerance=TIE)
        costs = program.columns(len(pays), 1, upper=self.high[:, None])
        payments, depth = program.columns(self.probabilities.shape[1]), program.columns(1)
        program.rows((1, costs), lower=self.low)
        profits, others = self.values - pays, np.arange(len(pays)) != action
        preferred = (profits > profits[action])[others, None]
        terms = (1, costs[others]), (-1, costs[action]), (-1.0 * preferred, depth)
        program.rows(*terms, lower=(pays - pays[action])[others])
        others = np.arange(len(pays)) != ideal
        leads = self.probabilities[ideal] - self.probabilities[others]
        program.rows((leads, payments), (1, costs[others]), (-1, costs[ideal]), lower=0)
        return program, costs, payments, depth
