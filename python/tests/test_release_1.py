"""What a user of release 1 may rely on. A later release may add to it, but takes nothing away.

Release 1 wrote the fixtures, under NumPy 1.23, since NumPy 2 reads the pickles of NumPy 1 but not
the other way. They are never made again: a failure here is mended in papu.
"""

import pytest

import papu
from release_1 import program
from releases import checks
from releases.contents import contents, losses

FIXTURES = checks.Fixtures(program)
RECORDED = FIXTURES.recorded


@pytest.fixture(scope="module")
def fresh():
    values = program.values()
    values["comparison"] = checks.with_the_old_rows(values["comparison"], RECORDED["comparison"])
    return values


@pytest.fixture(scope="module")
def pickled():
    return FIXTURES.unpickled()


@pytest.mark.parametrize(("name", "signature"), FIXTURES.signatures)
def test_a_name_takes_the_arguments_that_it_took(name, signature):
    checks.assert_takes_its_arguments(name, signature)


def test_types_keep_their_bases():
    assert issubclass(papu.Interrupted, KeyboardInterrupt)
    assert issubclass(papu.PapuWarning, UserWarning)
    assert all(isinstance(costs, papu.CostSet) for costs in program.cost_sets().values())


@pytest.mark.parametrize("name", RECORDED)
def test_the_program_gives_its_values_within_the_gap(name, fresh):
    assert losses(RECORDED[name], contents(fresh[name]), program.GAP) == []


@pytest.mark.parametrize("name", RECORDED)
def test_a_pickle_opens_whole(name, pickled, fresh):
    checks.assert_opens_whole(pickled[name], RECORDED[name], fresh[name])


def test_a_pickled_result_has_its_regret_for_a_value(pickled):
    rows = (*pickled["comparison"].rows, *pickled["sweep"].points)
    for result in (pickled["solution"], pickled["evaluation"], *rows):
        assert result.value == papu.Value(result.regret.lower, result.regret.upper)
    assert pickled["solution"].objective == "regret"


def test_what_a_pickle_holds_can_be_used(pickled):
    for name in program.cost_sets():
        problem = pickled[f"problem on a {name} set"]
        assert problem.with_costs(pickled[name]) == problem
        regret = papu.evaluate(problem, pickled["solution"]).regret
        assert regret.upper == pytest.approx(9 if name == "ball" else 10, abs=program.GAP)
    assert not pickled["solution"].worst_case.costs.flags.writeable


@pytest.mark.parametrize("recheck", [{}, {"recheck": False}])
@pytest.mark.parametrize("settings", program.BATCHES)
def test_a_rerun_takes_the_saved_results(settings, recheck):
    problems = program.batch() + [program.ruled()] * ("method" not in settings)
    # The default gap on a continuous set is wider than on a finite one.
    gap = settings.get("gap", 0.01)
    checks.assert_a_rerun_takes_the_saved_results(FIXTURES, problems, settings, gap, recheck)


def test_warnings_and_errors_keep_their_types():
    with pytest.warns(papu.PapuWarning):
        papu.evaluate(program.ruled(), [0, 19.9999999999])
    with pytest.warns(papu.PapuWarning):
        papu.Problem([0, 3, 9], [[0.33, 0.33, 0.33]], [1])
    with pytest.raises(ValueError):
        papu.solve(program.ruled(), "no such class")
    with pytest.raises(OSError):
        program.ruled().save("missing/problem.json")


def test_a_loss_is_seen():
    old = {"a": 1, "notes": ["Words."], "witness": {"b": [1]}, "to_frame": {"x": [1], "y": [2]}}
    old |= {"value": {"lower": 8, "upper": 10}, "status": "approximate", "seed": 7}
    moves = [{"a": 1.4}, {"witness": {"b": [2, 3]}}, {"status": "optimal"}]
    moves += [{"value": {"lower": 9.9, "upper": 10.4}}]
    assert all(losses(old, old | change) for change in moves)
    gains = [{"more": 0}, {"notes": ["Others."]}]
    assert not any(losses(old, old | change, 0.5) for change in moves + gains)
    lost = [{"a": 1.6}, {"notes": []}, {"witness": {}}, {"to_frame": {"y": [2], "x": [1]}}]
    lost += [{"value": {"lower": 7.4, "upper": 10}}, {"value": {"lower": 8}}, {"seed": 7.1}]
    assert all(losses(old, old | change, 0.5) for change in lost)
    assert all(losses(old, checks.without(old, key), 0.5) for key in old)
