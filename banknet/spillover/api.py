"""`banknet.spillovers`: read, plan, estimate on Dask, and say what went wrong."""

import inspect
import logging
import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from banknet.errors import EstimationWarning, InputError, did_you_mean
from banknet.inputs.panel import Panel
from banknet.inputs.read import read_panel
from banknet.rolling.execution import run_batches, run_task
from banknet.rolling.progress import counting
from banknet.rolling.windows import Windows
from banknet.spillover import window_fits
from banknet.spillover.dated_tables import DatedTables
from banknet.spillover.options import SHARED, Options, checked_options
from banknet.spillover.planning import plan
from banknet.spillover.result import Spillovers

if TYPE_CHECKING:
    from distributed import Client

log = logging.getLogger("banknet")
_READING = tuple(inspect.signature(read_panel).parameters)[1:]


def spillovers(
    panel: Any,
    *,
    model: str | None = None,
    lags: int | None = None,
    horizon: int | None = None,
    window: str | int | None = None,
    half_life: float | None = None,
    bands: Sequence[float] | str | None = None,
    quantile: float | None = None,
    penalty: float | None = None,
    on: str = "volatility",
    client: "Client | None" = None,
    progress: bool | None = None,
    **more: Any,
) -> Spillovers:
    """Diebold-Yilmaz spillover tables, for the whole sample or on every date.

    Args:
        panel: a Panel, or anything that `read_panel` takes. Countries are optional.
        model: `var` (least squares, the default), `lasso`, `tvp` or `quantile`.
        lags: 3 by default; 1 for `tvp` and `quantile`.
        horizon: of the forecast, in rows. 10 by default; 100 with `bands`.
        window: `3y` (the default), `18m`, a number of rows, or `all`. For `tvp` it is the stretch
            up to the first table, 200 rows by default.
        half_life: the age in rows at which a row counts half. For `tvp`, 69 by default.
        bands: the edges of frequency bands, such as (5, 20). As in R, 5 means a 10-day cycle.
        quantile: for `quantile`; 0.5 by default.
        penalty: for `lasso`, on standardised series. By default BIC chooses, per equation.
        on: `volatility`, or `returns` for the returns themselves.
        client: a `dask.distributed.Client` to work on. With none, local threads.
        progress: whether to show a bar. By default, in terminals and notebooks.
        **more: `step`, `transform`, `exclude`, `group_by`, `min_banks`, `min_coverage`,
            `recent_rows`, `repeats` and `workers` as in `run`, and those of `read_panel`.

    Raises:
        InputError: if an option is wrong, or no window can be estimated.
    """
    more |= {"model": model, "lags": lags, "horizon": horizon, "window": window, "on": on}
    more |= {"half_life": half_life, "bands": bands, "quantile": quantile, "penalty": penalty}
    given = {key: value for key, value in more.items() if value is not None}
    own = {*Options.model_fields, *SHARED} - {"settings"}
    if unknown := given.keys() - own - set(_READING):
        choices = sorted({*own, *_READING})
        hint = did_you_mean(min(unknown), choices) or f" They are {', '.join(choices)}."
        raise InputError(f"`{min(unknown)}` is not an option of spillovers.{hint}")
    options = checked_options({key: value for key, value in given.items() if key in own})
    reading = {key: value for key, value in given.items() if key in _READING}
    if not isinstance(panel, Panel):
        panel = _read(panel, reading, options)
    elif stray := reading.keys() - own:
        raise InputError(f"`{min(stray)}` says how to read files: pass it to read_panel.")

    tables = DatedTables(panel, options, *plan(panel, options))
    _fill(tables, client, progress)
    _remark_on(tables)
    return Spillovers(tables)


def _read(source: Any, reading: dict[str, Any], options: Options) -> Panel:
    panel = read_panel(source, **reading)
    if options.on == "returns" and panel.read_as == "ohlc" and "kind" not in reading:
        panel = read_panel(source, **reading, kind="prices")
    for note in panel.notes:
        log.info("%s", note)
    return panel


def _fill(tables: DatedTables, client: "Client | None", progress: bool | None) -> None:
    options = tables.options
    batches = window_fits.batches(tables.windows, options)
    # Not the index itself: pandas' look-ups can miss while another thread makes its first one.
    fit = partial(window_fits.outcomes, frozenset(tables.dates), options)
    with counting("Spillovers", len(tables.dates), progress) as advance:

        def deliver(batch: Windows, outcomes: Iterable[window_fits.Outcome]) -> None:
            for outcome in outcomes:
                tables.add(outcome)
                advance(1)

        if options.model == "tvp" and client is None:
            # In this thread, one long filter can show progress and be interrupted.
            for batch in batches:
                run_task(lambda part: deliver(part, fit(part)), batch)
        else:
            run_batches(lambda part: list(fit(part)), batches, deliver, options.workers, client)


def _remark_on(tables: DatedTables) -> None:
    dates, failed = tables.dates, tables.reasons != ""
    reason = tables.reasons[failed][-1] if failed.any() else ""
    if failed.all():
        raise InputError(reason if len(dates) == 1 else f"No window has a table. {reason}")
    unstable = (
        "rejected an explosive update and kept earlier slopes. Use a longer --half-life or fewer "
        "series."
        if tables.options.model == "tvp"
        else "fitted an unstable VAR: its shocks never die out, so the table depends on the "
        "horizon. The usual causes are a trend, wild values or few rows per coefficient. Use a "
        "longer --window, fewer --lags, or --model lasso."
    )
    for marked, what in (failed, f"got no table. {reason}"), (~tables.stable, unstable):
        if marked.any():
            first, last = (f"{day:%Y-%m-%d}" for day in dates[marked][[0, -1]])
            which = f"{marked.sum():,} of {len(dates):,} windows, from {first} to {last},"
            which = f"The window of {last}" if first == last else which
            warnings.warn(f"{which} {what}", EstimationWarning, stacklevel=3)
