"""The files in data/examples describe the same four made-up banks."""

from pathlib import Path

import pytest

from banknet import read_panel
from banknet.inputs.events import read_events
from tests.inputs.made_up import assert_values

EXAMPLES = Path(__file__).parents[2] / "data" / "examples"


@pytest.mark.parametrize("name", ["volatility-wide.csv", "ohlc-multi-header.csv"])
def test_the_volatility_examples_agree(name):
    expected = read_panel(EXAMPLES / "ohlc").values
    assert expected.shape == (40, 4)
    assert_values(read_panel(EXAMPLES / name), expected, rtol=1e-4)


def test_the_returns_are_those_of_the_prices():
    from_prices = read_panel(EXAMPLES / "prices-european.csv")
    assert from_prices.kind == "returns"
    assert_values(read_panel(EXAMPLES / "returns-long.csv"), from_prices.values.round(6))


def test_the_banks_and_events():
    banks = read_panel(EXAMPLES / "ohlc", banks=EXAMPLES / "banks.csv").banks
    assert banks["country"].tolist() == ["US", "DE", "IT", "GB"]
    assert banks["tier"].tolist() == [3, 2, 2, 3]
    assert read_events(EXAMPLES / "events.csv")["date"].dt.day.tolist() == [1, 17]
