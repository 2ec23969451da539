"""Turn unquoted lines into numbers where they lie, at half the cost of splitting them first.

The text itself serves as the data of one Arrow array, in which each delimiter is a null cell of
its own. So are the cells of columns that are not wanted, and one cast converts all the rest.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._converted import Converted, Lines
from ..sniff.numerals import PROBE

PORTION_BYTES = 2**21  # at a time, since its offsets and values take several times as much
LONGEST_LINE = 2**20  # Arrow may be unable to split a longer one later.

#: The type of each column that is to be converted, by its position.
Plan = Mapping[int, pa.DataType]


def plan_for(columns: Sequence[pa.Array]) -> Plan:
    """The columns that hold plain numbers, and nothing else but empty cells."""
    plan = {}
    for position, cells in enumerate(columns):
        for kind in (pa.int64(), pa.float64()):
            with suppress(pa.ArrowInvalid):
                if cells.null_count < len(cells) and cells[:PROBE].cast(kind) and cells.cast(kind):
                    plan[position] = kind
                    break
    return plan


def convert(
    text: bytes,
    delimiter: str,
    width: int,
    plan: Plan,
    split: Callable[[bytes], list[pa.Array]],
) -> list[pa.Array | Converted]:
    """All columns. Raises `pyarrow.ArrowInvalid` if a row or a cell does not keep to the plan."""
    if pa.int64() in plan.values() and any(x in text and b"0" + x in text for x in (b"x", b"X")):
        plan = {j: kind for j, kind in plan.items() if kind != pa.int64()}  # 0x1F would be 31.
    portions = list(_portions(text))
    feeds = [letters == ord("\n") for letters in portions]
    heights = list(map(np.count_nonzero, feeds))
    values = np.empty((width, sum(heights)))  # The rows of other columns are never touched.
    lengths, texts = [], []
    for letters, ends_line, part in zip(
        portions, feeds, np.hsplit(values, np.cumsum(heights)[:-1]), strict=True
    ):
        cells = _Cells(letters, ends_line, delimiter, part.shape[::-1])
        cells.convert(plan, into=part)
        lengths.append(cells.line_lengths)
        texts.append(cells.texts([j for j in range(width) if j not in plan]))
    lines = Lines(text, np.cumsum(np.concatenate([[0], *lengths])), split)
    others = map(pa.concat_arrays, zip(*texts, strict=True))
    return [
        Converted(values[j], plan[j] == pa.int64(), lines, j, len(text) // width)
        if j in plan
        else next(others)
        for j in range(width)
    ]


def _portions(text: bytes) -> Iterator[np.ndarray]:
    start = 0
    while start < len(text):
        stop = text.find(b"\n", start + PORTION_BYTES) + 1 or len(text)
        yield np.frombuffer(text, np.uint8)[start:stop]
        start = stop


class _Cells:
    """Where the cells of some lines are. Cell i is element 2i, and its delimiter the next."""

    def __init__(
        self, letters: np.ndarray, feeds: np.ndarray, delimiter: str, shape: tuple[int, ...]
    ) -> None:
        height, self._width = shape
        ends = np.flatnonzero(feeds | (letters == ord(delimiter)))
        line_ends = ends[self._width - 1 :: self._width]
        if len(ends) != height * self._width or not feeds[line_ends].all():
            raise pa.ArrowInvalid("some row has another length")
        self.line_lengths = np.diff(line_ends, prepend=-1)
        if self.line_lengths.max() > LONGEST_LINE:
            raise pa.ArrowInvalid("some line is too long")
        offsets = np.zeros(2 * len(ends) + 1, np.int32)
        offsets[1::2] = ends
        np.add(offsets[1::2], 1, out=offsets[2::2])
        self._buffers = pa.py_buffer(offsets), pa.py_buffer(letters)
        self._filled = (offsets[1::2] > offsets[:-1:2]).reshape(shape)

    def convert(self, plan: Plan, into: np.ndarray) -> None:
        """Fill a row of ``into`` for each column of the plan, with NaN for an empty cell."""
        for kind in set(plan.values()):
            wanted = np.array([plan.get(j) == kind for j in range(self._width)])
            every = bool(wanted.all())  # Masks take time.
            cast = self._array(self._filled if every else self._filled & wanted).cast(kind)
            numbers = np.frombuffer(cast.buffers()[1], str(kind), len(cast))[::2]
            np.copyto(into, numbers.reshape(-1, self._width).T, where=every or wanted[:, None])
        if not self._filled.all():
            into[~self._filled.T] = np.nan

    def texts(self, positions: list[int]) -> list[pa.Array]:
        """These columns as strings, without leading spaces, as `csv` gives them."""
        if not positions:
            return []
        cells, firsts = self._array(self._filled), np.arange(0, self._filled.size, self._width)
        return [pc.ascii_ltrim(cells.take(2 * (firsts + j)), " ") for j in positions]

    def _array(self, wanted: np.ndarray) -> pa.Array:
        valid = np.packbits(wanted.astype("<u2").view(np.uint8), bitorder="little")
        buffers = [pa.py_buffer(valid), *self._buffers]
        return pa.Array.from_buffers(pa.string(), 2 * wanted.size, buffers)
