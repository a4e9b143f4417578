"""The Gaussian maximum-likelihood covariance of rows with gaps, by EM."""

import numpy as np

from banknet.arrays import Flags, Floats, Ints, Matrix
from banknet.causal.moments import add_moments, no_moments, write_covariance
from banknet.compiled import early_kernel, helper, kernel

_STEPS = 50
# Lets EM invert the covariance of duplicated series.
_RIDGE = 1e-8
_BUCKETS = 1021


@early_kernel
def group_by_gaps(data: Matrix, order: Ints) -> int:
    """Count the whole rows. `order` gets them first, then the others, those alike together.

    Neighbours with the same gaps, such as one country's holidays, share an inverse. Two patterns
    that fall into one bucket only share less.
    """
    rows, size = data.shape
    buckets, places = np.empty(rows, np.int64), np.zeros(_BUCKETS + 2, np.int64)
    for t in range(rows):
        code = 0
        for j in range(size):
            code += 0 if data[t, j] == data[t, j] else j * j + 1
        buckets[t] = 1 + code % _BUCKETS if code else 0
        places[buckets[t] + 1] += 1
    for bucket in range(_BUCKETS):
        places[bucket + 1] += places[bucket]
    for t in range(rows):
        order[places[buckets[t]]] = t
        places[buckets[t]] += 1
    return int(places[0])


@kernel
def covariance_with_gaps(
    data: Floats, weights: Floats, order: Ints, whole: int, tolerance: float, covariance: Floats
) -> None:
    """Starts from gaps filled with the mean. `weights` follow `order`, from `group_by_gaps`."""
    size = len(covariance)
    filled, missing, scale, present = _standardise(data, weights, order)
    origin, mean = np.zeros(size), np.empty(size)
    of_whole_rows, moments = no_moments(size), no_moments(size)
    add_moments(filled[:whole], origin, weights, of_whole_rows)
    filled, missing, weights = filled[whole:], missing[whole:], weights[whole:]
    previous, precision = np.empty((size, size)), np.empty((size, size))
    # With no more rows than variables the likelihood has no maximum, so the start must do.
    has_maximum = True
    for j in range(size):
        has_maximum &= present[j] > size + 1

    for step in range(_STEPS + 1 if has_maximum else 1):
        for i in range(size + 1):
            for j in range(i + 1):
                moments[i, j] = of_whole_rows[i, j]
        if step:
            _invert(precision, size, np.empty(size))
            _expect(filled, missing, weights, mean, precision, moments)
        add_moments(filled, origin, weights, moments)
        write_covariance(moments, covariance)
        moved = step == 0
        for i in range(size):
            for j in range(i + 1):
                moved |= abs(covariance[i, j] - previous[i, j]) > tolerance
                previous[i, j] = precision[i, j] = covariance[i, j]
            precision[i, i] += _RIDGE
            mean[i] = moments[size, i] / moments[size, size]
        if not moved:
            break

    for i in range(size):
        scale[i] *= 1.0 if has_maximum else np.sqrt(moments[size, size] / present[i])
    for i in range(size):
        for j in range(size):
            covariance[i, j] *= scale[i] * scale[j]


@helper
def _standardise(
    data: Floats, weights: Floats, order: Ints
) -> tuple[Floats, Flags, Floats, Floats]:
    """The rows in `order`, standardised with gaps at zero; the gaps; deviations and counts."""
    rows, size = data.shape
    filled, missing = np.empty((rows, size)), np.empty((rows, size), np.bool_)
    mean, scale, present = np.zeros(size), np.zeros(size), np.zeros(size)
    for t in range(rows):
        row, weight = data[order[t]], weights[t]
        for j in range(size):
            known = row[j] == row[j]
            mean[j] += weight * row[j] if known else 0.0
            present[j] += weight if known else 0.0
    for j in range(size):
        mean[j] = mean[j] / present[j] if present[j] > 0 else 0.0
    for t in range(rows):
        row, weight = data[order[t]], weights[t]
        for j in range(size):
            missing[t, j] = row[j] != row[j]
        for j in range(size):
            value = row[j] - mean[j] if row[j] == row[j] else 0.0
            filled[t, j] = value
            scale[j] += weight * value * value
    for j in range(size):
        scale[j] = np.sqrt(scale[j] / present[j]) if present[j] > 0 else 0.0
        mean[j] = 1 / scale[j] if scale[j] > 0 else 0.0
    for t in range(rows):
        for j in range(size):
            filled[t, j] *= mean[j]
    return filled, missing, scale, present


@kernel
def _invert(matrix: Floats, size: int, column: Floats) -> None:
    """In place, the leading block of a positive definite matrix, read from its lower triangle."""
    for a in range(size):
        inverse = 1 / matrix[a, a]
        for b in range(size):
            column[b] = matrix[a, b] if b < a else matrix[b, a]
        for c in range(size):
            multiple = column[c] * inverse
            for b in range(c + 1):
                matrix[c, b] -= multiple * column[b]
            if c > a:
                matrix[c, a] = multiple
        for b in range(a):
            matrix[a, b] = column[b] * inverse
        matrix[a, a] = -inverse
    for c in range(size):
        for b in range(c + 1):
            matrix[b, c] = matrix[c, b] = -matrix[c, b]


@helper
def _expect(
    filled: Floats,
    missing: Flags,
    weights: Floats,
    mean: Floats,
    precision: Floats,
    moments: Floats,
) -> None:
    """Fill each gap with its conditional mean; add its conditional covariance to `moments`."""
    rows, size = filled.shape
    gaps, known, pull = np.empty(size, np.uint64), np.empty(size), np.empty(size)
    block = np.empty((size, size))
    start = 0
    while start < rows:
        count, stop = int(0.0), start + 1  # a literal 0 would compile `_invert` twice
        for j in range(size):
            gaps[count] = j
            count += missing[start, j]
        while stop < rows:
            differences = 0
            for j in range(size):
                differences += missing[stop, j] != missing[start, j]
            if differences:
                break
            stop += 1
        for a in range(count):
            for b in range(a + 1):
                block[a, b] = precision[gaps[a], gaps[b]]
        _invert(block, count, pull)

        weight = 0.0
        for t in range(start, stop):
            weight += weights[t]
            for j in range(size):
                known[j] = filled[t, j] - mean[j]
            for a in range(count):
                known[gaps[a]] = 0.0
            for a in range(count):
                total, gap = 0.0, gaps[a]
                for j in range(size):
                    total += precision[gap, j] * known[j]
                pull[a] = total
            for a in range(count):
                total = mean[gaps[a]]
                for b in range(count):
                    total -= block[a, b] * pull[b]
                filled[t, gaps[a]] = total
        for a in range(count):
            for b in range(a + 1):
                moments[gaps[a], gaps[b]] += weight * block[a, b]
        start = stop
