"""Writes that a kill or a full disk cannot leave half done."""

import json
import os
import uuid
from pathlib import Path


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
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    sync(path.parent)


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
