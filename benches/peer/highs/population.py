"""Weighted types, with the bounds that the programs for the most expected profit rest on."""

import numpy as np

from ..problem import Floats, Ints, Problem
from .instance import TIE
from .program import Program


class Population:
    """Every array is by type and action. Declining is one more action, unless one is free to all.

    - `least`: the least utility that an action leaves its type, or 0 where it is not `allowed`.
    - `start`, `profit`: each type's action under a good first contract, and what that earns.
    - `payment_caps`, `pay_caps`, `most`: bounds on an item's payments, on its expected pay and on
      each type's utility. They hold for every menu that earns at least `profit`.
    """

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.deadline = deadline
        self.shared = problem.own is None
        count = len(problem.costs)
        weights = np.ones(count) if problem.weights is None else problem.weights
        self.weights = weights / weights.sum()
        rewards = problem.rewards / problem.scale
        matrices = problem.probabilities if problem.own is None else problem.own
        self.probabilities = np.broadcast_to(matrices, (count, *problem.probabilities.shape))
        self.costs = problem.costs / problem.scale
        if not ((self.costs == 0) & (self.probabilities @ rewards >= 0)).all(axis=0).any():
            self.probabilities = np.pad(self.probabilities, ((0, 0), (0, 1), (0, 0)))
            self.costs = np.pad(self.costs, ((0, 0), (0, 1)))
        self.values = self.probabilities @ rewards
        self.surplus = self.values - self.costs

        self.allowed = np.zeros(self.costs.shape, bool)
        self.least = np.zeros(self.costs.shape)
        contracts = list(np.linspace(0, 1, 101)[:, None] * rewards.clip(0))
        for agent in range(count):
            contracts += self._buy_each_action(agent)
        self.start, self.profit = self._best_of(np.array(contracts))
        self.payment_caps, self.pay_caps = self._caps()
        self.most = (self.pay_caps - self.costs).max(axis=1)
        # Within the caps, such an action is never a best response, so it needs no rows either.
        self.allowed &= self.least + self.costs <= self.pay_caps + TIE

    def _buy_each_action(self, agent: int) -> list[Floats]:
        """Fills in one type's `allowed` and `least`. Returns the payments that buy its actions."""
        probabilities, costs = self.probabilities[agent], self.costs[agent]
        program = Program(self.deadline, presolve="off")
        payments, utility = program.columns(probabilities.shape[1]), program.columns(1)
        program.set_costs(utility, 1)
        program.rows((1, utility), (-probabilities, payments), lower=-costs)
        found = []
        for action, cost in enumerate(costs.tolist()):
            program.highs.changeRowBounds(action, -cost, -cost)
            if program.solve():
                self.allowed[agent, action] = True
                self.least[agent, action] = program.highs.getObjectiveValue()
                found.append(program.values()[payments])
            program.highs.changeRowBounds(action, -cost, np.inf)
        return found

    def _best_of(self, contracts: Floats) -> tuple[Ints, float]:
        pay = np.einsum("kam,cm->cka", self.probabilities, contracts)
        utility = pay - self.costs
        tied = utility >= utility.max(axis=2, keepdims=True) - TIE
        earned = np.where(tied, self.values - pay, -np.inf)
        profits = earned.max(axis=2) @ self.weights
        return earned[profits.argmax()].argmax(axis=1), float(profits.max())

    def _caps(self) -> tuple[Floats, Floats]:
        """Any type may take any item, and together they can be left only so much of the surplus."""
        count, actions, outcomes = self.probabilities.shape
        rows = self.probabilities.reshape(-1, outcomes)
        surplus = np.where(self.allowed, self.surplus, -np.inf).max(axis=1)
        program = Program(self.deadline, presolve="off")
        # An outcome that cannot happen needs no payment.
        payments = program.columns(outcomes, upper=np.where(rows.any(axis=0), np.inf, 0))
        utility = program.columns(count)
        each = utility.repeat(actions)[:, None]
        program.rows((1, each), (-rows, payments), lower=-self.costs.ravel())
        program.rows((self.weights, utility), upper=self.weights @ surplus - self.profit + TIE)

        def greatest(direction: Floats) -> float:
            program.set_costs(payments, -direction)
            return TIE - program.optimize()

        distinct, places = np.unique(rows, axis=0, return_inverse=True)
        pay_caps = np.array([greatest(row) for row in distinct])[places].reshape(count, actions)
        return np.array([greatest(row) for row in np.eye(outcomes)]), pay_caps
