"""A problem's rewards, probabilities and costs, put in one order by their labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from . import _margins
from ._arrays import Array, Names, Numbers, names, numbers
from ._costs import CostSet, cost_set
from ._labels import (
    Labels,
    Matrix,
    Order,
    align,
    arranged,
    doubt_shuffled,
    labels,
    matching,
    matrix,
)


@dataclass(frozen=True)
class Axis:
    """The outcomes or the actions. `aliases` are the labels that their data had."""

    kind: str
    names: Names
    aliases: tuple[Labels, ...] = ()

    def order(self, found: Labels | None, what: str, *, strict: bool = False) -> Order:
        """The order that puts numbers with these labels under the names."""
        if found is None:
            return None
        own = Labels(self.names)
        # Data that was given other names must not outvote those names.
        known = [
            a for a in self.aliases if a.names == own.names or not matching(a.names, own.names)
        ]
        fitting = (lead for lead in (*known, own) if matching(lead.names, found.names))
        return align(self.kind, next(fitting, own), "the problem", found, what, strict=strict)


@dataclass(frozen=True)
class Parts:
    """What a problem is built from. The rewards order the outcomes, and the rows the actions."""

    outcomes: Axis
    actions: Axis
    rewards: Array
    probabilities: Array
    costs: CostSet


def parts(
    rewards: Numbers,
    probabilities: Numbers,
    costs: CostSet | Numbers,
    outcomes: Sequence[str] | None,
    actions: Sequence[str] | None,
) -> Parts:
    """The parts from the arguments of `Problem`."""
    worth, worth_labels = numbers(rewards, "rewards", 1), labels(rewards)
    table, costs = matrix(probabilities, "probabilities", "outcome"), cost_set(costs)
    outcome_names = _given(outcomes, "outcome", worth_labels or table.columns)
    action_names = _given(actions, "action", table.rows or costs._labels())
    if table.rows and table.columns and table.values.size:
        costed = _provided(table.rows.names, costs._labels(), costs._size())
        rewarded = _provided(table.columns.names, worth_labels, len(worth))
        found = _margins.find(table.values, table.rows.names, table.columns.names, costed, rewarded)
        if found.row is not None:
            kept = _others(table.rows, found.row, costs._labels(), costs._size(), "a cost")
            costs = costs._taken(kept)
        if found.column is not None:
            kept = _others(table.columns, found.column, worth_labels, len(worth), "a reward")
            if kept is not None and worth_labels:
                worth, worth_labels = worth[kept], worth_labels.moved(kept)
        table = _without(table, found)
    if table.disputed and table.columns:
        leads = (outcome_names, worth_labels and worth_labels.names)
        if not any(lead and matching(lead, table.columns.names) for lead in leads):
            raise ValueError(
                "the rows of probabilities have their outcomes in different orders, so the rewards "
                f"need the same labels: {', '.join(map(repr, table.columns.names))}"
            )
    if table.columns is None:
        doubt_shuffled("outcome", worth_labels, "rewards")
    if table.rows is None:
        doubt_shuffled("action", costs._labels(), "costs")
    sources = {"rewards": worth_labels, "probabilities": table.columns}
    outcome_axis, (by_reward, by_column) = _axis("outcome", outcome_names, len(worth), sources)
    sources = {"probabilities": table.rows, "costs": costs._labels()}
    action_axis, (by_row, by_cost) = _axis("action", action_names, len(table.values), sources)
    rows = arranged(arranged(table.values, by_column), by_row, 0)
    strict = any(alias.naming for alias in outcome_axis.aliases)
    costs = costs._with_outcomes(lambda own: outcome_axis.order(own, "costs", strict=strict))
    return Parts(outcome_axis, action_axis, arranged(worth, by_reward), rows, costs._taken(by_cost))


def _given(given: Sequence[str] | None, kind: str, lead: Labels | None) -> Names | None:
    """The names that were given. A column of them goes by its labels, as the numbers do."""
    if given is None:
        return None
    chosen, found = names(given, f"{kind}s"), labels(given) if hasattr(given, "axes") else None
    if not (lead and found and matching(lead.names, found.names)):
        return chosen
    # Names under their own labels are a list in the order that is wanted.
    if matching(chosen, found.names):
        return chosen
    order = align(kind, lead, "the data", found, f"{kind}s", strict=False)
    return Labels(chosen).moved(order).names


def _axis(
    kind: str, given: Names | None, count: int, sources: dict[str, Labels | None]
) -> tuple[Axis, tuple[Order, Order]]:
    """The names, and the order that each of the two sources takes."""
    (leader, lead), (follower, found) = sources.items()

    def by_name(source: Labels | None, what: str) -> Order:
        # Names that are given to data with no labels of its own go by place.
        if given is None or source is None or source.automatic:
            return None
        if source.row_numbers and not matching(given, source.names):
            return None
        return align(kind, Labels(given), f"{kind}s", source, what, strict=False)

    first = by_name(lead, leader)
    lead = lead and lead.moved(first)
    second = by_name(found, follower)
    named = given and found and not found.automatic and matching(given, found.names)
    if lead and not named:
        second = align(kind, lead, leader, found, follower, strict=True)
    aliases = tuple(source for source in (lead, found and found.moved(second)) if source)
    if given is None:
        default = tuple(f"{kind} {place + 1}" for place in range(count))
        naming = sorted((a for a in aliases if a.naming), key=lambda a: a.counting)
        given = naming[0].names if naming else default
    if len(given) != count:
        what = "rewards" if kind == "outcome" else "rows of probabilities"
        raise ValueError(f"there are {len(given)} named {kind}s, but {count} {what}")
    return Axis(kind, given, aliases), (first, second)


def _provided(wanted: Names, found: Labels | None, count: int) -> list[bool]:
    """Which of a table's rows or columns have one of these `count` numbers."""
    if count >= len(wanted):
        return [True] * len(wanted)
    return [found is not None and name in found.names for name in wanted]


def _others(table: Labels, margin: int, found: Labels | None, count: int, what: str) -> Order:
    """The places of the numbers that are not the margin's, if it has one."""
    name = table.names[margin]
    if found and name in found.names and not found.pinned:
        return [place for place, label in enumerate(found.names) if label != name]
    if count == len(table.names):
        raise ValueError(
            f"{name!r} in probabilities is the sum of the others, but it has {what}; "
            "make the table without margins"
        )
    return None


def _without(table: Matrix, margins: _margins.Margins) -> Matrix:
    values, axes = table.values, [table.rows, table.columns]
    for axis, margin in enumerate((margins.row, margins.column)):
        if margin is not None and (found := axes[axis]):
            kept = [place for place in range(len(found.names)) if place != margin]
            values, axes[axis] = values.take(kept, axis), found.moved(kept)
    return replace(table, values=values, rows=axes[0], columns=axes[1])
