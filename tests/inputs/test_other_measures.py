"""Credit spreads at several tenors, and market values in place of prices."""

import numpy as np
import pandas as pd
import pytest

from banknet import BanknetWarning, read_panel
from tests.inputs import made_up
from tests.inputs.made_up import assert_values, notes, refusal, workbook, write

BANKS, YEARS = ("ALDER", "BIRCH"), (1, 3, 5, 10)
CURVES = {bank: made_up.closes(seed, tickers=YEARS) for seed, bank in enumerate(BANKS)}


def changes(years):
    return pd.DataFrame({bank: np.log(CURVES[bank][years]).diff()[1:] for bank in BANKS})


def labelled(pattern):
    return {
        bank: curve.set_axis([pattern.format(years, bank[:4]) for years in YEARS], axis=1)
        for bank, curve in CURVES.items()
    }


@pytest.mark.parametrize("pattern", ["{1}{0}YEUAM=R", "{0}Y", "Spread{0}y", "{0} anni", "{0}年"])
def test_a_sheet_of_tenors_is_one_bank_at_five_years(tmp_path, pattern):
    path = workbook(tmp_path, labelled(pattern))
    panel = read_panel(path)
    assert_values(panel, changes(5))
    assert "Of several tenors, 5 years" in notes(panel)
    assert panel.spreads == BANKS
    assert_values(read_panel(path, column="10Y"), changes(10))


def test_tenors_of_several_banks_in_one_table():
    wide = pd.concat(labelled("{1} CDS EUR SR {0}Y Corp").values(), axis=1)
    expected = changes(5).rename(columns=lambda bank: f"{bank[:4]} CDS EUR SR 5Y Corp")
    assert_values(read_panel(wide), expected)
    long = pd.concat(labelled("{0}Y"), names=["ticker"]).rename_axis(columns="tenor")
    assert_values(read_panel(long.stack(future_stack=True).rename("spread")), changes(5))


def test_tenors_below_the_banks_names_or_in_the_names_of_files(tmp_path):
    table = pd.concat(labelled("{0}Y"), axis=1)
    for source in table, write(tmp_path, table.to_csv()):
        assert_values(read_panel(source), changes(5))
    for bank, curve in CURVES.items():
        for years in YEARS:
            write(tmp_path, curve[years].rename("Mid").to_csv(), f"cds/{bank}_{years}Y.csv")
    assert_values(read_panel(tmp_path / "cds"), changes(5))


def test_tenors_without_five_years_need_a_choice():
    message = refusal(labelled("{1}{0}YEUAM=R")["ALDER"].iloc[:, :2])
    assert "holds the tenors 1Y" in message
    assert "--column 1Y" in message


def test_yields_and_tickers_with_digits_are_no_tenors():
    labels = ["US2Y", "US5Y", "US10Y", "1COV.DE", "5CP.DE", "JPM"]
    assert list(read_panel(made_up.closes(tickers=labels)).values) == labels


def test_a_sheet_for_each_bank_s_own_series(tmp_path):
    sheets = {bank: curve.iloc[:, [2]] for bank, curve in labelled("{1}{0}Y=R").items()}
    assert list(read_panel(workbook(tmp_path, sheets)).values) == ["ALDE5Y=R", "BIRC5Y=R"]


def long_table(label, scale=1):
    values = scale * made_up.closes(tickers=BANKS).rename_axis(columns="ticker")
    return values.stack(future_stack=True).rename(label)


@pytest.mark.parametrize("label", ["Dsmvosd", "CUR_MKT_CAP", "Market Cap (USD)", "時価総額"])
def test_a_column_named_as_market_values_is_refused_unless_picked(label):
    assert f"{label!r} holds market values, not prices" in refusal(long_table(label))
    assert list(read_panel(long_table(label), column=label).values) == list(BANKS)


def test_market_values_joined_to_tickers_are_refused():
    for pattern in "U:{}(MV)", "{}_mktcap":
        wide = made_up.closes(tickers=[pattern.format(b) for b in BANKS])
        assert "holds market values" in refusal(wide)


def test_a_file_name_or_a_size_that_suggests_market_values_is_warned_of(tmp_path):
    named = write(tmp_path, made_up.closes().to_csv(), "market-caps.csv")
    for source, clue in (named, "names"), (long_table("Nilai", 1e6), "size"):
        with pytest.warns(BanknetWarning, match=f"their {clue}, these may be market values"):
            assert "market values" in notes(read_panel(source))
