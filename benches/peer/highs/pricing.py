"""Payments with a low weighted regret: by local search, or exactly."""

import numpy as np

from ..problem import Floats, Ints
from .choices import Choices
from .instance import TIE, Instance
from .program import Program

# Each step of the local search makes this many random tries, and cheapens the best few by an LP.
TRIALS, CHEAPENED = 40, 2


class Pricing:
    """Only the scenarios with some weight take part."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.rng = np.random.default_rng(0)
        self.program = Program(instance.deadline, presolve="off")
        self.payments = self.program.columns(len(instance.rewards))
        differences = instance.probabilities[:, None, :] - instance.probabilities
        self.program.rows((differences.reshape(-1, len(instance.rewards)), self.payments))

    def search(self, weights: Floats, starts: Floats) -> Floats:
        """From each start: shake the payments, cheapen the best few tries, and repeat."""
        found = []
        seen: set[tuple[int, ...]] = set()
        for payments in starts:
            value = self._value(weights, payments[None])[0]
            while True:
                sizes = 10 ** self.rng.uniform(-3, -0.5, (TRIALS, 1))
                tries = (payments + sizes * self.rng.normal(size=(TRIALS, len(payments)))).clip(0)
                actions, regrets = self.instance.respond(np.vstack([payments, tries]))
                ranked = actions[np.argsort(regrets @ weights)][:, weights > 0]
                distinct = list(dict.fromkeys(map(tuple, ranked.tolist())))[:CHEAPENED]
                distinct = [row for row in distinct if row not in seen]
                seen.update(distinct)
                cheapened = np.vstack(
                    [payments, *(self._cheapest(weights, np.array(row)) for row in distinct)]
                )
                values = self._value(weights, cheapened)
                if values.min() > value - TIE:
                    break
                payments, value = cheapened[values.argmin()], values.min()
            found.append(payments)
        return np.array(found)

    def prove(self, weights: Floats, start: Floats) -> tuple[float, Floats]:
        """A lower bound on every weighted regret, and payments that reach it."""
        instance = self.instance
        scenarios = np.flatnonzero(weights)
        actions, regrets = instance.respond(start[None])
        value = float(regrets[0] @ weights) + TIE
        # Whatever is paid for an action, each agent keeps at least that less the action's cost.
        pay_caps = value + weights @ (
            (instance.surplus.max(axis=1) - instance.best)[:, None] + instance.costs
        )
        # No regret exceeds the range of the rewards plus the pay.
        limits = np.minimum(value / weights[scenarios], 2 + pay_caps.max())
        choices = Choices(instance, scenarios, limits, pay_caps, items=1)
        choices.program.set_costs(choices.regrets, weights[scenarios, None])
        choices.start_from(actions[0, scenarios])
        choices.program.optimize()
        lower = choices.program.highs.getInfo().mip_dual_bound
        return lower, self._cheapest(weights, choices.actions())

    def _value(self, weights: Floats, payments: Floats) -> Floats:
        return self.instance.respond(payments)[1] @ weights

    def _cheapest(self, weights: Floats, actions: Ints) -> Floats:
        """The cheapest payments that buy these actions, as one row, or no row if none do."""
        costs = self.instance.costs[weights > 0]
        floors = np.full((costs.shape[1],) * 2, -np.inf)
        np.maximum.at(floors, actions, costs[np.arange(len(costs)), actions, None] - costs)
        self.program.set_floors(floors.ravel())
        pay = weights[weights > 0] @ self.instance.probabilities[actions]
        self.program.set_costs(self.payments, pay)
        if self.program.solve():
            return self.program.values()[None]
        return np.empty((0, len(self.payments)))
