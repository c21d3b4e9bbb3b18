"""The objectives, wherever they apply."""

import json
import math
import pickle
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import pytest

import papu
from samples import command, delivery

OBJECTIVES = ["regret", "worst-case", "ratio", "expected"]


def two_costs(dear=60):
    """Paying 60 earns 40 at both costs. Paying 10 earns 90 or nothing."""
    return papu.Problem({"late": 0, "on time": 100}, [[0, 1]], papu.Finite([[10], [dear]]))


@pytest.mark.parametrize(
    ("objective", "value"), list(zip(OBJECTIVES, [40, 40, 4 / 9, 45], strict=True))
)
def test_every_search_takes_an_objective(objective, value):
    problem = two_costs()
    solved = papu.solve(problem, objective=objective)
    judged = papu.evaluate(problem, solved, objective=objective)
    compared = papu.compare(problem, objective=objective)
    swept = papu.sweep(problem, steps=2, objective=objective)
    reported = papu.report(problem, objective=objective).solution
    (batched,) = papu.solve_many([problem], objective=objective)
    for result in (solved, judged, compared, swept, reported, batched):
        assert result.objective == objective
        assert pickle.loads(pickle.dumps(result)) == result
        assert ("regret" in repr(result).lower()) == (objective == "regret")
    (row,) = (row for row in compared.rows if row.name == "deterministic")
    for part in (solved, judged, row, compared.sizes[0], swept.points[-1], reported, batched):
        assert (part.value.lower, part.value.upper) == pytest.approx((value, value), abs=1e-3)
    assert papu.Solution.from_json(solved.to_json()).value == solved.value
    last = swept.to_frame().iloc[-1]
    assert papu.Value(last["lower"], last["upper"]) == swept.points[-1].value
    assert last.get("objective", "regret") == objective


def test_a_ratio_that_guarantees_no_share_is_minus_infinity():
    judged = papu.evaluate(two_costs(dear=105), [0, 110], objective="ratio")
    assert judged.value.lower == -math.inf
    assert "No share" in repr(judged)


def test_wrong_objectives_are_refused():
    with pytest.raises(ValueError, match="worst-case"):
        papu.solve(two_costs(), objective="best")
    with pytest.raises(TypeError, match="objective"):
        papu.solve(two_costs(), objective=None)
    with pytest.raises(ValueError, match="continuous"):
        papu.solve(delivery(), objective="expected")


def test_the_comparison_of_objectives_is_the_commands():
    problem = papu.example("suppliers")
    problem.save("suppliers.json")
    found = papu.compare_objectives(problem, "menu", max_items=2, round=0.5)
    flags = ["--objectives", "--class", "menu", "--max-items", "2", "--round", "0.5"]
    command("compare", "suppliers.json", *flags, "-o", "found.json")
    assert json.loads(found.to_json()) == json.loads(Path("found.json").read_text())
    assert (found.contract_class, found.max_items, found.max_draws) == ("menu", 2, None)
    assert hash(pickle.loads(pickle.dumps(found))) == hash(found)
    frame = found.to_frame().set_index("objective")
    assert list(frame.index) == OBJECTIVES and list(frame) == [*OBJECTIVES, "status"]
    for row in found.rows:
        assert row.judged[row.objective].value == row.value
        assert row.contract.outcomes == problem.outcomes
        assert frame.loc[row.objective, "regret"] == row.judged["regret"].value.upper
        assert frame.loc[row.objective, "ratio"] == row.judged["ratio"].value.lower
    assert "chosen for" in repr(found) and "<table" in found._repr_html_()


def test_a_result_names_its_types_by_index():
    problem = papu.example("suppliers")
    solved = papu.solve(problem, objective="worst-case")
    scenarios = json.loads(problem.to_json())["costs"]["scenarios"]
    assert solved.worst_case.costs.tolist() == scenarios[solved.worst_case.index]
    assert solved.witness.scenarios.tolist() == [scenarios[k] for k in solved.witness.indices]
    assert papu.solve(two_costs()).worst_case.index is None


def test_progress_names_the_objective():
    seen = []
    papu.solve(papu.example("vendor"), objective="ratio", progress=seen.append, time_limit=2)
    assert {now.objective for now in seen} == {"ratio"}
    assert all(now.lower <= 1 for now in seen)


def test_a_folder_keeps_the_objectives_apart():
    for _ in range(2):
        found = [papu.solve_many([two_costs()], objective=o, results="kept") for o in OBJECTIVES]
        assert [one.objective for (one,) in found] == OBJECTIVES
        assert len(list(Path("kept").iterdir())) == len(OBJECTIVES)


def test_an_old_workers_regret_does_not_pass_for_another_objective():
    old = json.loads(papu.solve(two_costs()).to_json())
    del old["objective"], old["value"]

    class OldWorker(ThreadPoolExecutor):
        def submit(self, *_):
            future = Future()
            future.set_result([json.dumps(old)])
            return future

    with pytest.warns(papu.PapuWarning, match="too old"):
        (answer,) = papu.solve_many([two_costs()], objective="ratio", executor=OldWorker())
    assert isinstance(answer, RuntimeError)
