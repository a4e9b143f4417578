"""`format-3` is a study as the third release stored it. Every later release must open it whole."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import banknet
from tests.support import all_tables

STORED = Path(__file__).with_name("format-3")
MANIFEST = json.loads((STORED / "manifest.json").read_text("utf-8"))


@pytest.fixture
def study(tmp_path):
    return banknet.load(shutil.copytree(STORED, tmp_path / "study"))


def test_every_stored_value_comes_back(study):
    assert MANIFEST["format_version"] == 3
    opened = all_tables(study) | {
        "country_events": pd.concat(map(study.events, MANIFEST["groups"]), ignore_index=True),
        "comovement": study.countries(),
    }
    assert {"edges", "stress", "risk", "links", "verdicts"} <= opened.keys()
    for name in MANIFEST["tables"].keys() & opened.keys():
        stored = pd.read_parquet(STORED / MANIFEST["folder"] / name)
        assert len(stored) > 0 or name == "links", name  # its two countries are not linked
        pd.testing.assert_frame_equal(
            opened[name][stored.columns], stored, check_exact=True, obj=name
        )


def test_it_answers_from_its_private_tables(study):
    assert study.brief("2023-06-05").headline.startswith(
        "Banks fell 7.6%, most in the United Kingdom"
    )
    assert study.scenario({"GB": -0.1}).banks()["loss"].max() == pytest.approx(880.975041)
    assert study.risk(bank="SIM-GB1", date="2023-06-14")["srisk"].item() == pytest.approx(29016.628)
    assert study.covar()["delta_covar"].max() == pytest.approx(0.007185, abs=1e-6)
    assert "What if banks fall further?" in study.report()[0].read_text("utf-8")
