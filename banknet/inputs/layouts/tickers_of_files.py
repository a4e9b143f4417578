"""The tickers and fields that tables leave to the names of their files, sheets and folders."""

import itertools
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from banknet.arrays import Ints
from banknet.inputs.banks.markets import listing_from_suffix
from banknet.inputs.banks.registry import ticker_key
from banknet.inputs.cells.labels import (
    HIGH,
    LOW,
    UNKNOWN,
    field_of,
    is_permanent_number_label,
    ticker_rank,
)
from banknet.inputs.layouts.file_names import Named, ticker_in_name, without_serial
from banknet.inputs.layouts.spill_file import Series
from banknet.inputs.notes import Notes
from banknet.wording import fold

_ANY_BANK = frozenset({"stock", "share", "equity", "asset", "security", "bank", "firm", "company"})
_LONGEST_PAUSE_DAYS = 14


@dataclass(frozen=True, eq=False)
class Found:
    """The pieces of one grid.

    Attributes:
        name: that of the file or sheet.
        folder: the folder around the file, inside the folder or zip that the user named.
        parent: the workbook around a sheet, or the folder around a file, even the one named.
    """

    name: str
    pieces: list[Series]
    folder: str = ""
    parent: str = ""

    @property
    def days(self) -> Ints:
        """Those of its longest series."""
        return max(self.pieces, key=lambda piece: piece.dates.length).days


def are_named_after_fields(found: list[Found]) -> bool:
    fields = [field_of(one.name) for one in found]
    return all(fields) and {HIGH, LOW} <= {field.name for field in fields if field}


def name_pieces(found: list[Found], notes: Notes) -> list[Series]:
    if are_named_after_fields(found):
        found = [
            replace(one, pieces=[_with_field(p, one.name) for p in one.pieces]) for one in found
        ]
    found = _named_by_folder(found)
    names = _names(found)
    placeholders = _placeholders(found, names)
    named, files = [], defaultdict(set)
    for one, (ticker, listing) in zip(found, names, strict=True):
        for piece in _one_symbol(one, ticker, len(found) > 1, notes):
            if not piece.ticker or piece.ticker in placeholders:
                facts = {**(piece.facts or {}), **({"listing": listing} if listing else {})}
                stem = None if ticker == one.name else one.name
                piece = replace(piece, ticker=ticker, facts=facts, stem=stem)
                files[ticker].add(piece.heading.name)
            named.append(piece)
    if split := [ticker for ticker, its_files in files.items() if len(its_files) > 1]:
        notes.add("Joined from several files or sheets: {}.", *split)
    return named


def _with_field(piece: Series, name: str) -> Series:
    if piece.field.name != UNKNOWN:
        return piece
    return replace(piece, field=field_of(name) or piece.field, label=name)


def _named_by_folder(found: list[Found]) -> list[Found]:
    """In `JPM/prices.csv` and `ticker=JPM/part-0.parquet`, the folder names the bank."""
    splits = [one.folder.rpartition("=") for one in found]
    if not all(ticker_rank(key) is not None for key, _, _ in splits):
        folders = {one.folder for one in found}
        names = {ticker_in_name(one.name, one.days).ticker for one in found}
        alike = len(names) == 1 and len(folders) > 1 and all(folders)
        # Two files of one bank may lie in folders named for their periods.
        if not alike or not any(ticker_in_name(one.folder, one.days).ticker for one in found):
            return found
    return [replace(one, name=name) for one, (_, _, name) in zip(found, splits, strict=True)]


def _names(found: list[Found]) -> list[Named]:
    """Each file's ticker. Files that would share one, but hold different series, stay apart."""
    stems = _without_serials(found)
    names = [ticker_in_name(stem, one.days) for stem, one in zip(stems, found, strict=True)]
    groups = defaultdict(list)
    for index, (one, name) in enumerate(zip(found, names, strict=True)):
        names[index] = name._replace(ticker=name.ticker or one.parent or one.name)
        groups[ticker_key(names[index].ticker)].append(index)
    for group in groups.values():
        by_start = sorted((found[index] for index in group), key=lambda one: one.days.min())
        if any(_are_rivals(*pair) for pair in itertools.pairwise(by_start)):
            for index in group:
                names[index] = names[index]._replace(ticker=found[index].name)
    return names


def _without_serials(found: list[Found]) -> list[str]:
    """Numbered files are parts of one bank if each starts about where the one before ends."""
    parts = defaultdict(list)
    for one in found:
        parts[without_serial(one.name)].append((one.days.min(), one.days.max()))

    def follow_on(spans: list[tuple[int, int]]) -> bool:
        pairs = itertools.pairwise(sorted(spans))
        return len(spans) > 1 and all(
            abs(start - end) <= _LONGEST_PAUSE_DAYS and start > first
            for (first, end), (start, _) in pairs
        )

    joined = {stem for stem, spans in parts.items() if follow_on(spans)}
    return [stem if (stem := without_serial(one.name)) in joined else one.name for one in found]


def _are_rivals(one: Found, other: Found) -> bool:
    """Whether two files cover much the same days, and start them with different values."""
    first, second = one.pieces[0], other.pieces[0]
    common, here, there = np.intersect1d(first.days, second.days, return_indices=True)
    if 2 * len(common) <= min(first.dates.length, second.dates.length):
        return False
    return not np.array_equal(first.values[here[:5]], second.values[there[:5]], equal_nan=True)


def _placeholders(found: list[Found], names: list[Named]) -> set[str | None]:
    """Column names that stand for each file's own bank, as `stock` does in `close_stock`."""
    others = (one for one, name in zip(found, names, strict=True) if name.ticker != names[0].ticker)
    if not any(len(np.intersect1d(found[0].days, one.days)) > 1 for one in others):
        return set()
    in_all = set.intersection(*({piece.ticker for piece in one.pieces} for one in found))
    # One column, called the same in every file, is the name of a measure and not of a bank.
    if all(len(one.pieces) == 1 and one.pieces[0].label in in_all for one in found):
        return {ticker for ticker in in_all if not listing_from_suffix(str(ticker))}
    return {ticker for ticker in in_all if fold(ticker or "") in _ANY_BANK}


def _one_symbol(one: Found, ticker: str, among_others: bool, notes: Notes) -> list[Series]:
    """In a bank's own file, symbols that follow one another are that bank's old and new names."""
    symbols = {piece.ticker: piece for piece in one.pieces if piece.is_long}
    labels = (label for row in one.pieces[0].heading.header for label in row)
    if not 1 < len(symbols) < 10 or any(map(is_permanent_number_label, labels)):
        return one.pieces
    spans = sorted((piece.days.min(), piece.days.max(), str(s)) for s, piece in symbols.items())
    pauses = [later[0] - earlier[1] for earlier, later in itertools.pairwise(spans)]
    own = [symbol for _, _, symbol in spans if ticker_key(symbol) == ticker_key(ticker)]
    if min(pauses) <= 0 or not (own or (among_others and max(pauses) <= _LONGEST_PAUSE_DAYS)):
        return one.pieces
    kept = own[0] if own else spans[-1][2]
    former = (f"{symbol} = {kept}" for _, _, symbol in spans if symbol != kept)
    notes.add("Symbols that follow one another in a file are taken as one bank: {}.", *former)
    return [replace(piece, ticker=kept) for piece in one.pieces]
