import numpy as np
import pytest

from banknet.causal import macho, simulate_linear, sparse_covariance
from banknet.causal.covariance import estimate_covariance
from banknet.causal.estimate import estimate
from banknet.causal.macho import SingularCovarianceError
from banknet.causal.method import Method
from tests.causal.models import BANK_CASES, bank_window, correlation_of, random_data
from tests.causal.twins import slow_cscs

BY_VARIANCE = ["macho", "top-down", "bottom-up"]


def fit(data, tiers=None, given=0, **method):
    data = np.ascontiguousarray(data)
    tiers = np.zeros(data.shape[1], np.int64) if tiers is None else np.array(tiers)
    return estimate(data, estimate_covariance(data), Method(**method), tiers, given)


def test_edge_counts_of_the_54(the_54):
    counts = [len(fit(bank_window(the_54, *case)).weights) for case in BANK_CASES]
    assert counts == [130, 220, 229, 159, 97, 221, 362, 166]


@pytest.mark.parametrize("rows", [60, 6])
def test_edges_come_from_the_sample_correlation(rows):
    data = random_data(0, rows, 7)
    result = fit(data, penalty=0.4, threshold=0.2)
    factor = slow_cscs(correlation_of(data[:, result.order]), 0.4)
    row, column = np.nonzero(np.abs(np.tril(factor, -1)) > 0.2)
    assert len(row) > 3
    assert result.sources.tolist() == result.order[column].tolist()
    assert result.targets.tolist() == result.order[row].tolist()
    np.testing.assert_allclose(result.weights, -factor[row, column] / factor[row, row], atol=1e-6)
    assert result.converged
    assert result.problem == ""


@pytest.mark.parametrize("ordering", BY_VARIANCE)
@pytest.mark.parametrize("threshold", [None, "ebic", "cv"])
@pytest.mark.parametrize("rows", [300, 9])
def test_tiers_and_given_variables_are_honoured_with_gaps(ordering, threshold, rows):
    data, tiers = random_data(1, rows, 9), np.array([2, 0, 1, 2, 0, 1, 2, 0, 1])
    data[2, 3] = data[5, 1] = np.nan
    result = fit(data, tiers, 3, ordering=ordering, threshold=threshold)
    assert tiers[result.order].tolist() == sorted(tiers)
    assert result.used_covariance_lasso == (rows == 9)
    assert result.converged
    assert (tiers[result.targets] > 0).all()
    assert rows == 9 or (tiers[result.sources] == 0).any()


@pytest.mark.parametrize("ordering", BY_VARIANCE)
@pytest.mark.parametrize(
    ("distinct", "rows", "expected"), [(10, 10, True), (11, 11, False), (8, 19, True)]
)
def test_when_the_covariance_lasso_is_used(ordering, distinct, rows, expected):
    data = random_data(0, distinct, 10)[np.arange(rows) % distinct]
    assert fit(data, ordering=ordering).used_covariance_lasso == expected


@pytest.mark.parametrize("ordering", BY_VARIANCE)
def test_with_enough_rows_a_singular_variable_is_named(ordering):
    data = random_data(0, 20, 10)
    data[:, 7] = 3 * data[:, 2]
    with pytest.raises(SingularCovarianceError) as caught:
        fit(data, ordering=ordering)
    assert caught.value.variable == 7


def test_with_few_rows_a_variable_of_no_variance_is_named():
    data = random_data(0, 5, 10)
    data[:, 4] = 0
    with pytest.raises(SingularCovarianceError) as caught:
        fit(data)
    assert caught.value.variable == 4


def test_the_lasso_orders_better_than_plain_variances():
    by_lasso = by_variance = 0
    for seed in range(10):
        model = simulate_linear(40, 54, seed=seed)
        sources, targets = np.nonzero(model.adjacency)
        position, variance = np.argsort(fit(model.data).order), model.data.var(axis=0)
        by_lasso += (position[sources] > position[targets]).sum()
        by_variance += (variance[sources] > variance[targets]).sum()
    assert by_lasso < by_variance


def test_the_correction_applies_to_the_sample_covariance_only():
    data = random_data(0, 12, 9)
    corrected = fit(data, correction=True).order.tolist()
    assert corrected == macho(estimate_covariance(data), correct_for_rows=12).tolist()
    assert corrected != fit(data).order.tolist()
    assert fit(data[:6], correction=True).order.tolist() == fit(data[:6]).order.tolist()


def test_an_unfinished_lasso_is_reported(monkeypatch):
    monkeypatch.setattr(sparse_covariance, "MAX_SWEEPS", 1)
    result = fit(random_data(0, 8, 10))
    assert not result.converged
    assert "covariance lasso ran out of sweeps" in result.problem


def test_an_unfinished_factor_is_reported():
    result = fit(random_data(0, 4, 6), penalty=0.0)
    assert not result.converged
    assert "Raise the penalty" in result.problem
