"""The system's fonts are replaced by a made-up one, so that no test depends on the machine."""

from io import BytesIO

import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen

from banknet.report.document import compose
from banknet.report.pdf import system_fonts
from banknet.report.pdf.pages import pdf
from tests.report.reading import AWKWARD, reader_of

ASIAN = sorted({character for character in "".join(AWKWARD) if ord(character) > 0x3000})


def write_font(path, licence):
    """Triangles with PostScript outlines, as Noto's CJK fonts have."""
    names = [".notdef", *(f"u{ord(character):X}" for character in ASIAN)]
    pen = T2CharStringPen(1000, None)
    pen.moveTo((100, 0))
    pen.lineTo((900, 0))
    pen.lineTo((500, 800))
    pen.closePath()
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(dict(zip(map(ord, ASIAN), names[1:], strict=True)))
    builder.setupCFF("Triangles", {}, {name: pen.getCharString() for name in names}, {})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": "Triangles", "styleName": "Regular"})
    builder.setupOS2(fsType=licence)
    builder.setupPost()
    builder.save(path)
    return str(path)


@pytest.mark.parametrize(("licences", "embeds"), [([0], True), ([], False), ([2], False)])
def test_asian_names_are_embedded_or_the_pdf_says_why_not(
    reported, tmp_path, monkeypatch, licences, embeds
):
    document = compose(reader_of(reported("awkward")))
    files = [write_font(tmp_path / "font.otf", licence) for licence in licences]
    monkeypatch.setattr(system_fonts, "_files", lambda: files)
    monkeypatch.setattr(system_fonts, "file_with", system_fonts.file_with.__wrapped__)
    pages = pypdf.PdfReader(BytesIO(pdf(document))).pages
    text = "".join(page.extract_text() for page in pages)
    fonts = [font.get_object() for page in pages for font in page["/Resources"]["/Font"].values()]
    assert all("/FontFile2" in font.get("/FontDescriptor", {}) for font in fonts) == embeds
    assert ("Missing font" in text) != embeds
    assert "中国银行" in text
