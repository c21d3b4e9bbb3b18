"""Has LibreOffice write the workbooks and the copied cells in this folder.

Run it with a Python that has LibreOffice's module `uno`, such as Debian's /usr/bin/python3. The
figures are made up.
"""

import subprocess
import tempfile
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale

HERE = Path(__file__).resolve().parent
PIPE = "pipe,name=papu-fixtures;urp;"
TITLES = ["action", "late", "on time", "cost low", "cost high"]
MONEY, SHARE = "[$$-409]#,##0.00", "0%"

WORKBOOKS = {
    "regions.xlsx": {
        "EU": [
            TITLES,
            ["reward", 0, 120],
            ["road", 0.5, "=1-B3", 1, 3],
            ["air", 0.1, "=1-B4", 12, 20],
            ["max payment", "", 25],
        ],
        "US": [
            TITLES,
            ["reward", -40, 300],
            ["road", 0.7, "=1-B3", 2, 4],
            ["air", 0.2, "=1-B4", 15, 30],
            ["rail", 0.4, "=1-B5", 6, 9],
            ["max payment", "", 80],
        ],
    },
    "template.xlsx": {
        "Blank form": [TITLES, ["reward", 0, 1], ["example", 0.5, 0.5, 1, 2]],
        "Measured": [["vendor", "wrong", "right", "price"], ["a", 35, 65, 2], ["b", 5, 95, 8]],
    },
    "board.xlsx": {
        "Board": [
            ["Results of the spring trial"],
            [],
            ["model", "tasks", "pass@1", "pass@2", "total cost"],
            ["small", 200, 40, 70, 2.5],
            ["medium", 200, 90, 130, 9],
            ["large", 200, 150, 180, 30],
        ]
    },
}
COPIED = {
    "actions.txt": [
        ['the 27" screen', 0.25, 0.75, 1200, 1500],
        ["two\nlines", 0.5, 0.5, 3, 4],
        ['"best" effort', 0.1, 0.9, 5, 6],
    ],
    "tiers.txt": [["A"], ["A"]],
    "table.txt": WORKBOOKS["regions.xlsx"]["EU"],
}


def filled(desktop, sheets):
    hidden = (PropertyValue("Hidden", 0, True, 0),)
    book = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, hidden)
    english = Locale("en", "US", "")
    formats = book.NumberFormats
    looks = {
        code: max(formats.queryKey(code, english, False), 0) or formats.addNew(code, english)
        for code in (MONEY, SHARE)
    }
    for place, (name, rows) in enumerate(sheets.items()):
        book.Sheets.insertNewByName(name, place)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                cell = book.Sheets[place].getCellByPosition(c, r)
                is_text = isinstance(value, str) and not value.startswith("=")
                setattr(cell, "String" if is_text else "Formula", str(value))
                if not is_text and (isinstance(value, str) or 0 < value < 1):
                    cell.NumberFormat = looks[SHARE]
                elif not is_text and (c == 4 or (c == 3 and "pass@2" not in str(rows))):
                    cell.NumberFormat = looks[MONEY]
    book.Sheets.removeByName(book.Sheets[len(sheets)].Name)
    return book


def copied(book, rows):
    view, sheet = book.CurrentController, book.Sheets[0]
    view.setActiveSheet(sheet)
    view.select(sheet.getCellRangeByPosition(0, 0, len(rows[0]) - 1, len(rows) - 1))
    data = view.getTransferable()
    flavors = data.getTransferDataFlavors()
    return data.getTransferData(next(f for f in flavors if f.MimeType.startswith("text/plain;")))


def connect():
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    while True:
        try:
            context = resolver.resolve(f"uno:{PIPE}StarOffice.ComponentContext")
            return context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        except NoConnectException:
            time.sleep(0.2)


with tempfile.TemporaryDirectory() as profile:
    flags = ["--headless", f"--accept={PIPE}", f"-env:UserInstallation={Path(profile).as_uri()}"]
    with subprocess.Popen(["soffice", *flags]):
        desktop = connect()
        try:
            for name, sheets in WORKBOOKS.items():
                excel = (PropertyValue("FilterName", 0, "Calc MS Excel 2007 XML", 0),)
                filled(desktop, sheets).storeToURL((HERE / name).as_uri(), excel)
            for name, rows in COPIED.items():
                (HERE / name).write_bytes(copied(filled(desktop, {"Copied": rows}), rows).encode())
        finally:
            desktop.terminate()
