"""Fill the page's template, with its styles, scripts and data inline."""

import json
from dataclasses import asdict
from importlib.resources import files

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from banknet.content import palette, wording
from banknet.content.exhibit import days
from banknet.report.content import responses, stress, timelines
from banknet.report.content.document import Document
from banknet.report.content.exhibits import exhibits
from banknet.report.content.today import SUSPECT
from banknet.report.facts import Facts
from banknet.report.web import charts, networks
from banknet.report.web.packing import Json, Packer

_COLOURS = ("INK", "MUTED", "RULE", "PALE", "WASH", "NAVY", "BLUE", "WARNING", "WARNING_WASH")


def page(facts: Facts, document: Document) -> bytes:
    templates = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # each template runs once
    )
    pack = Packer()
    fixed, data = _figures(facts, document, pack)
    text = json.dumps(data | {"block": pack.block()}, allow_nan=False, separators=(",", ":"))
    templates.globals |= {
        "asset": _asset,
        "doc": document,
        "facts": facts,
        "fixed": fixed,
        "palette": palette,
        "wording": wording,
        "words": exhibits(facts),
        "responses": responses,
        "surprise_key": stress.key(),
        "suspect": SUSPECT,
        "outline": networks.outline,
        "simulated": wording.SIMULATED * facts.study.simulated,
    }
    return (
        templates.get_template("page.html")
        .render(
            colours={name.lower().replace("_", "-"): getattr(palette, name) for name in _COLOURS},
            # Without "<", no name can close the script element or open a comment in it.
            data=Markup(text.replace("<", "\\u003c")),
        )
        .encode()
    )


def _asset(name: str) -> Markup:
    return Markup(files(__package__).joinpath("assets", name).read_text(encoding="utf-8"))


def _figures(facts: Facts, document: Document, pack: Packer) -> tuple[Json, Json]:
    """What the template draws once, and what the scripts draw. Dates are days since 1970."""
    marks = timelines.event_marks(facts)
    fixed: Json = {"axes": charts.axes(facts.study.dates, marks)}
    axis = fixed["axes"]["large"]
    data: Json = {
        "terms": asdict(facts.terms),
        "flowShades": len(palette.FLOWS),
        "scaledUnits": timelines.SCALED,
        "days": pack(days(facts.study.dates), np.int32),
        "span": [axis.first, axis.last],
        "latest": facts.study.dates.get_loc(facts.latest),
        "events": [
            asdict(mark) | {"sides": _sides(event)}
            for mark, (_, event) in zip(marks, facts.events.iterrows(), strict=True)
        ],
        "system": charts.system(facts, pack),
        "groups": charts.groups(facts, pack),
        "largest": int(np.bincount(facts.ring["place"]).argmax()),
    }
    fixed["banks"], data["banks"] = networks.banks(facts, pack)
    if document.shows("comovement"):
        data["comovement"] = charts.comovement(facts, pack)
    if document.shows("links"):
        fixed["links"], data["links"] = networks.countries(facts, pack)
    if document.shows("responses"):
        data["responses"] = charts.after_shocks(facts, pack)
    if document.shows("stress"):
        heat = stress.heat(facts, facts.sessions)
        outlines, data["history"] = charts.history(heat, pack)
        axes = charts.axes(heat.span, stress.marks(facts), named=True)
        fixed["history"] = {"heat": heat, "outlines": outlines, "axes": axes}
        data["history"]["span"] = [axes["large"].first, axes["large"].last]
    return fixed, data


def _sides(event: "pd.Series[pd.Timestamp]") -> list[int] | None:
    if not event["comparable"]:
        return None
    return list(days(pd.DatetimeIndex([event["before"], event["after"]])).tolist())
