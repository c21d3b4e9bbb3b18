"""Data frames as pandas leaves them, and open files."""

import io

import numpy as np
import pandas as pd
import pytest

import papu
from samples import REWARDS, TABLE, trials

CHANCES = [[0.25, 0.75], [0.9, 0.1]]
SHAPES = {
    "dates": lambda frame: frame.set_axis(pd.date_range("2024-03-01", periods=len(frame))),
    "text": lambda frame: frame.set_axis([f"run {k}" for k in range(len(frame))]),
    "kept column": lambda frame: frame.set_index("action", drop=False),
    "two kept columns": lambda frame: frame.set_index(["action", "cost"], drop=False),
    "keys": lambda frame: pd.concat({"march": frame[:1], "april": frame[1:]}),
    "keys and actions": lambda frame: pd.concat({"march": frame.set_index("action")}),
}
NARROW = ["float32", "Float32", "float16", pd.SparseDtype("float32"), "category"]


def models():
    table = {"action": ["a", "b"], "bad": [0.7, 0.1], "good": [0.3, 0.9], "cost": [0.1, 0.2]}
    return pd.DataFrame(table)


def load(source, rewards=None, **options):
    rewards = {"bad": 0, "good": 1} if rewards is None else rewards
    return papu.Problem.load(source, rewards=rewards, spread=0.1, **options)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_an_index_does_not_stand_in_the_way(shape):
    assert load(shape(models())) == load(models())
    assert papu.estimate(shape(trials()), REWARDS) == papu.estimate(trials(), REWARDS)


def test_several_levels_may_hold_the_actions():
    unnamed = models().set_index("action").rename_axis(None)
    assert load(pd.concat({"x": unnamed, "y": unnamed})).actions[1:3] == ("x / b", "y / a")
    log = SHAPES["dates"](trials())
    parts = {name: part.drop(columns="action") for name, part in log.groupby("action")}
    assert papu.estimate(pd.concat(parts), REWARDS) == papu.estimate(trials(), REWARDS)
    with pytest.raises(ValueError, match="several levels with no name"):
        papu.estimate(pd.concat({"march": pd.concat(parts)}), REWARDS)


def test_timestamps_are_iso_text():
    times = pd.to_datetime(["2024-03-01 10:00+01:00", "2024-03-02 00:00+01:00"])
    actions = load(models().assign(action=times)).actions
    assert actions == ("2024-03-01 10:00:00+01:00", "2024-03-02 00:00:00+01:00")


@pytest.mark.parametrize("kind", NARROW, ids=str)
def test_narrow_floats_mean_what_they_print(kind):
    frame = models().astype(dict.fromkeys(["bad", "cost"], "float32"))
    frame = frame.astype(dict.fromkeys(["bad", "cost"], kind))
    assert load(frame) == load(models())
    problem = papu.Problem([0, 1], frame[["bad", "good"]], frame.cost)
    assert problem.probabilities.tolist() == [[0.7, 0.3], [0.1, 0.9]]
    assert problem.central_costs.tolist() == [0.1, 0.2]


def test_narrow_floats_may_stand_in_a_list():
    problem = papu.Problem([0, 1], [np.float32([0.7, 0.3]), [0.1, 0.9]], [np.float32(0.1), 0.2])
    assert problem == papu.Problem([0, 1], [[0.7, 0.3], [0.1, 0.9]], [0.1, 0.2])
    with pytest.raises(ValueError, match='action "action 2" is NaN'):
        problem.with_costs(pd.Series([1, None], dtype="Float32"))


@pytest.mark.parametrize("kind", [bool, int, float, "Float32"])
@pytest.mark.parametrize("keys", [(True, False), (1, 0), (1.0, 0.0)])
def test_outcomes_match_by_value(kind, keys):
    log, rewards = trials().astype({"outcome": kind}), dict(zip(keys, [100, 0], strict=True))
    table = pd.crosstab(log.action, log.outcome).assign(cost=[1, 11])
    for problem in [
        papu.estimate(log, rewards),
        papu.estimate(log, [100, 0], outcomes=keys),
        papu.estimate(log, {False: 0, True: 100}, outcomes=keys),
        load(table, rewards),
    ]:
        assert problem.outcomes == tuple(map(str, keys))
        assert (problem.rewards.tolist(), problem.probabilities.tolist()) == ([100, 0], CHANCES)


@pytest.mark.filterwarnings("ignore:took the columns")
def test_rewards_labelled_false_and_true_are_no_mere_list():
    rewards = pd.Series({False: 0, True: 100})
    assert papu.estimate(trials(), rewards).probabilities[:, 1].tolist() == [0.25, 0.9]
    assert papu.estimate(trials(), rewards, outcomes=[True, False]).rewards.tolist() == [100, 0]
    assert load(b"action,True,False,cost\na,1,3,1\n", rewards).rewards.tolist() == [100, 0]
    assert load(models(), pd.Series([0, 1])) == load(models())


@pytest.mark.parametrize(
    "options",
    [{}, {"margins_name": "Everything"}, {"normalize": "index"}],
    ids=["counts", "renamed", "shares"],
)
@pytest.mark.filterwarnings("ignore:took the columns")
def test_margins_are_neither_actions_nor_outcomes(options):
    log, counts = trials(), "normalize" not in options
    table = pd.crosstab(log.action, log.outcome, margins=True, **options)
    costs = log.groupby("action").cost.mean()
    makers = [
        lambda: papu.Problem(REWARDS, table, costs[::-1], counts=counts),
        lambda: papu.Problem(REWARDS, table.iloc[:, :2], [1, 11], counts=counts),
        lambda: load(table.assign(cost=costs), REWARDS),
        lambda: load(table.assign(cost=costs).reset_index(), [0, 100]),
    ]
    if counts:
        filled = table.assign(cost=[1, 11, 6])
        makers.append(lambda: load(filled, REWARDS))
        makers.append(lambda: papu.Problem(REWARDS, table, filled.cost, counts=True))
    if "margins_name" in options:
        # One margin alone is known only by its usual names.
        del makers[1]
    for make in makers:
        with pytest.warns(papu.PapuWarning, match="skipped as a margin"):
            problem = make()
        success = problem.outcomes.index("True")
        assert (problem.actions, len(problem.outcomes)) == (("a", "b"), 2)
        assert problem.probabilities[:, success].tolist() == [0.25, 0.9]
        assert problem.central_costs == pytest.approx([1, 11])


@pytest.mark.filterwarnings("ignore:skipped as a margin")
def test_a_margin_takes_no_cost_by_place():
    table = pd.crosstab(trials().action, trials().outcome, margins=True)
    with pytest.raises(ValueError, match="'All' in probabilities is the sum"):
        papu.Problem(REWARDS, table, [1, 11, 6], counts=True)


def test_an_action_or_an_outcome_may_be_called_all():
    names = ["None", "Some", "All"]
    table = pd.DataFrame([[5, 5, 10], [4, 4, 8], [1, 1, 2]], names, names)
    assert papu.Problem([0, 1, 2], table, [1, 2, 3], counts=True).actions == tuple(names)
    with pytest.warns(papu.PapuWarning, match='"All" looks like a total'):
        problem = load(table.assign(cost=[1, 2, 3]), dict(zip(names, [0, 1, 2], strict=True)))
    assert problem.actions == problem.outcomes == tuple(names)


@pytest.mark.parametrize("encoding", ["windows-1252", "utf-16", "utf-8"])
def test_an_open_file_is_decoded_once(encoding, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(TABLE.replace("slow", "café"), encoding)
    with open(path, encoding=encoding) as text, open(path, "rb") as binary:
        for file in (text, binary):
            assert papu.Problem.load(file, encoding=encoding).actions == ("café", "express")
    log = io.StringIO(trials().replace({"a": "café"}).to_csv(index=False))
    assert papu.estimate(log, REWARDS, encoding=encoding).actions == ("café", "b")
