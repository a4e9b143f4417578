"""Sentences on the level and change of the bank network's average degree."""

import pandas as pd

from banknet.content.blocks import Point
from banknet.content.wording import day, month, number, percent
from banknet.measures.network.degrees import SYSTEM_DEGREES
from banknet.report.content.certainty import how_sure, on_directions, standing_limits
from banknet.report.content.legacy import Tile
from banknet.report.facts import Facts
from banknet.wording import counted, listed

_ENOUGH_TO_RANK = 12
_LEVELS = {0.1: "very low", 0.3: "low", 0.7: "mid-range", 0.9: "high", 2.0: "very high"}


def headline(facts: Facts) -> str:
    degree = facts.system["avg_degree"].dropna()
    if len(degree) < _ENOUGH_TO_RANK:
        return f"The average bank has {number(degree.iloc[-1])} links"
    earlier, now = degree.iloc[:-1], degree.iloc[-1]
    rank = (earlier < now).mean() + (earlier == now).mean() / 2
    word = next(name for limit, name in _LEVELS.items() if rank < limit)
    return f"Connectedness is {word} against its history since {month(degree.index[0])}"


def tiles(facts: Facts) -> list[Tile]:
    now, before = facts.system.loc[facts.latest], facts.months_ago(3)
    found = []
    for degree in SYSTEM_DEGREES if facts.several else SYSTEM_DEGREES[:1]:
        detail = "links per bank"
        if before is not None:
            detail += f"; {number(facts.system[degree][before])} a quarter ago"
        label = "Average degree" if degree == "avg_degree" else facts.series_names[degree]
        found.append(Tile(label, number(now[degree]), detail, "banks"))
    return found


def points(facts: Facts) -> list[Point]:
    found = {
        "Change": _change(facts),
        "How sure": how_sure(facts),
        "Directions": on_directions(facts),
        "Model’s limits": standing_limits(facts),
    }
    return [Point(lead, text) for lead, text in found.items() if text]


def level(facts: Facts) -> str:
    degree = facts.system["avg_degree"].dropna()
    text = f"On {day(facts.latest)} the average bank had {number(degree.iloc[-1])} links to others"
    if len(degree) == 1:
        return f"{text}. There is no earlier window to compare with."
    return (
        f"{text}, {against_history(degree, 'more', 'fewer')}. The peak was "
        f"{number(degree.max())}, on {day(degree.idxmax())}."
    )


def against_history(series: "pd.Series[float]", more: str, less: str) -> str:
    """The last value among the earlier ones."""
    now, earlier = series.iloc[-1], series.iloc[:-1]
    above, below = (now > earlier).mean(), (now < earlier).mean()
    side, share = (more, above) if above > below else (less, below)
    history = counted(len(earlier), "earlier window")
    return f"{side} than in {percent(share)} of {history}" if share else f"as in {history}"


def _change(facts: Facts) -> str:
    degree = facts.system["avg_degree"].dropna()
    spans = {"month": facts.months_ago(1), "quarter": facts.months_ago(3)}
    starts = {name: start for name, start in spans.items() if start is not None}
    if not starts:
        return ""
    sentences: list[str] = []
    for name, start in starts.items():
        change = degree.iloc[-1] - degree[start]
        moved = f"{'rose' if change > 0 else 'fell'} by {number(abs(change))}"
        subject = "it" if sentences else "the average"
        text = f"Over the last {name} {subject} {moved if change else 'did not change'}"
        steps = len(degree) - 1 - int(degree.index.searchsorted(start))
        past = degree.diff(steps).abs().dropna().iloc[:-1]
        if change and len(past) >= max(_ENOUGH_TO_RANK, 3 * steps):
            as_large = (past >= abs(change) - 1e-9).mean()
            text += f"; {percent(as_large)} of past {name}s moved at least as much"
        sentences.append(f"{text}.")
    return " ".join(sentences + _mechanical_causes(facts, min(starts.values())))


def _mechanical_causes(facts: Facts, start: pd.Timestamp) -> list[str]:
    """Reasons why the series can move with no news."""
    causes = []
    leaves, changes = facts.events["leaves_window"], facts.membership["date"]
    gone = facts.events[(leaves > start) & (leaves <= facts.latest)]
    if len(gone) and facts.exits_matter:
        names = listed((f"“{name}”" for name in gone["name"]), 3)
        causes.append(f"In that time {names} left the window, which can move it with no news.")
    if count := facts.membership[(changes > start) & (changes <= facts.latest)]["bank"].nunique():
        causes.append(f"{counted(count, 'bank')} entered or left, so the samples differ.")
    return causes
