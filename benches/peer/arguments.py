"""The benchmark's command line."""

import argparse
import math
import re
from pathlib import Path
from typing import NamedTuple

from .families import EXTRAS, FAMILIES, SHAPES, Size
from .rows import ROWS

ROOT = Path(__file__).resolve().parents[2]
SHAPE_HELP = {
    "box": "costs within 20%%; the size is as in 20x8",
    "ball": "a round ball in which one cost alone can move by 40%%",
    "diamond": "a ball with p = 1 in which one cost alone can move by 80%%",
    "scaled": "all costs times one factor from 0.6 to 1.4",
    "polytope": "the box, cut by two random dense constraints for each action",
}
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
    "renewal": Part("`pilot`, and a solve with 12 periods of history", list(range(1, 11)), 60),
    "audit": Part("`sweep --audit` on the example `support`", [1], 60),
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
        "`scripts/bench generate --help` tells how to get one problem.\n"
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


def for_generate(words: list[str]) -> argparse.Namespace:
    """Reads the arguments that follow `generate`."""
    parser = argparse.ArgumentParser(
        prog="scripts/bench generate", description="Prints one seeded problem as JSON."
    )
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("size", type=_size, help="actions, outcomes and scenarios, as in 20x8x1000")
    shapes = parser.add_mutually_exclusive_group()
    for shape in SHAPES:
        shapes.add_argument(
            f"--{shape}", dest="shape", action="store_const", const=shape, help=SHAPE_HELP[shape]
        )
    parser.add_argument(
        "--with",
        dest="extra",
        choices=EXTRAS,
        help="random weights; `types` also gives each scenario its own probabilities",
    )
    parser.add_argument("--seed", type=_seed, default=1)
    args = parser.parse_args(words)
    if args.shape and args.extra:
        parser.error(f"a continuous set has no scenarios to give {args.extra} to")
    if bool(args.shape) != (args.size.scenarios is None):
        parser.error("give either a number of scenarios (20x8x1000) or a set (20x8 --box)")
    return args


def _size(text: str) -> Size:
    if re.fullmatch(r"\d+x\d+(x\d+)?", text):
        size = Size(*map(int, text.split("x")))
        if min(size.actions, size.outcomes) >= 2 and size.scenarios != 0:
            return size
    raise argparse.ArgumentTypeError(f"'{text}' is not a size like 20x8x1000, from 2x2x1 up")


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
