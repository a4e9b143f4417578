"""All the checks of one window, as rows of the study's check tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from banknet.arrays import Floats, Ints
from banknet.measures import diagnostics, resampling, spillovers
from banknet.measures.degrees import Tally
from banknet.measures.tables import Tables
from banknet.measures.verdicts import verdict
from banknet.rolling.design import build_design, window_values
from banknet.rolling.fit import fit
from banknet.rolling.network import Network
from banknet.rolling.windows import Windows

Columns = dict[str, Any]


@dataclass(frozen=True)
class _Evidence:
    network: Network
    estimate: Tally
    draws: Tally
    levelled_draws: Tally
    placebo: Tally
    other_model: Tally
    banks: Ints
    spillover: Floats  # all NaN when the VAR has too few rows


def check_tables(window: Windows) -> Tables:
    """One Dask task: check a single window. The seed is its date, so a rerun repeats it."""
    selection, settings, date = window.selection, window.settings, window.dates[0]
    values, banks = next(window_values(window, settings.transform))
    network = fit(build_design(values, banks, selection, settings), selection, settings)
    kept = np.isin(banks, network.order)
    values, banks = values.compress(kept, axis=1), banks[kept]
    logs = next(window_values(window, "log"))[0].compress(kept, axis=1)
    design = build_design(values, banks, selection, settings)

    def tally(networks: list[Network]) -> Tally:
        networks = networks or [Network("failed", "", {})]
        return Tally(networks, selection.groups, len(selection.group_names))

    # Draws keep the window's threshold: choosing it anew would measure the chooser's noise.
    fixed = settings.model_copy(update={"threshold": network.threshold})
    other = settings.model_copy(
        update={"model": "same-day" if settings.model == "timed" else "timed"}
    )
    clock_is_known = not np.isnan(selection.tiers[banks]).any()
    for_draws, for_placebo = np.random.default_rng(date.toordinal()).spawn(2)
    draws = resampling.bootstrap(design, selection, fixed, for_draws)
    enough_rows = len(logs) >= spillovers.rows_needed(len(banks))
    evidence = _Evidence(
        network,
        estimate=tally([network]),
        draws=tally(draws),
        levelled_draws=tally(resampling.at_level_of(network, draws)),
        placebo=tally(resampling.placebo(values, banks, selection, fixed, for_placebo)),
        other_model=tally(
            [fit(build_design(values, banks, selection, other), selection, other)]
            if clock_is_known
            else []
        ),
        banks=banks,
        spillover=spillovers.spillover_table(logs)
        if enough_rows
        else np.full((len(banks), len(banks)), np.nan),
    )

    autocorrelated = diagnostics.autocorrelated_share(network, design)
    nonstationary = diagnostics.nonstationary_share(values)
    notes = []
    if not enough_rows:
        notes.append(
            f"No spillovers: a VAR({spillovers.LAGS}) of {len(banks)} banks needs "
            f"{spillovers.rows_needed(len(banks))} rows, and the window has {len(logs)}."
        )
    if not clock_is_known:
        notes.append("No timed model to compare with: some banks have no country, listing or tier.")
    system = _system(evidence) | {
        "against_clock": [diagnostics.against_clock(network, selection.tiers)],
        "variance_correlation": [diagnostics.variance_correlation(network, values, banks)],
        "autocorrelated_share": [autocorrelated],
        "nonstationary_share": [nonstationary],
        "warning": [" ".join(diagnostics.advice(autocorrelated, nonstationary, settings))],
        "note": [" ".join(notes)],
        "fingerprint": list(window.fingerprints),
    }
    tables = {
        "checks": pa.table(system),
        "verdicts": pa.table(_countries(evidence, window)),
        "edge_checks": pa.table(_edges(evidence, window)),
        "spillovers": pa.table(_spillovers(evidence, window)),
    }
    return {
        name: table.add_column(0, "date", [np.repeat(window.dates.to_numpy(), len(table))])
        for name, table in tables.items()
    }


def _with_band(name: str, estimate: Floats, draws: Floats) -> Columns:
    low, high = resampling.band(estimate, draws, -np.inf if name == "net_degree" else 0.0)
    return {name: estimate, f"{name}_low": low, f"{name}_high": high}


def _mean(draws: Floats) -> Floats:
    """Over the draws in which the value exists."""
    count = np.count_nonzero(~np.isnan(draws), axis=0)
    mean: Floats = np.nansum(draws, axis=0) / np.where(count, count, np.nan)
    return mean


def _system(evidence: _Evidence) -> Columns:
    estimate, draws = evidence.estimate.system(), evidence.levelled_draws.system()
    columns: Columns = {}
    for name, degree in estimate.items():
        columns |= _with_band(name, degree, draws[name])
    inter_edges = int(evidence.estimate.inter_edges[0])
    placebo_edges = float(evidence.placebo.inter_edges.mean())
    return columns | {
        "bootstrap_avg_degree": [float(_mean(evidence.draws.system()["avg_degree"]))],
        "inter_edges": [inter_edges],
        "placebo_edges": [placebo_edges],
        "placebo_share": [placebo_edges / inter_edges if inter_edges else np.nan],
        "noise_floor": [float(_mean(evidence.placebo.system()["cross_border_degree"]))],
        "spillover_total": [spillovers.total_spillover(evidence.spillover)],
    }


def _countries(evidence: _Evidence, window: Windows) -> Columns:
    present = np.flatnonzero(evidence.estimate.banks[0])
    draws, placebo = evidence.levelled_draws.countries(), evidence.placebo.countries()
    columns: Columns = {}
    for name, degree in evidence.estimate.countries().items():
        columns |= _with_band(name, degree[0, present], draws[name][:, present])

    groups = window.selection.groups[evidence.banks]
    sent, received = (
        np.array([share[groups == group].mean() for group in present])
        for share in spillovers.sent_and_received(evidence.spillover, groups)
    )
    other = evidence.other_model.countries()["net_degree"][0, present]
    low, high = columns["net_degree_low"], columns["net_degree_high"]
    verdicts, reasons = zip(*map(verdict, low, high, other, sent - received), strict=True)
    return {
        "country": pa.array(window.selection.group_names).take(present),
        "verdict": list(verdicts),
        "reason": list(reasons),
        **columns,
        "placebo_in_degree": _mean(placebo["in_degree"])[present],
        "placebo_out_degree": _mean(placebo["out_degree"])[present],
        "other_model_net_degree": other,
        "spillover_to": sent,
        "spillover_from": received,
        "spillover_net": sent - received,
    }


def _edges(evidence: _Evidence, window: Windows) -> Columns:
    network, tickers = evidence.network, pa.array(window.selection.tickers)
    frequency, this_way = resampling.edge_frequencies(network, evidence.draws)
    by_name = np.lexsort((network.lags, network.targets, network.sources))
    return {
        "source": tickers.take(network.sources[by_name]),
        "target": tickers.take(network.targets[by_name]),
        "lag": network.lags[by_name],
        "weight": network.weights[by_name],
        "frequency": frequency[by_name],
        "direction_frequency": this_way[by_name],
    }


def _spillovers(evidence: _Evidence, window: Windows) -> Columns:
    selection, banks = window.selection, evidence.banks
    sent, received = spillovers.sent_and_received(evidence.spillover, banks)
    return {
        "bank": pa.array(selection.tickers).take(banks),
        "country": pa.array(selection.group_names).take(selection.groups[banks]),
        "spillover_to": sent,
        "spillover_from": received,
        "spillover_net": sent - received,
    }
