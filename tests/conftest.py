import os
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of real data and other programs' answers, which is not distributed."""
    folder = os.environ.get("BANKNET_REFERENCE_DATA")
    if not folder:
        pytest.skip("set BANKNET_REFERENCE_DATA to the folder of reference data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def the_54(reference):
    """Variances of the paper's 54 banks in file order, read without banknet."""
    values = pd.read_csv(reference / "ddly" / "ddly-data.csv", sep=";", index_col=0)
    values.index = pd.to_datetime(values.index, format="%d/%m/%y").rename("date")
    country = pd.read_csv(reference / "ddly" / "banks.csv", index_col="ticker")["country"]
    large = country.map(country.value_counts()) > 4
    return values[country.index[large].drop("AXP")]


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("BANKNET_FAIL_ON_SKIP") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
