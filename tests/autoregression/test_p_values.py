import numpy as np
import pandas as pd
from scipy.stats import norm

from banknet.autoregression.projections import upper_tail
from banknet.cli.formats import render


def test_small_p_values_keep_their_digits_and_are_never_zero():
    scores = np.array([[-9.0, 0.0, 1.64], [9.0, 30.0, np.nan]])
    np.testing.assert_allclose(upper_tail(scores), norm.sf(scores), rtol=1e-10)
    assert (upper_tail(np.array([40.0, np.inf])) > 0).all()


def test_a_printed_table_shows_a_small_p_value():
    printed = render(pd.DataFrame({"p_value": [0.25, 3.1e-20]}), "table", simulated=False)
    assert printed.split() == ["p_value", "0.25", "3.1e-20"]
