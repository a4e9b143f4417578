import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from banknet.causal import covariance
from banknet.causal.covariance import estimate_covariance


def correlated(random, rows, size):
    return 5 + random.normal(size=(rows, size)) + 1.5 * random.normal(size=(rows, 1))


def slow_em(data, steps):
    mean, sigma = np.nanmean(data, axis=0), np.diag(np.nanvar(data, axis=0))
    for _ in range(steps):
        filled, extra = data.copy(), np.zeros_like(sigma)
        for row in filled:
            gap = np.isnan(row)
            slope = sigma[np.ix_(gap, ~gap)] @ np.linalg.inv(sigma[np.ix_(~gap, ~gap)])
            row[gap] = mean[gap] + slope @ (row[~gap] - mean[~gap])
            extra[np.ix_(gap, gap)] += sigma[np.ix_(gap, gap)] - slope @ sigma[np.ix_(~gap, gap)]
        mean, sigma = filled.mean(axis=0), np.cov(filled.T, bias=True) + extra / len(data)
    return sigma


def test_complete_data_give_the_sample_covariance():
    data = correlated(np.random.default_rng(0), 50, 4)
    np.testing.assert_allclose(estimate_covariance(data), np.cov(data.T, bias=True))


def test_gaps_give_the_maximum_likelihood_estimate(monkeypatch):
    random = np.random.default_rng(1)
    data = correlated(random, 120, 5)
    data[random.random(data.shape) < 0.08] = np.nan
    data[:20, :2] = np.nan
    expected = slow_em(data, 40)
    np.testing.assert_allclose(estimate_covariance(data), expected, rtol=0.01)
    monkeypatch.setattr(covariance, "EM_TOLERANCE", 1e-10)
    np.testing.assert_allclose(estimate_covariance(data), expected, rtol=1e-6)


@given(st.integers(0, 1000), st.integers(2, 12), st.floats(0.01, 0.3))
def test_any_pattern_of_gaps_stays_positive_definite(seed, size, share):
    random = np.random.default_rng(seed)
    data = correlated(random, 40, size)
    data[random.random(data.shape) < share] = np.nan
    assert np.linalg.eigvalsh(estimate_covariance(data)).min() > 0
