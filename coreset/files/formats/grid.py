"""The cells of some lines of text or of a sheet, before anything is known about their types."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._columns import as_mask
from .._converted import Converted, spelt_out
from .._limits import check_shape
from ..sniff.sample import Row


@dataclass(frozen=True)
class Grid:
    """Rows of any lengths, stored by column. A cell that is empty or absent may be null."""

    columns: list[pa.Array | Converted]  # of strings
    lengths: np.ndarray
    lines: np.ndarray

    @classmethod
    def of_rows(cls, records: Sequence[tuple[int, list[str]]]) -> "Grid":
        cells = pa.array(list(chain.from_iterable(row for _, row in records)), pa.string())
        lengths = np.array([len(row) for _, row in records], dtype=int)
        return cls.of_cells(cells, lengths, np.array([line for line, _ in records], dtype=int))

    @classmethod
    def of_columns(cls, columns: list[pa.Array | Converted], lines: np.ndarray) -> "Grid":
        return cls(columns, np.full(len(lines), len(columns)), lines)

    @classmethod
    def of_cells(cls, cells: pa.Array, lengths: np.ndarray, lines: np.ndarray) -> "Grid":
        """From the rows' cells laid end to end."""
        width = int(lengths.max(initial=1))
        check_shape(len(lines), width)
        starts = np.cumsum(lengths) - lengths
        columns = [cells.take(pa.array(starts + j, mask=lengths <= j)) for j in range(width)]
        return cls(columns, lengths, lines)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def has_converted_columns(self) -> bool:
        return any(isinstance(cells, Converted) for cells in self.columns)

    def below(self, above: "Grid | None") -> "Grid":
        """Both grids as one."""
        if not above:
            return self
        positions = range(max(len(above.columns), len(self.columns)))
        return Grid(
            [pa.concat_arrays([above.text(j), self.text(j)]) for j in positions],
            np.concatenate([above.lengths, self.lengths]),
            np.concatenate([above.lines, self.lines]),
        )

    def __getitem__(self, rows: slice | np.ndarray) -> "Grid":
        if isinstance(rows, slice) and rows.indices(len(self)) == (0, len(self), 1):
            return self
        columns = [c[rows] if isinstance(rows, slice) else c.take(rows) for c in self.columns]
        return Grid(columns, self.lengths[rows], self.lines[rows])

    def without(self, rows: Iterable[int]) -> "Grid":
        gone = np.fromiter(rows, dtype=int)
        return self[np.delete(np.arange(len(self)), gone)] if len(gone) else self

    def column(self, position: int) -> pa.Array | Converted:
        if position < len(self.columns):
            return self.columns[position]
        return pa.nulls(len(self), pa.string())

    def text(self, position: int) -> pa.Array:
        return spelt_out(self.column(position))

    def row(self, index: int) -> Row:
        columns = self.columns[: self.lengths[index]]
        cells = (column[index : index + 1][0].as_py() or "" for column in columns)
        return Row(int(self.lines[index]), [cell.strip() for cell in cells])

    def is_converted(self, index: int, position: int) -> bool:
        """Whether the cell is known for a number without a look at its text."""
        cells = self.column(position)
        return isinstance(cells, Converted) and math.isfinite(cells.values[index])

    def filled(self, position: int) -> np.ndarray:
        return as_mask(pc.not_equal(pc.utf8_trim_whitespace(self.text(position)), ""))

    def matches(self, position: int, regex: str, rows: np.ndarray | None = None) -> np.ndarray:
        cells = self.text(position) if rows is None else self.column(position).take(rows)
        return as_mask(pc.match_substring_regex(cells, regex))

    def unlike_numbers(self, position: int) -> np.ndarray:
        """At least the rows whose cell starts with no number. It runs on every row."""
        return self._starting_outside(position, ord("0"), ord("9"))

    def unlike_numbers_or_words(self, position: int) -> np.ndarray:
        """At least the rows whose cell starts with a space or a sign such as #, % or /."""
        return self._starting_outside(position, ord("0"), 0xFF)

    def _starting_outside(self, position: int, least: int, greatest: int) -> np.ndarray:
        """Rows whose cell has no such first byte, after any minus sign."""
        cells = self.column(position)
        if isinstance(cells, Converted):
            return np.flatnonzero(~np.isfinite(cells.values))
        _, offsets, data = cells.buffers()
        if data is None or not data.size:
            return np.arange(len(self))
        bounds = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
        text, starts = np.frombuffer(data, np.uint8), bounds[:-1]
        starts = starts + (text.take(starts, mode="clip") == ord("-"))
        letters = text.take(starts, mode="clip")
        unlike = (starts >= bounds[1:]) | (letters < least) | (letters > greatest)
        return np.flatnonzero(unlike | as_mask(cells.is_null()) if cells.null_count else unlike)

    def unmatched(self, rows: np.ndarray, regex: str, positions: Sequence[int]) -> np.ndarray:
        """Those of ``rows`` where no cell in these columns matches, as every number must."""
        for cells in map(self.column, positions):
            if len(rows) and isinstance(cells, Converted):
                rows = rows[~np.isfinite(cells.values[rows])]
        for position in positions:
            if len(rows):
                rows = rows[~self.matches(position, regex, rows)]
        return rows
