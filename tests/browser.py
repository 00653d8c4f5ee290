"""Starts headless browsers, and acts on a report in them as a reader would."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.remote.webdriver import WebDriver
from selenium.webdriver.remote.webelement import WebElement

ROOT = Path(__file__).resolve().parent.parent
SHOP = (ROOT / "samples/shop.jar", "--source", ROOT / "samples/shop")
PAGE = (ROOT / "tests/page/page.jar", "--source", ROOT / "tests/page", "--jdk", "none")
LINES = (ROOT / "samples/LineCases.jar", "--source", ROOT / "facts/java")
CASES = ROOT / "facts/cases"
SELECTED = "[aria-selected=true]"

# Waits until the page shows what its address names, and returns the errors so far.
SETTLE = """
    await started;
    do await new Promise((done) => setTimeout(done));
    while (typeof followed === "string" && followed !== location.hash);
    return problems;
"""
# Firefox runs a driver's script apart from the page's names, so it goes in as one of the page's own.
IN_PAGE = """
    const [textContent, ...rest] = arguments;
    document.head.appendChild(Object.assign(document.createElement("script"), { textContent })).remove();
    const probe = window.probe;
    delete window.probe;
    return probe(...rest);
"""
WATCH = """
    window.problems = [];
    addEventListener("error", (event) => problems.push(event.message));
    addEventListener("unhandledrejection", (event) => problems.push(`${event.reason}`));
    addEventListener("securitypolicyviolation", (event) => problems.push(event.blockedURI));
"""


def program(setting: str, *names: str) -> str:
    found = os.environ.get(setting) or next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"skipped: the tests in a browser that need {names[0]}, since it is not installed")


def chromium() -> WebDriver:
    options = webdriver.ChromeOptions()
    options.binary_location = program("CHROMIUM", "chromium", "chromium-browser")
    as_root = ["no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    for flag in ["headless", "disable-gpu", "disable-background-networking", "disable-component-update", *as_root]:
        options.add_argument(f"--{flag}")
    return webdriver.Chrome(options, webdriver.ChromeService(program("CHROMEDRIVER", "chromedriver")))


def firefox() -> WebDriver:
    options = webdriver.FirefoxOptions()
    options.binary_location = program("FIREFOX", "firefox-esr", "firefox")
    options.add_argument("-headless")
    options.enable_bidi = True
    return webdriver.Firefox(options, webdriver.FirefoxService(program("GECKODRIVER", "geckodriver")))


class Page:
    """Each action returns when the page has done with it, and fails if a script did."""

    def __init__(self, driver: WebDriver, address: str) -> None:
        self.driver = driver
        self.resize(1400)
        driver.get(address)
        self.run(WATCH)
        self.settle()

    def run(self, body: str, *arguments: object) -> Any:
        return self.driver.execute_script(IN_PAGE, f"window.probe = async function () {{ {body} }}", *arguments)

    def settle(self) -> None:
        assert self.run(SETTLE) == []

    def resize(self, width: int, height: int = 800) -> None:
        """A window cannot be as narrow as a phone, but its viewport can."""
        size = {"width": width, "height": height}
        if isinstance(self.driver, webdriver.Chrome):
            self.driver.execute_cdp_cmd(
                "Emulation.setDeviceMetricsOverride", {**size, "deviceScaleFactor": 1, "mobile": False}
            )
        else:
            self.driver.browsing_context.set_viewport(context=self.driver.current_window_handle, viewport=size)

    def texts(self, selector: str) -> list[str]:
        """Of the elements that are displayed."""
        body = "return [...document.querySelectorAll(arguments[0])].filter((it) => it.checkVisibility())"
        return list(self.run(f"{body}.map((it) => it.textContent)", selector))

    def text(self, selector: str) -> str:
        return "\n".join(self.texts(selector))

    def find(self, selector: str, text: str = "", line: str = "") -> WebElement:
        """The first element that has `text`, in the first row that has `line` if that is given."""
        found: WebElement | None = self.run(
            """const [selector, text, line] = arguments;
            const first = (scope, selector, text) =>
                [...scope.querySelectorAll(selector)].find((it) => it.textContent.includes(text));
            return first(line ? first(document, ".row", line) : document, selector, text);""",
            selector,
            text,
            line,
        )
        assert found, (selector, text, line)
        return found

    def click(self, selector: str, text: str = "", line: str = "") -> None:
        self.find(selector, text, line).click()
        self.settle()

    def click_line(self, line: str) -> None:
        self.click(".index", line=line)

    def press(self, *keys: str) -> None:
        ActionChains(self.driver).send_keys(*keys).perform()
        self.settle()

    def go_to(self, search: str, view: str | None = None) -> "Page":
        self.press("/", search, Keys.ENTER)
        assert search in self.text("#method")
        if view:
            self.click(f"#view-{view}")
        return self

    def back(self) -> None:
        self.driver.back()
        self.settle()

    def reload(self) -> None:
        self.driver.refresh()
        self.run(WATCH)
        self.settle()

    def line(self) -> int:
        return int(self.text(f"{SELECTED} .index"))


# Both take the words after `mustalias report`.
MakeReport = Callable[..., Path]
OpenReport = Callable[..., Page]
