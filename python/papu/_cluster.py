"""A Dask client, which may be closed or lose its scheduler at any time."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_POLL_SECONDS = 0.05


class Dask:
    """Once a client is gone, its futures may never end, and a call to it may never return."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def is_gone(self) -> bool:
        """Whether no more will come. A client that tries to reconnect closes itself in time."""
        return self._client.status in ("closing", "closed")

    def threads(self) -> int:
        """How many tasks the cluster works on at once, or 0 if it does not say."""
        counts: list[int] = []
        self.attempt(lambda: counts.extend(self._client.nthreads().values()))
        return sum(counts)

    def attempt(self, call: Callable[[], object]) -> None:
        """Makes a call that the batch can do without, and waits only while the client lasts."""

        def quietly() -> None:
            with suppress(Exception):
                call()

        if self.is_gone():
            return
        thread = threading.Thread(target=quietly, name="papu", daemon=True)
        thread.start()
        while thread.is_alive() and not self.is_gone():
            thread.join(_POLL_SECONDS)
