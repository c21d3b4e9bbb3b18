import os
import shutil
import signal
import sysconfig

import pytest
from playwright.sync_api import sync_playwright

from serving import Server

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """An empty folder to work in, with the package's own command first on the path."""
    monkeypatch.chdir(tmp_path)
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


def pytest_collection_modifyitems(items):
    for item in items:
        is_slow = any(part in item.nodeid for part in ("test_docs.py", "dask", "stubs"))
        if is_slow or "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
