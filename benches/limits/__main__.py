"""Measures refusals past the limits, growth below them, and long logs, for docs/limits.md.

Run `python3 benches/limits [PAPU]` on Linux. Without PAPU, it builds the release binary.
"""

import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import inputs
import logs
from measure import Run, best

FORMATS = {"JSON": inputs.as_json, "CSV": inputs.as_csv, "xlsx": inputs.as_xlsx}
SIZES = [(20, 8, 1000), (20, 8, 10_000), (200, 8, 1000), (20, 80, 1000)]


def evaluate(papu: str, path: Path, payments: str) -> Run:
    return best([papu, "evaluate", path, "--payments", payments, "--threads", "1", "--json"])


def write_past(path: Path, name: str) -> None:
    path.write_bytes(inputs.PAST[name]())


def write_problem(path: Path, kind: str, size: tuple[int, int, int]) -> None:
    path.write_bytes(FORMATS[kind](inputs.table(*size)))


def refusals(papu: str, path: Path, writer: ProcessPoolExecutor) -> bool:
    print("| past the limit on | CPU seconds | peak MiB |\n| --- | ---: | ---: |")
    sound = True
    for name in inputs.PAST:
        writer.submit(write_past, path, name).result()
        run = evaluate(papu, path, "0")
        print(f"| {name} | {run.seconds:.2f} | {run.mebibytes:.0f} |", flush=True)
        if run.status != 2 or "limit" not in run.message or run.seconds > 1:
            print(f"{name} was not refused in time: {run}", file=sys.stderr)
            sound = False
    return sound


def growth(papu: str, path: Path, writer: ProcessPoolExecutor) -> None:
    print("\n| size | read JSON | read CSV | read xlsx | read JSON and evaluate |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for size in SIZES:
        # One payment is too few, so papu stops as soon as it has read the problem.
        jobs = [(kind, "0", 2) for kind in FORMATS]
        jobs.append(("JSON", ",".join(str(20 * w / size[1]) for w in range(size[1])), 0))
        cells = [" × ".join(f"{count:,}" for count in size)]
        for kind, payments, status in jobs:
            writer.submit(write_problem, path, kind, size).result()
            run = evaluate(papu, path, payments)
            if run.status != status or (status == 2 and "payment" not in run.message):
                sys.exit(f"{kind} at {size} went wrong: {run}")
            cells.append(f"{1000 * run.seconds:.0f} ms")
        print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    root = Path(__file__).resolve().parents[2]
    if len(sys.argv) == 1:
        subprocess.run(["cargo", "build", "--release"], cwd=root, check=True)
    papu = sys.argv[1] if len(sys.argv) > 1 else str(root / "target/release/papu")
    # Another process writes the files, since a child's peak memory counts its parent's.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as writer:
        sound = refusals(papu, Path(folder, "input"), writer)
        growth(papu, Path(folder, "input"), writer)
        logs.table(papu, Path(folder, "input"), writer)
    sys.exit(not sound)


if __name__ == "__main__":
    main()
