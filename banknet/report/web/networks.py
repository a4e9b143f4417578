"""Both networks for the page: their stages for the template, and their links for the scripts."""

from typing import Any

import numpy as np

from banknet.content.exhibit import days
from banknet.report.content import graphs
from banknet.report.facts import Facts
from banknet.report.layout.stage import Points, Stage
from banknet.report.web.frames import Frames, bank_frames, country_frames
from banknet.report.web.packing import Json, Packer

_FINE = 4  # steps to a pixel, in places and widths


def banks(facts: Facts, pack: Packer) -> tuple[Json, Json]:
    """What the template needs, and what the scripts need."""
    frames, ring = bank_frames(facts), facts.ring
    stages = {"wide": graphs.bank_stage(facts), "narrow": graphs.bank_stage(facts, small=True)}
    columns = ring["short_name"], ring.index, ring["name"], ring["place"].tolist()
    keys = "name", "ticker", "fullName", "group"
    return {"stages": stages, "thinning": frames.thinning}, _network(facts, frames, pack) | {
        "nodes": [dict(zip(keys, bank, strict=True)) for bank in zip(*columns, strict=True)],
        "shapes": dict.fromkeys(stages, _shapes(stages["wide"], frames, pack)),
        "fills": graphs.BANK_TONES,
        "colours": graphs.BANK_COLOURS,
        "opacity": graphs.bank_opacity(facts),
    }


def countries(facts: Facts, pack: Packer) -> tuple[Json, Json]:
    frames = country_frames(facts)
    stages = {"wide": graphs.country_stage(facts), "narrow": graphs.country_stage(facts, True)}
    reasons, distinct = facts.monitor["reason"][frames.dates].factorize()
    fixed = {"stages": stages, "thinning": frames.thinning, "key": graphs.tone_key()}
    return fixed, _network(facts, frames, pack) | {
        "nodes": [{"name": name, "group": k} for k, name in enumerate(facts.by_clock.values())],
        "shapes": {size: _shapes(stage, frames, pack) for size, stage in stages.items()},
        "fills": graphs.COUNTRY_TONES,
        "colours": graphs.COUNTRY_COLOURS,
        "opacity": graphs.OPACITY,
        "reasons": distinct.tolist(),
        "reason": pack(reasons, np.uint8),
    }


def outline(points: Points) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points.tolist())


def _network(facts: Facts, frames: Frames, pack: Packer) -> Json:
    kinds: dict[str, Any] = dict.fromkeys(("source", "target"), np.uint16)
    kinds |= dict.fromkeys(("lag", "arrow", "marked"), np.uint8)
    return {name: pack(frames.links[name], kind) for name, kind in kinds.items()} | {
        "days": pack(days(frames.dates), np.int32),
        "latest": frames.dates.get_loc(facts.latest),
        "starts": pack(frames.starts, np.uint32),
        "which": pack(frames.which, np.uint16 if len(frames.links) < 2**16 else np.uint32),
        "widths": pack(np.maximum(np.round(_FINE * frames.widths), 1), np.uint8) | {"over": _FINE},
        "tones": pack(frames.tones, np.uint8),
    }


def _shapes(stage: Stage, frames: Frames, pack: Packer) -> list[Json]:
    """An array for the x and one for the y of each point of `Stage.shapes`."""
    return [
        pack(np.round(_FINE * part), np.int16) | {"over": _FINE}
        for points in stage.shapes(frames.links).T
        for part in (points.real, points.imag)
    ]
