"""What a user does on the page of `papu ui`, through Playwright."""

import base64
from pathlib import Path

from playwright.sync_api import expect

import papu

expect.set_options(timeout=60_000)

LIBREOFFICE = Path(__file__).with_name("libreoffice")

LEADERBOARD = """\
model,released,tasks,pass@1,pass@2,cost_usd
small,2025-01-10,200,40,70,2.5
medium,2025-03-02,200,90,130,9
large,2025-06-21,200,150,180,30
preview,2025-07-01,200,160,185,n/a
"""


def summary(page):
    return page.locator("#summary:not(.stale)")


def field(page, label):
    return page.get_by_label(label, exact=True)


def control(page, name):
    return page.locator(f"[name='{name}']:visible")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def fold(page, title):
    page.locator("summary:visible").filter(has_text=title).click()


def example(page, name):
    page.locator(".examples button").filter(has=page.get_by_text(name, exact=True)).click()
    expect(page.locator("#name")).to_have_text(name)


def drop(page, name, content=None, more=()):
    """Drops a text under a name, or else a file of LibreOffice's. `more` has other such pairs."""
    expect(page.locator("main:visible")).to_have_count(1)
    first = (LIBREOFFICE / name).read_bytes() if content is None else content.encode()
    files = [(name, first), *((other, text.encode()) for other, text in more)]
    make = """(files) => {
        const transfer = new DataTransfer();
        for (const [name, data] of files) {
            const bytes = Uint8Array.from(atob(data), (c) => c.charCodeAt(0));
            transfer.items.add(new File([bytes], name));
        }
        return transfer;
    }"""
    encoded = [[own, base64.b64encode(data).decode()] for own, data in files]
    transfer = page.evaluate_handle(make, encoded)
    page.locator("main:visible").dispatch_event("drop", {"dataTransfer": transfer})


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def download(page, what):
    with page.expect_download() as started:
        button(page, f"Download the {what}").click()
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename).read_text(encoding="utf-8")


def problem(page):
    return papu.Problem.from_json(download(page, "problem"))


def understood(page):
    return page.locator("#understood:not(.stale)")


def accept(page, cost_of=None):
    """Uses the picked columns, after saying what a cost is for if that is asked."""
    expect(understood(page)).to_contain_text("This gives")
    if cost_of:
        page.locator(f"[name=cost_basis][value={cost_of}]").check()
    button(page, "Use these columns").click()


def question(page):
    return page.get_by_role("dialog")


def saved(page):
    expect(page.locator("#saving")).to_have_text("Saved")
