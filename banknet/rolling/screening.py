"""Find the series of one window that carry no information of their own."""

import numpy as np

from banknet.arrays import Matrix
from banknet.compiled import early_kernel

# Only pairs this correlated are compared row by row; gaps can pull a copy well below 1.
_SUSPECT = 0.5
_MISMATCH = 1e-6


@early_kernel
def constant_column(data: Matrix) -> int:
    """The first column with fewer than two distinct values, or -1."""
    rows, size = data.shape
    for j in range(size):
        seen, varies = np.nan, False
        for t in range(rows):
            if seen != seen:
                seen = data[t, j]
            elif data[t, j] < seen or data[t, j] > seen:
                varies = True
                break
        if not varies:
            return j
    return -1


@early_kernel
def duplicated_columns(data: Matrix, covariance: Matrix) -> tuple[int, int]:
    """The first pair of columns that are equal up to units wherever both are present."""
    rows, size = data.shape
    for b in range(size):
        for a in range(b):
            if covariance[b, a] ** 2 < _SUSPECT**2 * covariance[a, a] * covariance[b, b]:
                continue
            tolerance = _MISMATCH * np.sqrt(covariance[a, a] * covariance[b, b])
            x0, y0, run, rise, shared = 0.0, 0.0, 0.0, 0.0, 0
            for t in range(rows):
                x, y = data[t, a], data[t, b]
                if x != x or y != y:
                    continue
                if shared == 0:
                    x0, y0 = x, y
                if abs((y - y0) * run - (x - x0) * rise) > tolerance:
                    shared = 0
                    break
                if abs(x - x0) > abs(run):
                    run, rise = x - x0, y - y0
                shared += 1
            if 2 * shared > rows and rise != 0:
                return a, b
    return -1, -1
