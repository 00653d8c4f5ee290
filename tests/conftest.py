"""Reports, and the browsers to open them in. MUSTALIAS names the binary."""

import functools
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest
from browser import ROOT, MakeReport, OpenReport, Page, chromium, firefox
from selenium.webdriver.remote.webdriver import WebDriver


@pytest.fixture(scope="session", params=[chromium, firefox])
def driver(request: pytest.FixtureRequest) -> Iterator[WebDriver]:
    with request.param() as started:
        yield started


@pytest.fixture(scope="session")
def make_report(tmp_path_factory: pytest.TempPathFactory) -> MakeReport:
    binary = os.environ.get("MUSTALIAS", ROOT / "target/release/mustalias")

    @functools.cache
    def made(*words: str | Path) -> Path:
        page = tmp_path_factory.mktemp("report") / "report.html"
        subprocess.run([binary, "report", *words, "--quiet", "-o", page], check=True)
        return page

    return made


@pytest.fixture
def open_report(driver: WebDriver, make_report: MakeReport) -> OpenReport:
    return lambda *words: Page(driver, make_report(*words).as_uri())
