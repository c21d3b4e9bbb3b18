"""Tables as people publish them: formulas, totals, gaps, records and long logs."""

import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest

import papu

pytestmark = pytest.mark.filterwarnings("ignore::papu.PapuWarning")

BOARD = [
    {"model": "m", "effort": "low", "score": {"won": 30}, "total": 120, "usd": 2},
    {"model": "m", "effort": "high", "score": {"won": np.int64(90)}, "total": 150, "usd": 10},
    {"model": "k", "effort": "low", "score": {"won": 50}, "total": 100, "usd": float("nan")},
]
TRIALS = [
    {"action": "ab"[k % 2], "score": k % 10, "cost": 1 + k % 3, "prompt": "é" * 3000}
    for k in range(600)
]
LINES = "".join(json.dumps(trial, ensure_ascii=False) + "\n" for trial in TRIALS)


def counts(problem):
    actions = json.loads(problem.to_json())["actions"]
    return {action["name"]: action["counts"] for action in actions}


@pytest.mark.parametrize("source", [BOARD, pd.DataFrame(BOARD)], ids=["dicts", "frame"])
def test_a_leaderboard_is_read_by_keywords(source):
    def load(**more):
        return papu.Problem.load(
            source, rewards=[0, 100], action=["model", "effort"], cost="usd", **more
        )

    expected = {"m / low": [90, 30], "m / high": [60, 90]}
    assert counts(load(outcomes=["score.won"], total="total", skip_missing=True)) == expected
    formulas = {"lost": "total - score.won", "won": "score.won"}
    named = load(outcomes=formulas, where=["usd > 0", "model = 'm'"])
    assert (named.outcomes, counts(named)) == (("lost", "won"), expected)
    filled = load(outcomes=["score.won"], total=200, costs={"k / low": 4}, spread=0.5)
    assert filled.costs == papu.Box([1, 5, 2], [3, 15, 6])
    with pytest.raises(ValueError, match="skip_missing=True"):
        load(outcomes=formulas)
    with pytest.raises(TypeError, match="formula"):
        load(outcomes=formulas, where=pd.Series([True, True, False]))


def test_a_column_of_sums_may_be_the_total():
    frame = pd.DataFrame({"action": ["a", "b"], "bad": [3, 1], "good": [1, 5], "Total": [4, 6]})
    problem = papu.Problem.load(frame, rewards={"bad": 0, "good": 1}, total="Total", costs=[1, 2])
    assert counts(problem) == {"a": [3, 1], "b": [1, 5]}


def test_show_prints_the_numbers_as_they_were_read(capsys):
    papu.Problem([0, 9], [[3, 1]], [2], actions=["work"], counts=True).show()
    assert "work 3 1 4 2" in " ".join(capsys.readouterr().out.split())


def test_a_long_log_is_the_same_from_every_source(tmp_path):
    path = tmp_path / "log.jsonl"
    path.write_text(LINES, encoding="utf-8")
    packed = gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(LINES.encode())))
    sources = [path, LINES.encode(), io.StringIO(LINES), packed, TRIALS, pd.DataFrame(TRIALS)]
    first, *others = (
        papu.estimate(source, [0, 1, 2], outcome="score", bins=[5, 9]) for source in sources
    )
    assert counts(first) == {"a": [180, 120, 0], "b": [120, 120, 60]}
    assert others == [first] * 5


@pytest.mark.parametrize("exception", [OSError("the disk is gone"), KeyboardInterrupt()])
def test_an_exception_in_mid_stream_comes_through(exception):
    class Failing(io.BytesIO):
        def read(self, size):
            if self.tell() > 0:
                raise exception
            return super().read(size)

    with pytest.raises(type(exception)):
        papu.estimate(Failing(LINES.encode()), [0, 1], outcome="score", bins=[5])


def test_a_wide_log_and_dates_in_a_frame():
    wide = pd.DataFrame({"small": [False, True, None], "large": [True, True, False]})
    problem = papu.estimate(
        wide,
        {False: 0, True: 100},
        actions=["small", "large"],
        costs=pd.Series({"large": 20, "small": 2}),
        scaled=(1, 2),
        skip_missing=True,
    )
    assert counts(problem) == {"small": [1, 1], "large": [1, 2]}
    assert problem.costs == papu.Scaled([2, 20], 1, 2)
    due = pd.to_datetime(["2024-03-01 12:00"] * 3, utc=True)
    came = (due + pd.to_timedelta([-1, 0, 1], unit="h")).tz_convert("Asia/Tokyo")
    log = pd.DataFrame({"action": "van", "due": due, "came": came, "cost": 1})
    assert counts(papu.estimate(log, {False: 0, True: 1}, outcome="came <= due")) == {"van": [1, 2]}
