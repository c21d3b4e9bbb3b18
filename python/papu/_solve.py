"""The searches. Each releases the GIL, and Ctrl-C ends it with `Interrupted`."""

import json

from . import _papu
from ._arrays import Numbers
from ._contract import Contract, Path, check_page
from ._deal import DealFigures
from ._errors import warn
from ._objectives import ObjectiveComparison
from ._optimum import Optimum
from ._plots import Plot
from ._problem import Problem, checked
from ._results import Evaluation, Response, Solution
from ._run import Observer, Settings, finish
from ._studies import AssuredSweep, Comparison, Report, Sweep


def solve(
    problem: Problem,
    contract_class: str = "deterministic",
    *,
    objective: str = "regret",
    confidence: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    max_draws: int | None = None,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    round: float | None = None,
    method: str = "certified",
    epsilon: float | None = None,
    certify: bool = False,
    assure: float | str | None = None,
    progress: Observer | None = None,
) -> Solution:
    """The contract that is best by the objective, and the proof of how good it is.

    Args:
        contract_class: "deterministic", "menu", "randomized", "randomized-menu", "linear" or
            "threshold".
        objective: "regret" for the least worst-case regret, "worst-case" for the most profit in
            the worst case, "ratio" for the largest share of the best possible profit at any costs,
            or "expected" for the most profit on average over the scenarios of a finite set.
        confidence: Allows for the sampling error of counts, such as 0.95: the contract is chosen
            for the figure in the solution's `sampling`. It is for the classes without lotteries.
        seed: The seed for simulating that error.
        max_items: The most items that a menu may have. The lower bound is then for such menus.
        max_draws: The most draws that each lottery may have, in the same way.
        gap: How near the two bounds must come, in the problem's units, or as a share for "ratio".
            The default is a small share of the value, and more for lotteries on a continuous set.
        time_limit: The seconds after which the best so far is returned. None is no limit.
        threads: One per core by default. The result does not depend on them.
        round: Makes every payment a whole multiple of this step, such as 0.01.
        method: "certified", or one of the paper's constructions: "cover" or "linearize".
        epsilon: The step of the cover.
        certify: Adds a `certificate`, with which `verify` checks the bounds in exact arithmetic.
            Writing it may take the time limit again, or 10 s if that is more.
        assure: Allows only contracts that earn this much for a task, even if the agent has methods
            that are not in the problem: an amount, or a share of the most, such as "90%". It is for
            the classes without menus or lotteries.
        progress: Called with a `Progress` as the bounds move, on the calling thread.

    Raises:
        ValueError: A setting is wrong.
        Interrupted: On Ctrl-C. Its `result` is the best solution so far.
    """
    settings = Settings.among(locals())
    ended = settings.start(progress).solve(checked(problem)._native)
    return finish(ended, lambda text: Solution._read(text, problem._paid))


def evaluate(
    problem: Problem,
    contract: Contract | Solution | Numbers,
    *,
    objective: str = "regret",
    confidence: float | None = None,
    seed: int = 0,
    time_limit: float | None = 60,
    threads: int | None = None,
    assure: float | str | None = None,
) -> Evaluation:
    """The value of a contract, of a solution's, or of one payment per outcome.

    The `objective` is as for `solve`. It is not taken from a solution.
    With a `confidence`, the result's `sampling` allows for the sampling error of the counts.
    With `assure`, it has `deal`, and a warning says if the contract assures less than that.
    Choices count as tied within 1e-9 times the largest expected reward and 1e-6 times the largest
    payment. A warning says if that decides the answer.
    """

    def read(text: str) -> Evaluation:
        warn(json.loads(text).get("warnings", ()))
        return Evaluation._read(text, problem.actions)

    menu = offer(problem, contract)._native()
    settings = Settings.among(locals())
    return finish(settings.start().evaluate(problem._native, menu), read)


def deal(
    problem: Problem, contract: Contract | Solution | Numbers, *, time_limit: float | None = 60
) -> DealFigures:
    """What any contract comes to for each side, and what it assures.

    A result has these figures by itself if its problem has a deal, or with `assure`.
    """
    menu = offer(problem, contract)._native()
    ended = Settings.among(locals()).start().deal(problem._native, menu)
    return finish(ended, lambda text: DealFigures._read(json.loads(text)))


def term_sheet(
    problem: Problem, contract: Contract | Solution | Numbers, *, title: str | None = None
) -> str:
    """A contract's terms in Markdown. They name no reward or cost, so the agent may see them."""
    menu = offer(problem, contract)._native()
    return problem._native.term_sheet(menu, title)


def respond(problem: Problem, contract: Contract | Solution | Numbers, costs: Numbers) -> Response:
    """What the agent does with a contract at these costs, which need not be in the cost set."""
    menu, known = offer(problem, contract)._native(), problem._per_action(costs, "costs")
    ended = Settings(threads=1).start().respond(problem._native, menu, known or [])
    return finish(ended, lambda text: Response._read(text, problem.actions))


def optimal(
    problem: Problem,
    costs: Numbers | None = None,
    *,
    utility: str | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    report: Path | None = None,
) -> Optimum:
    """The best contract for known costs, and the cheapest and steadiest ways to buy each action.

    `costs` may be left out only if the cost set is one point. Reaching the time limit is a
    RuntimeError, since there is no partial result.

    Args:
        utility: For a risk-averse agent: "sqrt", "log", "power:2" or "exponential:0.1", where the
            number is the risk aversion. The costs and the outside option are then in its units.
        report: A path for an HTML page, with a plot of the payments.
    """
    known = checked(problem)._per_action(costs, "costs")
    run = Settings.among(locals()).start()
    check_page(report)
    ended = run.optimal(problem._native, known, utility)
    found = finish(ended, lambda text: Optimum._read(text, problem._paid))
    if report is not None:
        _papu.write(report, _papu.optimal_report(problem._native, known, found.to_json()))
    return found


def compare(
    problem: Problem,
    *,
    objective: str = "regret",
    confidence: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    max_draws: int | None = None,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    progress: Observer | None = None,
) -> Comparison:
    """Every class and the price of simplicity, beside the contract for the central guess.

    All share one time limit.
    """
    settings = Settings.among(locals())
    ended = settings.start(progress).compare(checked(problem)._native)
    return finish(ended, lambda text: Comparison._read(text, problem._paid))


def compare_objectives(
    problem: Problem,
    contract_class: str = "deterministic",
    *,
    confidence: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    max_draws: int | None = None,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    round: float | None = None,
    assure: float | str | None = None,
    progress: Observer | None = None,
) -> ObjectiveComparison:
    """The best contract of a class for each objective, each judged by them all.

    All share one time limit. "expected" is left out unless the cost set is finite. The `gap` is an
    amount, which for "ratio" is divided by the largest absolute reward.
    """
    settings = Settings.among(locals())
    ended = settings.start(progress).compare_objectives(checked(problem)._native)
    return finish(ended, lambda text: ObjectiveComparison._read(text, problem._paid))


def sweep(
    problem: Problem,
    contract_class: str = "deterministic",
    *,
    steps: int = 10,
    center: Numbers | None = None,
    objective: str = "regret",
    confidence: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    max_draws: int | None = None,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    progress: Observer | None = None,
) -> Sweep:
    """The best value as the cost set shrinks to `center`: what knowing costs better is worth.

    There are `steps + 1` points, within one time limit. The default center is the central guess.
    """
    point = checked(problem)._per_action(center, "center")
    settings = Settings.among(locals())
    ended = settings.start(progress).sweep(problem._native, steps, point)
    return finish(ended, lambda text: Sweep._read(text, problem._paid))


def sweep_assure(
    problem: Problem,
    contract_class: str = "deterministic",
    *,
    steps: int = 10,
    objective: str = "regret",
    confidence: float | None = None,
    seed: int = 0,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    round: float | None = None,
    progress: Observer | None = None,
) -> AssuredSweep:
    """The best value as more profit must be assured: the price of guarding against other methods.

    There are `steps + 1` points, within one time limit, from the best contract to the one that
    assures the most.
    """
    settings = Settings.among(locals())
    ended = settings.start(progress).sweep_assure(checked(problem)._native, steps)
    return finish(ended, lambda text: AssuredSweep._read(text, problem._paid))


def report(
    problem: Problem,
    path: Path | None = None,
    *,
    contract_class: str = "deterministic",
    title: str | None = None,
    unit: str | None = None,
    round: float | None = None,
    objective: str = "regret",
    confidence: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    max_draws: int | None = None,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
    certify: bool = False,
    assure: float | str | None = None,
    full: bool = False,
    progress: Observer | None = None,
) -> Report:
    """Solves a problem and explains the contract on one HTML page, saved at `path` if given.

    `title` is the page's heading, and `unit` is what the amounts are in, such as "USD". With
    `certify`, the contract's bounds are verified in exact arithmetic, and the page says so. With
    `full`, it has lotteries and the price of simplicity for any class. A `path` that ends with
    `.md` gets the term sheet.
    """

    def read(parts: tuple[str, str, str, list[tuple[str, str, str]]]) -> Report:
        page, solution, terms, plots = parts
        drawn = tuple(Plot(*plot) for plot in plots)
        return Report(page, Solution._read(solution, problem._paid), terms, drawn)

    settings = Settings.among(locals())
    ended = settings.start(progress).report(checked(problem)._native, title, unit, bool(full))
    page = finish(ended, read)
    if path is not None:
        page.save(path)
    return page


def offer(problem: Problem, contract: Contract | Solution | Numbers) -> Contract:
    """The contract that an argument stands for."""
    if isinstance(contract, Solution):
        contract = contract.contract
    elif not isinstance(contract, Contract):
        contract = Contract.deterministic(contract)
    return contract._taken(checked(problem)._order("payment", contract._labels(), "the contract"))
