"""A pilot, a review and a history."""

import pickle
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

import papu
from test_schemas import check

COUNTS = {"passed first time": 1245, "failed": 340, "passed on retry": 915}


def test_a_pilot_leads_through_a_review_to_the_renewal():
    problem = papu.example("vendor")
    trial = papu.pilot(problem, 2500, 50_000, report="trial.html")
    assert trial.helps and trial.regret < 0.6 * trial.without and trial.volume == 50_000
    assert list(trial.to_frame()["regret"]) == [branch.regret for branch in trial.branches]
    found = papu.review(problem, trial, counts=COUNTS, report="review.html")
    assert found.as_expected and list(found.counts) == [340, 915, 1245]
    assert Decimal(found.owed_exactly) == 1245 * Decimal(str(trial.contract.payments[2]))
    renewed = problem.with_period(found.period)
    branch = next(branch for branch in trial.branches if branch.actions == found.fits)
    renewal = papu.solve(renewed)
    assert renewal.regret.upper == pytest.approx(branch.regret, abs=0.02)
    assert "costs have not changed" in papu.evaluate(renewed, renewal).notes[0]
    assert "<svg" in Path("trial.html").read_text() and "<svg" in Path("review.html").read_text()
    for kind, value in (("pilot", trial), ("review", found), ("problem", renewed)):
        check(kind, value.to_json())
        assert pickle.loads(pickle.dumps(value)) == value
    assert "You owe" in repr(found) and "<table" in trial._repr_html_()


def test_a_history_is_matched_by_name_and_warns_of_what_is_left_out():
    problem = papu.example("vendor")
    paid = {"passed first time": 50, "failed": 0, "passed on retry": 0}
    flat = {"payments": [30, 30, 30], "counts": COUNTS}
    with pytest.warns(papu.PapuWarning, match="period 1 .* a margin of"):
        both = problem.with_history([flat, papu.Period(paid, COUNTS)])
    assert both.history[1] == papu.Period([0, 0, 50], [340, 915, 1245])
    assert both.with_last(1) == papu.Problem.load(both.to_json().encode(), last=1)
    assert both.with_last(0) == problem and both.costs == problem.costs
    with pytest.raises(ValueError, match="counts, or else declined"):
        papu.Period([0, 0, 9])
    with pytest.raises(ValueError, match="period 1: there are 2 payments"):
        problem.with_period(papu.Period([0, 9], declined=True))


def test_a_log_may_be_a_frame_or_records():
    problem = papu.example("vendor")
    scores = [9] * 500 + [5] * 370 + [0] * 130
    days = pd.to_datetime(["2027-03-01"] * 1000 + ["2027-03-02"] * 1000)
    frame = pd.DataFrame({"score": scores + [0] * 1000}, index=days)
    found = papu.review(problem, [0, 0, 50], frame, outcome="score", bins=[5, 9])
    assert [(one.start, one.as_expected) for one in found.stretches] == [
        ("2027-03-01", True),
        ("2027-03-02", False),
    ]
    records = [{"outcome": score} for score in scores]
    found = papu.review(problem, [0, 0, 50], records, labels=["0", "5", "9"])
    assert (found.owed, found.as_expected) == (25_000, True)
    with pytest.raises(ValueError, match="`labels` gives"):
        papu.review(problem, [0, 0, 50], records)


def test_mistakes_are_named_as_keywords():
    problem, menu = papu.example("vendor"), papu.Contract([[0, 0, 50], [0, 20, 40]])
    assert papu.review(problem, menu, counts=COUNTS, item=2).owed == 68_100
    assert not papu.review(problem, menu, declined=True, payments=[0, 0, 50]).as_expected
    with pytest.raises(ValueError, match="say which applied with `payments`"):
        papu.review(problem, menu, counts=COUNTS)
    with pytest.raises(ValueError, match="give one of a log"):
        papu.review(problem, menu)
    with pytest.raises(ValueError, match="date is for a log"):
        papu.review(problem, menu, counts=COUNTS, date="day")
    with pytest.raises(ValueError, match="give `volume`"):
        papu.pilot(problem, 100)
