"""The deal, the assured profit and the term sheet."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import papu
from samples import command
from test_schemas import check


def test_a_deal_gives_the_commands_figures():
    problem = papu.example("vendor").with_deal(
        volume=np.int64(900), unit="USD", fallback=5, today_payments=100, today_counts=[1, 1, 2]
    )
    assert problem.deal == papu.Deal(
        volume=900, unit="USD", fallback=5, today_payments=100, today_counts=(1, 1, 2)
    )
    problem.save("deal.json")
    found = papu.solve(problem, assure="90%")
    assert json.loads(found.to_json()) == json.loads(
        command("solve", "deal.json", "--assure", "90%", "--json")
    )
    assert found.deal.today == papu.TodayFigures(spend=100, profit=46.25)
    assert 0.9 * found.deal.most_assured <= found.assure <= found.deal.assured
    assert papu.deal(problem, found) == found.deal == papu.evaluate(problem, found).deal
    assert "for 900 tasks" in str(found) and "USD" in str(found)
    assert pickle.loads(pickle.dumps(found)).deal == found.deal
    assert pickle.loads(pickle.dumps(problem)) == problem
    check("problem", problem.to_json())
    check("result", found.to_json())


def test_a_plain_result_has_no_deal():
    assert papu.solve(papu.example("vendor")).deal is None


def test_amounts_by_label_go_to_their_outcomes():
    problem = papu.example("vendor")
    backward = pd.Series([3.0, 2.0, 1.0], index=problem.outcomes[::-1])
    assert list(problem.with_rewards(backward).rewards) == [1, 2, 3]
    deal = problem.with_deal(today_payments=backward, today_counts=backward).deal
    assert deal.today_payments == deal.today_counts == (1, 2, 3)


def test_the_sweep_and_a_batch_assure_what_they_must():
    problem = papu.example("coding")
    sweep = papu.sweep_assure(problem, steps=3)
    check("assurance", sweep.to_json())
    assert list(sweep.to_frame()["assured"]) == [point.assured for point in sweep.points]
    (solved,) = papu.solve_many([problem], assure=sweep.points[2].assure)
    assert solved.regret.lower <= sweep.points[2].regret.upper
    assert solved.deal.assured >= sweep.points[2].assure
    assert papu.compare_objectives(problem, assure=0.25).assure == 0.25


def test_a_report_saves_its_term_sheet():
    problem = papu.example("coding")
    report = papu.report(problem, path="terms.md", round=0.01, assure="90%")
    assert Path("terms.md").read_text(encoding="utf-8") == papu.term_sheet(problem, report.solution)
    assert "## A worked invoice" in report.terms


@pytest.mark.parametrize(
    ("call", "error", "phrase"),
    [
        (lambda p: p.with_deal(volume=2.5), ValueError, "whole number"),
        (lambda p: p.with_deal(today_counts=[1, 2, 3]), ValueError, "today_payments"),
        (lambda p: p.with_deal(today_payments=[1, 2, 3]), ValueError, "today_counts"),
        (lambda p: p.with_rewards([1, 2]), ValueError, "2 rewards"),
        (lambda p: papu.solve(p, assure=True), TypeError, "90%"),
        (lambda p: papu.solve(p, assure="most"), ValueError, "90%"),
        (lambda p: papu.solve(p, assure=70), ValueError, "the most is 67.98898"),
    ],
)
def test_bad_input_is_named(call, error, phrase):
    with pytest.raises(error, match=phrase):
        call(papu.example("vendor"))
