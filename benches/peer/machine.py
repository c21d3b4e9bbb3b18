"""Names the hardware and the versions behind a run's figures."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from .papu import Papu


def cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def describe(papu: Papu) -> str:
    """One sentence for the top of a report."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{model[1] if model else platform.machine()}, {cores()} cores, {memory:.0f} GiB, "
        f"{platform.system()}; {papu.version()} with `--threads {papu.threads}`; "
        f"highspy {version('highspy')} with its default threads, NumPy {version('numpy')}, "
        f"Python {platform.python_version()}."
    )
