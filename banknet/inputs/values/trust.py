"""Log returns without the moves that look like a vendor's fault on the evening they happen."""

import numpy as np

from banknet.arrays import Floats
from banknet.inputs.values.jumps import return_faults


def without_faults(logs: Floats, ranges: Floats | None) -> Floats:
    """Days by banks. `ranges` are the variances from highs and lows, if there are any."""
    trusted = logs.copy()
    for row in np.flatnonzero((np.abs(logs) > 0.3).any(axis=1)).tolist():
        start = max(row - 300, 0)
        for fault in return_faults(logs[start : row + 1], are_logs=True):
            if fault.row == row - start:
                trusted[row, fault.bank] = np.nan
    return trusted
