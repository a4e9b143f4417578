import pandas as pd
import pytest

from banknet import InputError
from banknet.rolling.calendar import Calendar

DATES = pd.bdate_range("2015-01-05", "2020-03-11")


def ends(calendar, dates):
    return [f"{day:%Y-%m-%d}" for day in dates[calendar.rows(dates)[1] - 1]]


def test_a_window_holds_the_rows_after_its_date_less_three_years():
    starts, stops = Calendar("3y", "day").rows(DATES)
    assert DATES[stops[0] - 1] == pd.Timestamp("2018-01-05")
    for start, stop in list(zip(starts, stops, strict=True))[::37]:
        date = DATES[stop - 1]
        held = DATES[(date - pd.DateOffset(years=3) < DATES) & (date >= DATES)]
        assert DATES[start:stop].equals(held)


def test_a_window_of_rows():
    starts, stops = Calendar("40", "day").rows(DATES)
    assert (starts[0], stops[0], stops[-1]) == (0, 40, len(DATES))
    assert set(stops - starts) == {40}


def test_steps_end_on_the_last_row_of_each_finished_period():
    assert ends(Calendar("18m", "quarter"), DATES)[:2] == ["2016-09-30", "2016-12-30"]
    assert ends(Calendar("3y", "month"), DATES)[-1] == "2020-02-28"
    assert ends(Calendar("3y", "month"), DATES[DATES <= "2020-02-28"])[-1] == "2020-02-28"
    assert ends(Calendar("3y", "week"), DATES)[-1] == "2020-03-06"


@pytest.mark.parametrize("step", ["week", "month", "quarter"])
@pytest.mark.parametrize("dates", [DATES, pd.date_range("2019-01-01", "2020-03-11")])
def test_later_rows_never_displace_a_window(step, dates):
    calendar = Calendar("40", step)
    final = ends(calendar, dates)
    for count in range(len(dates) - 100, len(dates)):
        early = ends(calendar, dates[:count])
        assert early == final[: len(early)]


@pytest.mark.parametrize("rows", [15, 45, 300, 700])
def test_a_short_panel_names_a_window_that_fits(rows, shell_wording):
    with pytest.raises(InputError, match="shorter than the window") as refusal:
        Calendar("3y", "day").rows(DATES[:rows])
    suggested = str(refusal.value).split("--window ")[1].rstrip(".")
    assert ends(Calendar(suggested, "day"), DATES[:rows])
