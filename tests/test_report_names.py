"""The names in the report: which can be chosen, and which need a word of explanation."""

import pytest
from browser import PAGE, ROOT, OpenReport
from selenium.webdriver import Keys


def test_a_jar_without_names_gets_a_hint(open_report: OpenReport) -> None:
    page = open_report(ROOT / "tests/page/no-names.jar", "--jdk", "none")
    assert "javac -g" in page.text("#overview .hint")
    assert "javac -g" in page.go_to("parameters").text("#hints")
    assert "this$0 is the compiler's field" in page.go_to("outerValue").text("#hints")


def test_a_jar_with_names_gets_none(open_report: OpenReport) -> None:
    page = open_report(*PAGE)
    assert page.texts(".hint") == []
    assert page.go_to("parameters").texts(".hint") == []


@pytest.mark.parametrize(
    ("line", "word", "method", "chosen", "aliases"),
    [
        ("void parameters", "given", "parameters", ["given"] * 2, ["copy"] * 2),
        ("Object second", "second", "parameters", ["second"], []),
        ("Object unused", "unused", "outerValue", ["unused"], []),
        ("item ->", "item", "lambda$", ["item"] * 2, []),
        ("each ->", "each", "lambda$", ["each"] * 2, ["held"] * 2),
        ("captured", "outer", "lambda$", ["outer"], ["captured"]),
        ("map(x", "x", "lambda$lambdas$2", ["x"] * 2, []),
        ("Object right", "right", "lambda$", ["right"], []),
    ],
)
def test_parameters_and_the_variables_of_lambdas_can_be_chosen(
    open_report: OpenReport, line: str, word: str, method: str, chosen: list[str], aliases: list[str]
) -> None:
    page = open_report(*PAGE).go_to("Page.reset")
    page.click(".variable", word, line=line)
    assert method in page.text("#method")
    assert page.text("#aliases h3") == f"Must-aliases of {word}"
    assert (page.texts("#code .chosen"), page.texts("#code .alias")) == (chosen, aliases)


def test_the_arrows_reach_the_variables_of_a_lambda(open_report: OpenReport) -> None:
    page = open_report(*PAGE).go_to("Page.lambdas")
    page.click_line("item ->")
    for word in ("all", "item", "all"):
        page.press(Keys.RIGHT)
        assert (page.line(), page.text("#aliases h3")) == (17, f"Must-aliases of {word}")
