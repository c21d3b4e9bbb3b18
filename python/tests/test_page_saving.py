"""The page's work outlives its tab and its papu."""

import json
import os
import shutil
import stat
from pathlib import Path

import pytest
from playwright.sync_api import expect

from pages import (
    LEADERBOARD,
    accept,
    button,
    control,
    download,
    drop,
    example,
    field,
    paste,
    question,
    saved,
    summary,
    understood,
)
from samples import TABLE

RELEASED = Path(__file__).with_name("work")


def stored():
    return sorted(Path(os.environ["PAPU_HOME"]).rglob("*.json"))


def test_work_outlives_papu_and_can_be_picked_again(visit):
    page = visit()
    drop(page, "board.csv", LEADERBOARD)
    accept(page, cost_of="all")
    field(page, "reward, pass@1").fill("7")
    control(page, "margin").fill("1e")
    saved(page)
    page.server.end()

    page = visit()
    button(page, "board.csv").click()
    expect(control(page, "margin")).to_have_value("1e")
    button(page, "Pick other columns").click()
    accept(page, cost_of="one")
    expect(field(page, "large, cost")).to_have_value("30")
    expect(field(page, "reward, pass@1")).to_have_value("7")


def test_a_file_that_is_opened_anew_points_to_the_earlier_work(page, visit):
    field(page, "express, high").fill("25")
    saved(page)
    page = visit("delivery.csv")
    button(page, "Go on with that").click()
    expect(summary(page)).to_contain_text("Pay 25")


def test_work_is_downloaded_whole_while_papu_is_down(visit, monkeypatch):
    page = visit()
    drop(page, "board.csv", LEADERBOARD)
    accept(page, cost_of="all")
    expect(summary(page)).to_be_visible()
    saved(page)
    page.server.end()
    field(page, "reward, pass@1").fill("7")
    expect(page.locator("#unsaved")).to_be_in_viewport()
    with page.expect_download() as started:
        button(page, "Download my work").click()
    started.value.save_as(started.value.suggested_filename)

    monkeypatch.setenv("PAPU_HOME", "another computer")
    page = visit("board.papu.json")
    button(page, "Pick other columns").click()
    accept(page, cost_of="one")
    expect(field(page, "large, cost")).to_have_value("30")
    expect(field(page, "reward, pass@1")).to_have_value("7")


def test_a_reload_or_a_closed_tab_loses_nothing(page):
    field(page, "express, high").fill("25")
    field(page, "Your payment for on time").fill("31")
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
    expect(understood(page)).to_contain_text("4 actions")
    accept(page, cost_of="one")
    field(page, "2025-07-01, cost").fill("46")
    saved(page)
    address, other = page.url, page.context.new_page()
    page.close()
    other.goto(address)
    expect(field(other, "2025-07-01, cost")).to_have_value("46")
    button(other, "Open another").click()
    button(other, "delivery.csv").click()
    expect(summary(other)).to_contain_text("Pay 26 for")


def test_a_large_paste_does_not_keep_later_work_from_being_saved(visit):
    page = visit()
    expect(page.locator("#start")).to_be_visible()
    row = "\t1\t" + "a long prompt " * 70 + "\n"
    paste(page, "model\tok\tcost\tprompt\n" + f"a\t0{row}b\t1{row}" * 3200)
    expect(understood(page)).to_contain_text("2 actions")
    button(page, "Open another").click()
    example(page, "vendor")
    page.reload()
    expect(summary(page)).to_contain_text("Pay 78")
    button(page, "Open another").click()
    button(page, "pasted cells").click()
    expect(page.locator("#preview-count")).to_contain_text("of 6400 rows")


def test_two_tabs_never_overwrite_each_other(page):
    saved(page)
    other = page.context.new_page()
    other.goto(page.url)
    field(other, "express, high").fill("25")
    expect(summary(other)).to_contain_text("Pay 25")
    saved(other)
    field(page, "express, high").fill("26")
    expect(page.locator("#name")).to_have_text("delivery.csv (copy)")
    saved(page)
    for tab, price in [(other, 25), (page, 26)]:
        tab.reload()
        expect(summary(tab)).to_contain_text(f"Pay {price}")


@pytest.mark.skipif(os.name != "posix", reason="it reads the modes of files")
def test_only_the_owner_reads_it_and_deleting_leaves_nothing(page):
    saved(page)
    assert len(stored()) == 2
    for path in [*stored(), *stored()[0].parents[:2]]:
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path
    button(page, "Open another").click()
    button(page, "Delete delivery.csv").click()
    question(page).get_by_role("button", name="Delete").click()
    expect(page.locator("#recent")).to_be_hidden()
    expect(button(page, "Back to my problem")).to_be_hidden()
    assert stored() == []


def test_with_saving_off_nothing_is_written(visit):
    page = visit("--no-save")
    drop(page, "delivery.csv", TABLE)
    field(page, "express, high").fill("25")
    expect(page.locator("#saving")).to_have_text("Kept until papu ends")
    page.reload()
    expect(summary(page)).to_contain_text("Pay 25")
    assert os.listdir(os.environ["PAPU_HOME"]) == []


def test_a_folder_that_cannot_be_written_is_said_and_tried_again(visit):
    blocker = Path(os.environ["PAPU_HOME"], "work")
    blocker.write_text("")
    page = visit()
    example(page, "vendor")
    expect(page.locator("#unsaved")).to_contain_text(str(blocker))
    blocker.unlink()
    saved(page)


def test_work_in_the_first_format_opens_whole(visit):
    page = visit()
    drop(page, "first.papu.json", (RELEASED / "first.papu.json").read_text())
    assert json.loads(download(page, "problem")) == json.loads(
        (RELEASED / "problem.json").read_text()
    )
    expect(field(page, "Your payment for accepted")).to_have_value("1.5")
    button(page, "After signing").click()
    expect(page.locator("#review")).to_contain_text("for 3 tasks")
    button(page, "The contract").click()
    button(page, "Pick other columns").click()
    expect(understood(page)).to_contain_text("2 actions")


def test_damaged_or_newer_work_is_refused_by_name_and_can_be_deleted(page):
    text = download(page, "work")
    newer = json.loads(text) | {"format": "papu-work/2"}
    drop(page, "new.papu.json", json.dumps(newer, sort_keys=True))
    expect(page.locator("#notice")).to_contain_text("upgrade papu")
    drop(page, "cut.papu.json", text[:-30])
    expect(page.locator("#notice")).to_contain_text("this work is damaged")
    saved(page)
    (file,) = (path for path in stored() if path.name == "work.json")
    Path(shutil.copytree(file.parent, file.parent.with_name("0" * 32)), "work.json").write_text("{")
    button(page, "Open another").click()
    expect(page.locator("#recent li")).to_contain_text(["delivery.csv", "this work is damaged"])
