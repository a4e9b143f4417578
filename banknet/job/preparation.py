"""From options to a panel and a plan. Bad input stops here, before any folder is touched."""

import pandas as pd

from banknet.errors import InputError
from banknet.inputs.events import read_events
from banknet.inputs.panel import Panel
from banknet.inputs.read import read_panel
from banknet.inputs.simulate import demo_panel
from banknet.job.options import READING, Options
from banknet.report.wording import window_length
from banknet.rolling.selection import select
from banknet.rolling.windows import plan_windows
from banknet.study.plan import Plan, make_plan


def load_panel(options: Options) -> Panel:
    reading = {key: value for key in READING if (value := getattr(options, key)) is not None}
    if options.input is not None and not isinstance(options.input, Panel):
        return read_panel(options.input, **reading)
    if options.events is not None:
        reading.pop("encoding", None)
    if reading:
        what = "the demo" if options.input is None else "a Panel; pass it to read_panel"
        raise InputError(f"`{min(reading)}` says how to read files, and does not apply to {what}.")
    return demo_panel() if options.input is None else options.input


def prepare(panel: Panel, options: Options) -> Plan:
    own_events = panel.events if options.events is None else None
    events = read_events(options.events, options.encoding) if own_events is None else own_events
    title = options.title or "Bank connectedness"
    plan = make_plan(panel, options.settings, events, options.alerts, title)
    last = plan.windows.selection.dates[-1]
    age = (pd.Timestamp.today().normalize() - last).days
    if options.max_age is not None and age > options.max_age:
        raise InputError(
            f"The data are too old: they end on {last:%Y-%m-%d}, {age:,} days ago, and --max-age "
            f"is {options.max_age}. Nothing was changed. See why the input is not being updated."
        )
    return plan


def describe_windows(panel: Panel, options: Options) -> str:
    """How many windows the panel allows, and anything that would stop a run."""
    settings, lines = options.settings, []
    dates, banks = pd.DatetimeIndex(panel.values.index), ""
    try:
        windows = plan_windows(select(panel, settings), settings)
        dates, sizes = windows.selection.dates, windows.members.sum(axis=1)
        fewest = f"{sizes.min()} to " if sizes.min() < sizes.max() else ""
        banks = f", with {fewest}{sizes.max()} banks"
    except InputError as error:
        lines.append(f"A run would stop: {error}")
    try:
        ends = dates[settings.calendar.rows(dates)[1] - 1]
        lines.insert(
            0,
            f"{len(ends):,} windows of {window_length(settings.window)} are possible, "
            f"one a {settings.step} from {ends[0]:%Y-%m-%d} to {ends[-1]:%Y-%m-%d}{banks}.",
        )
    except InputError as error:
        lines.append(f"A run would stop: {error}")
    return "\n".join(dict.fromkeys(lines))
