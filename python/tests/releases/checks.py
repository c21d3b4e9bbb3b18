"""The checks that hold a release's names, pickles and batches to its fixtures."""

import inspect
import json
import operator
import pickle
import shutil
import warnings
from pathlib import Path

import papu

from .contents import attributes, contents, losses


class Fixtures:
    """What a release wrote, in the folder beside its program."""

    def __init__(self, program):
        self.folder = Path(program.__file__).with_name("fixtures")
        self.signatures = [line.partition(" ")[::2] for line in self.lines("names.txt")]
        self.recorded = dict(map(json.loads, self.lines("values.jsonl")))

    def lines(self, name):
        return (self.folder / name).read_text().splitlines()

    def unpickled(self):
        return pickle.loads((self.folder / "values.pickle").read_bytes())


def with_the_old_rows(comparison, recorded):
    """A later release may list more classes, sizes or objectives. The old rows keep their order."""
    old, new = recorded["to_json"], json.loads(comparison.to_json())
    for key in old.keys() & {"rows", "sizes"}:
        names = [name for name in ("name", "objective", "class", "size") if name in old[key][0]]
        known = [[row.get(name) for name in names] for row in old[key]]
        new[key] = [row for row in new[key] if [row.get(name) for name in names] in known]
    return type(comparison)._read(json.dumps(new), comparison.rows[0].contract.outcomes)


def assert_takes_its_arguments(name, signature):
    assert name.partition(".")[0] in papu.__all__
    found = operator.attrgetter(name)(papu)
    if not signature:
        return
    # `...` stands for a default that is there, but is no value that a user could write.
    old = inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters
    new = inspect.signature(found).parameters
    for place, parameter in enumerate(old.values()):
        default = new[parameter.name].default
        assert default == parameter.default or (
            parameter.default is ... and default is not parameter.empty
        )
        assert new[parameter.name].kind in (parameter.kind, parameter.POSITIONAL_OR_KEYWORD)
        assert parameter.kind is parameter.KEYWORD_ONLY or list(new)[place] == parameter.name
    assert all(new[added].default is not inspect.Parameter.empty for added in new.keys() - old)


def assert_opens_whole(value, recorded, fresh):
    assert type(value) is type(fresh)
    assert losses(recorded, contents(value)) == []
    assert set(attributes(value)) >= set(attributes(fresh))
    assert repr(value) and (not hasattr(value, "_repr_html_") or "<" in value._repr_html_())
    if not isinstance(value, BaseException):
        again = pickle.loads(pickle.dumps(value))
        assert again == value and hash(again) == hash(value)
    if isinstance(value, papu.Problem | papu.CostSet | papu.Contract | papu.Lottery):
        assert value == fresh
    if hasattr(value, "from_json"):
        assert type(value).from_json(value.to_json()) == value


def assert_a_rerun_takes_the_saved_results(fixtures, problems, settings, gap, recheck):
    """A recheck may replace a result with one within the gap of it, and keeps the old file."""
    # No solve would write this note, so a result that has it came from the folder.
    folder, saved = Path(shutil.copytree(fixtures.folder / "results", "results")), {}
    for path in folder.iterdir():
        # As after an upgrade, even where the release that saved them is the one under test.
        data = json.loads(path.read_text()) | {"notes": [path.name]}
        saved[path.name] = data | {"solver": "0" * 32} if "solver" in data else data
        path.write_text(json.dumps(saved[path.name]))
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", papu.PapuWarning)
        results = papu.solve_many(problems, results=folder, **settings, **recheck)
    assert {path.name for path in folder.glob("*.json")} == saved.keys()

    kept = [result for result in results if set(result.notes) & saved.keys()]
    replaced = [json.loads(path.read_text()) for path in folder.glob("replaced/*")]
    assert len({result.notes for result in kept}) + len(replaced) == len(problems)
    assert bool(replaced) == any(warning.category is papu.PapuWarning for warning in warned)
    assert not replaced or recheck.get("recheck", True)
    for result in kept:
        assert losses(without(saved[result.notes[0]], "solver"), json.loads(result.to_json())) == []
    for old in replaced:
        (name,) = old["notes"]
        new = json.loads((folder / name).read_text())
        assert old == saved[name] and losses(without(old, "solver", "notes"), new, gap) == []
    for problem, result in zip(problems, results, strict=True):
        assert tuple(result.to_frame())[-len(problem.outcomes) :] == problem.outcomes
        assert repr(result) and result._repr_html_()
        assert not settings.get("certify") or papu.verify(problem, result)


def without(data, *keys):
    return {key: part for key, part in data.items() if key not in keys}
