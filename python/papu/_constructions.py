"""The paper's constructions."""

import json

from ._arrays import Array, Numbers, frozen
from ._contract import Contract
from ._problem import Problem, checked
from ._results import Solution
from ._solve import offer


def cover(problem: Problem, epsilon: float) -> Array:
    """Cost vectors of the set such that every other is within `epsilon` of one in each cost."""
    return frozen(checked(problem)._native.cover(epsilon))


def linearize(problem: Problem, contract: Contract | Solution | Numbers, weight: float) -> Contract:
    """The contract with each payment `p` moved to `p + weight * (reward - p)`."""
    menu = offer(problem, contract)._native()
    return Contract._read(json.loads(problem._native.linearize(menu, weight)), problem.outcomes)


def shrink(problem: Problem, delta: float, center: Numbers | None = None) -> Problem:
    """The problem with each cost vector `c` replaced by `delta * c + (1 - delta) * center`."""
    point = checked(problem)._per_action(center, "center")
    return problem._varied(problem._native.shrink(delta, point))
