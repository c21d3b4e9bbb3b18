"""Chunks of problems on an executor."""

import os
import queue
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _papu
from ._problem import Problem
from ._run import Settings, finish

if TYPE_CHECKING:
    from distributed import Client

Cluster: TypeAlias = "Executor | Client"
# A result's JSON, or why there is none.
Answer: TypeAlias = str | Exception
Job: TypeAlias = tuple[int, Problem]

_LARGEST_CHUNK = 200
_CHUNKS_PER_WORKER = 8


def solve_chunk(
    problems: Sequence[Problem], settings: Settings, cancel: _papu.Cancel | None
) -> list[Answer]:
    """What a worker does."""
    run = settings.start(cancel=cancel)
    answers: list[Answer] = []
    for problem in problems:
        try:
            answers.append(finish(run.solve(problem._native), str))
        except (ValueError, RuntimeError) as error:
            answers.append(error)
    return answers


class Workers:
    """An executor, and about how many chunks it works on at once."""

    def __init__(self, executor: Executor, count: int, settings: Settings) -> None:
        self._executor, self._count, self._settings = executor, max(count, 1), settings
        # Only threads of this process can be told to stop in the middle of a solve.
        self._cancel = _papu.Cancel() if isinstance(executor, ThreadPoolExecutor) else None
        self._pending: dict[Future[list[Answer]], Sequence[Job]] = {}
        self._done: queue.SimpleQueue[Future[list[Answer]]] = queue.SimpleQueue()

    def solve(self, jobs: Sequence[Job], size: int | None) -> Iterator[tuple[Job, Answer]]:
        """Each job's answer, as it comes."""
        even = len(jobs) // (self._count * _CHUNKS_PER_WORKER)
        size = size or max(1, min(even, _LARGEST_CHUNK))
        for start in range(0, len(jobs), size):
            self._submit(jobs[start : start + size])
        while self._pending:
            try:
                # On Windows, Ctrl-C does not end a wait that has no time-out.
                future = self._done.get(timeout=0.2)
            except queue.Empty:
                continue
            chunk = self._pending.pop(future)
            try:
                answers = future.result()
            except Exception as error:  # noqa: BLE001 - whatever it is, it is one problem's answer
                if len(chunk) > 1:
                    # One problem may have brought the worker down, so each is tried alone.
                    for job in chunk:
                        self._submit([job])
                    continue
                answers = [error]
            yield from zip(chunk, answers, strict=True)

    def stop(self) -> None:
        """Drops the work that is left."""
        for future in self._pending:
            future.cancel()
        if self._cancel:
            self._cancel.cancel()

    def _submit(self, chunk: Sequence[Job]) -> None:
        problems = [problem for _, problem in chunk]
        try:
            future = self._executor.submit(solve_chunk, problems, self._settings, self._cancel)
        except RuntimeError as error:  # The executor is broken or shut down.
            future = Future()
            future.set_exception(error)
        self._pending[future] = chunk
        future.add_done_callback(self._done.put)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def workers(cluster: "Cluster | None", settings: Settings) -> Iterator[Workers]:
    """Workers on the caller's executor, which stays open, or else on this machine's cores."""
    given: Any = cluster
    count = max(1, _cores() // (settings.threads or 1))
    if cluster is None:
        executor: Executor = ThreadPoolExecutor(count, thread_name_prefix="papu")
    elif isinstance(cluster, Executor):
        executor = cluster
    elif hasattr(given, "get_executor"):
        executor, count = given.get_executor(pure=False), sum(given.nthreads().values())
    else:
        raise TypeError(
            "executor must be a Dask Client or a concurrent.futures executor, "
            f"not {type(cluster).__name__}"
        )
    team = Workers(executor, count, settings)
    try:
        yield team
    finally:
        team.stop()
        if executor is not cluster:
            executor.shutdown(wait=cluster is None)
