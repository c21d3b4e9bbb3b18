"""What a user of release 1 may rely on. A later release may add to it, but takes nothing away.

Release 1 wrote the fixtures, under NumPy 1.23, since NumPy 2 reads the pickles of NumPy 1 but not
the other way. They are never made again: a failure here is mended in papu.
"""

import inspect
import json
import operator
import pickle
import shutil
from pathlib import Path

import pytest

import papu
from release_1 import program
from release_1.contents import attributes, contents, losses

FIXTURES = Path(program.__file__).with_name("fixtures")
SIGNATURES = [line.partition(" ") for line in (FIXTURES / "names.txt").read_text().splitlines()]
RECORDED = dict(map(json.loads, (FIXTURES / "values.jsonl").read_text().splitlines()))


@pytest.fixture(scope="module")
def fresh():
    values = program.values()
    return values | {"comparison": with_the_old_rows(values["comparison"])}


def with_the_old_rows(comparison):
    """A later release may list more classes. The rows of release 1 keep their order."""
    names = RECORDED["comparison"]["to_frame"]["contract"]
    data = json.loads(comparison.to_json())
    data["rows"] = [row for row in data["rows"] if row["name"] in names]
    return papu.Comparison._read(json.dumps(data), comparison.rows[0].contract.outcomes)


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads((FIXTURES / "values.pickle").read_bytes())


@pytest.mark.parametrize(("name", "signature"), [(name, text) for name, _, text in SIGNATURES])
def test_a_name_takes_the_arguments_that_it_took(name, signature):
    assert name.partition(".")[0] in papu.__all__
    found = operator.attrgetter(name)(papu)
    if not signature:
        return
    old = inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters
    new = inspect.signature(found).parameters
    for place, parameter in enumerate(old.values()):
        assert new[parameter.name].default == parameter.default
        assert new[parameter.name].kind in (parameter.kind, parameter.POSITIONAL_OR_KEYWORD)
        assert parameter.kind is parameter.KEYWORD_ONLY or list(new)[place] == parameter.name
    assert all(new[added].default is not inspect.Parameter.empty for added in new.keys() - old)


def test_types_keep_their_bases():
    assert issubclass(papu.Interrupted, KeyboardInterrupt)
    assert issubclass(papu.PapuWarning, UserWarning)
    assert all(isinstance(costs, papu.CostSet) for costs in program.cost_sets().values())


@pytest.mark.parametrize("name", RECORDED)
def test_the_program_gives_its_values_within_the_gap(name, fresh):
    # Several witnesses are right, and so are several worst cases where two agents tie.
    free = ("witness", "worst_case")
    assert losses(RECORDED[name], contents(fresh[name]), program.GAP, free) == []


@pytest.mark.parametrize("name", RECORDED)
def test_a_pickle_opens_whole(name, pickled, fresh):
    value = pickled[name]
    assert type(value) is type(fresh[name])
    assert losses(RECORDED[name], contents(value)) == []
    assert set(attributes(value)) >= set(attributes(fresh[name]))
    assert repr(value) and (not hasattr(value, "_repr_html_") or "<" in value._repr_html_())
    if not isinstance(value, BaseException):
        again = pickle.loads(pickle.dumps(value))
        assert again == value and hash(again) == hash(value)
    if isinstance(value, papu.Problem | papu.CostSet | papu.Contract | papu.Lottery):
        assert value == fresh[name]
    if hasattr(value, "from_json"):
        assert type(value).from_json(value.to_json()) == value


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
    # No solve would write this note, so a result that has it came from the folder.
    folder, saved = Path(shutil.copytree(FIXTURES / "results", "results")), {}
    for path in folder.iterdir():
        saved[path.name] = json.loads(path.read_text()) | {"notes": [path.name]}
        path.write_text(json.dumps(saved[path.name]))
    problems = program.batch() + [program.ruled()] * ("method" not in settings)
    results = papu.solve_many(problems, results=folder, **settings, **recheck)
    assert len({result.notes for result in results}) == len(problems)
    for result in results:
        (name,) = result.notes
        assert losses(saved[name], json.loads(result.to_json())) == []
        assert list(result.to_frame())[-2:] == ["late", "on time"]
        assert repr(result) and result._repr_html_()
    assert {path.name for path in folder.iterdir()} == saved.keys()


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
    gains = [{"a": 1.4}, {"more": 0}, {"notes": ["Others."]}, {"witness": {"b": [2, 3]}}]
    assert not any(losses(old, old | change, 0.5, ["witness"]) for change in gains)
    lost = [{"a": 1.6}, {"notes": []}, {"witness": {}}, {"to_frame": {"y": [2], "x": [1]}}]
    assert all(losses(old, old | change, 0.5, ["witness"]) for change in lost)
