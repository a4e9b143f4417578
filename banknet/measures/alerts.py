"""Rules that flag the latest window: a measure high against its past, or a jump."""

from collections.abc import Callable
from typing import Any, Self

import pandas as pd
from pydantic import Field, model_validator

from banknet.errors import did_you_mean
from banknet.measures.degrees import COUNTRY_DEGREES, SYSTEM_DEGREES
from banknet.rolling.settings import Strict

_SPOKEN = {
    "avg_degree": "Average degree",
    "domestic_degree": "Domestic degree",
    "cross_border_degree": "Cross-border degree",
    "intra_degree": "Intra degree",
    "in_degree": "In-degree",
    "out_degree": "Out-degree",
    "net_degree": "Net degree",
}


class AlertRule(Strict):
    """One `[[alerts]]` entry. A country measure with no country watches every country."""

    measure: str = "avg_degree"
    country: str | None = None
    above_percentile: float | None = Field(None, gt=0, le=100)
    jump: float | None = Field(None, gt=0)
    days: int = Field(30, ge=1, le=36500)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        known = COUNTRY_DEGREES if self.country else SYSTEM_DEGREES + COUNTRY_DEGREES
        if self.measure not in known:
            hint = did_you_mean(self.measure, known)
            raise ValueError(f"the measure must be one of {', '.join(known)}.{hint}")
        if (self.above_percentile is None) == (self.jump is None):
            raise ValueError("give either above_percentile or jump")
        return self


def raised_alerts(
    rules: list[AlertRule],
    system: pd.DataFrame,
    degrees_of: Callable[[str], pd.DataFrame],
    names: dict[str, str],
) -> list[dict[str, Any]]:
    """What the rules find in the latest window. Tables are by date, and countries are codes."""
    latest = system.index[-1]
    found = []
    for rule in rules:
        watches_all = rule.measure in COUNTRY_DEGREES and not rule.country
        for country in list(names) if watches_all else [rule.country]:
            values = (degrees_of(country) if country else system)[rule.measure].dropna()
            if len(values) > 1 and values.index[-1] == latest and (why := _breach(rule, values)):
                value = float(values.iloc[-1])
                subject = _SPOKEN[rule.measure] + (f" of {names[country]}" if country else "")
                found.append(
                    {
                        "date": f"{latest:%Y-%m-%d}",
                        "measure": rule.measure,
                        "country": country,
                        "value": value,
                        "message": f"{subject} is {value:.2f}, {why}.",
                    }
                )
    return found


def _breach(rule: AlertRule, values: "pd.Series[float]") -> str:
    now = values.iloc[-1]
    if rule.above_percentile is not None:
        limit = values.iloc[:-1].quantile(rule.above_percentile / 100)
        why = f"above percentile {rule.above_percentile:g} of its past ({limit:.2f})"
        return why if now > limit else ""
    earlier = values[values.index <= values.index[-1] - pd.Timedelta(days=rule.days)]
    if rule.jump is None or earlier.empty or abs(now - earlier.iloc[-1]) < rule.jump - 1e-9:
        return ""
    change = now - earlier.iloc[-1]
    span = "a day" if rule.days == 1 else f"{rule.days} days"
    return f"{'up' if change > 0 else 'down'} {abs(change):.2f} in {span}"
