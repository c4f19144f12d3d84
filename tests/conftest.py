"""Fixtures for all tests: the command line in process, outside data, and a browser."""

import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

# As in the command line, and before NumPy loads: test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from rorqual.cli.app import run

# A first example may wait for a kernel to compile, so no example is timed.
settings.register_profile(
    "rorqual",
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("rorqual")

OUTSIDE = Path(__file__).resolve().parents[2] / "shared" / "outside"
PHONE = {"width": 375, "height": 740}
DESKTOP = {"width": 1280, "height": 900}
SMALLEST_LEGIBLE_PIXELS = 8.5
_SMALLEST_FIGURE_TEXT = """() => Math.min(99, ...[...document.querySelectorAll("svg text")]
    .filter(text => text.getBoundingClientRect().width > 0)
    .map(text => parseFloat(getComputedStyle(text).fontSize)
                 * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b)))"""


@dataclass(frozen=True)
class Outcome:
    status: int
    stdout: str
    stderr: str

    @property
    def json(self):
        assert self.status == 0, self.stderr
        return json.loads(self.stdout)


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run `rorqual ARGUMENTS` in this process, with `tmp_path` as the working folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def outside():
    """The folder of other people's data files, which cannot ship with the project."""
    folder = Path(os.environ.get("RORQUAL_OUTSIDE_DATA", OUTSIDE))
    if not folder.is_dir():
        pytest.skip("other people's data files are absent; set RORQUAL_OUTSIDE_DATA")
    return folder


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. It closes with each module, as its event loop would hinder Dask's."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        program = next(filter(None, map(shutil.which, names)), None)
        if program is None:
            stop = pytest.fail if os.environ.get("RORQUAL_REQUIRE_BROWSER") else pytest.skip
            stop("Chromium is not installed")
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture
def check_report(browser):
    """Assert that a report is sound on a phone and a desktop, and return its open page."""
    context = browser.new_context(viewport=PHONE, offline=True)

    def check(path):
        path = Path(path).resolve()
        address = (path / "report.html" if path.is_dir() else path).as_uri()
        page = context.new_page()
        faults, requests = [], []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append("a script ran"), dialog.dismiss()))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        for size in (PHONE, DESKTOP):
            page.set_viewport_size(size)
            overflow = page.evaluate("document.documentElement.scrollWidth") - size["width"]
            assert overflow <= 0, f"the page scrolls sideways at {size['width']} pixels"
            smallest = page.evaluate(_SMALLEST_FIGURE_TEXT)
            assert smallest >= SMALLEST_LEGIBLE_PIXELS, "a figure's text is too small to read"
        assert not faults, faults
        fetched = [url for url in requests if url != address and not url.startswith("data:")]
        assert not fetched, f"the report is not one file: {fetched}"
        assert page.locator("script").count() == 0, "the report has a script"
        return page

    yield check
    context.close()
