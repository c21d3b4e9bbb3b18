"""Edits on the page: each text stays with its own action, outcome or scenario."""

import json
import random
import re

import pytest
from playwright.sync_api import expect

from pages import (
    LEADERBOARD,
    LIBREOFFICE,
    accept,
    button,
    control,
    download,
    drop,
    example,
    field,
    paste,
    problem,
    question,
    summary,
    understood,
)
from samples import TABLE, command

COSTS = """\
vendor,bad,fair,good,list price,net price
A,5,3,2,10,8
B,2,3,5,20,17
C,1,1,8,40,31
"""


def csv(page):
    return download(page, "problem as CSV").splitlines()


def repick(page, **choices):
    button(page, "Pick other columns").click()
    expect(understood(page)).to_contain_text("This gives")
    for name, value in choices.items():
        control(page, name).select_option(value)


def test_another_sheet_brings_its_own_rewards_and_cap(visit):
    page = visit()
    drop(page, "regions.xlsx")
    control(page, "sheet").select_option("EU")
    accept(page)
    field(page, "reward, on time").fill("150")
    field(page, "air, high").fill("22")
    control(page, "volume").fill("900")
    repick(page, sheet="US")
    expect(understood(page)).to_contain_text("3 actions")
    accept(page)
    lost = ["the reward for “on time”: 150", "the high cost for “air”: 22"]
    expect(question(page).get_by_role("listitem")).to_have_text(lost)
    button(page, "Use the columns").click()
    expect(field(page, "rail, low")).to_be_visible()
    flags = [str(LIBREOFFICE / "regions.xlsx"), "--sheet", "US", "--volume", "900", "--json"]
    assert download(page, "result") == command("solve", *flags)
    button(page, "Undo picking other columns").click()
    expect(field(page, "reward, on time")).to_have_value("150")


def test_a_workbook_that_opens_at_once_leads_to_its_other_sheet(visit):
    page = visit()
    drop(page, "template.xlsx")
    expect(page.locator("#file-notes")).to_contain_text('ignored "Measured"')
    repick(page, sheet="Measured")
    expect(understood(page)).to_contain_text('"wrong" and "right"')
    accept(page, cost_of="one")
    expect(field(page, "b, cost")).to_have_value("8")
    expect(page.locator("#example-rewards")).to_be_visible()


def test_edits_stay_with_their_counts_under_other_costs(visit):
    page = visit()
    drop(page, "prices.csv", COSTS)
    accept(page, cost_of="one")
    for name, reward in {"bad": "-5", "fair": "30", "good": "90"}.items():
        field(page, f"reward, {name}").fill(reward)
    field(page, "Greatest payment for good").fill("60")
    field(page, "B, cost").fill("21")
    button(page, "Remove the outcome bad").click()
    button(page, "Add an outcome").click()
    page.keyboard.type("superb")
    field(page, "reward, superb").fill("200")
    field(page, "C, superb").fill("4")
    field(page, "Name of outcome 1").fill("passable")
    repick(page, **{"names-1": "net price"})
    accept(page)
    expect(field(page, "B / 17, cost")).to_have_value("21")
    repick(page, cost="net price", **{"names-1": ""})
    accept(page, cost_of="one")
    expect(question(page).get_by_role("listitem")).to_have_text(["the cost for “B / 17”: 21"])
    button(page, "Use the columns").click()
    assert csv(page) == [
        "action,passable,good,superb,cost low,cost high",
        "reward,30,90,200,,",
        "max payment,,60,,,",
        "A,3,2,0,6.4,9.6",
        "B,3,5,0,13.6,20.4",
        "C,1,8,4,24.8,37.2",
    ]


def test_the_same_word_in_another_column_is_another_outcome(visit):
    rows = "".join(f"{'ab'[n % 2]},{n % 3 > 0},{n % 5 == 0},{n % 4 + 1}\n" for n in range(40))
    page = visit()
    drop(page, "log.csv", f"model,passed,error,cost\n{rows}")
    accept(page)
    field(page, "reward, true").fill("7")
    repick(page, **{"column-0": "error"})
    expect(understood(page)).to_contain_text('are "true" and "false"')
    accept(page)
    expect(question(page)).to_contain_text("the reward for “true”: 7")
    button(page, "Cancel").click()
    button(page, "Back to my problem").click()
    expect(field(page, "reward, true")).to_have_value("7")


def test_costs_keep_their_spread_in_every_form(visit):
    page = visit()
    drop(page, "prices.csv", COSTS)
    accept(page, cost_of="one")
    button(page, "They are right").click()
    spread = csv(page)
    button(page, "Give each cost a range").click()
    expect(field(page, "A, high")).to_have_value("12")
    assert csv(page) == spread
    button(page, "Undo the ranges").click()
    button(page, "Add a cost scenario").click()
    expect(question(page)).to_contain_text("one cost may be low while another is high")
    button(page, "Change them").click()
    assert csv(page)[2] == "A,5,3,2,8,10,12"
    button(page, "Give each cost a range").click()
    expect(question(page)).to_contain_text("the scenario “all low”")
    button(page, "Change them").click()
    assert csv(page) == spread
    for name, low in {"A": "8", "B": "16", "C": "32"}.items():
        field(page, f"{name}, high").fill(low)
    expect(page.locator("#warnings")).to_contain_text("The costs are taken as known exactly")


def test_a_double_click_removes_one_row_and_tab_removes_none(visit):
    page = visit()
    example(page, "vendor")
    button(page, "Remove the action gpt-4o-mini").dblclick()
    field(page, "gpt-4.1-mini, high").focus()
    page.keyboard.press("Tab")
    page.keyboard.type("a new name\n")
    assert problem(page).actions[:3] == ("gpt-4.1-mini", "a new name", "gpt-5 (low)")
    field(page, "a new name, high").focus()
    for key in ["End", "ArrowRight", "ArrowRight", "Enter"]:
        page.keyboard.press(key)
    assert problem(page).actions[:2] == ("gpt-4.1-mini", "gpt-5 (low)")


def test_a_removal_names_what_is_out_of_sight(page):
    field(page, "Least payment for late").fill("-3")
    button(page, "Remove the outcome late").click()
    expect(question(page)).to_contain_text("the least payment for “late”: -3")
    page.keyboard.press("Escape")
    assert problem(page).outcomes == ("late", "on time")


def test_rewards_are_examples_until_each_is_typed(visit):
    page = visit()
    drop(page, "board.csv", LEADERBOARD)
    accept(page, cost_of="one")
    expect(summary(page)).to_contain_text("the rewards are examples")
    field(page, "reward, pass@1").fill("500")
    caution = 'the rewards of "other" and "pass@2 minus pass@1" are examples'
    expect(summary(page)).to_contain_text(caution)
    drop(page, "again.json", download(page, "problem"))
    expect(page.locator("#name")).to_have_text("again.json")
    expect(summary(page)).to_contain_text(caution)
    expect(page.locator("#grid .example")).to_have_count(2)
    assert "Do not rely on this yet" in download(page, "report")
    assert "Do not rely on this yet" in command("report", "problem.json", "-o", "-")
    named = json.loads(command("show", "problem.json", "--rewards", "other=1", "--json"))
    assert [one.get("example") for one in named["outcomes"]] == [None, True, None]
    button(page, "They are right").click()
    assert "example" not in download(page, "problem")


def test_a_cost_for_all_the_trials_is_asked_about_and_divided(visit):
    page = visit()
    drop(page, "board.xlsx")
    accept(page)
    expect(page.locator("#basis.unanswered")).to_be_in_viewport()
    expect(page.locator("#basis")).to_contain_text(
        "Is “total cost” the cost of one trial, or of all?"
    )
    accept(page, cost_of="all")
    expect(field(page, "large, cost")).to_have_value("0.15")


@pytest.mark.parametrize(
    ("column", "values", "order"),
    [
        ("grade", ["excellent", "good", "poor", "fair"], ["poor", "fair", "good", "excellent"]),
        ("errors", list("0123456789"), ["5 or more", "below 5"]),
        ("colour", ["red", "green", "amber"], ["red", "green", "amber"]),
    ],
)
def test_a_logs_outcomes_have_an_order_that_can_be_changed(visit, column, values, order):
    rows = "".join(
        f"{name},{value},{n + 1}\n" for n, name in enumerate("ab") for value in values * 3
    )
    page = visit()
    drop(page, "graded.csv", f"vendor,{column},cost\n{rows}")
    ranks = page.locator("#ranks span")
    expect(ranks).to_have_text(order)
    button(page, f"Rank {order[0]} better").click()
    order = [order[1], order[0], *order[2:]]
    accept(page)
    button(page, "They are right").click()
    found = problem(page)
    assert list(found.outcomes) == order and list(found.rewards) == sorted(set(found.rewards))


def test_an_outcome_that_is_added_last_can_be_moved_first(page):
    button(page, "Add an outcome").click()
    page.keyboard.type("lost")
    field(page, "reward, lost").fill("-50")
    field(page, "Greatest payment for lost").fill("70")
    control(page, "monotone").check()
    expect(page.locator("#warnings")).to_contain_text('"lost" is worth less than "on time"')
    button(page, "Move lost left").click()
    page.keyboard.press("Enter")
    expect(page.locator("#warnings")).to_be_empty()
    found = json.loads(download(page, "problem"))
    assert [one["name"] for one in found["outcomes"]] == ["lost", "late", "on time"]
    assert found["rules"]["max_payment"] == [70, None, None]
    expect(summary(page)).to_contain_text('nothing for "lost"')


def test_an_action_is_added_and_renamed_for_every_type(visit):
    page = visit()
    example(page, "suppliers")
    field(page, "Name of the action in row 3").fill("none")
    expect(field(page, "Name of the action in row 9")).to_have_value("none")
    button(page, "Add an action").click()
    page.keyboard.type("robot")
    for kind in ["specialist", "generalist", "newcomer"]:
        field(page, f"{kind} robot, rejected").focus()
        paste(page, "0\t0\t1\t50")
    assert problem(page).actions == ("none", "spot checks", "full checks", "robot")


def test_an_empty_grid_takes_cells_as_spreadsheets_copy_them(visit):
    page = visit()
    button(page, "Start from an empty grid").click()
    expect(page.locator("#refusal")).to_contain_text("start with what each outcome is worth")
    field(page, "reward, failure").focus()
    paste(page, "0\t5000\r\n")
    button(page, "Give each cost a range").click()
    field(page, "action 1, low").focus()
    paste(page, "1\t2\t3\n")
    expect(page.locator("#notice")).to_contain_text("do not fit")
    control(page, "cell 1 0").focus()
    paste(page, (LIBREOFFICE / "actions.txt").read_text())
    found = problem(page)
    assert found.actions == ('the 27" screen', "two lines", '"best" effort')
    assert list(found.costs.high) == [1500, 4, 6]
    # Excel quotes a cell that has a line break.
    control(page, "cell 2 0").focus()
    paste(page, '"a ""new""\nname"\t40%\t60%\r\n')
    field(page, "Tier for failure").focus()
    paste(page, (LIBREOFFICE / "tiers.txt").read_text())
    found = json.loads(download(page, "problem"))
    assert found["actions"][1] == {"name": 'a "new" name', "probabilities": [0.4, 0.6]}
    assert found["rules"] == {"same_pay": [["failure", "success"]]}


def test_a_table_that_libreoffice_copied_opens_as_its_workbook_does(visit):
    page = visit()
    expect(page.locator("#start")).to_be_visible()
    paste(page, (LIBREOFFICE / "table.txt").read_text())
    flags = [str(LIBREOFFICE / "regions.xlsx"), "--sheet", "EU", "--json"]
    assert download(page, "problem") == command("show", *flags)


def test_every_edit_can_be_undone_and_done_again(page):
    button(page, "Remove the action slow").click()
    cell = field(page, "express, high")
    cell.fill("")
    cell.press_sequentially("25")
    expect(summary(page)).to_contain_text("Pay 25")
    page.keyboard.press("ControlOrMeta+Z")
    expect(cell).to_have_value("20")
    expect(cell).to_be_focused()
    expect(summary(page)).to_contain_text("Pay 20")
    button(page, "Undo removing “slow”").click()
    expect(field(page, "slow, low")).to_have_value("0")
    page.reload()
    for what in ["removing “slow”", "the last edit"]:
        button(page, f"Redo {what}").click()
    expect(summary(page)).to_contain_text("Pay 25")


class Buyer:
    """Makes random edits, and keeps its own account of each thing's name, numbers and terms."""

    def __init__(self, page, seed):
        self.page, self.random, self.steps = page, random.Random(seed), []
        self.outcomes = [{"name": f"o{w}", "reward": 50 * w, "cap": None} for w in range(3)]
        self.actions = [{"name": f"a{a}", "row": a, "cost": None} for a in range(4)]
        for w, outcome in enumerate(self.outcomes):
            outcome["id"] = w
            for a, action in enumerate(self.actions):
                action[w] = 2 + a + 3 * w
        self.price, self.is_long, self.made = 0, False, 10
        rows = [
            f"a{a},x{a},{2 + a},{5 + a},{8 + a},{15 + 3 * a},{a + 1},{a + 11}" for a in range(4)
        ]
        drop(page, "table.csv", "\n".join(["model,mode,o0,o1,o2,tasks,price0,price1", *rows]))
        accept(page, cost_of="one")
        # No answer is needed here.
        control(page, "time-limit").fill("0")
        button(page, "They are right").click()
        page.get_by_label("They are as in the table").check()

    def number(self):
        self.made += 1
        return self.made

    def type(self, label, value):
        field(self.page, label).fill(str(value))
        return value

    def set_reward(self, outcome, _):
        outcome["reward"] = self.type(f"reward, {outcome['name']}", self.number())

    def set_cap(self, outcome, _):
        outcome["cap"] = self.type(f"Greatest payment for {outcome['name']}", self.number())

    def set_count(self, outcome, action):
        action[outcome["id"]] = self.type(f"{action['name']}, {outcome['name']}", self.number())

    def set_cost(self, _, action):
        action["cost"] = self.type(f"{action['name']}, cost", 100 + self.number())

    def rename_outcome(self, outcome, _):
        label = f"Name of outcome {self.outcomes.index(outcome) + 1}"
        outcome["name"] = self.type(label, f"n{self.number()}")

    def rename_action(self, _, action):
        label = f"Name of the action in row {self.actions.index(action) + 3}"
        action["name"] = self.type(label, f"n{self.number()}")

    def move(self, things, one, way):
        at = things.index(one)
        if at > 0:
            button(self.page, f"Move {one['name']} {way}").click()
            things[at - 1 : at + 1] = [one, things[at - 1]]

    def move_outcome(self, outcome, _):
        self.move(self.outcomes, outcome, "left")

    def move_action(self, _, action):
        self.move(self.actions, action, "up")

    def add_outcome(self, *_):
        button(self.page, "Add an outcome").click()
        outcome = {"id": self.number(), "cap": None, "name": f"n{self.made}"}
        self.page.keyboard.type(outcome["name"])
        self.outcomes.append(outcome)
        self.set_reward(outcome, None)
        for action in self.actions:
            action[outcome["id"]] = 0

    def remove_outcome(self, outcome, _):
        if sum(one["id"] < 3 for one in self.outcomes if one is not outcome) > 0:
            button(self.page, f"Remove the outcome {outcome['name']}").click()
            if outcome["cap"]:
                expect(question(self.page)).to_contain_text(f": {outcome['cap']}")
                button(self.page, "Remove").click()
            expect(field(self.page, f"reward, {outcome['name']}")).to_have_count(0)
            self.outcomes.remove(outcome)

    def remove_action(self, _, action):
        if len(self.actions) > 2:
            button(self.page, f"Remove the action {action['name']}").click()
            self.actions.remove(action)

    def pick(self, choices, lost):
        repick(self.page, **choices)
        accept(self.page, cost_of="one")
        if lost:
            named = question(self.page).get_by_role("listitem")
            expect(named).to_have_count(len(lost))
            assert sorted(named.all_inner_texts()) == sorted(lost)
            button(self.page, "Use the columns").click()
        expect(self.page.locator("#grid")).to_be_visible()

    def pick_costs(self, *_):
        typed = [one for one in self.actions if one["cost"]]
        self.price = 1 - self.price
        lost = [f"the cost for “{one['name']}”: {one['cost']}" for one in typed]
        self.pick({"cost": f"price{self.price}"}, lost)
        for action in typed:
            action["cost"] = None

    def pick_names(self, *_):
        self.is_long = not self.is_long
        lost = [f"the name “{one['name']}”" for one in self.actions if one["name"][0] == "n"]
        self.pick({"names-1": "mode" if self.is_long else ""}, lost)
        for action in self.actions:
            action["name"] = f"a{action['row']}" + f" / x{action['row']}" * self.is_long

    def account(self):
        outcomes = [(one["name"], one["reward"], one["cap"]) for one in self.outcomes]
        return outcomes, [
            (
                action["name"],
                [action[outcome["id"]] for outcome in self.outcomes],
                action["cost"] or action["row"] + 1 + 10 * self.price,
            )
            for action in self.actions
        ]

    def on_the_page(self):
        found = json.loads(download(self.page, "problem"))
        caps, [costs] = found.get("rules", {}).get("max_payment"), found["costs"]["scenarios"]
        caps = caps if isinstance(caps, list) else [caps] * len(found["outcomes"])
        outcomes = zip(found["outcomes"], caps, strict=True)
        actions = zip(found["actions"], costs, strict=True)
        return (
            [(one["name"], one["reward"], cap) for one, cap in outcomes],
            [(one["name"], one["counts"], cost) for one, cost in actions],
        )

    def step(self):
        kinds = [name for name in dir(self) if re.match("(set|rename|move|add|remove|pick)_", name)]
        self.steps.append(self.random.choice(kinds))
        chosen = self.random.choice(self.outcomes), self.random.choice(self.actions)
        getattr(self, self.steps[-1])(*chosen)


@pytest.mark.parametrize("seed", range(2))
def test_random_edits_leave_everything_with_its_owner(visit, seed):
    page = visit()
    buyer = Buyer(page, seed)
    first = buyer.account()
    for count in range(1, 25):
        buyer.step()
        if count % 12 == 0:
            expect(page.locator("#saving")).to_have_text("Saved")
            page.reload()
        if count % 4 == 0:
            assert buyer.on_the_page() == buyer.account(), buyer.steps
    undone = 0
    while button(page, "Undo keeping the rewards").count() == 0:
        page.keyboard.press("ControlOrMeta+Z")
        undone += 1
    page.keyboard.press("ControlOrMeta+Shift+Z")
    assert buyer.on_the_page() == first
    for _ in range(undone):
        page.keyboard.press("ControlOrMeta+Shift+Z")
    assert buyer.on_the_page() == buyer.account()


def test_scenarios_keep_their_costs_and_weights_as_they_move(visit):
    page = visit()
    drop(page, "plans.csv", TABLE.replace("cost low,cost high", "cost: calm,cost: busy"))
    button(page, "Weigh the scenarios").click()
    field(page, "weight, busy").fill("3")
    button(page, "Move busy left").click()
    field(page, "Name of scenario 1").fill("rush")
    repick(page)
    accept(page)
    costs = json.loads(download(page, "problem"))["costs"]
    assert costs["names"] == ["rush", "calm"] and costs["weights"] == [3, 1]
    assert costs["scenarios"] == [[0, 20], [0, 10]]
