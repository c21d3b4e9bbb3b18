"""The big-M program over expected payments, shared by contracts, menus and pricing."""

import numpy as np

from ..problem import Floats, Ints
from .instance import TIE, Instance
from .program import GAP, Program


class Choices:
    """One binary per scenario and action; a chosen action must be a best response.

    The principal earns the chosen action's surplus less the agent's utility, so `regrets` needs no
    big M. Only the row that ties the utility to the chosen action has one.
    """

    def __init__(
        self,
        instance: Instance,
        scenarios: Ints,
        limits: Floats,
        pay_caps: Floats,
        *,
        items: int | None,
    ) -> None:
        """Admits offers with regrets up to `limits` and expected pay up to `pay_caps`.

        A menu has at most so many `items`, or any number for None.
        """
        probabilities, costs = instance.probabilities, instance.costs[scenarios]
        best, surplus = instance.best[scenarios], instance.surplus[scenarios]
        count, actions = costs.shape

        # `room` is the most that the agent can be left with when it takes an action.
        least = instance.values - instance.earnings[scenarios] - costs
        room = surplus + (limits - best)[:, None] + TIE
        while True:
            room = np.minimum(room, pay_caps - costs + TIE)
            allowed = room >= least - TIE
            most = np.where(allowed, room, 0).max(axis=1, keepdims=True)
            tighter = (costs + most).min(axis=0)
            if (tighter > pay_caps - GAP).all():
                break
            pay_caps = np.minimum(pay_caps, tighter)

        program = self.program = Program(instance.deadline, mip_abs_gap=GAP / 2)
        pay = program.columns(actions, 1, upper=pay_caps[:, None])
        utility = program.columns(count, 1, upper=most)
        chosen = self.chosen = program.columns(count, actions, upper=allowed, integer=True)
        self.regrets = program.columns(count, 1, upper=limits[:, None] + TIE)

        self.items: list[Ints] = []
        if items is None:
            # An action's pay is the most that any item pays for it, so each needs one item.
            for action in np.flatnonzero(allowed.any(axis=0)):
                floors = np.where(np.arange(actions) == action, 0, -np.inf)
                item = program.columns(len(instance.rewards))
                self.items.append(item)
                program.rows((probabilities, item), (-1, pay), lower=floors, upper=0)
        elif items > 1:
            # A binary says which item pays an action the most. The first action has the first item.
            taken = np.flatnonzero(allowed[:, :-1].any(axis=0))
            distinct = np.arange(items) <= np.arange(len(taken))[:, None]
            tops = program.columns(len(taken), items, upper=distinct, integer=True)
            program.rows((1, tops), lower=1, upper=1)
            caps = pay_caps[taken, None]
            for top in tops.T:
                item = program.columns(len(instance.rewards))
                self.items.append(item)
                program.rows((probabilities, item), (-1, pay), upper=0)
                terms = (probabilities[taken], item), (-1, pay[taken]), (-caps, top[:, None])
                program.rows(*terms, lower=-caps[:, 0])
        else:
            payments = program.columns(len(instance.rewards))
            self.items.append(payments)
            program.rows((probabilities, payments), (-1, pay), lower=0, upper=0)

        program.rows((allowed, chosen), lower=1, upper=1)
        program.rows(
            (1, self.regrets), (surplus * allowed, chosen), (-1, utility), lower=best, upper=best
        )
        program.rows((1, utility), (-np.where(allowed, least, 0), chosen), lower=0)
        k, a = np.indices(costs.shape).reshape(2, -1)
        program.rows((1, utility[k]), (-1, pay[a]), lower=-costs[k, a])
        k, a = np.nonzero(allowed)
        big = most[k] + costs[k, a, None]
        program.rows((1, utility[k]), (-1, pay[a]), (big, chosen[k, a, None]), upper=most[k, 0])

    def start_from(self, actions: Ints) -> None:
        """Hands HiGHS a first solution, as the action of each scenario."""
        values = np.eye(self.chosen.shape[1])[actions].ravel()
        self.program.highs.setSolution(len(values), self.chosen.ravel().astype(np.int32), values)

    def payments(self) -> Floats:
        """The payments of each item in the best solution."""
        return self.program.values()[np.array(self.items)].clip(0)

    def actions(self) -> Ints:
        """The action of each scenario in the best solution."""
        actions: Ints = self.program.values()[self.chosen].argmax(axis=1)
        return actions
