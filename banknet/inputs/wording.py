"""Small helpers for matching what people type and for writing messages."""

import re
import unicodedata
from collections.abc import Iterable


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: `<Adj. Clôture>` gives `adj cloture`."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text.replace("ı", "i"))
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return " ".join(re.findall(r"[^\W_]+|%", text.casefold()))


def listed(items: Iterable[str], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    every = list(items)
    if len(every) <= most + 1:
        return ", ".join(every)
    return f"{', '.join(every[:most])} and {len(every) - most:,} more"


def counted(number: int, noun: str) -> str:
    """`1 bank`, `2 banks`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(cell: str) -> str:
    """A cell in quotes, cut to a length that fits a message."""
    return repr(cell if len(cell) <= 40 else f"{cell[:40]}…")
