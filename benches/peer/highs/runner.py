"""Runs a formulation in a process of its own, so that the time limit always holds."""

import math
import multiprocessing
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection

import numpy as np

from ..papu import EXPECTED, TWO_ITEMS
from ..problem import Problem
from . import big_m, boxes, expected, lottery, menu_lp
from .instance import Instance
from .population import Population
from .program import GAP, Bounds

Formulation = Callable[[Problem, float], Iterator[Bounds]]


def _regret(solve: Callable[..., Iterator[Bounds]], **options: object) -> Formulation:
    return lambda problem, deadline: solve(Instance(problem, deadline), **options)


def _profit(solve: Callable[..., Iterator[Bounds]], **options: object) -> Formulation:
    """HiGHS bounds minus the profit."""
    return lambda problem, deadline: (
        Bounds(-loss.upper, -loss.lower) for loss in solve(Population(problem, deadline), **options)
    )


# For each class, the formulation that is usually fastest comes first.
FORMULATIONS: dict[str, dict[str, Formulation]] = {
    "deterministic": {"big-M": _regret(big_m.solve, items=1)},
    "menu": {"big-M": _regret(big_m.solve, items=None)},
    TWO_ITEMS: {"big-M": _regret(big_m.solve, items=2)},
    "randomized": {"column generation": _regret(lottery.solve)},
    "randomized-menu": {
        "lazy rows": _regret(menu_lp.lazy),
        "whole LP, simplex": _regret(menu_lp.whole, solver="simplex"),
        "whole LP, interior point": _regret(menu_lp.whole, solver="ipm"),
    },
    "deterministic" + EXPECTED: {
        "big-M": _profit(expected.big_m, menu=False),
        "convex hull": _profit(expected.hull, menu=False),
    },
    "menu" + EXPECTED: {
        "big-M": _profit(expected.big_m, menu=True),
        "convex hull": _profit(expected.hull, menu=True),
        "convex hull, with envy": _profit(expected.hull, menu=True, split_envy=True),
    },
}

BOX_FORMULATIONS: dict[str, dict[str, Formulation]] = {
    "deterministic": {"scenario generation": partial(boxes.solve, items=1)},
    "menu": {"scenario generation": partial(boxes.solve, items=None)},
}

# Seconds past the limit in which HiGHS may still hand over its bounds.
GRACE = 1.0


@dataclass(frozen=True)
class PeerRun:
    """Bounds are in the problem's units. `seconds` is `None` unless the run finished in time."""

    formulation: str
    limit: float
    seconds: float | None
    lower: float
    upper: float


def gap_for(problem: Problem) -> float:
    """How near the bounds must come, as a share of the scale."""
    return boxes.BOX_GAP if problem.box else GAP


def _formulations(problem: Problem, kind: str) -> dict[str, Formulation]:
    return (BOX_FORMULATIONS if problem.box else FORMULATIONS)[kind]


def run_all(problem: Problem, kind: str, limit: float) -> list[PeerRun]:
    """Runs each formulation of a class, for no longer than the fastest so far took."""
    runs = []
    for name in _formulations(problem, kind):
        runs.append(run(problem, kind, name, limit))
        limit = runs[-1].seconds or limit
    return runs


def run(problem: Problem, kind: str, name: str, limit: float) -> PeerRun:
    """Times model building and solving, but not start-up, imports or reading the problem."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(target=_work, args=(problem, kind, name, limit, sender))
    worker.start()
    sender.close()
    bounds, seconds = Bounds(), math.inf
    try:
        receiver.recv()
        deadline = time.perf_counter() + limit + GRACE
        while (left := deadline - time.perf_counter()) > 0 and receiver.poll(left):
            bounds, seconds = receiver.recv()
    except EOFError:
        worker.join()
        if worker.exitcode:
            raise RuntimeError(f"HiGHS failed on the formulation '{name}'") from None
    finally:
        worker.kill()
        worker.join()
        receiver.close()
    finished = bounds.upper - bounds.lower <= gap_for(problem) and seconds <= limit
    lower, upper = (bound * problem.scale for bound in bounds)
    return PeerRun(name, limit, seconds if finished else None, lower, upper)


def _work(problem: Problem, kind: str, name: str, limit: float, sender: Connection) -> None:
    formulation = _formulations(problem, kind)[name]
    # A tiny problem first, which loads HiGHS's code and starts its threads.
    chances, costs = [[0.9, 0.1], [0.5, 0.5], [0.1, 0.9]], [[0, 0.1, 0.3], [0, 0.15, 0.4]]
    tiny = Problem(np.array([0.0, 1.0]), np.array(chances), np.array(costs), problem.box)
    list(formulation(tiny, math.inf))
    sender.send(None)
    start = time.perf_counter()
    with suppress(TimeoutError):
        for bounds in formulation(problem, start + limit):
            sender.send((bounds, time.perf_counter() - start))
