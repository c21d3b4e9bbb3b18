"""The page of `papu ui`, in headless Chromium."""

import json
import re
import shlex
from pathlib import Path

import pytest
from playwright.sync_api import expect

import papu
from samples import TABLE, command, delivery, endless

expect.set_options(timeout=60_000)

LEADERBOARD = """\
model,released,tasks,pass@1,pass@2,cost_usd
small,2025-01-10,200,40,70,2.5
medium,2025-03-02,200,90,130,9
large,2025-06-21,200,150,180,30
preview,2025-07-01,200,160,185,n/a
"""


@pytest.fixture
def visit(browser, serve):
    """Opens the page. It must raise no error, break no policy, and fetch nothing from elsewhere."""
    complaints, contexts = [], []

    def go(*arguments, width=1300, scheme="light"):
        server = serve(*arguments)
        contexts.append(
            browser.new_context(viewport={"width": width, "height": 850}, color_scheme=scheme)
        )
        contexts[-1].grant_permissions(["clipboard-read", "clipboard-write"])
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        own = (f"http://{server.host}/", "blob:")
        # A refusal is logged as a failed request, and the tests look for its message.
        is_refusal = re.compile(
            "Failed to load resource: (the server .* 4[02][23]|.*REFUSED)"
        ).match
        page.on("console", lambda line: is_refusal(line.text) or complaints.append(line.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("dialog", lambda dialog: complaints.append(dialog))
        page.on("request", lambda sent: sent.url.startswith(own) or complaints.append(sent.url))
        page.goto(server.address)
        page.server = server
        return page

    yield go
    for context in contexts:
        context.close()
    assert complaints == []


@pytest.fixture
def page(visit):
    """The page with the delivery problem, and its answer."""
    Path("delivery.csv").write_text(TABLE)
    page = visit("delivery.csv")
    expect(summary(page)).to_contain_text('Pay 20 for "on time"')
    return page


def summary(page):
    return page.locator("#summary:not(.stale)")


def field(page, label):
    return page.get_by_label(label, exact=True)


def control(page, name):
    return page.locator(f"[name='{name}']")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def drop(page, name, text):
    expect(page.locator("main:visible")).to_have_count(1)
    make = """([name, text]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
    }"""
    transfer = page.evaluate_handle(make, [name, text])
    page.locator("main:visible").dispatch_event("drop", {"dataTransfer": transfer})


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def download(page, what):
    with page.expect_download() as started:
        button(page, f"Download the {what}").click()
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename).read_text(encoding="utf-8")


def test_from_a_dropped_leaderboard_to_a_downloaded_report(visit):
    page = visit()
    drop(page, "board.csv", LEADERBOARD)
    expect(page.locator("#understood")).to_contain_text("3 actions")
    expect(page.locator("#understood")).to_contain_text('missing number: "preview"')
    guesses = {"names-0": "model", "trials": "tasks", "cost": "cost_usd", "less-0": "pass@1"}
    assert {name: control(page, name).input_value() for name in guesses} == guesses
    button(page, "Use these columns").click()
    expect(page.locator("#example-rewards")).to_be_visible()
    field(page, "Name of outcome 2").fill("retry")
    for column, reward in [(2, "120"), (3, "200")]:
        control(page, f"cell 0 {column}").fill(reward)
    control(page, "spread").fill("30")
    control(page, "round").fill("0.01")
    page.get_by_text("More settings").click()
    control(page, "time-limit").fill("12")
    control(page, "unit").fill("USD")
    report, result = download(page, "report"), download(page, "result")

    Path("board.csv").write_text(LEADERBOARD)
    flags = (
        "--outcomes retry=pass@2-pass@1,pass@1 --total tasks --rewards 0,120,200 --cost cost_usd"
    )
    flags = ["board.csv", *flags.split(), "--spread", "30%", "--skip-missing", "--json"]
    assert download(page, "problem") == command("show", *flags)
    assert result == command("solve", *flags, "--round", "0.01")
    button(page, "Copy the command").click()
    expect(page.locator("#saved")).to_have_text("Copied the command.")
    copied = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    assert copied[0] == "papu" and command(*copied[1:], "--json") == result

    saved = page.context.new_page()
    saved.set_content(report)
    assert json.loads(saved.text_content("pre")) == json.loads(result)["contract"]
    headline = saved.inner_text(".summary p")
    assert "USD" in headline and headline == summary(page).locator("p").first.inner_text()
    titles = page.locator("#sections h2:visible").all_inner_texts()
    assert titles == saved.locator("h2").all_inner_texts()
    assert page.locator("#sections svg:visible").count() == saved.locator("svg:visible").count() > 4


def test_an_edit_changes_the_answer_and_an_error_stands_at_its_cell(page):
    # The least that always buys express work is its highest cost.
    cell = field(page, "express, high")
    cell.fill("25")
    expect(summary(page)).to_contain_text('Pay 25 for "on time"')
    expect(summary(page)).to_contain_text("Regret: at most 15.")
    cell.fill("soon")
    expect(cell).to_have_attribute("aria-invalid", "true")
    expect(cell).to_have_accessible_description('“high”: "soon" is not a number.')
    expect(summary(page)).to_have_count(0)
    button(page, "Download the result").click()
    expect(page.locator("#saved")).to_contain_text("not a number")
    button(page, "Show me").click()
    expect(cell).to_be_focused()
    cell.fill("$30")
    expect(summary(page)).to_contain_text('Pay 30 for "on time"')
    expect(page.locator("[aria-invalid], tr.message")).to_have_count(0)


def test_each_control_reaches_the_answer(page):
    control(page, "spread").fill("40")
    expect(summary(page)).to_contain_text("Pay 21 for")
    control(page, "margin").fill("2")
    expect(summary(page)).to_contain_text("Pay 23")
    control(page, "margin").fill("")
    control(page, "min-payment").fill("4")
    expect(summary(page)).to_contain_text("base fee of 4")
    control(page, "max-payment").fill("3")
    expect(page.locator("[data-field=terms] .field-fault")).to_contain_text("“Least payment”")
    control(page, "max-payment").fill("")
    page.get_by_text("Terms by outcome").click()
    field(page, "Least payment for late").fill("-5")
    expect(summary(page)).to_contain_text('-5 for "late"')
    control(page, "objective").select_option(label="The most worst-case profit")
    expect(summary(page)).to_contain_text("Worst-case profit: at least 7")
    control(page, "class").select_option(label="Lottery")
    control(page, "confidence").select_option("0.95")
    expect(control(page, "confidence")).to_have_accessible_description(re.compile("without lotter"))
    control(page, "class").select_option(label="Menu")
    expect(page.locator("#refusal")).to_contain_text("probabilities, which are exact. Show me")
    control(page, "round").fill("a cent")
    expect(control(page, "round")).to_have_accessible_description(re.compile("a plain number"))


def test_the_users_own_contract_is_measured(page):
    # Paying 15 loses all of 100 - 15 when express work costs just over that.
    field(page, "Your payment for on time").fill("15")
    verdict = page.locator("#verdict:not(.stale)")
    expect(verdict).to_contain_text("Regret: at most 85")
    expect(verdict.get_by_role("row", name="most regret").first).to_contain_text("slow")
    field(page, "express, high").fill("14")
    expect(verdict).to_contain_text("Regret: at most 5.")
    expect(verdict).to_contain_text('the agent chooses "express"')
    button(page, "Start from the recommended one").click()
    expect(field(page, "Your payment for on time")).to_have_value("14")
    expect(verdict).to_contain_text("Regret: at most 4.")
    expect(page.locator("#own tfoot tr > *")).to_have_text(["Worst-case regret", "4", "4"])
    drop(page, "other.json", '{"menu": [{"lottery": [{"probability": 1, "payments": [1]}]}]}')
    expect(page.locator("#notice")).to_contain_text(
        "is for another number of outcomes: 1, and not 2"
    )
    lottery = [{"probability": 0.5, "payments": [0, pay]} for pay in (14, 18)]
    drop(page, "offer.json", json.dumps({"menu": [{"lottery": lottery}]}))
    expect(verdict).to_contain_text("Regret: at most 6.")
    field(page, "Chance of draw 1").fill("0.6")
    expect(verdict).to_contain_text("sum to 1.1")


def test_a_long_search_shows_its_bounds_and_can_be_stopped(visit):
    endless().save("hard.json")
    page = visit("hard.json")
    page.get_by_text("More settings").click()
    control(page, "time-limit").fill("inf")
    # Each change must cancel the last search, or the fifth would find no room.
    for cap in range(900, 905):
        control(page, "class").select_option("randomized")
        control(page, "max-payment").fill(str(cap))
        expect(page.locator("#standing")).to_contain_text("regret")
    expect(page.locator("#standing")).to_contain_text(re.compile(r"lottery: regret .* to .*, gap"))
    expect(page.locator("#bounds svg:visible")).to_have_count(1)
    button(page, "Stop").click()
    expect(summary(page)).to_contain_text("the search was interrupted")
    expect(button(page, "Solve again")).to_be_focused()
    result = papu.Solution.from_json(download(page, "result"))
    assert result.status == "interrupted"
    measured = papu.evaluate(papu.Problem.from_json(download(page, "problem")), result).regret
    assert result.regret.lower <= measured.upper and measured.lower <= result.regret.upper
    shown = summary(page).inner_text()
    page.reload()
    expect(summary(page)).to_have_text(shown, use_inner_text=True)
    assert papu.Solution.from_json(download(page, "result")) == result


def test_a_reload_loses_nothing(page):
    field(page, "express, high").fill("25")
    field(page, "Your payment for on time").fill("31")
    page.get_by_text("More settings").click()
    control(page, "outside-option").fill("1e")
    page.reload()
    expect(control(page, "outside-option")).to_have_value("1e")
    control(page, "outside-option").fill("1")
    expect(summary(page)).to_contain_text("Pay 26 for")
    expect(page.locator("#verdict")).to_contain_text("Regret: at most 20.")

    drop(page, "board.csv", LEADERBOARD)
    field(page, "Row 5, cost_usd").fill("45")
    control(page, "names-0").select_option("released")
    page.reload()
    expect(page.locator("#understood")).to_contain_text("4 actions")
    expect(control(page, "names-0")).to_have_value("released")
    button(page, "Use these columns").click()
    expect(field(page, "2025-07-01, cost")).to_have_value("45")
    page.reload()
    button(page, "Undo opening “board.csv”").click()
    expect(summary(page)).to_contain_text("Pay 26 for")


def test_the_grid_grows_shrinks_and_takes_pasted_cells(visit):
    page = visit()
    expect(page.locator("#start")).to_be_visible()
    paste(page, TABLE.replace(",", "\t"))
    field(page, "Your payment for on time").fill("31")
    button(page, "Add an outcome").click()
    page.keyboard.type("early")
    field(page, "express, low").focus()
    paste(page, "1\t2\t3\n")
    expect(page.locator("#notice")).to_contain_text("do not fit")
    control(page, "cell 2 0").focus()
    paste(page, "fast\t0\t1\t0\t5\t6\r\nfaster\t0\t0.5\t0.5\t7\t8\r\n")
    button(page, "Remove the outcome late").click()
    expect(field(page, "Your payment for on time")).to_have_value("31")
    button(page, "Undo removing “late”").click()
    button(page, "Remove the action slow").click()
    rows = ["action,late,on time,early,cost low,cost high", "reward,0,100,0,,"]
    rows += ["fast,0,1,0,5,6", "faster,0,0.5,0.5,7,8"]
    assert download(page, "problem as CSV").splitlines() == rows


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


def test_example_rewards_are_called_so_and_typed_ones_outlast_other_columns(visit):
    page, caveat = visit(), "the rewards are examples"
    drop(page, "board.csv", "vendor,orders,late,cost,fee\nA,200,40,12,1\nB,150,6,20,2\n")
    expect(page.locator("#understood")).to_contain_text('the outcomes are "late" and "other"')
    button(page, "Use these columns").click()
    expect(summary(page)).to_contain_text(caveat)
    assert caveat in download(page, "report")
    field(page, "reward, other").fill("500")
    expect(summary(page)).not_to_contain_text(caveat)
    page.go_back()
    control(page, "cost").select_option("fee")
    button(page, "Use these columns").click()
    expect(field(page, "B, cost")).to_have_value("2")
    expect(field(page, "reward, other")).to_have_value("500")
    expect(page.locator("#example-rewards")).to_be_hidden()


def test_a_message_names_the_control_and_not_the_flag(visit):
    page = visit()
    drop(page, "board.csv", LEADERBOARD.replace("n/a", "0").replace("small", "--where"))
    understood = page.locator("#understood")
    expect(understood).to_contain_text('such as "--where": "preview"')
    assert "--costs" not in understood.inner_text()
    button(page, "“Only rows where”").click()
    expect(control(page, "filter")).to_have_value("cost_usd>0")
    expect(understood).to_have_text(re.compile("^This gives 3 actions[^:]*$"))
    drop(page, "twice.csv", "model,mode,fail,pass,cost\na,fast,9,1,1\na,slow,1,9,5\n")
    expect(understood).to_contain_text("2 actions")
    control(page, "names-1").select_option("")
    expect(understood).to_contain_text("“Second part of the names” set to mode tells the rows")
    understood.get_by_role("button").click()
    expect(understood).to_contain_text("2 actions")


def test_an_errors_button_mends_it_and_advice_with_no_control_is_left_out(visit):
    page = visit()
    drop(page, "gap.csv", "model,fail,pass,cost\nA,4,6,1\nB,1,9,n/a\nC,2,8,3\nD,3,7,2\n")
    understood = page.locator("#understood")
    expect(understood).to_contain_text("3 actions")
    control(page, "skip_missing").uncheck()
    expect(field(page, "Row 3, cost")).to_have_accessible_description(
        '"n/a" is not a number; “Skip what is missing” leaves out such rows.'
    )
    understood.get_by_role("button", name="“Skip what is missing”").click()
    expect(understood).to_contain_text("3 actions")
    drop(page, "scores.csv", "model,accuracy,cost\nsmall,41.5,1\nlarge,80.5,9\n")
    expect(understood).to_contain_text("2 actions")
    control(page, "percent").uncheck()
    understood.get_by_role("button", name="“The numbers are out of 100”").click()
    expect(understood).to_contain_text("2 actions")


def test_names_stay_text(visit):
    names = ["<script>alert(1)</script>", "<img src=x onerror=alert(2)>", "</text><b>R&D</b>"]
    page = visit()
    drop(page, f"{names[1]}.csv", f"model,{names[2]},{names[0]},cost\n{names[1]},9,1,1\nb,1,9,20\n")
    expect(page.locator("#understood")).to_contain_text(names[0])
    expect(page.locator("#name")).to_have_text(f"{names[1]}.csv")
    expect(page.locator("body :is(script, img), #preview b")).to_have_count(0)
    button(page, "Use these columns").click()
    page.get_by_text("More settings").click()
    for name in ["unit", "title"]:
        control(page, name).fill(names[2])
    control(page, "time-limit").fill("12")
    control(page, "pay-0-1").fill("1")
    report = download(page, "report")
    expect(summary(page)).to_contain_text(names[0])
    expect(page.locator("#verdict")).to_contain_text(names[1])
    assert names[0] in [text.strip() for text in page.locator("svg text").all_text_contents()]
    control(page, "cell 1 1").fill(names[1])
    expect(page.locator("tr.message")).to_contain_text(names[1])
    expect(page.locator("body :is(script, img), #answer b")).to_have_count(0)
    assert "<script" not in report and "<img" not in report and "<b>" not in report


def test_the_policy_stops_markup_that_got_in(browser, serve):
    page = browser.new_page()
    page.goto(serve().address)
    inject = "() => { try { document.body.innerHTML = '<b>' } catch (error) { return error.name } }"
    assert page.evaluate(inject) == "TypeError"
    style = "() => (document.body.setAttribute('style', 'opacity: 0'), document.body.style.opacity)"
    assert page.evaluate(style) == ""
    page.close()


def test_without_its_token_or_its_server_the_page_says_so(page):
    page.goto(page.server.address.replace(page.server.token, "0" * 32))
    expect(page.locator("#notice")).to_contain_text("open the whole address")
    assert "express" not in page.content() and page.locator("#grid input").count() == 0
    page.goto(page.server.address)
    expect(summary(page)).to_contain_text("Pay 20")
    drop(page, "notes.pdf", "%PDF-1.7")
    expect(page.locator("#notice")).to_contain_text("“notes.pdf” was not opened: this is a PDF")
    page.server.end()
    field(page, "express, high").fill("25")
    expect(page.locator("#refusal")).to_contain_text("papu does not answer")


def test_the_keyboard_is_enough(visit):
    page = visit()

    def tab_to(wanted):
        for _ in range(30):
            page.keyboard.press("Tab")
            if wanted.evaluate("element => element === document.activeElement"):
                return
        raise AssertionError(f"Tab does not reach {wanted}")

    tab_to(page.get_by_role("button", name="vendor-finite"))
    page.keyboard.press("Enter")
    tab_to(field(page, "reward, failed"))
    for key in ["ArrowRight", "Enter", "ArrowDown", "ArrowLeft", "ArrowUp"]:
        page.keyboard.press(key)
    page.keyboard.type("200")
    expect(field(page, "gpt-4o-mini, failed")).to_have_value("200")
    page.keyboard.press("Escape")
    tab_to(control(page, "class"))
    page.keyboard.press("End")
    tab_to(button(page, "Download the result"))
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert json.loads(Path(started.value.path()).read_text())["class"] == "randomized-menu"
    unnamed = """() => [...document.querySelectorAll('input, select, textarea')]
        .filter((one) => !one.ariaLabel && !one.labels.length).map((one) => one.name)"""
    assert page.evaluate(unnamed) == []


def brightness(color):
    return sum(map(int, re.findall(r"\d+", color)[:3])) / 3


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_it_fits_a_narrow_window_and_follows_the_theme(visit, scheme):
    page = visit(width=360, scheme=scheme)
    width = "document.documentElement.scrollWidth"
    expect(page.locator("#start")).to_be_visible()
    assert page.evaluate(width) <= 360
    drop(page, "board.csv", LEADERBOARD)
    expect(page.locator("#understood")).to_contain_text("3 actions")
    assert page.evaluate(width) <= 360
    drop(page, "delivery.json", delivery().to_json())
    expect(page.locator("#headline")).to_contain_text("Pay 20")
    expect(page.locator("#headline")).to_be_in_viewport()
    label = page.locator("#sections svg:visible text").first
    ink = brightness(label.evaluate("text => getComputedStyle(text).fill"))
    paper = brightness(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert (ink - paper if scheme == "dark" else paper - ink) > 150
    assert page.evaluate(width) <= 360
