import json

import numpy as np
import pandas as pd
import pytest

import banknet
from banknet import InputError
from tests.support import (
    all_tables,
    assert_same_study,
    first_rows,
    in_a_process,
    quick_run,
    save_panel,
    small_panel,
    stored_checksums,
    with_values,
)

CHECKED = {"checks": True, "draws": 20}


@pytest.fixture(scope="module")
def panel():
    return small_panel()


def stored_files(folder):
    paths = [folder / "manifest.json", *folder.glob("tables-*/*/*")]
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in paths}


def test_day_by_day_in_real_processes_equals_one_full_run(panel, tmp_path):
    flags = ["--window", 250, "--draws", 20, "--no-report", "--json"]
    new_year = panel.values.index.get_loc("2011-01-03") + 1
    for rows in range(new_year - 1, new_year + 2):
        inputs = save_panel(first_rows(panel, rows), tmp_path)
        finished = in_a_process("run", *inputs, *flags, "--out", tmp_path / "daily")
        assert finished.returncode == 0, finished.stderr
    counts = json.loads(finished.stdout)["windows"]
    assert counts == {"total": rows - 249, "estimated": 1, "reused": rows - 250}
    assert in_a_process("run", *inputs, *flags, "--out", tmp_path / "full").returncode == 0
    assert_same_study(banknet.load(tmp_path / "daily"), banknet.load(tmp_path / "full"))


@pytest.mark.parametrize("options", [CHECKED | {"model": "timed"}, {"step": "week"}])
def test_updates_equal_a_full_run_while_banks_come_and_go(panel, tmp_path, options):
    values = panel.values.mask(np.random.default_rng(0).random(panel.values.shape) < 0.03)
    values.iloc[:100, 0] = np.nan
    values.iloc[180:, 1] = np.nan
    gappy = with_values(panel, values)
    for rows in 190, 199, 201, 225:
        updated = quick_run(first_rows(gappy, rows), out=tmp_path, **options)
    assert set(updated.membership()["change"]) == {"absent", "enters", "leaves"}
    assert_same_study(updated, quick_run(first_rows(gappy, rows), **options))


def test_appended_data_changes_no_stored_window(panel, tmp_path):
    before = quick_run(first_rows(panel, 270), out=tmp_path, **CHECKED)
    after = quick_run(panel, out=tmp_path, **CHECKED)
    assert after.run_summary["windows"] == {"total": 181, "estimated": 30, "reused": 151}
    assert after.run_summary["checks"] == {"total": 6, "estimated": 1, "reused": 5}
    assert after.run_summary["revised"] is None
    for name in "windows", "flows", "banks", "edges":
        old = getattr(before, name)()
        pd.testing.assert_frame_equal(getattr(after, name)(end=before.dates[-1]), old)


def test_nothing_new_touches_nothing(panel, tmp_path):
    quick_run(panel, out=tmp_path)
    before = stored_files(tmp_path)
    summary = quick_run(panel, out=tmp_path).run_summary
    assert (summary["changed"], summary["windows"]["estimated"]) == (False, 0)
    assert stored_files(tmp_path) == before


def test_a_corrected_value_redoes_exactly_the_windows_that_hold_it(panel, tmp_path, caplog):
    quick_run(panel, out=tmp_path)
    values = panel.values.copy()
    values.iloc[130, 2] *= 5
    study = quick_run(with_values(panel, values), out=tmp_path)
    first, last = values.index[[130, 249]].strftime("%Y-%m-%d")
    assert study.run_summary["windows"]["estimated"] == 120
    assert study.run_summary["revised"] == {"windows": 120, "first": first, "last": last}
    assert study.manifest["revisions"][0]["noticed"] == study.manifest["written"]
    assert "History was revised" in caplog.text
    assert_same_study(study, quick_run(with_values(panel, values)))


@pytest.mark.parametrize(
    ("change", "estimated"),
    [
        ({"threshold": 0.2}, 181),
        ({"transform": "sqrt"}, 181),
        ({"window": 121}, 180),
        ({"exclude": ["SIM-JP1"]}, 181),
        ({"step": "month"}, 0),
        ({"title": "Another title"}, 0),
        ({"events": pd.DataFrame({"date": ["2010-11-01"], "name": ["An event"]})}, 0),
        (CHECKED, 0),
        ({"rebuild": True}, 181),
    ],
)
def test_new_settings_redo_only_what_they_change(panel, folder, change, estimated):
    study = quick_run(panel, out=folder, **change)
    assert study.run_summary["windows"]["estimated"] == estimated
    assert study.run_summary["revised"] is None
    assert_same_study(study, quick_run(panel, **change))


@pytest.mark.parametrize(
    ("lose", "message"),
    [
        (lambda values: values.iloc[:, 1:], "these banks are gone: SIM-JP1"),
        (lambda values: values.iloc[10:], "80 earlier values"),
        (lambda values: values.iloc[:-1], "8 earlier values"),
        (lambda values: values.drop(values.index[50]), "8 earlier values"),
    ],
)
def test_lost_history_needs_a_go_ahead(panel, stored_study, folder, lose, message):
    poorer = with_values(panel, lose(panel.values))
    with pytest.raises(InputError, match=f"{message}.*allow_loss=True"):
        quick_run(poorer, out=folder)
    assert stored_checksums(folder) == stored_checksums(stored_study)
    assert_same_study(quick_run(poorer, out=folder, allow_loss=True), quick_run(poorer))


def test_an_open_study_keeps_its_state_through_an_update(panel, tmp_path):
    quick_run(first_rows(panel, 200), out=tmp_path)
    reader = banknet.load(tmp_path)
    quick_run(panel, out=tmp_path, threshold=0.4)
    assert len(list(tmp_path.glob("tables-*"))) == 1
    assert len(all_tables(reader)["windows"]) == 81
    assert_same_study(reader, quick_run(first_rows(panel, 200)))
