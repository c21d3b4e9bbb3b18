"""Tables of polars and Arrow, which have titles but no index."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
import pytest

import papu

Maker = Callable[[dict[str, Any]], Any]

REWARDS = {"late": 0, "on time": 100}
CHANCES = [[0.7, 0.3], [0.1, 0.9]]
SWAPPED = {"on time": [0.3, 0.9], "late": [0.7, 0.1]}
each_library = pytest.mark.parametrize("table", [pl.DataFrame, pa.table], ids=["polars", "arrow"])


@each_library
def test_columns_go_by_name(table: Maker) -> None:
    costs = table({"express": [10, 25], "standard": [0, 2]})
    problem = papu.Problem(REWARDS, table(SWAPPED), costs, actions=["standard", "express"])
    expected = papu.Problem(REWARDS, CHANCES, [[0, 10], [2, 25]], actions=["standard", "express"])
    assert problem == expected


@each_library
def test_titles_name_the_outcomes(table: Maker) -> None:
    assert papu.Problem([100, 0], table(SWAPPED), [0, 10]).outcomes == ("on time", "late")


@each_library
def test_narrow_floats_beside_wide_ones_mean_what_they_print(table: Maker) -> None:
    narrow = table(SWAPPED | {"late": np.array(SWAPPED["late"], dtype=np.float32)})
    assert papu.Problem(REWARDS, narrow, [0, 10]) == papu.Problem(REWARDS, CHANCES, [0, 10])


@each_library
def test_what_does_not_fit_is_named(table: Maker) -> None:
    with pytest.raises(ValueError, match="'lost' in probabilities"):
        papu.Problem(REWARDS, table({"late": [0.7, 0.1], "lost": [0.3, 0.9]}), [0, 10])
    with pytest.raises(ValueError, match="not a finite number"):
        papu.Problem(REWARDS, table(SWAPPED | {"late": [0.7, None]}), [0, 10])
    with pytest.raises(ValueError, match="a matrix or None for each scenario"):
        papu.Finite([[0, 10], [2, 25]], probabilities=table(SWAPPED))


def test_columns_with_no_titles_go_by_place() -> None:
    untitled = pl.DataFrame(np.array(CHANCES))
    assert papu.Problem(REWARDS, untitled, [0, 10]) == papu.Problem(REWARDS, CHANCES, [0, 10])
