import numpy as np
import pytest

from banknet.causal import cscs
from banknet.causal.pivoting import solve_stack

SIZE, PENALTY = 120, 0.08


def under_a_common_factor():
    random = np.random.default_rng(0)
    data = 2 * random.standard_normal((780, 1)) + random.standard_normal((780, SIZE))
    return np.corrcoef(data.T)


def all_alike():
    return 0.6 + 0.4 * np.eye(SIZE)


def solve(correlation, guess):
    levels = np.array([PENALTY]), np.zeros(1)
    residuals, stops, ends, sizes = solve_stack(
        correlation[None], np.arange(SIZE)[None], *levels, 0, guess, 0.0
    )
    assert residuals[0] < 1e-10
    strengths = np.zeros((SIZE, SIZE))
    strengths[ends[1, : stops[1]], ends[0, : stops[1]]] = sizes[1, : stops[1]]
    return strengths


@pytest.mark.parametrize("make", [under_a_common_factor, all_alike])
def test_a_crowd_of_candidates_gives_the_lasso_paths_answer_from_any_guess(make):
    correlation = make()
    below = np.tril(cscs(correlation, PENALTY), -1)
    from_nothing = solve(correlation, np.zeros((SIZE, SIZE)))
    np.testing.assert_allclose(from_nothing, np.abs(below), atol=1e-8)
    np.testing.assert_array_equal(from_nothing, solve(correlation, -below))


@pytest.mark.parametrize("size", [1, 2, 5, 8, 33, 64, 65])
@pytest.mark.parametrize("penalty", [0.0, 0.05])
def test_any_number_of_parents_fills_its_lanes(size, penalty):
    correlation = under_a_common_factor()[:size, :size].copy()
    residuals, stops, ends, sizes = solve_stack(
        correlation[None], np.arange(size)[None], np.array([penalty]), np.zeros(1), 0, None, 0.0
    )
    strengths = np.zeros((size, size))
    strengths[ends[1, : stops[1]], ends[0, : stops[1]]] = sizes[1, : stops[1]]
    assert residuals[0] < 1e-10
    np.testing.assert_allclose(strengths, abs(np.tril(cscs(correlation, penalty), -1)), atol=1e-7)
