"""The paper's bivariate table, and the same pairs with their variances made equal."""

from typing import Any, get_args

import numpy as np
import pandas as pd
from dask.delayed import Delayed, delayed

from banknet.causal import orient_pair, orient_pair_ncd, simulate_pair
from banknet.causal.simulation import PairNoise

NOISES: tuple[PairNoise, ...] = get_args(PairNoise)
ROWS = 500


def pair_tasks(runs: int) -> list[Delayed]:
    return [delayed(judge_pair)(noise, run) for noise in NOISES for run in range(runs)]


def judge_pair(noise: PairNoise, run: int) -> list[dict[str, Any]]:
    pair = simulate_pair(ROWS, noise, seed=np.random.default_rng([NOISES.index(noise), run]))
    x, y = pair.x, pair.y
    verdicts = {
        "majorization": orient_pair(x, y),
        "majorization, standardised": orient_pair(x / x.std(), y / y.std()),
        "NCD": orient_pair_ncd(x, y),
    }
    truth = "independent" if pair.direction == "neither" else "linked"
    return [
        {"noise": noise, "truth": truth, "test": test, "right": verdict.direction == pair.direction}
        for test, verdict in verdicts.items()
    ]


def pair_tables(records: list[dict[str, Any]]) -> dict[str, pd.DataFrame]:
    verdicts = pd.DataFrame(records)
    accuracy = verdicts.groupby(["test", "noise"])["right"].mean()
    by_truth = verdicts.groupby(["test", "truth"])["right"].agg(["sum", "count"])
    return {"Accuracy on pairs": accuracy.unstack().round(2), "Right verdicts": by_truth}
