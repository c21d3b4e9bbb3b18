"""Problems that the tests share."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

import papu

ROOT = Path(__file__).resolve().parents[2]

TABLE = """\
action,late,on time,cost low,cost high
reward,0,100,,
slow,1,0,0,0
express,0,1,10,20
"""


def delivery():
    """Paying 20 on time is the least that always buys express work. It overpays by up to 10."""
    return papu.Problem(
        [0, 100],
        [[1, 0], [0, 1]],
        papu.Box([0, 10], [0, 20]),
        outcomes=["late", "on time"],
        actions=["slow", "express"],
    )


REWARDS = {True: 100, False: 0}


def trials():
    """A log in which a succeeds in 10 trials of 40, and b in 36."""
    outcomes = [True] * 10 + [False] * 30 + [True] * 36 + [False] * 4
    costs = [0.5, 1.5] * 20 + [10, 12] * 20
    return pd.DataFrame({"action": ["a"] * 40 + ["b"] * 40, "outcome": outcomes, "cost": costs})


def scattered(seed, actions=4, outcomes=3, scenarios=5):
    random = np.random.default_rng(seed)
    counts = random.integers(1, 30, (actions, outcomes))
    costs = random.integers(1, 30, (scenarios, actions))
    return papu.Problem(np.linspace(0, 100, outcomes).round(), counts, costs, counts=True)


def endless():
    """Its best lottery takes hours to prove."""
    return scattered(7, 30, 10, 300)


def command(*arguments, status=0):
    ran = subprocess.run(["papu", *arguments], capture_output=True, text=True, check=False)
    assert ran.returncode == status, ran.stderr
    return ran.stdout if status == 0 else ran.stderr
