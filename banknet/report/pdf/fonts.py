"""Which font sets each character. DejaVu is embedded; CJK text uses the viewer's own fonts."""

from functools import cache
from itertools import groupby
from xml.sax.saxutils import escape

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from banknet.report.figures.lettering import FONTS

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"

# The standard Asian fonts of PDF, each with a codec that tells which characters it has.
_ASIAN = {
    "STSong-Light": "gb2312",
    "HeiseiKakuGo-W5": "cp932",
    "HYGothic-Medium": "cp949",
}


def register() -> None:
    for name in REGULAR, BOLD:
        _embedded(name)


def runs(text: str, font: str) -> list[tuple[str, str]]:
    """The text in pieces, each with the font that can set it."""
    if text.isascii():
        return [(font, text)]
    pieces = groupby(text, lambda character: _font_for(character, font))
    return [(name, "".join(characters)) for name, characters in pieces]


def measure(text: str, font: str, size: float) -> float:
    return sum(pdfmetrics.stringWidth(piece, name, size) for name, piece in runs(text, font))


def markup(text: str, font: str = REGULAR) -> str:
    """Plain text for a Paragraph, which would otherwise read tags in it."""
    return "".join(
        f'<font name="{name}">{escape(piece)}</font>' for name, piece in runs(text, font)
    )


@cache
def _embedded(name: str) -> frozenset[int]:
    font = TTFont(name, str(FONTS / f"{name}.ttf"))
    pdfmetrics.registerFont(font)
    return frozenset(font.face.charToGlyph)


@cache
def _asian(name: str) -> str:
    pdfmetrics.registerFont(UnicodeCIDFont(name))
    return name


@cache
def _font_for(character: str, font: str) -> str:
    if ord(character) in _embedded(font):
        return font
    for name, codec in [*_ASIAN.items(), ("STSong-Light", "gbk")]:
        if character.encode(codec, "ignore"):
            return _asian(name)
    return REGULAR
