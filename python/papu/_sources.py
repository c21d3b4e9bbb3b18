"""Problems from a log of trials, and the built-in ones."""

from collections.abc import Sequence

from . import _papu, _tables
from ._arrays import Numbers, numbers
from ._problem import Problem
from ._run import Settings
from ._tables import Fields, On, Source, Sources


def estimate(
    log: Sources,
    rewards: Numbers,
    *,
    outcomes: Sequence[str] | None = None,
    confidence: float = 0.95,
    action: str | Sequence[str] | None = None,
    outcome: str | None = None,
    verdict: str | None = None,
    count: str | None = None,
    task: str | Sequence[str] | None = None,
    bins: Numbers | None = None,
    actions: Fields | None = None,
    cost: str | Sequence[str] | None = None,
    costs: Numbers | None = None,
    spread: float | str | None = None,
    scaled: tuple[float, float] | None = None,
    where: str | Sequence[str] | None = None,
    skip_missing: bool = False,
    skip_zero_costs: bool = False,
    sheet: str | None = None,
    join: "Source | None" = None,
    on: On = None,
    join_sheet: str | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    progress: bool | None = None,
) -> Problem:
    """A problem from a log: counts of outcomes, and a box that holds all the mean costs.

    Args:
        log: A table with one row per trial, as for `Problem.load`. Files are read in parts.
        rewards: What each outcome is worth: a dict, or a list beside `outcomes` or `bins`. The key
            "" is for an empty cell.
        confidence: The chance that the box holds all the mean costs at once.
        action, outcome, cost: The columns or formulas, if they are not called so.
        verdict: The column of a judge's verdicts, which gives each action its own matrix. `outcome`
            is then the truth, and is empty where that was not checked.
        count: The column that says how many trials each row stands for.
        task: The column that names the tasks. An action's repeats of one then share one trial.
        bins: Makes outcomes of a score. [5, 9] gives below 5, from 5 to below 9, and from 9 on.
        actions: For a log with one column of outcomes per action: those columns. `cost` then has
            one for each.
        costs: Costs that the log lacks. `spread` and `scaled` apply to these.
        skip_missing: Leaves out trials that lack an outcome. One with no cost keeps its outcome.
        skip_zero_costs: Takes a cost of 0 to be unknown. The trial keeps its outcome.
        where, sheet, join, on, join_sheet, encoding, decimal_mark: As for `Problem.load`.
        progress: Whether a long read shows a bar. By default, on a terminal and in a notebook.
    """
    options = _tables.options(locals())
    edges = None if bins is None else numbers(bins, "bins", 1).tolist()
    columns = _tables.fields(actions, "actions")
    more = {"outcome": outcome, "confidence": confidence, "bins": edges, "actions": columns}
    more |= {"verdict": verdict, "count": count, "task": _tables.listed(task)}
    more |= {"skip_zero_costs": skip_zero_costs}
    return Problem._read(_tables.estimate(log, options, more, progress))


def example(
    name: str,
    delta: float | None = None,
    *,
    size: str | Sequence[int] | None = None,
    seed: int | None = None,
    cost_set: str | None = None,
    weights: bool = False,
    types: bool = False,
) -> Problem:
    """A built-in problem. `delta` picks a member of the families "hard" and "menus-win".

    The keywords are for the random families "ladder", "scatter" and "catalogue". The same ones give
    the same problem in every release.

    Args:
        size: Actions, outcomes and scenarios, as `(10, 5, 100)` or `"10x5x100"`. With no scenarios,
            the cost set is continuous. The default is `(6, 4, 10)`.
        seed: The default is 0.
        cost_set: "box", which is the default, "ball", "diamond", "scaled" or "polytope".
        weights: Gives the scenarios random weights.
        types: Gives each scenario a weight, and probabilities of its own.
    """
    if seed is not None:
        Settings(seed=seed)  # It has the same range as that seed.
    text = size if size is None or isinstance(size, str) else "x".join(map(str, size))
    random = (text, seed, cost_set, bool(weights), bool(types))
    return Problem._read(_papu.Problem.example(name, delta, random))


def examples() -> dict[str, str]:
    """The name of each built-in problem, and what it shows."""
    return dict(_papu.examples())
