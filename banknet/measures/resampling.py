"""How far a window's network moves under resampling, and what remains of it under a placebo."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pandas as pd

from banknet.arrays import Floats, Ints
from banknet.measures.degrees import Tally
from banknet.rolling.design import Design, build_design
from banknet.rolling.fit import fit
from banknet.rolling.network import Network
from banknet.rolling.selection import Selection
from banknet.rolling.settings import Settings

BLOCK_ROWS = 20
LEVEL = 0.9
PLACEBO_DRAWS = 20


def bootstrap(
    design: Design, selection: Selection, settings: Settings, random: np.random.Generator
) -> list[Network]:
    """Networks of circular block resamples. Lags travel with their row, so no seam breaks one."""
    rows = len(design.data)
    block = min(BLOCK_ROWS, max(rows // 8, 1))
    networks = []
    for _ in range(settings.draws):
        starts = random.integers(rows, size=-(-rows // block))
        chosen = (starts[:, None] + np.arange(block)).ravel()[:rows] % rows
        resample = replace(design, data=design.data.take(chosen, axis=0))
        networks.append(fit(resample, selection, settings))
    return [network for network in networks if network.status != "failed"]


def at_level_of(network: Network, draws: list[Network]) -> list[Network]:
    """The draws under one higher threshold, which leaves them the network's edges on average.

    Resampling adds noise to the sample's own, so draws hold extra edges that widen their spread.
    """
    strengths = np.concatenate([np.empty(0), *(draw.strengths for draw in draws)])
    surplus = len(strengths) - len(draws) * max(len(network.strengths), 1)
    if surplus <= 0:
        return draws
    threshold = np.partition(strengths, surplus - 1)[surplus - 1]
    return [draw.above(threshold) for draw in draws]


def band(estimate: Floats, draws: Floats, lowest: float = 0.0) -> tuple[Floats, Floats]:
    """The draws' spread around the estimate, since a percentile band inherits their bias."""
    spread = pd.DataFrame(draws).std().to_numpy()
    reach = NormalDist().inv_cdf((1 + LEVEL) / 2) * spread
    return np.maximum(estimate - reach, lowest), estimate + reach


def edge_frequencies(network: Network, draws: Tally) -> tuple[Floats, Floats]:
    """For each edge: how often its pair is linked at its lag, and how often that is this way."""
    size = draws.positions.shape[1]
    shape = (int(max(draws.lags.max(initial=0), network.lags.max(initial=0))) + 1, size, size)
    drawn = np.ravel_multi_index((draws.lags, draws.sources, draws.targets), shape)
    offset = draws.network_of_edge * int(np.prod(shape))
    each_draw = np.arange(len(draws.positions))[:, None] * int(np.prod(shape))

    def present(sources: Ints, targets: Ints) -> np.typing.NDArray[np.bool_]:
        edges = np.ravel_multi_index((network.lags, sources, targets), shape)
        return np.isin(each_draw + edges, offset + drawn, kind="sort")

    this_way = present(network.sources, network.targets)
    linked = (this_way | present(network.targets, network.sources)).sum(axis=0)
    return linked / len(each_draw), this_way.sum(axis=0) / np.where(linked, linked, np.nan)


def placebo(
    values: Floats,
    banks: Ints,
    selection: Selection,
    settings: Settings,
    random: np.random.Generator,
) -> list[Network]:
    """Networks after each country is rotated in time, which leaves only chance between them."""
    groups = selection.groups[banks]
    networks = []
    for _ in range(PLACEBO_DRAWS):
        shifted = np.empty_like(values)
        for group in np.unique(groups):
            inside = groups == group
            shifted[:, inside] = np.roll(values[:, inside], random.integers(len(values)), axis=0)
        networks.append(fit(build_design(shifted, banks, selection, settings), selection, settings))
    return [network for network in networks if network.status != "failed"]
