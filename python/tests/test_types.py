"""Types of agent: weights, and each scenario's own probabilities or counts."""

import pickle

import numpy as np
import pandas as pd
import pytest

import papu

REWARDS = {"late": 0, "on time": 100}
ACTIONS = ["basic", "express"]
OWN, OTHER = [[0.4, 0.6], [0.15, 0.85]], [[0.6, 0.4], [0.3, 0.7]]
COSTS, NAMES = [[8, 22], [12, 38]], ["veteran", "novice"]
SET = papu.Finite(COSTS, NAMES, weights=[3, 1], probabilities=[None, OTHER])


def made(costs):
    return papu.Problem(REWARDS, OWN, costs, actions=ACTIONS)


def labelled(rows):
    return pd.DataFrame(rows, index=ACTIONS, columns=list(REWARDS))


def priced():
    return pd.DataFrame(COSTS, index=NAMES, columns=ACTIONS)


def test_a_problem_gives_its_types_back():
    problem = made(SET)
    assert problem.has_types and not made(papu.Finite(COSTS, weights=[3, 1])).has_types
    assert problem.costs == SET and hash(problem.costs) == hash(SET)
    assert SET != papu.Finite(COSTS, NAMES, weights=[3, 1], probabilities=[OTHER, None])
    assert problem.central_costs.tolist() == [9, 26]
    assert "papu-problem/2" in problem.to_json()
    assert '3 for "veteran"' in repr(problem) and "weights=array([3., 1.])" in repr(SET)
    assert "weights" not in repr(papu.Finite(COSTS))


def test_one_scenario_is_a_problem():
    problem = made(SET)
    novice = papu.Problem(REWARDS, OTHER, COSTS[1], actions=ACTIONS)
    assert problem.scenario("novice") == problem.scenario(np.int64(1)) == novice
    assert problem.scenario(-2).probabilities.tolist() == OWN
    for which in ("expert", 2, -3):
        with pytest.raises(ValueError, match="there is no scenario"):
            problem.scenario(which)
    with pytest.raises(ValueError, match="finite"):
        made(papu.Box(*COSTS)).scenario(0)


def test_an_array_has_a_matrix_for_each_scenario():
    costs = papu.Finite(COSTS, probabilities=np.array([OWN, OTHER], dtype=np.float32))
    assert made(costs).scenario(1).probabilities.tolist() == OTHER
    counted = made(papu.Finite(COSTS, counts={1: [[6, 4], [3, 7]]}))
    assert counted.costs.counts[0] is None and counted.costs.counts[1].sum() == 20
    assert counted.scenario(1).probabilities.tolist() == OTHER


def test_labels_put_types_actions_and_outcomes_in_order():
    backward = labelled(OTHER).iloc[::-1, ::-1]
    weights = pd.Series({"novice": 1, "veteran": 3})
    stacked = pd.concat({"novice": backward}, names=["type", "action"])
    for own in ({"novice": backward}, [None, backward.to_dict("index")], stacked.swaplevel()):
        for scenarios in (priced(), priced().iloc[:, ::-1]):
            costs = papu.Finite(scenarios, weights=weights, probabilities=own)
            assert made(costs) == made(SET) == made(COSTS).with_costs(costs)
    assert papu.Finite(COSTS, weights={"veteran": 3, "novice": 1}).names == tuple(NAMES)
    renamed = papu.Finite(priced(), ["a", "b"], weights=weights, probabilities=stacked)
    assert renamed.weights.tolist() == [3, 1] and renamed.probabilities[0] is None


@pytest.mark.parametrize(
    ("scenarios", "more", "cause"),
    [
        (COSTS, {"weights": [1, 2, 3]}, "3 weights, but 2 scenarios"),
        (priced(), {"weights": {"veteran": 1, "expert": 2}}, "'expert' in weights"),
        (priced(), {"probabilities": {"expert": OTHER}}, "'expert', but there is no such"),
        (COSTS, {"probabilities": {"novice": OTHER}}, "give the scenarios names"),
        (COSTS, {"probabilities": OTHER}, "probabilities of scenario 1 must be rows"),
        (COSTS, {"counts": labelled(OTHER)}, "a matrix or None for each scenario"),
        (COSTS, {"counts": 3}, "a matrix or None for each scenario"),
        (COSTS, {"counts": [None, OTHER]}, "not a whole number"),
        (COSTS, {"counts": [OTHER, None], "probabilities": [OWN, None]}, "keep one"),
        (COSTS, {"probabilities": [None, labelled(OTHER).iloc[::-1]]}, "label them all"),
        (priced().iloc[:, ::-1], {"probabilities": [None, OTHER]}, "label them all"),
        (COSTS, {"probabilities": [OWN, labelled(OTHER).iloc[:, ::-1]]}, "label them all"),
        (COSTS, {"counts": [None, labelled(COSTS).add_prefix("x")]}, "the same outcomes"),
    ],
)
def test_a_fault_is_named(scenarios, more, cause):
    with pytest.raises(ValueError, match=cause):
        made(papu.Finite(scenarios, **more))


def test_types_pickle_with_their_labels():
    assert pickle.loads(pickle.dumps(made(SET))) == made(SET)
    own = {"novice": labelled(OTHER).iloc[:, ::-1]}
    costs = pickle.loads(pickle.dumps(papu.Finite(priced(), weights=[3, 1], probabilities=own)))
    assert made(costs) == made(SET) and not costs.probabilities[1].flags.writeable


def test_types_are_not_dropped_in_silence():
    with pytest.warns(papu.PapuWarning, match="no types"):
        assert not made(SET).with_costs(papu.Box(*COSTS)).has_types


def test_a_frame_has_types_in_a_column_or_in_its_index():
    parts = [
        labelled(rows).assign(cost=costs, weight=weight)
        for rows, costs, weight in zip([OWN, OTHER], COSTS, [3, 1], strict=True)
    ]
    frame = pd.concat(parts, keys=NAMES, names=["type", "action"])
    flat = frame.reset_index()
    unnamed = frame.rename_axis(["type", None])
    for source in (frame, flat, unnamed, flat.to_dict("records"), flat.iloc[[0, 3, 1, 2]]):
        assert papu.Problem.load(source, rewards=REWARDS) == made(SET)
    assert papu.Problem.load(made(SET).to_csv().encode()) == made(SET)


def test_a_crosstab_by_type_keeps_its_counts_and_loses_its_margins():
    runs = pd.DataFrame({"type": list("aaaabbbb"), "action": list("xxyyxxyy")})
    runs["ok"] = [False, True, True, True, False, False, False, True]
    table = pd.crosstab([runs.type, runs.action], runs.ok, margins=True)
    with pytest.warns(papu.PapuWarning):
        problem = papu.Problem.load(table, rewards={False: 0, True: 9}, costs=[1, 2])
    assert problem.costs.names == ("a", "b")
    assert problem.costs.counts[1].tolist() == [[2, 0], [1, 1]]
