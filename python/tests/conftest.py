import os
import re
import shutil
import signal
import sysconfig
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from pages import summary
from samples import TABLE
from serving import Server

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]

# Keeps the page's folds open, so that a test need not say where each control is. Drawing the plots
# is slow, so theirs is left alone.
UNFOLD = """new MutationObserver(() => {
    const closed = document.querySelectorAll("details:not([open], :has(#sections))");
    for (const fold of closed) fold.open = true;
}).observe(document, { subtree: true, childList: true, attributeFilter: ["open"] })"""


@pytest.fixture(autouse=True)
def desk(tmp_path, tmp_path_factory, monkeypatch):
    """An empty folder to work in, with the package's own command first on the path."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PAPU_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"])


@pytest.fixture
def press_ctrl_c():
    """A function that sends Ctrl-C to this process, which takes it as it would in a terminal.

    A shell starts a background job with the signal ignored, and Python then sets no handler.
    """
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda *_: os.kill(os.getpid(), signal.SIGINT)
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="module")
def browser():
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def serve():
    """Starts `papu ui` with some arguments, and ends it after the test."""
    servers = []

    def start(*arguments):
        servers.append(Server(*arguments))
        return servers[-1]

    yield start
    for server in servers:
        server.end()


@pytest.fixture
def visit(browser, serve):
    """Opens the page. It must raise no error, break no policy, and fetch nothing from elsewhere."""
    complaints, contexts = [], []

    def go(*arguments, size=(1366, 650), scheme="light", folded=False, server=None):
        server = server or serve(*arguments)
        viewport = dict(zip(["width", "height"], size, strict=True))
        contexts.append(browser.new_context(viewport=viewport, color_scheme=scheme))
        if not folded:
            contexts[-1].add_init_script(UNFOLD)
        contexts[-1].grant_permissions(["clipboard-read", "clipboard-write"])
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        own = (f"http://{server.host}/", "blob:")
        # A refusal is logged as a failed request, and the tests look for its message.
        is_refusal = re.compile(
            "Failed to load resource: (the server .* 4[02][23]|.*(REFUSED|RESET|EMPTY|INCOMPLETE))"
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


def pytest_collection_modifyitems(items):
    for item in items:
        is_slow = any(part in item.nodeid for part in ("test_docs.py", "dask", "stubs", "firefox"))
        if is_slow or "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
