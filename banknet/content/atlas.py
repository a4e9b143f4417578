"""Where countries lie, and the outlines of the land, in degrees."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

_AT_SEA = (-30.0, -30.0)  # for a code that the atlas lacks


@cache
def atlas() -> Any:
    return json.loads(files(__package__).joinpath("atlas.json").read_bytes())


def place_of(code: str) -> Any:
    """A country's longitude and latitude."""
    return atlas()["places"].get(code, _AT_SEA)
