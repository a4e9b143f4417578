"""Covariances of complete rows, as sums of moments that overlapping samples can share.

Moments are the weighted products of each row [x − origin, 1] with itself, so the last row of
their matrix holds the sums and the total weight. Only the lower triangle means anything.
"""

import numpy as np

from banknet.arrays import Floats, IntMatrix, Ints, Matrix
from banknet.compiled import early_kernel, kernel

# A variance below this share of its raw moment is what rounding leaves of a constant.
_ROUNDING = 1e-11
_ROWS_IN_CACHE = 400


@kernel
def no_moments(size: int) -> Floats:
    """Padded, so that `add_moments` can work in whole tiles."""
    side = (size + 4) // 4 * 4
    return np.zeros((side, side))


@kernel
def add_moments(data: Floats, origin: Floats, weights: Floats, moments: Floats) -> None:
    """Add the rows' moments. At these sizes, tiles of 4 by 2 sums are faster than BLAS."""
    size = data.shape[1]
    for start in range(0, len(data), _ROWS_IN_CACHE):
        count = min(len(data) - start, _ROWS_IN_CACHE)
        columns = np.zeros((len(moments), (count + 7) // 8 * 8))
        for t in range(count):
            row, root = data[start + t], np.sqrt(weights[start + t])
            for j in range(size):
                columns[j, t] = root * (row[j] - origin[j])
            columns[size, t] = root
        for i in range(0, len(moments), 4):
            for j in range(0, i + 4, 2):
                ax = ay = bx = by = cx = cy = dx = dy = 0.0
                for t in range(columns.shape[1]):
                    a, b = columns[i, t], columns[i + 1, t]
                    c, d = columns[i + 2, t], columns[i + 3, t]
                    x, y = columns[j, t], columns[j + 1, t]
                    ax, bx, cx, dx = ax + a * x, bx + b * x, cx + c * x, dx + d * x
                    ay, by, cy, dy = ay + a * y, by + b * y, cy + c * y, dy + d * y
                for k, total in enumerate((ax, ay, bx, by, cx, cy, dx, dy)):
                    moments[i + k // 2, j + k % 2] += total


@kernel
def write_covariance(moments: Floats, covariance: Floats) -> None:
    size = len(covariance)
    sums, share = moments[size], 1 / moments[size, size]
    for i in range(size):
        mean = sums[i] * share
        for j in range(i + 1):
            covariance[i, j] = covariance[j, i] = (moments[i, j] - mean * sums[j]) * share
        if covariance[i, i] < _ROUNDING * moments[i, i] * share:
            covariance[i, i] = 0.0


@kernel
def sliding_covariances(data: Floats, cuts: Ints, weights: Floats) -> Floats:
    """The covariance of each window, whose row of `cuts` is start, core start, core stop, stop.

    Neighbours with one core share its moments. `weights` fall geometrically towards the past,
    and end with 1 for a window's last row. No window's figures depend on those before it.
    """
    size, last = data.shape[1], len(weights)
    covariances = np.empty((len(cuts), size, size))
    core, moments = no_moments(size), no_moments(size)
    for k in range(len(cuts)):
        start, first, end, stop = cuts[k, 0], cuts[k, 1], cuts[k, 2], cuts[k, 3]
        origin = data[end - 1]
        if k == 0 or first != cuts[k - 1, 1] or end != cuts[k - 1, 2]:
            core = no_moments(size)
            add_moments(data[first:end], origin, weights[last - (end - first) :], core)
        faded = weights[last - 1 - (stop - end)]
        for i in range(size + 1):
            for j in range(i + 1):
                moments[i, j] = faded * core[i, j]
        count = first - start + stop - end
        fringe, fringe_weights = np.empty((count, size)), np.empty(count)
        for t in range(count):
            row = start + t if start + t < first else stop - count + t
            fringe_weights[t] = weights[last - (stop - row)]
            for j in range(size):
                fringe[t, j] = data[row, j]
        add_moments(fringe, origin, fringe_weights, moments)
        write_covariance(moments, covariances[k])
    return covariances


@early_kernel
def block_covariances(data: Matrix, weights: Floats, starts: IntMatrix, block: int) -> Floats:
    """The covariance of each resample whose circular blocks begin at a row of `starts`.

    A block's moments are the difference of two running sums, which all resamples share. The
    last block is cut short, so that a resample has as many rows as the data.
    """
    rows, size = data.shape
    draws, blocks = starts.shape
    stack = np.zeros((draws, size + 1, size + 1))
    centred = np.ones((rows, size + 1))
    for t in range(rows):
        for j in range(size):
            centred[t, j] = data[t, j] - data[rows - 1, j]
    running = np.zeros((rows + block, size + 1))
    for i in range(size + 1):
        width = min((i + 8) // 8 * 8, size + 1)  # a few sums too many, in whole vectors
        for t in range(rows + block - 1):
            row = t % rows
            value = weights[row] * centred[row, i]
            for j in range(width):
                running[t + 1, j] = running[t, j] + value * centred[row, j]
        for draw in range(draws):
            for k in range(blocks):
                start = np.uint64(starts[draw, k])
                stop = start + np.uint64(min(block, rows - k * block))
                for j in range(width):
                    stack[draw, i, j] += running[stop, j] - running[start, j]
    covariances = np.empty((draws, size, size))
    for draw in range(draws):
        write_covariance(stack[draw], covariances[draw])
    return covariances
