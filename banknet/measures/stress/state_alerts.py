"""Alerts that fire once, when stress enters a state."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from banknet.measures.contract import Records
from banknet.measures.naming import places_of
from banknet.measures.stress.phrases import stress_figure
from banknet.measures.stress.states import STATES, entries, spells, state_numbers
from banknet.store.reader import StudyReader

if TYPE_CHECKING:  # pydantic is slow to import, and a question needs none
    from banknet.measures.alerts import AlertRule

# A feed that comes later than this brings history, and no news.
_LATE_FEED = pd.Timedelta(days=31)


def entry_alerts(
    rule: AlertRule, table: str, study: StudyReader, previous: StudyReader | None
) -> Records:
    """The entries that the run before had not seen. A first run tells those of the latest day."""
    state, found = str(rule.enters), []
    known = _watched(rule, table, previous) if previous and previous.has(table) else {}
    dates = (previous if known and previous else study).dates_of(table)
    seen_through = dates[-1] if known else dates[-1] - pd.Timedelta(days=1)
    for (country, bank), stress in _watched(rule, table, study).items():
        entered = stress[entries(stress.to_numpy(), state)]
        is_new = entered.index > seen_through
        if (before := known.get((country, bank))) is not None:
            in_spell = before.index[spells(before.to_numpy(), state)]
            # Late or corrected values can begin a spell on a day that the run before had.
            for place, date in enumerate(entered.index):
                is_new[place] |= date > seen_through - _LATE_FEED and not (in_spell >= date).any()
        name = study.roster.at[bank, "short_name"] if bank else places_of(study).get(country)
        subject = f"Stress {'at' if bank else 'in'} {name}" if name else "Stress"
        values = entered[is_new]
        for date, value, number in zip(
            values.index, values, state_numbers(values.to_numpy()), strict=True
        ):
            found.append(
                {
                    "date": f"{date:%Y-%m-%d}",
                    "measure": rule.measure,
                    "country": country or None,
                    "bank": bank or None,
                    "value": value,
                    "state": STATES[number],
                    "once": True,
                    "message": f"{subject} became {STATES[number]} on {date:%Y-%m-%d}, "
                    f"at {stress_figure(value)} times the usual volatility.",
                }
            )
    return found


def _watched(
    rule: AlertRule, table: str, study: StudyReader
) -> dict[tuple[str, str], pd.Series[float]]:
    """The stress through time of all that a rule watches, by country and bank; "" is neither."""
    keys = {"banks": ["country", "bank"], "countries": ["country"]}.get(str(rule.level), [])
    rows = study.stored(table, ["date", "stress", *keys]).set_index("date")
    rows = rows.reindex(columns=["stress", "country", "bank"], fill_value="")
    for column, name in ("country", rule.country), ("bank", rule.bank):
        if name:
            rows = rows[rows[column] == name]
    return {(str(c), str(b)): own for (c, b), own in rows.groupby(["country", "bank"])["stress"]}
