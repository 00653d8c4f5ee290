"""That nothing in the report hides anything else."""

from pathlib import Path

import pytest
from browser import CASES, SHOP, OpenReport

WIDTHS = [1280, 950, 700, 390]


@pytest.mark.parametrize("view", ["source", "statements"])
def test_a_line_with_a_badge_shows_all_its_code(open_report: OpenReport, view: str) -> None:
    page = open_report(*SHOP).go_to("Shop.open", view)
    for width in WIDTHS:
        page.resize(width)
        are_clear = page.run(
            """const panel = byId("code").getBoundingClientRect();
            return [...document.querySelectorAll("#code .badge")].map((badge) => {
                const [own, code] = [badge.getBoundingClientRect(), badge.closest(".row").querySelector(".text")];
                const isApart = (it) => it.right <= own.left || it.bottom <= own.top;
                return [...code.getClientRects()].every(isApart) && own.right <= panel.right;
            });"""
        )
        assert are_clear == [True, True], width
        assert page.run('return byId("code").scrollWidth <= byId("code").clientWidth'), width


@pytest.mark.parametrize(
    ("report", "view"), [(SHOP, "source"), ((*SHOP, "--may", "diagrams"), "source"), ((CASES,), "instructions")]
)
def test_no_edge_runs_behind_a_box(open_report: OpenReport, report: tuple[str | Path, ...], view: str) -> None:
    count, hidden = open_report(*report).run(
        """await Promise.all(data.methods.map(load));
        history.pushState = history.replaceState = () => {};
        const [seen, hidden] = [new Set(), []];
        const isBehindBox = (path) => {
            const boxes = [...path.closest("svg").querySelectorAll("rect")].map((it) => it.getBBox());
            const steps = Array.from({ length: path.getTotalLength() / 8 }, (_, at) => path.getPointAtLength(8 * at));
            const isWithin = (at, from, length) => at > from + 1 && at < from + length - 1;
            const covers = (it, { x, y }) => isWithin(x, it.x, it.width) && isWithin(y, it.y, it.height);
            return steps.some((point) => boxes.some((it) => covers(it, point)));
        };
        for (const method of data.methods) method.statements.forEach((_, at) => {
            select({ method, at, view: arguments[0] });
            for (const path of document.querySelectorAll("#graph .edge path")) {
                const isNew = seen.size < seen.add(path.getAttribute("d")).size;
                if (isNew && isBehindBox(path)) hidden.push(`${method.name} ${at}`);
            }
        });
        return [seen.size, hidden];""",
        view,
    )
    assert count > 5
    assert hidden == []


def test_a_narrow_page_gives_the_code_its_width_and_the_methods_on_request(open_report: OpenReport) -> None:
    page = open_report(*SHOP)
    page.resize(390)
    assert page.texts("#tree") == []
    page.click("#browse")
    page.click("#tree summary", "Shop")
    page.click("#tree a", "renovate")
    assert page.texts("#tree") == []
    assert page.find("#code").rect["width"] == page.run("return document.documentElement.scrollWidth") == 390
