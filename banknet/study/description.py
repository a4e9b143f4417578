"""The manifest of a study that is about to be committed."""

import platform
from importlib.metadata import version
from typing import Any

import pandas as pd

from banknet import clock
from banknet.study.layout import FORMAT, FORMAT_VERSION, Manifest
from banknet.study.news import gather_news
from banknet.study.plan import Plan
from banknet.study.remarks import estimation_warnings
from banknet.study.snapshot import Snapshot
from banknet.version import __version__

_PACKAGES = ("numpy", "scipy", "pandas", "numba", "dask", "pyarrow")


def describe(
    plan: Plan,
    index: pd.DataFrame,
    alerts: list[dict[str, Any]],
    previous: Snapshot | None,
    standouts: list[dict[str, Any]],
) -> Manifest:
    """`index` is the windows table. The draft fills in `folder` and `tables`."""
    now = clock.now().isoformat(timespec="seconds")
    revisions = list(previous.manifest["revisions"]) if previous else []
    revision, notices, news = gather_news(plan, index, alerts, standouts, previous)
    packages = {"banknet": __version__, "python": platform.python_version()}
    return Manifest(
        format=FORMAT,
        format_version=FORMAT_VERSION,
        folder="",
        identity=plan.identity,
        written=now,
        title=plan.title,
        simulated=plan.panel.simulated,
        settings=plan.windows.settings.model_dump(mode="json"),
        inputs=dict(plan.panel.sources),
        packages=packages | {name: version(name) for name in _PACKAGES},
        panel=plan.panel_facts,
        groups=plan.group_labels,
        notes=plan.notes,
        warnings=estimation_warnings(index),
        alerts=alerts,
        revisions=revisions + ([{"noticed": now} | revision] if revision else []),
        notices=notices,
        news=news,
        stopped=plan.stopped,
        tables={},
    )
