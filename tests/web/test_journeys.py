"""The page as its users meet it, in Chromium, on invented stocks."""

import json
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest

import rorqual
from local_page import CATCHES, FALLING, RISING, settle, write_stock, write_workbook

MARKUP = "<img src=x onerror=alert(1)>"
UNLABELLED = """() => [...document
    .querySelectorAll("input:not([type=hidden]), select, textarea, button, a")]
    .filter(each => !(each.ariaLabel || each.labels?.length || each.textContent.trim()))
    .map(each => each.outerHTML)"""


def click(page, words, role="button"):
    page.get_by_role(role, name=words).first.click()
    settle(page)


def go_to(page, step):
    page.get_by_role("navigation").get_by_role("link", name=step).click()
    page.wait_for_url(re.compile(step.lower().replace(" ", "-")))
    settle(page)


def type_into(page, label, text):
    box = page.get_by_role("textbox", name=label).first
    box.fill(text)
    box.press("Tab")
    settle(page)


def downloaded(page, words, folder):
    with page.expect_download() as download:
        page.get_by_role("link", name=words).first.click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def open_stock(page):
    page.reload()
    click(page, "stock.toml", "link")


def headline(page):
    return page.locator(".headline").inner_text()


def begin(page):
    page.get_by_role("button", name="Next: Assumptions").click()
    page.wait_for_url(re.compile("assumptions"))
    settle(page)


@pytest.mark.long
def test_a_messy_workbook_becomes_a_report_and_a_zip_that_repeats_it(page, tmp_path, check_report):
    click(page, "Assess my stock", "link")
    page.get_by_label("File of catches").set_input_files(write_workbook(tmp_path / "ours.xlsx"))
    settle(page)
    for question, answer in (("catches", "Hunt"), ("surveys", "Surveys"), ("surveys", "North")):
        page.get_by_role("group", name=question).get_by_role("button", name=answer).click()
        settle(page)
    assert page.locator(".plot .drawing svg").count() == 2
    begin(page)
    answer = headline(page)
    go_to(page, "Future")
    future = headline(page)
    go_to(page, "Take away")
    report = check_report(downloaded(page, "Download the report", tmp_path))
    assert answer in report.inner_text("body")

    with zipfile.ZipFile(downloaded(page, "figures and tables", tmp_path)) as results:
        on_page = json.loads(results.read("summary.json"))
        assert any(name.endswith("trajectory.png") for name in results.namelist())
    with zipfile.ZipFile(downloaded(page, "Download the zip", tmp_path)) as archive:
        archive.extractall(elsewhere := tmp_path / "elsewhere")
    for line in page.locator("#in-terminal").inner_text().splitlines():
        subprocess.run([sys.executable, "-m", *line.split()], cwd=elsewhere, check=True)
    again = rorqual.load(elsewhere / "results" / "stock" / "reference")
    assert again.summary["posterior"] == on_page["posterior"]
    assert (
        rorqual.load(elsewhere / "results" / "stock-future" / "reference")._report.headline
        == future
    )


@pytest.mark.long
def test_a_falling_stock_is_warned_of_and_its_remedy_follows_the_surveys(page, folder):
    def abundance():
        return float(page.locator(".highlights dd").first.inner_text().replace(",", ""))

    write_stock(folder, FALLING)
    open_stock(page)
    latest = float(FALLING.splitlines()[-1].split(",")[1])
    assert abundance() > 1.5 * latest
    warning, answer = (page.locator(name).bounding_box() for name in (".warnings", ".highlights"))
    assert warning["y"] < answer["y"]
    click(page, "Allow unrecorded deaths")
    assert page.locator(".warnings").count() == 0
    assert abundance() == pytest.approx(latest, rel=0.15)
    assert "# Typed by hand." in (folder / "stock.toml").read_text()


def test_a_pbr_and_a_bycatch_future_need_no_files(page, folder, tmp_path):
    click(page, "Quick limit", "link")
    page.get_by_role("radio", name="A minimum count").click()
    settle(page)
    type_into(page, "Minimum abundance", "8000")
    assert page.locator(".highlights dd").first.inner_text() == "80"  # 8000 × 0.04 / 2 × 0.5
    assert headline(page) in downloaded(page, "Download the report", tmp_path).read_text("utf-8")

    go_to(page, "Bycatch")
    type_into(page, "How many are caught", "450")
    row = page.get_by_role("row", name="450 a year").inner_text().split()
    assert " ".join(row) in " ".join(repr(rorqual.project(folder / "bycatch-futures.toml")).split())


def test_twenty_quick_moves_of_a_slider_end_on_the_result_of_the_last(page, folder):
    stock = write_stock(folder)
    open_stock(page)
    before = headline(page)
    page.get_by_role("slider", name="How fast can it grow?: to").focus()
    for _ in range(20):
        page.keyboard.press("ArrowLeft", delay=15)
    settle(page)
    prior = tomllib.loads(stock.read_text())["parameters"]["max_growth_rate"]
    assert prior == {"uniform": [0, 0.098]}
    assert before != headline(page) == rorqual.assess(stock)._report.headline


@pytest.mark.long
def test_markup_stays_text_and_every_screen_is_labelled_and_fits(page):
    click(page, "Assess my stock", "link")
    for kind, table in (("catches", CATCHES), ("surveys", RISING)):
        header, *rows = table.splitlines()
        text = "\n".join([f"{header},{MARKUP}", *(f"{row},{MARKUP}" for row in rows)])
        upload = {"name": f"{MARKUP}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        page.get_by_label(f"File of {kind}").set_input_files(upload)
        settle(page)
    type_into(page, "What is the stock called?", MARKUP)
    assert MARKUP in page.locator("#rows-1").inner_text()
    begin(page)
    page.get_by_label("Name for these settings").fill("first")
    click(page, "Keep as a scenario")
    for step in ("Data", "Assumptions", "Checks", "Compare", "Future", "Take away"):
        go_to(page, step)
        assert page.locator(".subject").inner_text() == MARKUP
        assert page.locator("img, .problem").count() == 0
        assert page.evaluate(UNLABELLED) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_a_refused_number_stays_in_its_box(page, folder):
    write_stock(folder)
    open_stock(page)
    type_into(page, "How fast can it grow?: to", "8x")
    assert "is not a number" in page.get_by_role("alert").inner_text()
    assert page.get_by_role("textbox", name="How fast can it grow?: to").input_value() == "8x"
