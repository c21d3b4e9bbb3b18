"""Runs a formulation in a process of its own, so that the time limit always holds."""

import math
import multiprocessing
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection

from ..families import Case, Size
from ..papu import TWO_ITEMS
from ..problem import Problem
from . import big_m, lottery, menu_lp
from .instance import Instance
from .program import GAP, Bounds

# For each class, the formulation that is usually fastest comes first.
FORMULATIONS: dict[str, dict[str, Callable[[Instance], Iterator[Bounds]]]] = {
    "deterministic": {"big-M": partial(big_m.solve, items=1)},
    "menu": {"big-M": partial(big_m.solve, items=None)},
    TWO_ITEMS: {"big-M": partial(big_m.solve, items=2)},
    "randomized": {"column generation": lottery.solve},
    "randomized-menu": {
        "lazy rows": menu_lp.lazy,
        "whole LP, simplex": partial(menu_lp.whole, solver="simplex"),
        "whole LP, interior point": partial(menu_lp.whole, solver="ipm"),
    },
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


def run_all(problem: Problem, kind: str, limit: float) -> list[PeerRun]:
    """Runs each formulation of a class, for no longer than the fastest so far took."""
    runs = []
    for name in FORMULATIONS[kind]:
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
    finished = bounds.upper - bounds.lower <= GAP and seconds <= limit
    lower, upper = (bound * problem.scale for bound in bounds)
    return PeerRun(name, limit, seconds if finished else None, lower, upper)


def _work(problem: Problem, kind: str, name: str, limit: float, sender: Connection) -> None:
    formulation = FORMULATIONS[kind][name]
    # A tiny problem first, which loads HiGHS's code and starts its threads.
    list(formulation(Instance(Case("ladder", Size(3, 2, 2), 1).generate(), math.inf)))
    sender.send(None)
    start = time.perf_counter()
    with suppress(TimeoutError):
        for bounds in formulation(Instance(problem, start + limit)):
            sender.send((bounds, time.perf_counter() - start))
