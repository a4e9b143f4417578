import itertools

import numpy as np
import pytest
from hypothesis import given

from banknet.causal import (
    check_majorization,
    conditional_variances,
    simulate_linear,
    weakly_majorizes,
)
from banknet.errors import InputError
from tests.causal.models import FOUR, THREE, linear_model, population_covariance, seeds

# The paper's two appendix tables: orders counted from 1, and their variances, largest first.
THREE_TABLE = {
    "132": [4, 3, 1],
    "312": [4.24, 3, 0.94],
    "321": [4.24, 3.23, 0.87],
    "231": [4, 3.43, 0.87],
    "213": [4, 3, 1],
}
FOUR_TABLE = {
    "1243": [4.00, 2.00, 1.50, 1.00],
    "1423": [4.00, 2.75, 1.09, 1.00],
    "4123": [5.24, 2.10, 1.09, 1.00],
    "4132": [5.24, 2.10, 1.79, 0.61],
    "1432": [4.00, 2.75, 1.79, 0.61],
    "1342": [4.00, 2.44, 2.01, 0.61],
    "1324": [4.00, 2.44, 1.50, 0.82],
    "3124": [5.33, 1.83, 1.50, 0.82],
    "3142": [5.33, 2.01, 1.83, 0.61],
    "3412": [5.33, 2.20, 1.67, 0.61],  # misprinted as 3421
    "4312": [5.24, 2.24, 1.67, 0.61],
    "4321": [5.24, 2.24, 1.33, 0.77],
    "3421": [5.33, 2.20, 1.33, 0.77],
    **dict.fromkeys(["3241", "3214"], (5.33, 1.50, 1.33, 1.12)),
    **dict.fromkeys(["4231", "4213"], (5.24, 1.72, 1.33, 1.00)),
    **dict.fromkeys(["2314", "2341", "2431", "2413", "2143", "2134"], (6.00, 1.50, 1.33, 1.00)),
}


@pytest.mark.parametrize(
    ("model", "table", "rows"), [(THREE, THREE_TABLE, 5), (FOUR, FOUR_TABLE, 23)]
)
def test_the_appendix_tables(model, table, rows):
    assert len(table) == rows
    for digits, expected in table.items():
        order = [int(digit) - 1 for digit in digits]
        variances = conditional_variances(population_covariance(*model), order)
        np.testing.assert_allclose(sorted(variances, reverse=True), expected, rtol=0, atol=0.01)
        assert weakly_majorizes(variances, model[1])


def test_conditional_variances_follow_the_positions():
    covariance = population_covariance(*FOUR)
    assert conditional_variances(covariance, [0, 1, 3, 2]) == pytest.approx([4, 2, 1.5, 1])


@pytest.mark.parametrize(
    ("larger", "smaller", "expected"),
    [
        ([1, 3], [2, 2], True),
        ([2, 2], [1, 3], False),
        ([3, 0], [2, 2], False),
        ([5, 5], [1, 1], True),
        ([0.3, 0], [0.1, 0.2], True),  # 0.1 + 0.2 rounds above 0.3
        ([1e-20], [2e-20], False),
        ([0, 0], [0, 0], True),
        ([6, 3, 3, 0], [5, 4, 2, 1], True),  # crosses thrice, which the paper's shortcut refuses
    ],
)
def test_weak_majorization(larger, smaller, expected):
    assert weakly_majorizes(larger, smaller) is expected


def test_the_appendix_models_meet_the_assumption_but_one_has_a_tie():
    three, four = check_majorization(*THREE), check_majorization(*FOUR)
    assert (three.holds, three.exact, three.orders, three.tie) == (True, True, 6, (1, 0, 2))
    assert (four.holds, four.exact, four.orders, four.tie) == (True, True, 24, None)


def test_the_exact_check_agrees_with_a_loop_over_orders():
    verdicts = set()
    for seed in range(20):
        model = simulate_linear(3, 4, "unequal", edge_probability=0.7, seed=seed)
        covariance = population_covariance(model.adjacency, model.noise_variances)
        broken = [
            order
            for order in itertools.permutations(range(4))
            if not weakly_majorizes(conditional_variances(covariance, order), model.noise_variances)
        ]
        check = check_majorization(model.adjacency, model.noise_variances)
        assert check.counterexample == next(iter(broken), None)
        verdicts.add(check.holds)
    assert verdicts == {True, False}


@given(seeds)
def test_equal_noise_always_meets_the_assumption(seed):
    model = simulate_linear(3, 12, seed=seed)
    check = check_majorization(model.adjacency, model.noise_variances, samples=50)
    assert (check.holds, check.exact, check.tie) == (True, False, None)
    assert check.orders > 50


def test_the_sampled_check_finds_one_bad_edge_in_a_long_chain():
    edges = {(k, k + 1): 1.0 for k in range(29)} | {(28, 29): 0.3}
    check = check_majorization(*linear_model(edges, [1] * 29 + [0.1]), samples=0)
    assert not check.holds
    assert check.counterexample.index(29) < check.counterexample.index(28)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (weakly_majorizes, ([1, 2], [1]), "differ in length"),
        (weakly_majorizes, ([np.nan], [1]), "NaN"),
        (weakly_majorizes, ([], []), "list of numbers"),
        (conditional_variances, (np.eye(2), [1, 2]), "each index from 0 to 1"),
        (conditional_variances, (np.ones((2, 2)), [1, 0]), "variable 0"),
        (check_majorization, ([[0, 1], [1, 0]], [1, 1]), "cycle"),
        (check_majorization, (np.zeros((2, 2)), [1, 0]), "2 positive numbers"),
    ],
)
def test_bad_input(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
