"""One report, in its order, for all three formats."""

from dataclasses import dataclass

import pandas as pd

from banknet.content.blocks import Block, Finding, Note, Point, Points, Section
from banknet.content.table import Table
from banknet.content.wording import window_length
from banknet.report.content import degrees, notes, notices, stress, tables, today, together
from banknet.report.content.exhibits import RECENT_SESSIONS, exhibits
from banknet.report.content.legacy import Exhibit, Tile
from banknet.report.facts import Facts
from banknet.wording import counted


@dataclass(frozen=True)
class Opening:
    """The first screen. `recent` is None if there are no surprises to show."""

    headline: str
    summary: str
    alerts: list[Point]
    news: list[today.News]
    recent: stress.Heat | None
    problems: list[Point]
    tiles: list[Tile]
    week: Table | None = None


@dataclass(frozen=True)
class Document:
    title: str
    date: pd.Timestamp
    scope: str
    opening: Opening
    sections: list[Section]

    def shows(self, exhibit: str) -> bool:
        blocks = (block for section in self.sections for block in section.blocks)
        return any(isinstance(block, Exhibit) and block.name == exhibit for block in blocks)


def compose(facts: Facts) -> Document:
    monitored, now, terms = facts.study.has_monitor, facts.countries_on(facts.latest), facts.terms
    scope = (
        f"{counted(now['banks'].sum(), 'bank')} in {counted(len(now), terms.group, terms.groups)}"
        f" · windows of {window_length(facts.settings['window'])}"
        f" · {facts.settings['model']} model"
    )
    if not facts.exits_matter:
        scope += f" · half-life of {counted(facts.settings['half_life'], 'row')}"
    return Document(
        facts.manifest["title"],
        facts.sessions[-1] if monitored else facts.latest,
        scope,
        _opening(facts),
        [*(_monitor(facts) if monitored else []), _banks(facts), *_background(facts)],
    )


def _opening(facts: Facts) -> Opening:
    alerts, problems, tiles = notices.alerts(facts), notices.problems(facts), degrees.tiles(facts)
    if not facts.study.has_monitor:
        is_old = facts.manifest["format_version"] == 1
        summary = (
            "This study has no monitor, so it cannot say what stood out, what moves together or "
            f"what follows. Run it again {'to add one' if is_old else 'without --no-monitor'}."
        )
        return Opening(degrees.headline(facts), summary, alerts, [], None, problems, tiles)
    recent = stress.heat(facts, facts.sessions[-RECENT_SESSIONS:])
    news = today.news(facts)
    return Opening(
        *today.headline(facts),
        alerts,
        news,
        recent if (recent.shades >= 0).any() else None,
        problems,
        together.tiles(facts) + tiles[:1],
        today.week_table(facts, news),
    )


def _monitor(facts: Facts) -> list[Section]:
    """A part that cannot be estimated is left out, and one note gives the reason."""
    words, groups, sections = exhibits(facts), facts.terms.groups, []
    reason = together.why_empty(facts)
    blocks: list[Block] = [Note(f"The latest window cannot say. {reason}")] * bool(reason)
    if facts.system["comovement"].notna().any():
        blocks += [Finding(together.comovement_finding(facts)), words["comovement"]]
        blocks += [together.events(facts)] * (len(facts.events) > 0)
    if facts.several:
        title = f"How much do {groups} move together?"
        sections.append(Section("comovement", "Co-movement", title, blocks))
    if (facts.monitor["reason"] == "").any():
        blocks = [words["links"]]
        if not reason:
            blocks.insert(0, Finding(together.links_finding(facts)))
        sections.append(Section("links", "Links", f"Which {groups} move together?", blocks))
    if facts.responses["effect"].notna().any():
        title = "What has followed a shock?"
        sections.append(Section("responses", "What follows", title, [words["responses"]]))
    if facts.surprises["surprise"].notna().any():
        found = stress.episodes(facts)
        blocks = [Finding(stress.finding(facts, found)), words["stress"]]
        blocks.append(stress.table(facts, found))
        sections.append(Section("history", "History", "When was there stress before?", blocks))
    return sections


def _banks(facts: Facts) -> Section:
    words = exhibits(facts)
    blocks: list[Block] = [
        Finding(degrees.level(facts)),
        words["system"],
        Points(degrees.points(facts)),
    ]
    if facts.several:
        blocks += [words["countries"], tables.countries(facts)]
    blocks += [words["network"], *[words["flows"]] * facts.several, tables.events(facts)]
    blocks += [words["event"]] * bool(facts.events["comparable"].any())
    return Section("banks", "Bank network", "How connected are the banks?", blocks)


def _background(facts: Facts) -> list[Section]:
    data: list[Block] = [*map(Note, notes.data_quality(facts))]
    if facts.suspects is not None:
        data.append(tables.suspects(facts, facts.suspects))
    data += [tables.quality(facts), tables.membership(facts)]
    method: list[Block] = [Points(notes.method(facts)), tables.provenance(facts)]
    return [Section("data", "Data", "Data", data), Section("method", "Method", "Method", method)]
