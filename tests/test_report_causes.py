"""What the report says about pairs that end."""

from pathlib import Path

import pytest
from browser import CASES, LINES, PAGE, ROOT, SELECTED, SHOP, OpenReport


@pytest.mark.parametrize(
    ("report", "method", "line", "steps"),
    [
        (LINES, "deep", "outer();", ["calls LineCases.outer", "calls LineCases.inner", "(line 33) writes this.value"]),
        (LINES, "looping", "while (n--", ["LineCases.looping (line 44) writes other.value"]),
        (LINES, "locking", "synchronized (this)", ["(line 37) takes or releases a lock"]),
        (SHOP, "announce", "println", ["(line 21) calls PrintStream.println, which runs unknown code"]),
        (PAGE, "resetOnOneWay", "        use(before);", ["(line 31) calls Page.reset", "(line 26) writes this.value"]),
        (PAGE, "resetAndFail", "catch", ["(line 39) calls Page.reset", "(line 26) writes this.value"]),
    ],
)
def test_a_line_names_the_cause_and_links_to_it(
    open_report: OpenReport, report: tuple[str | Path, ...], method: str, line: str, steps: list[str]
) -> None:
    page = open_report(*report).go_to(method)
    page.click_line(line)
    if method == "locking":
        page.click("#after button")
    shown = page.texts("#ended .steps li")[: len(steps)]
    assert len(shown) == len(steps) and all(step in text for step, text in zip(steps, shown, strict=True)), shown
    link = page.texts("#ended .steps a")[len(steps) - 1]
    page.click("#ended .steps a", link)
    assert link.endswith(f"(line {page.line()})")


def test_an_ended_pair_has_the_names_of_the_source_where_it_can(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("renovate")
    page.click_line("after.key")
    assert page.texts("#ended ul li") == ["before.key ~ before.key of line 16"]


def test_a_cause_in_an_absent_class_names_the_class(open_report: OpenReport) -> None:
    page = open_report(SHOP[0], "--jdk", "none").go_to("announce")
    page.click_line("println")
    assert "is absent: name its jar with --classpath" in page.text("#ended")


def test_a_cause_in_a_method_that_is_left_out_has_no_link(open_report: OpenReport) -> None:
    page = open_report(*SHOP, "--only", "renovate").go_to("renovate")
    page.click_line("replaceDoor();")
    assert page.texts("#ended .steps li")[1] == "Shop.replaceDoor (line 31) writes this.door"
    assert page.texts("#ended .steps a") == ["Shop.renovate (line 14)"]


@pytest.mark.parametrize("report", [(CASES,), (ROOT / "samples/SummaryCases.jar", "--source", ROOT / "facts/java")])
def test_each_frequent_cause_leads_to_a_line_that_ends_pairs(
    open_report: OpenReport, report: tuple[str | Path, ...]
) -> None:
    page = open_report(*report)
    links = page.run('return [...document.querySelectorAll("#culprits a")].map((it) => it.hash)')
    assert len(links) == 10
    for link in links:
        page.run("location.hash = arguments[0]", link)
        page.settle()
        assert page.texts("#ended ul li") and page.texts("#ended .steps a"), page.text(SELECTED)
