"""Read reports back as a recipient's software would."""

import openpyxl
import pypdf

import banknet

AWKWARD = [
    "</script><b>x",
    "=1+1",
    "$x_{$",
    "中国银行",
    "Сбербанк & Łódź",
    "<r>みずほ</r>",
    "신한은행",
    "<!-- {{ 7 }}",
]


def reader_of(study):
    """A new one, whose tables and manifest a test may change."""
    return banknet.load(study.folder)._reader if study.folder else study._reader


def pdf_pages(folder):
    pages = pypdf.PdfReader(folder / "report.pdf").pages
    return [" ".join(page.extract_text().split()) for page in pages]


def open_workbook(folder):
    return openpyxl.load_workbook(folder / "report.xlsx")


def records(sheet):
    headings, *rows = sheet.iter_rows(min_row=4, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def shown(text):
    return float(text.replace("−", "-").rstrip("%"))


def spelled(date):
    return f"{date.day} {date:%b %Y}"
