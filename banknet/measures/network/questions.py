"""The networks' tables as DataFrames."""

import warnings
from typing import TYPE_CHECKING, Unpack

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from banknet.arrays import Dates, Ints
from banknet.errors import EstimationWarning
from banknet.inputs.banks.hours import TOGETHER
from banknet.measures.network.edges import chosen_edges
from banknet.store.periods import When, bounds, estimated_date
from banknet.store.reader import ENDS, Names, Period, Questions, clock_of, touching, where

if TYPE_CHECKING:
    import networkx as nx

Baseline = tuple[When | None, When | None] | When  # a start and an end, or a period such as 2007


class NetworkQuestions(Questions):
    @property
    def dates(self) -> pd.DatetimeIndex:
        """The date of every window."""
        return self._reader.dates_of("windows")

    def system(self, *, baseline: Baseline | None = None, **period: Unpack[Period]) -> pd.DataFrame:
        """Edges, average degree and co-movement. Scaling is by the mean over `baseline`."""
        rows = self._estimates("system", **period)
        mean = self._baseline("system", baseline)["avg_degree"].mean()
        scaled = rows["avg_degree"] / (mean or float("nan"))
        rows.insert(list(rows).index("avg_degree") + 1, "avg_degree_scaled", scaled)
        return self._with_comovement(rows, "monitor", ["date"])

    def countries(
        self,
        country: Names = None,
        *,
        baseline: Baseline | None = None,
        **period: Unpack[Period],
    ) -> pd.DataFrame:
        """Intra, in, out and net degree, raw and scaled, and co-movement, by window and country."""
        rows = self._estimates("countries", country, **period)
        degrees = ["intra_degree", "in_degree", "out_degree"]
        means = self._baseline("countries", baseline).groupby("country")[degrees].mean()
        means = means.where(means != 0).reindex(rows["country"])
        for place, degree in enumerate(degrees, list(rows).index("net_degree") + 1):
            rows.insert(place, f"{degree}_scaled", rows[degree] / means[degree].to_numpy())
        return self._with_comovement(rows, "comovement", ["date", "country"])

    def flows(
        self,
        country: Names = None,
        *,
        source: Names = None,
        target: Names = None,
        **period: Unpack[Period],
    ) -> pd.DataFrame:
        """Edges from country to country, domestic ones included. `country` is at either end."""
        wanted = {
            "source": self._reader.countries(source),
            "target": self._reader.countries(target),
        }
        rows = where(self._estimates("flows", **period), **wanted)
        rows = touching(rows, self._reader.countries(country))
        rows["together_edges"] = self._together_edges(rows)
        return rows

    def banks(
        self, country: Names = None, *, bank: Names = None, **period: Unpack[Period]
    ) -> pd.DataFrame:
        """Each bank's place in the order, from 1, and its edges in and out."""
        return self._estimates("banks", country, bank, **period)

    def edges(
        self,
        country: Names = None,
        *,
        bank: Names = None,
        source: Names = None,
        target: Names = None,
        **period: Unpack[Period],
    ) -> pd.DataFrame:
        """Edges between banks. `source` and `target` each take a country or a bank."""
        return chosen_edges(
            self._reader, self._estimates("edges", **period), country, bank, source, target
        )

    def windows(self, **period: Unpack[Period]) -> pd.DataFrame:
        """Each window's rows, tuning, status and solver residual."""
        return self._reader.read("windows", **period)

    def membership(
        self, country: Names = None, *, bank: Names = None, **period: Unpack[Period]
    ) -> pd.DataFrame:
        """When banks enter and leave the network, and why."""
        return self._reader.read("membership", country, bank, **period)

    def network(self, date: When | None = None) -> "nx.DiGraph":
        """The network of the last window on or before `date`, by default the latest.

        Nodes are tickers, with `name`, `country` and `position`. An edge has `weight`, `lag` and
        `timing`. A pair linked at several lags is one edge: weights add up, `lag` and `timing` are
        the shortest's, and `links` counts them.
        """
        import networkx as nx

        day = estimated_date(self._reader.windows, date)
        graph = nx.DiGraph(date=f"{day:%Y-%m-%d}", simulated=self._reader.simulated)
        banks = self.banks(date=day)
        for bank, country, position in zip(
            banks["bank"], banks["country"], banks["position"], strict=True
        ):
            name = self._reader.roster.at[bank, "name"]
            graph.add_node(bank, name=name, country=country, position=position)
        pairs = self.edges(date=day).groupby(["source", "target"])
        merged = pairs.agg(
            weight=("weight", "sum"),
            lag=("lag", "min"),
            links=("lag", "size"),
            timing=("timing", "first"),
        )
        graph.add_edges_from(
            (*pair, attributes)
            for pair, attributes in zip(merged.index, merged.to_dict("records"), strict=True)
        )
        return graph

    def _estimates(
        self, table: str, country: Names = None, bank: Names = None, **period: Unpack[Period]
    ) -> pd.DataFrame:
        """With a warning, so that a window without an estimate passes for none without edges."""
        windows = self._reader.windows
        asked = windows["date"].between(*self._reader.span(table, **period))
        if len(bad := windows[asked & (windows["status"] != "ok")]):
            example = bad.iloc[-1]
            warnings.warn(
                f"{len(bad):,} of these windows failed or did not converge; the windows table "
                f"lists them. {example['date']:%Y-%m-%d}: {example['reason']}",
                EstimationWarning,
                stacklevel=3,
            )
        return self._reader.read(table, country, bank, **period)

    def _baseline(self, table: str, baseline: Baseline | None) -> pd.DataFrame:
        start, end = baseline if isinstance(baseline, tuple | list) else (baseline, baseline)
        first, last = bounds(self.dates, None, start, end, "windows")
        return self._reader.frame(self._reader.between(table, first, last))

    def _together_edges(self, flows: pd.DataFrame) -> Ints:
        """Counted on reading, so that a corrected listing needs no new estimate."""
        counts = np.zeros(len(flows), dtype=np.int64)
        groups, clock = (
            pd.Index(list(self._reader.manifest["groups"])),
            clock_of(self._reader.roster),
        )
        tickers = pa.array(self._reader.roster.index)

        def places(countries: "pd.Series[str]") -> Ints:
            return groups.get_indexer(pd.Index(countries))

        def cells(dates: Dates, sources: Ints, targets: Ints) -> Ints:
            days = dates.astype("datetime64[D]").astype(np.int64)
            return (days * len(groups) + sources) * len(groups) + targets

        homes = places(self._reader.roster["country"])
        for _, rows in flows.groupby(flows["date"].dt.year):
            edges = self._reader.between("edges", rows["date"].iloc[0], rows["date"].iloc[-1])
            sources, targets = (pc.index_in(edges[end], tickers).to_numpy() for end in ENDS)
            together = clock.timing(sources, targets, edges["lag"].to_numpy()) == TOGETHER
            found = np.sort(
                cells(edges["date"].to_numpy(), homes[sources], homes[targets])[together]
            )
            wanted = cells(rows["date"].to_numpy(), *(places(rows[end]) for end in ENDS))
            counts[rows.index] = found.searchsorted(wanted, "right") - found.searchsorted(wanted)
        return counts

    def _with_comovement(self, rows: pd.DataFrame, table: str, keys: list[str]) -> pd.DataFrame:
        rows["comovement"] = np.nan
        if self._reader.has(table) and len(rows):
            stored = self._reader.frame(
                self._reader.between(table, rows["date"].iloc[0], rows["date"].iloc[-1])
            )
            rows["comovement"] = rows[keys].merge(stored, "left", keys)["comovement"].to_numpy()
        return rows
