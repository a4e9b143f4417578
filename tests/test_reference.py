"""The reference page is current, and what it says of the tables is true."""

import re
import runpy
import shlex
from fnmatch import fnmatchcase
from pathlib import Path

import pytest
from click.testing import CliRunner

from banknet.cli.formats import render
from banknet.cli.main import main
from banknet.study.results import public_tables

DOCS = Path(__file__).parents[1] / "docs"
PAGE = (DOCS / "reference.md").read_text("utf-8")


def test_the_page_is_current():
    regenerated = runpy.run_path(str(DOCS / "generate_reference.py"))["regenerated"]
    assert regenerated(PAGE) == PAGE, "Run `python docs/generate_reference.py`."
    assert regenerated(PAGE.replace("`avg_degree_scaled`", "")) == PAGE


def test_each_table_has_the_columns_that_it_declares(demo_study):
    wrong = {}
    for name, table in public_tables().items():
        columns = set(demo_study.table(name))
        assert ("date" in columns) == (name != "quality")
        columns -= {"date", "bank", "country"}
        patterns = [pattern for key in table.columns for pattern in key.split(", ")]
        matches = {p: {column for column in columns if fnmatchcase(column, p)} for p in patterns}
        undeclared = sorted(columns.difference(*matches.values()))
        absent = [pattern for pattern in patterns if not matches[pattern]]
        if undeclared or absent:
            wrong[name] = {"undeclared": undeclared, "absent": absent}
    assert not wrong


@pytest.mark.filterwarnings("ignore::banknet.BanknetWarning")
def test_each_question_gets_the_same_answer_in_the_shell_and_in_python(demo_study, tmp_path):
    folder = str(demo_study.save(tmp_path / "study").folder)
    questions = re.findall(r"^\| [^|]+\? \| `(.+)` \| `(.+)` \|$", PAGE, re.MULTILINE)
    assert len(questions) >= 10
    for words, call in questions:
        printed = CliRunner().invoke(main, ["query", folder, *shlex.split(words)]).stdout
        assert printed == render(eval(f"study.{call}", {"study": demo_study}), "table", True) + "\n"
