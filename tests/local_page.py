"""The local page, served on loopback for a test; and invented tables to give it."""

import socket
import threading
import time
from contextlib import contextmanager
from html.parser import HTMLParser

import httpx
import numpy as np
import openpyxl

from rorqual.web.guards import LOOPBACK, Door
from rorqual.web.serve import server_for

LAPTOP = {"width": 1280, "height": 680}
PATIENCE_SECONDS = 120  # a first assessment may wait for kernels to compile
CATCHES = "year,catch\n" + "".join(f"{year},300\n" for year in range(1950, 1980))
RISING = "year,estimate,cv\n1990,2000,0.15\n2000,3200,0.15\n2005,4100,0.15\n2015,5900,0.15\n"
FALLING = "year,estimate,cv\n" + "".join(
    f"{year},{6000 * np.exp(-0.06 * (year - 1995) + 0.04 * (-1) ** place):.0f},0.08\n"
    for place, year in enumerate(range(1995, 2020, 2))
)
STOCK = """\
# Typed by hand.
format = 1
name = "Made-up whales"
year = 2020   # the committee's year
report_years = [2000]

[catches]
file = "catches.csv"

[model]
type = "logistic"

[parameters]
max_growth_rate = { uniform = [0, 0.118] }  # as for humpbacks
msyl = 0.6
abundance = { loguniform = [500, 30000], year = 1995 }

[data.surveys]
type = "abundance"
file = "surveys.csv"

# The end.
"""


def write_stock(folder, surveys=RISING, text=STOCK):
    for name, content in (("catches.csv", CATCHES), ("surveys.csv", surveys), ("stock.toml", text)):
        (folder / name).write_text(content, encoding="utf-8")
    return folder / "stock.toml"


def write_workbook(path):
    """Notes, titles, a total, a footnote, and surveys of two areas in one table."""
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Invented data, for a test of the page"])
    hunt, surveys = book.create_sheet("Hunt"), book.create_sheet("Surveys")
    catches = [
        [year, round(520 * np.exp(-(((year - 1952) / 14) ** 2)))] for year in range(1925, 1986)
    ]
    total = ["Total", sum(catch for _, catch in catches)]
    for row in (["Whales landed"], [], ["Year", "Catch"], *catches, total, [], ["* From logbooks"]):
        hunt.append(row)
    north = zip(range(1988, 2024, 5), (2350, 2600, 3700, 3900, 5400, 5700, 7400, 7700), strict=True)
    for row in (
        ["Line-transect surveys"],
        ["Area", "Year", "Abundance", "CV"],
        *(["North", year, estimate, 0.16] for year, estimate in north),
        *(["South", year, 900, 0.4] for year in (1993, 2003, 2013)),
    ):
        surveys.append(row)
    book.save(path)
    return path


@contextmanager
def serving(folder):
    """The door of a page that is served from a thread of this process."""
    with socket.create_server((LOOPBACK, 0)) as listener:
        door = Door(listener.getsockname()[1])
        server = server_for(folder, door)
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            yield door
        finally:
            server.should_exit = True
            thread.join()


class Forms(HTMLParser):
    """What each form of a screen would post as it stands, by the form's id."""

    def __init__(self, html):
        super().__init__()
        self.forms, self.buttons = {}, []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self._fields = self.forms[given["id"]] = {}
        elif tag == "button" and "name" in given:
            self.buttons.append(self._fields | {given["name"]: given["value"]})
        elif tag == "input" and {"name", "value"} <= given.keys():
            is_posted = given.get("type") != "radio" or "checked" in given
            self._fields |= {given["name"]: given["value"]} if is_posted else {}


class Tab:
    """A user of the page with no browser."""

    def __init__(self, door):
        self.client = httpx.Client(
            base_url=f"http://{LOOPBACK}:{door.port}",
            follow_redirects=True,
            timeout=PATIENCE_SECONDS,
            trust_env=False,
        )
        self.last = self.client.get(door.address)

    @property
    def text(self):
        return self.last.text

    def open(self, address):
        self.last = self.client.get(address)
        return self.last

    def post(self, form, files=None, **typed):
        fields = Forms(self.text).forms[form] if isinstance(form, str) else form
        typed = {name.replace("_", "-"): text for name, text in typed.items()}
        self.last = self.client.post(self.last.url, data=fields | typed, files=files)
        return self.last

    def press(self, words):
        """The first button whose value holds these words."""
        buttons = Forms(self.text).buttons
        return self.post(next(each for each in buttons if words in list(each.values())[-1]))

    def wait(self):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while " data-waiting" in self.text:
            assert time.monotonic() < deadline
            self.last = self.client.get(self.last.url, headers={"x-poll": "1"})
        return self.text


def settle(page):
    """Wait until a browser's page has saved every change and shows its answer."""
    done = page.locator("html:not(.sending) > body:not([data-waiting])")
    done.wait_for(state="attached", timeout=1000 * PATIENCE_SECONDS)
