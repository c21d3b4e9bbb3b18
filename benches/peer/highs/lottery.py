"""One lottery, by column generation with mixed-integer pricing."""

import math
from collections.abc import Iterator

import numpy as np

from ..problem import Floats
from .instance import Instance
from .pricing import Pricing
from .program import GAP, Bounds, Program

IMPROVEMENT = GAP / 10
# How many of the pool's best payments start the first local search, and the wider one.
NARROW, WIDE = 4, 60


class _Master:
    """The master's dual: the weights on scenarios under which the pool's best does worst."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.program = Program(instance.deadline, presolve="off")
        self.weights = self.program.columns(len(instance.costs))
        self.level = self.program.columns(1)
        self.program.set_costs(self.level, -1)
        self.program.rows((1, self.weights), lower=1, upper=1)
        self.pool = np.empty((0, len(instance.rewards)))
        self.regrets = np.empty((0, len(instance.costs)))

    def offer(self, payments: Floats, weights: Floats, below: float) -> bool:
        """Adds the payments whose weighted regret is `below`; tells whether there were any."""
        payments = np.unique(payments, axis=0)
        regrets = self.instance.respond(payments)[1]
        good = regrets @ weights < below
        self.program.rows((regrets[good], self.weights), (-1, self.level), lower=0)
        self.pool = np.vstack([self.pool, payments[good]])
        self.regrets = np.vstack([self.regrets, regrets[good]])
        return bool(good.any())

    def solve(self) -> tuple[float, Floats]:
        """The regret of the pool's best lottery, and the weights."""
        upper = -self.program.optimize()
        weights = self.program.values()[self.weights]
        weights[weights < 1e-9] = 0
        return upper, weights / weights.sum()


def solve(instance: Instance) -> Iterator[Bounds]:
    """Prices by local search for as long as that helps, and exactly only to prove."""
    instance.refine_all()
    master, pricing = _Master(instance), Pricing(instance)
    master.offer(instance.contracts(), np.ones(len(instance.costs)), math.inf)
    lower = 0.0
    while True:
        upper, weights = master.solve()
        yield Bounds(lower, upper)
        ranked = master.pool[np.argsort(master.regrets @ weights)]
        # A wider search comes before each exact one, since it costs far less.
        if any(
            master.offer(pricing.search(weights, starts), weights, upper - IMPROVEMENT)
            for starts in (ranked[:NARROW], ranked[NARROW:WIDE])
        ):
            continue
        bound, payments = pricing.prove(weights, ranked[0])
        lower = max(lower, bound)
        yield Bounds(lower, upper)
        if upper - lower <= GAP:
            return
        if not master.offer(payments, weights, upper - IMPROVEMENT):
            raise RuntimeError(f"column generation stalled between {lower} and {upper}")
