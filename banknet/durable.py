"""Writes that a kill or a full disk cannot leave half done."""

import json
import os
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PAUSES = (0.01, 0.05, 0.25, 1.0)  # seconds


def write_file(path: Path, content: bytes | memoryview) -> None:
    """Write a new file, and wait until it is on disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def replace_file(path: Path, content: bytes, scratch: Path) -> None:
    """Readers of `path` see all of the old content or all of the new."""
    draft = scratch / f"draft-{uuid.uuid4().hex}"
    try:
        write_file(draft, content)
        move_over(draft, path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def drafting(folder: Path, scratch: Path, prefix: str) -> Iterator[Path]:
    """Yield an empty folder in `scratch`. If the block succeeds, its files move into `folder`."""
    with tempfile.TemporaryDirectory(prefix=prefix, dir=scratch) as name:
        yield Path(name)
        drafts = sorted(Path(name).iterdir())
        for draft in drafts:
            sync(draft)
        for draft in drafts:
            move_over(draft, folder / draft.name)


def move_over(source: Path, target: Path) -> None:
    """Rename in one step. Windows refuses that for the moment in which a reader has `target`."""
    for pause in _PAUSES:
        try:
            source.replace(target)
            break
        except PermissionError:
            time.sleep(pause)
    else:
        source.replace(target)
    sync(target.parent)


def sync(path: Path) -> None:
    """Wait until a file, or a folder's list of names, is on disk. Windows has no such call."""
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def as_json(value: object) -> bytes:
    return (json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()
