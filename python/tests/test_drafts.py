"""What `papu ui` makes of files and of its grid, against the library and the command."""

import json
from pathlib import Path

import numpy as np
import pytest

import papu
from samples import TABLE, command, delivery, scattered
from serving import until

KEYWORDS = ["reward", "cost", "total", "=1+1", "'", "a,b", "x=y", "other", "action", "<b>", "3.10"]


@pytest.fixture
def server(serve):
    return serve()


def problem_of(server, draft):
    return papu.Problem.from_json(server.ask("problem", draft)["file"])


def random_problem(seed):
    random = np.random.default_rng(seed)
    outcomes, actions = (random.choice(KEYWORDS, n, replace=False).tolist() for n in (3, 4))
    low = random.uniform(1, 9, 4).round(seed % 5 * 4)
    rows = random.integers(1, 30, (4, 3)) if seed % 2 else random.dirichlet([1] * 3, 4)
    scenarios, skills = {"dear": 2 * low, "cheap": low}, random.dirichlet([1] * 3, 4)
    costs = [
        papu.Box(low, low + 1),
        papu.Scaled(low, 0.5, 3),
        papu.Ball(low, 0.5),
        papu.Polytope(low, low + 1, [([1, 1, 0, 0], 40)]),
        papu.Finite(scenarios, weights=[1, 3]),
        papu.Finite(scenarios, probabilities={"cheap": skills}),
        papu.Finite(scenarios, probabilities={"dear": skills}),
    ][seed % 7]
    rules = [
        {},
        {"min_payment": 2, "max_payment": 50, "monotone": True, "margin": 0.25},
        {"min_payment": [-3, 0, 1], "max_payment": [None, 40, 60], "outside_option": 1},
        {"same_pay": [outcomes[:2]]},
    ][seed // 7 % 4]
    names = {"outcomes": outcomes, "actions": actions}
    return papu.Problem([-5, 40, 100], rows, costs, counts=seed % 2 == 1, **names, **rules)


def test_a_problem_comes_out_of_the_grid_as_it_went_in(server):
    examples = list(map(papu.example, papu.examples()))
    # The grid would name the scenarios of the random examples.
    examples = [problem for problem in examples if getattr(problem.costs, "names", True)]
    for problem in [*map(random_problem, range(56)), *examples]:
        again = server.ask("problem", server.draft(problem))
        assert again.get("file") == problem.to_json(), again


def test_the_page_keeps_a_history_and_solves_with_it(server):
    period = papu.Period([0, 0, 50], [340, 915, 1245], name="March")
    problem = papu.example("vendor").with_period(period)
    draft = server.draft(problem)
    assert problem_of(server, draft) == problem
    found = json.loads(until(server.send("/api/solve", draft), "result")["file"])
    assert found["regret"]["upper"] == papu.solve(problem).regret.upper


def test_groups_that_overlap_become_one_tier(server):
    problem = scattered(1, outcomes=5)
    a, b, c, d, _ = problem.outcomes
    draft = server.draft(problem.with_rules(same_pay=[[a, b], [c, d], [b, c]]))
    assert json.loads(problem_of(server, draft).to_json())["rules"] == {"same_pay": [[a, b, c, d]]}


def test_a_name_that_a_grid_changes_gets_a_warning(server):
    problem = papu.Problem([0, 9], [[0.5, 0.5]], papu.Box([1], [2]), actions=["two  spaces"])
    (warning,) = server.ask("file", problem.to_json().encode())["problem"]["warnings"]
    assert "not quite the problem in the file" in warning


@pytest.mark.parametrize(
    ("row", "column", "text", "place", "cause"),
    [
        (0, 2, "", (2, 2), "empty"),
        (0, 1, "5%", (2, 1), "percentage"),
        (2, 1, "1,5", (4, 1), "decimal point"),
        (2, 1, "-1", (4, 1), "negative"),
        (2, 1, "30%", (4, None), "sum to 1.3"),
        (2, 1, "30", (4, 1), "beside percentages"),
        (2, 0, "slow", (4, None), "both name"),
        (2, 0, "", (4, 0), "must name an action"),
        (2, 3, "30", (4, None), "above its high cost"),
        (2, 4, "x", (4, 4), "not a number"),
        (None, 2, "late", (None, 2), "both called"),
        (None, 2, " ", (1, 2), "needs a name"),
    ],
)
def test_an_error_has_its_cell(server, row, column, text, place, cause):
    draft = server.draft(delivery())
    if row is None:
        draft["sheet"]["columns"][column]["name"] = text
    else:
        draft["sheet"]["rows"][row]["cells"][column] = text
    fault = server.ask("problem", draft)["fault"]
    assert cause in fault["message"]
    assert (fault["place"]["row"], fault["place"]["column"]) == place


def test_a_place_does_not_depend_on_what_the_names_say(server):
    draft = server.draft(delivery())
    rows = draft["sheet"]["rows"]
    rows[2]["cells"][:2] = ['cell A3: action "slow"', "30%"]
    assert server.ask("problem", draft)["fault"]["place"] == {"row": 4, "column": None}


def test_a_fault_has_its_place_and_its_options_as_data(server):
    table = picked(server, "model,fail,pass,cost\nA,4,6,1\nB,1,9,\n", skip_missing=False)
    fault = table["fault"]
    assert fault["place"] == table["preview"]["place"] == {"row": 3, "column": 3}
    skip, _, give = fault["parts"][-1]["parts"]
    assert skip == {"options": [{"name": "skip-missing", "form": "switch"}]}
    assert give["parts"][0]["options"][0]["value"] == [["B", "COST"]]


def test_a_warning_has_its_kind(server):
    table = picked(server, "model,fail,pass,cost,note\nA,4,6,1,x\nB,1,9,2,y\nC,1,9,,z\n")
    assert [one["kind"] for one in table["diagnostics"]] == ["left-out", "ignored-columns"]
    assert [one["message"] for one in table["diagnostics"]] == table["warnings"]


def test_a_last_row_with_only_a_name_is_no_note(server):
    draft = server.draft(delivery())
    draft["sheet"]["rows"].append({"kind": "action", "cells": ["new", "", "", "", ""]})
    assert server.ask("problem", draft)["fault"]["place"] == {"row": 5, "column": 1}


def test_the_uncertainty_is_around_the_middle_of_the_table(server):
    draft = server.draft(delivery())
    draft["fields"] |= {"uncertainty": "spread", "spread": "10", "scaled-low": "1/2"}
    assert problem_of(server, draft) == delivery().with_costs(papu.Box([0, 13.5], [0, 16.5]))
    draft["fields"] |= {"uncertainty": "scaled", "scaled-high": "3"}
    assert problem_of(server, draft) == delivery().with_costs(papu.Scaled([0, 15], 0.5, 3))
    typed = {**server.draft(papu.example("suppliers")), "fields": draft["fields"]}
    assert "types of agent need a finite set" in server.ask("problem", typed)["fault"]["message"]


@pytest.mark.parametrize(
    "fields",
    [
        {"class": "menu", "objective": "ratio", "max-items": "2", "round": "1/4"},
        {"class": "randomized", "max-draws": "2", "gap": "0.5", "certify": "on", "margin": "1"},
        {"class": "threshold", "confidence": "0.9", "seed": "7", "min-payment": "2"},
    ],
)
def test_the_command_gives_the_same_result(server, fields):
    draft = {**server.draft(scattered(3)), "fields": fields}
    search = server.send("/api/solve", draft)
    line, result = until(search, "read")["command"], until(search, "result")["file"]
    assert all(f"--{name}" in line for name in fields.keys() - {"margin", "min-payment"})
    Path("problem.json").write_text(server.ask("problem", draft)["file"])
    assert command(*line.split()[1:], "--json") == result


TOTALS = "model,tasks,pass@1,pass@5,acc,usd\na,50,10,20,40.5,1\nb,50,30,45,90,4\n"
LOG = "".join(
    f'{{"model": "{"ab"[n % 2]}", "ok": {n % 3 % 2}, "score": {n}, "tokens": {n + 9}}}\n'
    for n in range(12)
)
SHEETS = "# Notes\n\n|a|b|\n|-|-|\n|x|y|\n\n# Runs\n\n|model|fail|pass|usd|\n|-|-|-|-|\n|m|1|3|2|\n"


@pytest.mark.parametrize(
    ("text", "changes", "flags"),
    [
        (
            TOTALS,
            {},
            (
                "show|--outcomes=pass@5 minus pass@1=pass@5-pass@1,pass@1|--total=tasks|--cost=usd"
                "|--rewards=0,50,100|--spread=20%"
            ),
        ),
        (
            TOTALS,
            {"outcomes": [{"column": "acc"}], "percent": True, "trials": "200", "filter": "usd>1"},
            (
                "show|--outcomes=acc=acc/100|--total=200|--cost=usd|--rewards=0,100|--where=usd>1"
                "|--spread=20%"
            ),
        ),
        (
            LOG,
            {"outcomes": [{"column": "score"}], "bins": "5", "cost": "tokens", "cost_factor": "2"},
            "estimate|--action=model|--outcome=score|--bins=5|--rewards=0,100|--cost=tokens*2",
        ),
        (SHEETS, {}, "show|--sheet=Runs|--rewards=fail=0,pass=100|--cost=usd|--spread=20%"),
    ],
)
def test_picked_columns_give_what_the_flags_do(server, text, changes, flags):
    table = server.ask("file", text.encode())["table"]
    table["choices"] |= changes
    opened = server.ask("pick", {**table, "step": "accept"})["problem"]
    opened["draft"]["fields"]["spread"] = "20"
    Path("table").write_text(text)
    name, *rest = flags.split("|")
    assert server.ask("problem", opened["draft"])["file"] == command(name, "table", *rest, "--json")
    assert opened["draft"]["lacks_rewards"]


def picked(server, text, **changes):
    table = server.ask("file", text.encode())["table"]
    return server.ask("pick", {**table, "choices": table["choices"] | changes, "step": "preview"})[
        "table"
    ]


@pytest.mark.parametrize(
    ("text", "changes", "order"),
    [
        ("vendor,Defect rate,cost\nA,20%,12\nB,5%,20\n", {}, '"Defect rate" and "other"'),
        ("vendor,Defect rate,cost\nA,20%,12\nB,5%,20\n", {"rest_is_best": False}, '"other" and'),
        ("vendor,Accepted,Reworked,Scrapped,cost\nA,7,2,1,1\nB,5,3,2,2\n", {}, '"Scrapped", "Rew'),
        ("model,acc_2023,acc_2024,cost\nA,0.2,0.3,1\nB,0.4,0.9,2\n", {}, '"other" and "acc_2023".'),
        (
            "model;tasks;solved;cost\nA;2.500;510;1,25\nB;2.500;1.300;6,5\n",
            {},
            '"other" and "solved"',
        ),
    ],
)
def test_the_outcomes_are_guessed_from_worst_to_best(server, text, changes, order):
    assert f"the outcomes are {order}" in picked(server, text, **changes)["understood"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"percent": True}, 'column "fail" has 400, so it is not out of 100'),
        ({"cost": "pass"}, "both as an outcome and as the cost"),
        ({"cost": "", "cost_factor": "2"}, "needs a column"),
        ({"cost": "", "cost_high": "cost"}, "needs a column"),
    ],
)
def test_a_choice_that_would_misread_or_do_nothing_is_refused(server, changes, cause):
    text = "model,fail,pass,cost\nA,400,1600,1\nB,100,1900,2\n"
    assert cause in picked(server, text, **changes)["fault"]["message"]


def test_an_outcome_whose_reward_is_missing_is_not_left_out(server):
    table = picked(server, "action,bad,fair,good,cost\nreward,0,,9,\nA,4,5,6,1\nB,1,2,7,2\n")
    assert table["preview"]["place"] == {"row": 2, "column": 2}


def test_a_percentage_is_divided_once(server):
    table = picked(server, "model,pass,cost\nA,20%,1\nB,65%,2\n", percent=True)
    rows = server.ask("pick", {**table, "step": "accept"})["problem"]["draft"]["sheet"]["rows"]
    assert rows[1]["cells"] == ["A", "80%", "20%", "1"]


def test_cells_without_their_titles_get_a_warning(server):
    warnings = picked(server, "A\t80\t20\t1\nB\t30\t70\t9\nC\t10\t90\t20\n")["warnings"]
    assert any("taken for the titles" in warning for warning in warnings)


def test_costs_that_a_table_lacks_are_left_for_the_user(server):
    table = server.ask("file", b"task,small,large\nx,0,1\ny,1,1\nz,0,0\n")["table"]
    assert table["choices"]["shape"] == "tasks"
    draft = server.ask("pick", {**table, "step": "accept"})["problem"]["draft"]
    cells = [row["cells"] for row in draft["sheet"]["rows"][1:]]
    assert cells == [["small", "2", "1", ""], ["large", "1", "2", ""]]


def test_a_slip_in_a_file_is_shown_and_corrected_at_its_cell(server):
    rows = "".join(f"spare {n},1,0,5,6\n" for n in range(40))
    table = server.ask("file", f"{TABLE}{rows}last,0,l,1,2\n".encode())["table"]
    assert table["preview"]["place"] == {"row": 45, "column": 2}
    assert table["preview"]["rows"][-1] == [45, ["last", "0", "l", "1", "2"]]
    table["choices"]["corrections"] = [{"row": 45, "column": 2, "text": "1"}]
    opened = server.ask("pick", {**table, "step": "accept"})["problem"]
    Path("right.csv").write_text(f"{TABLE}{rows}last,0,1,1,2\n")
    assert problem_of(server, opened["draft"]) == papu.Problem.load("right.csv")
    assert not opened["draft"]["lacks_rewards"]


def test_tries_are_nested_in_any_order_and_a_bad_cell_comes_before_their_sums(server):
    text = "model,tasks,pass@2,pass@1,cost\na,50,20,10,1\nb,50,45,30,4\n"
    assert '"other", "pass@2 minus pass@1" and "pass@1"' in picked(server, text)["understood"]
    slip = [{"row": 3, "column": 4, "text": "about 4"}]
    assert picked(server, text, corrections=slip)["fault"]["place"] == {"row": 3, "column": 4}


def test_words_name_the_rows_before_a_first_column_of_measurements_does(server):
    text = "seconds,model,run,tasks,accuracy,cost\n1.5,a,x,10,0.5,1\n2.5,a,y,10,0.9,2\n"
    assert server.ask("file", text.encode())["table"]["choices"]["names"] == ["model", "run"]


def test_the_pickers_fields_take_a_decimal_comma(server):
    text = "model;score;tokens\n" + "a;1,5;10\na;3,5;10\nb;2,25;30\nb;4,5;30\nb;9;99\n"
    changes = {"shape": "trials", "outcomes": [{"column": "score"}], "names": ["model"]}
    changes |= {"bins": "2,5", "cost": "tokens", "cost_factor": "0,5", "filter": "score<8,5"}
    table = picked(server, text, **changes)
    rows = server.ask("pick", {**table, "step": "accept"})["problem"]["draft"]["sheet"]["rows"]
    assert [row["cells"][:4] for row in rows[1:]] == [["a", "1", "1", "5"], ["b", "1", "1", "15"]]
