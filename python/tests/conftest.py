import os
import signal
import sysconfig

import pytest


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
