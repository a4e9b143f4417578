import numpy as np
import pytest

from banknet.causal import compare_graphs, fit_dag, simulate_linear
from banknet.causal.cscs import solve_factor
from banknet.causal.thresholds import cv_threshold, ebic_threshold
from tests.causal.models import correlation_of, random_data
from tests.causal.twins import slow_deviance, slow_ebic

RULES = ["ebic", "cv"]


def every_threshold(*factors):
    return np.unique(np.abs(np.tril(factors, -1)))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("given", [0, 3])
def test_ebic_finds_the_minimum_of_its_twin(seed, given):
    data, order = random_data(seed, 80, 8), np.random.default_rng(seed).permutation(8)
    correlation = correlation_of(data[:, order])
    factor, _ = solve_factor(correlation, 0.05, given)
    chosen = ebic_threshold(data, order, correlation, factor)
    levels = every_threshold(factor)
    assert levels[1] < chosen < levels[-1]
    lowest = min(slow_ebic(data[:, order], factor, level) for level in levels)
    assert slow_ebic(data[:, order], factor, chosen) == pytest.approx(lowest)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("given", [0, 3])
def test_cv_finds_the_minimum_of_its_twin(seed, given):
    data, order = random_data(seed, 60, 6), np.random.default_rng(seed).permutation(6)
    ordered, folds = data[:, order], []
    for start in range(0, 60, 12):
        training = np.vstack([ordered[:start], ordered[start + 12 :]])
        factor, _ = solve_factor(correlation_of(training), 0.05, given)
        folds.append((training, ordered[start : start + 12], factor))

    def deviance(threshold):
        return sum(slow_deviance(*fold, threshold) for fold in folds)

    chosen, residual = cv_threshold(data, order, 0.05, given)
    levels = every_threshold(*(factor for _, _, factor in folds))
    assert residual < 1e-8
    assert chosen < levels[-1]
    assert deviance(chosen) == pytest.approx(min(map(deviance, levels)))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("share_missing", [0, 0.03])
def test_recovers_a_simulated_graph(rule, share_missing):
    model = simulate_linear(2000, 30, seed=0)
    model.data[np.random.default_rng(0).random(model.data.shape) < share_missing] = np.nan
    scores = compare_graphs(fit_dag(model.data, threshold=rule).adjacency, model.adjacency)
    assert scores.tpr == 1
    assert scores.tdr > 0.9


@pytest.mark.parametrize("rule", RULES)
def test_independent_variables_get_no_edges(rule):
    data = np.random.default_rng(0).normal(size=(500, 10))
    assert fit_dag(data, threshold=0).edges
    assert not fit_dag(data, threshold=rule).edges
    assert not fit_dag(data, threshold=rule, penalty=5).edges


@pytest.mark.parametrize("rule", RULES)
def test_few_rows_do_not_reward_a_saturated_fit(rule):
    model = simulate_linear(20, 30, seed=0)
    everything = fit_dag(model.data, penalty=0.05, threshold=0).adjacency
    chosen = fit_dag(model.data, penalty=0.05, threshold=rule).adjacency
    assert np.count_nonzero(everything, axis=0).max() > 10
    assert 0 < np.count_nonzero(chosen, axis=0).max() <= 10


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("elsewhere", [np.nan, 0.1])
def test_cv_allows_a_variable_that_moves_in_one_block_only(elsewhere):
    model = simulate_linear(500, 8, seed=0)
    late = np.where(np.arange(500) < 400, elsewhere, np.random.default_rng(1).normal(size=500))
    dag = fit_dag(np.column_stack([model.data, late]), threshold="cv")
    assert compare_graphs(dag.adjacency[:8, :8], model.adjacency).tpr == 1
