"""Columns of text that were turned into numbers without being split from their lines.

Few of their cells are ever looked at, so the lines are kept whole and split again on demand.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

_MOST_PARTS = 16  # Even a few rows have a fixed cost for each column.


class Lines:
    """Row i is ``text[bounds[i]:bounds[i + 1]]``. ``split`` turns rows into columns of strings."""

    def __init__(
        self, text: bytes, bounds: np.ndarray, split: Callable[[bytes], list[pa.Array]]
    ) -> None:
        self._text, self._bounds, self._split = text, bounds, split
        self._whole: list[pa.Array] = []
        self._latest: tuple[np.ndarray, list[pa.Array]] = np.empty(0), []
        # So many rows may be split in parts, before all of them are.
        self._allowance: float = len(bounds) - 1

    def cells(self, rows: np.ndarray, position: int) -> pa.Array:
        """Whatever the columns ask for, it costs at most about twice as much as one whole split."""
        if not self._whole and not np.array_equal(rows, self._latest[0]):
            self._allowance -= max(len(rows), len(self._bounds) / _MOST_PARTS)
            if self._allowance > 0:
                self._latest = rows.copy(), self._split(self._text_of(rows))
            else:
                self._whole = self._split(self._text)
        return self._whole[position].take(rows) if self._whole else self._latest[1][position]

    def _text_of(self, rows: np.ndarray) -> bytes:
        starts, ends = self._bounds[rows].tolist(), self._bounds[rows + 1].tolist()
        return b"".join([self._text[start:end] for start, end in zip(starts, ends, strict=True)])


@dataclass(frozen=True, eq=False)
class Converted:
    """Stands in for an Arrow array of strings. Any part that is taken of it is a real one."""

    values: np.ndarray  # with a decimal point; NaN for an empty cell
    integers: bool  # whether they were read as such, which no decimal mark could change
    lines: Lines
    position: int
    nbytes: int  # its share of the lines

    type = pa.string()

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice) -> pa.Array:
        return self.take(np.arange(*rows.indices(len(self))))

    def take(self, rows: Any) -> pa.Array:
        if not len(rows):
            return pa.nulls(0, self.type)
        return self.lines.cells(np.asarray(rows), self.position)


def spelt_out(cells: Any) -> Any:
    """The cells as an Arrow array."""
    return cells[:] if isinstance(cells, Converted) else cells
