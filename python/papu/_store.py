"""A folder of results, each named after its problem and its settings."""

import hashlib
import json
import pathlib

from . import _papu
from ._contract import Path
from ._problem import Problem
from ._results import Solution
from ._run import Settings


class Store:
    """Each file is a result as the command saves it. The threads are no part of a name."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self._folder = pathlib.Path(folder)
        self._folder.mkdir(parents=True, exist_ok=True)
        amounts = (settings.epsilon, settings.gap, settings.round, settings.time_limit)
        floats = [None if amount is None else float(amount) for amount in amounts]
        self._settings = [settings.contract_class, settings.method, *floats]
        # Without a confidence, the names stay those of the folders that earlier releases saved.
        if settings.confidence is not None:
            self._settings += [float(settings.confidence), float(settings.seed)]

    def _path(self, problem: Problem) -> pathlib.Path:
        # Parsed, so that the name does not depend on how the JSON is laid out.
        content = [self._settings, json.loads(problem.to_json(), parse_int=float)]
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
        return self._folder / f"{digest[:32]}.json"

    def find(self, problem: Problem) -> Solution | None:
        """The saved solution. A file that is damaged counts as missing."""
        try:
            return Solution._read(_papu.read_solution(self._path(problem)), problem.outcomes)
        except ValueError:
            return None

    def keep(self, problem: Problem, solution: Solution) -> None:
        """Saves a solution, unless it was cut short by Ctrl-C."""
        if solution.status != "interrupted":
            solution.save(self._path(problem))
