"""Something that changed in the input, which a run tells once and the report repeats."""

from typing import Literal, TypedDict

Kind = Literal["suspect", "stopped", "departure", "recomputed", "other"]


class Notice(TypedDict):
    kind: Kind
    text: str
    banks: list[str]  # the tickers that the text names


def notice_of_format_2(text: str) -> Notice:
    """A notice from its text alone, which is all that study format 2 stored."""
    kind: Kind = "other"
    if "uspect value" in text or "session had closed" in text:
        kind = "suspect"
    elif "stopped moving earlier" in text:
        kind = "stopped"
    return Notice(kind=kind, text=text, banks=[])
