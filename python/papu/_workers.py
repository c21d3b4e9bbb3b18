"""Chunks of problems on an executor."""

import json
import os
import queue
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _papu
from ._cluster import Dask
from ._problem import Problem
from ._run import Settings, finish

if TYPE_CHECKING:
    from distributed import Client

Cluster: TypeAlias = "Executor | Client"
# A result's JSON and the solver that made it, which may not be the caller's, or why there is none.
Answer: TypeAlias = tuple[str, str] | Exception
Job: TypeAlias = tuple[int, Problem]

_LARGEST_CHUNK = 200
_CHUNKS_PER_WORKER = 8
_GONE = "it was not solved: the Dask client was closed, or lost its scheduler"


def solve_chunk(
    problems: Sequence[Problem], settings: Settings, cancel: _papu.Cancel | None
) -> list[Answer]:
    """What a worker does."""
    run = settings.start(cancel=cancel)
    answers: list[Answer] = []
    for problem in problems:
        try:
            answers.append((finish(run.solve(problem._native), str), _papu.SOLVER))
        except (ValueError, RuntimeError) as error:
            answers.append(error)
    return answers


class Workers:
    """An executor, and about how many chunks it works on at once."""

    def __init__(
        self, executor: Executor, count: int, settings: Settings, dask: Dask | None
    ) -> None:
        self._dask = dask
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
                if self._is_gone():
                    yield from self._abandon()
                continue
            # A chunk that was given up may still end.
            if (chunk := self._pending.pop(future, None)) is None:
                continue
            try:
                answers = future.result()
            except Exception as error:  # noqa: BLE001 - whatever it is, it is one problem's answer
                if len(chunk) > 1 and not self._is_gone():
                    # One problem may have brought the worker down, so each is tried alone.
                    for job in chunk:
                        self._submit([job])
                    continue
                answers = [self._explained(error) for _ in chunk]
            for job, answer in zip(chunk, answers, strict=True):
                # A worker of release 1 does not name its solver.
                yield job, self._checked((answer, "") if isinstance(answer, str) else answer)

    def stop(self) -> None:
        """Drops the work that is left."""

        def cancel() -> None:
            for future in self._pending:
                future.cancel()

        if self._dask:
            self._dask.attempt(cancel)
        else:
            cancel()
        if self._cancel:
            self._cancel.cancel()

    def _checked(self, answer: Answer) -> Answer:
        """An older worker passes over the settings that it does not know, without a word."""
        if isinstance(answer, Exception) or answer[1] == _papu.SOLVER:
            return answer
        wanted, result = self._settings.objective, json.loads(answer[0])
        if result.get("objective", "regret") != wanted:
            return RuntimeError(f'the worker\'s papu is too old for the objective "{wanted}"')
        if self._settings.certify and "certificate" not in result:
            return RuntimeError("the worker's papu is too old to write certificates")
        return answer

    def _is_gone(self) -> bool:
        return self._dask is not None and self._dask.is_gone()

    def _abandon(self) -> Iterator[tuple[Job, Answer]]:
        """Gives up the chunks that have not ended."""
        for future in [future for future in self._pending if not future.done()]:
            yield from ((job, RuntimeError(_GONE)) for job in self._pending.pop(future))

    def _explained(self, error: Exception) -> Exception:
        """Work that is cancelled ends with no word of why."""
        if self._is_gone():
            return RuntimeError(_GONE)
        return CancelledError("it was cancelled") if isinstance(error, CancelledError) else error

    def _submit(self, chunk: Sequence[Job]) -> None:
        problems = [problem for _, problem in chunk]
        try:
            future = self._executor.submit(solve_chunk, problems, self._settings, self._cancel)
        except Exception as error:  # noqa: BLE001 - each executor has its own for being shut down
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
    dask = None
    if cluster is None:
        executor: Executor = ThreadPoolExecutor(count, thread_name_prefix="papu")
    elif isinstance(cluster, Executor):
        executor = cluster
        # What `Client.get_executor` returns.
        if type(cluster).__module__.startswith("distributed.") and hasattr(given, "_client"):
            dask = Dask(given._client)
    elif hasattr(given, "get_executor"):
        dask = Dask(given)
        executor, count = given.get_executor(pure=False), dask.threads()
    else:
        raise TypeError(
            "executor must be a Dask Client or a concurrent.futures executor, "
            f"not {type(cluster).__name__}"
        )
    team = Workers(executor, count, settings, dask)
    try:
        yield team
    finally:
        team.stop()
        if cluster is None:
            executor.shutdown()
        elif dask and executor is not cluster:
            dask.attempt(lambda: executor.shutdown(wait=False))
