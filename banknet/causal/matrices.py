"""Checks on the arrays that users pass to the estimators."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from banknet.arrays import Floats
from banknet.errors import InputError


def as_floats(values: ArrayLike, what: str) -> Floats:
    """A writable C-ordered copy, so that every kernel is compiled for one signature only."""
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"The {what} must hold numbers only: {error}") from error


def as_covariance(values: ArrayLike, what: str = "covariance") -> Floats:
    """A finite symmetric matrix with a positive diagonal."""
    matrix = as_floats(values, what)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        raise InputError(f"The {what} must be a square matrix, not of shape {matrix.shape}.")
    if not np.isfinite(matrix).all():
        raise InputError(f"The {what} holds NaN or infinity.")
    diagonal = matrix.diagonal()
    if (diagonal <= 0).any():
        raise InputError(
            f"Variable {int(np.argmax(diagonal <= 0))} has no positive variance. Leave it out."
        )
    scale = np.sqrt(diagonal)
    if (np.abs(matrix - matrix.T) > 1e-8 * np.outer(scale, scale)).any():
        raise InputError(f"The {what} is not symmetric. Was a data matrix passed instead?")
    return matrix


def as_data(values: ArrayLike) -> Floats:
    """Rows of observations; NaN marks a missing value."""
    data = as_floats(values, "data")
    if data.ndim != 2 or data.shape[0] < 3 or data.shape[1] < 1:
        raise InputError(
            f"The data must be a matrix with a column per variable and at least 3 rows, "
            f"not of shape {data.shape}."
        )
    if np.isinf(data).any():
        raise InputError("The data hold infinity. Mark a missing value with NaN.")
    return data


def as_non_negative(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < np.inf:
        raise InputError(f"The {what} must be a number from 0 up, not {value!r}.")
    return float(value)
