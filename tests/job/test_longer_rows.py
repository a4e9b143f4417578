"""A study of weekly or monthly rows speaks in their unit."""

import re

import pandas as pd
import pytest

import banknet
from tests.inputs import feeds
from tests.report.reading import pdf_pages


@pytest.mark.parametrize(
    ("frequency", "unit", "span"),
    [("W-FRI", "week", "over 4 weeks"), ("BME", "month", "over a month")],
)
def test_no_sentence_speaks_of_days_or_sessions(tmp_path, frequency, unit, span):
    prices = feeds.closes().iloc[:150]
    prices.index = pd.date_range(end="2023-06-30", periods=150, freq=frequency, name="date")
    study = banknet.run(prices, window=60, checks=False, out=tmp_path)
    brief, paper = str(study.brief()), " ".join(pdf_pages(tmp_path))
    assert span in brief
    assert f"one a {unit}" in repr(study)
    assert f"149 {unit}s" in paper  # the first close gives no return
    assert not re.findall(
        r".{30}(?:session|on the day|quiet day|daily returns).{0,30}", brief + paper
    )
    assert len(study.country_surprises()) > 0
