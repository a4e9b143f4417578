"""Fill the page's template, with its styles, scripts and data inline."""

import json

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from banknet.report import palette
from banknet.report.content.document import Document
from banknet.report.facts import Facts
from banknet.report.web.frames import collect_frames
from banknet.report.web.payload import payload
from banknet.report.wording import SIMULATED, day, window_length

_COLOURS = ("INK", "MUTED", "RULE", "PALE", "WASH", "NAVY", "BLUE", "WARNING", "WARNING_WASH")


def page(facts: Facts, document: Document) -> bytes:
    templates = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    frames = collect_frames(facts)
    data = json.dumps(payload(facts, document, frames), allow_nan=False, separators=(",", ":"))
    return (
        templates.get_template("page.html")
        .render(
            doc=document,
            terms=facts.terms,
            several_groups=len(facts.names) > 1,
            comparable=facts.events["comparable"].any(),
            simulated=SIMULATED * facts.study.simulated,
            latest=day(facts.latest),
            window=window_length(facts.settings["window"]),
            thinning=frames.thinning,
            colours={name.lower().replace("_", "-"): getattr(palette, name) for name in _COLOURS},
            # Without "<", no name can close the script element or open a comment in it.
            data=Markup(data.replace("<", "\\u003c")),
        )
        .encode()
    )
