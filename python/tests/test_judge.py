"""A judge that errs, and audits."""

import pickle
from pathlib import Path

import pandas as pd
import pytest

import papu
from test_schemas import check

CASES = ("accepted / wrong", "rejected", "accepted", "accepted / right")


def efforts():
    rows = {"cheap": [0.8, 0.2], "good": [0.2, 0.8]}
    return papu.Problem({"wrong": 0, "right": 100}, rows, [0, 10])


def test_every_form_of_a_judge_gives_the_closed_form():
    rows, verdicts = [[0.7, 0.3], [0.1, 0.9]], ["rejected", "accepted"]
    frame = pd.DataFrame(rows, index=["wrong", "right"], columns=verdicts)
    frame.to_csv("judge.csv")
    stated = papu.Judge(verdicts, probabilities=rows)
    forms = [(0.7, 0.9), "70%,90%", frame.iloc[::-1], "judge.csv", Path("judge.csv"), stated]
    forms += [{"verdicts": verdicts, "probabilities": rows}, frame.rename_axis("truth")]
    for form in [*forms, frame.reset_index(), frame.reset_index().to_dict("records")]:
        problem = efforts().with_judge(form)
        assert problem.judge == stated and problem.cases == tuple(verdicts)
    found = papu.solve(problem, objective="worst-case")
    assert found.value.lower == pytest.approx(80 - 0.78 * 10 / 0.36, abs=1e-3)
    assert found.judge.overrated == papu.Overrated("cheap", 42, 20)
    assert "judge's errors cost you" in str(found)


def test_contracts_rules_and_periods_go_by_case():
    problem = efforts().with_judge((0.7, 0.9)).with_audit({"accepted": 0.1}, cost=20)
    assert problem.cases == CASES and problem.audit == papu.Audit((0, 0.1), 20)
    assert problem.with_audit("accepted=10%") == problem == problem.with_audit([0, 0.1])
    problem = problem.with_rules(min_payment={"accepted / wrong": -50}, max_payment=60)
    found = papu.solve(problem, certify=True)
    assert found.cases == found.contract.outcomes == CASES and papu.verify(problem, found).verified
    assert papu.Solution.from_json(found.to_json()).contract.outcomes == CASES
    shuffled = dict(reversed(list(zip(CASES, found.contract.payments, strict=True))))
    assert papu.evaluate(problem, shuffled).regret.lower <= found.regret.upper
    assert papu.solve(problem.plain()).regret.upper == pytest.approx(found.regret.upper, abs=1e-3)
    log = pd.DataFrame({"judge": ["accepted"] * 78 + ["rejected"] * 22})
    log["outcome"] = ["right"] * 7 + ["wrong"] + [None] * 92
    review = papu.review(problem, found, log, verdict="judge")
    assert list(review.counts) == [1, 22, 70, 7] and review.as_expected and review.cases == CASES
    later = problem.with_period(review.period).with_audit(0)
    assert later.history[0].audit_rate == (0, 0.1) and later.cases == ("rejected", "accepted")
    assert later.with_history(later.history) == later == pickle.loads(pickle.dumps(later))
    for kind, value in (("problem", later), ("result", found), ("review", review)):
        check(kind, value.to_json())
    with pytest.raises(ValueError, match="case"):
        papu.evaluate(problem.with_audit({"rejected": 0.1}), found)


def test_a_sweep_finds_the_best_rate():
    problem = papu.example("support")
    found = papu.sweep_audit(problem, objective="worst-case", steps=20, report="audits.html")
    best = found.points[found.best]
    assert (best.rate, best.profit) == (0.15, pytest.approx(2.4968, abs=1e-3))
    assert best.contract.outcomes == problem.cases and "Audit 15%" in str(found)
    assert list(found.to_frame()["profit"]) == [point.profit for point in found.points]
    assert "<svg" in Path("audits.html").read_text() and pickle.loads(pickle.dumps(found)) == found
    check("audits", found.to_json())
    check("problem", problem.to_json())
    assert problem.with_judge(problem.judge) == problem
    assert list(problem.judge.actions) == ["deflect and close"]


def test_a_log_with_verdicts_gives_a_judge():
    log = pd.DataFrame({"action": "bot", "judge": [True] * 60 + [False] * 40, "cost": 1})
    log["outcome"] = [1] * 27 + [0] * 3 + [None] * 30 + [0] * 10 + [None] * 30
    with pytest.warns(papu.PapuWarning, match="40 of 100 trials have a true outcome"):
        problem = papu.estimate(log, {"0": 0, "1": 5}, verdict="judge")
    own = problem.judge.actions["bot"]
    assert own.counts.tolist() == [[40, 6], [0, 54]] and own.checked.tolist() == [10, 30]


def test_errors_name_keywords():
    with pytest.raises(ValueError, match="give one with `judge`"):
        efforts().with_audit(0.1)
    with pytest.raises(ValueError, match="give one with `judge`"):
        papu.sweep_audit(efforts())
    with pytest.raises(ValueError, match=r"as Judge\("):
        efforts().with_judge([[0.7, 0.3], [0.1, 0.9]])
    with pytest.raises(ValueError, match="tells nothing"):
        efforts().with_judge((0.4, 0.6))
