"""Timings on simulated panels with many banks or many days."""

from collections.abc import Iterator
from pathlib import Path

from banknet.inputs.panel import Panel
from banknet.inputs.simulate import simulate_panel
from banknet.rolling.settings import Settings
from benchmarks.timing import Usage, against, banknet, floor, panel_to_tables, seconds, windows_of

YEAR = 261


def growth(demirer: Path, scratch: Path) -> Iterator[str]:
    for banks in 50, 100, 200, 500:
        panel = simulate_panel(banks, 3 * YEAR + 64, crisis=False).panel
        windows = windows_of(panel, Settings())
        ours = seconds(lambda panel=panel: panel_to_tables(panel, Settings()), 3)
        each = 1000 * ours / len(windows)
        yield f"{banks} banks: {each:.2f} ms a window, {ours / floor(windows):.1f} × the floor"


def ten_times_the_days(demirer: Path, scratch: Path) -> Iterator[str]:
    """A window of one year, so that ten times the days are not many more times the windows."""
    panel = simulate_panel(100, 180 * YEAR, crisis=False).panel
    short, long = (
        run(panel, years * YEAR, scratch, f"{years}y", "--window", "1y") for years in (18, 180)
    )
    detail = f"100 banks, 18 and 180 years: {short.seconds:.1f} and {long.seconds:.1f} s"
    yield against("Ten times the days / time", long.seconds / short.seconds, 12, detail)
    added = 0.9 * panel.values.to_numpy().nbytes / 1e6
    yield (
        f"Ten times the days: peak memory {short.megabytes:.0f} to {long.megabytes:.0f} MB, "
        f"for {added:.0f} MB more of panel"
    )


def large_study(demirer: Path, scratch: Path) -> Iterator[str]:
    days = 20 * YEAR
    panel = simulate_panel(500, days + 1).panel
    one, two = (run(panel, days, scratch, str(count), "--workers", count) for count in (1, 2))
    detail = f"500 banks, 20 years: {one.seconds:.0f} and {two.seconds:.0f} s"
    yield against("One worker / two", one.seconds / two.seconds, 1.6, detail, at_least=True)
    yield against("Peak memory, GB", two.megabytes / 1000, 2, "two workers")
    added = run(panel, days + 1, scratch, "2", "--workers", 2)
    yield against(
        "Adding a day / full", added.seconds / two.seconds, 0.05, f"{added.seconds:.2f} s"
    )
    report = banknet("report", scratch / "2")
    size = (scratch / "2" / "report.html").stat().st_size / 1e6
    yield f"Its reports: {report.seconds:.0f} s, peak {report.megabytes:.0f} MB, HTML {size:.1f} MB"


def run(panel: Panel, days: int, scratch: Path, out: str, *flags: object) -> Usage:
    """A whole process on the first `days` rows, saved as Parquet."""
    values, banks = scratch / "panel.parquet", scratch / "banks.csv"
    panel.values.iloc[:days].to_parquet(values)
    panel.banks[["country"]].rename_axis("ticker").to_csv(banks)
    bare = ("--kind", "volatility", "--no-checks", "--no-report")
    return banknet("run", values, "--banks", banks, *bare, "--out", scratch / out, *flags)
