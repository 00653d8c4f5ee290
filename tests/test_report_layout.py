"""That nothing in the report hides anything else."""

import pytest
from browser import SHOP, OpenReport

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
