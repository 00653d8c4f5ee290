"""The report's views of a method, and that the user's text stays text in them."""

import zipfile
from pathlib import Path

import pytest
from browser import CASES, ROOT, SELECTED, SHOP, OpenReport
from selenium.webdriver import Keys


def test_search_narrows_the_tree_and_opens_readable_statements(open_report: OpenReport) -> None:
    page = open_report(CASES)
    page.press("/", "node GETNEXT")
    assert page.texts("#tree a") == ["getNext()"]
    page.click("#tree a")
    assert page.texts(".row .text") == ["return this.next"]
    page.press("v")
    assert page.texts(".row .text") == ["this = @this", "$stack1 = this.next", "return $stack1"]
    page.press("/", "no such thing")
    assert page.text("#tree") == "No method matches."


def test_an_instruction_shows_its_graph_and_what_it_added(open_report: OpenReport) -> None:
    page = open_report(CASES).go_to("loadTwice", "instructions")
    assert page.texts(".row .line")[1] == "L41"
    assert page.texts(".row:has(.repeat)") == ["3L41b = $stack4.nextrepeats a"]
    page.click_line("b = $stack4.next")
    assert {"a\nb", "$stack4"} <= {
        it.get_property("textContent") for it in page.driver.find_elements("css selector", "#graph .node title")
    }
    base, value = page.find("#graph .member", "$stack4").rect, page.find("#graph .member.new", "b").rect
    assert base["x"] + base["width"] < value["x"]
    assert {"fixed, next", "other"} <= set(page.texts("#graph .edge text"))
    assert page.texts("#added li") == ["b ~ a"]


@pytest.mark.parametrize(
    ("method", "statement", "reason"),
    [
        ("storeThroughMayAlias", ".next = $", "the store"),
        ("Cases.libraryCallback", "forEach", "unknown code"),
        ("killedInLoop", "φ", "the loop"),
        ("classInitializer", "= Cases$OnLoad.x", "class initialiser"),
    ],
)
def test_an_instruction_says_why_a_pair_ended(
    open_report: OpenReport, method: str, statement: str, reason: str
) -> None:
    page = open_report(CASES).go_to(method, "instructions")
    page.click_line(statement)
    assert reason in page.text("#ended .note")
    assert ".next ~ " in page.texts("#ended li")[0]


def test_a_variable_highlights_and_folds_and_the_address_keeps_it(open_report: OpenReport) -> None:
    page = open_report(CASES).go_to("loadTwice", "instructions")
    page.click(".variable", line="a = $stack4.next")
    page.click("#fold")
    for _ in ("as clicked", "as reloaded"):
        assert page.texts("#code .alias") == ["b", "b"]
        assert page.texts(".row .index") == ["2", "3", "4"]
        assert page.line() == 2
        assert page.texts("#graph .chosen .member") == ["a"]
        page.reload()


def test_keys_choose_a_line_and_a_variable(open_report: OpenReport) -> None:
    page = open_report(CASES).go_to("loadTwice", "instructions")
    page.press("r", Keys.RIGHT, "f", Keys.DOWN, Keys.DOWN, Keys.UP)
    assert page.line() == 3
    assert page.text("#aliases") == "Must-aliases of ba, $stack4.fixed, $stack4.next"
    page.press(Keys.ESCAPE)
    assert page.run('return document.querySelectorAll("#code .alias, .row[hidden]").length') == 0


@pytest.mark.parametrize(
    ("program", "view"),
    [("facts/cases", "instructions"), ("facts/cases", "statements"), ("samples/Cases.jar", "source")],
)
def test_every_instruction_of_the_cases_can_be_drawn(open_report: OpenReport, program: str, view: str) -> None:
    page = open_report(ROOT / program, "--source", ROOT / "facts/java")
    drawn = page.run(
        """await Promise.all(data.methods.map(load));
        // Browsers limit how often the address may change.
        history.pushState = history.replaceState = () => {};
        return data.methods.flatMap((method) => method.statements.map((_, at) => {
            select({ method, at, view: arguments[0] });
            const drawn = shown.row.element.textContent + document.querySelector("aside").innerHTML;
            return /NaN|undefined/.test(drawn) ? drawn : shown.view;
        }));""",
        view,
    )
    assert len(drawn) > 700
    assert set(drawn) == {view}


def test_the_overview_has_the_totals_and_what_ends_aliases(open_report: OpenReport) -> None:
    page = open_report(ROOT / "samples/shop.jar", "--jdk", "none")
    assert page.texts("#totals div")[:2] == ["4classes", "14methods"]
    assert "java.io.PrintStream" in page.text("#absent")
    page.click("#rankings a", "Shop.replaceDoor")
    assert "this.replaceDoor()" in page.text(SELECTED)
    page.back()
    assert page.texts("#totals")


def test_the_source_shows_aliases_and_repeats(open_report: OpenReport) -> None:
    page = open_report(ROOT / "samples/shop.jar", "--source", ROOT / "samples/shop/demo").go_to("Shop.open")
    assert page.texts("#code .repeated") == ["door", "getTill", "receipt"]
    page.click("#code .variable", "first")
    assert page.texts(".row:has(.alias) .index") == ["5", "7"]
    assert page.texts("#added li") == ["this.door ~ first"]
    page.click_line("replaceDoor();")
    assert "renovate" in page.text("#method")
    assert "the call may write a field on the path:this.door ~ before" in page.text("#ended")
    page.click("#code .variable", "before")
    assert page.texts(".row:has(.alias) .index") == ["13"]


def test_diagrams_are_drawn_for_each_way(open_report: OpenReport) -> None:
    page = open_report(ROOT / "samples/FlowCases.jar", "--may", "diagrams", "--source", ROOT / "facts/java")
    page.go_to("diagramsBranchesAgree").click_line("p.value = v;")
    assert page.texts("#graph .diagram") == ["What may be, way 1 of 2", "What may be, way 2 of 2"]
    assert page.texts("#graph .holder").count("‹new FlowCases$Cell›") == 4
    assert "NaN" not in page.run('return byId("graph").innerHTML')


def test_each_method_has_a_diagram_or_the_reason_for_none(open_report: OpenReport) -> None:
    page = open_report(ROOT / "samples/LineCases.jar", "--may", "diagrams", "--main", "LineCases")
    assert page.go_to("LineCases.deep").texts("#graph .diagram") == ["What may be"]
    assert page.go_to("LineCases.looping").texts("#graph .diagram") == ["No diagram"]
    assert "No entry point reaches this method" in page.text("#graph")


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")])
def test_source_text_stays_text(open_report: OpenReport, tmp_path: Path, encoding: str, newline: str) -> None:
    hostile = "é </script><img src=x onerror=alert(1)><!--DATA-->"
    text = (ROOT / "samples/shop/demo/Shop.java").read_text().replace("Unlocking", hostile)
    with zipfile.ZipFile(tmp_path / "sources.jar", "w") as jar:
        jar.writestr("other/Shop.java", "class Shop {}")
        jar.writestr("demo/Shop.java", text.replace("\n", newline).encode(encoding))
    page = open_report(SHOP[0], "--source", tmp_path / "sources.jar", "--jdk", "none").go_to("Shop.open")
    assert hostile in page.texts(".row")[6]
    assert page.run("return document.images.length") == 0


def test_a_source_that_is_too_short_is_not_shown(open_report: OpenReport, tmp_path: Path) -> None:
    (tmp_path / "demo").mkdir()
    (tmp_path / "demo/Shop.java").write_text("class Shop {}")
    page = open_report(SHOP[0], "--source", tmp_path, "--jdk", "none").go_to("Shop.open")
    assert not page.find("#view-source").is_enabled()
    assert page.texts(".row .text")[0] == "first = this.door"


def test_hostile_names_stay_text(open_report: OpenReport, tmp_path: Path) -> None:
    method, variable, field = "</script><script>alert(1)</script>", "<img src=x onerror=\"'>", "<!--/*DATA*/&amp;"
    (tmp_path / "InMethod.facts").write_text(f"i\t{method}\n")
    (tmp_path / "Load.facts").write_text(f"i\t{variable}\t__proto__\t{field}\n")
    page = open_report(tmp_path)
    page.click("#tree a")
    page.click("#code .variable")
    page.reload()
    assert page.texts("#tree a") == [method]
    assert page.texts(".row .text") == [f"{variable} = __proto__.{field}; return"]
    assert page.texts("#graph .chosen .member") == [variable]
    assert page.texts("#graph .edge text") == [field]
    assert page.run("return document.images.length") == 0


def test_a_large_state_is_drawn_and_gives_way_to_a_small_one(open_report: OpenReport, tmp_path: Path) -> None:
    """Each `x` makes the state larger, and the call of unknown code then ends the fields."""
    filler = [("Load", f"x{at}\tbase\tf{at}") for at in range(510)]
    statements = [*filler, ("Move", "copy\tx7"), ("Call", "\tunknown"), ("Move", "last\tcopy")]
    rows = {"InMethod": [f"{at}\tlong" for at in range(len(statements))]}
    rows["Next"] = [f"{at}\t{at + 1}" for at in range(len(statements) - 1)]
    for at, (relation, cells) in enumerate(statements):
        rows.setdefault(relation, []).append(f"{at}\t{cells}")
    for relation, lines in rows.items():
        (tmp_path / f"{relation}.facts").write_text("\n".join(lines) + "\n")
    page = open_report(tmp_path).go_to("long", "instructions")
    page.click_line("copy = x7")
    assert page.texts("#added li") == ["copy ~ x7"]
    base, value = page.find("#graph .member", "base").rect, page.find("#graph .member.new", "copy").rect
    assert base["x"] + base["width"] < value["x"]
    page.click_line("last = copy")
    assert sorted(page.texts("#graph .member")) == ["copy", "last", "x7"]
