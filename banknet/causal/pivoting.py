"""CSCS for many covariances in one compiled call, by guessing each row's parents.

Given the parents and their signs, a row of the factor has a closed form. A wrong guess is mended
by dropping parents whose sign flips and adding those that break the optimality conditions. An
answer counts only if it meets them with room to spare, so it is the same, bit for bit, from any
guess. Whatever does not settle is left to the lasso path of `cscs`.
"""

import numpy as np
from numpy.typing import NDArray

from banknet.arrays import Floats, Ints
from banknet.compiled import helper, kernel

Indices = NDArray[np.uint64]  # unsigned, so that loops over them need no test for wrapping

_ROOM = 1e-10
_COLLINEAR = 1e-5
_ROUNDS = 60
# Changing many parents at once can cycle, so later rounds change one.
_BOLD_ROUNDS = 20
# While some candidate is this far over its bound, only the nearly as strong ones enter with it.
_FAR, _NEARLY = 1.3, 0.75
# A common factor makes hundreds nearly as strong, and a round costs the cube of the parents.
_MOST_ENTRANTS, _HALVINGS = 16, 8


@kernel
def solve_stack(
    covariances: Floats,
    orders: Ints,
    penalties: Floats,
    thresholds: Floats,
    given: int,
    guess: Floats,
    least: float,
) -> tuple[Floats, Ints, Ints, Floats]:
    """Each sample's optimality residual, NaN if it did not settle, and the edges of the others.

    The edges of sample k are columns `stops[k]:stops[k + 1]` of `ends` (source, target) and of
    `sizes` (weight, strength). `guess[child, parent]` starts the search where it exceeds `least`,
    and follows the samples. An order that begins with -1 is skipped.
    """
    count, size = orders.shape
    room = count * size * (size - 1) // 2
    ends, sizes = np.empty((2, room), np.int64), np.empty((2, room))
    residuals, stops = np.empty(count), np.zeros(count + 1, np.int64)
    correlation, upper = np.empty((size, size)), np.zeros((size, size + 8))
    scale, sign, slopes = np.empty(size), np.empty(size), np.empty(size)
    scratch = np.zeros((3, size + 8))
    order, parents = np.empty(size, np.uint64), np.empty(size + 8, np.uint64)
    for sample in range(count):
        edge = stops[sample + 1] = stops[sample]
        residuals[sample] = np.nan
        if orders[sample, 0] < 0:
            continue
        for i in range(size):
            order[i] = orders[sample, i]
            scale[i] = 1 / np.sqrt(covariances[sample, order[i], order[i]])
        for i in range(size):
            for j in range(size):
                correlation[i, j] = covariances[sample, order[i], order[j]] * (scale[i] * scale[j])

        worst = 0.0
        for i in range(given, size):
            child = order[i]
            for j in range(i):
                value = guess[child, order[j]]
                sign[j] = (value > least) - (value < -least)
            found, diagonal, residual = _settle(
                correlation, i, penalties[sample] / 2, sign, parents, slopes, upper, scratch
            )
            if found < 0:
                worst = np.nan
                break
            worst = max(worst, residual)
            for j in range(size):
                guess[child, j] = 0.0
            for k in range(found):
                parent, strength = order[parents[k]], abs(diagonal * slopes[k])
                guess[child, parent] = slopes[k]
                if strength > thresholds[sample]:
                    ends[0, edge], ends[1, edge] = parent, child
                    sizes[0, edge], sizes[1, edge] = slopes[k], strength
                    edge += 1
        if worst == worst:
            residuals[sample], stops[sample + 1] = worst, edge
    return residuals, stops, ends, sizes


@helper
def _settle(
    correlation: Floats,
    i: int,
    half_penalty: float,
    sign: Floats,
    parents: Indices,
    slopes: Floats,
    upper: Floats,
    scratch: Floats,
) -> tuple[int, float, float]:
    """Row i's number of parents (-1 on failure), diagonal entry and optimality residual."""
    for attempt in range(_ROUNDS):
        count = 0
        for j in range(i):
            parents[count] = j
            count += sign[j] != 0
        for k in range(count, count + 8):
            parents[k] = i
        unexplained, shrinkage = _factorize(correlation, count, sign, parents, upper, scratch)
        if not unexplained > _COLLINEAR:
            break
        middle = half_penalty * shrinkage / 2
        bound = half_penalty * (middle + np.sqrt(middle * middle + unexplained))
        for k in range(count - 1, -1, -1):
            total = upper[k, count] - bound * upper[k, count + 1]
            for m in range(np.uint64(k + 1), np.uint64(count)):
                total -= upper[k, m] * slopes[m]
            slopes[k] = total * upper[k, k]

        # Each variable's covariance with the residual: ± the bound for parents, less for others.
        for m in range(i + 1):
            scratch[0, m] = correlation[i, m]
        for k in range(0, count, 4):
            a, b, c, d = parents[k], parents[k + 1], parents[k + 2], parents[k + 3]
            p = slopes[k]
            q = slopes[k + 1] if k + 1 < count else 0.0
            r = slopes[k + 2] if k + 2 < count else 0.0
            s = slopes[k + 3] if k + 3 < count else 0.0
            for m in range(i + 1):
                near = p * correlation[a, m] + q * correlation[b, m]
                scratch[0, m] -= near + r * correlation[c, m] + s * correlation[d, m]

        diagonal = 1 / np.sqrt(unexplained + bound * shrinkage)
        residual = abs(scratch[0, i] - 1 / diagonal**2)
        flipped, over = 0, 0
        for k in range(count):
            j = parents[k]
            residual = max(residual, abs(scratch[0, j] - bound * sign[j]))
            scratch[0, j] = 0.0
            if not slopes[k] * sign[j] > _ROOM and (attempt < _BOLD_ROUNDS or not flipped):
                sign[j] = 0.0
                flipped += 1
        for m in range(i):
            over += abs(scratch[0, m]) > bound - _ROOM
        if not flipped and not over:
            return count, diagonal, 2 * diagonal * residual
        if over and (attempt < _BOLD_ROUNDS or not flipped):
            strongest = 0.0
            for m in range(i):
                strongest = max(strongest, abs(scratch[0, m]))
            bar = bound - _ROOM
            if attempt >= _BOLD_ROUNDS:
                bar = max(bar, strongest - _ROOM)
            elif strongest > _FAR * bound:
                bar = max(bar, _NEARLY * strongest)
            for _ in range(_HALVINGS if over > _MOST_ENTRANTS else 0):
                entrants = 0
                for m in range(i):
                    entrants += abs(scratch[0, m]) > bar
                if entrants <= _MOST_ENTRANTS:
                    break
                bar = (bar + strongest) / 2
            for m in range(i):
                sign[m] += (scratch[0, m] > bar) - (scratch[0, m] < -bar)
    return -1, np.nan, np.nan


@helper
def _factorize(
    correlation: Floats, count: int, sign: Floats, parents: Indices, upper: Floats, scratch: Floats
) -> tuple[float, float]:
    """Cholesky of the parents' correlation, with its diagonal inverted, into `upper`.

    Two more columns solve for the child, which ends `parents`, and for the signs. Returns the
    child's residual variance without a penalty, and how fast the penalty raises it.
    """
    unexplained, shrinkage = correlation[parents[count], parents[count]], 0.0
    stop = np.uint64((count + 5) // 4 * 4)
    for k in range(count):
        own, start = parents[k], np.uint64(k // 4 * 4)
        for m in range(start, stop):
            scratch[1, m] = correlation[own, parents[m]]
        scratch[1, count + 1] = sign[own]
        for n in range(0, k // 4 * 4, 4):
            p, q, r, s = upper[n, k], upper[n + 1, k], upper[n + 2, k], upper[n + 3, k]
            for m in range(start, stop):
                near = p * upper[n, m] + q * upper[n + 1, m]
                scratch[1, m] -= near + r * upper[n + 2, m] + s * upper[n + 3, m]
        for n in range(k // 4 * 4, k):
            p = upper[n, k]
            for m in range(start, stop):
                scratch[1, m] -= p * upper[n, m]
        if not scratch[1, k] > _COLLINEAR:
            return np.nan, np.nan
        inverse = 1 / np.sqrt(scratch[1, k])
        for m in range(start, stop):
            upper[k, m] = scratch[1, m] * inverse
        upper[k, k] = inverse
        unexplained -= upper[k, count] ** 2
        shrinkage += upper[k, count] * upper[k, count + 1]
    return unexplained, shrinkage
