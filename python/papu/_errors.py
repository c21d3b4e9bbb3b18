"""papu's warning, and its exception for Ctrl-C."""

import inspect
import warnings
from collections.abc import Iterable
from typing import Any

from . import _papu


class PapuWarning(UserWarning):
    """Something to know about an input or a result, such as that a column was ignored."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is the best so far, with true bounds, or else None."""

    def __init__(self, result: Any = None) -> None:
        super().__init__()
        self.result = result


def warn(messages: Iterable[str]) -> None:
    """Issues warnings that point at the nearest caller outside papu."""
    for message in messages:
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(_papu.safe(message), PapuWarning, stacklevel=level)
