"""Loads what `export` writes into DuckDB and Soufflé, and holds it against the other commands."""

import csv
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import duckdb
import pytest

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("MUSTALIAS", ROOT / "target/release/mustalias"))
UNPAIRED = [("demo/Bank.java", 27), ("demo/Bank.java", 41)]


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, cwd=ROOT, **options).stdout


def exported(folder, *arguments):
    run(BINARY, "export", *arguments, "-o", folder)
    database = duckdb.connect()
    database.sql(f"SET file_search_path = '{folder}'")
    database.sql((folder / "schema.sql").read_text())
    return database


def places(text):
    return sorted((file, int(line)) for file, line in re.findall(r"^(\S+)\t(\d+)$", text, re.M))


@pytest.mark.parametrize("flags", [[], ["--gzip"], ["--format", "tsv"], ["--backend", "datalog"]])
def test_the_lock_client_in_sql(tmp_path, flags):
    database = exported(tmp_path, "samples/locks.jar", *flags)
    assert database.sql((ROOT / "examples/locks.sql").read_text()).fetchall() == UNPAIRED


def test_the_lock_client_in_ascent():
    example = BINARY.parent / "examples/locks"
    if not example.exists():
        pytest.skip(f"{example} is not built")
    assert places(run(example)) == UNPAIRED


@pytest.mark.parametrize("flags", [[], ["--gzip"], ["--format", "tsv"]])
def test_the_lock_client_in_souffle(tmp_path, flags):
    if not shutil.which("souffle"):
        pytest.skip("souffle is not installed")
    run(BINARY, "export", "samples/locks.jar", "-o", tmp_path, *flags)
    assert places(run("souffle", "-F", tmp_path, "-I", tmp_path, "-D", "-", "examples/locks.dl")) == UNPAIRED


def test_the_page_shows_the_clients_and_the_reference_is_current(tmp_path):
    page = (ROOT / "docs/own-analysis.md").read_text()
    for language, name in [("prolog", "locks.dl"), ("sql", "locks.sql"), ("rust", "locks.rs")]:
        [block] = re.findall(rf"```{language}\n(.*?)```", page, re.S)
        assert block.split("    // …")[0] in (ROOT / "examples" / name).read_text()
    run(BINARY, "export", "samples/locks.jar", "-o", tmp_path)
    assert (tmp_path / "schema.md").read_text() == (ROOT / "docs/relations.md").read_text()


@pytest.mark.parametrize("program", ["facts/cases", "facts/example", "samples/Cases.jar"])
def test_no_row_is_repeated_and_every_id_has_a_name(tmp_path, program):
    database = exported(tmp_path, program, "--may", "andersen")
    tables = [file.stem for file in tmp_path.glob("*.csv")]
    assert len(tables) > 50
    for table in tables:
        rows = database.sql(f"SELECT * FROM Named{table}").fetchall()
        assert not [row for row in rows if None in row], table
        assert database.sql(f'SELECT count(*) FROM (SELECT DISTINCT * FROM "{table}")').fetchall() == [(len(rows),)]
    assert database.sql("SELECT count(*) FROM Equals").fetchall()[0][0] > 10


def test_names_come_back_as_they_are(tmp_path):
    database = exported(tmp_path, "samples/shop.jar")
    assert ("@this",) in database.sql("SELECT name FROM Variable").fetchall()
    with (tmp_path / "Variable.csv").open(newline="") as file:
        assert not [row for row in csv.reader(file) if row[2].startswith("@")]


@pytest.mark.parametrize("program", ["samples/Cases.jar", "samples/ProofCases.jar", "facts/cases"])
def test_the_aliases_are_those_of_query(tmp_path, program):
    database = exported(tmp_path, program)
    # After a load or a call, each variable still holds the value that `Produces` lists for it.
    rows = database.sql("""
        SELECT i.label, a.label, b.label FROM Produces p JOIN Result r USING (instruction) JOIN Value v USING (value)
        JOIN Instruction n ON n.instruction = p.instruction JOIN InstructionLabel i ON i.id = p.instruction
        JOIN VariableLabel a ON a.id = r.variable JOIN VariableLabel b ON b.id = v.variable
        WHERE r.variable <> v.variable AND n.name <> '' ORDER BY ALL
    """).fetchall()
    sample = random.Random(0).sample(rows, min(len(rows), 200))
    assert len(sample) > 15
    answers = run(BINARY, "query", program, "--may", "cha", "-q", input="".join("\t".join(it) + "\n" for it in sample))
    assert [line.split()[0] for line in answers.splitlines()] == ["must"] * len(sample)
