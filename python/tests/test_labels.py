"""Labelled numbers go where their labels say."""

import pickle

import pandas as pd
import pytest

import papu
from samples import REWARDS, delivery, trials

# Three of each, since a swap of two is its own inverse and would hide an order used backwards.
TURN = [2, 0, 1]
ROWS = [[0.7, 0.2, 0.1], [0.3, 0.4, 0.3], [0.1, 0.1, 0.8]]
WORTH, LOW, HIGH, PAY = [0, 40, 100], [1, 6, 14], [2, 9, 25], [0, 10, 45]
LABELS = {
    "text": pd.Index(["x", "y", "z"]),
    "row numbers": pd.RangeIndex(3),
    "codes": pd.Index([0, 1, 2], name="code"),
    "floats": pd.Index([0.0, 1.0, 2.0]),
    "dates": pd.date_range("2024-03-01", periods=3),
}


@pytest.fixture(params=LABELS)
def labelled(request):
    """A problem from labelled data, and two ways to label three numbers: in order, and turned."""
    index = LABELS[request.param]

    def straight(values):
        return pd.Series(values, index)

    table = pd.DataFrame(ROWS, index, index)
    problem = papu.Problem(straight(WORTH), table, papu.Box(straight(LOW), straight(HIGH)))
    return problem, table, straight, lambda values: straight(values).iloc[TURN]


SETS = {
    "known": lambda one, other: one(LOW),
    "rows": lambda one, other: [one(LOW), other(HIGH)],
    "named rows": lambda one, other: papu.Finite({"cheap": one(LOW), "dear": other(HIGH)}),
    "frame": lambda one, other: pd.DataFrame([one(LOW)]) if one is not list else [LOW],
    "box": lambda one, other: papu.Box(one(LOW), other(HIGH)),
    "scaled": lambda one, other: papu.Scaled(one(LOW), 1, 2),
    "ball": lambda one, other: papu.Ball(one(HIGH), 1, weights=other([0, 1, 2]), low=one(LOW)),
    "polytope": lambda one, other: papu.Polytope(one(LOW), one(HIGH), [(other([0, 1, 2]), 50)]),
}


@pytest.mark.parametrize("make", SETS.values(), ids=SETS)
def test_every_cost_set_is_aligned(labelled, make):
    problem, table, straight, turned = labelled
    expected = problem.with_costs(make(list, list))
    for costs in [make(turned, turned), make(turned, straight), make(straight, turned)]:
        assert problem.with_costs(costs) == expected
        assert problem.with_rules().with_costs(pickle.loads(pickle.dumps(costs))) == expected
        assert papu.Problem(straight(WORTH), table, costs) == expected


def test_every_vector_of_costs_is_aligned(labelled):
    problem, _, _, turned = labelled
    assert papu.optimal(problem, turned(LOW)) == papu.optimal(problem, LOW)
    assert papu.respond(problem, PAY, turned(LOW)) == papu.respond(problem, PAY, LOW)
    assert papu.shrink(problem, 0, turned(LOW)).central_costs.tolist() == LOW
    assert papu.sweep(problem, steps=1, center=turned(LOW)).center.tolist() == LOW


def test_payments_are_aligned(labelled):
    problem, _, straight, turned = labelled
    for offered, plain in [
        (turned(PAY), [PAY]),
        (papu.Contract.deterministic(turned(PAY)), [PAY]),
        (papu.Contract([turned(PAY), straight(LOW)]), [PAY, LOW]),
        (
            papu.Contract([papu.Lottery([0.25, 0.75], [turned(PAY), straight(LOW)])]),
            [papu.Lottery([0.25, 0.75], [PAY, LOW])],
        ),
    ]:
        assert papu.linearize(problem, offered, 0) == papu.Contract(plain)
        assert papu.evaluate(problem, offered) == papu.evaluate(problem, papu.Contract(plain))


def test_probabilities_follow_the_rewards(labelled):
    problem, table, straight, turned = labelled
    for given in [table.iloc[:, TURN], [turned(ROWS[0]), straight(ROWS[1]), turned(ROWS[2])]]:
        built = papu.Problem(straight(WORTH), given, LOW)
        assert (built.outcomes, built.probabilities.tolist()) == (problem.outcomes, ROWS)


def test_a_column_of_names_is_aligned(labelled):
    _, table, straight, turned = labelled
    built = papu.Problem(straight(WORTH), table, LOW, actions=turned(list("abc")))
    assert (built.actions, built.probabilities.tolist()) == (("a", "b", "c"), ROWS)


def test_given_names_set_the_order():
    table = pd.DataFrame(ROWS, list("abc"), list("xyz")).iloc[TURN, TURN]
    names = {"outcomes": list("xyz"), "actions": list("abc")}
    expected = papu.Problem(WORTH, ROWS, LOW, **names)
    assert papu.Problem(WORTH, table, LOW, **names) == expected
    assert papu.Problem(WORTH, ROWS, {"c": 14, "a": 1, "b": 6}, **names) == expected
    unlabelled = papu.Problem(WORTH, pd.DataFrame(ROWS), LOW, outcomes=TURN)
    assert unlabelled.probabilities.tolist() == ROWS
    assert papu.Finite(table, names=list("abc")).scenarios[:, 1].tolist() == [0.7, 0.3, 0.1]
    contract = papu.Contract([{"z": 45, "x": 0, "y": 10}], outcomes=list("xyz"))
    assert contract.payments.tolist() == PAY
    lottery = papu.Lottery({"b": 0.75, "a": 0.25}, {"a": PAY, "b": LOW})
    assert lottery.probabilities.tolist() == [0.25, 0.75]


@pytest.mark.parametrize("keys", [(True, False), (1, 0), (1.0, 0.0), ("true", "FALSE")])
@pytest.mark.parametrize("kind", [bool, int, float, str])
def test_labels_match_by_value(keys, kind):
    log = trials().astype({"outcome": kind})
    counted = [group.outcome.value_counts() for _, group in log.groupby("action")]
    for table in [pd.crosstab(log.action, log.outcome), counted]:
        problem = papu.Problem(dict(zip(keys, [100, 0], strict=True)), table, [1, 11], counts=True)
        assert problem.probabilities.tolist() == [[0.25, 0.75], [0.9, 0.1]]
        # Paying 20 on success buys b, where 10 / (0.9 - 0.25) would do.
        loss = papu.evaluate(problem, {False: 0, True: 20}).regret.upper
        assert loss == pytest.approx(18 - 0.9 * 10 / 0.65)


def test_labels_become_names_and_row_numbers_do_not():
    chances = pd.DataFrame({"late": [1, 0], "on time": [0, 1]}, index=["slow", "express"])
    low, high = pd.Series({"slow": 0, "express": 10}), pd.Series({"slow": 0, "express": 20})
    assert papu.Problem([0, 100], chances, papu.Box(low, high)) == delivery()
    assert papu.Problem([0, 100], chances.T.to_dict(), papu.Box(low, high)) == delivery()
    plain = papu.Problem(pd.Series(WORTH), pd.DataFrame(ROWS), pd.Series(LOW))
    assert plain == papu.Problem(WORTH, ROWS, LOW)
    table = pd.crosstab(trials().action, trials().outcome)
    assert papu.Problem([0, 100], table, [1, 11], counts=True).outcomes == ("False", "True")


def test_unrelated_labels_go_by_place():
    assert papu.optimal(delivery(), pd.Series([0, 10], [3, 8])).payments.tolist() == [0, 10]
    rows = [pd.Series([0, 10], [0, 1]), pd.Series([0, 20], [2, 3])]
    assert delivery().with_costs(rows).costs == papu.Finite([[0, 10], [0, 20]])
    renamed = papu.Problem({"bad": 0, "good": 9}, [{"p": 0.25, "q": 0.75}], [1])
    assert renamed.probabilities.tolist() == [[0.25, 0.75]]


def test_a_doubtful_match_has_a_warning():
    shuffled = pd.Series([10, 0]).sort_values()
    with pytest.warns(papu.PapuWarning, match="row numbers of costs are out of order"):
        assert delivery().with_costs(shuffled).central_costs.tolist() == [0, 10]
    with pytest.warns(papu.PapuWarning, match="row numbers of costs are out of order"):
        papu.Problem([0, 1], [[1, 0], [0, 1]], shuffled)
    table = pd.crosstab(trials().action, trials().outcome)
    with pytest.warns(papu.PapuWarning, match="'False' in probabilities was taken for 'pass'"):
        papu.Problem({"pass": 100, "fail": 0}, table, [1, 11], counts=True)
    with pytest.warns(papu.PapuWarning, match="0, 1, ... of probabilities were matched"):
        built = papu.Problem({1: 100, 0: 0}, pd.DataFrame({0: [0.25], 1: [0.75]}), [1])
    assert built.probabilities.tolist() == [[0.75, 0.25]]


def test_labels_that_cannot_be_aligned_are_refused():
    counted = [group.outcome.value_counts() for _, group in trials().groupby("action")]
    turned = {"express": 10, "slow": 0}
    for make, words in [
        (lambda: papu.Box({"a": 0, "b": 1}, {"a": 1, "c": 2}), "'b' in low, but 'c' in high"),
        (lambda: papu.optimal(delivery(), {"express": 10, "slo": 0}), "'express' in costs"),
        (lambda: delivery().with_costs(papu.Box(turned, [20, 0])), "label them all"),
        (lambda: papu.Finite([turned, [0, 1], {"slow": 0, "express": 5}]), "label them all"),
        (lambda: papu.Problem([0, 100], counted, [1, 11], counts=True), "rewards need the same"),
        (
            lambda: papu.Problem(REWARDS, [counted[0], counted[1][:1]], [1, 11], counts=True),
            "row 2 of probabilities has no number for the outcome 'False'",
        ),
    ]:
        with pytest.raises(ValueError, match=words):
            make()
