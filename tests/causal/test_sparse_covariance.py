import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from banknet.causal import covariance_lasso, sparse_covariance
from banknet.causal.sparse_covariance import covariance_for_ordering
from banknet.errors import EstimationWarning, InputError
from tests.causal.models import correlation_of, covariance_of, random_data, seeds
from tests.causal.twins import slow_covariance_lasso


def test_equals_covglasso(reference, the_54):
    expected = pd.read_csv(reference / "expected" / "covglasso.csv", index_col=0)
    window = np.log(the_54.loc["2008-05-19":"2008-10-31", expected.columns])
    sparse = covariance_lasso(covariance_of(window), 0.3)
    np.testing.assert_allclose(sparse, expected, rtol=0, atol=1e-5)
    np.testing.assert_array_equal(sparse == 0, expected == 0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("rows", "ridge"), [(40, 0.0), (5, 0.2)])
def test_matches_its_twin(seed, rows, ridge):
    # Own noise keeps the long samples well conditioned; the twin would take minutes otherwise.
    own_noise = np.random.default_rng(seed + 10).normal(0, 0.5, (rows, 6))
    sample = covariance_of(random_data(seed, rows, 6) + own_noise)
    sparse = covariance_lasso(sample, 0.2, ridge=ridge)
    twin = slow_covariance_lasso(sample + ridge * np.diag(sample.diagonal()), 0.2)
    assert 6 < np.count_nonzero(sparse) < 36
    np.testing.assert_allclose(sparse, twin, rtol=0, atol=1e-6)


@given(seeds, st.integers(4, 40), st.integers(1, 15), st.floats(0.05, 1))
def test_is_positive_definite_and_stationary(seed, rows, size, penalty):
    sample = correlation_of(random_data(seed, rows, size))
    sparse = covariance_lasso(sample, penalty, ridge=0.1)
    precision = np.linalg.inv(sparse)
    gradient = precision - precision @ (sample + 0.1 * np.eye(size)) @ precision
    bound = penalty * (1 - np.eye(size))
    assert np.linalg.eigvalsh(sparse)[0] > 0
    assert (np.abs(gradient) <= bound + 1e-7).all()
    assert np.abs(gradient + bound * np.sign(sparse))[sparse != 0].max() < 1e-7


def test_the_penalty_runs_from_the_sample_to_its_diagonal():
    sample = covariance_of(random_data(0, 50, 4))
    np.testing.assert_allclose(covariance_lasso(sample, 0), sample, atol=1e-6)
    np.testing.assert_allclose(covariance_lasso(sample, 100), np.diag(sample.diagonal()))


@given(seeds, st.sampled_from([1e-10, 1e4]))
def test_the_stand_in_ignores_common_units_and_column_order(seed, unit):
    sample = covariance_of(random_data(seed, 8, 12))
    shuffle = np.ix_(*[np.random.default_rng(seed).permutation(12)] * 2)
    sparse, converged = covariance_for_ordering(sample, 8)
    assert converged
    assert np.count_nonzero(sparse) > 12
    other, _ = covariance_for_ordering(unit * sample[shuffle], 8)
    np.testing.assert_allclose(other / unit, sparse[shuffle], atol=1e-7)


def test_warns_when_it_runs_out_of_sweeps(monkeypatch):
    monkeypatch.setattr(sparse_covariance, "MAX_SWEEPS", 1)
    with pytest.warns(EstimationWarning, match="Raise the ridge"):
        covariance_lasso(covariance_of(random_data(0, 50, 6)), 0.05)


@pytest.mark.parametrize(
    ("penalty", "ridge", "message"),
    [(0.1, 0, "larger ridge"), (-1, 0.1, "penalty must"), (0.1, -1, "ridge must")],
)
def test_bad_input(penalty, ridge, message):
    with pytest.raises(InputError, match=message):
        covariance_lasso(np.ones((3, 3)), penalty, ridge=ridge)
