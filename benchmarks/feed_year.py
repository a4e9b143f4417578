"""A year of nightly fetches and runs against a made-up Yahoo that misbehaves every night.

    python -m benchmarks.feed_year [--nights 365]

It needs the dev extra and opens no connection. It fails if a night needs a person, or if the last
study differs from a fresh run in any table.
"""

import argparse
import logging
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import yfinance

from tests.feeds.made_up_yahoo import in_place_of_the_network
from tests.feeds.nightly import NightlyJob, differing_tables, every_table, price_differences

_BANKS = 8
_OPTIONS = {"window": 120, "draws": 20, "report": False, "workers": 1}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--nights", type=int, default=365)
    nights = pd.date_range("2021-03-01", periods=parser.parse_args().nights)
    logging.getLogger("banknet").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as name, in_place_of_the_network() as yahoo:
        folder = Path(name)
        yfinance.set_tz_cache_location(str(folder / "yfinance"))
        job = NightlyJob(yahoo, folder, nights, _BANKS, history=300, **_OPTIONS)
        study = job.run_every_night()
        print(f"{len(nights)} nights, {_BANKS} banks, {time.process_time():.0f} s of CPU")
        for what, count in job.tally.items():
            print(f"{count:5}  {what}")

        differing = differing_tables(study, job.fresh_run())
        print(f"Of {len(every_table(study))} tables, these differ from a fresh run's: {differing}")
        job.fetch_afresh()
        variances, returns = price_differences(folder)
        print(f"A fresh fetch differs by {variances:.1e} in log variance, {returns:.1e} in return.")
        edges = [each.edges() for each in (study, job.fresh_run("fresh-prices"))]
        one, other = (set(zip(e["date"], e["source"], e["target"], strict=True)) for e in edges)
        print(f"Of {len(one):,} edges, {len(one ^ other)} differ in a study of the fresh fetch.")
    sys.exit(bool(differing))


if __name__ == "__main__":
    main()
