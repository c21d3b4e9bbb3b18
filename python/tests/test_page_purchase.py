"""A purchase on the page, from its files to its renewal, against the command."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

import papu
from pages import (
    accept,
    button,
    control,
    download,
    drop,
    example,
    field,
    fold,
    problem,
    question,
    summary,
    understood,
)
from samples import command


def saved_as(name, text):
    Path(name).write_text(text)
    return name


def log_of(counts, title="result"):
    labels = [label for label, count in counts.items() for _ in range(count)]
    rows = (f"{n},2027-03-{n % 28 + 1:02},{label}\n" for n, label in enumerate(labels))
    return f"task,day,{title}\n" + "".join(rows)


def test_from_a_leaderboard_to_a_renewal(visit):
    page = visit(folded=True)
    drop(page, "board.xlsx")
    accept(page, cost_of="all")
    for column, (name, reward) in enumerate({"failed": 0, "retry": 0.6, "first": 1}.items(), 1):
        field(page, f"Name of outcome {column}").fill(name)
        field(page, f"reward, {name}").fill(str(reward))
    control(page, "volume").fill("50,000")
    control(page, "unit").fill("USD")
    fold(page, "How sure are the costs?")
    control(page, "spread").fill("50%")
    fold(page, "Today's deal")
    control(page, "today-payments").fill("$0.50")
    fold(page, "Terms")
    control(page, "round").fill("0.01")
    expect(summary(page).get_by_role("row", name="you pay")).to_contain_text("25,000 USD")

    table = "action,failed,retry,first,cost\nreward,0,0.6,1,\n"
    table += "small,130,30,40,0.0125\nmedium,70,40,90,0.045\nlarge,20,30,150,0.15\n"
    deal = ["--spread", "50%", "--volume", "50000", "--unit", "USD", "--today-payments", "0.5"]
    command("show", saved_as("own.csv", table), *deal, "-o", "own.json")
    steps = ["own.json", "--round", "0.01"]

    fold(page, "Guard against methods")
    expect(page.locator("#assurance svg:visible")).to_have_count(1)
    field(page, "From the least regret to the most assured").fill("90")
    command("report", *steps, "--assure", "90%", "-o", "own.md")
    assert download(page, "term sheet") == Path("own.md").read_text()
    field(page, "From the least regret to the most assured").press("Home")
    expect(control(page, "assure")).to_have_value("")

    button(page, "After signing").click()
    fold(page, "Start with a trial offer")
    control(page, "trials").fill("2,000")
    button(page, "Find the trial offer").click()
    expect(page.locator("#pilot")).to_contain_text("Regret: at most")
    assert "# Term sheet" in download(page, "trial's term sheet")
    command("pilot", *steps, "--trials", "2000", "-o", "trial.json")

    log = saved_as("march.csv", log_of({"failed": 205, "retry": 290, "first": 1505}))
    drop(page, log, Path(log).read_text())
    expect(page.locator("#unsigned")).to_be_visible()
    button(page, "These are the signed payments").click()
    columns = ["--outcome", "result", "--date", "day"]
    review = command("review", "own.json", "trial.json", log, *columns, "-o", "next.json", "--json")
    review = json.loads(review)
    assert review["as_expected"]
    expect(page.locator("#review")).to_contain_text(
        f"You owe {review['owed']:,g} USD for 2,000 tasks"
    )
    expect(page.locator("#renewal")).to_contain_text("Regret: at most")
    promised = page.inner_text("#renewal p")
    page.reload()
    button(page, "Renew with this period").click()
    expect(summary(page).locator("p").first).to_have_text(promised)
    fold(page, "More downloads")
    assert download(page, "problem") == Path("next.json").read_text()
    assert download(page, "result") == command("solve", "next.json", *steps[1:], "--json")
    button(page, "After signing").click()
    expect(page.locator("#reviewed")).to_be_hidden()
    expect(page.locator("#periods-set")).to_contain_text("1")


def test_a_past_period_follows_its_outcomes(visit):
    page = visit()
    period = papu.Period([0, 0, 50], [340, 915, 1245], name="March")
    drop(page, "vendor.json", papu.example("vendor").with_period(period).to_json())
    field(page, "Name of outcome 3").fill("first")
    button(page, "Move first left").click()
    assert problem(page).history == (papu.Period([0, 50, 0], [340, 1245, 915], name="March"),)
    button(page, "Remove the outcome first").click()
    expect(question(page)).to_contain_text("a past period's count for “March”, “first”: 1245")
    button(page, "Cancel").click()
    button(page, "Add an outcome").click()
    button(page, "They are right").click()
    button(page, "Show me").click()
    expect(field(page, "Period 1, payment for outcome 4")).to_be_focused()
    button(page, "Remove the period March").click()
    button(page, "The contract").click()
    assert problem(page).history == ()


def test_a_period_may_be_typed_or_have_words_of_its_own(page):
    button(page, "After signing").click()
    field(page, "Tasks that were on time").fill("1,000")
    expect(page.locator("#review")).to_contain_text("You owe 20,000 for 1,000 tasks")
    drop(page, "april.csv", "outcome\n" + "y\n" * 7 + "n\n")
    fault = page.locator("#review-fault")
    expect(fault).to_contain_text("“The log's own words”")
    for name, word in {"late": "n", "on time": "y"}.items():
        field(page, f"The log's word for {name}").fill(word)
    expect(page.locator("#review")).to_contain_text("You owe 140 for 8 tasks")
    expect(page.locator("#review")).to_contain_text("Not as expected")
    # The signed payments stay when the recommendation moves.
    button(page, "The contract").click()
    field(page, "express, high").fill("25")
    expect(summary(page)).to_contain_text("Pay 25")
    button(page, "After signing").click()
    expect(page.locator("#review")).to_contain_text("You owe 140 for 8 tasks")
    field(page, "The agent declined them").check()
    expect(page.locator("#review")).to_contain_text("you owe nothing")


def test_a_judge_and_its_audits(page):
    field(page, "A judge grades the work, and may be wrong").check()
    field(page, "Greatest payment for on time").fill("60")
    shares = {"late": ["88%", "12%"], "on time": ["5%", "95%"]}
    for outcome, row in shares.items():
        for verdict, share in zip(["rejected", "accepted"], row, strict=True):
            field(page, f"{outcome}, judged {verdict}").fill(share)
    field(page, "Audit rate of accepted").fill("10")
    expect(page.locator("#refusal")).to_contain_text("Audit rate of accepted: it must be from 0%")
    field(page, "Audit rate of accepted").fill("10%")
    control(page, "audit-cost").fill("4")
    command("show", "delivery.csv", "--max-payment", "on time=60", "-o", "capped.json")
    flags = ["--judge", "88%,95%", "--audit-rate", "accepted=10%", "--audit-cost", "4", "--json"]
    assert download(page, "result") == command("solve", "capped.json", *flags)
    sweep = json.loads(command("sweep", "capped.json", "--audit", *flags))
    rate = f"{100 * sweep['points'][sweep['best']]['rate']:g}%"
    button(page, f"Set the audit rate to {rate}").click()
    expect(field(page, "Audit rate of accepted")).to_have_value(rate)


def test_a_judged_period_is_reviewed_by_case(visit):
    page = visit()
    example(page, "support")
    result = saved_as("signed.json", download(page, "result"))
    button(page, "After signing").click()
    drop(page, result, Path(result).read_text())
    expect(field(page, "Signed payment for accepted / open")).not_to_have_value("")
    counts = {"rejected,": 250, "accepted,": 675, "accepted,open": 3, "accepted,resolved": 72}
    log = saved_as("may.csv", log_of(counts, "judged,found"))
    drop(page, log, Path(log).read_text())
    button(page, "Renew with this period").click()
    columns = ["--verdict", "judged", "--outcome", "found", "--date", "day"]
    command(
        "review",
        saved_as("support.json", papu.example("support").to_json()),
        result,
        log,
        *columns,
        "-o",
        "next.json",
    )
    assert download(page, "problem") == Path("next.json").read_text()


def run(model, share):
    samples = [{"id": n, "ok": n % 10 < share, "tokens": 900 + n} for n in range(40)]
    notes = [{"step": 1, "cost": 0}, {"step": 2, "cost": 0}]
    return json.dumps({"eval": {"model": model}, "data": {"samples": samples}, "notes": notes})


def test_several_files_with_a_path_and_a_price_list(visit):
    files = [("one.json", run("small", 3)), ("two.json", run("large", 8))]
    prices = saved_as("prices.csv", "name;price\nlarge;0,004\nsmall;0,001\n")
    page = visit()
    drop(page, *files[0], more=files[1:])
    control(page, "path").fill("data.samples")
    expect(understood(page)).to_contain_text("2 actions")
    page.set_input_files("#prices", prices)
    expect(control(page, "join_on")).to_have_value("name")
    control(page, "cost").select_option("tokens")
    control(page, "cost_factor").fill("price")
    accept(page)
    button(page, "They are right").click()
    flags = "--sheet data.samples --action eval.model --outcome ok --rewards false=0,true=100"
    flags += " --join prices.csv --on eval.model=name --cost tokens*price"
    names = [saved_as(*file) for file in files]
    assert download(page, "problem") == command("estimate", *names, *flags.split())


WIDE = ",".join(f"c{n}" for n in range(300))
PARTS = [(model, way, run) for model in "ab" for way in "xy" for run in "pq"]


@pytest.mark.parametrize(
    ("text", "choices", "actions"),
    [
        (",score,cost\n" + "a,1,1\nb,9,5\n" * 9 + "a,9,1\n", {"names-0": "column A"}, "a,b"),
        (
            f"{WIDE},model,fail,pass\n"
            + "".join(f"{'1,' * 300}{n},3,{9 + len(n)}\n" for n in ["a", "bb"]),
            {
                "names-0": "model",
                "column-0": "pass",
                "trials": "one number ",
                "trial-count": "1,000",
            },
            "a,bb",
        ),
        (
            "notes,on,this,old,run\nmodel,fail,pass\na,9,1\nb,1,9\n",
            {"header": "2"},
            "a,b",
        ),
    ],
    ids=["untitled", "wide", "header"],
)
def test_any_column_and_any_header_can_be_picked(visit, text, choices, actions):
    page = visit()
    drop(page, "table.csv", text)
    for name, value in choices.items():
        is_list = control(page, name).evaluate("one => one.matches('select')")
        (control(page, name).select_option if is_list else control(page, name).fill)(value)
    accept(page)
    names = page.locator("#grid tbody .text input")
    expect(names).to_have_count(2)
    assert ",".join(one.input_value() for one in names.all()) == actions


def test_advice_gives_a_name_all_of_its_parts(visit):
    rows = "".join(f"{','.join(parts)},{n + 1},{9 - n},{n + 1}\n" for n, parts in enumerate(PARTS))
    page = visit()
    drop(page, "runs.csv", f"model,way,run,fail,pass,cost\n{rows}")
    expect(understood(page)).to_contain_text("8 actions")
    for _ in range(2):
        control(page, "names-1").select_option("")
    expect(understood(page).get_by_role("button")).to_be_in_viewport()
    understood(page).get_by_role("button").click()
    expect(understood(page)).to_contain_text("8 actions")
    expect(control(page, "names-2")).to_have_value("run")
