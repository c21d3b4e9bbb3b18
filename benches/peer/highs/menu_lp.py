"""Randomized menus: the paper's linear program, whole or with lazy rows.

Scenario `k` gets an item with a slot per action `j`: a chance, and payments times that chance.
`gain[i, k, j]` is what scenario `i` would gain in that slot by not taking `j`.
"""

from collections.abc import Iterator

import numpy as np

from ..problem import Flags
from .instance import Instance
from .program import Bounds, Program

VIOLATION = 1e-8


class _MenuProgram:
    """All but the rows for deviations, of which `missing[i, k, j, a]` marks those that can bind."""

    def __init__(self, instance: Instance, solver: str) -> None:
        self.instance = instance
        instance.refine_all()
        probabilities, costs = instance.probabilities, instance.costs
        count, actions = costs.shape
        buyable = np.isfinite(instance.earnings)
        others = ~np.eye(count, dtype=bool)

        # No scenario takes an action that nothing buys. And as `k` prefers `j` to `a`, so does
        # every `i` for which `a` is relatively dearer.
        shift = costs[:, None, :] - costs
        self.missing = shift[:, :, None, :] < shift[:, :, :, None]
        self.missing[~others] = ~np.eye(actions, dtype=bool)
        self.missing &= buyable[None, :, :, None] & buyable[:, None, None, :]

        program = self.program = Program(instance.deadline, solver=solver)
        worst = program.columns(1)
        program.set_costs(worst, 1)
        self.chance = program.columns(count, actions, upper=buyable)
        free = np.where(buyable, np.inf, 0)[:, :, None]
        self.payments = program.columns(count, actions, len(instance.rewards), upper=free)
        tempted = self.missing.any(axis=3) & others[:, :, None]
        self.gain = np.zeros(tempted.shape, np.int64)
        self.gain[tempted] = program.columns(int(tempted.sum()))
        self.tempted = tempted
        pay = program.columns(count, 1)

        program.rows((1, self.chance), lower=1, upper=1)
        program.rows(
            (probabilities.ravel(), self.payments.reshape(count, -1)), (-1, pay), lower=0, upper=0
        )
        program.rows((1, worst), (instance.values, self.chance), (-1, pay), lower=instance.best)
        utility = program.columns(count, 1)
        program.rows((1, pay), (-costs, self.chance), (-1, utility), lower=0, upper=0)
        i, k = np.nonzero(others)
        program.rows(
            (1, utility[i]),
            (-1, pay[k]),
            (costs[i] * buyable[k], self.chance[k]),
            (-1.0 * tempted[i, k], self.gain[i, k]),
            lower=0,
        )
        self.utility = utility

    def add(self, wanted: Flags) -> None:
        """Adds the rows that say: `i` gains at least what `a` brings it in slot `j` of item `k`."""
        probabilities, costs = self.instance.probabilities, self.instance.costs
        i, k, j, a = np.nonzero(wanted)
        self.program.rows(
            (self.tempted[i, k, j, None], self.gain[i, k, j, None]),
            (probabilities[j] - probabilities[a], self.payments[k, j]),
            ((costs[i, a] - costs[i, j])[:, None], self.chance[k, j, None]),
            lower=0,
        )
        self.missing = self.missing & ~wanted

    def violated(self) -> Flags:
        """The best deviation in each slot, where a scenario envies an item or disobeys its own."""
        values = self.program.values()
        pay = values[self.payments] @ self.instance.probabilities.T
        utility = pay - values[self.chance][:, :, None] * self.instance.costs[:, None, None, :]
        obeying = np.einsum("ikjj->ikj", utility)
        envy = utility.max(axis=3).sum(axis=2) - values[self.utility]
        excess = utility - (obeying + values[self.gain] * self.tempted)[..., None]
        excess[~self.missing] = 0
        worst = excess == excess.max(axis=3, keepdims=True)
        found: Flags = worst & (excess > VIOLATION) & (envy > VIOLATION)[:, :, None, None]
        return found


def whole(instance: Instance, *, solver: str) -> Iterator[Bounds]:
    """Writes out every row that can bind."""
    menu = _MenuProgram(instance, solver)
    menu.add(menu.missing)
    regret = menu.program.optimize()
    yield Bounds(regret, regret)


def lazy(instance: Instance) -> Iterator[Bounds]:
    """Adds rows as they are violated, and restarts the dual simplex from the last basis."""
    menu = _MenuProgram(instance, "simplex")
    # Each scenario's own obedience rows go in at once, which is several times faster.
    menu.add(menu.missing & np.eye(len(instance.costs), dtype=bool)[:, :, None, None])
    while True:
        regret = menu.program.optimize()
        yield Bounds(regret)
        violated = menu.violated()
        if not violated.any():
            break
        menu.add(violated)
    yield Bounds(regret, regret)
