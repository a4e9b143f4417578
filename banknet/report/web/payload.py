"""The data that the page's scripts draw."""

import base64
import gzip
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from banknet.report import palette
from banknet.report.content.certainty import country_verdict
from banknet.report.content.document import Document
from banknet.report.facts import COUNTRY_DEGREES, SYSTEM_DEGREES, Facts
from banknet.report.web.frames import Frames

Json = dict[str, Any]


def payload(facts: Facts, document: Document, frames: Frames) -> Json:
    """Dates are days since 1970. Banks and groups are referred to by their place in the lists."""
    rings, checks = facts.rings, facts.checks
    banks = rings.banks.round(4).assign(
        name=facts.roster["name"],
        group=rings.groups.index.get_indexer(pd.Index(rings.banks["country"])),
    )
    return {
        "terms": asdict(facts.terms),
        "timed": facts.timed,
        "names": facts.series_names,
        "colours": palette.DEGREES,
        "days": _packed(_days(facts.study.dates)),
        "system": {degree: _series(facts.system, checks, degree) for degree in SYSTEM_DEGREES},
        "floor": None if checks is None else _checked(checks[["noise_floor"]]),
        "groups": _groups(facts, document),
        "banks": banks.rename_axis("ticker").reset_index().to_dict("records"),
        "rings": {
            "dot": rings.dot,
            "tickers": rings.fits_tickers,
            "names": rings.fits_names,
            "halfHeight": rings.half_height,
        },
        "events": [_event(event, frames) for _, event in facts.events.iterrows()],
        "frames": {name: _packed(array) for name, array in frames.arrays.items()}
        | {"days": _packed(_days(frames.dates)), "latest": frames.dates.get_loc(facts.latest)},
    }


def _groups(facts: Facts, document: Document) -> list[Json]:
    partners = document.partners.rows.set_index("code")
    groups = []
    for code, place in facts.rings.groups.round(4).to_dict("index").items():
        rows, checks = facts.country(str(code)), facts.country_checks(str(code))
        verdict, evidence = country_verdict(facts, str(code))
        groups.append(
            {
                "code": code,
                "name": facts.names[str(code)],
                "ring": place,
                "series": {degree: _series(rows, checks, degree) for degree in COUNTRY_DEGREES},
                "verdict": verdict,
                "evidence": evidence,
                "sends": partners["to"][str(code)],
                "receives": partners["from"][str(code)],
            }
        )
    return groups


def _series(rows: pd.DataFrame, checks: pd.DataFrame | None, degree: str) -> Json:
    """`band` holds, for each checked date, how far the band reaches below and above."""
    band = None
    if checks is not None:
        band = _checked(checks[[f"{degree}_low", f"{degree}_high"]].sub(checks[degree], axis=0))
    mean = rows[degree].mean()
    values = _packed(rows[degree].to_numpy(np.float64))
    return {"values": values, "mean": mean if mean > 0 else None, "band": band}


def _checked(rows: pd.DataFrame) -> list[list[float]] | None:
    known = rows.dropna()
    points: list[list[float]] = np.column_stack([_days(known.index), known.round(4)]).tolist()
    return points or None


def _event(event: "pd.Series[Any]", frames: Frames) -> Json:
    days = _days([event["date"], event["leaves_window"]]).tolist()
    sides = frames.dates.get_indexer(pd.DatetimeIndex([event["before"], event["after"]]))
    return {
        "number": event["number"],
        "name": event["name"],
        "day": days[0],
        "leaves": None if pd.isna(event["leaves_window"]) else days[1],
        "frames": sides.tolist() if event["comparable"] else None,
    }


def _days(dates: Any) -> NDArray[Any]:
    return pd.DatetimeIndex(dates).to_numpy("datetime64[D]").astype(np.int32)


def _packed(array: NDArray[Any]) -> Json:
    """A typed array, compressed: neighbouring windows are nearly the same."""
    content = array.astype(array.dtype.newbyteorder("<")).tobytes()
    return {
        "array": f"{array.dtype.name.capitalize()}Array",
        "gzip": base64.b64encode(gzip.compress(content, 5, mtime=0)).decode(),
    }
