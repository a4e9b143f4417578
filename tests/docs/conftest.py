import shutil
from contextlib import chdir

import pytest

import banknet
from tests.docs.commands import run
from tests.docs.pages import ROOT


@pytest.fixture(scope="session")
def clone(tmp_path_factory):
    """A reader's folder after the demo has run, and what that run printed."""
    folder = tmp_path_factory.mktemp("clone")
    for part in "data/examples", "pipelines":
        shutil.copytree(ROOT / part, folder / part)
    banknet.write_demo_prices(folder / "prices")
    with chdir(folder):
        return folder, run(["banknet", "run"])
