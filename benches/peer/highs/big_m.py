"""Deterministic contracts and menus, each as one mixed-integer program."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from .choices import Choices
from .instance import TIE, Instance
from .program import Bounds


def solve(instance: Instance, *, items: int | None) -> Iterator[Bounds]:
    """The bounds of a quick first contract, and then those of the program."""
    upper, choices = formulate(instance, items=items)
    yield Bounds(0, upper)
    with suppress(TimeoutError):
        choices.program.optimize()
    info = choices.program.highs.getInfo()
    if info.valid:
        yield Bounds(max(0, info.mip_dual_bound), min(upper, info.objective_function_value))


def formulate(instance: Instance, *, items: int | None) -> tuple[float, Choices]:
    """The regret of a quick first contract, and the program.

    That contract strikes out actions, tightens each big M and starts the search.
    """
    actions, regrets = instance.respond(instance.contracts())
    first = int(regrets.max(axis=1).argmin())
    upper = float(regrets[first].max())

    instance.refine(instance.best[:, None] - instance.surplus <= upper + TIE)
    count, width = instance.costs.shape
    choices = Choices(
        instance, np.arange(count), np.full(count, upper), np.full(width, np.inf), items=items
    )
    program = choices.program
    worst = program.columns(1)
    program.set_costs(worst, 1)
    program.rows((1, worst), (-1, choices.regrets), lower=0)
    choices.start_from(actions[first])
    return upper, choices
