"""Log returns as the fractions that tables show."""

import numpy as np

from banknet.arrays import Floats

_LARGEST_LOG_GAIN = 20.0


def as_simple(logs: Floats) -> Floats:
    """Absurd prices give a huge gain, and never an infinite one."""
    return np.asarray(np.expm1(np.minimum(logs, _LARGEST_LOG_GAIN)))
