import importlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from banknet.causal import cscs, macho
from banknet.causal.cscs import solve_factor, sweep_row
from banknet.errors import EstimationWarning, InputError
from tests.causal.models import (
    BANK_CASES,
    bank_window,
    correlation_of,
    covariance_of,
    random_data,
    seeds,
)
from tests.causal.twins import cscs_objective, cscs_violation, slow_cscs

# The attribute banknet.causal.cscs is the function.
module = importlib.import_module("banknet.causal.cscs")


@pytest.fixture
def no_sweeps(monkeypatch):
    monkeypatch.setattr(module, "MAX_SWEEPS", 0)


@pytest.fixture
def no_path(monkeypatch):
    def give_up(correlation, penalty, first_row, factor, residuals):
        residuals[first_row:] = np.nan

    monkeypatch.setattr(module, "_solve_rows", give_up)


@pytest.mark.parametrize(("transform", "date"), BANK_CASES)
def test_factors_equal_those_of_varband(reference, the_54, transform, date):
    window = bank_window(the_54, transform, date)
    banks = window.columns[macho(covariance_of(window))]
    entries = pd.read_csv(reference / "expected" / "cscs-factors.csv")
    entries = entries[(entries["transform"] == transform) & (entries["date"] == date)]
    expected = entries.pivot(index="row", columns="column", values="value").loc[banks, banks]
    factor = cscs(correlation_of(window[banks]), np.sqrt(np.log(54) / len(window)))
    np.testing.assert_allclose(factor, expected.fillna(0), rtol=0, atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("rows", "penalty"), [(40, 0.05), (40, 0.4), (5, 0.5)])
def test_the_path_alone_matches_the_twin(no_sweeps, seed, rows, penalty):
    correlation = correlation_of(random_data(seed, rows, 7))
    factor = cscs(correlation, penalty)
    assert np.count_nonzero(np.tril(factor, -1)) > 5
    np.testing.assert_allclose(factor, slow_cscs(correlation, penalty), rtol=0, atol=1e-7)


@given(seeds, st.integers(3, 60), st.integers(1, 30), st.floats(0.02, 1.5))
def test_is_optimal_whether_or_not_the_correlation_is_singular(seed, rows, size, penalty):
    correlation = correlation_of(random_data(seed, rows, size))
    factor = cscs(correlation, penalty)
    assert not np.triu(factor, 1).any()
    assert cscs_violation(correlation, penalty, factor) < 1e-7


def test_tied_correlations_get_equal_weights():
    correlation = np.full((6, 6), 0.5) + 0.5 * np.eye(6)
    factor = cscs(correlation, 0.1)
    assert factor[5, 0] < -0.1
    np.testing.assert_allclose(factor, slow_cscs(correlation, 0.1), atol=1e-7)


def test_duplicated_variables_reach_the_minimum():
    correlation = correlation_of(random_data(1, 50, 4)[:, [0, 1, 1, 2, 0, 3]])
    factor, twin = cscs(correlation, 0.3), slow_cscs(correlation, 0.3)
    assert factor[2, 1] < -1
    assert cscs_objective(correlation, 0.3, factor) == pytest.approx(
        cscs_objective(correlation, 0.3, twin), abs=1e-8
    )


@given(seeds)
def test_no_penalty_inverts_the_cholesky_factor(seed):
    correlation = correlation_of(random_data(seed, 60, 8))
    expected = np.linalg.inv(np.linalg.cholesky(correlation))
    np.testing.assert_allclose(cscs(correlation, 0), expected, rtol=1e-6, atol=1e-7)


def test_the_first_edge_enters_at_twice_the_correlation():
    correlation = [[1, 0.4], [0.4, 1]]
    assert cscs(correlation, 0.81).tolist() == [[1, 0], [0, 1]]
    assert cscs(correlation, 0.79)[1, 0] < 0


def test_rows_before_first_row_stay_identity():
    correlation = correlation_of(random_data(0, 40, 7))
    factor, _ = solve_factor(correlation, 0.1, first_row=3)
    np.testing.assert_array_equal(factor[:3], np.eye(7)[:3])
    np.testing.assert_allclose(factor[3:], slow_cscs(correlation, 0.1)[3:], atol=1e-7)


def test_sweeps_finish_what_the_path_leaves(no_path):
    correlation = correlation_of(random_data(0, 40, 7))
    np.testing.assert_allclose(cscs(correlation, 0.1), slow_cscs(correlation, 0.1), atol=1e-6)


def test_the_reported_residual_is_the_true_one():
    correlation, factor = correlation_of(random_data(0, 40, 7)), np.eye(7)
    residual = max(sweep_row(correlation, 0.1, factor[i, : i + 1], 2) for i in range(7))
    assert residual > 1e-3
    assert residual == pytest.approx(cscs_violation(correlation, 0.1, factor))


def test_warns_when_it_runs_out_of_sweeps(no_path, no_sweeps):
    with pytest.warns(EstimationWarning, match="Raise the penalty"):
        cscs(correlation_of(random_data(0, 40, 7)), 0.1)


@pytest.mark.parametrize(
    ("correlation", "penalty", "message"),
    [
        *[(np.eye(2), penalty, "from 0 up") for penalty in (-1, np.nan, np.inf, "0.1", None)],
        (np.ones((2, 2)), 0, "penalty above 0"),
        ([[1, 2], [2, 1]], 0.1, "negative eigenvalue"),
    ],
)
def test_bad_input(correlation, penalty, message):
    with pytest.raises(InputError, match=message):
        cscs(correlation, penalty)
