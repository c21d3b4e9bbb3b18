import io
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import papu
from samples import ROOT, TABLE, command, delivery

SETS = [
    papu.Finite([[0, 10], [0, 20]], names=["cheap", "dear"]),
    papu.Box([0, 10], [0, 20]),
    papu.Scaled([0, 10], 1, 2),
    papu.Ball([0, 15], 5, p=3, weights=[0, 1]),
    papu.Ball([0, 10], 10, p="inf", weights=[0, 1], low=[0, 10]),
    papu.Polytope([0, 0], [0, 20], [([1, -1], -10)]),
]


@pytest.mark.parametrize("costs", SETS, ids=lambda costs: type(costs).__name__)
def test_each_kind_of_set_is_solved_and_comes_back_whole(costs):
    problem = delivery().with_costs(costs)
    assert papu.solve(problem).regret.upper == pytest.approx(10, abs=0.01)
    assert problem.costs == costs
    assert papu.Problem.from_json(problem.to_json()) == problem
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert pickle.loads(pickle.dumps(costs)) == costs


def test_arrays_of_any_type_and_layout_mean_what_lists_mean():
    rows = [[0.1, 0.9], [0.7, 0.3]]
    expected = papu.Problem([0, 100], rows, [[1, 2], [3, 4]])
    costs = np.array([[1, 3], [2, 4]]).T
    assert papu.Problem(np.array([0, 100]), np.float32(rows), costs) == expected
    assert expected.probabilities.tolist() == rows
    assert expected.outcomes == ("outcome 1", "outcome 2")


def test_counts_rules_and_known_costs():
    problem = papu.Problem([0, 8], [[1, 3]], [2], counts=True, max_payment=5, monotone=True)
    assert problem.probabilities.tolist() == [[0.25, 0.75]]
    assert (problem.max_payment, problem.monotone, problem.scale) == (5, True, 8)
    assert problem.costs == papu.Finite([[2]])
    assert problem.with_rules().max_payment is None


def test_a_problem_keeps_its_own_copy():
    low = np.array([0.0, 10.0])
    costs = papu.Box(low, [0, 20])
    low[1] = 0
    assert costs.low[1] == 10
    with pytest.raises(ValueError, match="read-only"):
        costs.low[1] = 0


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({"rewards": [0, math.nan]}, 'outcome "outcome 2"'),
        ({"rewards": ["0", "1"]}, "rewards must be a list of numbers"),
        ({"rewards": [0, 1j]}, "rewards must be a list of numbers"),
        ({"rewards": np.ma.array([0, 1], mask=[0, 1])}, "masked"),
        ({"probabilities": [0.5, 0.5]}, "probabilities must be rows"),
        ({"probabilities": [[1, 0], [1]]}, "probabilities must be rows"),
        ({"probabilities": [[0.5, 0.4]]}, 'action "action 1"'),
        ({"probabilities": []}, "no actions"),
        ({"costs": [-1]}, 'action "action 1"'),
        ({"costs": None}, "papu.Box"),
        ({"costs": papu.Box([2], [1])}, "the cost set is empty"),
        ({"actions": ["a", "b"]}, "2 named actions, but 1 rows"),
        ({"outcomes": "ab"}, "not one string"),
        ({"max_payment": -1}, "max_payment"),
    ],
)
def test_bad_parts_are_named(changes, phrase):
    parts = {"rewards": [0, 1], "probabilities": [[0.5, 0.5]], "costs": [0.1]}
    with pytest.raises(ValueError, match=phrase):
        papu.Problem(**parts | changes)


def test_every_source_gives_the_same_problem():
    Path("delivery.csv").write_text(TABLE)
    Path("delivery.tsv").write_text(TABLE.replace(",", "\t"), encoding="utf-16")
    delivery().save("delivery.json")
    delivery().save("saved.csv")
    frame = pd.read_csv("delivery.csv")
    frames = [frame, frame.set_index("action"), frame.convert_dtypes(), frame.set_axis([5, 3, 8])]
    frames.append(frame.set_index("action").rename_axis(None).astype("float32"))
    files = ["delivery.csv", Path("delivery.tsv"), "delivery.json", "saved.csv"]
    for source in [*files, *frames, TABLE.encode(), io.StringIO(TABLE), io.BytesIO(TABLE.encode())]:
        assert papu.Problem.load(source) == delivery()


@pytest.mark.filterwarnings("ignore:read sheet")
def test_a_workbook_is_read_as_the_command_reads_it():
    problems = sorted((ROOT / "tests/files/fixtures").rglob("*.xlsx"))
    assert problems
    for path in problems:
        solved = papu.solve(papu.Problem.load(path))
        assert solved.to_json() == command("solve", path, "--json")


def test_a_table_made_for_another_purpose():
    frame = pd.DataFrame(
        {"model": ["a", "b"], "fail": [3, 1], "pass": [1, 3], "usd": [1, 5], "year": [2024, 2025]}
    )
    columns = {"rewards": {"fail": 0, "pass": 40}, "cost": "usd"}
    for options, costs in [
        ({"spread": 0.2}, papu.Box([0.8, 4], [1.2, 6])),
        ({"spread": "20%"}, papu.Box([0.8, 4], [1.2, 6])),
        ({"scaled": (0.5, 2)}, papu.Scaled([1, 5], 0.5, 2)),
    ]:
        with pytest.warns(papu.PapuWarning, match="year") as caught:
            problem = papu.Problem.load(frame, **columns, **options)
        assert (problem.costs, problem.actions) == (costs, ("a", "b"))
        assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="ambiguous"):
        papu.Problem.load(frame, **columns, spread=20)


def test_a_message_that_names_no_option_is_the_commands():
    Path("bad.csv").write_text(TABLE.replace("10,20", "10k,20"))
    with pytest.raises(ValueError, match=r"bad\.csv") as caught:
        papu.Problem.load("bad.csv")
    assert command("solve", "bad.csv", status=2) == f"error: {caught.value}\n"


def test_estimate_counts_the_trials_and_holds_the_mean():
    log = pd.DataFrame({"action": "a", "outcome": ["bad", "good"] * 20, "cost": [1, 3] * 20})
    problem = papu.estimate(log, {"bad": 0, "good": 10})
    assert problem.probabilities.tolist() == [[0.5, 0.5]]
    # Student's interval has the half-width 2.023 * sqrt(1 / 39).
    assert problem.costs.low[0] <= 2 - 0.323 and 2 + 0.323 <= problem.costs.high[0] < 2.5
    with pytest.warns(papu.PapuWarning, match="trials"):
        papu.estimate(log[:6], [0, 10], outcomes=["bad", "good"])


def test_the_examples_are_the_commands():
    assert "vendor" in papu.examples()
    for name in papu.examples():
        assert papu.example(name).to_json() == command("example", name)
