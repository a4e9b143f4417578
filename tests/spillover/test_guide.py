import doctest
import re
from pathlib import Path

from click.testing import CliRunner

from banknet.cli.main import main

ROOT = Path(__file__).parents[2]
GUIDE = ROOT / "docs" / "spillovers.md"


def test_the_command_prints_what_the_guide_shows(monkeypatch):
    monkeypatch.chdir(ROOT)
    pattern = r"```sh\nbanknet (.*?)\n```\s+```text\n(.*?)```"
    command, shown = re.search(pattern, GUIDE.read_text("utf-8"), re.DOTALL).groups()
    assert CliRunner().invoke(main, command).stdout == shown


def test_the_python_session_gives_what_the_guide_shows():
    flags = doctest.NORMALIZE_WHITESPACE
    found = doctest.testfile(str(GUIDE), False, optionflags=flags, encoding="utf-8")
    assert found.attempted > 0 == found.failed
