"""A program that makes a value of every public type. Under release 1, it wrote the fixtures."""

import papu

LOG = b"action,outcome,cost\n" + b"work,bad,4\nwork,good,5\nwork,good,6\n" * 10

# The gap of every search here, and so how far a number may move.
GAP = 1e-4

# The batches in the folder of results. Between them they use each setting in a file's name.
BATCHES = [
    {},
    {"contract_class": "menu", "gap": 0.5, "time_limit": None, "round": 1},
    {"method": "cover", "epsilon": 5, "time_limit": 30},
]


def cost_sets():
    return {
        "finite": papu.Finite([[0, 10], [0, 20]], names=["cheap", "dear"]),
        "box": papu.Box(low={"slow": 0, "express": 10}, high=[0, 20]),
        "scaled": papu.Scaled(base=[0, 10], low=1, high=2),
        "ball": papu.Ball(center=[0, 15], radius=5, p="inf", weights=[0, 1], low=[0, 11]),
        "polytope": papu.Polytope([0, 10], [0, 25], constraints=[([0, 1], 20)]),
    }


def delivery(costs, **rules):
    """Paying 20 on time always buys express work, and overpays by up to 10."""
    rewards, rows = {"late": 0, "on time": 100}, [[1, 0], [0, 1]]
    return papu.Problem(rewards, rows, costs, actions=["slow", "express"], **rules)


def batch():
    return [*map(delivery, cost_sets().values()), delivery([0, 12.5], counts=True)]


def ruled():
    return delivery([[0, 10], [0, 20]], max_payment=50, monotone=True)


def values():
    sets = cost_sets()
    problem, box = delivery(sets["finite"]), delivery(sets["box"])
    lottery = papu.Lottery([0.25, 0.75], [[0, 20], [0, 12]])
    solution = papu.solve(problem, "menu")
    return {
        **sets,
        **{f"problem on a {name} set": delivery(costs) for name, costs in sets.items()},
        "problem with rules": ruled(),
        "estimated": papu.estimate(LOG, {"bad": 0, "good": 10}),
        "example": papu.example("hard", delta=0.08),
        "shrunk": papu.shrink(box, 0.5),
        "lottery": lottery,
        "single contract": papu.Contract.deterministic({"late": 0, "on time": 20}),
        "menu": papu.Contract([lottery, [1, 2]]),
        "linearized": papu.linearize(problem, [0, 20], 0.25),
        "solution": solution,
        "randomized": papu.solve(problem, "randomized"),
        "linear": papu.solve(problem, "linear"),
        "by the paper": papu.solve(box, method="linearize"),
        "evaluation": papu.evaluate(problem, [0, 25]),
        "response": papu.respond(problem, papu.Contract([lottery]), [1, 15]),
        "optimum": papu.optimal(problem, [0, 15]),
        "optimum with a reason": papu.optimal(problem.with_rules(max_payment=5), [0, 15]),
        "comparison": papu.compare(ruled()),
        "sweep": papu.sweep(problem, steps=2),
        "report": papu.report(problem, title="Couriers"),
        "progress": papu.Progress("menu", 1.0, 2.0, 0.5),
        "interrupted": papu.Interrupted(solution),
        "warning": papu.PapuWarning("a column was ignored"),
    }
