"""Each figure's title, units and caption. A caution stands here once, by the figure it concerns."""

from banknet.content.wording import window_length
from banknet.report.content.legacy import Exhibit
from banknet.report.facts import Facts

RECENT_SESSIONS = 10
FIRST_SEEN = (
    "Where a stir was first seen need not be where the news came from: New York’s morning moves "
    "Europe’s close."
)


def exhibits(facts: Facts) -> dict[str, Exhibit]:
    terms = facts.terms
    group, groups = terms.group, terms.groups
    window = f"in rolling windows of {window_length(facts.settings['window'])}"
    lagged = " Dashed links come from an earlier day." * facts.timed
    found = [
        Exhibit(
            "today",
            f"Surprises by {group}",
            "Volatility above its forecast, in standard deviations",
        ),
        Exhibit(
            "comovement",
            "Co-movement",
            f"Share of a {group}’s surprises that it has in common with the others",
            "Co-movement gives most weight to the last three months, so it answers to news "
            "sooner than the average degree.",
        ),
        Exhibit(
            "links",
            f"Links between {groups}",
            f"Surprises that go together given all other {groups}, {window}",
            "Thicker is stronger. A plain line has no direction: the two markets are open "
            "together, and daily data cannot tell which moved first. A faint dashed arrow is a "
            "lead from an earlier session; later windows almost never find such a lead again.",
        ),
        Exhibit(
            "responses",
            "Volatility after a surprise",
            "Change against what each market’s own past would predict, with 90% bands",
            "This is what has followed such surprises before, not proof of cause: both markets "
            "may be answering to the same news. Grey figures cannot be told from chance. Sizes "
            "are scaled up from all days in the window, not only from crises.",
        ),
        Exhibit(
            "stress",
            f"Surprises by {group} through time",
            "The largest in each period, in standard deviations",
            "Letters mark the largest episodes. White means no surprise could be measured.",
        ),
        Exhibit(
            "system",
            "Average degree of the system",
            f"Links per bank, {window}",
        ),
        Exhibit(
            "countries",
            f"Degrees by {group}",
            "Links per bank",
            f"Intra counts links inside the {group}. In and out count links across its border, "
            "the way the model points them.",
        ),
        Exhibit(
            "network",
            "Links between banks",
            f"Banks by {group}, clockwise from the markets that close first",
            f"{terms.across.capitalize()} links are coloured. "
            * facts.several
            + "Thicker is stronger. A link has an arrowhead only where the clock agrees: the "
            f"first market had closed before the second traded.{lagged}",
        ),
        Exhibit(
            "flows",
            f"Links from {group} to {group}",
            "Number of bank links; an empty cell has none",
            "The model points these links from the row to the column, even where daily data cannot "
            f"tell. The diagonal holds {terms.inside} links and is left out of the colour scale.",
        ),
        Exhibit(
            "event",
            "Before and after an event",
            "Coloured links join banks that are linked on one of the two dates only",
        ),
    ]
    return {exhibit.name: exhibit for exhibit in found}
