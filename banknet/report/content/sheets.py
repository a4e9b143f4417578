"""The workbook's sheets: the report's words, and the numbers behind its figures."""

import pandas as pd

from banknet.content.blocks import Finding, Note, Points
from banknet.content.table import Column, Table
from banknet.content.wording import day, number
from banknet.measures.network.degrees import COUNTRY_DEGREES, SYSTEM_DEGREES
from banknet.report.content import notes, responses, stress, tables, today, together
from banknet.report.content.document import Document
from banknet.report.content.exhibits import exhibits
from banknet.report.facts import Facts

_DATE = Column("date", "Date", "date")
_COMOVEMENT = Column("comovement", "Co-movement", "share")
_MOST_STANDOUTS = 1000


def sheets(facts: Facts, document: Document) -> dict[str, Table]:
    """By name, in the report's order. Some may have no rows."""
    closing = [(point.lead, point.text) for point in notes.method(facts)]
    closing += [("Data", text) for text in notes.data_quality(facts)]
    closing += [("Alert", alert["message"]) for alert in facts.manifest["alerts"]]
    return {
        "Summary": _summary(document),
        **(_monitor(facts) if facts.study.has_monitor else {}),
        "System": _system(facts),
        facts.terms.groups.capitalize(): tables.countries(facts),
        f"{facts.terms.group.capitalize()} history": _history(facts),
        "Partners": tables.partners(facts),
        "Flows": _flows(facts),
        "Banks": tables.banks(facts),
        "Events": tables.events(facts),
        **_checks(facts),
        **({} if facts.suspects is None else {"Suspects": tables.suspects(facts, facts.suspects)}),
        "Quality": tables.quality(facts),
        "Membership": tables.membership(facts),
        "Notes": _prose("Method and data", "", closing),
        "Provenance": tables.provenance(facts),
    }


def _summary(document: Document) -> Table:
    opening = document.opening
    lines = [("Headline", f"{opening.headline}. {opening.summary}".strip())]
    lines += [(point.lead, point.text) for point in opening.alerts]
    for news in opening.news:
        for item in news.standouts:
            name = f"{item.name} ({item.place})" if item.place else item.name
            text = f"{name}: {number(item.size, 1)}. {item.text} {today.SUSPECT * item.suspect}"
            lines.append((news.title, text.strip()))
        lines += [(news.title, news.rest)] * bool(news.rest)
    lines += [(point.lead, point.text) for point in opening.problems]
    for section in document.sections:
        for block in section.blocks if section.id not in ("data", "method") else []:
            if isinstance(block, Finding | Note):
                lines.append((section.label, block.text))
            elif isinstance(block, Points):
                lines += [(point.lead, point.text) for point in block.points]
    return _prose(document.title, f"{day(document.date)} · {document.scope}", lines)


def _monitor(facts: Facts) -> dict[str, Table]:
    words = exhibits(facts)
    ends = [Column("source", "One", "text"), Column("target", "Other", "text")]
    links = [*ends, Column("timing", "Timing", "text"), Column("weight", "Weight")]
    return {
        "Standouts": _standouts(facts),
        "Surprises": _surprises(facts),
        "Around events": together.events(facts),
        "Links": Table(
            f"{words['links'].title} on {day(facts.latest)}",
            "A together link has no direction. A lead runs from the first one’s earlier session, "
            "and is almost never found again.",
            _named(facts, facts.links, "source", "target"),
            links,
        ),
        "Responses": _responses(facts),
        "Episodes": stress.table(facts, stress.episodes(facts), whole=True),
    }


def _standouts(facts: Facts) -> Table:
    rows, note = facts.standouts, "In standard deviations, latest first."
    if len(rows) > _MOST_STANDOUTS:
        note += f" The last {_MOST_STANDOUTS:,}; banknet query has all {len(rows):,}."
    return today.table(facts, rows.tail(_MOST_STANDOUTS), "Who stood out", note)


def _surprises(facts: Facts) -> Table:
    rows = facts.surprises[facts.surprises["date"] > facts.sessions[-1] - pd.DateOffset(years=1)]
    wide = rows.pivot(index="date", columns="country", values="surprise").add_prefix("of ")
    columns = [
        Column(f"of {code}", name, "size")
        for code, name in facts.by_clock.items()
        if f"of {code}" in wide
    ]
    words = exhibits(facts)["today"]
    note = f"{words.units}. The last year, latest first."
    return Table(words.title, note, wide[::-1].reset_index(), [_DATE, *columns])


def _responses(facts: Facts) -> Table:
    words, size = exhibits(facts)["responses"], responses.USUAL_SHOCK
    rows = responses.after_shock(facts, facts.responses, size)
    columns = [
        Column("source", "Surprise in", "text"),
        Column("target", "Volatility in", "text"),
        Column("horizon", "Sessions", "count"),
        Column("effect", "Change", "share change"),
        Column("low", "Low", "share change"),
        Column("high", "High", "share change"),
        Column("significant", "Clear", "flag"),
    ]
    rows = _named(facts, rows, "source", "target").sort_values(["source", "target", "horizon"])
    note = f"{words.units}. What has followed before, not proof of cause."
    return Table(f"{words.title} of {size:g} standard deviations", note, rows, columns)


def _named(facts: Facts, rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return rows.assign(**{column: rows[column].map(facts.names) for column in columns})


def _prose(title: str, note: str, points: list[tuple[str, str]]) -> Table:
    columns = [Column("topic", "Topic", "text"), Column("text", "Text", "text")]
    return Table(title, note, pd.DataFrame(points, columns=["topic", "text"]), columns)


def _degrees(facts: Facts, *degrees: str, banded: bool = False) -> list[Column]:
    ends = {"": "", "_low": ", low", "_high": ", high"} if banded else {"": ""}
    return [
        Column(degree + key, facts.series_names[degree] + words)
        for degree in degrees
        for key, words in ends.items()
    ]


def _system(facts: Facts) -> Table:
    counts = [Column("banks", "Banks", "count"), Column("edges", "Links", "count")]
    counts += [Column("lagged_edges", "Of which lagged", "count")] * facts.timed
    columns = [
        _DATE,
        *counts,
        *_degrees(facts, *SYSTEM_DEGREES),
        Column("status", "Status", "text"),
        *[_COMOVEMENT] * facts.study.has_monitor,
    ]
    note = "Degrees are links per bank. A window that failed is left empty."
    return Table("The system in every window", note, facts.system.reset_index(), columns)


def _history(facts: Facts) -> Table:
    rows = facts.countries[facts.countries["date"].isin(facts.period_ends("M"))]
    columns = [_DATE, tables.group_column(facts), Column("banks", "Banks", "count")]
    columns += _degrees(facts, *COUNTRY_DEGREES)
    columns += [_COMOVEMENT] * facts.study.has_monitor
    title = f"{facts.terms.groups.capitalize()} in the last window of each month"
    return Table(title, "Links per bank.", tables.with_names(facts, rows), columns)


def _flows(facts: Facts) -> Table:
    rows = _named(facts, facts.study.flows(date=facts.latest), "source", "target")
    columns = [Column("source", "From", "text"), Column("target", "To", "text")]
    columns += [Column("edges", "Links", "count"), Column("weight", "Sum of weights")]
    columns += [Column("lagged_edges", "Lagged links", "count")] * facts.timed
    columns.append(Column("together_edges", "Without a direction by the clock", "count"))
    return Table(f"Flows on {day(facts.latest)}", "Pairs with no link are left out.", rows, columns)


def _checks(facts: Facts) -> dict[str, Table]:
    if facts.checks is None or facts.verdicts is None:
        return {}
    bands = [_DATE, *_degrees(facts, *SYSTEM_DEGREES, banded=True)]
    bands.append(Column("noise_floor", "Noise floor"))
    verdicts = [
        _DATE,
        tables.group_column(facts),
        *_degrees(facts, "net_degree", banded=True),
        Column("other_model_net_degree", "Net, other model"),
        Column("spillover_net", "Net spillover, % points"),
        Column("verdict", "Verdict", "text"),
        Column("reason", "Reason", "text"),
    ]
    note = "Links per bank. Low and high bound the sampling noise; see Notes."
    return {
        "Bands": Table("Bands on the checked dates", note, facts.checks.reset_index(), bands),
        "Verdicts": Table("Verdicts", note, tables.with_names(facts, facts.verdicts), verdicts),
    }
