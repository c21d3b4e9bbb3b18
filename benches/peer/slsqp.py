"""Grossman and Hart's two steps on SciPy: one SLSQP solve for each action, in utilities."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from .problem import Floats, Problem

# A solve counts only if no incentive constraint fails by more than this.
FEASIBILITY = 1e-8
ACCURACY = 1e-12
# A bounded utility stays this far below its bound of 0.
BELOW_BOUND = 1e-9


class Utility(NamedTuple):
    """The pay for each utility and its slope, the utilities' range, and the outside option."""

    pay: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]
    bounds: tuple[float | None, float | None]
    outside_option: float


# Under each, a sure pay of about 0.1 is as good as declining.
UTILITIES = {
    "sqrt": Utility(np.square, lambda v: 2 * v, (0, None), 0.3),
    "log": Utility(np.exp, np.exp, (None, None), -2.3),
    "power:2": Utility(lambda v: -1 / v, lambda v: 1 / v**2, (None, -BELOW_BOUND), -10),
    "exponential:0.5": Utility(
        lambda v: -2 * np.log(-v), lambda v: -2 / v, (-1, -BELOW_BOUND), -0.95
    ),
}


def least_pay(problem: Problem, utility: Utility, action: int) -> float | None:
    """The expected pay of the contract that SLSQP ends at, if that buys the action."""
    own, costs = problem.probabilities[action], problem.costs[0]
    rows, needed = own - problem.probabilities, costs[action] - costs
    rows[action], needed[action] = own, costs[action] + utility.outside_option
    with np.errstate(all="ignore"):
        found = minimize(
            lambda v: own @ utility.pay(v),
            np.full(len(own), needed[action]),
            jac=lambda v: own * utility.slope(v),
            method="SLSQP",
            bounds=[utility.bounds] * len(own),
            constraints={"type": "ineq", "fun": lambda v: rows @ v - needed, "jac": lambda _: rows},
            options={"ftol": ACCURACY, "maxiter": 500},
        )
    return float(found.fun) if (rows @ found.x - needed).min() >= -FEASIBILITY else None
