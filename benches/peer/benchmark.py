"""Runs the chosen parts, printing each one's report as it ends."""

import argparse
import json
import sys

from . import machine
from .arguments import PARTS, ROOT
from .papu import Papu, build
from .parts import baseline, batch, confidence, expected, ratios, scaling, targets, threads
from .parts.plan import Plan

RUNS = {
    "ratios": ratios.run,
    "targets": targets.run,
    "expected": expected.run,
    "threads": threads.run,
    "scaling": scaling.run,
    "batch": batch.run,
    "confidence": confidence.run,
    "baseline": baseline.run,
}


def run(args: argparse.Namespace) -> bool:
    """Whether every check passed."""
    papu = Papu((args.papu or build(ROOT)).absolute(), args.threads or machine.cores())
    description = machine.describe(papu)
    print(description, flush=True)
    folder = ROOT / "target/bench"
    folder.mkdir(parents=True, exist_ok=True)
    passed = True
    for name in args.parts or PARTS:
        seeds, limit = args.seeds or PARTS[name].seeds, args.time_limit or PARTS[name].limit
        plan = Plan(papu, args.classes, seeds, limit, args.plot, args.baseline, args.leaderboard)
        report = RUNS[name](plan)
        failures = [f"**Failed:** {failure}" for failure in report.failures]
        print(f"\n## {name.capitalize()}", *report.blocks, *failures, sep="\n\n", flush=True)
        raw = {"machine": description, "time_limit": limit, "solves": report.records}
        # JSON has no infinity, which is the upper bound of a run that found nothing.
        text = json.dumps({**raw, "failures": report.failures}, indent=1)
        (folder / f"{name}.json").write_text(text.replace(": Infinity", ": null") + "\n")
        passed = passed and not failures
    print(f"Raw figures are in {folder}", file=sys.stderr)
    return passed
