"""Runs the chosen parts, printing each one's report as it ends."""

import argparse
import json
import sys

from . import machine
from .arguments import PARTS, ROOT
from .builds import build, of_commit
from .papu import Papu
from .parts import (
    audit,
    baseline,
    batch,
    certificates,
    confidence,
    continuous,
    deal,
    engines,
    expected,
    limits,
    ordinary,
    page,
    ratios,
    renewal,
    risk,
    scaling,
    targets,
    threads,
)
from .parts.plan import Plan

RUNS = {
    "ratios": ratios.run,
    "targets": targets.run,
    "ordinary": ordinary.run,
    "limits": limits.run,
    "expected": expected.run,
    "threads": threads.run,
    "scaling": scaling.run,
    "batch": batch.run,
    "confidence": confidence.run,
    "deal": deal.run,
    "renewal": renewal.run,
    "page": page.run,
    "audit": audit.run,
    "risk": risk.run,
    "continuous": continuous.run,
    "certificates": certificates.run,
    "engines": engines.run,
    "baseline": baseline.run,
}


def run(args: argparse.Namespace) -> bool:
    """Whether every check passed."""
    folder = ROOT / "target/bench"
    folder.mkdir(parents=True, exist_ok=True)
    other = of_commit(ROOT, args.commit, folder / "commits") if args.commit else args.baseline
    papu = Papu((args.papu or build(ROOT)).absolute(), args.threads or machine.cores())
    description = machine.describe(papu)
    print(description, flush=True)
    passed = True
    for name in args.parts or PARTS:
        seeds, limit = args.seeds or PARTS[name].seeds, args.time_limit or PARTS[name].limit
        plot = args.plot or ROOT / f"docs/images/{name}.svg"
        plan = Plan(papu, args.classes, seeds, limit, plot, other, args.leaderboard, args.rows)
        report = RUNS[name](plan)
        failures = [f"**Failed:** {failure}" for failure in report.failures]
        print(f"\n## {name.capitalize()}", *report.blocks, *failures, sep="\n\n", flush=True)
        raw = {"machine": description, "time_limit": limit, "solves": report.records}
        # JSON has no infinity, which is the upper bound of a run that found nothing.
        text = json.dumps({**raw, "failures": report.failures}, indent=1)
        (folder / f"{name}.json").write_text(text.replace(" Infinity", " null") + "\n")
        passed = passed and not failures
    print(f"Raw figures are in {folder}", file=sys.stderr)
    return passed
