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
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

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
    output: str

    @property
    def finished(self) -> bool:
        """Whether the bounds met."""
        return self.status == "optimal"


@dataclass(frozen=True)
class Papu:
    """A binary, and the number of threads to give it."""

    path: Path
    threads: int

    def version(self) -> str:
        """What the binary calls itself."""
        return _execute([str(self.path), "--version"], GRACE)[1].strip()

    def solve(self, problem: Problem, kind: str, limit: float, *, memory: bool = False) -> PapuRun:
        """Solves a problem. The time of a fast solve is the median of several runs."""
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "problem.json")
            file.write_text(problem.to_json())
            command = [str(self.path), "solve", str(file), "--json", "--stats", "--class"]
            command += kind.split()
            command += ["--threads", str(self.threads), "--time-limit", f"{limit:g}"]
            wrapper = _memory_wrapper() if memory else ()
            run = _parse(*_execute([*wrapper, *command], limit + GRACE))
            if run.finished and run.seconds < REPEAT_SECONDS / 2:
                repeats = min(REPEATS, int(REPEAT_SECONDS / run.seconds) | 1)
                times = [_execute(command, limit + GRACE)[0] for _ in range(repeats)]
                run = replace(run, seconds=statistics.median(times))
        return run


def quickest(setups: list[Papu], problem: Problem, kind: str, limit: float) -> list[PapuRun]:
    """Each setup's quickest solve, when they take turns."""
    turns = [[papu.solve(problem, kind, limit) for papu in setups] for _ in range(TURNS)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True)]


def build(root: Path) -> Path:
    """Builds the release binary and returns its path."""
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, text=True, check=True)
    for message in map(json.loads, built.stdout.splitlines()):
        if message.get("executable") and message["target"]["name"] == "papu":
            return Path(message["executable"])
    raise RuntimeError("cargo built no binary called papu")


@cache
def _memory_wrapper() -> tuple[str, ...]:
    """GNU time, if installed. A direct child would report Python's peak memory as its own."""
    for path in filter(None, map(shutil.which, ("time", "gtime"))):
        wrapper = (path, "-f", "peak KiB: %M")
        if subprocess.run([*wrapper, "true"], capture_output=True, check=False).returncode == 0:
            return wrapper
    return ()


def _execute(command: list[str], patience: float) -> tuple[float, str, str]:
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
        if code := os.waitstatus_to_exitcode(status):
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
    except (ValueError, KeyError) as error:
        raise RuntimeError(f"papu printed no result: {output[:200]!r}") from error
    peak = count("peak KiB")
    programs, fallbacks = count("linear programs"), count("fallbacks")
    return PapuRun(seconds, status, lower, upper, programs, fallbacks, peak and peak * 1024, output)
