"""What scenarios and risk cost, in processor time on simulated panels."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import banknet
from banknet.inputs.simulate import simulate_panel
from benchmarks.timing import THIS_CHECKOUT, against

YEAR = 261
_DEFAULT_RUN = """
import sys, banknet
from banknet.inputs.simulate import simulate_panel
from banknet.measures.registry import MEASURES
MEASURES[:] = [measure for measure in MEASURES if measure.name not in sys.argv[2:]]
banknet.run(simulate_panel(54, 2610).panel, out=sys.argv[1], rebuild=True)
"""


def processor_seconds(*commands: list[str], repeats: int) -> list[float]:
    """The median for each Python command, after a run that warms it. They take turns."""
    environment = os.environ | {"PYTHONPATH": str(THIS_CHECKOUT), "OPENBLAS_NUM_THREADS": "1"}
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(repeats + 1):
        for command, own in zip(commands, times, strict=True):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            subprocess.run(
                [sys.executable, *command], env=environment, check=True, capture_output=True
            )
            own.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return [median(own[1:]) for own in times]


def added_to_a_run() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        whole, without = processor_seconds(
            ["-c", _DEFAULT_RUN, str(Path(scratch, "whole"))],
            ["-c", _DEFAULT_RUN, str(Path(scratch, "without")), "scenarios", "risk"],
            repeats=7,
        )
    detail = f"54 banks over ten years, with checks and reports: {whole:.1f} and {without:.1f} s"
    yield against("Added to the default run", whole / without - 1, 0.1, detail)


def large_scenario() -> Iterator[str]:
    panel = simulate_panel(500, 20 * YEAR).panel
    with tempfile.TemporaryDirectory() as scratch:
        banknet.run(panel, out=scratch, step="quarter", checks=False, monitor=False, report=False)
        shocks = "IT=-10%", "all=-10%"
        questions = [["-m", "banknet", "scenario", scratch, "--shock", shock] for shock in shocks]
        least, *times = processor_seconds(["-c", "import pandas"], *questions, repeats=5)
    for shock, seconds in zip(shocks, times, strict=True):
        detail = f"500 banks over 20 years: {seconds:.2f} and {least:.2f} s"
        yield against(f"A scenario of {shock} / import pandas", seconds / least, 3, detail)
