"""From a data matrix to a sparse DAG: order, CSCS, threshold. Inputs are taken as valid."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from banknet.arrays import Floats, Ints
from banknet.causal.covariance import ordered_correlation
from banknet.causal.cscs import TOLERANCE, not_converged, solve_factor
from banknet.causal.macho import SingularCovarianceError, macho_in_tiers, top_down_in_tiers
from banknet.causal.orderings import Ordering as Ordering
from banknet.causal.orderings import bottom_up_in_tiers, lingam_in_tiers
from banknet.causal.sparse_covariance import covariance_for_ordering
from banknet.causal.thresholds import cv_threshold, ebic_threshold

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
    """Edge k runs from variable `sources[k]` to `targets[k]`; weights are standardised.

    `strengths` are the absolute entries of the factor, which the threshold applies to.
    """

    order: Ints
    sources: Ints
    targets: Ints
    weights: Floats
    strengths: Floats
    penalty: float
    threshold: float
    residual: float
    used_covariance_lasso: bool
    lasso_converged: bool = True

    @property
    def converged(self) -> bool:
        return self.residual <= TOLERANCE and self.lasso_converged

    @property
    def problem(self) -> str:
        """Why the estimate did not converge and what to do about it; empty when all is well."""
        problems = []
        if not self.lasso_converged:
            problems.append(
                "The covariance lasso ran out of sweeps, so the order is approximate. "
                "Use more rows or fewer variables."
            )
        if not self.residual <= TOLERANCE:
            problems.append(not_converged(self.residual))
        return " ".join(problems)


def estimate(
    data: Floats, covariance: Floats, method: Method, tiers: Ints, given: int = 0
) -> Estimate:
    """Estimate the DAG of `data`, whose covariance the caller has already computed.

    `tiers` ranks blocks of variables whose order is known. The `given` variables of the lowest
    tiers only explain the others: their own rows are not solved.
    """
    rows, size = data.shape
    rate = math.sqrt(math.log(size) / rows)
    order, used_lasso, lasso_converged = _find_order(data, covariance, method, tiers, given)
    penalty = rate if method.penalty is None else method.penalty
    correlation = ordered_correlation(covariance, order)
    factor, residual = solve_factor(correlation, penalty, given)
    if method.threshold is None:
        threshold = 1.5 * rate
    elif method.threshold == "ebic":
        threshold = ebic_threshold(data, order, correlation, factor)
    elif method.threshold == "cv":
        threshold, fold_residual = cv_threshold(data, order, penalty, given)
        residual = max(residual, fold_residual)
    else:
        threshold = float(method.threshold)

    diagonal = factor.diagonal().copy()
    np.fill_diagonal(factor, 0)
    row, column = np.divmod(np.flatnonzero(np.abs(factor) > threshold), size)
    entries = factor[row, column]
    edges = order[column], order[row], -entries / diagonal[row], np.abs(entries)
    return Estimate(order, *edges, penalty, threshold, residual, used_lasso, lasso_converged)


def _find_order(
    data: Floats, covariance: Floats, method: Method, tiers: Ints, given: int
) -> tuple[Ints, bool, bool]:
    """The order, whether it needed the covariance lasso, and whether that converged."""
    rows, size = data.shape
    if method.ordering == "lingam":  # reads the rows, so no other covariance can help it
        return lingam_in_tiers(data, covariance, tiers, given), False, True
    if rows > size:
        try:
            corrected = rows if method.correction else None
            return _read_order(covariance, method, tiers, given, corrected), False, True
        except SingularCovarianceError:
            # With few rows, repeats among them are the likely cause; with many, a variable is.
            if rows >= 2 * size:
                raise
    if not (varies := covariance.diagonal() > 0).all():
        raise SingularCovarianceError(int(varies.argmin()))
    sparse, converged = covariance_for_ordering(covariance, rows)
    # The small-sample correction is for the bias of the sample covariance alone.
    return _read_order(sparse, method, tiers, given, None), True, converged


def _read_order(
    covariance: Floats, method: Method, tiers: Ints, given: int, correct_for_rows: int | None
) -> Ints:
    if method.ordering == "macho":
        return macho_in_tiers(covariance, tiers, method.first, correct_for_rows)
    if method.ordering == "top-down":
        return top_down_in_tiers(covariance, tiers)
    return bottom_up_in_tiers(covariance, tiers, given)
