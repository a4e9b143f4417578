"""Sentences on how far the numbers and the arrows can be trusted."""

import pandas as pd

from banknet.content.wording import day, number, percent
from banknet.measures.network.degrees import COUNTRY_DEGREES
from banknet.report.facts import Facts
from banknet.wording import counted, listed


def how_sure(facts: Facts) -> str:
    if facts.checks is None:
        return (
            "The study was run without checks, so it has no bands, noise floor or verdicts. "
            "Small moves may be sampling noise."
        )
    check = facts.checks.iloc[-1]
    low, high = check["avg_degree_low"], check["avg_degree_high"]
    text = (
        f"The band of sampling noise around the average runs from {number(low)} to {number(high)}"
    )
    if (start := facts.months_ago(3)) is not None and pd.notna(low):
        before = facts.system["avg_degree"][start]
        side = "inside" if low <= before <= high else "outside"
        text += f"; the level of a quarter ago, {number(before)}, lies {side} it"
    text += f".{_country_moves(facts)}"
    if (
        facts.several
        and check["cross_border_degree"] > 0
        and pd.notna(floor := check["noise_floor"])
    ):
        text += (
            f" Chance alone would give {number(floor)} {facts.terms.across} links per bank, "
            f"against the {number(check['cross_border_degree'])} found"
        )
        clears = check["cross_border_degree_low"] > floor
        text += ", which is clearly more." if clears else ", so these may be noise."
    return text


def _country_moves(facts: Facts) -> str:
    start, now = facts.months_ago(3), facts.verdicts_on(facts.latest)
    if start is None or now is None or not facts.several:
        return ""
    before = facts.countries_on(start).reindex(now.index)
    beyond = pd.Series(False, now.index)
    for degree in COUNTRY_DEGREES[:3]:
        beyond |= (before[degree] < now[f"{degree}_low"]) | (before[degree] > now[f"{degree}_high"])
    if not beyond.any():
        return f" No {facts.terms.group}’s degrees moved by more than their bands."
    names = listed((facts.called(code) for code in now.index[beyond]), 3)
    return f" Intra, in or out degree moved by more than its band in {names}."


def on_directions(facts: Facts) -> str:
    if not facts.several:
        return ""
    sentences = [
        _verdicts(facts),
        "Between markets that are open together, as Europe and the Americas are, the model reads "
        "a link’s direction from variances and tends to cast volatile banks as receivers. In and "
        "out degrees are therefore no ranking of senders.",
    ]
    if facts.checks is not None and (share := facts.checks["against_clock"].iloc[-1]) > 0:
        sentences.append(
            f"Of its links between time zones, {percent(share)} point to a market that closes "
            "earlier."
        )
    return " ".join(filter(None, sentences))


def standing_limits(facts: Facts) -> str:
    """What the diagnostics of the latest checked window advise."""
    if facts.checks is None:
        return ""
    return " ".join(filter(None, facts.checks[["warning", "note"]].iloc[-1]))


def _verdicts(facts: Facts) -> str:
    verdicts, terms = facts.verdicts_on(facts.latest), facts.terms
    if verdicts is None:
        return ""
    clear = verdicts["verdict"][verdicts["verdict"] != "unclear"]
    if clear.empty:
        return f"No {terms.group} is clearly a net sender or a net receiver."
    named = ", and ".join(
        f"{listed(map(facts.called, codes.index), 8)} "
        + (f"a {verdict}" if len(codes) == 1 else f"{verdict}s")
        for verdict, codes in clear.groupby(clear)
    )
    rest = len(verdicts) - len(clear)
    unclear = f"; it is unclear for {counted(rest, terms.group, terms.groups)}" * bool(rest)
    return f"The checks support calling {named}{unclear}."


def country_verdict(facts: Facts, code: str) -> tuple[str, str]:
    """A country's verdict on the latest window, and the evidence for it."""
    checks = facts.country_checks(code)
    if checks is None:
        return "not checked", "The study was run without checks."
    if facts.latest not in checks.index:
        return "absent", f"None of its banks is in the window of {day(facts.latest)}."
    if not facts.several:
        return "none", f"There is no other {facts.terms.group} to send to or receive from."
    now = checks.loc[facts.latest]
    net, low, high = (number(now[f"net_degree{end}"], signed=True) for end in ("", "_low", "_high"))
    return str(now["verdict"]), (
        f"Net degree on {day(facts.latest)} is {net}, in a band from {low} to {high}. "
        f"{now['reason']} The verdict was clear on {(checks['verdict'] != 'unclear').sum()} of "
        f"{counted(len(checks), 'checked date')}."
    )
