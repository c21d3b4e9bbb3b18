"""The check of a result's certificate."""

import json
import os
from dataclasses import dataclass

from . import _papu
from ._contract import Path
from ._problem import Problem, checked
from ._results import Document, Solution
from ._run import Settings, finish
from ._solve import offer
from ._values import Regret, Value


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Document):
    """Whether a result's certificate proves its bounds. It is true if so.

    Attributes:
        failure: The first thing that fails, or None.
        steps: How many steps the proofs have, if they hold.
        value: The result's bounds by its `objective`. They and `regret` are only claims unless
            `verified`.
    """

    verified: bool
    failure: str | None
    steps: int | None
    has_certificate: bool
    contract_class: str
    max_items: int | None
    max_draws: int | None
    objective: str
    value: Value
    regret: Regret

    def __bool__(self) -> bool:
        return self.verified

    @classmethod
    def _read(cls, text: str) -> "Verification":
        data = json.loads(text)
        return cls(
            verified=data["verified"],
            failure=data.get("failure"),
            steps=data.get("steps"),
            has_certificate=data["has_certificate"],
            contract_class=data["class"],
            max_items=data.get("max_items"),
            max_draws=data.get("max_draws"),
            objective=data["objective"],
            value=Value._of(data),
            regret=Regret._read(data["regret"]),
            _json=text,
        )

    def _view(self) -> _papu.View:
        return _papu.View.verification(self._json)


def verify(problem: Problem, result: Solution | Path) -> Verification:
    """Checks a result's bounds against its certificate, in exact arithmetic with no tolerance.

    The result is a solution from `solve(certify=True)`, or the path of a saved one. Its worst case,
    witness, status and notes are not checked. A failed check is no error: the answer is then false,
    and its `failure` says why.

    Raises:
        ValueError: The result cannot be read.
        Interrupted: On Ctrl-C.
    """
    if isinstance(result, Solution):
        _check_as_saved(problem, result)
        text = result.to_json()
    elif isinstance(result, str | os.PathLike):
        text = _papu.read_solution(result)
    else:
        raise TypeError(f"the result must be a Solution or a path, not {type(result).__name__}")
    ended = Settings(threads=1).start().verify(checked(problem)._native, text)
    return finish(ended, Verification._read)


def _check_as_saved(problem: Problem, result: Solution) -> None:
    """It is the JSON that is checked, so the object must say the same of this problem."""
    if Solution._read(result.to_json(), result.contract.outcomes) != result:
        raise ValueError("this solution was changed after it was made, so it cannot be verified")
    if offer(problem, result)._native() != result.contract._native():
        raise ValueError("the result has its outcomes in another order than the problem")
