import sys

import numpy as np
import pytest

from banknet.causal import orient_pair, orient_pair_ncd, pairs, simulate_pair
from banknet.errors import InputError


@pytest.fixture
def cubic():
    generator = np.random.default_rng(0)
    x = generator.uniform(-2, 2, 300)
    return x, x**3 + generator.uniform(-1, 1, 300)


@pytest.fixture
def forests():
    pytest.importorskip("sklearn")


@pytest.mark.parametrize("test", [orient_pair, orient_pair_ncd])
@pytest.mark.parametrize("direction", ["x->y", "y->x", "neither"])
def test_finds_the_simulated_direction(forests, test, direction):
    pair = simulate_pair(300, direction=direction, seed=0)
    assert test(pair.x, pair.y).direction == direction


def test_the_score_is_a_norm_of_variances_out_of_sample(forests):
    generator = np.random.default_rng(0)
    x, y = generator.normal(size=300), generator.normal(0, 5, 300)
    result = orient_pair(x, y)
    # In sample a forest would seem to explain part of pure noise.
    assert 1 < result.forward / np.hypot(x.var(), y.var()) < 1.3
    assert result.gap == pytest.approx(1 - result.backward / result.forward)


def test_is_symmetric_repeatable_and_free_of_common_units(forests, cubic):
    x, y = cubic
    result, mirrored = orient_pair(x, y), orient_pair(y * 2.0**-40, x * 2.0**-40)
    assert (result.direction, mirrored.direction) == ("x->y", "y->x")
    assert mirrored.gap == pytest.approx(result.gap)


def test_ncd_ignores_units_and_incomplete_rows(cubic):
    x, y = cubic
    result = orient_pair_ncd(x, y)
    assert result.direction == "x->y"
    other = orient_pair_ncd([*(1000 * x), np.nan, 1], [*y, 1, np.nan])
    assert (other.forward, other.backward) == pytest.approx((result.forward, result.backward))


def test_a_gap_within_the_tolerance_is_neither(cubic):
    gap = orient_pair_ncd(*cubic).gap
    assert orient_pair_ncd(*cubic, tolerance=gap).direction == "neither"
    assert orient_pair_ncd(*cubic, tolerance=gap * 0.99).direction == "x->y"


def test_ncd_draws_from_a_long_sample(cubic, monkeypatch):
    monkeypatch.setattr(pairs, "NCD_MAX_ROWS", 150)
    assert orient_pair_ncd(*cubic) == orient_pair_ncd(*cubic) != orient_pair_ncd(*cubic, seed=1)


def test_the_gaussian_process_leaves_the_noise(cubic):
    x, y = cubic
    residuals = pairs.gaussian_process_residuals(x, y)
    assert np.std(residuals - (y - x**3)) < 0.25 * np.std(y - x**3)


def test_hsic_matches_its_definition(cubic):
    def gram(values):
        distances = (values[:, None] - values) ** 2
        return np.exp(-distances / np.median(distances[np.triu_indices(300, 1)]))

    x, y = cubic
    centring = np.eye(300) - 1 / 300
    expected = np.trace(gram(x) @ centring @ gram(y) @ centring) / 300**2
    assert pairs.hsic(x, y) == pytest.approx(expected)


def test_missing_scikit_learn_names_the_extra(cubic, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn", None)
    with pytest.raises(InputError, match=r'pip install "\.\[nonlinear\]"'):
        orient_pair(*cubic)


@pytest.mark.parametrize("test", [orient_pair, orient_pair_ncd])
@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        (range(30), range(31), "one length"),
        (range(5), range(5), "needs 20 rows"),
        (range(30), [1] * 30, "y is constant"),
        ([np.inf] * 30, range(30), "infinity"),
    ],
)
def test_bad_input(test, x, y, message):
    with pytest.raises(InputError, match=message):
        test(x, y)
