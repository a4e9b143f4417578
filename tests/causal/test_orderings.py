import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from banknet.causal import bottom_up, fit_dag, macho, top_down
from banknet.causal.macho import SingularCovarianceError
from banknet.causal.orderings import bottom_up_in_tiers, require_ordering
from banknet.errors import InputError
from tests.causal.models import BANK_CASES, bank_window, covariance_of, random_data, seeds
from tests.causal.twins import slow_bottom_up


@pytest.mark.parametrize(("transform", "date"), BANK_CASES)
def test_orders_equal_those_of_eqvardag(reference, the_54, transform, date):
    expected = pd.read_csv(reference / "expected" / "orderings.csv")
    expected = expected[(expected["transform"] == transform) & (expected["date"] == date)]
    covariance = covariance_of(bank_window(the_54, transform, date))
    assert list(the_54.columns[top_down(covariance)]) == list(expected["top_down"])
    assert list(the_54.columns[macho(covariance)]) == list(expected["top_down"])
    assert list(the_54.columns[bottom_up(covariance)]) == list(expected["bottom_up"])


@given(seeds, st.integers(1, 9), st.integers(1, 3))
def test_bottom_up_matches_its_twin(seed, size, tier_count):
    covariance = covariance_of(random_data(seed, 30, size))
    tiers = np.random.default_rng(seed).integers(tier_count, size=size)
    assert bottom_up_in_tiers(covariance, tiers).tolist() == slow_bottom_up(covariance, tiers)


@pytest.mark.parametrize("ordering", [top_down, bottom_up])
def test_ties_and_singular_variables(ordering):
    assert ordering(np.eye(4)).tolist() == [0, 1, 2, 3]
    with pytest.raises(SingularCovarianceError):
        ordering(np.ones((2, 2)))


def test_an_unknown_ordering_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'top-down'"):
        require_ordering("topdown")


def test_missing_lingam_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "lingam", None)
    require_ordering("macho")
    with pytest.raises(InputError, match=r'pip install "\.\[lingam\]"'):
        require_ordering("lingam")


class TestLingam:
    @pytest.fixture
    def chain(self):
        """3 → 1 → 2 → 0 with uniform noise and falling variances, which mislead MaCho."""
        pytest.importorskip("lingam")
        data = np.random.default_rng(0).uniform(-1, 1, (2000, 4))
        for parent, child in [(3, 1), (1, 2), (2, 0)]:
            data[:, child] += data[:, parent]
        return data * [0.01, 1, 0.1, 10]

    def test_finds_an_order_that_variances_hide(self, chain):
        assert fit_dag(chain).order[0] == 0
        assert fit_dag(chain, ordering="lingam").order.tolist() == [3, 1, 2, 0]

    def test_allows_a_gap_in_every_row(self, chain):
        padded = np.column_stack([chain, np.random.default_rng(1).uniform(size=(2000, 2))])
        padded[::2, 4] = padded[1::2, 5] = padded[::50, 1] = np.nan
        order = fit_dag(padded, ordering="lingam").order
        assert order[order < 4].tolist() == [3, 1, 2, 0]

    def test_orders_a_tier_given_the_earlier_ones(self, chain):
        confounder = np.random.default_rng(1).exponential(size=2000)
        data = np.column_stack([chain + np.outer(confounder, [0.1, -20, 3, 50]), confounder])
        assert fit_dag(data[:, :4], ordering="lingam").order.tolist() != [3, 1, 2, 0]
        tiered = fit_dag(data, ordering="lingam", tiers=[1, 1, 1, 1, 0])
        assert tiered.order.tolist() == [4, 3, 1, 2, 0]

    def test_needs_more_rows_than_variables(self, chain):
        with pytest.raises(InputError, match="more rows"):
            fit_dag(chain[:4], ordering="lingam")
