"""Put a study's reports in place, so that a failure leaves the old ones whole."""

import shutil
from pathlib import Path

from banknet.durable import drafting, replace_file
from banknet.store.layout import WORK
from banknet.store.reader import StudyReader
from banknet.version import __version__

REPORTS = ("report.html", "report.pdf", "report.xlsx")


def publish_reports(study: StudyReader, folder: Path) -> list[Path]:
    """Draw all three beside their final names, and only then rename them."""
    from banknet.report.write import write_reports  # matplotlib is slow to import

    folder.mkdir(parents=True, exist_ok=True)
    is_study_folder = (folder / WORK).is_dir()
    scratch = folder / WORK if is_study_folder else folder
    with drafting(folder, scratch, prefix="report-") as drafts:
        written = write_reports(study, drafts)
        if is_study_folder:
            (scratch / "reported").unlink(missing_ok=True)
    if is_study_folder:
        replace_file(scratch / "reported", _stamp(study), scratch)
    return [folder / path.name for path in written]


def reports_are_current(study: StudyReader, folder: Path) -> bool:
    stamp = folder / WORK / "reported"
    return (
        all((folder / name).exists() for name in REPORTS)
        and stamp.exists()
        and stamp.read_bytes() == _stamp(study)
    )


def remove_abandoned_drafts(folder: Path) -> None:
    """What a killed run left. A `banknet report` at work just now fails, and this run's wins."""
    for drafts in (folder / WORK).glob("report-*"):
        shutil.rmtree(drafts, ignore_errors=True)


def archive_reports(study: StudyReader, folder: Path) -> list[Path]:
    """Copies named for the latest window. One with other content is never overwritten."""
    archive = folder / "archive"
    archive.mkdir(exist_ok=True)
    contents = {Path(name).suffix: (folder / name).read_bytes() for name in REPORTS}
    edition = 1
    while True:
        stem = f"report-{study.dates_of('windows')[-1]:%Y-%m-%d}" + (
            f"-{edition}" if edition > 1 else ""
        )
        copies = {archive / f"{stem}{suffix}": content for suffix, content in contents.items()}
        if all(not path.exists() or path.read_bytes() == new for path, new in copies.items()):
            break
        edition += 1
    for path, content in copies.items():
        if not path.exists():
            replace_file(path, content, folder / WORK)
    return list(copies)


def _stamp(study: StudyReader) -> bytes:
    manifest = study.manifest
    return f"{manifest['identity']} {manifest['written']} {__version__}".encode()
