"""Causal discovery on arrays, after Dallakyan and Ni (ICML 2024). `fit_dag` is the place to start.

An order lists column indices, causes first. Entry [i, j] of an adjacency matrix is the edge i → j.
"""

from banknet.causal.cscs import cscs
from banknet.causal.dag import Dag, fit_dag
from banknet.causal.graphs import compare_graphs, varsortability
from banknet.causal.macho import macho
from banknet.causal.majorization import check_majorization, conditional_variances, weakly_majorizes
from banknet.causal.orderings import bottom_up, top_down
from banknet.causal.pairs import orient_pair, orient_pair_ncd
from banknet.causal.simulation import simulate_linear, simulate_pair
from banknet.causal.sparse_covariance import covariance_lasso

__all__ = [
    "Dag",
    "bottom_up",
    "check_majorization",
    "compare_graphs",
    "conditional_variances",
    "covariance_lasso",
    "cscs",
    "fit_dag",
    "macho",
    "orient_pair",
    "orient_pair_ncd",
    "simulate_linear",
    "simulate_pair",
    "top_down",
    "varsortability",
    "weakly_majorizes",
]
