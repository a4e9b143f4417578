"""Which countries move together: co-movement, country links, and what they did around events."""

import json

import pandas as pd

from banknet.content.table import Column, Table
from banknet.content.wording import day, percent
from banknet.report.content.degrees import against_history
from banknet.report.content.exhibits import FIRST_SEEN
from banknet.report.content.legacy import Tile
from banknet.report.facts import Facts
from banknet.wording import counted, listed


def why_empty(facts: Facts) -> str:
    """Why the latest window has no co-movement or links, or nothing if it has them."""
    return str(facts.monitor["reason"].get(facts.latest, ""))


def comovement_finding(facts: Facts) -> str:
    shares, terms = facts.system["comovement"].dropna(), facts.terms
    text = (
        f"On {day(shares.index[-1])} the average {terms.group} had {percent(shares.iloc[-1])} of "
        "its surprises in common with the others"
    )
    if len(shares) == 1:
        return f"{text}."
    peak = f"The peak was {percent(shares.max())}, on {day(shares.idxmax())}."
    if shares.idxmax() == shares.index[-1]:
        return f"{text}, the most since the record began."
    return f"{text}, {against_history(shares, 'more', 'less')}. {peak}"


def links_finding(facts: Facts) -> str:
    """Only `together` links are named: they are the ones that later windows find again."""
    rows, terms = facts.links, facts.terms
    together = rows[rows["timing"] == "together"]
    if together.empty:
        return f"On {day(facts.latest)} no two {terms.groups} moved together, given the others."
    top = together.nlargest(3, "weight")
    pairs = listed(
        f"{facts.names[one]}–{facts.names[other]}"
        for one, other in zip(top["source"], top["target"], strict=True)
    )
    count = counted(len(together), f"pair of {terms.groups}", f"pairs of {terms.groups}")
    among = ", among them" if len(together) > len(top) else ":"
    return f"In the window to {day(facts.latest)}, {count} moved together{among} {pairs}."


def tiles(facts: Facts) -> list[Tile]:
    shares = facts.system["comovement"]
    if pd.isna(now := shares[facts.latest]):
        return []
    detail = "of surprises are shared"
    if (before := facts.months_ago(1)) is not None and pd.notna(shares[before]):
        detail += f"; {percent(shares[before])} a month ago"
    pairs = (facts.links["timing"] == "together").sum()
    linked = f"{'pair moves' if pairs == 1 else 'pairs move'} together"
    return [
        Tile("Co-movement", percent(now), detail, "comovement"),
        Tile(f"{facts.terms.group.capitalize()} links", f"{pairs:,}", linked, "links"),
    ]


def events(facts: Facts) -> Table:
    def banks(tickers: str) -> str:
        names = facts.roster["short_name"].reindex(json.loads(tickers)).dropna()
        return listed(names, 3) or "none"

    rows = facts.events.assign(
        first_seen=facts.events["first_seen"].map(facts.names),
        standouts=facts.events["standouts"].map(banks, na_action="ignore"),
    )
    columns = [
        Column("number", "No.", "count"),
        Column("title", "Event", "text"),
        Column("date", "Date", "date"),
        Column("comovement_change", "Co-movement", "share change"),
        Column("comovement_percentile", "Percentile", "count"),
        Column("first_seen", "First seen in", "text"),
    ]
    if (rows["standouts"].dropna() != "none").any():
        columns.append(Column("standouts", "Banks that stood out", "text"))
    note = (
        f"The change over about {facts.settings['event_days']} days, and its rank among all "
        f"changes over as many days: 50 is typical. {FIRST_SEEN}"
    )
    return Table("Around each event", note, rows, columns)
