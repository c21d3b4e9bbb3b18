"""Floors, caps, tiers and limits on size."""

import pickle

import numpy as np
import pandas as pd
import pytest

import papu


def delivery(**rules):
    """Slow work is free and late. Express work costs from 10 to 20, and is on time."""
    costs = papu.Box([0, 10], [0, 20])
    return papu.Problem({"late": 0, "on time": 100}, [[1, 0], [0, 1]], costs, **rules)


@pytest.mark.parametrize(
    "floors",
    [
        [-2, 0],
        np.array([-2.0, 0.0]),
        {"Late": -2},
        pd.Series({"late": -2}),
        pd.Series({"on time": 0, "late": -2}),
    ],
)
def test_a_floor_is_given_in_order_or_by_name(floors):
    assert delivery(min_payment=floors).min_payment == (-2, 0)


def test_the_terms_shape_the_contract_and_survive_saving():
    problem = delivery(min_payment=5, max_payment=[None, 60])
    assert (problem.min_payment, problem.max_payment, problem.same_pay) == (5, (None, 60), ())
    assert papu.solve(problem, "threshold").contract.payments.tolist() == [5, 25]
    tiered = problem.with_rules(same_pay=[["late", "on time"]])
    assert (tiered.min_payment, tiered.same_pay) == (0, (("late", "on time"),))
    assert pickle.loads(pickle.dumps(tiered)) == tiered
    assert papu.Problem.load(problem.to_csv().encode()) == problem


@pytest.mark.parametrize(
    ("rules", "phrase"),
    [
        ({"min_payment": 5, "max_payment": {"late": 3}}, "the rules conflict"),
        ({"min_payment": {"lost": 1}}, 'no outcome "lost"'),
        ({"min_payment": [1, 2, 3]}, "3 entries"),
        ({"min_payment": "5"}, "min_payment must be one number"),
        ({"max_payment": [np.nan, 1]}, "not a finite number"),
        ({"same_pay": ["late", "on time"]}, "each group of same_pay must be a list"),
    ],
)
def test_bad_terms_are_named(rules, phrase):
    with pytest.raises(ValueError, match=phrase):
        delivery(**rules)


def test_a_limit_on_size_reaches_every_search(tmp_path):
    problem = papu.example("vendor-finite")
    found = papu.solve(problem, "randomized", max_draws=2)
    assert (found.max_draws, found.max_items, len(found.to_frame())) == (2, None, 2)
    assert papu.Solution.from_json(found.to_json()).max_draws == 2
    sizes = {(row.contract_class, row.size): row for row in papu.compare(problem).sizes}
    assert sizes["randomized", 2].regret.upper == pytest.approx(found.regret.upper, abs=1e-3)
    last = papu.sweep(problem, "randomized", steps=1, max_draws=2).points[-1]
    assert last.regret == found.regret
    assert "at most 2 draws" in papu.report(problem, contract_class="randomized", max_draws=2).html
    for draws in (None, 2):
        (saved,) = papu.solve_many([problem], "randomized", max_draws=draws, results=tmp_path)
        assert saved.max_draws == draws
    with pytest.raises(ValueError, match="items must be 1 or more"):
        papu.solve(problem, "menu", max_items=-1)


def test_the_steadiest_payments_vary_less_than_the_cheapest():
    problem = papu.example("vendor")
    prices = papu.optimal(problem, problem.central_costs).actions
    bought = [(row, price) for row, price in zip(problem.probabilities, prices, strict=True)]
    gains = []
    for row, price in (pair for pair in bought if pair[1].min_pay):
        steady = price.min_variance
        assert steady.variance == pytest.approx(row @ (steady.payments - steady.expected) ** 2)
        gains.append(price.min_pay.variance - steady.variance)
    assert min(gains) >= 0 and max(gains) > 1
