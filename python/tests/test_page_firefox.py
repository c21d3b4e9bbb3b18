"""The page's main path in Firefox, through Mozilla's Marionette."""

import json
import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest
from marionette_driver import By, Keys, Wait
from marionette_driver.errors import NoSuchElementException, StaleElementException
from marionette_driver.marionette import Marionette

from pages import LIBREOFFICE
from samples import command

PATIENCE = 120


class Firefox:
    def __init__(self, driver):
        self.driver = driver

    def until(self, condition):
        absent = (NoSuchElementException, StaleElementException)
        return Wait(self.driver, PATIENCE, ignored_exceptions=absent).until(condition)

    def find(self, selector, text=""):
        """The first element in view that has this text, once there is one."""

        def found(driver):
            each = driver.find_elements(By.CSS_SELECTOR, selector)
            return next((one for one in each if one.is_displayed() and text in one.text), None)

        return self.until(found)

    def type(self, label, text):
        box = self.find(f'[aria-label="{label}"], [name="{label}"]')
        box.send_keys(Keys.END + Keys.BACK_SPACE * len(box.get_property("value")) + text)

    def choose(self, chooser, path):
        self.driver.find_element(By.ID, chooser).send_keys(str(Path(path).absolute()))

    def download(self, button, name):
        self.find("button", button).click()
        self.until(lambda _: Path(name).exists() and Path(name).stat().st_size > 0)
        return Path(name).read_text()


@pytest.fixture
def firefox(tmp_path):
    program = os.environ.get("FIREFOX") or shutil.which("firefox") or shutil.which("firefox-esr")
    assert program, "install Firefox, or name it in $FIREFOX"
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    preferences = {
        "marionette.port": port,
        "browser.download.folderList": 2,
        "browser.download.dir": str(tmp_path),
    }
    Path("profile").mkdir()
    lines = (f"user_pref({json.dumps(pair)[1:-1]});\n" for pair in preferences.items())
    Path("profile/user.js").write_text("".join(lines))
    flags = ["--headless", "--marionette", "--no-remote", "--profile", tmp_path / "profile"]
    with subprocess.Popen([program, *flags], stderr=subprocess.DEVNULL) as process:
        try:
            driver = Marionette(port=port)
            driver.start_session(timeout=PATIENCE)
            driver.set_window_rect(width=1366, height=900)
            yield Firefox(driver)
            driver.delete_session()
        finally:
            process.terminate()


def test_from_a_workbook_through_a_restart_to_a_renewal(firefox, serve):
    server = serve()
    firefox.driver.navigate(server.address)
    firefox.find("#examples button")
    firefox.choose("file", LIBREOFFICE / "board.xlsx")
    firefox.find("#basis label", "All the trials").click()
    firefox.find("#accept").click()
    for column, (name, reward) in enumerate({"failed": "0", "retry": "0.6", "first": "1"}.items()):
        firefox.type(f"Name of outcome {column + 1}", name)
        firefox.type(f"reward, {name}", reward)
    firefox.type("volume", "50,000")
    firefox.find("#summary:not(.stale)", "For 50,000 tasks")
    firefox.find("summary", "Plots and comparisons").click()
    firefox.find("#sections figure")
    firefox.find("#saving", "Saved")
    server.end()

    firefox.driver.navigate(serve().address)
    firefox.find("#recent button", "board.xlsx").click()
    firefox.find("#to-after").click()
    Path("march.csv").write_text("outcome\n" + "failed\n" * 50 + "retry\n" * 75 + "first\n" * 375)
    firefox.choose("log-file", "march.csv")
    firefox.find("#review", "As expected")
    firefox.find("#renew").click()
    firefox.find("summary", "More downloads").click()
    problem = json.loads(firefox.download("Problem", "problem.json"))
    assert problem["history"][0]["counts"] == [50, 75, 375]
    assert problem["costs"]["high"] == [0.015, 0.054, 0.18]
    assert firefox.download("Result", "result.json") == command("solve", "problem.json", "--json")
