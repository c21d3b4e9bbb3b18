"""The Python package, for the parts that use it."""

import functools
import importlib
import subprocess
import sys

from .arguments import ROOT


@functools.cache
def install() -> None:
    """Builds the package from the checkout, into the benchmark's own environment."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    options = ["--no-deps", "--no-build-isolation", "--force-reinstall"]
    subprocess.run([*pip, *options, ROOT], stdout=sys.stderr, check=True)
    importlib.invalidate_caches()
