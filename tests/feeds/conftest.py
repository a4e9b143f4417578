"""The real yfinance, with made-up replies in place of the network."""

import pytest
import yfinance
from click.testing import CliRunner

from banknet.cli.main import main
from tests.feeds.made_up_yahoo import in_place_of_the_network


@pytest.fixture(scope="session", autouse=True)
def _caches(tmp_path_factory):
    """The user's own cookies and time zones are neither read nor written."""
    yfinance.set_tz_cache_location(str(tmp_path_factory.mktemp("yfinance")))


@pytest.fixture(autouse=True)
def yahoo():
    with in_place_of_the_network() as service:
        yield service


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "prices"


@pytest.fixture
def fetch(folder):
    def invoke(*words, code=0):
        result = CliRunner().invoke(main, ["fetch", *words, "--out", str(folder)])
        assert result.exit_code == code, result.output or result.exception
        return result.output

    return invoke
