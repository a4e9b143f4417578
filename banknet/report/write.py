"""All three reports of a study."""

import warnings
from pathlib import Path

from banknet.errors import EstimationWarning
from banknet.report.document import compose
from banknet.report.pdf.pages import pdf
from banknet.report.web.page import page
from banknet.report.workbook import workbook
from banknet.store.reader import StudyReader

_WRITERS = {"report.html": page, "report.pdf": pdf, "report.xlsx": workbook}


def write_reports(study: StudyReader, folder: Path, country: str | None = None) -> list[Path]:
    """Each is built in memory, so that a failed write is a plain OSError whatever the format."""
    with warnings.catch_warnings():
        # The reports name the failed windows themselves.
        warnings.simplefilter("ignore", EstimationWarning)
        document = compose(study, country)
        for name, build in _WRITERS.items():
            (folder / name).write_bytes(build(document))
    return [folder / name for name in _WRITERS]
