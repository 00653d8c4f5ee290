"""Drives the report in headless Chromium. MUSTALIAS names the binary, CHROMIUM the browser."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
BINARY = os.environ.get("MUSTALIAS", ROOT / "target/release/mustalias")


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_report(browser, tmp_path):
    page = browser.new_context(offline=True, viewport={"width": 1400, "height": 800}).new_page()
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("dialog", lambda dialog: problems.append(dialog.message))
    page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))

    def opened(facts, search=None, view="instructions", flags=()):
        subprocess.run([BINARY, "report", facts, "--quiet", "-o", tmp_path / "report.html", *flags], check=True)
        page.goto((tmp_path / "report.html").as_uri())
        page.evaluate("started")
        if search:
            page.keyboard.press("/")
            page.keyboard.type(search)
            page.keyboard.press("Enter")
            expect(page.locator("#method")).to_contain_text(search)
            if view:
                page.check(f"#view-{view}")
                page.focus("#code")
        return page

    yield opened
    assert problems == []


def row(page, text):
    return page.locator(".row").filter(has=page.get_by_text(text, exact=True))


def test_search_narrows_the_tree_and_opens_readable_statements(open_report):
    page = open_report(ROOT / "facts/cases")
    page.fill("#search", "node GETNEXT")
    expect(page.locator("#tree a")).to_have_text(["getNext()"])
    page.click("#tree a")
    expect(page.locator(".row .text")).to_have_text(["return this.next"])
    page.keyboard.press("v")
    expect(page.locator(".row .text")).to_have_text(["this = @this", "$stack1 = this.next", "return $stack1"])
    page.fill("#search", "no such thing")
    expect(page.locator("#tree")).to_have_text("No method matches.")


def test_an_instruction_shows_its_graph_and_what_it_added(open_report):
    page = open_report(ROOT / "facts/cases", "loadTwice")
    expect(page.locator(".row .line").nth(1)).to_have_text("L41")
    expect(page.locator(".row:has(.repeat)")).to_have_text(["3L41b = $stack4.nextrepeats a"])
    row(page, "b = $stack4.next").locator(".index").click()
    nodes = [node.locator(".member").all_text_contents() for node in page.locator("#graph .node").all()]
    assert ["a", "b"] in nodes and ["$stack4"] in nodes
    base, value = (page.locator(f"#graph .member:text-is('{name}')").bounding_box() for name in ("$stack4", "a"))
    assert base["x"] + base["width"] < value["x"]
    expect(page.locator("#graph .edge text")).to_contain_text(["fixed, next", "other"])
    expect(page.locator("#added li")).to_have_text(["b ~ a"])


@pytest.mark.parametrize(
    ("method", "statement", "reason"),
    [
        ("storeThroughMayAlias", ".next = $", "the store"),
        ("Cases.libraryCallback", "forEach", "unknown code"),
        ("killedInLoop", "φ", "the loop"),
        ("classInitializer", "= Cases$OnLoad.x", "class initialiser"),
    ],
)
def test_an_instruction_says_why_a_pair_ended(open_report, method, statement, reason):
    page = open_report(ROOT / "facts/cases", method)
    page.locator(".row", has_text=statement).locator(".index").click()
    expect(page.locator("#ended .note")).to_contain_text([reason])
    expect(page.locator("#ended li").first).to_contain_text(".next ~ ")


def test_a_variable_highlights_and_folds_and_the_address_keeps_it(open_report):
    page = open_report(ROOT / "facts/cases", "loadTwice")
    row(page, "a = $stack4.next").locator(".variable").first.click()
    page.check("#fold")
    for _ in ("as clicked", "as reloaded"):
        expect(page.locator("#code .alias")).to_have_text(["b", "b"])
        expect(page.locator(".row:visible .index")).to_have_text(["2", "3", "4"])
        expect(page.locator("[aria-selected=true] .index")).to_have_text("2")
        expect(page.locator("#graph .chosen .member")).to_have_text(["a"])
        page.reload()


def test_the_keyboard_is_enough(open_report):
    page = open_report(ROOT / "facts/cases", "loadTwice")
    for key in ("r", "ArrowRight", "f", "ArrowDown", "ArrowDown", "ArrowUp"):
        page.keyboard.press(key)
    expect(page.locator("[aria-selected=true] .index")).to_have_text("3")
    expect(page.locator("#aliases")).to_have_text("Must-aliases of ba, $stack4.fixed, $stack4.next")
    page.keyboard.press("Escape")
    expect(page.locator("#code .alias, .row[hidden]")).to_have_count(0)


@pytest.mark.parametrize(
    ("program", "view"),
    [("facts/cases", "instructions"), ("facts/cases", "statements"), ("samples/Cases.jar", "source")],
)
def test_every_instruction_of_the_cases_can_be_drawn(open_report, program, view):
    page = open_report(ROOT / program, flags=["--source", ROOT / "facts/java"])
    drawn = page.evaluate(
        """async (view) => {
            await Promise.all(data.methods.map(load));
            return data.methods.flatMap((method) => method.statements.map((_, at) => {
                select({ method, at, view });
                return shown.view + shown.row.element.textContent + document.querySelector("aside").innerHTML;
            }));
        }""",
        view,
    )
    assert len(drawn) > 700
    assert all(it.startswith(view) and "NaN" not in it and "undefined" not in it for it in drawn)


def test_the_overview_has_the_totals_and_leads_to_a_repeat(open_report):
    page = open_report(ROOT / "samples/shop.jar", flags=["--jdk", "none"])
    expect(page.locator("#totals div")).to_contain_text(["4classes", "14methods"])
    expect(page.locator("#absent")).to_contain_text("java.io.PrintStream")
    expect(page.locator("#rankings")).to_contain_text("Shop.replaceDoor")
    page.locator("#rankings a", has_text="open(Customer)").click()
    expect(page.locator("[aria-selected=true]")).to_contain_text("customer.enter(this.door)repeats first")
    page.go_back()
    expect(page.locator("#totals")).to_be_visible()


def test_the_source_shows_aliases_and_repeats(open_report):
    page = open_report(ROOT / "samples/shop.jar", "Shop.open", None, ["--source", ROOT / "samples/shop/demo"])
    expect(page.locator(".repeated")).to_have_text(["door", "getTill", "receipt"])
    page.locator(".variable", has_text="first").first.click()
    expect(page.locator(".row:has(.alias) .index")).to_have_text(["5", "7"])
    expect(page.locator("#added li")).to_have_text(["this.door ~ first"])
    page.locator(".row", has_text="replaceDoor();").click()
    expect(page.locator("#method")).to_contain_text("renovate")
    expect(page.locator("#ended")).to_contain_text("the call may write a field on the path:this.door ~ before")
    page.locator(".variable", has_text="before").first.click()
    expect(page.locator(".row:has(.alias) .index")).to_have_text(["13"])


def test_diagrams_are_drawn_for_each_way(open_report):
    flags = ["--may", "diagrams", "--source", ROOT / "facts/java"]
    page = open_report(ROOT / "samples/FlowCases.jar", "diagramsBranchesAgree", "source", flags)
    page.locator(".row", has_text="p.value = v;").locator(".index").click()
    expect(page.locator("#graph .diagram")).to_have_text(["What may be, way 1 of 2", "What may be, way 2 of 2"])
    expect(page.locator("#graph .holder", has_text="‹new FlowCases$Cell›")).to_have_count(4)
    assert "NaN" not in page.locator("#graph").inner_html()


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")])
def test_source_text_stays_text(open_report, tmp_path, encoding, newline):
    hostile = "é </script><img src=x onerror=alert(1)><!--DATA-->"
    text = (ROOT / "samples/shop/demo/Shop.java").read_text().replace("Unlocking", hostile)
    with zipfile.ZipFile(tmp_path / "sources.jar", "w") as jar:
        jar.writestr("other/Shop.java", "class Shop {}")
        jar.writestr("demo/Shop.java", text.replace("\n", newline).encode(encoding))
    page = open_report(ROOT / "samples/shop.jar", "Shop.open", "source", ["--source", tmp_path / "sources.jar"])
    expect(page.locator(".row").nth(6)).to_contain_text(hostile)
    expect(page.locator("img")).to_have_count(0)


def test_a_source_that_is_too_short_is_not_shown(open_report, tmp_path):
    (tmp_path / "demo").mkdir()
    (tmp_path / "demo/Shop.java").write_text("class Shop {}")
    page = open_report(ROOT / "samples/shop.jar", "Shop.open", None, ["--source", tmp_path])
    expect(page.locator("#view-source")).to_be_disabled()
    expect(page.locator(".row .text").first).to_have_text("first = this.door")


def test_hostile_names_stay_text(open_report, tmp_path):
    method, variable, field = "</script><script>alert(1)</script>", "<img src=x onerror=\"'>", "<!--/*DATA*/&amp;"
    facts = tmp_path / "facts"
    facts.mkdir()
    (facts / "InMethod.facts").write_text(f"i\t{method}\n")
    (facts / "Load.facts").write_text(f"i\t{variable}\t__proto__\t{field}\n")
    page = open_report(facts)
    page.click("#tree a")
    page.locator(".variable").first.click()
    page.reload()
    expect(page.locator("#tree a")).to_have_text([method])
    expect(page.locator(".row .text")).to_have_text([f"{variable} = __proto__.{field}; return"])
    expect(page.locator("#graph .chosen .member")).to_have_text([variable])
    expect(page.locator("#graph .edge text")).to_have_text([field])
    expect(page.locator("img")).to_have_count(0)
