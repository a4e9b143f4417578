"""Surprises as a heat map, and the episodes of stress that they hold."""

from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase

import numpy as np
import pandas as pd

from banknet.arrays import Flags, Floats, Ints
from banknet.content import palette
from banknet.content.exhibit import Mark, days
from banknet.content.table import Column, Table
from banknet.content.wording import day, scale_key
from banknet.report.content.exhibits import FIRST_SEEN
from banknet.report.facts import Facts, once
from banknet.wording import counted, listed

_MOST_COLUMNS = 210
_LULL = 3  # sessions from one standout to the next within an episode, at most
_SHOWN = 10
_EVENT_BEFORE = pd.Timedelta(days=4)  # news of a long weekend shows on the day after it


@dataclass(frozen=True)
class Heat:
    """Countries by columns of sessions. A cell holds its largest surprise, or NaN for none."""

    names: dict[str, str]
    sessions: pd.DatetimeIndex
    starts: Ints  # each column's first session
    values: Floats
    peaks: Ints  # the session of each cell's value
    standout: Flags
    suspect: Flags

    @cached_property
    def shades(self) -> Ints:
        return shades(self.values)

    @property
    def numbered(self) -> Flags:
        """The cells worth their figure, where there is room for one."""
        return self.shades >= 2

    @property
    def footnote(self) -> str:
        signs = {
            "Bold: stood out.": self.standout,
            "White: closed, or no data.": self.shades < 0,
            "?: may rest on a suspect value.": self.numbered & self.suspect,
        }
        return " ".join(words for words, cells in signs.items() if cells.any())

    @property
    def runs(self) -> Ints:
        """A row for each stretch of one shade: its row, first column, end and shade."""
        bounded = np.pad(self.shades, ((0, 0), (1, 1)), constant_values=-2)
        rows, starts = np.nonzero(np.diff(bounded))
        found = np.column_stack([rows, starts, np.roll(starts, -1), bounded[rows, starts + 1]])
        return found[found[:, 3] >= 0]

    @property
    def span(self) -> pd.DatetimeIndex:
        return pd.to_datetime(self.edges[[0, -1]], unit="D")

    @cached_property
    def edges(self) -> Ints:
        """The days at which the columns begin, and that on which the last ends."""
        return np.append(days(self.sessions[self.starts]), days(self.sessions[-1:]) + 1)


def shades(surprises: Floats) -> Ints:
    """Places in `palette.SURPRISES`, and −1 for none. A value is shaded as it is printed."""
    found = np.digitize(np.round(surprises, 1), list(palette.SURPRISES)[1:])
    return np.where(np.isnan(surprises), -1, found)


def key() -> dict[str, str]:
    return scale_key({colour: str(start) for start, colour in palette.SURPRISES.items()})


def heat(facts: Facts, sessions: pd.DatetimeIndex) -> Heat:
    rows = facts.surprises[facts.surprises["date"].between(sessions[0], sessions[-1])]
    present = set(rows["country"].unique())
    names = {code: name for code, name in facts.by_clock.items() if code in present}
    per_column = -(-len(sessions) // _MOST_COLUMNS)
    spare = -len(sessions) % per_column  # the first column is the short one
    values = np.full((len(names), spare + len(sessions)), np.nan)
    standout, suspect = np.zeros((2, *values.shape), dtype=bool)
    cells = (
        pd.Index(list(names)).get_indexer(pd.Index(rows["country"])),
        spare + sessions.get_indexer(pd.Index(rows["date"])),
    )
    values[cells], standout[cells] = rows["surprise"], rows["standout"]
    suspect[cells] = rows["suspect"]
    firsts = np.arange(0, values.shape[1], per_column)
    columns = np.nan_to_num(values, nan=-np.inf).reshape(len(names), len(firsts), per_column)
    peaks = firsts + columns.argmax(axis=2)
    return Heat(
        names,
        sessions,
        np.maximum(firsts - spare, 0),
        np.take_along_axis(values, peaks, axis=1),
        np.maximum(peaks - spare, 0),
        np.take_along_axis(standout, peaks, axis=1),
        np.take_along_axis(suspect, peaks, axis=1),
    )


@once
def episodes(facts: Facts) -> pd.DataFrame:
    """Runs of sessions in which some country stood out on sound data, largest first.

    An episode's `size` is the sum of the surprises that stood out in it.
    """
    rows = facts.standouts
    rows = rows[(rows["level"] == "country") & ~rows["suspect"]]
    rows = rows.sort_values(["date", "surprise"], ascending=[True, False], ignore_index=True)
    sessions = facts.sessions.get_indexer(pd.Index(rows["date"]))
    runs = rows.groupby(np.cumsum(np.diff(sessions, prepend=-_LULL - 1) > _LULL))
    found = runs.agg(
        start=("date", "first"),
        end=("date", "last"),
        size=("surprise", "sum"),
        countries=("country", "nunique"),
        peak=("surprise", "max"),
        first_seen=("first_seen", "first"),
    )
    found["peak_country"] = rows["country"].to_numpy()[runs["surprise"].idxmax().to_numpy(int)]
    dates, names = facts.events["date"].to_numpy(), facts.events["name"].to_numpy()
    found["event"] = [
        listed(names[(dates >= start - _EVENT_BEFORE) & (dates <= end)])
        for start, end in zip(found["start"], found["end"], strict=True)
    ]
    found = found.sort_values("size", ascending=False, kind="stable", ignore_index=True)
    found["under_way"] = found["end"] >= facts.sessions[-_LULL:][0]
    tags = [
        ascii_uppercase[k] if k < _SHOWN else "Now" * now
        for k, now in enumerate(found["under_way"])
    ]
    return found.assign(tag=tags)


def marks(facts: Facts) -> list[Mark]:
    top = episodes(facts).query("tag != ''")
    return [Mark(int(when), tag) for when, tag in zip(days(top["start"]), top["tag"], strict=True)]


def finding(facts: Facts, found: pd.DataFrame) -> str:
    terms, since = facts.terms, day(facts.sessions[0])
    if found.empty:
        return f"No {terms.group} has stood out since {since}."
    top = found.iloc[0]
    text = f"The largest episode since {since} began on {day(top['start'])}"
    if facts.several:
        reached = counted(top["countries"], terms.group, terms.groups)
        text += f", was first seen in {facts.called(top['first_seen'])} and reached {reached}"
    if not found["under_way"].any():
        return f"{text}."
    if last := int(found["under_way"].argmax()):
        return f"{text}. The one under way is number {last + 1} of {len(found)} by size."
    return f"{text}. It is still under way."


def table(facts: Facts, found: pd.DataFrame, whole: bool = False) -> Table:
    rows = found if whole else found[found["tag"] != ""]
    rows = rows.assign(
        **{key: rows[key].map(facts.names) for key in ("first_seen", "peak_country")},
        event=rows["event"].where(rows["event"] != ""),
    )
    spread = [
        Column("countries", facts.terms.groups.capitalize(), "count"),
        Column("first_seen", "First seen in", "text"),
        Column("peak_country", "Largest in", "text"),
    ]
    columns = [
        Column("tag", "Mark", "text"),
        Column("start", "From", "date"),
        Column("end", "To", "date"),
        Column("size", "Size", "size"),
        *spread * facts.several,
        Column("peak", "Largest", "size"),
        *[Column("event", "Named event", "text")] * (len(facts.events) > 0),
    ]
    note = (
        f"Found in the data: runs of sessions in which some {facts.terms.group} stood out. Size "
        "is the sum of those surprises. Suspect values are left out."
    )
    if facts.several and facts.events.empty:  # else the table of events has said so
        note += f" {FIRST_SEEN}"
    return Table("Episodes" if whole else "The largest episodes", note, rows, columns)
