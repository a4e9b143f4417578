"""When Yahoo or the disk fails: what is said, how often it is asked, and whose turn is next."""

import filelock
import pytest
from curl_cffi.requests.exceptions import Timeout

from banknet.feeds.tickers import yahoo_tickers
from tests.feeds.made_up_yahoo import NOT_FOUND, quota, server_error, traded
from tests.feeds.stored import stored, text


def time_out():
    raise Timeout("made up")


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (lambda: (404, NOT_FOUND), "misspelled or delisted"),
        (lambda: (200, {"chart": {"result": [], "error": None}}), "misspelled or delisted"),
        (lambda: (200, '{"chart": {"result": [{"meta"'), "cannot be read"),
        (lambda: (503, "<html>Will be right back</html>"), "out of service (HTTP 503)"),
        (lambda: server_error(500), "out of service (HTTP 500)"),
        (lambda: server_error(401), "refuses access (HTTP 401)"),
        (lambda: server_error(403), "refuses access (HTTP 403)"),
        (time_out, "did not answer"),
        (traded()[:0], "no finished day"),
        (traded()[:45], "cut short"),
        (traded()[-1:], "cut short"),
        (traded(seed=1), "another security"),
    ],
)
def test_a_bad_reply_is_named_and_damages_nothing(yahoo, fetch, folder, reply, cause):
    yahoo.bars = {"JPM": traded()[:50], "C": traded()}
    fetch("JPM")
    before = text(folder)
    (yahoo.troubles if callable(reply) else yahoo.bars)["JPM"] = reply
    said = fetch("JPM", "C", code=1)
    assert "Could not fetch JPM: " in said
    assert cause in said
    assert text(folder) == before
    assert len(stored(folder, "C")) == 60


def test_unknown_tickers_are_named_with_a_hint(fetch, folder):
    said = fetch("NOPE1", "NOPE2", "NOPE3", "BARC", code=1)
    assert "NOPE1, NOPE2, NOPE3: Yahoo has no prices" in said
    assert "Barclays is BARC.L." in said
    assert not list(folder.glob("*.csv"))


def test_an_outage_is_not_remembered(yahoo, fetch):
    yahoo.bars["LATER"] = traded()
    yahoo.troubles["LATER"] = lambda: (503, "<html>Will be right back</html>")
    fetch("LATER", code=1)
    yahoo.troubles.clear()
    assert "60 new days" in fetch("LATER")


def test_it_backs_off_when_limited_and_then_stops_asking(yahoo, fetch):
    yahoo.bars = dict.fromkeys(["JPM", "C", "GS"], traded())
    yahoo.troubles["JPM"] = lambda: 60 not in yahoo.waits and (429, "Too Many Requests")
    yahoo.troubles["C"] = lambda: (429, "Too Many Requests")
    said = fetch("JPM", "C", "GS", code=1)
    assert [wait for wait in yahoo.waits if wait > 1] == [15, 60, 15, 60, 180]
    assert "JPM: 60 new days" in said
    assert "Could not fetch C, GS: Yahoo is limiting requests." in said
    assert "GS" not in dict(yahoo.asked)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (time_out, "Yahoo did not answer"),
        (lambda: server_error(502), "Yahoo is out of service"),
        (lambda: server_error(401), "Yahoo refuses access"),
        (lambda: (200, "<html>Sign in to this network</html>"), "Yahoo's reply cannot be read"),
    ],
)
def test_an_outage_ends_the_fetch_after_three_tickers(yahoo, fetch, reply, cause):
    yahoo.troubles = dict.fromkeys(yahoo_tickers(["global"]), reply)
    said = fetch("--list", "global", code=1)
    assert f"{', '.join(yahoo.troubles)}: {cause}" in said
    assert "delisted" not in said
    assert [wait for wait in yahoo.waits if wait > 1] == [5, 30, 120]
    assert yahoo.requests <= 40


def test_a_passing_error_is_waited_out(yahoo, fetch):
    yahoo.bars["JPM"] = traded()
    yahoo.troubles["JPM"] = lambda: 5 not in yahoo.waits and server_error(500)
    assert "60 new days" in fetch("JPM")


def test_banks_that_all_vanish_at_once_are_an_outage(yahoo, fetch):
    tickers = yahoo_tickers(["us"])[:7]
    yahoo.bars = dict.fromkeys(tickers, traded(20))
    fetch(*tickers)
    yahoo.bars, yahoo.asked = {}, []
    assert "seems out of service" in fetch(*tickers, code=1)
    assert len(dict(yahoo.asked)) == 5


def test_missing_tickers_go_first_and_then_the_stalest(yahoo, fetch):
    yahoo.bars = {"JPM": traded()[:55], "C": traded()[:50]}
    fetch("JPM", "C")
    yahoo.bars, yahoo.asked = dict.fromkeys(["JPM", "C", "GS"], traded()), []
    said = fetch("JPM", "C", "GS")
    assert list(dict(yahoo.asked)) == ["GS", "C", "JPM"]
    assert said.index("JPM: 5 new") < said.index("C: 10 new") < said.index("GS: 60 new")


def test_reruns_under_a_quota_reach_every_ticker_despite_dead_ones(yahoo, fetch, folder):
    alive = ["JPM", "C", "GS", "MS"]
    yahoo.bars = dict.fromkeys(alive, traded())
    for _ in range(3):
        yahoo.troubles = quota(["GONE1", "GONE2", *alive], 2)
        fetch(*yahoo.troubles, code=1)
    assert {path.stem for path in folder.glob("*.csv")} == set(alive)


def test_broken_tickers_at_the_head_of_the_list_do_not_block_it(yahoo, fetch):
    yahoo.troubles = dict.fromkeys(["BAD1", "BAD2", "BAD3"], lambda: server_error(500))
    yahoo.bars["JPM"] = traded()
    assert "JPM: 60 new days" not in fetch(*yahoo.troubles, "JPM", code=1)
    assert "JPM: 60 new days" in fetch(*yahoo.troubles, "JPM", code=1)


def test_a_file_that_is_open_elsewhere_stops_no_other(yahoo, fetch, folder, lock_files):
    yahoo.bars = dict.fromkeys(["JPM", "C"], traded())
    lock_files(folder / "JPM.csv")
    said = fetch("JPM", "C", code=1)
    assert "Could not fetch JPM: its file is open in another program" in said
    assert "C: 60 new days" in said


@pytest.mark.parametrize("content", ["", "[1]", '{"JPM": 5}', '{"JPM": "NaT"}'])
def test_damaged_notes_of_earlier_fetches_are_ignored(yahoo, fetch, folder, content):
    yahoo.bars["JPM"] = traded()
    (folder / ".fetch").mkdir(parents=True)
    for name in "missing-from.json", "asked-in-vain.json":
        (folder / ".fetch" / name).write_text(content)
    assert "60 new days" in fetch("JPM")


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"Date,Close\n2021-01-04,5\n",
        b"\xff\xfe\x00",
        b'Date,Open,High,Low,Close,Adj Close,Volume\n2021-06-01,"5,1","5,3","5,0","5,2","5,2",9\n',
    ],
)
def test_someone_elses_file_is_not_overwritten(yahoo, fetch, folder, content):
    yahoo.bars["JPM"] = traded()
    folder.mkdir()
    (folder / "JPM.csv").write_bytes(content)
    assert "JPM.csv is not as `banknet fetch` writes it" in fetch("JPM", code=1)
    assert (folder / "JPM.csv").read_bytes() == content


def test_a_huge_file_is_refused_unread(fetch, folder):
    folder.mkdir()
    with (folder / "JPM.csv").open("wb") as file:
        file.truncate(20_000_001)
    assert "JPM.csv is over 20 MB" in fetch("JPM", code=1)


def test_a_failed_write_or_a_second_fetch_leaves_the_file_whole(yahoo, fetch, folder, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    yahoo.bars["JPM"] = traded()[:50]
    fetch("JPM")
    before, yahoo.bars["JPM"] = text(folder), traded()
    with filelock.FileLock(folder / ".fetch" / "lock"):
        assert "Another fetch" in fetch("JPM", code=1)
    monkeypatch.setattr("os.fsync", full)
    assert "No space left" in fetch("JPM", code=1)
    assert text(folder) == before
