"""All three reports of a study."""

import warnings
from pathlib import Path

from banknet.errors import EstimationWarning
from banknet.report.content.document import compose
from banknet.report.facts import Facts
from banknet.report.pdf.pages import pdf
from banknet.report.web.page import page
from banknet.report.workbook import workbook
from banknet.store.reader import StudyReader

_WRITERS = {"report.html": page, "report.pdf": pdf, "report.xlsx": workbook}


def write_reports(study: StudyReader, folder: Path) -> list[Path]:
    """Each is built in memory, so that a failed write is a plain OSError whatever the format."""
    with warnings.catch_warnings():
        # The reports name the failed windows themselves.
        warnings.simplefilter("ignore", EstimationWarning)
        facts = Facts(study)
        document = compose(facts)
        for name, build in _WRITERS.items():
            (folder / name).write_bytes(build(facts, document))
    return [folder / name for name in _WRITERS]
