"""Small models and random matrices that several test files share."""

import numpy as np
from hypothesis import strategies as st

seeds = st.integers(0, 2**32 - 1)


def linear_model(edges, noise):
    adjacency = np.zeros((len(noise), len(noise)))
    for (source, target), weight in edges.items():
        adjacency[source, target] = weight
    return adjacency, np.array(noise, float)


def population_covariance(adjacency, noise):
    loadings = np.linalg.inv(np.eye(len(noise)) - adjacency)
    return loadings.T @ np.diag(noise) @ loadings


# The two examples in the paper's appendix.
THREE = linear_model({(0, 1): -0.5, (0, 2): 0.9}, [4, 3, 1])
FOUR = linear_model({(0, 1): 1.0, (1, 2): 0.85, (1, 3): 0.79}, [4, 2, 1, 1.5])


def random_data(seed, rows, size):
    """Correlated columns of unequal variances."""
    generator = np.random.default_rng(seed)
    mixing = np.eye(size) + generator.normal(0, 0.5, (size, size))
    return generator.normal(size=(rows, size)) @ mixing


def covariance_of(data):
    return np.atleast_2d(np.cov(data, rowvar=False, bias=True))


def correlation_of(data):
    return np.atleast_2d(np.corrcoef(data, rowvar=False))


def bank_window(the_54, transform, date):
    """The three years up to `date`."""
    year, rest = date.split("-", 1)
    window = the_54[(the_54.index > f"{int(year) - 3}-{rest}") & (the_54.index <= date)]
    return np.log(window) if transform == "log" else window


BANK_CASES = [
    (transform, date)
    for transform in ("log", "none")
    for date in ("2007-06-29", "2008-09-12", "2008-10-31", "2013-12-31")
]
