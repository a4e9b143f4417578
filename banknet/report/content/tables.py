"""The tables of the bank network, the data and the provenance."""

import pandas as pd

from banknet.content.table import Column, Table
from banknet.content.wording import day, number
from banknet.measures.network.degrees import COUNTRY_DEGREES
from banknet.report.content.notices import revised
from banknet.report.facts import Facts
from banknet.wording import listed

_BANK = [Column("name", "Bank", "text"), Column("bank", "Ticker", "text")]


def group_column(facts: Facts) -> Column:
    return Column("country", facts.terms.group.capitalize(), "text")


def with_names(facts: Facts, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(country=rows["country"].map(facts.names))


def countries(facts: Facts) -> Table:
    def on(date: pd.Timestamp) -> pd.DataFrame:
        rows = facts.countries_on(date)
        return rows.assign(links=rows[list(COUNTRY_DEGREES[:3])].sum(axis=1))

    rows = on(facts.latest)
    columns = [
        group_column(facts),
        Column("banks", "Banks", "count"),
        Column("intra_degree", "Intra"),
        Column("in_degree", "In"),
        Column("out_degree", "Out"),
        Column("links", "Total"),
    ]
    note = "Links per bank."
    for months, name in (1, "Month"), (3, "Quarter"):
        if (start := facts.months_ago(months)) is not None:
            rows[name] = rows["links"] - on(start)["links"]
            columns.append(Column(name, name, "change"))
            note += f" {name}: change in the total since {day(start)}."
    columns.append(Column("net_degree", "Net", "change"))
    if (verdicts := facts.verdicts_on(facts.latest)) is not None and facts.several:
        rows["verdict"] = verdicts["verdict"]
        columns.append(Column("verdict", "Verdict", "text"))
    rows = rows.reindex([code for code in facts.names if code in rows.index]).reset_index()
    title = f"{facts.terms.groups.capitalize()} on {day(facts.latest)}"
    return Table(title, note, with_names(facts, rows), columns, folded=True)


def partners(facts: Facts) -> Table:
    """Over a year, since one window's few links across borders come and go."""
    recent = facts.estimated[facts.estimated > facts.latest - pd.DateOffset(years=1)]
    flows = facts.study.flows(start=recent[0], end=recent[-1])
    flows = flows[flows["source"] != flows["target"]]
    means = (flows.groupby(["source", "target"])["edges"].sum() / len(recent)).reset_index()
    means = means[means["edges"] >= 0.05].sort_values("edges", ascending=False, kind="stable")

    def leading(code: str, own: str, other: str) -> str:
        top = means[means[own] == code].head(3)
        pairs = zip(top[other], top["edges"], strict=True)
        return listed(f"{facts.names[name]} ({number(n, 1)})" for name, n in pairs) or "none"

    rows = pd.DataFrame(
        {
            "country": name,
            "to": leading(code, "source", "target"),
            "from": leading(code, "target", "source"),
        }
        for code, name in facts.names.items()
    )
    columns = [Column("to", "Sends to", "text"), Column("from", "Receives from", "text")]
    note = (
        f"Mean number of bank links in the windows from {day(recent[0])} to {day(recent[-1])}, "
        "the way the model points them."
    )
    return Table("Main partners", note, rows, [group_column(facts), *columns])


def banks(facts: Facts) -> Table:
    columns = [
        *_BANK,
        group_column(facts),
        Column("out_degree", "Out", "count"),
        Column("in_degree", "In", "count"),
        Column("net_degree", "Net", "count change"),
    ]
    note = "Links with all other banks, the way the model points them. This is no ranking."
    rows = with_names(facts, facts.study.ranking(facts.latest, level="banks"))
    rows = rows.sort_values(["country", "name"])
    return Table(f"Banks on {day(facts.latest)}", note, rows, columns)


def events(facts: Facts) -> Table:
    across = f"Of which {facts.terms.across}"
    columns = [
        Column("number", "No.", "count"),
        Column("title", "Event", "text"),
        Column("date", "Date", "date"),
        Column("avg_degree_change", "Change", "change"),
        *[Column("cross_border_degree_change", across, "change")] * facts.several,
        Column("avg_degree_before", "Before"),
        Column("avg_degree_after", "After"),
        Column("avg_degree_percentile", "Percentile", "count"),
        *[Column("leaves_window", "Leaves window", "date")] * facts.exits_matter,
    ]
    note = (
        "Links per bank in the last window without the event, and about "
        f"{facts.settings['event_days']} days later. A percentile of 50 is a typical change "
        "over as many days. A dash means no network to compare."
    )
    return Table("Average degree around each event", note, facts.events, columns)


def quality(facts: Facts) -> Table:
    rows = facts.roster.reset_index().sort_values(
        ["coverage", "longest_stale_run", "outliers"], ascending=[True, False, False]
    )
    columns = [
        *_BANK,
        Column("first", "First", "date"),
        Column("last", "Last", "date"),
        Column("coverage", "Coverage", "share"),
        Column("invalid", "Invalid", "count"),
        Column("longest_stale_run", "Stale run", "count"),
        Column("outliers", "Outliers", "count"),
    ]
    note = "Weakest first. Stale run: the most days in a row that repeat the previous value."
    return Table("Data by bank", note, rows, columns, folded=True, most_printed=8)


def suspects(facts: Facts, rows: pd.DataFrame) -> Table:
    columns = [Column("date", "Date", "date"), *_BANK, Column("account", "What is odd", "text")]
    rows = rows.assign(account=[text.partition(": ")[2] for text in rows["message"]])
    return _log("Suspect values", facts, rows, columns)


def membership(facts: Facts) -> Table:
    columns = [
        Column("date", "Date", "date"),
        *_BANK,
        Column("change", "Change", "text"),
        Column("reason", "Reason", "text"),
    ]
    return _log("Banks entering and leaving", facts, facts.membership, columns)


def _log(title: str, facts: Facts, rows: pd.DataFrame, columns: list[Column]) -> Table:
    named = rows.assign(name=facts.roster["short_name"].reindex(rows["bank"]).to_numpy())
    named = named.sort_values("date", ascending=False, kind="stable")
    return Table(title, "Latest first.", named, columns, folded=True, most_printed=8)


def provenance(facts: Facts) -> Table:
    manifest = facts.manifest
    settings = (
        f"{key} = {' '.join(value) if isinstance(value, list) else value}"
        for key, value in facts.settings.items()
        if value not in (None, [])
    )
    rows = [
        ("Study", f"{manifest['identity']}, written {manifest['written']}"),
        ("Settings", "; ".join(settings)),
        ("Software", ", ".join(" ".join(pair) for pair in manifest["packages"].items())),
        *(
            (f"Revised {day(past['noticed'])}", revised(past))
            for past in manifest["revisions"][::-1]
        ),
        *((name, f"SHA-256 {digest}") for name, digest in manifest["inputs"].items()),
    ]
    columns = [Column("item", "Item", "text"), Column("record", "Record", "text")]
    records = pd.DataFrame(rows, columns=["item", "record"])
    return Table("Provenance", "", records, columns, folded=True, most_printed=20)
