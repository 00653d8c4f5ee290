"""The names in the report: which can be chosen, and which need a word of explanation."""

from browser import PAGE, ROOT, OpenReport


def test_a_jar_without_names_gets_a_hint(open_report: OpenReport) -> None:
    page = open_report(ROOT / "tests/page/no-names.jar", "--jdk", "none")
    assert "javac -g" in page.text("#overview .hint")
    assert "javac -g" in page.go_to("parameters").text("#hints")
    assert "this$0 is the compiler's field" in page.go_to("outerValue").text("#hints")


def test_a_jar_with_names_gets_none(open_report: OpenReport) -> None:
    page = open_report(*PAGE)
    assert page.texts(".hint") == []
    assert page.go_to("parameters").texts(".hint") == []
