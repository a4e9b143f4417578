"""Replies in the form of Yahoo's chart service, from made-up prices."""

import json
import socket
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace
from urllib.parse import urlsplit

import curl_cffi
import numpy as np
import pandas as pd
import pytest
import requests
from curl_cffi.requests import Response

from banknet.feeds import yahoo as client

PRICES = ["open", "high", "low", "close"]
ZONES = {"L": "Europe/London", "T": "Asia/Tokyo", "AX": "Australia/Sydney"}
NOT_FOUND = {"chart": {"result": None, "error": {"code": "Not Found", "description": "No data"}}}


def server_error(status):
    """The status and body with which Yahoo fails or refuses."""
    if status in (401, 403):
        return status, {"finance": {"result": None, "error": {"code": "Unauthorized"}}}
    error = {"code": "Internal Server Error", "description": "Made up"}
    return status, {"chart": {"result": None, "error": error}}


def quota(tickers, most):
    """Troubles under which the first few tickers asked for are served, and no others."""
    served = set()

    def reply(ticker):
        if len(served) < most:
            served.add(ticker)
        return ticker not in served and (429, "Too Many Requests")

    return {ticker: partial(reply, ticker) for ticker in tickers}


def traded(days=60, seed=0, end="2021-06-30"):
    """Bars as they traded, with columns for dividends and splits."""
    random = np.random.default_rng(seed)
    close = 50 * np.exp(random.normal(0, 0.02, days).cumsum())
    opening = close * np.exp(random.normal(0, 0.01, days))
    bars = {
        "open": opening,
        "high": np.maximum(opening, close) * (1 + random.uniform(0.002, 0.02, days)),
        "low": np.minimum(opening, close) * (1 - random.uniform(0.002, 0.02, days)),
        "close": close,
    }
    index = pd.bdate_range(end=end, periods=days)
    return pd.DataFrame(bars, index).round(3).assign(volume=1000, dividend=0.0, split=1.0)


class Yahoo:
    """Stands in for the network. `bars` is what it knows, by ticker."""

    def __init__(self):
        self.bars = {}
        self.troubles = {}  # by ticker: a function that gives a status and a body, or raises
        self.faults = {}  # by ticker: a function from the right bars, as shown, to faulty ones
        self.adjusts_splits = True
        self.tells_first_trade = True
        self.requests = 0
        self.session_end = None
        self.asked = []  # the ticker and first day of each request for history
        self.waits = []
        self.places = set()  # every host and path that was asked

    def request(self, url, params):
        _, host, path, *_ = urlsplit(url)
        self.places.add(host + path)
        self.requests += 1
        status, body = 200, "crumb" if path.endswith("getcrumb") else ""
        if "/chart/" in path:
            status, body = self._chart(path.rpartition("/")[2], params)
        elif path == "/consent":
            body = '<input name="csrfToken" value="a"><input name="sessionId" value="b">'
        elif "/quote" in path:
            body = {"quoteResponse": {"result": [], "error": None}}
        response = Response()
        response.url, response.status_code, response.ok = url, status, status < 400
        response.content = (body if isinstance(body, str) else json.dumps(body)).encode()
        return response

    def _chart(self, ticker, params):
        zone = ZONES.get(ticker.partition(".")[2], "America/New_York")
        start = pd.Timestamp(params.get("period1", 0), unit="s", tz=zone).tz_localize(None)
        if "period1" in params:
            self.asked.append((ticker, start))
        if ticker in self.troubles and (reply := self.troubles[ticker]()):
            return reply
        if ticker not in self.bars:
            return 404, NOT_FOUND
        bars = self._as_shown(self.bars[ticker])
        first_trade = self.tells_first_trade and _stamps(bars.index[:1], zone)
        if ticker in self.faults:
            bars = self.faults[ticker](bars)
        bars = bars[bars.index >= start]
        stamps = _stamps(bars.index, zone)
        columns = bars.astype(object).where(bars.notna(), None).to_dict("list")
        events = {"dividends": {}, "splits": {}}
        for stamp, dividend, split in zip(stamps, bars["dividend"], bars["split"], strict=True):
            if dividend:
                events["dividends"][stamp] = {"date": stamp, "amount": dividend}
            if split != 1:
                events["splits"][stamp] = {"date": stamp, "numerator": split, "denominator": 1}
        quote = {name: columns[name] for name in ("open", "high", "low", "close", "volume")}
        result = {
            "meta": self._meta(zone) | {"firstTradeDate": first_trade[0] if first_trade else None},
            "timestamp": stamps,
            "events": events,
            "indicators": {"quote": [quote], "adjclose": [{"adjclose": columns["adjclose"]}]},
        }
        return 200, {"chart": {"result": [result], "error": None}}

    def _as_shown(self, bars):
        """Earlier prices are divided by later splits, and `adjclose` allows for dividends too."""

        def later(factors):
            return np.append(np.cumprod(factors[::-1])[::-1], 1)[1:]

        prices, dividends = bars[PRICES].to_numpy(), bars["dividend"].to_numpy()
        splits = bars["split"].to_numpy()
        before = np.append(np.inf, prices[:, 3])[:-1] / splits
        paid = later(np.nan_to_num(1 - dividends / before, nan=1))
        if self.adjusts_splits:
            prices, dividends = prices / later(splits)[:, None], dividends / later(splits)
        prices = np.column_stack([prices, prices[:, 3] * paid]).astype("float32").astype(float)
        shown = dict(zip([*PRICES, "adjclose"], prices.T, strict=True))
        rest = {"volume": bars["volume"].to_numpy(), "dividend": dividends, "split": splits}
        return pd.DataFrame(shown | rest, bars.index)

    def _meta(self, zone):
        currency = "GBp" if zone == ZONES["L"] else "USD"
        meta = {"currency": currency, "instrumentType": "EQUITY", "exchangeTimezoneName": zone}
        if self.session_end is not None:
            end = int(self.session_end.timestamp())
            period = {"start": end - 6 * 3600, "end": end, "timezone": "", "gmtoffset": 0}
            meta["currentTradingPeriod"] = dict.fromkeys(("pre", "regular", "post"), period)
        return meta | {"validRanges": ["1d", "max"], "priceHint": 2}


def _stamps(days, zone):
    return (days + pd.Timedelta(hours=9)).tz_localize(zone).as_unit("s").asi8.tolist()


@contextmanager
def in_place_of_the_network():
    """A `Yahoo` that answers the real yfinance. No connection opens, and nothing waits."""
    service, connections = Yahoo(), []

    def connect(*args, **kwargs):
        connections.append(args)
        pytest.fail("A test tried to open a connection.")

    def request(session, method, url, params=None, **more):
        return service.request(url, params or {})

    with pytest.MonkeyPatch.context() as patch:
        # yfinance asks through curl_cffi, or through requests where that is switched off.
        patch.setattr(curl_cffi.requests.Session, "request", request)
        patch.setattr(requests.Session, "request", request)
        # Should a later release find another way: libcurl opens its own sockets, so both are shut.
        patch.setattr(curl_cffi.Curl, "perform", connect)
        patch.setattr(curl_cffi.AsyncCurl, "add_handle", connect)
        patch.setattr(socket, "getaddrinfo", connect)
        patch.setattr(socket.socket, "connect", connect)
        patch.setattr(socket.socket, "connect_ex", connect)
        patch.setattr(client, "time", SimpleNamespace(sleep=service.waits.append))
        yield service
    assert not connections
