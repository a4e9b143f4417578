"""Who stood out in the last session and the last week."""

from typing import Any

import pandas as pd

from banknet.content import palette
from banknet.content.blocks import Entry, Listing
from banknet.content.table import DATE, Column, Table
from banknet.content.wording import day, number, weekday
from banknet.measures.surprises.section_facts import SCALE, SurpriseFacts
from banknet.measures.surprises.standouts import SUSPECT
from banknet.wording import counted, listed

WEEK = 5  # sessions
_WIDESPREAD = 3  # countries
Row = dict[Any, Any]


def headline(facts: SurpriseFacts) -> tuple[str, str]:
    """The headline and the line below it. A suspect value never makes the news."""
    terms, last = facts.terms, facts.sessions[-1]
    measured = facts.surprises[facts.surprises["date"] == last]
    if measured["surprise"].isna().all():
        why = listed(dict.fromkeys(measured["reason"]))
        return "No surprise can be measured for the last session", f"The reason: {why}."
    rows = facts.standouts[facts.standouts["date"] == last]
    sound = _largest_first(rows[~rows["suspect"]])
    countries = [row for row in sound if row["level"] == "country"]
    if not sound:
        if len(rows):
            return "Nothing stood out, except on suspect data", ""
        span = "week" if _of_the_week(facts).empty and len(facts.sessions) >= WEEK else "session"
        traded = measured["surprise"].count()
        few = f"Only {traded} of {len(measured)} {terms.groups} had a value for the last session."
        return f"A quiet {span}: no bank or {terms.group} stood out", few * bool(
            2 * traded <= len(measured)
        )

    # Banks that only moved with their country are that country's news.
    top = next(row for row in sound if row["level"] == "country" or row["alone"] or not countries)
    if len(countries) >= _WIDESPREAD:
        top, count = countries[0], f"{len(countries)} of {measured['surprise'].count()}"
        title = f"Volatility jumped in {count} {terms.groups}, most in {_called(facts, top)}"
    elif top["level"] == "country":
        title = f"Volatility jumped in {listed(_called(facts, row) for row in countries)}"
    elif top["alone"]:
        return f"Volatility jumped at {top['name']}", (
            f"It moved alone. The surprise that its peers do not explain was {_how_much(top)}."
        )
    else:
        title = f"Volatility jumped at {top['name']}, along with its peers"
    where = "in" if top["level"] == "country" else "at"
    return title, f"The surprise {where} {_called(facts, top)} was {_how_much(top)}."


def _how_much(row: Row) -> str:
    return f"{number(_size(row), 1)} standard deviations, {row['rarity']}"


def news(facts: SurpriseFacts) -> list[Listing]:
    rows, week = facts.standouts, facts.sessions[-WEEK:]
    last = _news(facts, "In the last session", rows[rows["date"] == week[-1]], 5, dated=False)
    before = rows[rows["date"].isin(week[:-1])]
    earlier = _news(facts, "Earlier in the week", before, 3 if last.entries else 5, dated=True)
    # The headline has already said that the last session was quiet.
    if last.entries or earlier.entries:
        return [last] * bool(last.entries) + [earlier] * (len(week) > 1)
    if len(older := rows[~rows["suspect"]]) == 0:
        return []
    older = older[older["date"] == older["date"].iloc[-1]]
    title = "The last to stand out"
    return [_news(facts, title, older, 3, dated=True)]


def table(facts: SurpriseFacts, rows: pd.DataFrame, title: str, note: str) -> Table:
    """Standouts, latest first."""
    columns = [
        DATE,
        Column("name", "Name", "text"),
        Column("bank", "Ticker", "text"),
        facts.group_column,
        Column("surprise", "Surprise", "size"),
        Column("own_surprise", "Own", "size"),
        Column("alone", "Alone", "flag"),
        Column("since", "Largest since", "text"),
        *[Column("first_seen", "First seen in", "text")] * facts.several,
        *[Column("suspect", "Suspect", "flag")] * bool(rows["suspect"].any()),
    ]
    rows = facts.named(rows, "country", "first_seen")
    rows = rows.sort_values("date", ascending=False, kind="stable").assign(
        alone=rows["alone"].astype(object).where(rows["level"] == "bank"),
        since=rows["largest_since"].map(day).where(rows["largest_since"].notna(), "records began"),
    )
    return Table(title, note, rows, columns, folded=True, most_printed=30)


def week_table(facts: SurpriseFacts, shown: list[Listing]) -> Table | None:
    """All who stood out, if the news leave some without a line of their own."""
    rows = _of_the_week(facts)
    if len(rows) <= sum(len(item.entries) for item in shown):
        return None
    note = (
        "In standard deviations. A bank’s own surprise is what its peers do not explain, and is "
        "what a bank that moved alone is judged by."
    )
    return table(facts, rows, f"All {len(rows)} standouts of the last week", note)


def _of_the_week(facts: SurpriseFacts) -> pd.DataFrame:
    return facts.standouts[facts.standouts["date"] >= facts.sessions[-WEEK:][0]]


def _news(facts: SurpriseFacts, title: str, rows: pd.DataFrame, most: int, dated: bool) -> Listing:
    ordered = sorted(_largest_first(rows), key=lambda row: row["suspect"])
    followers: dict[tuple[Any, str], list[str]] = {
        (row["date"], row["country"]): [] for row in ordered if row["level"] == "country"
    }
    leading = []
    for row in ordered:
        key = row["date"], row["country"]
        if row["level"] == "bank" and not row["alone"] and key in followers:
            followers[key].append(row["name"])
        else:
            leading.append(row)
    standouts = [
        _standout(facts, row, followers.get((row["date"], row["country"]), []), dated)
        for row in leading[:most]
    ]
    others = listed(dict.fromkeys(_called(facts, row) for row in leading[most:]), 8)
    rest = f"Also {others}." if others else "" if standouts else "Nothing stood out."
    return Listing(title, standouts, rest)


def _standout(facts: SurpriseFacts, row: Row, followers: list[str], dated: bool) -> Entry:
    is_latest = row["date"] == facts.sessions[-1]
    sentences = [
        row["rarity"][0].upper() + row["rarity"][1:]
        if is_latest
        else f"At the time, {row['rarity']}"
    ]
    is_bank = row["level"] == "bank"
    if is_bank:
        sentences.append("Moved alone" if row["alone"] else "Moved with its peers")
    if facts.several and not row["alone"]:
        here = row["first_seen"] == row["country"] and not is_bank
        sentences.append(
            f"First seen {'here' if here else 'in ' + facts.called(row['first_seen'])}"
        )
    if followers and not is_bank:
        sentences.append(f"{counted(len(followers), 'bank')} with it: {listed(followers, 3)}")
    place = [facts.names[row["country"]]] * is_bank
    if dated:
        same_year = row["date"].year == facts.sessions[-1].year
        place.append(weekday(row["date"]) + f" {row['date'].year}" * (not same_year))
    text = " ".join(sentence.removesuffix(".") + "." for sentence in sentences)
    ticker = row["bank"] if is_bank else ""
    colour = palette.RULE if row["suspect"] else SCALE.colour(round(_size(row), 1))
    figure, caution = number(_size(row), 1), SUSPECT.strip() * row["suspect"]
    return Entry(figure, colour, row["name"], " · ".join(place), text, ticker, caution)


def _largest_first(rows: pd.DataFrame) -> list[Row]:
    return sorted(rows.to_dict("records"), key=lambda row: -_size(row))


def _size(row: Row) -> float:
    return float(row["own_surprise" if row["alone"] else "surprise"])


def _called(facts: SurpriseFacts, row: Row) -> str:
    return facts.called(row["country"]) if row["level"] == "country" else str(row["name"])
