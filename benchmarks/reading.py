"""Time and memory of reading made-up panels of 20 years, in each form. Linux only.

    python -m benchmarks.reading [FORM ...]

Each read has a process of its own. Memory is the rise of that process's peak resident size over
its size after reading 60 days in the same form, which loads the libraries.
"""

import multiprocessing
import re
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from banknet import read_panel

DAYS = 5200


def variances(days: int, banks: int) -> pd.DataFrame:
    draws = np.random.default_rng(0).standard_normal((days, banks))
    dates = pd.bdate_range("2004-01-05", periods=days, name="date")
    return pd.DataFrame(np.exp(draws - 8), dates, [f"B{n}.L" for n in range(banks)])


def long_table(frame: pd.DataFrame) -> pd.DataFrame:
    table = frame.melt(var_name="ticker", value_name="volatility", ignore_index=False)
    return table.reset_index()


def bars(variance: pd.Series) -> pd.DataFrame:
    reach = 40 * np.sqrt(variance)
    prices = {"Open": 40.0, "High": 40 + reach, "Low": 40 - reach, "Close": 40 + reach / 2}
    return pd.DataFrame(prices).round(4)


def ohlc_folder(frame: pd.DataFrame, folder: Path) -> None:
    folder.mkdir()
    for ticker, variance in frame.items():
        bars(variance).to_csv(folder / f"{ticker}.csv")


def ohlc_sheets(frame: pd.DataFrame, path: Path) -> None:
    with pd.ExcelWriter(path) as book:
        for ticker, variance in frame.items():
            bars(variance).to_excel(book, sheet_name=str(ticker))


def ohlc_table(frame: pd.DataFrame) -> pd.DataFrame:
    return pd.concat({ticker: bars(variance) for ticker, variance in frame.items()}, axis=1)


def own_dates(frame: pd.DataFrame, path: Path) -> None:
    """A column of dates beside each bank, as Bloomberg's add-in writes them."""
    tables = [variance.reset_index() for _, variance in frame.items()]
    pd.concat(tables, axis=1).to_excel(path, index=False)


FORMS: dict[str, tuple[int, Callable[[pd.DataFrame, Path], object]]] = {
    "wide.csv": (800, lambda frame, path: frame.to_csv(path)),
    "commas.csv": (800, lambda frame, path: frame.to_csv(path, sep=";", decimal=",")),
    "wide.parquet": (800, lambda frame, path: frame.to_parquet(path)),
    "long.csv": (800, lambda frame, path: long_table(frame).to_csv(path, index=False)),
    "long.parquet": (800, lambda frame, path: long_table(frame).to_parquet(path)),
    "ohlc": (800, ohlc_folder),
    "wide.xlsx": (100, lambda frame, path: frame.to_excel(path)),
    "long.xlsx": (100, lambda frame, path: long_table(frame).to_excel(path, index=False)),
    "ohlc-sheets.xlsx": (100, ohlc_sheets),
    "ohlc-wide.xlsx": (100, lambda frame, path: ohlc_table(frame).to_excel(path)),
    "own-dates.xlsx": (100, own_dates),
}


def megabytes(counter: str) -> float:
    return int(re.findall(rf"{counter}:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 976.6


def measure(small: Path, large: Path) -> tuple[float, float, float]:
    """Processor seconds, and the megabytes of the panel and of the peak."""
    read_panel(small)
    before, start = megabytes("VmRSS"), time.process_time()
    values = read_panel(large).values
    return time.process_time() - start, values.size * 8 / 1e6, megabytes("VmHWM") - before


def main(forms: list[str]) -> None:
    print("| form | banks | file MB | seconds | panel MB | peak MB | peak / panel |")
    for form in forms:
        banks, write = FORMS[form]
        with tempfile.TemporaryDirectory() as folder:
            small, large = Path(folder, f"small-{form}"), Path(folder, form)
            write(variances(60, 3), small)
            write(variances(DAYS, banks), large)
            size = sum(file.stat().st_size for file in list(large.glob("*")) or [large]) / 1e6
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                seconds, panel, peak = pool.apply(measure, (small, large))
        print(
            f"| {form} | {banks} | {size:.0f} | {seconds:.1f} | {panel:.0f} | {peak:.0f} "
            f"| {peak / panel:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main(sys.argv[1:] or list(FORMS))
