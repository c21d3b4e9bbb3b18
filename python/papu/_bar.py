"""The progress bar of a long job."""

import sys
from typing import TYPE_CHECKING, Any, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm


def bar(total: int | None, shown: bool | None, **look: Any) -> "tqdm[NoReturn]":
    """Unless `shown` says, it is shown on a terminal and in a notebook."""
    from tqdm import tqdm

    if shown is None:
        shown = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    return tqdm(total=total, disable=not shown, **look)
