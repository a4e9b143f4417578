"""Both networks as nodes by position and links with their looks, for any number of dates."""

import numpy as np
import pandas as pd

from banknet.arrays import Floats, Ints
from banknet.content import palette
from banknet.content.wording import percent, scale_key
from banknet.report.facts import Facts
from banknet.report.layout.ring import ring_stage
from banknet.report.layout.stage import Stage
from banknet.report.layout.world import world_stage

# A node's tone is its place in one of these. The first is for a node that is not in the window.
BANK_TONES = [palette.WHITE, palette.NAVY]
COUNTRY_TONES = [palette.WHITE, *palette.SHARES.values()]
BANK_COLOURS = palette.PALE, palette.BLUE  # of plain links, and of those that are `marked`
COUNTRY_COLOURS = palette.PALE, palette.NAVY
OPACITY = 0.75


def bank_stage(facts: Facts, small: bool = False) -> Stage:
    return ring_stage(facts.ring, facts.by_clock, named=not small)


def country_stage(facts: Facts, small: bool = False) -> Stage:
    return world_stage(facts.by_clock, facts.are_countries, narrow=small)


def bank_links(facts: Facts, edges: pd.DataFrame) -> pd.DataFrame:
    """Only the clock earns a link its arrowhead. Those across a border are `marked`."""
    sources, targets = (positions(edges[end], facts.ring.index) for end in ("source", "target"))
    homes = facts.ring["place"].to_numpy()
    columns = {
        "source": sources,
        "target": targets,
        "lag": edges["lag"].to_numpy(),
        "arrow": (edges["timing"] == "lead").to_numpy(bool),
        "marked": (homes[sources] != homes[targets]) | (not facts.several),
        "width": bank_widths(facts, edges["weight"].to_numpy(float)),
    }
    return pd.DataFrame(columns)


def bank_widths(facts: Facts, weights: Floats) -> Floats:
    return _widths(weights, 0.7, 3.4) * _thinning(facts)


def country_links(facts: Facts, links: pd.DataFrame) -> pd.DataFrame:
    """Those that move together are `marked`. Leads seldom recur, so they are thin and pale."""
    codes, leads = pd.Index(list(facts.by_clock)), (links["timing"] == "lead").to_numpy(bool)
    columns = {
        **{end: positions(links[end], codes) for end in ("source", "target")},
        "lag": leads.astype(int),
        "arrow": leads,
        "marked": ~leads,
        "width": np.where(leads, 1.1, _widths(links["weight"].to_numpy(float), 0.6, 9)),
    }
    return pd.DataFrame(columns)


def country_tones(facts: Facts) -> Ints:
    """Windows by countries, by co-movement."""
    shares = facts.by_country("comovement").to_numpy()
    return np.where(np.isnan(shares), 0, 1 + np.digitize(shares, list(palette.SHARES)[1:]))


def tone_key() -> dict[str, str]:
    return scale_key({colour: percent(share) for share, colour in palette.SHARES.items()})


def bank_opacity(facts: Facts) -> float:
    return round(OPACITY * (0.4 + 0.6 * _thinning(facts) ** 2), 2)


def positions(names: "pd.Series[str]", among: pd.Index) -> Ints:
    codes, distinct = names.factorize()
    return np.asarray(among.get_indexer(pd.Index(distinct))[codes], dtype=np.int64)


def _widths(weights: Floats, least: float, slope: float) -> Floats:
    widths: Floats = least + slope * np.minimum(np.abs(weights), 0.6)
    return widths


def _thinning(facts: Facts) -> float:
    """A crowded network gets finer lines, the same on every date."""
    return float(np.sqrt(400 / max(facts.system["edges"].mean(), 400)))
