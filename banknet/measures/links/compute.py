"""Which countries are linked in a window: the timed fit on their surprises."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice

import numpy as np
import pyarrow as pa

from banknet.autoregression.har import MONTH, SESSIONS_NEEDED
from banknet.inputs.banks.hours import LEAD, TIMINGS, TOGETHER
from banknet.measures.contract import Tables
from banknet.measures.links.comovement import comovement
from banknet.measures.surprises.pooling import TOO_SHORT, Pooled, Roll, pool_windows
from banknet.rolling.design import build_design
from banknet.rolling.fit import fit_all
from banknet.rolling.network import Network
from banknet.rolling.selection import Selection
from banknet.rolling.settings import Settings
from banknet.rolling.windows import Windows

_TIMED = Settings(model="timed")
_FITTED_TOGETHER = 16


@dataclass(frozen=True)
class Links:
    """Weights by source, target and timing. Countries index the selection's groups."""

    countries: int
    reason: str = ""
    weights: dict[tuple[int, int, int], float] = field(default_factory=dict)


def link_tables(windows: Windows) -> Tables:
    """One Dask task: the links and the co-movement of each window."""
    selection, dates = windows.selection, windows.dates.to_numpy()
    shares = np.full((len(windows), len(selection.group_names)), np.nan)
    found: list[Links] = []
    for _, run in groupby(pool_windows(windows), lambda pooled: id(pooled.roll)):
        while alike := list(islice(run, _FITTED_TOGETHER)):
            for pooled, links in zip(alike, country_links(alike, selection), strict=True):
                if links.countries > 1:
                    shares[len(found), pooled.roll.groups] = comovement(pooled)
                found.append(links)

    names = pa.array(selection.group_names)
    counts = np.array([len(links.weights) for links in found])
    keys = [key for links in found for key in links.weights]
    sources, targets, timings = np.array(keys, dtype=np.int64).reshape(-1, 3).T
    window, group = at = np.nonzero(~np.isnan(shares))
    sharing = np.bincount(window, minlength=len(windows))
    # Summed one by one, so that a country which enters later cannot change the rounding.
    means = np.bincount(window, shares[at], len(windows)) / np.maximum(sharing, 1)
    too_few = "Too few recent sessions for co-movement."
    index = {
        "date": dates,
        "countries": [links.countries for links in found],
        "links": pa.array(counts, mask=np.array([bool(links.reason) for links in found])),
        "comovement": pa.array(means, mask=sharing == 0),
        "reason": [
            links.reason or ("" if count else too_few)
            for links, count in zip(found, sharing, strict=True)
        ],
        "fingerprint": list(windows.fingerprints),
    }
    by_pair = {
        "date": np.repeat(dates, counts),
        "source": names.take(sources),
        "target": names.take(targets),
        "timing": pa.array(TIMINGS).take(timings),
        "weight": np.array([weight for links in found for weight in links.weights.values()]),
    }
    by_country = {"date": dates[window], "country": names.take(group), "comovement": shares[at]}
    return {
        "monitor": pa.table(index),
        "links": pa.table(by_pair),
        "comovement": pa.table(by_country),
    }


def country_links(alike: Sequence[Pooled], selection: Selection) -> list[Links]:
    """Of windows that have the same banks."""
    roll = alike[0].roll
    countries = replace(
        selection,
        tickers=tuple(selection.group_names[group] for group in roll.groups),
        groups=np.arange(len(roll.groups)),
        tiers=roll.zones.astype(float),
        first=None,
    )
    usable = [np.flatnonzero(~np.isnan(pooled.deviations)) for pooled in alike]
    designs = (
        build_design(np.ascontiguousarray(pooled.surprises[own, MONTH:].T), own, countries, _TIMED)
        for pooled, own in zip(alike, usable, strict=True)
        if len(own) > 1
    )
    networks = iter(fit_all(designs, countries, _TIMED))
    return [
        _links_of(next(networks), roll, len(own))
        if len(own) > 1
        else Links(len(own), why_too_few(pooled))
        for pooled, own in zip(alike, usable, strict=True)
    ]


def _links_of(network: Network, roll: Roll, countries: int) -> Links:
    if network.status == "failed":
        return Links(countries, "The countries' surprises are copies of each other.")

    is_lead = roll.leads[network.sources, network.targets] | (network.lags > 0)
    edges = (roll.groups[network.sources], roll.groups[network.targets], is_lead, network.weights)
    weights: dict[tuple[int, int, int], float] = defaultdict(float)
    for source, target, leads, weight in zip(*(column.tolist() for column in edges), strict=True):
        if leads:
            weights[source, target, LEAD] += weight
        else:
            weights[min(source, target), max(source, target), TOGETHER] += weight
    return Links(len(network.order), "", dict(sorted(weights.items())))


def why_too_few(pooled: Pooled) -> str:
    """Why a window has no two countries with surprises."""
    if pooled.levels.shape[1] < SESSIONS_NEEDED:
        return f"The monitor needs windows of {SESSIONS_NEEDED} rows or more. Lengthen --window."
    if len(pooled.levels) < 2:
        return "The window has fewer than two countries."
    return f"No two countries have surprises: they have {TOO_SHORT}."
