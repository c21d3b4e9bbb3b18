"""Seeded small problems with the terms that buyers ask for, in every mix."""

import json
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .problem import Floats, Ints

MOST_ACTIONS = 8
MOST_OUTCOMES = 5
MOST_SCENARIOS = 20
TRIALS = 100
TOP_REWARD = 100
SETS = ["finite", "types", "box", "scaled", "ball", "diamond", "polytope"]
CLASSES = {"linear": 0.1, "threshold": 0.15, "deterministic": 0.5, "menu": 0.25}
OBJECTIVES = ["regret", "regret", "worst-case", "ratio"]

Document = dict[str, object]


@dataclass(frozen=True)
class Ordinary:
    """A problem, and the words that follow `--class` to solve it."""

    seed: int
    summary: str
    kind: str
    text: str

    def __str__(self) -> str:
        return f"seed {self.seed}: {self.summary}"

    def to_json(self) -> str:
        """The problem as papu reads it."""
        return self.text


def generate(seed: int) -> Ordinary:
    """Draws the problem of a seed."""
    rng = np.random.default_rng([seed, 3])
    actions, outcomes = rng.integers(2, [MOST_ACTIONS + 1, MOST_OUTCOMES + 1]).tolist()
    rewards = np.sort(rng.choice(np.arange(5, TOP_REWARD, 5), outcomes, replace=False))
    rewards[[0, -1]] = -40 if rng.random() < 0.2 else 0, TOP_REWARD
    counts, central = _actions(rng, actions, rewards)
    shape = str(rng.choice(SETS))
    rules, agent = _rules(rng, outcomes), _agent(rng)
    document = {
        "format": "papu-problem/2",
        "outcomes": [{"name": f"o{w}", "reward": r} for w, r in enumerate(rewards.tolist())],
        "actions": [{"name": f"a{a}", "counts": row} for a, row in enumerate(counts.tolist())],
        "costs": _costs(rng, shape, central, counts),
        "rules": rules,
        "agent": agent,
    }
    is_list = shape in ("finite", "types")
    objective = rng.choice(OBJECTIVES + ["expected"] * is_list)
    kind = f"{rng.choice(list(CLASSES), p=list(CLASSES.values()))} --objective {objective}"
    summary = ", ".join([f"{actions}×{outcomes} {shape}", *rules, *agent])
    return Ordinary(seed, summary, kind, json.dumps(document))


def _actions(rng: Generator, actions: int, rewards: Ints) -> tuple[Ints, Floats]:
    """Counts and central costs: mostly of effort levels, and else in no order."""
    if rng.random() < 0.75:
        distance = np.linspace(0, 1, actions)[:, None] - np.linspace(0, 1, len(rewards))
        counts = _counts(rng, 10 * np.exp(-0.5 * (distance / 0.3) ** 2) + 0.05)
        counts = counts[np.argsort(counts @ rewards)]
        gain = (counts - counts[0]) @ rewards / TRIALS
        shares = rng.uniform(0.25, 0.65, actions)
        return counts, (rng.choice([0, 5]) + gain * shares).round(1)
    counts = _counts(rng, np.full((actions, len(rewards)), 0.7))
    worth = counts @ (rewards - rewards[0]) / TRIALS
    return counts, (worth * rng.uniform(0.05, 0.7, actions)).round(1)


def _counts(rng: Generator, concentrations: Floats) -> Ints:
    return np.array([rng.multinomial(TRIALS, rng.dirichlet(row)) for row in concentrations])


def _costs(rng: Generator, shape: str, central: Floats, counts: Ints) -> Document:
    spread = float(rng.choice([0.1, 0.2, 0.3, 0.5]))
    low, high = ((central * (1 + side * spread)).round(2).tolist() for side in (-1, 1))
    if shape == "box":
        return {"type": "box", "low": low, "high": high}
    if shape == "scaled":
        return {"type": "scaled", "base": central.tolist(), "low": 1 - spread, "high": 1 + spread}
    if shape in ("ball", "diamond"):
        size = {"radius": 1, "p": 2} if shape == "ball" else {"radius": 2, "p": 1}
        weights = (central * spread).round(2).tolist()
        return {"type": "ball", "center": central.tolist(), **size, "weights": weights}
    if shape == "polytope":
        # A limit on the sum of the costs, and on how far each of a few exceeds another.
        pairs = [rng.choice(len(central), 2, replace=False) for _ in range(rng.integers(4))]
        unit = np.eye(len(central))
        rows = [np.ones(len(central)), *(unit[a] - unit[b] for a, b in pairs)]
        limits = [row @ central + 0.3 * spread * np.abs(row) @ central + 0.01 for row in rows]
        constraints = [
            {"coefficients": row.tolist(), "at_most": round(float(limit), 2)}
            for row, limit in zip(rows, limits, strict=True)
        ]
        return {"type": "polytope", "low": low, "high": high, "constraints": constraints}
    count = rng.integers(2, MOST_SCENARIOS + 1)
    listed = {
        "type": "finite",
        "scenarios": rng.uniform(low, high, (count, len(low))).round(2).tolist(),
    }
    if shape == "types":
        own = [_counts(rng, 0.5 * counts + 0.05).tolist() for _ in range(count)]
        return {**listed, "counts": own, "weights": rng.integers(1, 10, count).tolist()}
    return listed


def _rules(rng: Generator, outcomes: int) -> Document:
    rules: Document = {}
    if rng.random() < 0.35:
        rules["max_payment"] = int(rng.choice([25, 40, 50, 80, 100]))
    if rng.random() < 0.25:
        rules["min_payment"] = [2, -5, [-5] + [0] * (outcomes - 1)][rng.integers(3)]
    if rng.random() < 0.2:
        rules["monotone"] = True
    if outcomes > 2 and rng.random() < 0.15:
        first = rng.integers(outcomes - 1)
        rules["same_pay"] = [[f"o{first}", f"o{first + 1}"]]
    return rules


def _agent(rng: Generator) -> Document:
    agent: Document = {}
    if rng.random() < 0.25:
        agent["margin"] = float(rng.choice([0.01, 0.1, 0.5, 1]))
    if rng.random() < 0.15:
        agent["outside_option"] = int(rng.choice([1, 3, 10]))
    return agent
