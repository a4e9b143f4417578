"""From a data matrix to a sparse DAG: order, CSCS, threshold. Inputs are taken as valid."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from banknet.arrays import Floats, Ints
from banknet.causal.covariance import ordered_correlation
from banknet.causal.cscs import TOLERANCE, solve_factor
from banknet.causal.macho import macho_in_tiers

Ordering = Literal["macho", "top-down", "bottom-up", "lingam"]
Threshold = float | Literal["ebic", "cv"] | None


@dataclass(frozen=True)
class Method:
    """The choices that an estimate depends on. None means the default for the data's size."""

    ordering: Ordering = "macho"
    penalty: float | None = None
    threshold: Threshold = None
    first: int | None = None
    correction: bool = False


@dataclass(frozen=True)
class Estimate:
    """Edge k runs from variable `sources[k]` to `targets[k]`; weights are standardised."""

    order: Ints
    sources: Ints
    targets: Ints
    weights: Floats
    penalty: float
    threshold: float
    residual: float
    used_covariance_lasso: bool

    @property
    def converged(self) -> bool:
        return self.residual <= TOLERANCE


def estimate(
    data: Floats, covariance: Floats, method: Method, tiers: Ints, given: int = 0
) -> Estimate:
    """Estimate the DAG of `data`, whose covariance the caller has already computed.

    `tiers` ranks blocks of variables whose order is known. The `given` variables of the lowest
    tiers only explain the others: their own rows are not solved.
    """
    rows, size = data.shape
    rate = math.sqrt(math.log(size) / rows)
    order = macho_in_tiers(covariance, tiers, method.first, rows if method.correction else None)
    penalty = rate if method.penalty is None else method.penalty
    factor, residual = solve_factor(ordered_correlation(covariance, order), penalty, given)
    threshold = 1.5 * rate if method.threshold is None else float(method.threshold)

    diagonal = factor.diagonal().copy()
    np.fill_diagonal(factor, 0)
    row, column = np.divmod(np.flatnonzero(np.abs(factor) > threshold), size)
    weights = -factor[row, column] / diagonal[row]
    return Estimate(order, order[column], order[row], weights, penalty, threshold, residual, False)
