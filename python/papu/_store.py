"""A folder of results, each named after its problem and its settings."""

import hashlib
import json
import math
import pathlib
from dataclasses import astuple, dataclass, fields
from numbers import Real
from typing import Any

import numpy as np

from . import _papu
from ._contract import Path
from ._problem import Problem
from ._results import Solution
from ._run import Settings

REPLACED = "replaced"


@dataclass(frozen=True)
class Saved:
    """A solution from the folder. It is `current` if this solver made it or confirmed it."""

    solution: Solution
    current: bool

    def agrees(self, fresh: Solution, problem: Problem, run: _papu.Run) -> bool:
        """Whether a new solution has the same status, and the same bounds within the run's gap.

        Its contract may be another, since several are that good.
        """
        old, new = self.solution.value, fresh.value
        pairs = [(old.lower, new.lower), (old.upper, new.upper)]
        if fresh.objective == "regret":  # Under another, it depends on which contract was found.
            pairs += zip(astuple(self.solution.regret), astuple(fresh.regret), strict=True)
        if self.solution.sampling and fresh.sampling:
            pairs.append((self.solution.sampling.value, fresh.sampling.value))
        gap = run.gap_at(problem._native, max(abs(bound) for pair in pairs for bound in pair))
        return (
            self.solution.status == fresh.status
            # True bounds on one value overlap.
            and max(old.lower, new.lower) <= min(old.upper, new.upper)
            and all(math.isclose(*pair, rel_tol=0, abs_tol=gap) for pair in pairs)
        )


def key(settings: Settings) -> list[object]:
    """What a file's name takes from the settings: every one that can change a result.

    The first settings keep the form that earlier releases gave them, so that their folders still
    serve. Any other counts by its name and value, unless it has its default.
    """
    left = {field.name: _plain(getattr(settings, field.name)) for field in fields(settings)}
    del left["threads"]
    first = ("contract_class", "method", "epsilon", "gap", "round", "time_limit")
    parts = [left.pop(name) for name in first]
    confidence, seed = left.pop("confidence"), left.pop("seed")
    if confidence is not None:  # The seed has no other use.
        parts += [confidence, seed]
    sizes = [left.pop("max_items"), left.pop("max_draws")]
    if sizes != [None, None]:
        parts += ["sizes", *sizes]
    for field in fields(settings):
        if (value := left.get(field.name, field.default)) != field.default:
            parts += [field.name] if value is True else [field.name, value]
    return parts


def _plain(value: object) -> object:
    """One form for equal values, such as 60, 60.0 and NumPy's 60."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return float(value) if isinstance(value, Real) else value


class Store:
    """Each file is a result as the command saves it, with the `solver` that last gave it.

    The threads and the solver are no part of a name, so every release finds the same file.
    """

    def __init__(self, folder: Path, settings: Settings) -> None:
        self._folder = pathlib.Path(folder)
        self._folder.mkdir(parents=True, exist_ok=True)
        self._settings = key(settings)

    def _path(self, problem: Problem) -> pathlib.Path:
        # Parsed, so that the name does not depend on how the JSON is laid out.
        content = [self._settings, json.loads(problem.to_json(), parse_int=float)]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
        return self._folder / f"{digest[:32]}.json"

    def find(self, problem: Problem) -> Saved | None:
        """The saved solution. A file that is damaged counts as missing."""
        path = self._path(problem)
        try:
            solution = Solution._read(_papu.read_solution(path), problem._paid)
        except ValueError:
            return None
        return Saved(solution, _parsed(path).get("solver") == _papu.SOLVER)

    def keep(self, problem: Problem, solution: Solution, solver: str) -> None:
        """Saves a solution, unless it was cut short by Ctrl-C. What it replaces is kept too."""
        if solution.status == "interrupted":
            return
        path = self._path(problem)
        # The same solver's file is there if a batch has a problem twice.
        if path.is_file() and _parsed(path).get("solver") != solver:
            self._set_aside(path)
        body = solution.to_json().rstrip().removesuffix("}").rstrip()
        _papu.write(path, f'{body},\n  "solver": "{solver}"\n}}\n')

    def confirm(self, problem: Problem, solver: str) -> None:
        """Notes that this solver gives the saved solution too. All else in its file stays."""
        path = self._path(problem)
        if data := _parsed(path):
            _papu.write(path, json.dumps(data | {"solver": solver}, indent=2) + "\n")

    def _set_aside(self, path: pathlib.Path) -> None:
        """Copies a file, so that it is in place until its successor is."""
        content = path.read_bytes()
        folder = self._folder / REPLACED
        folder.mkdir(exist_ok=True)
        version = hashlib.sha256(content).hexdigest()[:8]
        (folder / f"{path.stem}-{version}.json").write_bytes(content)


def _parsed(path: pathlib.Path) -> dict[str, Any]:
    try:
        data = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}
