"""Many small problems through the Python package, in one process and on Dask."""

import time
from collections.abc import Callable, Sequence

from ..markdown import duration, figure, table
from ..package import install
from .plan import Plan, Report

COUNT = 10_000
SIZE = "5×3×10"


def run(plan: Plan) -> Report:
    """Fails where a batch's results are not those of a plain loop."""
    install()
    from distributed import Client

    import papu

    problems = [papu.example("ladder", size=SIZE, seed=plan.seeds[0] + n) for n in range(COUNT)]
    report, cores = Report(), plan.papu.threads
    rows: list[list[str]] = []

    def timed(name: str, solve: Callable[[], Sequence[object]]) -> Sequence[object]:
        start = time.perf_counter()
        results = solve()
        seconds = time.perf_counter() - start
        rows.append([name, duration(seconds), figure(COUNT / seconds)])
        report.records.append({"how": name, "problems": COUNT, "seconds": seconds})
        return results

    serial = timed("a loop over `solve`", lambda: [papu.solve(p, threads=1) for p in problems])
    local = timed("`solve_many`, one process", lambda: papu.solve_many(problems))
    with Client(  # type: ignore[no-untyped-call]
        n_workers=cores, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        name = f"`solve_many`, Dask with {cores} worker processes"
        remote = timed(name, lambda: papu.solve_many(problems, executor=client))
    if not serial == local == remote:
        report.failures.append("a batch's results differ from those of a loop")
    report.blocks += [
        f"{COUNT:,} deterministic contracts of size {SIZE}. The cluster's start is not counted.",
        table(["how", "time", "problems a second"], rows),
    ]
    return report
