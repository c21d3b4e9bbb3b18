"""Release builds of papu: of the working tree, and of any commit."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def build(root: Path, target: Path | None = None) -> Path:
    """Builds the release binary, in cargo's usual folder or in `target`, and returns its path."""
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics"]
    command += ["--target-dir", str(target)] if target else []
    built = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, text=True, check=True)
    for message in map(json.loads, built.stdout.splitlines()):
        if message.get("executable") and message["target"]["name"] == "papu":
            return Path(message["executable"])
    raise RuntimeError("cargo built no binary called papu")


def of_commit(root: Path, revision: str, cache: Path) -> Path:
    """The binary of a commit of the repository at `root`. It is built once, and kept in `cache`."""
    command = ["git", "rev-parse", "--verify", "--quiet", "--end-of-options"]
    named = subprocess.run(
        [*command, f"{revision}^{{commit}}"],
        cwd=root,
        stdout=subprocess.PIPE,
        text=True,
        check=False,
    )
    if named.returncode:
        raise RuntimeError(f"'{revision}' names no commit")
    commit = named.stdout.strip()
    binary = cache / commit / "papu"
    if not binary.exists():
        print(f"Building {commit[:7]}", file=sys.stderr)
        binary.parent.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit], cwd=root)
        # Inside the repository, cargo could take the sources for a stray part of its workspace.
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
            built = build(Path(folder), Path(folder, "target"))
            # A copy that is cut short must not pass for the binary.
            os.replace(shutil.copy(built, binary.with_suffix(".part")), binary)
    return binary
