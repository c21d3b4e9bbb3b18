"""Runs the papu command and times the whole process."""

import json
import os
import re
import shutil
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .problem import Problem

# A class with a limit on its size, as the words that follow `--class`.
TWO_ITEMS = "menu --max-items 2"
# What follows a class to ask for the most expected profit.
EXPECTED = " --objective expected"
# A fast run is repeated this many times at most, for about this many seconds in all.
REPEATS = 9
REPEAT_SECONDS = 1.0
# Seconds past its time limit after which papu is taken to hang.
GRACE = 30
# A certificate may take the time limit again, or this many seconds if that is more.
CERTIFYING = 10
# The exit status of a check that fails.
NOT_PROVED = 3
# The same after Ctrl-C.
INTERRUPTED = 130
# Setups that are compared take this many turns each, so that a slow spell hits them alike.
TURNS = 3


@dataclass(frozen=True)
class PapuRun:
    """What one solve printed and what it took. The bounds are on the objective's value."""

    seconds: float
    status: str
    lower: float
    upper: float
    programs: int | None
    fallbacks: int | None
    peak_bytes: int | None
    draws: int
    output: str

    @property
    def finished(self) -> bool:
        """Whether the bounds met."""
        return self.status == "optimal"

    @property
    def gap(self) -> float:
        """How far apart the bounds are."""
        return self.upper - self.lower

    def figures(self) -> dict[str, object]:
        """All but the output."""
        return {name: value for name, value in asdict(self).items() if name != "output"}


class Stop(NamedTuple):
    """How long a whole process went on past its stop, and its peak memory."""

    overrun: float
    peak_bytes: int | None


class Check(NamedTuple):
    """What `papu verify` took, and what it found."""

    seconds: float
    steps: int | None
    failure: str | None


@dataclass(frozen=True)
class Example:
    """One of papu's built-in problems, or one that it read."""

    name: str
    text: str

    def __str__(self) -> str:
        return f"example {self.name}"

    def to_json(self) -> str:
        """The problem as papu reads it."""
        return self.text


@dataclass(frozen=True)
class Papu:
    """A binary, and the number of threads to give it."""

    path: Path
    threads: int

    def version(self) -> str:
        """What the binary calls itself."""
        return _execute([str(self.path), "--version"], GRACE)[1].strip()

    def example(self, name: str) -> Example:
        """What `papu example` prints."""
        return Example(name, _execute([str(self.path), "example", name], GRACE)[1])

    def leaderboard(self, path: Path) -> Example:
        """The models of a leaderboard, as in `example vendor`."""
        outcomes = ["--outcomes", "fail,pass_second_try,pass_first_try", "--rewards", "0,135,225"]
        flags = [*outcomes, "--cost", "total_cost_usd", "--spread", "50%", "--json"]
        return Example(
            "leaderboard", _execute([str(self.path), "show", str(path), *flags], GRACE)[1]
        )

    def timed(self, problem: Problem | Example, words: str, limit: float) -> float:
        """The seconds that any command takes on a problem."""
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "problem.json")
            file.write_text(problem.to_json())
            name, *flags = words.split()
            command = [str(self.path), name, str(file), *flags, "--threads", str(self.threads)]
            return _steadied(_execute(command, limit + GRACE)[0], command, limit + GRACE)

    def printed(self, problem: Problem | Example, words: str, limit: float) -> str:
        """What any command prints for a problem."""
        name, *flags = words.split()
        command = [str(self.path), name, "-", *flags]
        text = problem.to_json()
        return subprocess.check_output(command, input=text, text=True, timeout=limit + GRACE)

    def solve(
        self,
        problem: Problem | Example,
        kind: str,
        limit: float,
        *,
        memory: bool = False,
        repeat: bool = True,
        certify: bool = False,
    ) -> PapuRun:
        """Solves a problem. With `repeat`, a fast solve's time is the median of several runs."""
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "problem.json")
            file.write_text(problem.to_json())
            command = [str(self.path), "solve", str(file), "--json", "--stats", "--class"]
            command += kind.split() + ["--certify"] * certify
            command += ["--threads", str(self.threads), "--time-limit", f"{limit:f}"]
            wrapper = _memory_wrapper() if memory else ()
            patience = limit + certify * max(limit, CERTIFYING) + GRACE
            run = _parse(*_execute([*wrapper, *command], patience))
            if repeat and run.finished:
                run = replace(run, seconds=_steadied(run.seconds, command, patience))
        return run

    def stopped(self, file: Path, words: str, seconds: float, *, interrupt: bool) -> Stop:
        """Prints a summary of a solve that the time limit stops, or else Ctrl-C."""
        command = [str(self.path), "solve", str(file), "--threads", str(self.threads), "--class"]
        command += words.split()
        if interrupt:
            timeout = shutil.which("timeout") or shutil.which("gtimeout") or "timeout"
            command = [
                timeout,
                "--foreground",
                "--preserve-status",
                "-sINT",
                f"{seconds}",
                *command,
            ]
        else:
            command += ["--time-limit", f"{seconds:f}"]
        patience = seconds + CERTIFYING + GRACE
        taken, _, errors = _execute([*_memory_wrapper(), *command], patience, allowed=INTERRUPTED)
        peak = re.search(r"peak KiB: (\d+)", errors)
        return Stop(taken - seconds, int(peak[1]) * 1024 if peak else None)

    def verify(self, problem: Problem | Example, result: str, limit: float) -> Check:
        """Checks the JSON of a result that was solved with this time limit."""
        with tempfile.TemporaryDirectory() as folder:
            files = {
                Path(folder, "problem.json"): problem.to_json(),
                Path(folder, "r.json"): result,
            }
            for file, text in files.items():
                file.write_text(text)
            command = [str(self.path), "verify", *map(str, files), "--json"]
            patience = 2 * max(limit, CERTIFYING) + GRACE
            seconds, output, _ = _execute(command, patience, allowed=NOT_PROVED)
            found = json.loads(output)
            if found["verified"]:
                seconds = _steadied(seconds, command, patience)
        return Check(seconds, found.get("steps"), found.get("failure"))


def quickest(
    setups: list[Papu], problem: Problem | Example, kind: str, limit: float, *, repeat: bool = True
) -> list[PapuRun]:
    """Each setup's quickest solve, when they take turns."""
    turns = [
        [papu.solve(problem, kind, limit, repeat=repeat) for papu in setups] for _ in range(TURNS)
    ]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True)]


@contextmanager
def fresh_copies(papu: Papu, baseline: Path | None) -> Iterator[list[Papu]]:
    """papu, and then the baseline if there is one, each with the same threads.

    A fresh copy of a binary can start measurably faster than the linker's own file, which counts
    in a solve of a few milliseconds. So both are copied.
    """
    with tempfile.TemporaryDirectory() as folder:
        sources = {"new": papu.path, "old": baseline}
        copies = [shutil.copy(path, Path(folder, name)) for name, path in sources.items() if path]
        yield [replace(papu, path=Path(copy)) for copy in copies]


@cache
def _memory_wrapper() -> tuple[str, ...]:
    """GNU time, if installed. A direct child would report Python's peak memory as its own."""
    for path in filter(None, map(shutil.which, ("time", "gtime"))):
        wrapper = (path, "-f", "peak KiB: %M")
        if subprocess.run([*wrapper, "true"], capture_output=True, check=False).returncode == 0:
            return wrapper
    return ()


def _steadied(seconds: float, command: list[str], patience: float) -> float:
    """The time that a command took, or the median of several more runs if it is fast."""
    if seconds >= REPEAT_SECONDS / 2:
        return seconds
    repeats = min(REPEATS, int(REPEAT_SECONDS / seconds) | 1)
    return statistics.median(_execute(command, patience)[0] for _ in range(repeats))


def _execute(command: list[str], patience: float, allowed: int = 0) -> tuple[float, str, str]:
    """Seconds, output and errors. `subprocess` would add its pipes and its polling to the time."""

    def give_up(*_: object) -> None:
        raise RuntimeError(f"`{' '.join(command)}` was still running after {patience:g} s")

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        files = [(os.POSIX_SPAWN_DUP2, f.fileno(), n) for n, f in enumerate((output, errors), 1)]
        environment = dict(os.environ)
        signal.signal(signal.SIGALRM, give_up)
        start = time.perf_counter()
        child = os.posix_spawn(command[0], command, environment, file_actions=files, setpgroup=0)
        try:
            signal.setitimer(signal.ITIMER_REAL, patience)
            status = os.waitpid(child, 0)[1]
            seconds = time.perf_counter() - start
        except BaseException:
            os.killpg(child, signal.SIGKILL)
            os.waitpid(child, 0)
            raise
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
        output.seek(0)
        errors.seek(0)
        if (code := os.waitstatus_to_exitcode(status)) not in (0, allowed):
            raise RuntimeError(f"`{' '.join(command)}` ended with {code}: {errors.read().strip()}")
        return seconds, output.read(), errors.read()


def _parse(seconds: float, output: str, errors: str) -> PapuRun:
    def count(label: str) -> int | None:
        match = re.search(rf"{label}: (\d+)", errors)
        return int(match[1]) if match else None

    try:
        result = json.loads(output)
        # Release 1, which may be the baseline, has only the regret.
        bounds = result.get("value") or result["regret"]
        status, lower, upper = result["status"], bounds["lower"], bounds["upper"]
        draws = json.dumps(result["contract"]).count('"payments"')
    except (ValueError, KeyError) as error:
        raise RuntimeError(f"papu printed no result: {output[:200]!r}") from error
    peak = count("peak KiB")
    programs, fallbacks = count("linear programs"), count("fallbacks")
    peak = peak and peak * 1024
    return PapuRun(seconds, status, lower, upper, programs, fallbacks, peak, draws, output)
