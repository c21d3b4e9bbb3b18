"""The benchmark's command line."""

import argparse
import math
import re
from pathlib import Path
from typing import NamedTuple

from .rows import ROWS

ROOT = Path(__file__).resolve().parents[2]
CLASSES = ["deterministic", "menu", "randomized", "randomized-menu"]


class Part(NamedTuple):
    """What a part measures, and its default seeds and time limit."""

    summary: str
    seeds: list[int]
    limit: float


PARTS = {
    "ratios": Part("papu beside HiGHS on the same problems", [1, 2, 3], 30),
    "targets": Part("papu alone on large problems", [1, 2, 3], 30),
    "ordinary": Part("5,000 small problems with every mix of terms, from the first seed", [0], 1),
    "limits": Part("overruns past the time limit and Ctrl-C, and memory, at the limits", [1], 1),
    "expected": Part("the most expected profit, beside HiGHS and alone", [1, 2], 20),
    "threads": Part("one thread against two", [1, 2], 20),
    "scaling": Part("time against scenarios and actions, with a plot", [1, 2, 3], 5),
    "batch": Part("10,000 small problems in Python, and on Dask", [1], 60),
    "confidence": Part("`solve --confidence` beside a pattern search in Python", [1], 60),
    "deal": Part("a buyer's questions: `--assure`, and the report", [1, 2, 3], 60),
    "page": Part("how soon the page answers an edit, in Chromium", list(range(1, 31)), 60),
    "renewal": Part("`pilot`, and a solve with 12 periods of history", list(range(1, 11)), 60),
    "audit": Part("`sweep --audit` on the example `support`", [1], 60),
    "risk": Part("`optimal --utility` on 50×20, beside SciPy's SLSQP", [1, 2, 3], 60),
    "continuous": Part("time to a gap on continuous sets and long lists, with a plot", [1], 10),
    "certificates": Part("the size of certificates, and the time to write and check", [1], 30),
    "engines": Part("each optional engine, and papu without it", [1], 10),
    "baseline": Part("papu beside the build that --baseline or --commit names", [1, 2, 3], 30),
}


def for_benchmark(words: list[str]) -> argparse.Namespace:
    """Reads the arguments of a benchmark run."""
    parts = "\n".join(
        f"  {name:12} {part.summary} ({len(part.seeds)} seeds, {part.limit:g} s a solve)"
        for name, part in PARTS.items()
    )
    rows = "\n".join(f"  {n:2} {row}, {row.kind}, gap {row.gap:g}" for n, row in enumerate(ROWS))
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description="Benchmarks papu. Prints Markdown, and keeps raw figures in target/bench/.",
        epilog=f"parts:\n{parts}\n\nrows of `continuous`:\n{rows}\n\n"
        "`papu example --help` tells how to get one problem.\n"
        "The exit status is 1 if a check fails.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="the parts to run (default: all)")
    add("--seeds", type=_seeds, metavar="1,2,3", help="the seeds of the problems")
    add("--classes", type=lambda text: text.split(","), default=CLASSES, help=",".join(CLASSES))
    add("--time-limit", type=_seconds, metavar="S", help="for each solve, by papu or by HiGHS")
    add("--threads", type=_count, metavar="N", help="papu's threads (default: all cores)")
    add("--papu", type=Path, metavar="PATH", help="a binary to use instead of building one")
    add("--rows", type=_rows, default=list(range(len(ROWS))), metavar="0,4", help="of `continuous`")
    other = parser.add_mutually_exclusive_group().add_argument
    other("--baseline", type=Path, metavar="PATH", help="another binary, such as the last release")
    other("--commit", metavar="REV", help="a commit to build as the baseline, once")
    add(
        "--leaderboard",
        type=Path,
        metavar="FILE.csv",
        help="a second problem for `confidence`, `deal` and `renewal`: a row per model, with the "
        "columns fail, pass_second_try, pass_first_try and total_cost_usd",
    )
    add(
        "--plot",
        type=Path,
        metavar="FILE.svg",
        help="where `scaling` or `continuous` draws (default: docs/images/PART.svg)",
    )
    args = parser.parse_intermixed_args(words)
    for given, known in ((args.parts, list(PARTS)), (args.classes, CLASSES)):
        if unknown := [name for name in given if name not in known]:
            parser.error(f"'{unknown[0]}' is not one of {', '.join(known)}")
    if args.plot and {"scaling", "continuous"} <= set(args.parts or PARTS):
        parser.error("--plot names one file, so run either `scaling` or `continuous`")
    return args


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number")
    return int(text)


def _seeds(text: str) -> list[int]:
    return [_seed(word) for word in text.split(",")]


def _rows(text: str) -> list[int]:
    if max(rows := _seeds(text)) >= len(ROWS):
        raise argparse.ArgumentTypeError(f"the rows go from 0 to {len(ROWS) - 1}")
    return rows


def _count(text: str) -> int:
    if _seed(text) == 0:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def _seconds(text: str) -> float:
    if not re.fullmatch(r"\d*\.?\d+", text) or not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive number of seconds")
    return float(text)
