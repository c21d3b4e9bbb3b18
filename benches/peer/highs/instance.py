"""A finite problem, with what the principal could earn in each scenario if costs were known."""

import numpy as np

from ..problem import Flags, Floats, Ints, Problem
from .program import Program

TIE = 1e-9


class Instance:
    """Declining is one more action here, unless a free action makes it needless.

    `earnings[k, a]` bounds what the principal earns from buying action `a` in scenario `k`. It
    starts as the surplus, and `refine` makes it exact: minus infinity where nothing buys `a`.
    """

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.deadline = deadline
        self.rewards = problem.rewards / problem.scale
        self.probabilities = problem.probabilities
        self.costs = problem.costs / problem.scale
        if not ((self.costs == 0).all(axis=0) & (self.probabilities @ self.rewards >= 0)).any():
            self.probabilities = np.pad(self.probabilities, ((0, 1), (0, 0)))
            self.costs = np.pad(self.costs, ((0, 0), (0, 1)))
        self.values = self.probabilities @ self.rewards
        self.surplus = self.values - self.costs
        self.earnings = self.surplus.copy()
        self._exact = np.zeros(self.costs.shape, bool)
        self._programs: dict[int, Program] = {}
        self._contracts = list(np.linspace(0, 1, 101)[:, None] * self.rewards.clip(0))
        for scenario, row in enumerate(self.earnings):
            while not self._exact[scenario, action := int(row.argmax())]:
                self._buy(scenario, action)
        self.best: Floats = self.earnings.max(axis=1)

    def refine(self, wanted: Flags) -> None:
        """Makes these entries of `earnings` exact."""
        for scenario, action in np.argwhere(wanted & ~self._exact).tolist():
            self._buy(scenario, action)

    def refine_all(self) -> None:
        """Makes all `earnings` exact, and drops the actions that are never a best response."""
        self.refine(~self._exact)
        kept = np.isfinite(self.earnings).any(axis=0)
        self.probabilities, self.values = self.probabilities[kept], self.values[kept]
        self.costs, self.surplus = self.costs[:, kept], self.surplus[:, kept]
        self.earnings, self._exact = self.earnings[:, kept], self._exact[:, kept]
        self._programs.clear()

    def contracts(self) -> Floats:
        """Payments worth a try: shares of the reward, and those found to buy an action."""
        return np.array(self._contracts)

    def respond(self, payments: Floats) -> tuple[Ints, Floats]:
        """The action taken and the regret, for each row of payments and each scenario."""
        pay = (payments @ self.probabilities.T)[:, None, :]
        utility = pay - self.costs
        tied = utility >= utility.max(axis=2, keepdims=True) - TIE
        earned = np.where(tied, self.values - pay, -np.inf)
        return earned.argmax(axis=2), self.best - earned.max(axis=2)

    def _buy(self, scenario: int, action: int) -> None:
        """One program per action serves all scenarios, as only its right-hand side changes."""
        if action not in self._programs:
            program = self._programs[action] = Program(self.deadline, presolve="off")
            payments = program.columns(len(self.rewards))
            program.set_costs(payments, self.probabilities[action])
            program.rows((self.probabilities[action] - self.probabilities, payments))
        program = self._programs[action]
        program.set_floors(self.costs[scenario, action] - self.costs[scenario])
        pay = np.inf
        if program.solve():
            pay = program.highs.getObjectiveValue()
            self._contracts.append(program.values())
        self.earnings[scenario, action] = self.values[action] - pay
        self._exact[scenario, action] = True
