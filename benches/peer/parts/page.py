"""The page in Chromium: how soon an edit shows its answer, and its plots."""

import os
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from ..markdown import duration, figure, table
from .plan import Plan, Report, announce

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
# The most seconds until the answer, and until every plot.
TARGETS = {"answer": 0.1, "plots": 1.0}

# Sets `shown` to the seconds from the next edit until the frames that have each are drawn.
WATCH = """() => {
    const isFresh = (part) => !part.classList.contains("stale");
    const drawn = (selector) => new Promise((resolve) => {
        const look = () => [...document.querySelectorAll(selector)].every(isFresh)
            ? setTimeout(() => resolve(performance.now()))
            : requestAnimationFrame(look);
        requestAnimationFrame(look);
    });
    window.shown = new Promise((resolve) => addEventListener("input", async ({ timeStamp }) => {
        const parts = ["#summary", "#sections > :not([hidden]), #assurance"];
        const times = await Promise.all(parts.map(drawn));
        resolve(times.map((time) => (time - timeStamp) / 1000));
    }, { once: true }));
}"""


def edits(address: str, seeds: list[int]) -> list[list[float]]:
    """For each seed, the times of one edit. Each makes a problem that was not solved before."""
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=found).new_page()
        page.goto(address)
        for title in ["Guard against methods", "Plots and comparisons"]:
            page.locator("summary", has_text=title).click()
        page.get_by_role("heading", name="What more trials are worth").wait_for()
        times = []
        for seed in seeds:
            page.evaluate(WATCH)
            page.get_by_label("reward, passed first time").fill(str(225 + seed))
            times.append(page.evaluate("window.shown"))
        return times


def run(plan: Plan) -> Report:
    """Fails where an edit passes a target. The work is saved to the disk, as it is for a user."""
    report, vendor = Report(), plan.papu.example("vendor")
    announce("ui", vendor)
    with tempfile.TemporaryDirectory() as home:
        problem = Path(home, "vendor.json")
        problem.write_text(vendor.text)
        line, own = (
            [str(plan.papu.path), "ui", str(problem), "--no-open"],
            os.environ | {"PAPU_HOME": home},
        )
        with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, env=own) as server:
            try:
                assert server.stdout is not None
                times = edits(server.stdout.readline().strip(), list(plan.seeds))
            finally:
                server.kill()
    rows = []
    peers = ["solve --json", "report -o -"]
    for (what, most), own_times, peer in zip(
        TARGETS.items(), zip(*times, strict=True), peers, strict=True
    ):
        middle, slowest = statistics.median(own_times), max(own_times)
        beside = plan.papu.timed(vendor, peer, plan.limit)
        report.records.append({what: own_times, peer: beside})
        ratio = f"{figure(middle / beside)} times `{peer.split()[0]}`"
        rows.append([f"its {what}", duration(middle), duration(slowest), ratio])
        if slowest > most:
            report.failures.append(f"an edit showed its {what} after {duration(slowest)}")
    report.blocks.append(
        table(["an edit shows", "median", "the slowest", "beside the command"], rows)
    )
    return report
