"""Timings on simulated panels with many banks or many days."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from banknet import load
from banknet.inputs.panel import Panel
from banknet.inputs.simulate import simulate_panel
from banknet.measures.checks.resampling import PLACEBO_DRAWS
from banknet.rolling.settings import Settings
from benchmarks.speed_published import BARE
from benchmarks.timing import (
    Bench,
    Usage,
    against,
    banknet,
    floor,
    panel_to_tables,
    seconds,
    windows_of,
)

YEAR = 261
LARGE = 500


def growth(bench: Bench) -> Iterator[str]:
    for banks in 50, 100, 200, 500:
        panel = simulate_panel(banks, 3 * YEAR + 64, crisis=False).panel
        windows = windows_of(panel, Settings())
        ours = seconds(lambda panel=panel: panel_to_tables(panel, Settings()), 3)
        each, least = 1000 * ours / len(windows), seconds(floor(windows))
        yield f"{banks} banks: {each:.2f} ms a window, {ours / least:.1f} × the floor"


def ten_times_the_days(bench: Bench) -> Iterator[str]:
    """A window of one year, so that ten times the days are not many more times the windows."""
    panel = simulate_panel(100, 180 * YEAR, crisis=False).panel
    short, long = (
        run(panel, years * YEAR, bench.scratch, f"{years}y", "--window", "1y", *BARE)
        for years in (18, 180)
    )
    detail = f"100 banks, 18 and 180 years: {short.seconds:.1f} and {long.seconds:.1f} s"
    yield against("Ten times the days / time", long.seconds / short.seconds, 12, detail)
    added = 0.9 * panel.values.to_numpy().nbytes / 1e6
    yield (
        f"Ten times the days: peak memory {short.megabytes:.0f} to {long.megabytes:.0f} MB, "
        f"for {added:.0f} MB more of panel"
    )


def large_study(bench: Bench) -> Iterator[str]:
    """Two workers, with the monitor and the reports."""
    days = bench.years * YEAR
    panel = simulate_panel(LARGE, days + 1).panel
    banknet("run", "--no-report", "--out", bench.scratch / "demo")  # which compiles the kernels
    whole = partial(run, panel, days, bench.scratch)
    plain = whole("plain", "--workers", 2, "--no-checks")
    countries = panel.banks["country"].nunique()
    what = f"{LARGE} banks in {countries} countries over {bench.years} years"
    yield f"{what}, without checks: {plain.seconds:.0f} s"
    full = whole("full", "--workers", 2)
    study = load(bench.scratch / "full")
    fits = len(study.checks()) * (Settings().draws + PLACEBO_DRAWS)
    detail = f"{full.seconds:.0f} s; the checks add {fits:,} fits to {len(study.dates):,}"
    yield against("Everything on / without checks", full.seconds / plain.seconds, 3, detail)
    yield against("Peak memory, GB", full.megabytes / 1000, 2, "everything on")
    added = run(panel, days + 1, bench.scratch, "full", "--workers", 2)
    detail = f"{added.seconds:.1f} s, {added.megabytes / 1000:.2f} GB"
    yield against("A new day / everything on", added.seconds / full.seconds, 0.05, detail)


def run(panel: Panel, days: int, scratch: Path, out: str, *flags: object) -> Usage:
    """A whole process on the first `days` rows, saved as Parquet."""
    values, banks = scratch / "panel.parquet", scratch / "banks.csv"
    panel.values.iloc[:days].to_parquet(values)
    panel.banks[["country"]].rename_axis("ticker").to_csv(banks)
    inputs = (values, "--banks", banks, "--kind", "volatility")
    return banknet("run", *inputs, "--out", scratch / out, *flags)
