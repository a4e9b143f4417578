"""The columns that were read, to one value a day: volatility or a return."""

from typing import NamedTuple

import numpy as np

from banknet.arrays import Floats, Ints
from banknet.errors import InputError
from banknet.inputs.banks.other_series import other_kind
from banknet.inputs.cells.labels import CLOSE, HIGH
from banknet.inputs.directions import close_to_close
from banknet.inputs.layouts.one_calendar import aligned_banks, calendar_of
from banknet.inputs.layouts.wanted_columns import Choice
from banknet.inputs.notes import Notes
from banknet.inputs.options import Options
from banknet.inputs.values.estimators import adjusted, contradictory, measure, range_variance
from banknet.inputs.values.kinds import check_kind, infer_kind, of_another_kind
from banknet.inputs.values.wicks import Wick, long_wicks
from banknet.wording import counted, listed


class Measured(NamedTuple):
    """`values` are banks by days, and `invalid` counts each bank's impossible ones.

    `returns` are the log returns of the banks that have closes beside their volatility.
    """

    kind: str
    tickers: list[str]
    days: Ints
    values: Floats
    invalid: dict[str, int]
    wicks: tuple[Wick, ...]
    returns: dict[str, Floats]


def measure_banks(choice: Choice, options: Options, origin: str, notes: Notes) -> Measured:
    """Bank by bank, so that only one array of the panel's size is held."""
    chosen, kind = choice.pieces, choice.kind
    returns = {}
    tickers, days, repairs = list(chosen), calendar_of(chosen), Notes()
    values: Floats = np.empty((len(tickers), len(days)))
    impossible = {}
    banks = enumerate(aligned_banks(chosen, days, repairs))
    wicks: list[Wick] = []
    if kind == "ohlc":
        wrong = []
        for bank, prices in banks:
            values[bank], flags = range_variance(prices, options.estimator)
            impossible[tickers[bank]] = int(flags.sum())
            wicks += long_wicks(tickers[bank], days, prices, values[bank])
            if CLOSE in prices:
                ticker = tickers[bank]
                returns[ticker] = close_to_close(
                    ticker, prices[CLOSE], choice.closes[ticker], days, repairs
                )
            if contradictory(prices).sum() > max((~np.isnan(prices[HIGH])).sum() / 2, 5):
                wrong.append(tickers[bank])
        _refuse_wrong_ranges(wrong, origin)
        notes.add(f"Volatility is the {options.estimator.title()} variance of each day's prices.")
    else:
        for bank, fields in banks:
            values[bank] = adjusted(fields)
        if kind is None:
            values, tickers = _without_stray_indices(values, tickers, notes)
        kind = _settle_kind(kind, values, tickers, options, origin, notes)
        for bank, ticker in enumerate(tickers):
            values[bank], flags = measure(values[bank], kind)
            impossible[ticker] = int(flags.sum())
            if kind.endswith("volatility") and (closes := choice.closes[ticker]):
                returns[ticker] = close_to_close(ticker, None, closes, days, repairs)
    invalid = {ticker: count for ticker, count in impossible.items() if count}
    if invalid:
        notes.add(
            f"Treated {counted(sum(invalid.values()), 'zero, negative or impossible value')} "
            f"as missing, in {counted(len(invalid), 'bank')}."
        )
    notes.merge(repairs)
    return Measured(kind, tickers, days, values, invalid, tuple(wicks), returns)


def _refuse_wrong_ranges(wrong: list[str], origin: str) -> None:
    if wrong:
        raise InputError(
            f"{origin}: on most days the high and low of {listed(wrong)} do not enclose the open "
            "and close. Check the column names and that all four prices are adjusted alike, or "
            "use the closes alone with --kind prices."
        )


def _without_stray_indices(
    values: Floats, tickers: list[str], notes: Notes
) -> tuple[Floats, list[str]]:
    """The level of the VIX among returns, or a negative yield among prices, need stop nothing."""
    unlike = of_another_kind(values, tickers) if any(map(other_kind, tickers)) else []
    if not unlike or not all(map(other_kind, unlike)):
        return values, tickers
    notes.add("Set aside as not banks, with values of another kind: {}.", *unlike)
    kept = [bank for bank, ticker in enumerate(tickers) if ticker not in unlike]
    return values[kept], [tickers[bank] for bank in kept]


def _settle_kind(
    kind: str | None,
    values: Floats,
    tickers: list[str],
    options: Options,
    origin: str,
    notes: Notes,
) -> str:
    if kind is None:
        kind = infer_kind(values, tickers, origin, notes)
    else:
        if not options.kind:
            notes.add(f"Inferred {kind} from the column names; --kind overrides it.")
        check_kind(kind, values, tickers, origin, notes, stated=bool(options.kind))
    if options.estimator != Options.estimator:
        raise InputError(
            f"{origin}: --estimator {options.estimator} is for daily highs and lows, and this is "
            f"read as {kind}. Leave it out."
        )
    if kind == "prices":
        notes.add("Prices are turned into log returns.")
    if kind == "log-volatility":
        notes.add("The logs are taken as natural logs, and turned back into volatility.")
    return kind
