"""Timings on the 54 banks of the paper's case study."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import numpy as np

from banknet.arrays import Floats
from banknet.inputs.panel import Panel
from banknet.inputs.read import read_panel
from banknet.rolling.design import window_values
from banknet.rolling.settings import Settings
from benchmarks.timing import against, banknet, floor, panel_to_tables, python, seconds, windows_of

THE_54 = Settings(min_banks=5, exclude=("AXP",))
FLAGS = ("--min-banks", 5, "--exclude", "AXP")
OPTIONS = (
    {"model": "timed"},
    {"ordering": "bottom-up"},
    {"threshold": "ebic"},
    {"threshold": "cv"},
    {"window": "40"},
)
BARE = ("--no-report", "--no-checks")


def estimate(demirer: Path, scratch: Path) -> Iterator[str]:
    panel = read_panel(demirer)
    windows = windows_of(panel, THE_54)
    least, ours = floor(windows), seconds(lambda: panel_to_tables(panel, THE_54))

    def each(total: float) -> str:
        return f"{1000 * total / len(windows):.3f} ms a window"

    yield f"Floor of {len(windows):,} windows: {least:.3f} s, {each(least)}"
    yield against("Panel to edges / floor", ours / least, 4, f"{ours:.2f} s, {each(ours)}")
    if find_spec("sklearn"):
        sample = [values for values, _ in window_values(windows, "log")][::20]
        rival = seconds(lambda: [*map(with_scikit_learn, sample)], 1) * len(windows) / len(sample)
        detail = f"{each(rival)}, on every 20th window"
        yield against("numpy and scikit-learn / banknet", rival / ours, 20, detail, at_least=True)
    holed = with_holidays(panel)
    gappy = seconds(lambda: panel_to_tables(holed, THE_54))
    yield against("4% holidays / complete", gappy / ours, 3, each(gappy))


def options(demirer: Path, scratch: Path) -> Iterator[str]:
    panel = read_panel(demirer)
    for change in OPTIONS:
        settings = THE_54.model_copy(update=change)
        took = seconds(partial(panel_to_tables, panel, settings), 1)
        yield f"{change}: {1000 * took / len(windows_of(panel, settings)):.2f} ms a window"


def with_holidays(panel: Panel) -> Panel:
    random, values = np.random.default_rng(0), panel.values.copy()
    for _, banks in panel.banks.groupby("country"):
        values.loc[random.random(len(values)) < 0.04, banks.index] = np.nan
    return replace(panel, values=values)


def with_scikit_learn(values: Floats) -> list[Floats]:
    """The top-down order by Schur complements, then a lasso for each row on the Gram matrix."""
    from sklearn.linear_model import Lasso

    rows, size = values.shape
    remaining, order = np.cov(values, rowvar=False), []
    for _ in range(size):
        variances = remaining.diagonal().copy()
        variances[order] = np.inf
        order.append(int(variances.argmin()))
        column = remaining[order[-1]]
        remaining = remaining - np.outer(column, column) / column[order[-1]]
    data = np.asfortranarray(((values - values.mean(axis=0)) / values.std(axis=0))[:, order])
    gram, penalty = data.T @ data, np.sqrt(np.log(size) / rows) / 2
    return [
        Lasso(penalty, fit_intercept=False, precompute=gram[:i, :i].copy())
        .fit(data[:, :i], data[:, i])
        .coef_
        for i in range(1, size)
    ]


def process(demirer: Path, scratch: Path) -> Iterator[str]:
    least = floor(windows_of(read_panel(demirer), THE_54))
    for what, flags, target, repeats in ("Bare", BARE, 12, 5), ("Default", (), 100, 3):
        outs = [scratch / f"{what}-{repeat}" for repeat in range(repeats + 1)]
        runs = [banknet("run", demirer, *FLAGS, *flags, "--out", out) for out in outs]
        took = median(run.seconds for run in runs[1:])
        yield against(f"{what} process / floor", took / least, target, f"{took:.2f} s")
    yield f"Nothing new: {banknet('run', demirer, *FLAGS, '--out', outs[0]).seconds:.2f} s"

    question = ("query", outs[0], "countries", "--country", "Italy", "--date", "2011-11-30")
    rounds = [
        (python("-c", "import pandas"), banknet(*question), banknet("--help")) for _ in range(15)
    ]
    pandas, query, usage = np.median(rounds, axis=0)[:, 0]
    yield against("query / import pandas", query / pandas, 1.5, f"{query:.2f} s")
    yield against("--help / import pandas", usage / pandas, 0.5, f"{usage:.2f} s")


def compile_kernels(demirer: Path, scratch: Path) -> Iterator[str]:
    cold, warm = (
        banknet("run", demirer, *FLAGS, *BARE, "--out", scratch / out, NUMBA_CACHE_DIR=str(scratch))
        for out in ("cold", "warm")
    )
    yield f"Compiling on first use: {cold.seconds - warm.seconds:.1f} s"


def lingam(demirer: Path, scratch: Path) -> Iterator[str]:
    if not find_spec("lingam"):
        yield "DirectLiNGAM is left out: install the lingam extra."
        return
    from lingam import DirectLiNGAM

    windows = windows_of(read_panel(demirer), THE_54)
    times = []
    for values, _ in window_values(windows.take([0, len(windows) // 2, len(windows) - 1]), "log"):
        start = time.perf_counter()
        DirectLiNGAM().fit(values)
        times.append(time.perf_counter() - start)
    yield f"DirectLiNGAM on {len(times)} windows: {median(times):.1f} s a window"
