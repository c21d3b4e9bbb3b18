"""The examples in the docs, run in order in an empty folder.

A block marked with a file's name is saved under it. A `text` block is what the block before it
prints. A command that ends with `# 0.05` gives that regret.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from samples import ROOT


def blocks(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w+) ?(.*)\n((?:.*\n)*?)```$", text, re.MULTILINE)


def run(*arguments):
    ran = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=False)
    assert ran.returncode == 0, f"{arguments[-1]}\n{ran.stderr}"
    return ran.stdout


def shell(script):
    return run(
        "bash", "-euo", "pipefail", "-c", script.replace("cargo run --release -q --", "papu")
    )


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/recipes.md"])
def test_the_commands_print_what_the_page_shows(page):
    printed, compared = "", 0
    for language, name, body in blocks(page):
        if name:
            Path(name).write_text(body, encoding="utf-8")
        elif language == "sh" and body.split()[-1] == "ui":
            # It serves until it is ended, and has tests of its own.
            assert "--no-open" in shell(body.strip() + " --help")
        elif language == "sh" and not body.startswith("scripts/"):
            printed = shell(body)
        elif language == "text":
            for part in body.split("…\n"):
                assert part in printed, printed
            compared += 1
    assert compared >= 1
    promised = re.findall(r"-o (\S+\.html)", (ROOT / page).read_text(encoding="utf-8"))
    assert promised and all(Path(name).read_text()[:15] == "<!DOCTYPE html>" for name in promised)


def test_the_papers_page_gives_its_values():
    lines = [line for _, _, body in blocks("docs/paper.md") for line in body.splitlines()]
    compared = 0
    for line in lines:
        script, _, value = line.partition("  # ")
        printed = shell(script + (" --json" if value else ""))
        if value:
            assert json.loads(printed)["regret"]["upper"] == pytest.approx(float(value), abs=1e-4)
            compared += 1
    assert compared >= 9


def run_python(page):
    script, expected = [], []
    for language, name, body in blocks(page):
        if name:
            Path(name).write_text(body, encoding="utf-8")
        elif language == "python":
            script.append(body)
        elif language == "text":
            expected.append(body)
    # As in a notebook, there is no main file for worker processes to import.
    printed = run(sys.executable, "-c", "".join(script))
    assert expected
    for part in expected:
        assert part in printed, printed


def test_the_python_page():
    run_python("docs/python.md")


def test_the_research_page_goes_from_a_family_to_a_figure_and_a_table():
    run_python("docs/research.md")
    shell("".join(body for language, _, body in blocks("docs/research.md") if language == "sh"))
    for figure in ("sweep.svg", "curve.svg", "figures/sweep.svg"):
        assert "Uncertainty about the costs" in Path(figure).read_text()
    assert Path("sweep.tex").read_text().count("\\\\\n") == 12


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
