"""How dates, numbers and letters may be spelled."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from banknet import read_panel
from banknet.inputs.cells.dates import parse_moments
from banknet.inputs.notes import Notes
from tests.inputs import made_up
from tests.inputs.made_up import assert_values, notes, refusal, write

VARIANCES = made_up.variances()


def read_cells(folder, cells, separator=";", **options):
    """Cells read as returns, which are kept as they are, beside a column with no gap."""
    rows = [f'2021-01-{day:02}{separator}"{cell}"{separator}1' for day, cell in enumerate(cells, 1)]
    path = write(folder, "\n".join([separator.join(["date", "A", "B"]), *rows]))
    return read_panel(path, kind="returns", **options).values["A"].tolist()


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%y/%m/%d",
        "%d.%m.%Y", "%d-%b-%y", "%d%b%Y", "%B %d, %Y", "%A, %d %B %Y", "%Y年%m月%d日",
        "%m/%d/%Y 4:00:00 PM", "%Y-%m-%d 00:00:00+09:00", "%Y-%m-%dT23:00:00-05:00",
        "%Y-%m-%dT21:00:00.000Z",
    ],
)  # fmt: skip
def test_date_spelling(tmp_path, spelling):
    assert_values(read_panel(write(tmp_path, VARIANCES.to_csv(date_format=spelling))), VARIANCES)


@pytest.mark.parametrize(("first", "day"), [(44200, 1), (1609718400, 86400)])
def test_excel_serials_and_unix_time(tmp_path, first, day):
    counts = first + day * (VARIANCES.index - pd.Timestamp("2021-01-04")).days
    path = write(tmp_path, VARIANCES.set_axis(counts.rename(None)).to_csv())
    assert_values(read_panel(path), VARIANCES)


@pytest.mark.parametrize(
    ("zone", "week_starts"), [("Asia/Tokyo", 0), ("Europe/Paris", 0), ("Asia/Riyadh", -1)]
)
def test_local_midnight_saved_in_utc_keeps_its_day(tmp_path, zone, week_starts):
    local = VARIANCES.shift(week_starts, freq="D")
    panel = read_panel(write(tmp_path, local.tz_localize(zone).tz_convert("UTC").to_csv()))
    assert_values(panel, local)
    assert "local midnight of the next day" in notes(panel)


def test_day_or_month_first_is_settled_by_the_whole_column_or_the_option(tmp_path):
    text = "date,A\n01/02/2021,0.01\n02/02/2021,-0.02\n"
    path = write(tmp_path, text)
    message = refusal(path)
    assert "row 2: '01/02/2021' could be day first or month first" in message
    assert "--date-order" in message
    assert read_panel(path, date_order="mdy").values.index[0] == pd.Timestamp("2021-01-02")
    settled = read_panel(write(tmp_path, f"{text}15/02/2021,0.01\n"), kind="returns")
    assert settled.values.index[0] == pd.Timestamp("2021-02-01")
    assert "day first" in notes(settled)


@pytest.mark.parametrize("step", ["MS", "BMS", "QS"])
@pytest.mark.parametrize("spelling", ["%m/%d/%Y", "%d/%m/%Y", "%m.%d.%Y", "%d.%m.%y", "%y-%m-%d"])
def test_months_are_read_in_the_order_that_spaces_them_evenly(spelling, step):
    months = pd.date_range("2021-01-01", "2023-12-31", freq=step)[::-1]
    said = Notes()
    days, _ = parse_moments(pa.array(list(months.strftime(spelling))), str, None, said)
    assert list(pd.to_datetime(days, unit="D")) == list(months)
    assert "evenly spaced" in said.sentences()[0]


@pytest.mark.parametrize("mark", "/.")
def test_twelve_rows_may_be_a_year_of_months_or_days_of_january(tmp_path, mark):
    rows = "".join(f"{month:02}{mark}01{mark}2023,0.01\n" for month in range(1, 13))
    assert "--date-order" in refusal(write(tmp_path, f"date,A\n{rows}"))


def test_points_are_thousands_marks_beside_decimal_commas(tmp_path):
    rows = ["2021-01-04,995,", '2021-01-05,1.005,"1,01%"', '2021-01-06,1.010,"0,50%"']
    panel = read_panel(write(tmp_path, "\n".join(["Date,Close,Change %", *rows])))
    np.testing.assert_allclose(panel.values["panel"], np.log([1005 / 995, 1010 / 1005]))


def test_dates_in_both_orders_are_refused(tmp_path):
    path = write(tmp_path, "date,A\n13/01/2021,1\n14/01/2021,2\n01/15/2021,3\n")
    assert "row 4: '01/15/2021' is not a day in the calendar when read day first" in refusal(path)


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\u00a0234,5", 1234.5), ("1'234.5", 1234.5),
        ("1,23,456.5", 123456.5), ("0,125", 0.125), ("8,05E-05", 8.05e-5), ("$12.5 ", 12.5),
        ("12,5 €", 12.5), ("CHF 12.5", 12.5), ("−0.5", -0.5), ("(0.5)", -0.5), ("0,5-", -0.5),
        ("+1.5%", 0.015), ("１２.５", 12.5),
    ],
)  # fmt: skip
def test_number_spelling(tmp_path, cell, number):
    assert read_cells(tmp_path, [cell]) == [number]


def test_missing_marks(tmp_path):
    marks = ["", " ", "null", "#N/A N/A", "-", "NA", "n/a", "NaN", ".", "#DIV/0!", "—"]
    first, *rest = read_cells(tmp_path, ["0.5", *marks])
    assert first == 0.5
    assert np.isnan(rest).tolist() == [True] * len(marks)


@pytest.mark.parametrize("cell", ["1,234", "1.234"])
def test_a_mark_that_could_be_either_needs_the_option(tmp_path, cell):
    assert "--decimal" in refusal(write(tmp_path, f"date;A\n2021-01-04;{cell}\n"))
    assert read_cells(tmp_path, [cell], decimal=cell[1]) == [1.234]
    assert read_cells(tmp_path, [cell], decimal=",.".replace(cell[1], "")) == [1234]


def test_one_cell_settles_the_mark_for_the_rest(tmp_path):
    assert read_cells(tmp_path, ["1,234", "7,5"]) == [1.234, 7.5]
    assert read_cells(tmp_path, ["1.234", "7,5"]) == [1234, 7.5]
    assert read_cells(tmp_path, ["1,234", "7.5"], ",") == [1234, 7.5]


def test_two_decimal_marks_in_one_table_are_refused(tmp_path):
    path = write(tmp_path, "date;A\n2021-01-04;0,5\n2021-01-05;0,7\n2021-01-06;0.25\n")
    assert "row 4, column 2 (A): '0.25' is not a number with ','" in refusal(path)


@pytest.mark.parametrize(
    ("ticker", "encoding"),
    [
        ("Société", "utf-8-sig"), ("Société", "utf-16"), ("Société", "utf-16-be"),
        ("Société", "utf-32"), ("Société", "cp1252"), ("Сбербанк России", "cp1251"),
        ("みずほフィナンシャルグループ", "cp932"),
    ],
)  # fmt: skip
def test_encoding(tmp_path, ticker, encoding):
    frame = VARIANCES.rename(columns={"JPM": ticker})
    panel = read_panel(write(tmp_path, frame.to_csv().encode(encoding)))
    assert_values(panel, frame)
    assert ("--encoding" in notes(panel)) == encoding.startswith("cp")


def test_a_named_encoding_is_used(tmp_path):
    frame = VARIANCES.rename(columns={"JPM": "Śląski"})
    path = write(tmp_path, frame.to_csv().encode("cp1250"))
    assert_values(read_panel(path, encoding="cp1250"), frame)


def test_one_old_byte_does_not_spoil_a_utf8_file(tmp_path):
    frame = made_up.variances(tickers=["Société Générale", "Crédit"])
    data = frame.to_csv().encode().replace("Cré".encode(), "Cré".encode("cp1252"))
    assert_values(read_panel(write(tmp_path, data)), frame)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "光大 北京 南京"), ("gbk", "平安 招商"), ("cp949", "하나 신한"),
        ("cp949", "미래에셋 메리츠"), ("cp1255", "דיסקונט מזרחי"), ("cp1251", "сбер втб"),
        ("cp1251", "ВТБ МКБ"), ("cp932", "三菱UFJ 三井住友"), ("cp950", "國泰 富邦"),
        ("cp1253", "Πειραιώς Εθνική"), ("cp1256", "الراجحي الرياض"), ("cp1252", "Itaú Åland"),
    ],
)  # fmt: skip
def test_two_or_three_names_tell_the_code_page(tmp_path, encoding, names):
    frame = made_up.variances(tickers=names.split())
    assert_values(read_panel(write(tmp_path, frame.to_csv().encode(encoding))), frame)


def test_evening_stamps_that_may_be_a_day_early_say_so(tmp_path):
    midweek = VARIANCES[VARIANCES.index.day_of_week.isin([1, 2, 3])]
    panel = read_panel(write(tmp_path, midweek.to_csv(date_format="%Y-%m-%dT15:00:00Z")))
    assert_values(panel, midweek)
    assert "they fall a day early" in notes(panel)


def test_sundays_in_place_of_fridays_are_doubted_unless_the_market_trades_then():
    early = made_up.variances(tickers=["8306.T", "1120.SR"]).shift(-1, freq="D")
    assert "Sundays in place of Fridays: 8306.T." in notes(read_panel(early))
    assert "Sundays" not in notes(read_panel(VARIANCES))
