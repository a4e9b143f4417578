"""The parts of benchmarks.paper, without its cluster."""

import dask
import numpy as np
import pandas as pd
import pytest

from banknet.causal import compare_graphs, fit_dag, simulate_linear
from benchmarks.paper_banks import lingam_tables
from benchmarks.paper_linear import draw, linear_tables, linear_tasks
from benchmarks.paper_lingam import lingam_graphs
from benchmarks.paper_pairs import judge_pair, pair_tables


def test_a_cell_is_the_mean_over_its_own_data_sets():
    cells = dask.compute(*linear_tasks([10], [200], 3, {}), scheduler="synchronous")
    tables = linear_tables([record for cell in cells for record in cell])
    models = [draw(10, 200, "unequal", run)[0] for run in range(3)]
    distances = [compare_graphs(fit_dag(m.data).adjacency, m.adjacency).shd for m in models]
    assert len(set(distances)) > 1
    assert tables["Mean SHD"].loc[("unequal", 10, 200), "macho"] == round(np.mean(distances), 1)
    assert tables["Orders equal to MaCho's"].loc["top-down"].tolist() == [9, 9]


def test_the_lingam_graphs_point_forward_and_one_is_the_pipelines():
    pytest.importorskip("lingam")
    model = simulate_linear(2000, 5, "mixture", edge_probability=0.7, seed=0)
    graphs = lingam_graphs(model.data)
    piped = fit_dag(model.data, ordering="lingam")
    np.testing.assert_allclose(graphs["lingam"][1], piped.adjacency)
    for _, adjacency in graphs.values():
        assert compare_graphs(adjacency, model.adjacency).tpr == 1


def test_a_plain_pair_is_judged_right():
    pytest.importorskip("sklearn")
    accuracy = pair_tables(judge_pair("gaussian", 0))["Accuracy on pairs"]["gaussian"]
    assert accuracy[["majorization", "NCD"]].tolist() == [1, 1]


def test_the_summary_of_the_bank_series_ignores_their_level():
    dates = pd.to_datetime(["2007-03-30", "2007-06-29", "2008-12-31"])
    records = [
        {"date": date, "macho": degree, "lingam": 2 * degree}
        for date, degree in zip(dates, [2, 4, 9], strict=True)
    ]
    summary = lingam_tables(records)["Those 3 windows in short"]
    assert summary["to 2007-06"].tolist() == [3, 6]
    assert summary["mean absolute change over the mean"].tolist() == [0.7, 0.7]
