"""Names for files that share theirs, and the message for a path that leads nowhere."""

import os
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from banknet.errors import did_you_mean


def telling_prefixes(sources: Sequence[str | os.PathLike[str]]) -> list[str]:
    """The folders to put before each source's file names, if these alone may be the same."""
    paths = [Path(os.path.abspath(os.path.expanduser(source))) for source in sources]  # noqa: PTH100, PTH111
    is_folder = [os.path.isdir(path) for path in paths]  # noqa: PTH112 (Path.is_dir may raise)
    if sum(is_folder) < 2 and len({path.name for path in paths}) == len(paths):
        return [""] * len(paths)
    folders = [(p if whole else p.parent).parts for p, whole in zip(paths, is_folder, strict=True)]
    shared = shared_length(folders)
    return ["".join(f"{part}/" for part in parts[shared:]) for parts in folders]


def shared_length(sequences: Sequence[Sequence[str]]) -> int:
    """How many of their first items the sequences all have in common."""
    levels = zip(*sequences, strict=False)
    return len(list(takewhile(lambda level: len(set(level)) == 1, levels)))


def not_found(source: str, path: Path) -> str:
    if "://" in source:
        return f"{source}: banknet reads local files only. Download it first."
    try:
        beside = os.listdir(path.parent)  # noqa: PTH208 (only the names are needed)
    except OSError:
        beside = []
    return f"{path}: no such file or folder.{did_you_mean(path.name, beside)}"
