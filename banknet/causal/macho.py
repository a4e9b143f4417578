"""MaCho: a causal order read from the diagonal of the covariance's Cholesky factor."""

import numpy as np
from numpy.typing import ArrayLike

from banknet.arrays import Floats, Ints
from banknet.causal.matrices import as_count, as_covariance, as_index
from banknet.compiled import helper, kernel
from banknet.errors import InputError, suggesting_keywords
from banknet.lanes import WIDTH, entry, gather, load, padded, store

# A variable that keeps less than this share of its variance is a function of the others.
SINGULAR = 1e-10
# Sums that differ by less than this share are a tie, so rounding never moves a variable.
_TIE = 1e-12
# The rows of `work`: each position's variance given the variables taken, and the newcomer's column.
_REMAINING, _LOADINGS = range(2)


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


@suggesting_keywords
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

    Returns:
        An array of column indices, causes first.

    Example:
        >>> banknet.causal.macho([[2, 1], [1, 1]]).tolist()
        [1, 0]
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
    count, size = weights.shape
    # A greedy order of plain variances never gains by a move to the front.
    may_move = first is not None or bool((weights != weights[:, :1]).any())
    orders, order = np.empty((count, size), np.int64), np.zeros(size + 4 * WIDTH, np.int64)
    room = padded(size + 2, len(order))
    _order_each(
        *(covariances, by_tier, tiers[by_tier], start, weights, may_move),
        *(order, room[:size], room[size:], orders),
    )
    return orders


def _checked_order(covariance: Floats, tiers: Ints, first: int | None, weights: Floats) -> Ints:
    stack = np.require(covariance, float, ["C", "W"])[None]
    order: Ints = order_stack(stack, tiers, first, weights[None])[0]
    if order[0] < 0:
        raise SingularCovarianceError(int(order[-1]) if len(order) > 1 else 0)
    return order


@kernel
def _order_each(
    covariances: Floats,
    by_tier: Ints,
    tiers: Ints,
    first: int,
    weights: Floats,
    may_move: bool,
    order: Ints,
    upper: Floats,
    work: Floats,
    orders: Ints,
) -> None:
    count, size = weights.shape
    for k in range(count):
        for position in range(size):
            order[position] = by_tier[position]
        singular = _order(covariances[k], tiers, first, weights[k], may_move, order, upper, work)
        for position in range(size):
            orders[k, position] = order[position]
        if singular >= 0:
            orders[k, size - 1] = singular
            orders[k, 0] = -1


@helper
def _order(
    covariance: Floats,
    tiers: Ints,
    first: int,
    weights: Floats,
    may_move: bool,
    order: Ints,
    upper: Floats,
    work: Floats,
) -> int:
    """Pivoted Cholesky that rearranges `order`. Returns a singular variable, or -1.

    `upper` gets the transposed factor, so that updates run along rows.
    """
    size, remaining = len(tiers), work[_REMAINING]
    for position in range(size):
        remaining[position] = entry(covariance, order[position], order[position])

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
            loading, other = entry(upper, k, best), entry(upper, k, step)
            upper[k, best] = other
            upper[k, step] = work[_LOADINGS, k] = loading

        taken = order[step]
        if not remaining[step] > SINGULAR * entry(covariance, taken, taken):
            return taken  # type: ignore[no-any-return]
        pivot = np.sqrt(remaining[step])
        inverse = 1 / pivot
        for m in range((step + 1) & -WIDTH, size, 4 * WIDTH):
            m1, m2, m3 = m + WIDTH, m + 2 * WIDTH, m + 3 * WIDTH
            a, b = gather(covariance, taken, order, m), gather(covariance, taken, order, m1)
            c, d = gather(covariance, taken, order, m2), gather(covariance, taken, order, m3)
            for k in range(step):
                loading = entry(work, _LOADINGS, k)
                a -= loading * load(upper, k, m)
                b -= loading * load(upper, k, m1)
                c -= loading * load(upper, k, m2)
                d -= loading * load(upper, k, m3)
            store(upper, step, m, inverse * a)
            store(upper, step, m1, inverse * b)
            store(upper, step, m2, inverse * c)
            store(upper, step, m3, inverse * d)
        for m in range((step + 1) & -WIDTH, size, WIDTH):
            row = load(upper, step, m)
            store(work, _REMAINING, m, load(work, _REMAINING, m) - row * row)
        upper[step, step] = pivot

        if may_move and _front_is_better(upper, weights, front, step):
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
        upper[k + 1, k] = 0.0
        for row in range(k + 2):
            upper[row, k], upper[row, k + 1] = upper[row, k + 1], upper[row, k]
        length = np.sqrt(upper[k, k] ** 2 + upper[k + 1, k] ** 2)
        cosine, sine = upper[k, k] / length, upper[k + 1, k] / length
        for j in range(k, len(upper)):
            above, below = upper[k, j], upper[k + 1, j]
            upper[k, j] = cosine * above + sine * below
            upper[k + 1, j] = sine * above - cosine * below
