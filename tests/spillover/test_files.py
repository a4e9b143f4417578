import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

import banknet
from banknet.cli.main import main
from banknet.spillover.sheets import sheets
from tests.support import save_panel, small_panel


def invoke(*arguments):
    return CliRunner().invoke(main, ["spillovers", *map(str, arguments)], catch_exceptions=False)


def test_the_command_prints_the_table_and_writes_the_same_numbers(tmp_path):
    panel, out = small_panel(banks=3, days=160), tmp_path / "out"
    arguments = [*save_panel(panel, tmp_path), "--out", out]
    done = invoke(*arguments, "--window", 120, "--step", "week", "--bands", "5,20")
    result = banknet.spillovers(panel, window=120, step="week", bands=(5, 20))
    assert done.exit_code == 0
    assert f"{result.total().iloc[-1]:.2f}%" in done.stdout
    assert "To others" in done.stdout
    assert "Noise floor" in done.stdout

    table = pd.read_csv(out / "table-20-up.csv", index_col=0)
    np.testing.assert_allclose(table, result.summary(band="long"), atol=1e-6)
    a, b = panel.values.columns[:2]
    nets = pd.read_csv(out / "pairwise.csv")[f"{a} to {b}"]
    np.testing.assert_allclose(nets, result.pairwise(source=a, target=b)["net"], atol=1e-6)
    book = pd.read_excel(out / "spillovers.xlsx", None, header=3, index_col=0, engine="calamine")
    np.testing.assert_allclose(book["Table"], result.summary(), atol=1e-6)
    np.testing.assert_allclose(book["Total"]["Total"], result.total(), atol=1e-6)
    np.testing.assert_allclose(book["Net"].stack(), result.directional()["net"], atol=1e-6)
    np.testing.assert_allclose(book["Net by pair"][f"{a} to {b}"], nets, atol=1e-6)
    mean = result.summary("mean", "short")
    np.testing.assert_allclose(book["Mean table, 1-5 days"], mean, atol=1e-6)
    assert (out / "total.png").read_bytes().startswith(b"\x89PNG")

    (out / "mine.csv").write_text("kept")
    assert invoke(*arguments, "--window", "all").exit_code == 0
    left = {path.name for path in out.iterdir()}
    assert {"mine.csv", "table.csv"} <= left
    assert not {"table-20-up.csv", "total.png"} & left


def test_bad_input_exits_with_2(tmp_path):
    arguments = save_panel(small_panel(banks=3, days=60), tmp_path)
    for more, message in (["--lags", "x"], "--lags"), (["--out", arguments[0]], "is a file"):
        done = invoke(*arguments, "--window", "all", *more)
        assert (done.exit_code, done.stdout) == (2, "")
        assert message in done.stderr


def test_awkward_names_stay_text(tmp_path):
    values = small_panel(banks=3, days=80).values.set_axis(["=1+1", "Net", "$a_b$"], axis=1)
    result = banknet.spillovers(values, kind="volatility", window="all", quantile=0.9)
    result.save(tmp_path)
    assert pd.read_csv(tmp_path / "table-centred.csv").iloc[0, 0] == "'=1+1"
    cell = openpyxl.load_workbook(tmp_path / "spillovers.xlsx")["Table"]["B4"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_net_spillover_just_below_zero_stays_in_view():
    result = banknet.spillovers(small_panel(banks=3, days=140), window=100)
    result._tables.shares[:] = [[40, 30.5, 29.5], [30, 40, 30], [29.5, 30, 40.5]]
    ax = result.plot.directional(result.table().index[0]).axes[0]
    assert ax.get_ylim()[0] <= ax.lines[2].get_ydata().min() == -0.5


def test_figures_draw_the_results_numbers():
    panel = small_panel(banks=3, days=140)
    result, (a, b) = banknet.spillovers(panel, window=130, quantile=0.9), panel.values.columns[:2]
    ax = Figure().add_subplot()
    assert result.plot.total(ax=ax) is ax.figure
    for line, centred in zip(ax.lines, (False, True), strict=False):
        np.testing.assert_allclose(line.get_ydata(), result.total(centred=centred))
    line = result.plot.pairwise(a, b).axes[0].lines[0]
    np.testing.assert_allclose(line.get_ydata(), result.pairwise(source=a, target=b)["net"])
    texts = [text.get_text() for text in result.plot.table().axes[0].texts]
    assert f"{result.table(centred=False).iloc[0, 1]:.1f}" in texts
    assert any("Simulated" in text for text in texts)
    with pytest.raises(banknet.InputError, match="nobody"):
        result.plot.directional("nobody")


@pytest.mark.parametrize(("frequency", "units"), [("W-FRI", "weeks"), ("ME", "months")])
def test_longer_rows_are_called_by_their_name(frequency, units):
    values = small_panel(banks=3, days=105).values
    values = values.set_axis(pd.date_range("2001", periods=105, freq=frequency))
    result = banknet.spillovers(values, kind="volatility", window=100, half_life=50, bands=5)
    assert f"horizon 100 {units}, windows of 100 {units}, half-life 50 {units}" in repr(result)
    ax = result.plot.total().axes[0]
    drawn = " ".join(text.get_text() for text in [*ax.texts, *ax.get_legend().get_texts()])
    book = dict(sheets(result._tables))
    written = " ".join([*book, *book["Notes"].rows.iloc[:, 1]])
    for words in repr(result), drawn, written:
        assert f"d {units} is a cycle of 2d" in words
        assert "day" not in words
