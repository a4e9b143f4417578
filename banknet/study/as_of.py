"""A study as a run would have left it on the evening of a past date."""

from dataclasses import replace

import pandas as pd

from banknet.measures.plan import stopped_note
from banknet.measures.registry import MEASURES, measures_in
from banknet.rolling.calendar import Calendar
from banknet.store.periods import When, last_on_or_before
from banknet.store.reader import StudyReader
from banknet.study.alerts import raised_alerts
from banknet.study.events import EVENT_TABLES, PLACEMENT, event_tables

# About as long as a feed must be silent for a run to call it stopped.
_SILENCE = pd.offsets.BDay(3)


def as_of(study: StudyReader, when: When | None, *, with_alerts: bool = True) -> StudyReader:
    """The study cut at its last date on or before `when`. None means the study as it is.

    A measure that is not computed daily keeps its last earlier figures, and one that had not
    begun is absent. The counts of the quality table remain those of the whole input.
    Alerts can take long to work out, since some rules read every bank's whole past.
    """
    if when is None:
        return study
    days = _all_dates(study)
    day = last_on_or_before(days, when, "study's figures")
    if day == days[-1]:
        return study
    past = _cut(study, day)
    if with_alerts and study.manifest["alert_rules"]:
        from banknet.measures.alerts import AlertRule  # pydantic is slow to import

        rules = [AlertRule(**rule) for rule in study.manifest["alert_rules"]]
        before = _cut(study, days[days < day][-1]) if day > days[0] else None
        past.manifest["alerts"] = raised_alerts(rules, past, before)
    past.manifest["warnings"] = [text for m in measures_in(past) for text in m.warnings(past)]
    return past


def _all_dates(study: StudyReader) -> pd.DatetimeIndex:
    days = pd.DatetimeIndex([pd.Timestamp(study.manifest["panel"]["last"])])
    for measure in measures_in(study):
        days = days.union(study.dates_of(measure.index))
    return days.as_unit("us")


def _cut(study: StudyReader, day: pd.Timestamp) -> StudyReader:
    now = study.manifest
    tables, skipped = dict(now["tables"]), dict(now["skipped"])
    for measure in MEASURES:
        if study.has(measure.index) and (first := study.dates_of(measure.index)[0]) > day:
            skipped[measure.name] = f"The {measure.dates_called} begin on {first:%Y-%m-%d}."
            for name in measure.index, *(table.name for table in measure.tables):
                tables.pop(name, None)
    listed = study.roster[study.roster["first"] <= day]
    stopped = {
        bank: end for bank, end in now["stopped"].items() if pd.Timestamp(end) + _SILENCE <= day
    }
    notes = [note for note in now["notes"] if [note] != stopped_note(now["stopped"])]
    then = now | {
        "panel": now["panel"] | {"last": f"{day:%Y-%m-%d}", "banks": len(listed)},
        "groups": {
            code: name for code, name in now["groups"].items() if code in {*listed["country"]}
        },
        "notes": notes + stopped_note(stopped),
        "stopped": stopped,
        "tables": tables,
        "skipped": skipped,
        "alerts": [],
        "revisions": [],
        "notices": [],
        "notice_details": [],
        "news": {},
    }
    return _PastStudy(replace(study.snapshot, manifest=then, through=day), study.sources)


class _PastStudy(StudyReader):
    """A reader of a study cut at a past date.

    It also corrects the quality and event tables, whose earlier rows depend on later data.
    """

    def stored(self, table: str, columns: list[str] | None = None) -> pd.DataFrame:
        day = self.snapshot.through
        if table == "quality":
            rows = super().stored(table)
            rows = rows[rows["first"] <= day].reset_index(drop=True)
            rows["last"] = rows["last"].mask(rows["last"] > day, day)
        elif table in EVENT_TABLES:
            if table not in self.remembered:
                self.remembered.update(event_tables(self, self._events_so_far()).items())
            rows = self.marked(self.remembered[table].copy())
        else:
            return super().stored(table, columns)
        return rows if columns is None else rows[columns]

    def _events_so_far(self) -> pd.DataFrame:
        events, latest = super().stored("events", PLACEMENT), self.dates_of("windows")[-1]
        events["after"] = events["after"].mask(events["after"] > latest, latest)
        events.loc[events["date"] > latest, ["before", "after"]] = pd.NaT
        # The day on which an event will leave the window is known only by the calendar.
        leaves = events["leaves_window"].mask(events["leaves_window"] > latest)
        if (span := Calendar(self.manifest["settings"]["window"], "day").span) is not None:
            days = _all_dates(self)
            leaves = leaves.fillna(pd.Series(days[days.searchsorted(events["date"])] + span))
        events["leaves_window"] = leaves
        return events
