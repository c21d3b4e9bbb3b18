"""The report, in headless Chromium."""

from pathlib import Path

import numpy as np
import pytest

import papu
from samples import command, delivery

NAME = "<b>R&D</b>"


@pytest.fixture
def visit(browser):
    """Opens a file, and checks afterwards that it logged nothing and fetched nothing."""
    page, complaints, requests = browser.new_page(), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("dialog", complaints.append)
    page.on("request", lambda request: requests.append(request.url))

    def go(name, width=1000):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(Path(name).resolve().as_uri())
        return page

    yield go
    assert complaints == []
    assert set(requests) == {page.url}
    page.close()


def suppliers(count):
    random = np.random.default_rng(count)
    first, second = random.uniform(0.05, 0.45, (2, count)).round(2)
    costs = (random.uniform(0.1, 0.5, count) * (60 * second + 100 * first)).round(1)
    return papu.Problem(
        {"failed": 0, "</text><script>alert(1)</script>": 60, NAME: 100},
        np.c_[1 - first - second, second, first].round(2),
        papu.Box(costs * 0.75, costs * 1.25),
        actions=[f"{NAME} {place}" for place in range(count)],
    )


def assert_plots_are_drawn(page, width):
    plots = page.locator("figure svg:visible").all()
    assert len(plots) >= 4
    for plot in plots:
        frame = plot.bounding_box()
        assert frame["width"] > 250 and frame["height"] > 60
        assert plot.locator("rect, polyline, circle").count() > 3
        boxes = plot.locator("text").evaluate_all(
            "all => all.map(text => [text.textContent, text.getBoundingClientRect().toJSON()])"
        )
        assert len(boxes) > 3
        for text, box in boxes:
            assert frame["x"] - 1 <= box["left"], text
            assert box["right"] <= frame["x"] + frame["width"] + 1, text
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("count", [3, 51])
def test_the_page_has_its_plots_and_shows_names_as_text(visit, count):
    suppliers(count).save("problem.json")
    flags = ["--title", NAME, "--unit", "<i>", "--time-limit", "8"]
    command("report", "problem.json", "-o", "page.html", *flags)
    for width in (1000, 360):
        page = visit("page.html", width)
        assert_plots_are_drawn(page, width)
    assert page.title() == page.inner_text("h1") == NAME
    assert NAME in page.inner_text(".summary")
    assert NAME in [text.strip() for text in page.locator("svg text").all_text_contents()]
    assert page.locator("b, script").count() == 0
    assert page.pdf().startswith(b"%PDF")


@pytest.mark.parametrize("contract_class", ["menu", "randomized", "randomized-menu", "linear"])
def test_the_page_holds_the_certified_contract(visit, contract_class):
    problem = papu.example("menus-win")
    report = papu.report(problem, "page.html", contract_class=contract_class)
    page = visit("page.html")
    assert_plots_are_drawn(page, 1000)
    assert papu.Contract.from_json(page.text_content("pre")) == report.solution.contract


@pytest.mark.parametrize("objective", ["worst-case", "ratio", "expected"])
def test_the_page_is_drawn_for_every_objective(visit, objective):
    papu.report(papu.example("suppliers"), "page.html", objective=objective)
    for width in (1000, 360):
        page = visit("page.html", width)
        assert_plots_are_drawn(page, width)
    assert "regret" not in page.inner_text(".summary").lower()
    assert "Other objectives" in page.locator("h2").all_inner_texts()


def test_it_opens_with_the_recommendation(visit):
    papu.report(delivery(), "page.html", unit="USD", round=1)
    summary = " ".join(visit("page.html").inner_text(".summary").split())
    assert "20 USD" in summary and "on time" in summary and "10 USD" in summary
