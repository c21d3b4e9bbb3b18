"""The time and the memory of a whole process."""

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

CAPPED = ["prlimit", f"--as={2 << 30}"]


@dataclass(order=True)
class Run:
    seconds: float
    mebibytes: float
    status: int
    message: str
    output: bytes


def best(command: list[str | Path]) -> Run:
    """The quickest of three runs, in CPU time, under the memory cap."""

    def once() -> Run:
        with (
            tempfile.TemporaryFile() as printed,
            subprocess.Popen([*CAPPED, *command], stdout=printed, stderr=subprocess.PIPE) as child,
        ):
            message = child.stderr.read().decode() if child.stderr else ""
            _, status, used = os.wait4(child.pid, 0)
            printed.seek(0)
            output = printed.read(1 << 16)
        code = os.waitstatus_to_exitcode(status)
        return Run(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, code, message, output)

    return min(once() for _ in range(3))
