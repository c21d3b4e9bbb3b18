"""Tables and figures as they appear on a performance page."""

from collections.abc import Iterable, Sequence

from .papu import PapuRun


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{float(f'{value:.3g}'):,g}" if value < 1e5 else f"{float(f'{value:.3g}'):,.0f}"


def duration(seconds: float) -> str:
    """A time in the unit that suits it."""
    return f"{figure(seconds * 1000)} ms" if seconds < 0.9995 else f"{figure(seconds)} s"


def time_out(limit: float) -> str:
    """What stands in place of a time for a run that did not finish."""
    return f"time-out ({duration(limit)})"


def papu_time(run: PapuRun, limit: float) -> str:
    """The time of a run that finished, or else how it ended."""
    if run.finished:
        return duration(run.seconds)
    return time_out(limit) if run.status == "time-limit" else run.status
