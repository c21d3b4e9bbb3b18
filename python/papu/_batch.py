"""Many problems at once."""

from collections.abc import Iterable

from . import _bar
from ._batch_results import Batch
from ._contract import Path
from ._errors import Interrupted, warn
from ._problem import Problem
from ._results import Solution
from ._run import Settings
from ._store import REPLACED, Saved, Store
from ._tables import Source
from ._workers import Cluster, Job, workers


def solve_many(
    problems: "Iterable[Problem | Source]",
    contract_class: str = "deterministic",
    *,
    executor: "Cluster | None" = None,
    results: Path | None = None,
    recheck: bool = True,
    progress: bool | None = None,
    chunk_size: int | None = None,
    objective: str = "regret",
    confidence: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    max_draws: int | None = None,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int = 1,
    round: float | None = None,
    method: str = "certified",
    epsilon: float | None = None,
    certify: bool = False,
    assure: float | str | None = None,
) -> Batch:
    """Solves each problem, and returns the solutions in order, as a list that has `to_frame()`.

    A problem that cannot be read or solved has its exception in its place, and one warning counts
    them. The other keywords are those of `solve`, for each problem.

    Args:
        problems: Problems, or anything that `Problem.load` reads. This process does the reading.
        executor: A Dask `Client` or a `concurrent.futures` executor. By default, one thread for
            each of this machine's cores.
        results: A folder that keeps each solution as it comes. A rerun skips those that it holds
            for the same problem and settings.
        recheck: Whether to solve again, once, what another version of papu saved there. A result
            whose status changes, or whose bounds move by more than the gap, is replaced with a
            warning, and its old file goes to the subfolder `replaced`. False takes all results as
            they were saved.
        progress: Whether to show a bar. By default it shows on a terminal and in a notebook.
        chunk_size: How many problems go to a worker at once. By default up to 200, so that each
            worker gets eight chunks or more.
        threads: The threads of each solve.

    Raises:
        Interrupted: On Ctrl-C. Its `result` is the list so far, with None for what is not done.
    """
    if isinstance(problems, str | bytes | Problem) or hasattr(problems, "columns"):
        raise TypeError("solve_many takes a list of problems; solve takes one")
    if chunk_size is not None and chunk_size < 1:
        raise ValueError(f"chunk_size is {chunk_size}, but it must be 1 or more")
    settings = Settings.among(locals())
    run = settings.start()  # Wrong settings are one error, and not one for each problem.
    sources = list(problems)
    store = None if results is None else Store(results, settings)
    found: dict[int, Solution | Exception] = {}
    changed: list[int] = []
    try:
        with (
            workers(executor, settings) as team,
            _bar.bar(len(sources), progress, unit=" problems") as bar,
        ):
            jobs, earlier = _unsolved(sources, store, recheck, found)
            if earlier:
                bar.set_postfix_str(f"rechecking {len(earlier)} of another version")
            bar.update(len(found))
            for (place, problem), answer in team.solve(jobs, chunk_size):
                if isinstance(answer, Exception):
                    found[place] = answer
                else:
                    fresh, saved = Solution._read(answer[0], problem._paid), earlier.get(place)
                    stands = saved is not None and saved.agrees(fresh, problem, run)
                    found[place] = saved.solution if saved and stands else fresh
                    if saved and not stands:
                        changed.append(place)
                    store = _keep(store, problem, None if stands else fresh, answer[1])
                bar.update()
    except KeyboardInterrupt:
        raise Interrupted([found.get(place) for place in range(len(sources))]) from None
    ordered = Batch(found[place] for place in range(len(sources)))
    if changed:
        what = f"{len(changed)} of the results that another version of papu saved have changed"
        where = f'; the old files are in the subfolder "{REPLACED}"' if store else ""
        warn([f"{what}; the first is at index {min(changed)}{where}"])
    failed = [place for place, result in enumerate(ordered) if isinstance(result, Exception)]
    if failed:
        first = f"the first is at index {failed[0]}: {ordered[failed[0]]}"
        warn([f"{len(failed)} of {len(ordered)} problems have an error for a result; {first}"])
    return ordered


def _unsolved(
    sources: "list[Problem | Source]",
    store: Store | None,
    recheck: bool,
    found: dict[int, Solution | Exception],
) -> tuple[list[Job], dict[int, Saved]]:
    """The problems to solve, and what another version saved for them.

    Errors and the saved solutions that serve go in `found`. A version may correct anything in a
    result, even its status, so no check short of solving again will do.
    """
    jobs, earlier = [], {}
    for place, source in enumerate(sources):
        try:
            problem = source if isinstance(source, Problem) else Problem.load(source)
        except (ValueError, TypeError, OSError, Warning) as error:
            found[place] = error
            continue
        saved = store.find(problem) if store else None
        if saved and (saved.current or not recheck):
            found[place] = saved.solution
            continue
        jobs.append((place, problem))
        if saved:
            earlier[place] = saved
    return jobs, earlier


def _keep(
    store: Store | None, problem: Problem, solution: Solution | None, solver: str
) -> Store | None:
    """With no solution, the saved one stands. A full disk ends the saving, and not the batch."""
    try:
        if store and solution:
            store.keep(problem, solution, solver)
        elif store:
            store.confirm(problem, solver)
    except OSError as error:
        warn([f"results are no longer being saved: {error}"])
        return None
    return store
