"""Problems from a log of trials, and the built-in ones."""

from collections.abc import Sequence

from . import _papu, _tables
from ._arrays import Numbers
from ._problem import Problem
from ._tables import Source


def estimate(
    log: Source,
    rewards: Numbers,
    *,
    outcomes: Sequence[str] | None = None,
    confidence: float = 0.95,
    action: str | None = None,
    outcome: str | None = None,
    cost: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
) -> Problem:
    """A problem from a log: counts of outcomes, and a box that holds all the mean costs.

    Args:
        log: A file or a DataFrame with one row per trial.
        rewards: What each outcome is worth: a dict, or a list beside `outcomes`.
        confidence: The chance that the box holds all the mean costs at once.
        action, outcome, cost: The columns, if they are not called so.
        sheet, encoding, decimal_mark: As for `Problem.load`.
    """
    options = _tables.options(
        outcomes=outcomes,
        rewards=rewards,
        cost=cost,
        action=action,
        sheet=sheet,
        encoding=encoding,
        decimal_mark=decimal_mark,
    )
    return Problem._read(_tables.estimate(log, options, outcome, confidence))


def example(name: str, delta: float | None = None) -> Problem:
    """A built-in problem. `delta` picks a member of the families "hard" and "menus-win"."""
    return Problem._read(_papu.Problem.example(name, delta))


def examples() -> dict[str, str]:
    """The name of each built-in problem, and what it shows."""
    return dict(_papu.examples())
