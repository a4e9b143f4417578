"""What a fetch has left in its folder."""

import numpy as np
import pandas as pd


def stored(folder, ticker="JPM"):
    return pd.read_csv(folder / f"{ticker}.csv", index_col=0, parse_dates=True)


def text(folder, ticker="JPM"):
    return (folder / f"{ticker}.csv").read_text()


def stored_returns(folder, ticker="JPM"):
    return np.log(stored(folder, ticker)["Adj Close"]).diff()[1:]
