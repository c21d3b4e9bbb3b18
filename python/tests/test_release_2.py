"""What a user of release 2 may rely on, beyond what `test_release_1.py` holds.

Release 2 wrote the fixtures, under NumPy 1.23. They are never made again.
"""

import json

import pytest

import papu
from release_2 import program
from releases import checks
from releases.contents import contents, losses

FIXTURES = checks.Fixtures(program)
RECORDED = FIXTURES.recorded


@pytest.fixture(scope="module")
def fresh():
    values = program.values()
    for name in ("comparison", "objectives"):
        values[name] = checks.with_the_old_rows(values[name], RECORDED[name])
    return values


@pytest.fixture(scope="module")
def pickled():
    return FIXTURES.unpickled()


@pytest.mark.parametrize(("name", "signature"), FIXTURES.signatures)
def test_a_name_takes_the_arguments_that_it_took(name, signature):
    checks.assert_takes_its_arguments(name, signature)


@pytest.mark.parametrize("name", RECORDED)
def test_the_program_gives_its_values_within_the_gap(name, fresh):
    assert losses(RECORDED[name], contents(fresh[name]), program.gap(name)) == []


@pytest.mark.parametrize("name", RECORDED)
def test_a_pickle_opens_whole(name, pickled, fresh):
    checks.assert_opens_whole(pickled[name], RECORDED[name], fresh[name])


def test_what_a_pickle_holds_can_be_used(pickled):
    problem = pickled["problem with an agent"].with_agent()
    assert papu.verify(problem, pickled["certified"])
    assert not papu.verify(pickled["problem with an agent"], pickled["certified"])
    assert pickled["verified"] and not pickled["not verified"]
    assert problem.with_costs(pickled["types"]) == pickled["problem with types"]
    saved = pickled["expected profit"]
    again = papu.evaluate(pickled["problem with types"], saved, objective="expected")
    assert again.value.lower == pytest.approx(saved.value.lower, abs=program.GAP)


def test_a_saved_result_is_verified_by_its_path(pickled):
    pickled["certified"].save("result.json")
    assert papu.verify(pickled["problem with an agent"].with_agent(), "result.json")
    with open("result.json") as file:
        assert json.load(file)["certificate"] == json.loads(
            pickled["certified"].certificate.to_json()
        )


def test_a_problem_is_shown(pickled, capsys):
    pickled["problem with types"].show()
    assert "novice" in capsys.readouterr().out


@pytest.mark.parametrize("recheck", [{}, {"recheck": False}])
@pytest.mark.parametrize("settings", program.BATCHES)
def test_a_rerun_takes_the_saved_results(settings, recheck):
    problems, gap = program.batch(settings), program.gap(settings)
    checks.assert_a_rerun_takes_the_saved_results(FIXTURES, problems, settings, gap, recheck)
