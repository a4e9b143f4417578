"""What has followed a surprise in one country, as a change in volatility elsewhere."""

import numpy as np
import pandas as pd

from banknet.content.wording import day
from banknet.report.facts import Facts, once
from banknet.wording import counted, listed

HORIZONS = {1: "Next session", 5: "Next week", 20: "Next month"}
_SPANS = {1: "the next session", 5: "a week", 20: "a month"}
USUAL_SHOCK, LARGEST_SHOCK = 3.0, 8.0
ENDS = ["effect", "low", "high"]


@once
def opening_shock(facts: Facts) -> tuple[str, float]:
    """The last session's largest surprise if it stood out, else one in the largest country."""
    sources, news = set(facts.responses.dropna(subset="effect")["source"]), facts.standouts
    news = news[(news["date"] == facts.sessions[-1]) & (news["level"] == "country")]
    if len(news := news[news["country"].isin(sources) & ~news["suspect"]]):
        top = news.iloc[0]  # the largest comes first
        return top["country"], min(round(float(top["surprise"]), 1), LARGEST_SHOCK)
    sizes = facts.roster["country"].value_counts().reindex(list(facts.names))
    return str(sizes[sizes.index.isin(sources)].idxmax()), USUAL_SHOCK


def per_deviation(facts: Facts, rows: pd.DataFrame) -> pd.DataFrame:
    """The responses with `ENDS` in log volatility for each standard deviation of the surprise.

    A shock of k changes volatility by `expm1(k * effect)`. Targets are in the order of the clock,
    not of size: responses are no ranking.
    """
    places = pd.Index(list(facts.by_clock)).get_indexer(pd.Index(rows["target"]))
    rows = rows.assign(place=places, **{end: rows[end] * rows["shock"] / 2 for end in ENDS})
    return rows.sort_values(["place", "horizon"], kind="stable")


def after_shock(facts: Facts, rows: pd.DataFrame, size: float) -> pd.DataFrame:
    """The responses with `ENDS` as relative changes in volatility after a surprise of `size`."""
    rows = per_deviation(facts, rows)
    return rows.assign(**{end: np.expm1(size * rows[end]) for end in ENDS})


@once
def findings(facts: Facts) -> dict[str, str]:
    """A sentence for each source. A horizon that the window is too short for is left unsaid."""
    rows, terms = facts.responses.dropna(subset="effect"), facts.terms
    clear = rows.groupby(["source", "horizon"])["significant"].sum().unstack().to_dict("index")
    found, date = {}, day(rows["date"].iloc[0])
    for source, targets in rows.groupby("source")["target"].nunique().to_dict().items():
        start = (
            f"In the window to {date}, a surprise in {facts.called(str(source))} was followed by"
        )
        counts = {span: clear[source].get(h, np.nan) for h, span in _SPANS.items()}
        (span, first), *later = ((span, n) for span, n in counts.items() if pd.notna(n))
        others = counted(targets, f"other {terms.group}", f"other {terms.groups}")
        parts = [f"in {int(first) or 'none'} of {others} over {span}"]
        parts += [f"in {int(count) or 'none'} over {span}" for span, count in later]
        found[str(source)] = (
            f"{start} a clear rise {listed(parts)}."
            if np.nansum(list(counts.values()))
            else f"{start} no clear rise in any other {terms.group}."
        )
    return found
