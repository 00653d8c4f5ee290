"""Runs the commands and the Python that the docs show."""

import csv
import os
import re
import subprocess
from pathlib import Path

import duckdb
import pytest

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("MUSTALIAS", ROOT / "target/release/mustalias"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [block for page in PAGES for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)]


@pytest.fixture
def shell(tmp_path, monkeypatch):
    for folder in ("facts", "samples", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", f"{BINARY.parent}{os.pathsep}{os.environ['PATH']}")
    return lambda command: subprocess.run(["bash", "-c", command], check=True, capture_output=True, text=True).stdout


def test_transcripts_show_what_the_commands_print(shell):
    transcripts = [it.split("\n", 1) for block in blocks("console") for it in re.split(r"^\$ ", block, flags=re.M)[1:]]
    assert len(transcripts) > 5
    for command, output in transcripts:
        assert shell(command) == output, command


def test_the_samples_commands_succeed(shell):
    commands = [
        line for block in blocks("sh") for line in block.splitlines() if re.match("mustalias .*(facts|samples)/", line)
    ]
    assert len(commands) > 3
    for command in commands:
        shell(command)


def test_the_python_reads_the_results(shell, capsys):
    shell("mustalias analyze facts/cases && mustalias export samples/locks.jar -o relations")
    assert len(blocks("python")) == 3
    for block in blocks("python"):
        exec(block, {})
        assert ("<demo.Bank" if "relations" in block else "<Cases") in capsys.readouterr().out


@pytest.mark.parametrize("program", ["facts/cases", "facts/example", "samples/Cases.jar", "odd"])
def test_the_sql_rebuilds_the_pairs_from_the_ranges(shell, program):
    Path("odd").mkdir()
    Path("odd/InMethod.facts").write_text("1\t=m()>\n2\t=m()>\n")
    Path("odd/Next.facts").write_text("1\t2\n")
    Path("odd/Move.facts").write_text("1\t=m()>/a,b\t-x\n2\tnull\t-x\n")
    shell(f"mustalias analyze {program} --emit pairs,ranges")
    [query] = [block for block in blocks("sql") if "AliasRanges" in block]
    with open("out/MustAliasPairs.csv", newline="") as pairs:
        rows = [tuple(row) for row in csv.reader(pairs)][1:]
    assert len(rows) > 3
    assert duckdb.sql(query).fetchall() == rows
