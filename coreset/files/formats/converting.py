"""Turn lines into numbers where they lie, at half the cost of splitting them first.

The text itself serves as the data of one Arrow array, in which each delimiter is a null cell of
its own. So are the cells of columns that are not wanted, and one cast converts all the rest.
Quotation marks may stand only around text that would be one cell without them.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._converted import Converted, Lines
from ..sniff.numerals import PROBE

PORTION_BYTES = 2**19  # are handled at a time, and stay in the processor's cache
LONGEST_LINE = 2**20  # A longer one is left to `csv`, which limits the length of a cell.

#: The type of each column that is to be converted, by its position.
Plan = Mapping[int, pa.DataType]


class Cells:
    """Where the cells of some lines are. Cell i is element 2i, and its delimiter the next.

    It raises `pyarrow.ArrowInvalid` if a row has another length. So does `columns` if a cell breaks
    the plan, as a quoted number does, or if quotation marks do more than stand around a cell.
    """

    def __init__(self, text: bytes, delimiter: str, width: int) -> None:
        self._text, self._delimiter, self._width = text, delimiter, width
        letters = np.frombuffer(text, np.uint8)
        ends, height = _cell_ends(letters, delimiter)
        line_ends = ends[width - 1 :: width]
        if len(ends) != height * width or (letters[line_ends] != ord("\n")).any():
            raise pa.ArrowInvalid("some row has another length")
        self._line_bounds = np.append(0, line_ends + 1)
        if np.diff(self._line_bounds).max() > LONGEST_LINE:
            raise pa.ArrowInvalid("some line is too long")
        self._offsets = offsets = np.empty(2 * len(ends) + 1, np.int32)
        offsets[0], offsets[1::2] = 0, ends
        np.add(offsets[1::2], 1, out=offsets[2::2])
        self._filled = (offsets[1::2] > offsets[:-1:2]).reshape(height, width)
        self._full, self._all = bool(self._filled.all()), self._array(self._filled)

    def plan(self) -> Plan:
        """The columns that hold plain numbers, and nothing else but empty cells."""
        plan = {}
        for position, cells in enumerate(self._apart(self._gathered(range(self._width)))):
            if cells.null_count == len(cells):
                continue
            for kind in (pa.int64(), pa.float64()):
                with suppress(pa.ArrowInvalid):
                    if cells[:PROBE].cast(kind) and cells.cast(kind):
                        plan[position] = kind
                        break
        return plan

    def columns(self, plan: Plan) -> list[pa.Array | Converted]:
        """Those of the plan as numbers, and the others as strings."""
        text, width = self._text, self._width
        if pa.int64() in plan.values() and _may_be_hexadecimal(text):
            plan = {j: kind for j, kind in plan.items() if kind != pa.int64()}
        values = self._values(plan)
        lines = Lines(text, self._line_bounds, partial(_split_again, self._delimiter, width))
        others = iter(self.texts([j for j in range(width) if j not in plan]))
        return [
            Converted(values[j], plan[j] == pa.int64(), lines, j, len(text) // width)
            if j in plan
            else next(others)
            for j in range(width)
        ]

    def texts(self, positions: Sequence[int]) -> list[pa.Array]:
        """These columns as `csv` gives them, without quotation marks or leading spaces."""
        if not positions:
            return []
        cells = self._gathered(positions)
        if b'"' in self._text:
            if not _is_simply_quoted(cells):
                raise pa.ArrowInvalid("some quotation marks matter")
            cells = pc.ascii_trim(cells, '"')
            cells = pc.if_else(pc.equal(cells, ""), None, cells)
        return self._apart(pc.ascii_ltrim(cells, " "))

    def _values(self, plan: Plan) -> np.ndarray:
        """A row for each column, with NaN for an empty cell. Only the plan's rows mean anything."""
        values = np.empty(self._filled.shape[::-1])
        for kind, count in Counter(plan.values()).most_common():
            wanted = np.array([plan.get(j) == kind for j in range(self._width)])
            if 2 * count > self._width:  # This type comes first, so it may write every row.
                cells = self._all if count == self._width else self._array(self._filled & wanted)
                _transpose(_numbers(cells, kind)[::2].reshape(-1, self._width), out=values)
            else:  # A cast of so many nulls would cost more than a copy of the rest.
                cells = self._gathered(np.flatnonzero(wanted).tolist(), order="F")
                values[wanted] = _numbers(cells, kind).reshape(-1, count).T
        if not self._full:
            values[~self._filled.T] = np.nan
        return values

    def _gathered(self, positions: Sequence[int], order: Literal["C", "F"] = "C") -> pa.Array:
        """A copy of these columns end to end, or with "F" row by row, which is quicker."""
        firsts = np.arange(0, self._filled.size, self._width)
        return self._all.take(2 * np.add.outer(positions, firsts).ravel(order))

    def _apart(self, gathered: pa.Array) -> list[pa.Array]:
        height = len(self._filled)
        return [gathered.slice(start, height) for start in range(0, len(gathered), height)]

    def _array(self, wanted: np.ndarray) -> pa.Array:
        valid = np.packbits(wanted.astype("<u2").view(np.uint8), bitorder="little")
        buffers = [pa.py_buffer(part) for part in (valid, self._offsets, self._text)]
        return pa.Array.from_buffers(pa.string(), 2 * wanted.size, buffers)


def _cell_ends(letters: np.ndarray, delimiter: str) -> tuple[np.ndarray, int]:
    """Where the delimiters and line feeds are, and how many of them are line feeds."""
    marks, lines, step = [], 0, 8 * math.ceil(PORTION_BYTES / 8)  # whole octets
    for start in range(0, len(letters), step):
        portion = letters[start : start + step]
        lines += int(np.count_nonzero(ends_cell := portion == ord("\n")))
        ends_cell |= portion == ord(delimiter)
        marks.append(np.packbits(ends_cell, bitorder="little"))
    return _positions(np.concatenate(marks)), lines


def _positions(octets: np.ndarray) -> np.ndarray:
    """Those of the set bits, in half the time if no octet holds two, as with most fractions."""
    if (octets & (octets - 1)).any():
        return np.flatnonzero(np.unpackbits(octets, bitorder="little").view(bool))
    positions = np.flatnonzero(octets != 0)
    zeros_before = np.bitwise_count(octets[positions] - 1)
    positions *= 8
    return np.add(positions, zeros_before, out=positions)


def _is_simply_quoted(cells: pa.Array) -> bool:
    """Whether each quotation mark is one of two that enclose a cell. The array must be no slice."""
    enclosed = pc.and_(pc.starts_with(cells, '"'), pc.ends_with(cells, '"'))
    pairs = pc.and_(enclosed, pc.not_equal(cells, '"')).true_count
    letters = np.frombuffer(cells.buffers()[2], np.uint8)
    return bool(np.count_nonzero(letters == ord('"')) == 2 * pairs)


def _numbers(cells: pa.Array, kind: pa.DataType) -> np.ndarray:
    """Those of null cells are arbitrary."""
    return np.frombuffer(cells.cast(kind).buffers()[1], str(kind), len(cells))


def _transpose(rows: np.ndarray, out: np.ndarray) -> None:
    """In portions, or else each column would fetch all the rows from memory again."""
    step = 1 + PORTION_BYTES // rows.strides[0]
    for start in range(0, len(rows), step):
        out[:, start : start + step] = rows[start : start + step].T


def _may_be_hexadecimal(text: bytes) -> bool:
    """Arrow would read the integer 0x1F as 31."""
    return any(x in text and b"0" + x in text for x in (b"x", b"X"))


def _split_again(delimiter: str, width: int, text: bytes) -> list[pa.Array]:
    """Arrow's reader would start threads and wait for them, however few the rows."""
    return Cells(text, delimiter, width).texts(range(width))
