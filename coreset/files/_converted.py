"""Columns of text that were turned into numbers without being split from their lines.

Few of their cells are ever looked at, so the lines are kept whole and split again on demand.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa


class Lines:
    """Row i is ``text[bounds[i]:bounds[i + 1]]``. ``split`` turns rows into columns of strings."""

    def __init__(
        self, text: bytes, bounds: np.ndarray, split: Callable[[bytes], list[pa.Array]]
    ) -> None:
        self._text, self._bounds, self._split = text, bounds, split
        self._latest: tuple[np.ndarray, list[pa.Array]] | None = None

    def cells(self, rows: np.ndarray) -> list[pa.Array]:
        """The columns ask for the same rows in turn, so the latest answer is kept."""
        latest = self._latest
        if latest is None or not np.array_equal(rows, latest[0]):
            self._latest = latest = rows.copy(), self._split(self._text_of(rows))
        return latest[1]

    def _text_of(self, rows: np.ndarray) -> bytes:
        if np.array_equal(rows, np.arange(len(self._bounds) - 1)):
            return self._text
        starts, ends = self._bounds[rows].tolist(), self._bounds[rows + 1].tolist()
        return b"".join([self._text[start:end] for start, end in zip(starts, ends, strict=True)])


@dataclass(frozen=True, eq=False)
class Converted:
    """Stands in for an Arrow array of strings. Any part that is taken of it is a real one."""

    values: np.ndarray  # with a decimal point; NaN for an empty cell
    integers: bool  # whether no cell has a decimal mark, so that there is no other reading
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
        return self.lines.cells(np.asarray(rows))[self.position]


def spelt_out(cells: Any) -> Any:
    """The cells as an Arrow array."""
    return cells[:] if isinstance(cells, Converted) else cells
