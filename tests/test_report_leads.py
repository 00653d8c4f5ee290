"""The findings and the redundant reads that the report opens on. The rows are put into the page's index."""

import base64
import gzip
import json
import re
from pathlib import Path

import pytest
from browser import SELECTED, SHOP, MakeReport, Page
from selenium.webdriver.remote.webdriver import WebDriver

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def page(driver: WebDriver, make_report: MakeReport, tmp_path: Path) -> Page:
    before, packed, after = re.split(r'(?<=id="chunk-index" type="text/plain">)([^<]*)', make_report(*SHOP).read_text())
    index = json.loads(gzip.decompress(base64.b64decode(packed)))
    number = {entry[2]: at for at, entry in enumerate(index["methods"])}
    first, again = [number["open(Customer)"], 1, 5, 0], [number["open(Customer)"], 11, 7, 0]
    store, left_out = [number["renovate()"], 19, 16, 0], ["Other.method", 0, 3, 0]
    evidence = [[first, f"reads {MARKUP}"], [left_out, "returns it"]]
    index["findings"] = [{"place": store, "title": "self-assignment", "text": MARKUP, "evidence": evidence}]
    read = {"place": again, "title": "field", "text": "this.door is first", "evidence": []}
    index["redundant"] = [{**read, "place": store}, *[read] * 2999]
    packed = base64.b64encode(gzip.compress(json.dumps(index).encode())).decode()
    (tmp_path / "report.html").write_text(before + packed + after)
    return Page(driver, (tmp_path / "report.html").as_uri())


def test_the_page_opens_on_findings_and_then_on_redundant_reads(page: Page) -> None:
    assert page.texts("#overview h3")[:2] == ["Findings (1)", "Redundant reads (3,000)"]
    assert page.texts("#findings li p") == [MARKUP]
    assert page.texts("#findings .steps li") == [
        f"Shop.open (line 5) reads {MARKUP}",
        "Other.method (line 3) returns it",
    ]
    assert page.run("return document.images.length") == 0


def test_a_finding_and_its_evidence_lead_to_their_lines(page: Page) -> None:
    page.click("#findings a")
    assert (page.line(), page.texts(f"{SELECTED} .findings")) == (16, ["self-assignment"])
    assert MARKUP in page.text("#leads")
    page.press("v")
    assert page.texts(".row:has(.findings) .text") == ["after.key = before.key"]
    page.press("v", "v")
    page.click("#leads a")
    assert page.line() == 5


def test_thousands_of_reads_are_shown_in_portions(page: Page) -> None:
    assert (len(page.texts("#redundant li")), page.text("#redundant button")) == (10, "Show more (2,990 left)")
    page.click("#redundant button")
    assert len(page.texts("#redundant li")) == 30
    page.click("#redundant li:last-child a")
    assert page.line() == 7
    page.back()
    assert page.run('return byId("overview").scrollTop') > 0


def test_methods_are_ranked_by_their_redundant_reads(page: Page) -> None:
    assert page.texts("#rankings section:nth-child(2) tr") == ["open(Customer)Shop2,999", "renovate()Shop1"]
    page.click("#rankings a", "renovate")
    assert page.line() == 16


def test_repeats_alone_rank_nothing(driver: WebDriver, make_report: MakeReport) -> None:
    page = Page(driver, make_report(*SHOP).as_uri())
    page.run("data.redundant = []; attachLeads(); showOverview()")
    assert page.text("#redundant") == "Redundant reads (0)None."
    assert "open(Customer)" not in page.text("#rankings")
