"""A HiGHS model that is built from whole arrays."""

import math
import time
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from ..problem import Floats, Ints

GAP = 1e-6
Status = highspy.HighsModelStatus


class Bounds(NamedTuple):
    """The best value of the objective lies between these."""

    lower: float = 0.0
    upper: float = math.inf


class Program:
    """A minimization. The `deadline` is a reading of `time.perf_counter`."""

    def __init__(self, deadline: float, **options: bool | float | str) -> None:
        self.deadline = deadline
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in {"output_flag": False, "mip_rel_gap": 0.0, **options}.items():
            _check(self.highs.setOptionValue(name, value))

    def columns(self, *shape: int, upper: ArrayLike = math.inf, integer: bool = False) -> Ints:
        """Adds variables that are not negative, and returns their indices in the given shape."""
        count = math.prod(shape)
        indices = self.highs.getNumCol() + np.arange(count)
        _check(self.highs.addVars(count, np.zeros(count), _flat(upper, shape)))
        if integer:
            kinds = np.ones(count, np.uint8)
            _check(self.highs.changeColsIntegrality(count, indices.astype(np.int32), kinds))
        return indices.reshape(shape)

    def rows(
        self,
        *terms: tuple[ArrayLike, ArrayLike],
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> None:
        """Adds rows. Each term is (coefficients, columns), broadcast to rows × entries."""
        pairs = [np.broadcast_arrays(np.atleast_2d(v), np.atleast_2d(c)) for v, c in terms]
        (count,) = np.broadcast_shapes(*(v.shape[:1] for v, _ in pairs))
        values, columns = (
            np.hstack([np.broadcast_to(block, (count, block.shape[1])) for block in blocks])
            for blocks in zip(*pairs, strict=True)
        )
        kept = np.abs(values) > 1e-12
        lengths = kept.sum(axis=1)
        _check(
            self.highs.addRows(
                count,
                _flat(lower, (count,)),
                _flat(upper, (count,)),
                int(lengths.sum()),
                (lengths.cumsum() - lengths).astype(np.int32),
                columns[kept].astype(np.int32),
                values[kept].astype(np.float64),
            )
        )

    def set_costs(self, columns: Ints, costs: ArrayLike) -> None:
        """Sets the objective's coefficients on these columns."""
        indices = columns.ravel().astype(np.int32)
        _check(self.highs.changeColsCost(len(indices), indices, _flat(costs, columns.shape)))

    def set_floors(self, floors: Floats) -> None:
        """Bounds the first rows from below only. The basis is kept for a warm start."""
        count = len(floors)
        indices = np.arange(count, dtype=np.int32)
        change = self.highs.changeRowsBounds  # type: ignore[attr-defined]
        _check(change(count, indices, floors, np.full(count, math.inf)))

    def solve(self) -> bool:
        """Whether there is a solution. Raises `TimeoutError` at the deadline."""
        left = self.deadline - time.perf_counter()
        if left <= 0:
            raise TimeoutError
        # HiGHS counts its limit over all the runs of one model.
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + left)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status == Status.kTimeLimit:
            raise TimeoutError
        if status not in (Status.kOptimal, Status.kInfeasible):
            raise RuntimeError(f"HiGHS ended with {self.highs.modelStatusToString(status)}")
        return status == Status.kOptimal

    def optimize(self) -> float:
        """The optimum of a program that is known to have one."""
        if not self.solve():
            raise RuntimeError("HiGHS calls a feasible program infeasible")
        return self.highs.getObjectiveValue()

    def values(self) -> Floats:
        """The value of every column in the last solution."""
        return np.array(self.highs.getSolution().col_value)


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    return np.broadcast_to(values, shape).astype(np.float64).ravel()


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to the model")
