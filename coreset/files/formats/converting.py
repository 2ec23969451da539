"""Turn unquoted lines into numbers where they lie, at half the cost of splitting them first.

The text itself serves as the data of one Arrow array, in which each delimiter is a null cell of
its own. So are the cells of columns that are not wanted, and one cast converts all the rest.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._converted import Converted, Lines
from ..sniff.numerals import PROBE

PORTION_BYTES = 2**22  # at a time, since its offsets and values take several times as much
LONGEST_LINE = 2**20  # Arrow may be unable to split a longer one later.

#: The type of each column that is to be converted, by its position.
Plan = Mapping[int, pa.DataType]
_Kinds = Mapping[pa.DataType, np.ndarray]  # the same, as a mask of the columns for each type


class _Portion(NamedTuple):
    line_ends: np.ndarray
    numbers: dict[pa.DataType, np.ndarray]  # a row for each line; only columns of that type count
    empty: np.ndarray | None  # the same shape, if any cell is
    texts: list[pa.Array]  # the columns that are not in the plan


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
    kinds = {
        kind: np.array([plan.get(j) == kind for j in range(width)]) for kind in {*plan.values()}
    }
    others = [j for j in range(width) if j not in plan]
    portions = [_convert(text, delimiter, width, kinds, others, span) for span in _spans(text)]
    bounds = np.concatenate([[0], *(each.line_ends for each in portions)])
    if np.diff(bounds).max() > LONGEST_LINE:
        raise pa.ArrowInvalid("some line is too long")
    lines = Lines(text, bounds, split)

    starts = np.cumsum([0, *(len(each.line_ends) for each in portions)])
    values = np.empty((width, starts[-1]))
    for part, portion in zip(np.hsplit(values, starts[1:-1]), portions, strict=True):
        _fill(kinds, part, portion)
    texts = map(pa.concat_arrays, zip(*(each.texts for each in portions), strict=True))
    return [
        Converted(values[j], plan[j] == pa.int64(), lines, j, len(text) // width)
        if j in plan
        else next(texts)
        for j in range(width)
    ]


def _spans(text: bytes) -> Iterator[slice]:
    start = 0
    while start < len(text):
        stop = text.find(b"\n", start + PORTION_BYTES) + 1 or len(text)
        yield slice(start, stop)
        start = stop


def _convert(
    text: bytes, delimiter: str, width: int, kinds: _Kinds, others: list[int], span: slice
) -> _Portion:
    letters = np.frombuffer(text, np.uint8)[span]
    feeds = letters == ord("\n")
    ends = np.flatnonzero(feeds | (letters == ord(delimiter)))
    line_ends = ends[width - 1 :: width]
    if len(ends) != width * np.count_nonzero(feeds) or not feeds[line_ends].all():
        raise pa.ArrowInvalid("some row has another length")
    offsets = np.zeros(2 * len(ends) + 1, np.int32)
    offsets[1::2] = ends
    np.add(offsets[1::2], 1, out=offsets[2::2])
    filled = (offsets[1::2] > offsets[:-1:2]).reshape(-1, width)

    def cells(wanted: np.ndarray) -> pa.Array:
        valid = np.packbits(wanted.astype("<u2").view(np.uint8), bitorder="little")
        buffers = [pa.py_buffer(part) for part in (valid, offsets, letters)]
        return pa.Array.from_buffers(pa.string(), 2 * len(ends), buffers)

    numbers, texts = {}, []
    for kind, mask in kinds.items():
        cast = cells(filled if mask.all() else filled & mask).cast(kind).buffers()[1]
        numbers[kind] = np.frombuffer(cast, str(kind), 2 * len(ends))[::2].reshape(-1, width)
    if others:
        everything, firsts = cells(filled), 2 * np.arange(0, len(ends), width)
        texts = [pc.ascii_ltrim(everything.take(firsts + 2 * j), " ") for j in others]
    return _Portion(span.start + line_ends + 1, numbers, None if filled.all() else ~filled, texts)


def _fill(kinds: _Kinds, values: np.ndarray, portion: _Portion) -> None:
    """Copy the numbers into ``values``, which has a row for each column."""
    for kind, mask in kinds.items():
        np.copyto(values, portion.numbers[kind].T, where=mask.all().item() or mask[:, None])
    if portion.empty is not None:
        values[portion.empty.T] = np.nan
