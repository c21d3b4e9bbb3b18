"""A folder of results, each named after its problem and its settings."""

import hashlib
import json
import pathlib
from dataclasses import dataclass, replace
from typing import Any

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

    def agrees(self, fresh: Solution) -> bool:
        """Whether a new solution says the same, however its notes are worded."""
        return replace(self.solution, notes=fresh.notes) == fresh


class Store:
    """Each file is a result as the command saves it, with the `solver` that last gave it.

    The threads and the solver are no part of a name, so every release finds the same file.
    """

    def __init__(self, folder: Path, settings: Settings) -> None:
        self._folder = pathlib.Path(folder)
        self._folder.mkdir(parents=True, exist_ok=True)
        amounts = (settings.epsilon, settings.gap, settings.round, settings.time_limit)
        floats = [None if amount is None else float(amount) for amount in amounts]
        self._settings = [settings.contract_class, settings.method, *floats]
        # Without these settings, the names stay those of the folders that earlier releases saved.
        if settings.confidence is not None:
            self._settings += [float(settings.confidence), float(settings.seed)]
        sizes = (settings.max_items, settings.max_draws)
        if sizes != (None, None):
            self._settings += ["sizes", *(None if size is None else float(size) for size in sizes)]
        if settings.objective != "regret":
            self._settings += ["objective", settings.objective]
        if settings.certify:
            self._settings += ["certify"]

    def _path(self, problem: Problem) -> pathlib.Path:
        # Parsed, so that the name does not depend on how the JSON is laid out.
        content = [self._settings, json.loads(problem.to_json(), parse_int=float)]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
        return self._folder / f"{digest[:32]}.json"

    def find(self, problem: Problem) -> Saved | None:
        """The saved solution. A file that is damaged counts as missing."""
        path = self._path(problem)
        try:
            solution = Solution._read(_papu.read_solution(path), problem.outcomes)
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
