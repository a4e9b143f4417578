from collections import Counter

import numpy as np
import pytest

from banknet.causal import simulate_linear, simulate_pair
from banknet.errors import InputError


@pytest.mark.parametrize(
    ("noise", "highest", "kurtosis"),
    [("equal", 0.7, 3), ("unequal", 1.7, 3), ("mixture", 1.7, 3 - 2 * 0.8**4)],
)
def test_the_noise_is_what_the_model_says(noise, highest, kurtosis):
    model = simulate_linear(50_000, 10, noise, seed=0)
    errors, variances = model.data - model.data @ model.adjacency, model.noise_variances
    assert 0.7 <= variances.min() <= variances.max() <= highest
    assert (np.ptp(variances) > 0.5) == (noise != "equal")
    np.testing.assert_allclose(np.cov(errors.T), np.diag(variances), atol=0.04)
    assert np.mean(errors**4 / variances**2) == pytest.approx(kurtosis, abs=0.05)


@pytest.mark.parametrize(("size", "probability"), [(20, 0.4), (50, 0.08), (200, 0.02)])
def test_the_graph_is_acyclic_shuffled_and_of_the_stated_density(size, probability):
    models = [simulate_linear(1, size, seed=seed) for seed in range(30)]
    weights = np.concatenate([model.adjacency[model.adjacency != 0] for model in models])
    assert len(weights) / (30 * size * (size - 1) / 2) == pytest.approx(probability, rel=0.06)
    assert 0.5 <= np.abs(weights).min() <= np.abs(weights).max() <= 1
    assert np.mean(weights > 0) == pytest.approx(0.5, abs=0.05)
    for model in models:
        assert np.tril(model.adjacency).any()
        assert not np.tril(model.adjacency[np.ix_(model.order, model.order)]).any()


def test_a_seed_repeats_a_draw():
    first, again, other = (simulate_linear(5, 4, seed=seed).data for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


@pytest.mark.parametrize("noise", ["gaussian", "mixture"])
def test_the_effect_is_a_quintic_of_the_cause(noise):
    pair = simulate_pair(50_000, noise, direction="y->x", seed=0)
    constant, *weights, sixth = np.polynomial.polynomial.polyfit(pair.y, pair.x, 6)
    assert max(abs(constant), abs(sixth)) < 0.03
    assert all(0.47 < abs(weight) < 1.03 for weight in weights)


def test_directions_come_in_the_papers_proportions():
    counts = Counter(simulate_pair(1, seed=seed).direction for seed in range(1000))
    assert counts == pytest.approx({"x->y": 400, "y->x": 400, "neither": 200}, abs=45)


@pytest.mark.parametrize(
    ("simulate", "options", "message"),
    [
        (simulate_linear, {"variables": 0}, "variables must"),
        (simulate_linear, {"variables": 3, "noise": "cauchy"}, "equal, unequal, mixture"),
        (simulate_linear, {"variables": 3, "edge_probability": 2}, "at most 1"),
        (simulate_pair, {"direction": "both"}, "direction must"),
        (simulate_pair, {"seed": -1}, "seed must"),
    ],
)
def test_bad_input(simulate, options, message):
    with pytest.raises(InputError, match=message):
        simulate(10, **options)
