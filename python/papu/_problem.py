"""A checked problem."""

import json
import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np

from . import _costs, _judge, _papu, _tables
from ._arrays import Array, Names, Numbers, frozen, names, number, numbers
from ._contract import Path
from ._costs import CostSet
from ._deal import Deal, tasks
from ._display import Shown
from ._errors import warn
from ._judge import Audit, Judge, JudgeSource, Rate
from ._labels import Labels, Order, arranged, labels, respelled
from ._limits import Limit, limit
from ._parts import Axis, parts
from ._period import Period
from ._tables import Fields, On, Source, Sources


class Problem(Shown):
    """Outcomes, actions, a set that holds the agent's costs, and rules. It is always valid.

    Args:
        rewards: What each outcome is worth to the principal. A reward may be negative.
        probabilities: One row per action, and one column per outcome.
        costs: A `CostSet`. Rows of numbers are scenarios, and one row is the costs known exactly.
        outcomes: The outcomes' names. By default, the labels of a dict or of a pandas object.
        actions: The actions' names, with the same default.
        counts: Whether `probabilities` holds counts of trials.
        min_payment: The least that an outcome may pay: a number, one per outcome, or a dict for
            some outcomes. Above 0 it is a base fee, and below 0 it allows a penalty.
        max_payment: The most that an outcome may pay, in the same forms. None is no cap.
        same_pay: Groups of outcomes, by name, that must pay alike.
        monotone: Whether an outcome listed later must never pay less.
        margin: The agent may ignore a gain of less than this, and then does what is worst for
            the principal.
        outside_option: What declining is worth to the agent. Only `optimal` with a `utility` takes
            a negative one.

    Raises:
        ValueError: The message names the place and the cause.
    """

    _native: _papu.Problem
    # The labels that the data had, such as row numbers, for outcomes and for actions. Numbers from
    # the same table are matched by them later. They are no part of the problem, and are not saved.
    _aliases: Mapping[str, tuple[Labels, ...]] = MappingProxyType({})

    def __init__(
        self,
        rewards: Numbers,
        probabilities: Numbers,
        costs: CostSet | Numbers,
        *,
        outcomes: Sequence[str] | None = None,
        actions: Sequence[str] | None = None,
        counts: bool = False,
        min_payment: Limit = 0,
        max_payment: Limit = None,
        same_pay: Iterable[Sequence[str]] = (),
        monotone: bool = False,
        margin: float = 0,
        outside_option: float = 0,
    ) -> None:
        made = parts(rewards, probabilities, costs, outcomes, actions)
        self._aliases = {axis.kind: axis.aliases for axis in (made.outcomes, made.actions)}
        self._native = _papu.Problem.build(
            list(zip(made.outcomes.names, made.rewards.tolist(), strict=True)),
            list(zip(made.actions.names, made.probabilities.tolist(), strict=True)),
            bool(counts),
            made.costs._native(),
        )
        self._native = self.with_rules(
            min_payment=min_payment, max_payment=max_payment, same_pay=same_pay, monotone=monotone
        )._native
        if (margin, outside_option) != (0, 0):
            self._native = self.with_agent(margin=margin, outside_option=outside_option)._native
        warn(self._native.warnings())

    @classmethod
    def load(
        cls,
        source: Sources,
        *,
        outcomes: Fields | None = None,
        rewards: Numbers | None = None,
        total: str | float | None = None,
        cost: str | tuple[str, str] | None = None,
        costs: Numbers | None = None,
        spread: float | str | None = None,
        scaled: tuple[float, float] | None = None,
        action: str | Sequence[str] | None = None,
        where: str | Sequence[str] | None = None,
        skip_missing: bool = False,
        sum: bool = False,
        sheet: str | None = None,
        join: "Source | None" = None,
        on: On = None,
        join_sheet: str | None = None,
        encoding: str | None = None,
        decimal_mark: str | None = None,
        last: int | None = None,
        judge: "JudgeSource | None" = None,
        audit_rate: Rate = None,
        audit_cost: float | None = None,
    ) -> "Problem":
        """Reads a problem or a table: a path, a file, bytes, a list of dicts or a data frame.

        Several paths are one table, whose column "file" has their names. A table is CSV, TSV, xlsx,
        Markdown, or records in JSON Lines, JSON or YAML, and may be in gzip. All keywords
        before `last`, but for `rewards`, `spread` and `scaled`, are for a table alone. A formula
        such as "tasks - solved" may stand for a column. A column `type` repeats the actions for
        each type of agent, with an optional `weight`.

        Args:
            outcomes: The columns that are outcomes, in order, or a dict of names and formulas.
            rewards: What each is worth, as a list or a dict, in place of a `reward` row. With one
                more than outcomes, the first is for what they leave of 100% or of `total`.
            total: The trials behind each row: a column, or one number.
            cost: The column of costs, or the two columns of a box.
            costs: Costs that the table lacks: a list for all actions, or a dict for some.
            spread: Makes a box: each cost may be off by this share, such as 0.2 or "20%".
            scaled: Makes a scaled set: all costs move by one factor, such as (0.5, 2).
            action: The column that names the actions, or several.
            where: A formula that a row must meet to be read, or several.
            skip_missing: Leaves out rows that lack a number, with a warning.
            sum: Adds up the rows of each action, and averages their costs by their trials.
            sheet: The sheet of a workbook, the heading of a table, or the path to the records,
                such as "results.results". In a path, "*" takes every key.
            join: A second table, such as a price list. Each row gains the columns of its match.
            on: What makes a match: a column of both tables, or {"model": "name"}, or several.
            join_sheet: As `sheet`, for the second table.
            encoding: The encoding of the text, if it does not show which.
            decimal_mark: "point" or "comma", if the numbers do not show which.
            last: Keeps only the latest so many periods of a history.
            judge, audit_rate, audit_cost: As for `with_judge` and `with_audit`.
        """
        native = _tables.load(source, _tables.options(locals()))
        native = native if last is None else native.with_last(_periods(last))
        return cls._read(_judge.apply(native, judge, audit_rate, audit_cost))

    @classmethod
    def from_json(cls, text: str) -> "Problem":
        """Reads the format `papu-problem/1`, or a later one."""
        return cls._read(_papu.Problem.from_json(text))

    @property
    def outcomes(self) -> Names:
        """The outcomes' names."""
        return tuple(self._native.outcomes())

    @property
    def actions(self) -> Names:
        """The actions' names."""
        return tuple(self._native.actions())

    @property
    def rewards(self) -> Array:
        """What each outcome is worth."""
        return frozen(self._native.rewards())

    @property
    def probabilities(self) -> Array:
        """One row per action, after counts are divided by their sum. A type may have others."""
        return frozen(self._native.probabilities())

    @property
    def costs(self) -> CostSet:
        """The set that holds the agent's costs, as it was stated. A history narrows it."""
        return _costs.read(json.loads(self._native.costs_json()))

    @property
    def has_types(self) -> bool:
        """Whether some scenario has other probabilities or counts than the actions' own."""
        return self._native.has_types()

    @property
    def central_costs(self) -> Array:
        """The central guess: the middle of a continuous set, or the scenarios' weighted mean."""
        return frozen(self._native.central_costs())

    @property
    def min_payment(self) -> float | tuple[float, ...]:
        """The least that an outcome may pay: one number if all are alike, or else one for each."""
        floor = self._rules().get("min_payment", 0.0)
        return tuple(floor) if isinstance(floor, list) else floor

    @property
    def max_payment(self) -> float | tuple[float | None, ...] | None:
        """The most that an outcome may pay, in the same forms. None is no cap."""
        cap = self._rules().get("max_payment")
        return tuple(cap) if isinstance(cap, list) else cap

    @property
    def same_pay(self) -> tuple[Names, ...]:
        """The groups of outcomes that must pay alike."""
        return tuple(map(tuple, self._rules().get("same_pay", ())))

    @property
    def monotone(self) -> bool:
        """Whether an outcome listed later must never pay less."""
        return bool(self._rules().get("monotone"))

    @property
    def margin(self) -> float:
        """The agent may ignore a gain of less than this."""
        return self._native.agent()[0]

    @property
    def outside_option(self) -> float:
        """What declining is worth to the agent."""
        return self._native.agent()[1]

    @property
    def deal(self) -> Deal:
        """What is bought, and what it replaces."""
        return Deal._read(json.loads(self._native.deal_json()))

    @property
    def judge(self) -> Judge | None:
        """The judge, if the parties do not see the outcomes."""
        return _judge.read(json.loads(self.to_json())) if self.cases else None

    @property
    def audit(self) -> Audit | None:
        """The audits, if there is a judge. Their rate may be 0."""
        if not self.cases:
            return None
        audit = json.loads(self.to_json(), parse_int=float).get("audit", {})
        rate = audit.get("rate", 0.0)
        return Audit(tuple(rate) if isinstance(rate, list) else rate, audit.get("cost", 0.0))

    @property
    def cases(self) -> Names:
        """With a judge, what a contract pays by, such as "accepted" and "accepted / open"."""
        return tuple(self._native.cases())

    @property
    def history(self) -> tuple[Period, ...]:
        """The past periods, the earliest first."""
        return tuple(map(Period._read, json.loads(self._native.history_json())))

    @property
    def scale(self) -> float:
        """The largest absolute reward."""
        return self._native.scale()

    def scenario(self, which: int | str) -> "Problem":
        """This problem if the agent is known to be one scenario: by its place from 0, or its name.

        The actions have that scenario's probabilities and costs.
        """
        listed = self._native.scenarios()
        if listed is None:
            raise ValueError("only a finite cost set has scenarios")
        count, known = listed[0], tuple(listed[1] or ())
        if isinstance(which, str):
            name = respelled([which], known).get(which, which)
            if name not in known:
                cure = "costs.names has their names" if known else "they have no names"
                raise ValueError(f"there is no scenario {which!r}; {cure}")
            place = known.index(name)
        elif not -count <= (place := operator.index(which)) < count:
            raise ValueError(f"there is no scenario at index {place}: the set has {count}")
        return self._varied(self._native.scenario(place % count))

    def with_costs(self, costs: CostSet | Numbers) -> "Problem":
        """This problem with another cost set. Weights and types are part of the set, and go too."""
        costs = _costs.cost_set(costs)
        costs = costs._taken(self._order("action", costs._labels(), "costs"))
        costs = costs._with_outcomes(lambda own: self._order("outcome", own, "costs"))
        native = self._native.with_costs(costs._native())
        if self.has_types and not native.has_types():
            warn(["the new cost set has no types, so the types' own probabilities were dropped"])
        return self._varied(native)

    def with_rules(
        self,
        *,
        min_payment: Limit = 0,
        max_payment: Limit = None,
        same_pay: Iterable[Sequence[str]] = (),
        monotone: bool = False,
    ) -> "Problem":
        """This problem under these rules, in place of all its own. A judge's go by case."""
        floor = limit(min_payment, "min_payment", self._axis("payment"))
        cap = limit(max_payment, "max_payment", self._axis("payment"))
        groups = [names(group, "each group of same_pay") for group in same_pay]
        return self._varied(self._native.with_rules(floor, cap, groups, bool(monotone)))

    def with_agent(self, *, margin: float = 0, outside_option: float = 0) -> "Problem":
        """This problem with this agent, in place of its own."""
        amounts = number(margin, "margin"), number(outside_option, "outside_option")
        return self._varied(self._native.with_agent(*amounts))

    def with_rewards(self, rewards: Numbers) -> "Problem":
        """This problem with another reward for each outcome."""
        return self._varied(self._native.with_rewards(self._per_outcome(rewards, "rewards")))

    def with_deal(
        self,
        *,
        volume: int | None = None,
        invoice: int | None = None,
        unit: str | None = None,
        fallback: float | None = None,
        today_payments: float | Numbers | None = None,
        today_counts: Numbers | None = None,
    ) -> "Problem":
        """This problem in this deal, in place of its own. Its results then have `deal`.

        Args:
            volume: How many tasks are bought.
            invoice: How many tasks are paid at once. The default is the volume.
            unit: The currency, such as "USD".
            fallback: What the principal earns for a task if the agent declines.
            today_payments: The present price of a task: one number, or one for each outcome.
            today_counts: How often each outcome was seen at that price.
        """
        deal: dict[str, object] = {"unit": unit}
        for name, count in (("volume", volume), ("invoice", invoice)):
            if count is not None:
                deal[name] = tasks(count, name)
        if fallback is not None:
            deal["fallback"] = number(fallback, "fallback")
        if today_payments is not None:
            counts = (
                None if today_counts is None else self._per_outcome(today_counts, "today_counts")
            )
            if isinstance(today_payments, int | float | np.number):
                deal["today"] = {"payments": float(today_payments), "counts": counts}
            else:
                payments = self._per_outcome(today_payments, "today_payments")
                deal["today"] = {"payments": payments, "counts": counts}
        elif today_counts is not None:
            raise ValueError("today_counts needs today's price too; give it as today_payments")
        return self._varied(self._native.with_deal(deal))

    def with_judge(self, judge: "JudgeSource") -> "Problem":
        """This problem if the parties see only a judge's verdict. Contracts then pay by case.

        Args:
            judge: For two outcomes, how often each is judged rightly, as in (0.88, 0.95). Or a
                table with a row for each outcome and a column for each verdict, as for `load`.
                Or a `Judge`, or a dict of its arguments.
        """
        return self._varied(_judge.apply(self._native, judge, None, None))

    def with_audit(self, rate: Rate = None, cost: float | None = None) -> "Problem":
        """This problem with audits, each of which shows a task's outcome. It needs a judge.

        Args:
            rate: The chance that a task is audited: one number, one for each verdict, or a dict
                for some, such as {"accepted": 0.1}. None keeps the problem's.
            cost: What one audit costs the principal. None keeps the problem's.
        """
        return self._varied(_judge.apply(self._native, None, rate, cost))

    def plain(self) -> "Problem":
        """The problem that the solvers get, in which a judge is outcomes that must pay alike."""
        return self._wrap(self._native.plain())

    def with_history(self, periods: Iterable[Period | Mapping[str, Any]]) -> "Problem":
        """This problem after these periods, the earliest first, in place of its own.

        Every search then uses only the costs that explain them. A period that no costs explain is
        left out, with a warning. A dict has the arguments of a `Period`.
        """
        return self._varied(self._native.with_history([self._period(one) for one in periods]))

    def with_period(self, period: Period | Mapping[str, Any]) -> "Problem":
        """This problem with one more period, the latest."""
        return self.with_history([*self.history, period])

    def with_last(self, periods: int) -> "Problem":
        """This problem with only so many of its latest periods."""
        return self._varied(self._native.with_last(_periods(periods)))

    def show(self) -> None:
        """Prints every action with its numbers as they were read, as `papu show` does."""
        print(_papu.View.reading(self._native).text())

    def to_json(self) -> str:
        """The problem in the format `papu-problem/1`, or in a later one if it needs that."""
        return self._native.to_json()

    def to_csv(self) -> str:
        """The problem as a table: a box or a finite set, with no agent, judge, deal or history.

        Of the rules, a table holds `min_payment` and `max_payment`. With types, the first must have
        the actions' own probabilities.
        """
        return self._native.to_csv()

    def save(self, path: Path) -> None:
        """Writes a table if the name ends with `.csv`, and JSON if not, whole or not at all."""
        suffix = os.path.splitext(path)[1].lower()
        if suffix in (".tsv", ".xls", ".xlsx"):
            raise ValueError(f"papu saves a problem as .json or .csv, not {suffix}")
        _papu.write(path, self.to_csv() if suffix == ".csv" else self.to_json())

    @classmethod
    def _wrap(cls, native: _papu.Problem) -> "Problem":
        problem = cls.__new__(cls)
        problem._native = native
        return problem

    @classmethod
    def _read(cls, native: _papu.Problem) -> "Problem":
        warn(native.warnings())
        return cls._wrap(native)

    def _varied(self, native: _papu.Problem) -> "Problem":
        """A problem with the same outcomes and actions. It gives the warnings that are new."""
        earlier = self._native.warnings()
        warn([text for text in native.warnings() if text not in earlier])
        problem = self._wrap(native)
        problem._aliases = self._aliases
        return problem

    def _period(self, given: Period | Mapping[str, Any]) -> dict[str, object]:
        """The library's `Period`, in the order of the outcomes."""
        if not isinstance(given, Period | Mapping):
            raise TypeError(f"a period must be a Period or a dict, not {type(given).__name__}")
        period = given if isinstance(given, Period) else Period(**given)
        native: dict[str, object] = {"name": period.name, "declined": period.declined}
        native["audit_rate"], then = period.audit_rate, self
        if period.audit_rate is not None and any(period._labels.values()):
            then = self.with_last(0).with_rules().with_audit(period.audit_rate)
        for what, values in (("payments", period.payments), ("counts", period.counts)):
            if values is not None:
                order = then._order("payment", period._labels[what], what)
                native[what] = arranged(values, order).tolist()
        return native

    def _rules(self) -> dict[str, Any]:
        rules: dict[str, Any] = json.loads(self._native.rules_json(), parse_int=float)
        return rules

    @property
    def _paid(self) -> Names:
        """What a contract has a payment for."""
        return self.cases or self.outcomes

    def _axis(self, kind: str) -> Axis:
        """The kind is "action", "outcome" or "payment"."""
        if kind == "payment":
            return Axis("case", self.cases) if self.cases else self._axis("outcome")
        known = self.actions if kind == "action" else self.outcomes
        return Axis(kind, known, self._aliases.get(kind, ()))

    def _order(self, kind: str, found: Labels | None, what: str) -> Order:
        return self._axis(kind).order(found, what)

    def _per_action(self, values: Numbers | None, what: str) -> list[float] | None:
        if values is None:
            return None
        return list(arranged(numbers(values, what, 1), self._order("action", labels(values), what)))

    def _per_payment(self, values: Numbers, what: str) -> list[float]:
        return self._per_outcome(values, what, "payment")

    def _per_outcome(self, values: Numbers, what: str, kind: str = "outcome") -> list[float]:
        order = self._order(kind, labels(values), what)
        return [float(value) for value in arranged(numbers(values, what, 1), order)]

    def _view(self) -> _papu.View:
        return _papu.View.problem(self._native)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __getstate__(self) -> str:
        return self.to_json()

    def __setstate__(self, text: str) -> None:
        self._native = _papu.Problem.from_json(text)


def _periods(count: int) -> int:
    if operator.index(count) < 0:
        raise ValueError(f"the number of periods is {count}, but it must be 0 or more")
    return min(count, 2**31)


def checked(problem: Problem) -> Problem:
    """The argument, with a clear error if it is something else."""
    if not isinstance(problem, Problem):
        raise TypeError(
            f"papu needs a Problem, not {type(problem).__name__}; "
            "Problem.load reads a file or a table"
        )
    return problem
