"""Estimate one window's network. It depends on that window's rows and the settings alone."""

import numpy as np

from banknet.arrays import Floats
from banknet.causal.covariance import estimate_covariance
from banknet.causal.estimate import Method, estimate
from banknet.causal.macho import SingularCovarianceError
from banknet.rolling.calendar import MIN_ROWS
from banknet.rolling.design import Design, build_design, window_values
from banknet.rolling.network import Network
from banknet.rolling.screening import constant_column, duplicated_columns
from banknet.rolling.selection import Selection
from banknet.rolling.settings import Settings
from banknet.rolling.windows import Windows


def fit_windows(windows: Windows) -> list[Network]:
    selection, settings = windows.selection, windows.settings
    return [
        fit(build_design(values, banks, selection, settings), selection, settings)
        for values, banks in window_values(windows, settings.transform)
    ]


def fit(design: Design, selection: Selection, settings: Settings) -> Network:
    """Set aside banks that add no information, one at a time, and estimate the rest."""
    set_aside: dict[str, str] = {}
    if len(design.data) < MIN_ROWS:
        reason = f"Only {len(design.data)} usable rows; {MIN_ROWS} are needed. Lengthen --window."
        return Network("failed", reason, set_aside)

    while np.count_nonzero(design.lags == 0) >= 2:
        column, why = constant_column(design.data), "constant"
        if column < 0:
            covariance = estimate_covariance(design.data)
            if not 0 < covariance.diagonal().min() <= covariance.diagonal().max() < np.inf:
                reason = "The values are too large or too small to square. Use --transform log."
                return Network("failed", reason, set_aside)
            column, why = _find_copy(design, covariance, selection)
        if column < 0:
            try:
                return _estimate(design, covariance, selection, settings, set_aside)
            except SingularCovarianceError as error:
                column, why = error.variable, "a linear function of other banks"
        set_aside[selection.tickers[design.banks[column]]] = why
        design = design.without(design.banks[column])

    named = "; ".join(f"{ticker} is {why}" for ticker, why in set_aside.items())
    remedy = f" ({named})." if named else ". Lower --min-coverage or --min-banks, or add data."
    return Network("failed", f"Fewer than 2 banks have enough usable data{remedy}", set_aside)


def _find_copy(design: Design, covariance: Floats, selection: Selection) -> tuple[int, str]:
    original, copy = duplicated_columns(design.data, covariance)
    if copy < 0:
        return -1, ""
    if np.isnan(design.data[:, original]).sum() > np.isnan(design.data[:, copy]).sum():
        original, copy = copy, original
    return copy, f"a duplicate of {selection.tickers[design.banks[original]]}"


def _estimate(
    design: Design,
    covariance: Floats,
    selection: Selection,
    settings: Settings,
    set_aside: dict[str, str],
) -> Network:
    given = int(np.count_nonzero(design.lags))
    first = None
    if selection.first is not None and selection.first in design.banks:
        first = int(np.flatnonzero(design.banks == selection.first)[-1])
    method = Method(
        settings.ordering, settings.penalty, settings.threshold, first, settings.correction
    )
    result = estimate(design.data, covariance, method, design.tiers, given)
    sources, targets = design.banks[result.sources], design.banks[result.targets]
    between_banks = sources != targets  # a bank's own lag is a control, not an edge
    return Network(
        status="ok" if result.converged else "not-converged",
        reason=result.problem,
        set_aside=set_aside,
        order=design.banks[result.order[given:]],
        sources=sources[between_banks],
        targets=targets[between_banks],
        lags=design.lags[result.sources[between_banks]],
        weights=result.weights[between_banks],
        strengths=result.strengths[between_banks],
        penalty=result.penalty,
        threshold=result.threshold,
        residual=result.residual,
        covariance="lasso" if result.used_covariance_lasso else "sample",
    )
