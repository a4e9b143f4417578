import math

import numpy as np
import pytest

from banknet.causal import compare_graphs, varsortability
from banknet.errors import InputError
from tests.causal.models import FOUR, population_covariance


def graph(*edges):
    adjacency = np.zeros((4, 4))
    for source, target in edges:
        adjacency[source, target] = -0.5
    return adjacency


def columns_with(variances):
    return np.outer([-1, 0, 1], np.sqrt(variances))


def test_a_missing_an_extra_and_a_reversed_edge_each_count_once():
    scores = compare_graphs(graph((0, 1), (2, 1), (0, 3)), graph((0, 1), (1, 2), (2, 3), (0, 2)))
    assert (scores.tpr, scores.tdr, scores.shd) == (1 / 4, 1 / 3, 4)


def test_an_empty_estimate_earns_nothing():
    scores = compare_graphs(graph(), graph((0, 1), (1, 2)))
    assert (scores.tpr, scores.shd) == (0, 2)
    assert math.isnan(scores.tdr)
    assert math.isnan(compare_graphs(graph((0, 1)), graph()).tpr)


def test_varsortability_of_the_appendix_example():
    data = columns_with(population_covariance(*FOUR).diagonal())
    assert varsortability(data, FOUR[0]) == pytest.approx(0.6)


def test_varsortability_counts_path_lengths_and_halves_ties():
    triangle = graph((0, 1), (1, 2), (0, 2))
    assert varsortability(columns_with([1, 2, 3, 1]), triangle) == 1
    assert varsortability(columns_with([2, 3, 1, 1]), triangle) == 1 / 4
    assert varsortability(columns_with([1, 1, 1, 1]), triangle) == 1 / 2
    assert math.isnan(varsortability(columns_with([1, 2, 3, 4]), graph()))


def test_bad_input():
    with pytest.raises(InputError, match="differ in size"):
        compare_graphs(graph(), np.zeros((3, 3)))
    with pytest.raises(InputError, match="3 columns"):
        varsortability(columns_with([1, 2, 3]), graph())
    with pytest.raises(InputError, match="2 -> 2"):
        varsortability(columns_with([1, 2, 3, 4]), graph((2, 2)))
