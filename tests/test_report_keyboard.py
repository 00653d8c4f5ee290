"""That the keyboard reaches all that the mouse does."""

from browser import LINES, SHOP, OpenReport, Page
from selenium.webdriver import Keys


def tab_to(page: Page, selector: str) -> None:
    for _ in range(30):
        page.press(Keys.TAB)
        if page.run("return document.activeElement.matches(arguments[0])", selector):
            return
    raise AssertionError(f"Tab does not reach {selector}")


def test_whatever_invites_a_click_takes_the_focus(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("renovate")
    page.click_line("replaceDoor();")
    # The arrows reach the variables in the code.
    stops = page.run(
        """const inviting = [...document.querySelectorAll("body *:not(#code *, summary *, h1 a *)")]
            .filter((it) => it.checkVisibility() && getComputedStyle(it).cursor === "pointer");
        return inviting.map((it) => it.tabIndex >= 0 || it.outerHTML);"""
    )
    assert len(stops) > 5 and set(stops) == {True}


def test_a_name_in_the_graph_is_chosen_and_keeps_the_focus(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("Shop.open")
    page.press("r")
    tab_to(page, ".member")
    name = page.text(":focus")
    page.press(Keys.ENTER)
    assert (page.text("#aliases h3"), page.text(".member:focus")) == (f"Must-aliases of {name}", name)
    page.press(Keys.ESCAPE, Keys.DOWN)
    assert page.line() == 8


def test_the_ends_of_a_line_are_chosen_and_a_cause_is_followed(open_report: OpenReport) -> None:
    page = open_report(*LINES).go_to("copies")
    page.click_line("Object z = y")
    tab_to(page, "#after button")
    page.press(Keys.SPACE)
    assert page.texts("#after [aria-pressed=true]:focus") == ["1"]
    page.go_to("deep").click_line("outer();")
    tab_to(page, ".steps li:last-child a")
    page.press(Keys.ENTER)
    assert (page.line(), page.texts("#code:focus") != []) == (33, True)


def test_the_arrows_change_the_view_among_its_buttons(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("Shop.open")
    page.run('byId("view-source").focus()')
    page.press(Keys.RIGHT)
    assert page.texts(".row .text")[0] == "first = this.door"


def test_labels_that_are_cut_short_can_be_shown_whole(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("Shop.open")
    page.click_line("customer.keep")
    assert "receipt, line 8" in page.texts("#graph text")
    tab_to(page, "#whole-labels")
    page.press(Keys.SPACE)
    assert "this.getTill().receipt of line 8" in page.texts("#graph text")


def test_the_legend_opens_and_closes(open_report: OpenReport) -> None:
    page = open_report(*SHOP).go_to("Shop.open")
    page.click(".variable", "first", line="first.unlock")
    page.press("?")
    assert page.texts("#legend h3") == ["In the graph", "In the code", "In the list of methods", "Keys"]
    page.press(Keys.ESCAPE)
    assert (page.texts("#legend"), page.text("#aliases h3")) == ([], "Must-aliases of first")
    page.click("#open-legend")
    assert page.texts("#legend")
