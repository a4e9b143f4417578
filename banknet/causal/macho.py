"""MaCho: a causal order read from the diagonal of the covariance's Cholesky factor."""

import numpy as np
from numpy.typing import ArrayLike

from banknet.arrays import Floats, Ints
from banknet.causal.matrices import as_count, as_covariance, as_index
from banknet.compiled import helper, kernel
from banknet.errors import InputError

# A variable that keeps less than this share of its variance is a function of the others.
SINGULAR = 1e-10
# Sums that differ by less than this share are a tie, so rounding never moves a variable.
_TIE = 1e-12


class SingularCovarianceError(InputError):
    """A variable is a linear function of those ordered before it."""

    def __init__(self, variable: int) -> None:
        super().__init__(variable)
        self.variable = variable

    def __str__(self) -> str:
        return (
            f"The covariance is not positive definite: variable {self.variable} is a linear "
            "function of others. Leave it out or, with few rows, use covariance_lasso."
        )


def macho(
    covariance: ArrayLike, first: int | None = None, *, correct_for_rows: int | None = None
) -> Ints:
    """The MaCho order of the variables, as indices, causes first. The cost is O(p³).

    Args:
        covariance: a positive definite covariance. A correlation matrix carries no order.
        first: the index to start from. From the default, the smallest variance, MaCho equals
            the top-down method. Ties go to the lower index.
        correct_for_rows: the number of rows n behind the covariance, to apply the small-sample
            correction: the j-th conditional variance is multiplied by (n − 1) / (n − j).
    """
    matrix = as_covariance(covariance)
    size = len(matrix)
    if first is not None:
        first = as_index(first, "first", size)
    if correct_for_rows is not None and as_count(correct_for_rows, "correct_for_rows") <= size:
        raise InputError(f"The small-sample correction needs more rows than variables ({size}).")
    return macho_in_tiers(matrix, np.zeros(size, np.int64), first, correct_for_rows)


def macho_in_tiers(
    covariance: Floats, tiers: Ints, first: int | None = None, correct_for_rows: float | None = None
) -> Ints:
    """Order each tier, lowest first, on its covariance given the earlier tiers."""
    weights = position_weights(len(covariance), correct_for_rows)
    return _checked_order(covariance, tiers, first, weights)


def top_down_in_tiers(covariance: Floats, tiers: Ints) -> Ints:
    """MaCho's greedy choice alone: with weights of zero the front never wins."""
    return _checked_order(covariance, tiers, None, np.zeros(len(covariance)))


def position_weights(size: int, correct_for_rows: float | None) -> Floats:
    """What each position's conditional variance counts for."""
    if correct_for_rows is None:
        return np.ones(size)
    return (correct_for_rows - 1) / (correct_for_rows - 1 - np.arange(size))


def order_stack(covariances: Floats, tiers: Ints, first: int | None, weights: Floats) -> Ints:
    """An order for each covariance and row of `weights`.

    That of a singular covariance begins with -1, and ends with the variable at fault.
    """
    by_tier = tiers.argsort(kind="stable")
    start = -1 if first is None else int(first)
    return _order_each(covariances, by_tier, tiers[by_tier], start, weights)


def _checked_order(covariance: Floats, tiers: Ints, first: int | None, weights: Floats) -> Ints:
    stack = np.require(covariance, float, ["C", "W"])[None]
    order: Ints = order_stack(stack, tiers, first, weights[None])[0]
    if order[0] < 0:
        raise SingularCovarianceError(int(order[-1]) if len(order) > 1 else 0)
    return order


@kernel
def _order_each(
    covariances: Floats, by_tier: Ints, tiers: Ints, first: int, weights: Floats
) -> Ints:
    count, size = weights.shape
    orders = np.empty((count, size), np.int64)
    upper = np.zeros((size, size))  # the transposed factor, so that updates run along rows
    for k in range(count):
        for position in range(size):
            orders[k, position] = by_tier[position]
        singular = _order(covariances[k], tiers, first, weights[k], orders[k], upper)
        if singular >= 0:
            orders[k, size - 1] = singular
            orders[k, 0] = -1
    return orders


@helper
def _order(
    covariance: Floats, tiers: Ints, first: int, weights: Floats, order: Ints, upper: Floats
) -> int:
    """Pivoted Cholesky that rearranges `order`. Returns a singular variable, or -1."""
    size = len(order)
    row = np.empty(size)
    remaining = np.empty(size)  # each position's variance given the variables taken
    for position in range(size):
        remaining[position] = covariance[order[position], order[position]]

    front = 0
    for step in range(size):
        if tiers[step] != tiers[front]:
            front = step
        best = step
        for position in range(step, size):
            if tiers[position] != tiers[step]:
                break
            if order[position] == first:
                best = position
                break
            if remaining[position] < remaining[best] or (
                remaining[position] == remaining[best] and order[position] < order[best]
            ):
                best = position
        order[step], order[best] = order[best], order[step]
        remaining[step], remaining[best] = remaining[best], remaining[step]
        for k in range(step):
            upper[k, step], upper[k, best] = upper[k, best], upper[k, step]

        taken = order[step]
        if not remaining[step] > SINGULAR * covariance[taken, taken]:
            return int(taken)
        pivot = np.sqrt(remaining[step])
        upper[step, step] = pivot
        start, stop = np.uint64(step + 1), np.uint64(size)  # unsigned, so the loops vectorise
        for j in range(start, stop):
            row[j] = covariance[taken, order[j]]
        for k in range(0, step // 4 * 4, 4):
            a, b = upper[k, step], upper[k + 1, step]
            c, d = upper[k + 2, step], upper[k + 3, step]
            for j in range(start, stop):
                near = a * upper[k, j] + b * upper[k + 1, j]
                row[j] -= near + c * upper[k + 2, j] + d * upper[k + 3, j]
        for k in range(step // 4 * 4, step):
            loading = upper[k, step]
            for j in range(start, stop):
                row[j] -= loading * upper[k, j]
        for j in range(start, stop):
            upper[step, j] = loading = row[j] / pivot
            remaining[j] -= loading * loading

        if _front_is_better(upper, weights, front, step):
            _move_to_front(upper, order, front, step)
    return -1


@helper
def _front_is_better(upper: Floats, weights: Floats, front: int, step: int) -> bool:
    """Compare the two sums of conditional variances in O(step), from the new Cholesky row."""
    newcomer = upper[step, step] ** 2
    at_end = weights[step] * newcomer
    in_front = 0.0
    for k in range(step - 1, front - 1, -1):
        variance = upper[k, k] ** 2
        without_k = newcomer + upper[k, step] ** 2
        at_end += weights[k] * variance
        in_front += weights[k + 1] * variance * newcomer / without_k
        newcomer = without_k
    in_front += weights[front] * newcomer
    return bool(in_front < at_end * (1 - _TIE))


@helper
def _move_to_front(upper: Floats, order: Ints, front: int, step: int) -> None:
    """Swap the newcomer forward, restoring the triangle with one rotation per swap."""
    for k in range(step - 1, front - 1, -1):
        order[k], order[k + 1] = order[k + 1], order[k]
        for row in range(k + 2):
            upper[row, k], upper[row, k + 1] = upper[row, k + 1], upper[row, k]
        length = np.sqrt(upper[k, k] ** 2 + upper[k + 1, k] ** 2)
        cosine, sine = upper[k, k] / length, upper[k + 1, k] / length
        for j in range(k, len(order)):
            above, below = upper[k, j], upper[k + 1, j]
            upper[k, j] = cosine * above + sine * below
            upper[k + 1, j] = sine * above - cosine * below
        upper[k + 1, k] = 0.0
