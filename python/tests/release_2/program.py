"""A program that makes a value of every public type, with what release 2 added to each.

Under release 2, it wrote the fixtures.
"""

import warnings

import papu
from release_1 import program as first
from release_1.program import delivery

# How far a number may move: the gap of the searches here, and what is allowed to a statistical one.
GAP, SAMPLED_GAP = 1e-4, 2

# The batches in the folder of results. Between them they use each new setting in a file's name.
BATCHES = [
    {},
    {"contract_class": "randomized-menu", "max_items": 2, "max_draws": 2},
    {"objective": "expected", "certify": True},
    {"confidence": 0.9, "seed": 7},
]

BOARD = [
    {"model": "small", "solved": 40, "tasks": 100},
    {"model": "large", "solved": 90, "tasks": 100},
    {"model": "new", "solved": None, "tasks": 100},
    {"model": "old", "solved": 1, "tasks": 10},
]
SCORES = [{"small": 3, "large": 9}, {"small": 7, "large": 6}] * 15


def types(**own):
    return papu.Finite({"veteran": [0, 10], "novice": [2, 25]}, weights=[3, 1], **own)


def counted():
    rewards, rows = {"late": 0, "on time": 100}, [[120, 80], [30, 170]]
    costs = types(counts={"novice": [[140, 60], [40, 160]]})
    return papu.Problem(rewards, rows, costs, actions=["slow", "express"], counts=True)


def with_terms():
    return papu.Problem(
        {"lost": -40, "late": 60, "on time": 100},
        [[0.2, 0.5, 0.3], [0.05, 0.1, 0.85]],
        [[8, 14], [12, 30]],
        min_payment={"lost": -10, "on time": 5},
        max_payment={"on time": 80},
        same_pay=[["lost", "late"]],
        margin=1,
        outside_option=2,
    )


def batch(settings):
    return [counted()] if "confidence" in settings else [counted(), with_terms()]


def gap(name):
    return SAMPLED_GAP if "confidence" in name else GAP


def values():
    sets = first.cost_sets()
    problem, skills = delivery(sets["finite"]), types(probabilities=[None, [[1, 0], [0.2, 0.8]]])
    certified = papu.solve(problem, "randomized-menu", max_items=2, max_draws=2, certify=True)
    reading = {
        "outcomes": ["solved"],
        "total": "tasks",
        "where": "tasks > 50",
        "skip_missing": True,
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", papu.PapuWarning)
        board = papu.Problem.load(BOARD, rewards=[0, 100], costs=[2, 20], spread=0.5, **reading)
    scoring = {"actions": ["small", "large"], "bins": [5, 9], "costs": [2, 20], "scaled": (1, 2)}
    return {
        **sets,
        "types": skills,
        "problem with types": delivery(skills),
        "problem with counts for its types": counted(),
        "one type": counted().scenario("novice"),
        "problem with terms": with_terms(),
        "problem with an agent": problem.with_agent(margin=1, outside_option=2),
        "leaderboard": board,
        "estimated from scores": papu.estimate(SCORES, [0, 50, 100], **scoring),
        "menu": papu.Contract([papu.Lottery([0.25, 0.75], [[0, 20], [0, 12]]), [1, 2]]),
        "certified": certified,
        "threshold": papu.solve(with_terms(), "threshold"),
        "expected profit": papu.solve(delivery(skills), objective="expected"),
        "solution for a confidence": papu.solve(counted(), confidence=0.9, seed=7),
        "verified": papu.verify(problem, certified),
        "not verified": papu.verify(problem.with_rules(max_payment=15), certified),
        "evaluation": papu.evaluate(delivery(skills), [0, 40], objective="ratio"),
        "evaluation of no share": papu.evaluate(delivery([0, 100]), [0, 120], objective="ratio"),
        "evaluation for a confidence": papu.evaluate(counted(), [0, 40], confidence=0.9, seed=7),
        "response": papu.respond(with_terms(), [0, 0, 40], [8, 14]),
        "optimum": papu.optimal(problem.with_agent(margin=1), [0, 15]),
        "comparison": papu.compare(problem),
        "objectives": papu.compare_objectives(problem, "menu", max_items=2),
        "sweep": papu.sweep(problem, steps=1, objective="worst-case"),
        "report": papu.report(problem, objective="worst-case", certify=True),
        "progress": papu.Progress("menu", 1.0, 2.0, 0.5, "ratio"),
        "interrupted": papu.Interrupted(certified),
        "warning": papu.PapuWarning("a column was ignored"),
    }
