"""Parquet and Feather files to Grids, a few columns or rows at a time."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from banknet.errors import InputError
from banknet.inputs.files import cell_grid, limits
from banknet.inputs.files.cell_grid import Grid, TextColumn, as_text, grid_from_frame, is_text
from banknet.inputs.files.sources import Document

_COLUMNS_AT_ONCE = 8


def arrow_grid(document: Document) -> Grid | None:
    """The grid of a Parquet or Feather file; None for a file of another format."""
    head = document.read(6)
    if not head.startswith((b"PAR1", b"ARROW1")):
        return None
    form = "Feather" if head == b"ARROW1" else "Parquet"
    try:
        if form == "Parquet":
            return _parquet_grid(document)
        return _grid(document, pa.ipc.open_file(document.rewound()).read_all())
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"{document.name}: a damaged {form} file ({error}). Write it again."
        ) from None


def _grid(document: Document, table: pa.Table) -> Grid:
    """A table as a grid, by way of pandas, which restores a saved index and header rows."""
    frame = table.to_pandas(split_blocks=True, self_destruct=True, use_threads=False)
    return grid_from_frame(document.name, document.stem, frame)


def _parquet_grid(document: Document) -> Grid:
    import pyarrow.parquet as pq

    file = pq.ParquetFile(document.file, pre_buffer=False, buffer_size=1 << 16)
    height, schema = file.metadata.num_rows, file.schema_arrow
    limits.check_shape(document.name, height, file.metadata.num_columns)
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    limits.check_total(document.name, 1, sum(group.total_byte_size for group in groups))
    if height > cell_grid.TALL:
        batches = file.iter_batches(cell_grid.TALL, use_threads=False)
        grids = (_grid(document, pa.Table.from_batches([batch])) for batch in batches)
        return _stacked(next(grids), grids, height)
    if len(set(schema.names)) < len(schema):
        return _grid(document, file.read(use_threads=False))
    # Arrow keeps buffers of several times a column's size for each column that it is reading.
    columns = []
    for start in range(0, len(schema), _COLUMNS_AT_ONCE):
        names = schema.names[start : start + _COLUMNS_AT_ONCE]
        part = file.read(names, use_threads=False)
        columns += [_without_nulls(part[name]) for name in names]
    return _grid(document, pa.Table.from_arrays(columns, schema=schema))


def _without_nulls(column: pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """Floats in one piece and with NaN for null, which pandas can take without a copy."""
    return pa.array(column.to_numpy().copy()) if column.type == pa.float64() else column


def _stacked(first: Grid, rest: Iterator[Grid], height: int) -> Grid:
    texts = {c: TextColumn(height) for c, cells in enumerate(first.columns) if is_text(cells)}
    floats = {c: np.empty(height) for c in range(len(first.columns)) if c not in texts}
    row = 0
    for grid in itertools.chain([first], rest):
        for column, text in texts.items():
            text.append(as_text(grid.columns[column]))
        for column, numbers in floats.items():
            cells = grid.columns[column].cast(pa.float64(), safe=False)
            numbers[row : row + grid.height] = cells.to_numpy(zero_copy_only=False)
        row += grid.height
    columns = [
        texts[c].finished() if c in texts else pa.array(floats[c], from_pandas=True)
        for c in range(len(first.columns))
    ]
    return replace(first, columns=columns)
