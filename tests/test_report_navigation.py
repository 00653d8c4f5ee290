"""Getting about in the report: by mouse, keys, history and address."""

import pytest
from browser import PAGE, SHOP, OpenReport
from selenium.webdriver import Keys


def test_a_click_selects_the_line_of_another_method(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("Shop.open")
    page.click_line("after.key = before.key")
    assert (page.line(), page.text("#method")) == (16, "demo.Shop.renovate()")


def test_the_arrows_go_through_a_file_without_looping(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("Shop.open")
    page.click_line("customer.keep")
    lines = [page.line()]
    for _ in range(16):
        page.press(Keys.DOWN)
        lines.append(page.line())
    assert lines == sorted(set(lines)) and {13, 17, 20, 26} <= set(lines)
    page.press(*[Keys.UP] * 16)
    assert page.line() == 9


@pytest.mark.parametrize(("selector", "text"), [("#tree a", "renovate"), (".row", "replaceDoor();")])
def test_back_returns_to_the_view_and_the_line(open_report: OpenReport, selector: str, text: str) -> None:
    page = open_report(*SHOP).go_to("Shop.open")
    page.press("/", "Shop.")
    page.click(".variable", "customer", line="customer.take")
    page.click(selector, text)
    page.click("#view-instructions")
    page.back()
    assert page.find("#view-source").is_selected()
    assert (page.line(), page.texts("#code .chosen")[0]) == (8, "customer")


def test_the_address_tells_apart_instructions_that_share_an_index(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("Shop.open", "instructions")
    page.click_line("@parameter0")
    page.reload()
    assert "@parameter0" in page.text("[aria-selected=true]")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ('"method=gone"', "This report has no method gone."),
        ('"nonsense"', "This report has no method for the address #nonsense."),
        ('location.hash.replace(/at=[0-9]+/, "at=990")', "This method has no instruction 990."),
        ('location.hash + "&variable=gone"', "This method has no variable gone."),
    ],
)
def test_an_address_that_names_nothing_says_so(open_report: OpenReport, change: str, message: str) -> None:
    page = open_report(*SHOP).go_to("Shop.open")
    page.run(f"location.hash = {change}")
    page.settle()
    assert page.text("#problem") == message
    assert page.go_to("renovate").texts("#problem") == []


@pytest.mark.parametrize("typed", ["lambdas", "LAMBDAS", "page lambdas"])
def test_an_exact_name_comes_first(open_report: OpenReport, typed: str) -> None:
    page = open_report(*PAGE)
    page.press("/", typed)
    assert page.texts("#tree a")[:2] == ["lambdas(List, Object)", "lambda$lambdas$0(Object)"]
