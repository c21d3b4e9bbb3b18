"""The page of `papu ui`, in headless Chromium: its answers, its messages and its guards."""

import json
import re
import shlex
from pathlib import Path

import pytest
from playwright.sync_api import expect

import papu
from pages import (
    LEADERBOARD,
    accept,
    button,
    control,
    download,
    drop,
    example,
    field,
    fold,
    problem,
    summary,
    understood,
)
from samples import command, delivery, endless


def test_from_a_dropped_leaderboard_to_a_downloaded_report(visit):
    page = visit()
    drop(page, "board.csv", LEADERBOARD)
    expect(understood(page)).to_contain_text("3 actions")
    expect(understood(page)).to_contain_text('missing number: "preview"')
    guesses = {"names-0": "model", "trials": "tasks", "cost": "cost_usd", "less-0": "pass@1"}
    assert {name: control(page, name).input_value() for name in guesses} == guesses
    accept(page, cost_of="one")
    expect(page.locator("#example-rewards")).to_be_visible()
    field(page, "Name of outcome 2").fill("retry")
    for column, reward in [(1, "0"), (2, "120"), (3, "200")]:
        control(page, f"cell 0 {column}").fill(reward)
    control(page, "spread").fill("30")
    control(page, "round").fill("0.01")
    control(page, "time-limit").fill("12")
    control(page, "unit").fill("USD")
    report, result = download(page, "report"), download(page, "result")

    Path("board.csv").write_text(LEADERBOARD)
    flags = (
        "--outcomes retry=pass@2-pass@1,pass@1 --total tasks --rewards 0,120,200 --cost cost_usd"
    )
    flags = ["board.csv", *flags.split(), "--spread", "30%", "--skip-missing", "--unit", "USD"]
    flags.append("--json")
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
    fold(page, "Plots and comparisons")
    titles = page.locator("#sections h2:visible").all_inner_texts()
    # That section stands under its slider.
    titles.insert(1, "Methods that are not in the table")
    assert titles == saved.locator("h2").all_inner_texts()
    assert page.locator("#answer svg:visible").count() == saved.locator("svg:visible").count() > 4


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


def test_a_message_names_the_control_and_not_the_flag(visit):
    page = visit()
    drop(page, "board.csv", LEADERBOARD.replace("n/a", "0").replace("small", "--where"))
    said = understood(page)
    expect(said).to_contain_text('such as "--where": "preview"')
    assert "--costs" not in said.inner_text()
    button(page, "“Only rows where”").click()
    expect(control(page, "filter")).to_have_value("cost_usd>0")
    expect(said).to_have_text(re.compile("^This gives 3 actions[^:]*$"))
    drop(page, "twice.csv", "model,mode,fail,pass,cost\na,fast,9,1,1\na,slow,1,9,5\n")
    expect(said).to_contain_text("2 actions")
    control(page, "names-1").select_option("")
    expect(said).to_contain_text("“Names” set to model, mode tells the rows")
    said.get_by_role("button").click()
    expect(said).to_contain_text("2 actions")


def test_an_errors_button_mends_it_and_advice_with_no_control_is_left_out(visit):
    page = visit()
    drop(page, "gap.csv", "model,fail,pass,cost\nA,4,6,1\nB,1,9,n/a\nC,2,8,3\nD,3,7,2\n")
    said = understood(page)
    expect(said).to_contain_text("3 actions")
    control(page, "skip_missing").uncheck()
    expect(field(page, "Row 3, cost")).to_have_accessible_description(
        '"n/a" is not a number; “Skip what is missing” leaves out such rows.'
    )
    said.get_by_role("button", name="“Skip what is missing”").click()
    expect(said).to_contain_text("3 actions")
    drop(page, "scores.csv", "model,accuracy,cost\nsmall,41.5,1\nlarge,80.5,9\n")
    expect(said).to_contain_text("2 actions")
    control(page, "percent").uncheck()
    said.get_by_role("button", name="“The numbers are out of 100”").click()
    expect(said).to_contain_text("2 actions")


def test_names_stay_text(visit):
    names = ["<script>alert(1)</script>", "<img src=x onerror=alert(2)>", "</text><b>R&D</b>"]
    page = visit()
    drop(page, f"{names[1]}.csv", f"model,{names[2]},{names[0]},cost\n{names[1]},9,1,1\nb,1,9,20\n")
    expect(understood(page)).to_contain_text(names[0])
    expect(page.locator("#name")).to_have_text(f"{names[1]}.csv")
    expect(page.locator("body :is(script, img), #preview b")).to_have_count(0)
    accept(page, cost_of="one")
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
    expect(page.locator("body :is(script, img), #answer b:not(summary b)")).to_have_count(0)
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
    page = visit(folded=True)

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
    tab_to(page.locator("summary", has_text="More settings"))
    page.keyboard.press("Enter")
    tab_to(control(page, "class"))
    page.keyboard.press("End")
    tab_to(page.locator("summary", has_text="More downloads"))
    page.keyboard.press("Enter")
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
    page = visit(size=(360, 850), scheme=scheme)
    width = "document.documentElement.scrollWidth"
    expect(page.locator("#start")).to_be_visible()
    assert page.evaluate(width) <= 360
    drop(page, "board.csv", LEADERBOARD)
    expect(understood(page)).to_contain_text("3 actions")
    assert page.evaluate(width) <= 360
    drop(page, "delivery.json", delivery().to_json())
    expect(page.locator("#headline")).to_contain_text("Pay 20")
    expect(page.locator("#headline")).to_be_in_viewport()
    fold(page, "Plots and comparisons")
    label = page.locator("#sections svg:visible text").first
    ink = brightness(label.evaluate("text => getComputedStyle(text).fill"))
    paper = brightness(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert (ink - paper if scheme == "dark" else paper - ink) > 150
    assert page.evaluate(width) <= 360


def test_the_first_screen_has_the_table_the_volume_and_the_money(visit):
    page = visit(folded=True)
    example(page, "coding")
    for part in ["25,000 USD", "you keep", "Regret: at most"]:
        expect(summary(page).get_by_text(part)).to_be_in_viewport()
    expect(control(page, "volume")).to_be_in_viewport()
    fields = page.locator("#work :is(input, select):visible:not(#grid *)")
    assert [one.get_attribute("name") for one in fields.all()] == ["volume", "unit"]
    expect(page.locator("summary", has_text="Today's deal")).to_contain_text("today's price 0.5")
    fold(page, "More downloads")
    assert "central guess" not in download(page, "report").lower() + page.content().lower()


def test_a_stopped_search_keeps_its_answer_and_its_caution(visit):
    endless().save("hard.json")
    page = visit("hard.json")
    control(page, "time-limit").fill("inf")
    control(page, "class").select_option("randomized")
    expect(page.locator("#standing")).to_contain_text("lottery: regret")
    button(page, "Stop").click()
    stopped = download(page, "result")
    expect(summary(page)).to_contain_text("The counts are only a sample")
    assert "take" in page.inner_text("#proof") and "at face value" in download(page, "report")
    control(page, "title").fill("For the board")
    assert "<h1>For the board</h1>" in download(page, "report")
    control(page, "pay-0-1").fill("3")
    page.keyboard.press("ControlOrMeta+Z")
    expect(control(page, "pay-0-1")).to_have_value("")
    assert download(page, "result") == stopped
    control(page, "volume").fill("1,000")
    expect(summary(page)).to_contain_text("For 1,000 tasks")
    assert json.loads(download(page, "result"))["contract"] == json.loads(stopped)["contract"]
    button(page, "Solve again").click()
    expect(page.locator("#standing")).to_contain_text("lottery: regret")


def test_the_best_so_far_of_a_menu_of_lotteries_never_worsens(visit):
    endless().save("hard.json")
    page = visit("hard.json")
    for name, text in {"time-limit": "inf", "gap": "0", "margin": "1"}.items():
        control(page, name).fill(text)
    control(page, "class").select_option("randomized-menu")
    page.evaluate("""() => {
        const standing = document.getElementById("standing");
        window.said = [];
        const note = () => said.push(standing.textContent);
        new MutationObserver(note).observe(standing, { childList: true });
    }""")
    page.wait_for_function("() => said.join().split('menu of').length > 10")
    button(page, "Stop").click()
    final = json.loads(download(page, "result"))["regret"]
    said = [text for text in page.evaluate("said") if ": regret" in text]
    seen = [re.match(r"\d+ s, (.*): regret (\S+) to (\S+),", text).groups() for text in said]
    kinds, lowers, uppers = zip(*seen, strict=True)
    lowers, uppers = ([float(text) for text in texts] for texts in (lowers, uppers))
    assert set(kinds) == {"menu of lotteries"}
    assert uppers == sorted(uppers, reverse=True) and lowers == sorted(lowers)
    assert lowers[-1] <= final["upper"] and final["lower"] <= uppers[-1]


def test_an_outcomes_own_cap_is_said_to_win(page):
    control(page, "max-payment").fill("40")
    expect(field(page, "Greatest payment for late")).to_have_attribute("placeholder", "40")
    field(page, "Greatest payment for on time").fill("90")
    expect(page.locator("#warnings")).to_have_text(
        '"on time" may pay as much as 90: its own term wins over the 40 in “Greatest payment”.'
    )


def test_an_error_has_the_new_name_and_its_advice_can_be_typed(page):
    field(page, "Name of outcome 1").fill("tardy")
    field(page, "Least payment for tardy").fill("x")
    expect(page.locator("#refusal")).to_contain_text("Least payment for tardy: ")
    expect(page.locator("#refusal")).to_be_in_viewport()
    field(page, "Least payment for tardy").fill("")
    control(page, "spread").fill("5")
    control(page, "spread").fill("")
    expect(page.locator("#refusal")).to_contain_text("such as 20%")
    for text in ["0.2", "20%", "20"]:
        control(page, "spread").fill(text)
        assert list(problem(page).costs.high) == [0, 18]


def test_terms_take_numbers_as_the_grid_does(page):
    for name, text in {"min-payment": "$5", "max-payment": "1,000", "round": "0,5"}.items():
        control(page, name).fill(text)
    expect(page.locator("#command")).to_have_text("papu solve problem.json --round 0.5")
    assert json.loads(download(page, "problem"))["rules"] == {"min_payment": 5, "max_payment": 1000}


def test_a_contract_that_breaks_the_terms_is_still_compared(page):
    control(page, "max-payment").fill("25")
    field(page, "Your payment for late").fill("-5")
    field(page, "Your payment for on time").fill("30")
    expect(page.locator("#verdict")).to_contain_text("This breaks your terms")
    # Knowing the costs, 10 would buy express work. The recommended contract pays 20.
    expect(page.locator("#own tfoot td")).to_have_text(["10", "20"])


@pytest.mark.parametrize("name", ["vendor-finite", "suppliers"])
def test_with_scenarios_the_answer_says_what_the_agent_does(visit, name):
    page, given = visit(), papu.example(name)
    example(page, name)
    expect(summary(page)).to_contain_text(re.compile("the agent will choose", re.IGNORECASE))
    rows = page.locator("#proof table").first.locator("tbody th")
    expect(rows).to_have_text(list(given.costs.names))


def test_long_names_leave_the_figures_in_view(visit):
    long = "a_vendor_with_a_very_long_name_" * 4
    table = (
        f"action,{long}1,{long}2,cost: {long},cost: b\nreward,0,9,,\n{long},1,3,1,2\nb,3,1,0,0\n"
    )
    page = visit()
    drop(page, "long.csv", table)
    expect(page.locator("#proof table").first).to_contain_text("You earn")
    hidden = """() => [...document.querySelectorAll(":is(#summary, #proof) .scroll, #own")]
        .filter((one) => one.scrollWidth > one.clientWidth + 1).map((one) => one.innerText)"""
    assert page.evaluate(hidden) == []


def test_messages_use_the_pages_own_names(page):
    control(page, "assure").fill("90%")
    control(page, "class").select_option("randomized")
    expect(page.locator("#refusal")).to_contain_text("“Lottery” cannot be solved to assure")
    expect(page.locator("#refusal")).to_contain_text("and “Single contract”.")
