"""The whole product on price and return files as analysts have them."""

import pandas as pd
import pytest

import banknet

pytestmark = pytest.mark.filterwarnings("ignore::banknet.BanknetWarning")


def mean_degree(study, start, end):
    return study.system(start=start, end=end)["avg_degree"].mean()


def test_european_prices_need_no_option_and_show_the_pandemic(reference):
    study = banknet.run(reference / "european-ohlc")
    assert set(study.countries()["country"]) == {"CH", "DE", "ES", "FR", "GB"}
    assert set(study.system()["banks"]) == {10}
    assert mean_degree(study, "2019-10", "2019-12") == pytest.approx(5.95, abs=0.3)
    assert mean_degree(study, "2020-06", "2020-07") == pytest.approx(7.8, abs=0.3)


def test_us_listed_returns_show_2008_and_2020(reference):
    path = reference / "us-listed-returns.csv"
    abroad = {"BCS": "GB", "HSBC": "GB", "BMO": "CA", "TD": "CA", "DB": "DE", "SAN": "ES"}
    abroad |= {"MUFG": "JP", "UBS": "CH"}
    tickers = pd.read_csv(path, nrows=0).columns.drop(["Date", "Open"])
    countries = [abroad.get(ticker, "US") for ticker in tickers]
    banks = pd.DataFrame({"ticker": tickers, "country": countries, "listing": "US"})
    study = banknet.run(path, banks=banks, step="month", checks=False, monitor=False)
    assert mean_degree(study, "2008-10", "2009-06") > 1.3 * mean_degree(study, "2006", "2007-06")
    assert mean_degree(study, "2020-04", "2020-12") > 1.15 * mean_degree(study, "2019", "2019")
    assert (study.membership()["change"] == "enters").sum() >= 4
    assert set(study.quality()["tier"]) == {3}
