"""The most expected profit from a single contract or a menu, as mixed-integer programs.

Each has a binary per type and action. The principal earns the chosen action's surplus less the
type's utility. The formulations differ in how they tie that utility to the payments. HiGHS
minimizes, so the bounds are on minus the profit.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..problem import Ints
from .population import Population
from .program import GAP, Bounds, Program


class _Choices:
    """The binaries, the utilities and the objective."""

    def __init__(self, types: Population) -> None:
        self.types = types
        count, actions = types.costs.shape
        program = self.program = Program(types.deadline, mip_abs_gap=GAP / 2)
        self.chosen = program.columns(count, actions, upper=types.allowed, integer=True)
        self.utility = program.columns(count, 1, upper=types.most[:, None])
        program.set_costs(self.chosen, -types.weights[:, None] * types.surplus)
        program.set_costs(self.utility, types.weights[:, None])
        program.rows((1, self.chosen), lower=1, upper=1)
        program.rows((1, self.utility), (-types.least, self.chosen), lower=0)

    def items(self, count: int) -> Ints:
        """Adds so many vectors of payments."""
        caps = self.types.payment_caps
        return self.program.columns(count, len(caps), upper=caps)

    def forbid_envy(self, items: Ints) -> None:
        """No type gets more than its utility from any action under any of these items."""
        types = self.types
        k, a = np.nonzero(types.allowed)
        for item in items:
            terms = (1, self.utility[k]), (-types.probabilities[k, a], item)
            self.program.rows(*terms, lower=-types.costs[k, a])

    def solve(self) -> Iterator[Bounds]:
        """Starts from the first contract's actions."""
        highs, first = self.program.highs, -self.types.profit
        yield Bounds(-np.inf, first)
        values = np.eye(self.chosen.shape[1])[self.types.start].ravel()
        highs.setSolution(len(values), self.chosen.ravel().astype(np.int32), values)
        with suppress(TimeoutError):
            self.program.optimize()
        info = highs.getInfo()
        if info.valid:
            yield Bounds(info.mip_dual_bound, min(first, info.objective_function_value))


def big_m(types: Population, *, menu: bool) -> Iterator[Bounds]:
    """A big M frees the utility from each action that is not chosen."""
    choices = _Choices(types)
    program, count = choices.program, len(types.costs)
    k, a = np.nonzero(types.allowed)
    if types.shared:
        # All that matters is the most that any item pays for each action, so each needs one item.
        matrix, every = types.probabilities[0], np.arange(types.costs.shape[1])
        pay = program.columns(len(every), 1, upper=types.pay_caps[0, :, None])
        for served in np.unique(a) if menu else [every]:
            floors = np.where(np.isin(every, served), 0, -np.inf)
            program.rows((matrix, choices.items(1)), (-1, pay), lower=floors, upper=0)
        program.rows((1, choices.utility[k]), (-1, pay[a]), lower=-types.costs[k, a])
        paid = -np.ones((1, 1)), pay[a]
    else:
        items = choices.items(count if menu else 1)
        choices.forbid_envy(items)
        paid = -types.probabilities[k, a], items[k] if menu else items
    big = (types.most[k] + types.costs[k, a])[:, None]
    terms = (1, choices.utility[k]), paid, (big, choices.chosen[k, a, None])
    program.rows(*terms, upper=types.most[k])
    return choices.solve()


def hull(types: Population, *, menu: bool, split_envy: bool = False) -> Iterator[Bounds]:
    """Each type's choice as the convex hull of its cases: a copy of the payments for each action.

    With `split_envy`, envy is summed over the copies too. The relaxation is then as tight as the
    program for a menu of lotteries, and as large.
    """
    choices = _Choices(types)
    program, chosen, utility = choices.program, choices.chosen, choices.utility
    matrices, costs, allowed = types.probabilities, types.costs, types.allowed
    count, actions, outcomes = matrices.shape
    copies = program.columns(*matrices.shape, upper=allowed[:, :, None] * types.payment_caps)
    k, a, m = np.nonzero(np.broadcast_to(allowed[:, :, None], matrices.shape))
    caps = types.payment_caps[m, None]
    program.rows((1, copies[k, a, m, None]), (-caps, chosen[k, a, None]), upper=0)
    k, a, b = np.nonzero(allowed[:, :, None] & allowed[:, None, :] & ~np.eye(actions, dtype=bool))
    dearer = (costs[k, a] - costs[k, b])[:, None]
    lead = matrices[k, a] - matrices[k, b]
    program.rows((lead, copies[k, a]), (-dearer, chosen[k, a, None]), lower=0)
    pay = matrices.reshape(count, -1), copies.reshape(count, -1)
    program.rows(pay, (-costs, chosen), (-1, utility), lower=0, upper=0)

    if split_envy:
        # `gains[i, k, a]` is what type `i` would get from type `k`'s copy for `a`.
        others = ~np.eye(count, dtype=bool)
        gains = program.columns(count, count, actions)
        i, k, a, b = np.nonzero(
            others[:, :, None, None] & allowed[None, :, :, None] & allowed[:, None, None, :]
        )
        taken = (-matrices[i, b], copies[k, a]), (costs[i, b, None], chosen[k, a, None])
        program.rows((1, gains[i, k, a, None]), *taken, lower=0)
        i, k = np.nonzero(others)
        program.rows((1, utility[i]), (-1, gains[i, k]), lower=0)
    else:
        items = choices.items(count if menu else 1)
        choices.forbid_envy(items)
        whole = np.broadcast_to(items, (count, outcomes)).reshape(-1, 1)
        parts = copies.transpose(0, 2, 1).reshape(-1, actions)
        program.rows((1, parts), (-1, whole), lower=0, upper=0)
    return choices.solve()
