"""Sampling error, and an agent with a margin or an outside option."""

import json
import pickle
from pathlib import Path

import pytest

import papu
from samples import command, delivery


def counted():
    return papu.Problem([0, 100], [[35, 15], [8, 72]], papu.Box([0, 10], [0, 20]), counts=True)


def test_an_agent_is_kept_saved_and_allowed_for():
    problem = delivery().with_agent(margin=1, outside_option=5)
    assert (problem.margin, problem.outside_option) == (1, 5)
    assert (delivery().margin, delivery().outside_option) == (0, 0)
    assert problem.with_agent() == delivery() != problem
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert json.loads(problem.to_json())["format"] == "papu-problem/2"
    assert problem.with_rules(monotone=True).margin == 1
    assert "ignore a gain of less than 1" in repr(problem)
    built = papu.Problem([100], [[1]], [20], margin=1, outside_option=5)
    assert papu.solve(built).contract.payments == pytest.approx([26])
    assert papu.respond(built, [25.5], [20]).actions == (None,)
    assert papu.respond(built, [25.5], [20]).agent_utility == 5
    assert "margin" in papu.optimal(built).notes[0]
    with pytest.raises(ValueError, match="margin is -1"):
        problem.with_agent(margin=-1)


def test_a_confidence_gives_the_commands_result():
    counted().save("counted.json")
    found = papu.solve(counted(), confidence=0.9, seed=2**40 + 1)
    printed = command("solve", "counted.json", "--confidence=0.9", f"--seed={2**40 + 1}", "--json")
    assert found.to_json() == printed
    assert found.sampling == papu.Sampling(**json.loads(printed)["sampling"])
    assert pickle.loads(pickle.dumps(found)).sampling == found.sampling
    assert papu.Solution.from_json(printed).sampling == found.sampling
    again = papu.evaluate(counted(), found, confidence=0.9, seed=2**40 + 1)
    assert again.sampling == found.sampling
    assert "with 90% confidence" in repr(found)
    assert "with 90% confidence" in repr(again)
    assert papu.solve(counted()).sampling is None
    assert papu.evaluate(counted(), found).sampling is None


def test_studies_have_a_column_for_the_figure_only_when_asked():
    comparison = papu.compare(counted(), confidence=0.95)
    assert list(comparison.to_frame()["sampling"]) == [r.sampling.value for r in comparison.rows]
    sweep = papu.sweep(counted(), steps=1, confidence=0.95)
    assert list(sweep.to_frame()["sampling"]) == [p.sampling.value for p in sweep.points]
    assert "sampling" not in papu.sweep(counted(), steps=1).to_frame()
    assert papu.report(counted(), confidence=0.95, gap=1).solution.sampling.confidence == 0.95


def test_a_batch_keeps_each_confidence_and_seed_apart():
    for more in [{}, {"confidence": 0.9}, {"confidence": 0.9, "seed": 1}, {"confidence": 0.9}]:
        assert papu.solve_many([counted()], results="kept", **more) == [
            papu.solve(counted(), **more)
        ]
    assert len(list(Path("kept").iterdir())) == 3


@pytest.mark.parametrize(
    ("settings", "error", "words"),
    [
        ({"confidence": 95}, ValueError, "such as 0.95"),
        ({"confidence": "0.95"}, TypeError, "confidence must be a number"),
        ({"confidence": 0.95, "seed": -1}, ValueError, "seed"),
        ({"confidence": 0.95, "seed": 1.5}, TypeError, "seed must be a whole number"),
        ({"confidence": 0.95, "contract_class": "randomized"}, ValueError, "lotteries"),
    ],
)
def test_wrong_settings_are_named(settings, error, words):
    with pytest.raises(error, match=words):
        papu.solve(counted(), **settings)


def test_probabilities_have_no_sampling_error():
    with pytest.raises(ValueError, match="counts=True"):
        papu.solve(delivery(), confidence=0.95)
