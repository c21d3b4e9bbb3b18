"""papu's files against the published schemas, by an independent validator."""

import json
from functools import cache
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import papu

ROOT = Path(__file__).parents[2]
CLASSES = ["linear", "threshold", "deterministic", "menu", "randomized", "randomized-menu"]
OBJECTIVES = ["regret", "worst-case", "ratio", "expected"]
COURIER = """{"outcomes": [{"name": "late", "reward": 0}, {"name": "on time", "reward": 1200}],
    "actions": [{"name": "express", "probabilities": [0.1, 0.9]}],
    "costs": {"type": "box", "low": [8], "high": [12]}, "format": "papu-problem/1"}"""
TYPES = """{"outcomes": [{"name": "late", "reward": 0}, {"name": "on time", "reward": 100}],
    "actions": [{"name": "express", "counts": [1, 9]}],
    "costs": {"type": "finite", "scenarios": [[8], [12]], "weights": [3, 1],
              "counts": [null, [[4, 6]]]}}"""


@cache
def validator(kind):
    return Draft202012Validator(json.loads((ROOT / f"schema/{kind}.json").read_text()))


def check(kind, text):
    validator(kind).validate(json.loads(text))


def is_valid_with(kind, text, part, by):
    assert part in text
    return validator(kind).is_valid(json.loads(text.replace(part, by, 1)))


def test_the_examples_are_valid():
    for name in papu.examples():
        check("problem", papu.example(name).to_json())


@pytest.mark.parametrize("kind", ["problem", "contract", "result"])
def test_saved_files_are_valid(kind):
    files = list((ROOT / f"tests/files/fixtures/format-1/{kind}s").glob("*.json"))
    assert files
    for file in files:
        check(kind, file.read_text())


@pytest.mark.parametrize("contract_class", CLASSES)
def test_fresh_results_are_valid(contract_class):
    result = papu.solve(papu.example("hard"), contract_class)
    check("result", result.to_json())
    check("contract", result.contract.to_json())


@pytest.mark.parametrize("utility", [None, "sqrt", "exponential:1"])
def test_an_optimum_is_valid(utility):
    check("optimum", papu.optimal(papu.example("grossman-hart"), utility=utility).to_json())


def test_an_agent_and_a_confidence_are_valid():
    problem = papu.example("vendor-finite").with_agent(margin=0.5, outside_option=2)
    check("problem", problem.to_json())
    assert not is_valid_with("problem", problem.to_json(), '"margin": ', '"margin": -')
    result = papu.solve(problem, "linear", confidence=0.9).to_json()
    assert '"sampling"' in result
    check("result", result)


def test_types_are_valid():
    text = papu.Problem.from_json(TYPES).to_json()
    check("problem", text)
    assert not is_valid_with("problem", text, "[null, ", "[1, ")


def test_comparisons_of_objectives_are_valid():
    for found in [
        papu.compare_objectives(papu.example("suppliers"), "menu", max_items=2),
        papu.compare_objectives(papu.example("vendor-finite"), "linear", confidence=0.9),
    ]:
        check("objectives", found.to_json())
        assert not is_valid_with("objectives", found.to_json(), '"ratio":', '"rate":')


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_certificates_and_their_checks_are_valid(objective):
    problem = papu.example("suppliers")
    plain, proved = (papu.solve(problem, objective=objective, certify=on) for on in (False, True))
    for result in (plain, proved):
        check("result", result.to_json())
        check("verification", papu.verify(problem, result).to_json())
    check("certificate", proved.certificate.to_json())
    assert not is_valid_with("certificate", proved.certificate.to_json(), "cate/1", "cate/2")
    assert not is_valid_with("result", proved.to_json(), '"steps"', '"s"')


@pytest.mark.parametrize(
    ("part", "by"),
    [
        ('"high"', '"top"'),
        ('"box"', '"cube"'),
        ("1200", "null"),
        ("problem/1", "problem/4"),
        ('"probabilities"', '"counts": [1, 2], "probabilities"'),
        ('"probabilities"', '"cost": 1, "probabilities"'),
    ],
)
def test_mistakes_are_invalid(part, by):
    check("problem", COURIER)
    assert not is_valid_with("problem", COURIER, part, by)


def test_one_kind_of_file_is_not_another():
    assert not validator("result").is_valid(json.loads(COURIER))
    assert not validator("contract").is_valid({"menu": [{"payments": [1]}]})
