"""When banks enter and leave the network, and why."""

import json

import numpy as np
import pandas as pd

from banknet.rolling.windows import Windows, absences


def membership_changes(windows: Windows, set_aside: "pd.Series[str]") -> pd.DataFrame:
    """A row for each entry and exit, and for each bank absent from the first window."""
    selection = windows.selection
    column = {ticker: k for k, ticker in enumerate(selection.tickers)}
    aside: list[dict[str, str]] = [json.loads(text) if text else {} for text in set_aside]
    present = windows.members.copy()
    for row, banks in zip(present, aside, strict=True):
        row[[column[ticker] for ticker in banks]] = False
    window, bank = np.nonzero(np.diff(present, axis=0, prepend=True))
    rules = (
        absences(selection, windows.settings, windows.starts, windows.stops) if len(bank) else {}
    )

    changes, reasons = [], []
    for k, b in zip(window, bank, strict=True):
        failed = [rule for rule, failing in rules.items() if failing[k, b]]
        changes.append("enters" if present[k, b] else "leaves" if k else "absent")
        reasons.append(failed[0] if failed else aside[k].get(selection.tickers[b], ""))
    return pd.DataFrame(
        {
            "date": windows.dates[window],
            "bank": pd.Series(np.array(selection.tickers)[bank], dtype=str),
            "country": pd.Series(
                np.array(selection.group_names)[selection.groups[bank]], dtype=str
            ),
            "change": pd.Series(changes, dtype=str),
            "reason": pd.Series(reasons, dtype=str),
        }
    )
