"""Errors and warnings name Python's keywords, and what they suggest can be pasted in."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import papu
from samples import TABLE, delivery

BOARD = b"model,tasks,solved,usd\nsmall,200,40,2.5\nlarge,200,150,30\n"
PERCENTAGES = b"model,accuracy,cost\nsmall,41.5,1\nlarge,80.5,9\n"
TWICE = b"model,mode,fail,pass,cost\na,fast,9,1,1\na,slow,1,9,5\n"
TYPES = b"type,action,fail,pass,cost\n,reward,0,9,\nx,a,1,0,0\nx,b,0,1,1\ny,a,1,0,0\ny,b,0,1,2\n"
FREE = b"model,fail,pass,cost\na,1,9,0\nb,5,5,2\n"
LOG = b"model,result,usd\n" + b"a,pass,1\na,fail,2\nb,pass,4\nb,pass,5\n" * 3
SCORES = b"action,outcome,cost\n" + b"a,60%,1\na,90%,2\n" * 3
OWN = TABLE.encode()
COSTS = b"action;fail;pass;cost\nreward;0;9;\na;1;0;1,500\n"

GRADED: dict[str, Any] = {"rewards": {"fail": 0, "pass": 100}}

load, estimate = papu.Problem.load, papu.estimate
Reader = Callable[..., papu.Problem]


def said(read: Reader, table: bytes, keywords: dict[str, Any]) -> str:
    """The error or, if there is none, the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            read(table, **keywords)
        except ValueError as error:
            return str(error)
    return "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("read", "table", "keywords", "words"),
    [
        (load, BOARD, {}, 'try outcomes=["solved"], total="tasks", rewards=[0, 100], cost="usd"'),
        (load, BOARD, {"cost": "price"}, 'there is no column "price" (`cost`)'),
        (load, LOG, {}, 'try `papu.estimate` with action="model"'),
        (load, TWICE, {"rewards": [0, 9]}, 'action=["model", "mode"] tells the rows apart'),
        (load, TYPES, {"spread": 0.1}, "where=\"type='x'\" reads one type"),
        (load, FREE, {"rewards": [0, 9]}, 'costs={"a": COST}, or use where="cost>0"'),
        (load, FREE, {"rewards": [0, 9]}, "`spread` or `scaled` gives a range"),
        (load, FREE + b"c,1,,2\n", {"rewards": [0, 9]}, "skip_missing=True leaves out"),
        (load, COSTS, {}, 'decimal_mark="point" or decimal_mark="comma"'),
        (load, OWN, {"spread": 0.1, "scaled": (1, 2)}, "use `spread` or `scaled`, not both"),
        (load, OWN, {"costs": {"fast": 1}}, '`costs`: there is no action "fast"'),
        (load, OWN, {"where": "late>5"}, "no row meets `where`"),
        (load, OWN, {"sheet": "Runs"}, "takes `sheet`"),
        (load, OWN, {"decimal_mark": "dash"}, "decimal_mark: the decimal mark is point or comma"),
        (load, OWN.replace(b"slow", b"d\xe9lai r\xe9duit"), {}, "use `encoding`"),
        (load, delivery().to_json().encode(), {"total": 5}, "only a table takes `total`"),
        (estimate, LOG, GRADED, 'try action="model", outcome="result", cost="usd"'),
        (estimate, LOG, GRADED | {"actions": ["result"]}, "give the costs with `costs`"),
        (estimate, SCORES, {"bins": [80], "rewards": [0, 9]}, "so write bins=[80/100]"),
    ],
)
def test_a_message_names_keywords(
    read: Reader, table: bytes, keywords: dict[str, Any], words: str
) -> None:
    message = said(read, table, keywords)
    assert words in message
    assert not re.search("--[a-z]", message)


@pytest.mark.filterwarnings("ignore::papu.PapuWarning")
@pytest.mark.parametrize(("read", "table"), [(load, BOARD), (load, PERCENTAGES), (estimate, LOG)])
def test_the_keywords_that_an_error_offers_read_the_table(read: Reader, table: bytes) -> None:
    offer = re.search(
        r"try (?:`papu.estimate` with )?(.*) \(put in your own", said(load, table, {})
    )
    assert offer and len(read(table, **eval(f"dict({offer[1]})")).actions) == 2


def test_a_users_text_that_looks_like_a_flag_stays() -> None:
    assert '`costs`: there is no action "--cost"' in said(load, OWN, {"costs": {"--cost": 1}})


def test_an_error_in_a_file_names_the_file_and_the_keyword() -> None:
    Path("board.csv").write_bytes(BOARD)
    with pytest.raises(ValueError, match=r"^board\.csv: .*name one with `cost`"):
        load("board.csv")


def test_a_failed_check_names_the_keyword() -> None:
    failure = papu.verify(delivery(), papu.solve(delivery())).failure
    assert failure == "the result has no certificate; solve it again with certify=True"
