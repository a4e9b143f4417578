import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from banknet.causal import macho, simulate_linear, top_down
from banknet.causal.macho import SingularCovarianceError, macho_in_tiers
from banknet.errors import InputError
from tests.causal.models import FOUR, covariance_of, population_covariance, random_data, seeds
from tests.causal.twins import slow_macho


@pytest.mark.parametrize(
    ("start", "expected"),
    [(1, [1, 2, 3, 4]), (2, [1, 3, 2, 4]), (3, [1, 3, 2, 4]), (4, [1, 4, 2, 3])],
)
def test_named_starts_on_the_four_variable_example(start, expected):
    assert (macho(population_covariance(*FOUR), first=start - 1) + 1).tolist() == expected


@pytest.mark.parametrize("tier_count", [1, 3])
@pytest.mark.parametrize("correct_for_rows", [None, 12])
def test_matches_its_twin_from_every_start(tier_count, correct_for_rows):
    moves = 0
    for seed in range(6):
        covariance = covariance_of(random_data(seed, 12, 9))
        tiers = np.random.default_rng(seed).integers(tier_count, size=9)
        for first in [None, *range(9)]:
            expected, moved = slow_macho(covariance, tiers, first, correct_for_rows)
            assert macho_in_tiers(covariance, tiers, first, correct_for_rows).tolist() == expected
            moves += moved
    assert moves > 20


def test_the_correction_can_change_the_order():
    # Late positions weigh more, so the larger of two independent variances moves forward.
    assert macho(np.diag([1.0, 2.0])).tolist() == [0, 1]
    assert macho(np.diag([1.0, 2.0]), correct_for_rows=10).tolist() == [1, 0]


@given(seeds, st.integers(1, 15))
def test_from_the_smallest_variance_it_is_top_down(seed, size):
    covariance = covariance_of(random_data(seed, 30, size))
    assert macho(covariance).tolist() == top_down(covariance).tolist()


@given(seeds, st.sampled_from([1e-12, 1.0, 1e12]))
def test_ignores_column_order_and_common_units(seed, unit):
    covariance = covariance_of(random_data(seed, 30, 8))
    shuffle = np.random.default_rng(seed).permutation(8)
    shuffled = unit * covariance[np.ix_(shuffle, shuffle)]
    assert shuffle[macho(shuffled, first=0)].tolist() == macho(covariance, shuffle[0]).tolist()


@given(seeds)
def test_equal_noise_gives_a_causal_order(seed):
    model = simulate_linear(3, 15, seed=seed)
    order = macho(population_covariance(model.adjacency, model.noise_variances))
    assert model.adjacency.any()
    assert not np.tril(model.adjacency[np.ix_(order, order)]).any()


def test_ties_go_to_the_lower_index():
    assert macho(np.eye(4)).tolist() == [0, 1, 2, 3]
    assert macho(np.eye(4), first=2).tolist() == [2, 0, 1, 3]


def test_names_a_singular_variable_even_across_processes():
    data = random_data(0, 50, 4)
    data[:, 2] = 10 * data[:, 0]
    with pytest.raises(SingularCovarianceError, match="variable 2") as caught:
        macho(covariance_of(data))
    assert pickle.loads(pickle.dumps(caught.value)).variable == 2


@pytest.mark.parametrize(
    ("covariance", "options", "message"),
    [
        (np.ones((3, 2)), {}, "square"),
        ([["a"]], {}, "numbers only"),
        ([[1, np.nan], [np.nan, 1]], {}, "NaN"),
        ([[1, 0.5], [0.2, 1]], {}, "not symmetric"),
        (np.diag([1, 0]), {}, "Variable 1"),
        ([[1, 2], [2, 1]], {}, "not positive definite"),
        (np.eye(2), {"first": 2}, "from 0 to 1"),
        (np.eye(2), {"first": 0.5}, "from 0 to 1"),
        (np.eye(2), {"correct_for_rows": 2}, "more rows"),
        (np.eye(2), {"correct_for_rows": True}, "whole number"),
    ],
)
def test_bad_input(covariance, options, message):
    with pytest.raises(InputError, match=message):
        macho(covariance, **options)


@pytest.mark.parametrize("size", [32, 33, 41, 100])
def test_large_matrices_get_the_greedy_order_across_panels(size):
    random = np.random.default_rng(size)
    covariance = np.cov(random.standard_normal((size, 300)) + random.standard_normal(300))
    left, expected = covariance.copy(), []
    for _ in range(size):
        expected.append(min(set(range(size)) - set(expected), key=left.diagonal().__getitem__))
        left -= np.outer(left[expected[-1]], left[expected[-1]]) / left[expected[-1], expected[-1]]
    assert macho(covariance).tolist() == macho(covariance, expected[0]).tolist() == expected
