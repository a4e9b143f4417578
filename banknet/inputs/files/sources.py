"""Opens paths, folders and archives, and yields each file in them."""

import bz2
import contextlib
import gzip
import hashlib
import io
import lzma
import os
import re
import stat
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pandas as pd

from banknet.errors import InputError
from banknet.inputs.files import limits
from banknet.inputs.files.paths import not_found
from banknet.inputs.notes import Notes

SET_ASIDE = "Set aside files that hold no series: {}."
FAULT_LISTS = "suspects?|outliers|errors"
_TABLES = (
    "csv|tsv|tab|txt|dat|xlsx|xlsm|xlsb|xls|ods|parquet|pq|feather|arrow|dta|sas7bdat|xpt|sav|zsav"
    "|rds|rda|rdata"
)
_SUFFIXES = re.compile(rf"(\.({_TABLES}|gz|bz2|xz|zip))+$", re.IGNORECASE)
# CSMAR describes its fields in a file marked [DES].
_PROSE = re.compile(r"read[ _-]?me|licen[cs]e|changelog|codebook|\[DES\]", re.IGNORECASE)
_COMPRESSED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_MAX_NESTING = 3
_CHUNK = 1 << 20


@dataclass(frozen=True)
class Document:
    """One unpacked file, open until the next one is asked for.

    Attributes:
        found: whether it lay in a folder or zip, and was not named by the user.
        parent: the name of the folder around it, on disk or in its zip.
    """

    name: str
    file: IO[bytes]
    found: bool
    parent: str

    def read(self, size: int = -1) -> bytes:
        """The bytes from the start."""
        return self.rewound().read(size)

    def rewound(self) -> IO[bytes]:
        self.file.seek(0)
        return self.file

    @property
    def size(self) -> int:
        return self.file.seek(0, os.SEEK_END)

    @property
    def stem(self) -> str:
        name = unicodedata.normalize("NFC", PurePosixPath(self.name).name)
        return _SUFFIXES.sub("", name).strip()

    @property
    def folders(self) -> tuple[str, ...]:
        """The folders and archives in its name, outermost first."""
        return tuple(_SUFFIXES.sub("", part) for part in PurePosixPath(self.name).parent.parts)


class Sources:
    """Opens what the user named, within the limits, and keeps the hash of each file."""

    def __init__(self, notes: Notes) -> None:
        self.hashes: dict[str, str] = {}
        self._notes = notes
        self._files = 0
        self._bytes = 0
        self._modified: dict[str, int] = {}

    @property
    def saved(self) -> pd.Timestamp | None:
        """When the newest of the files was last written."""
        return pd.Timestamp(max(self._modified.values()), tz="UTC") if self._modified else None

    def forget(self, name: str) -> None:
        """Leave out of the record a file that was opened and not used."""
        self.hashes.pop(name, None)
        self._modified.pop(name, None)

    def documents(self, source: str | os.PathLike[str], prefix: str = "") -> Iterator[Document]:
        """The files in a source. Their names start with `prefix`, from `telling_prefixes`."""
        if not os.fspath(source).strip():
            raise InputError("The input's path is empty. Name a file or a folder.")
        path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser raises on ~$x)
        try:
            if not path.is_dir():
                yield from self._open(path, prefix + path.name, found=False)
                return
            for file in self._files_in(path):
                yield from self._open(file, prefix + file.relative_to(path).as_posix(), found=True)
        except FileNotFoundError as error:
            raise InputError(not_found(str(source), Path(error.filename or path))) from None
        except OSError as error:
            raise InputError(
                f"{error.filename or path}: cannot be read ({error.strerror}). Check the path and "
                "its permissions, and close any program that has the file open."
            ) from None

    def _files_in(self, folder: Path) -> list[Path]:
        """The tables in a folder or, if it has none of its own, in the folders below it."""
        for pattern in ("*", "**/*"):
            names = []
            for seen, path in enumerate(folder.glob(pattern), 1):
                limits.check_total(folder.name, seen, 0)
                if not path.is_dir():
                    names.append(path.relative_to(folder).as_posix())
            files = [folder / name for name in self._tables_among(names)]
            if any(not is_side_file(_SUFFIXES.sub("", file.name)) for file in files):
                break
        if not files:
            raise InputError(f"{folder}: the folder holds no CSV, text, Excel or Parquet file.")
        limits.check_total(folder.name, len(files), sum(file.stat().st_size for file in files))
        return files

    def _tables_among(self, names: Iterable[str]) -> list[str]:
        tables = []
        for name in sorted(names, key=str.casefold):
            path = PurePosixPath(name)
            if any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts):
                continue
            if _SUFFIXES.search(name) and not _PROSE.search(path.name):
                tables.append(name)
            else:
                self._notes.add(SET_ASIDE, path.name)
        return tables

    def _open(self, path: Path, name: str, *, found: bool) -> Iterator[Document]:
        # File names that are not valid text would fail later, in the manifest.
        name = key = name.encode(errors="replace").decode()
        with contextlib.ExitStack() as stack:
            file: IO[bytes] = stack.enter_context(path.open("rb"))
            status = os.fstat(file.fileno())
            limits.check_file_size(name, status.st_size)
            if not stat.S_ISREG(status.st_mode):
                file = stack.enter_context(_copy_within_limit(name, file))
            digest, copies = _sha256(file), 1
            while self.hashes.setdefault(key, digest) != digest:
                copies += 1
                key = f"{name} ({copies})"
            self._modified[key] = status.st_mtime_ns
            yield from self._unpack(Document(name, file, found, path.absolute().parent.name), 0)

    def _unpack(self, document: Document, depth: int) -> Iterator[Document]:
        name, head = document.name, document.read(10)
        if depth > _MAX_NESTING:
            raise InputError(f"{name}: archives nest too deeply. Unpack them first.")
        unpack = next((how for mark, how in _COMPRESSED.items() if re.match(mark, head)), None)
        try:
            if unpack:
                with _copy_within_limit(name, unpack(document.rewound())) as file:
                    yield from self._unpack(replace(document, file=file), depth + 1)
            elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not _is_workbook(document):
                for member in self._members(name, zipfile.ZipFile(document.file)):
                    yield from self._unpack(member, depth + 1)
            else:
                self._files, self._bytes = self._files + 1, self._bytes + document.size
                limits.check_total(name, self._files, self._bytes)
                yield document
        except (
            zipfile.BadZipFile,
            OSError,
            EOFError,
            zlib.error,
            lzma.LZMAError,
            RuntimeError,
        ) as error:
            raise InputError(
                f"{name}: damaged, cut short or locked with a password ({error}). Fetch it again, "
                "or unpack it yourself."
            ) from None

    def _members(self, name: str, archive: zipfile.ZipFile) -> Iterator[Document]:
        entries = {
            entry.filename.replace("\\", "/").lstrip("/"): entry
            for entry in archive.infolist()
            if not entry.is_dir()
        }
        tables = self._tables_among(entries)
        if not tables:
            raise InputError(f"{name}: the archive holds no CSV, text, Excel or Parquet file.")
        limits.check_total(name, len(tables), sum(entries[table].file_size for table in tables))
        for table in tables:
            member = f"{name}/{table}"
            limits.check_file_size(member, entries[table].file_size)
            with archive.open(entries[table]) as packed, _copy_within_limit(member, packed) as file:
                parent = _SUFFIXES.sub("", PurePosixPath(member).parent.name)
                yield Document(member, file, found=True, parent=parent)


def is_side_file(stem: str) -> bool:
    """Whether a name suggests a list that goes with the series, such as `banks` or `events`."""
    words = r"banks|events?|tickers|symbols|countries|notes?|meta(data)?|sources?|info|about"
    words += f"|{FAULT_LISTS}"
    return bool(re.search(rf"(?<![a-z])({words})(?![a-z])", stem, re.IGNORECASE))


def _is_workbook(document: Document) -> bool:
    names = set(zipfile.ZipFile(document.file).namelist())
    return "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= names


def _sha256(file: IO[bytes]) -> str:
    file.seek(0)
    digest = hashlib.sha256()
    while chunk := file.read(_CHUNK):
        digest.update(chunk)
    return digest.hexdigest()


@contextlib.contextmanager
def _copy_within_limit(name: str, stream: IO[bytes]) -> Iterator[IO[bytes]]:
    """A copy of a pipe or a packed file, which can be read only once and hides its size."""
    first = stream.read(_CHUNK)
    limits.check_file_size(name, len(first))
    if len(first) < _CHUNK:
        yield io.BytesIO(first)
        return
    with tempfile.TemporaryFile() as copy:
        copy.write(first)
        while chunk := stream.read(_CHUNK):
            limits.check_file_size(name, copy.tell() + len(chunk))
            copy.write(chunk)
        yield copy
