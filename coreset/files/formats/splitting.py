"""Split chunks of delimited text into grids.

Arrow does that wherever it agrees with Python's `csv`, which takes a chunk with ragged rows or odd
quotation marks, or one in which spaces both part the cells and stand within them. Columns that have
held only plain numbers so far are converted without being split.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from .._columns import as_mask, with_last
from .._limits import check_bytes
from ..sniff.delimiter import GAPS, SPACES, QuoteError, lines_of, records
from ..sniff.numerals import PROBE, is_number
from .ahead import run_ahead
from .converting import LONGEST_LINE, Plan, convert, plan_for
from .grid import Grid

_BYTES_PER_COLUMN = 2**14  # Each column of a block has a fixed cost, so wide blocks are larger.
_MOST_BLOCK_BYTES = 2**26
_CACHED_BYTES = LONGEST_LINE  # Arrow is twice as fast on portions that fit the processor's cache.

Records = list[tuple[int, list[str]]]


def line_start(text: bytes, lines_before: int) -> int:
    start = 0
    for _ in range(min(lines_before, len(text))):
        start = text.find(b"\n", start) + 1 or len(text)
    return start


def split_slowly(text: bytes, delimiter: str, line: int, last: bool) -> tuple[Records, bytes]:
    """The rows, and the text of one more if a quoted cell in it goes on past this chunk."""
    rows: Records = []
    try:
        rows.extend(records(lines_of(text), delimiter, line))
    except QuoteError as error:
        if error.still_open and not last:
            return rows, text[line_start(text, error.line - line) :]
        # Some programs never quote, so a quotation mark is text. Then no row can be too long.
        rows = list(records(lines_of(text), delimiter, line, quoted=False))
        lengths = Counter(len(cells) for _, cells in rows if any(map(str.strip, cells)))
        if lengths and max(lengths) > max(sorted(lengths), key=lengths.__getitem__):
            raise
    return rows, b""


class _Attempt(NamedTuple):
    text: bytes
    grid: Grid | None  # with lines counted from 0; None if it is left to `csv`
    plan: Plan | None = None  # for the chunks to come, if the given one failed; empty to give up


class Splitter:
    """Turns chunks of lines into grids."""

    def __init__(self, delimiter: str, width: int, notices: list[str]) -> None:
        self.delimiter, self.width, self.notices = delimiter, width, notices
        self.warned = False
        self.plan: Plan | None = None

    def grids(self, chunks: Iterable[bytes], line: int) -> Iterator[Grid]:
        """Each chunk is split in advance, in the hope that no quoted cell runs on into it."""
        rest = b""
        for (text, grid, plan), last in run_ahead(self._tasks(chunks)):
            if rest:
                check_bytes(len(text := rest + text))
                grid = self._split_quickly(text)
            elif plan is not None:
                self.plan = plan
            if grid is None:
                rows, rest = split_slowly(text, self.delimiter, line, last)
                grid, lines = Grid.of_rows(rows), text.count(b"\n", 0, len(text) - len(rest))
            else:
                grid, rest = replace(grid, lines=line + grid.lines), b""
                lines = text.count(b"\n") if b'"' in text else len(grid)
            if len(grid) < lines and not self.warned:
                self._check_swallowed_rows(grid)
            yield grid
            line += lines

    def _tasks(self, chunks: Iterable[bytes]) -> Iterator[Callable[[], tuple[_Attempt, bool]]]:
        def task(text: bytes, plan: Plan, last: bool) -> tuple[_Attempt, bool]:
            return self._attempt(text, plan), last

        text, least = b"", min(self.width * _BYTES_PER_COLUMN, _MOST_BLOCK_BYTES)
        for chunk, last in with_last(chunks):
            text += chunk
            check_bytes(len(text))
            if len(text) >= least or (text and last):
                if self.plan is None:
                    self.plan = self._plan_for(self._split_quickly(text[: line_start(text, PROBE)]))
                yield partial(task, text, self.plan, last)
                text = b""

    def _attempt(self, text: bytes, plan: Plan) -> _Attempt:
        if not plan or b'"' in text:
            return _Attempt(text, self._split_quickly(text))
        with suppress(pa.ArrowInvalid):
            split = partial(_split, self.delimiter, self.width)
            columns = convert(text, self.delimiter, self.width, plan, split)
            return _Attempt(text, Grid.of_columns(columns, np.arange(len(columns[0]))))
        if (grid := self._split_quickly(text)) is None:
            return _Attempt(text, None)
        # If the plan still looks right, then spaces stand before the numbers, and none will do.
        return _Attempt(text, grid, {} if (better := self._plan_for(grid)) == plan else better)

    def _plan_for(self, grid: Grid | None) -> Plan:
        return {} if grid is None or self.delimiter == SPACES else plan_for(grid.columns)

    def _split_quickly(self, text: bytes) -> Grid | None:
        """Split with Arrow, or return None where it might differ from Python's `csv`."""
        if self.delimiter == SPACES:
            return None if b'"' in text else _split_at_spaces(text)
        if self.delimiter == GAPS or not self.delimiter.isascii():
            return None
        if (quoted := b'"' in text) and not _is_well_quoted(text, self.delimiter):
            return None
        try:
            columns = _split(self.delimiter, self.width, text)
        except pa.ArrowInvalid:  # Some row has another length.
            return None
        heights = np.ones(len(columns[0]), dtype=int)
        if quoted and len(heights) < text.count(b"\n"):
            heights += sum(pc.count_substring(c, "\n").fill_null(0).to_numpy() for c in columns)
        return Grid.of_columns(columns, np.cumsum(heights) - heights)

    def _check_swallowed_rows(self, grid: Grid) -> None:
        """Warn where two stray quotation marks may have made one cell out of several rows."""
        for column in grid.columns:
            rows = np.flatnonzero(as_mask(pc.match_substring(column, "\n")))
            for line, cell in zip(grid.lines[rows], column.take(rows).to_pylist(), strict=True):
                pieces = cell.replace("\n", self.delimiter).split(self.delimiter)
                if sum(map(is_number, pieces)) >= max(2, self.width / 2):
                    self.notices.append(
                        f"a quoted cell in line {line} runs on over what looks like other rows"
                    )
                    self.warned = True
                    return


def _split(delimiter: str, width: int, text: bytes) -> list[pa.Array]:
    names, portion = list(map(str, range(width))), max(_CACHED_BYTES, len(text) // 8)
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text),
        pyarrow.csv.ReadOptions(use_threads=False, block_size=portion, column_names=names),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter, newlines_in_values=b'"' in text, ignore_empty_lines=False
        ),
        pyarrow.csv.ConvertOptions(
            check_utf8=False,
            column_types=dict.fromkeys(names, pa.string()),
            null_values=[""],
            strings_can_be_null=True,
        ),
    )
    columns = [column.chunk(0) for column in table.combine_chunks().columns]
    if b" " in text:  # as `csv` does, for "1, 2, 3"
        return [pc.ascii_ltrim(column, " ") for column in columns]
    return columns


def _is_well_quoted(text: bytes, delimiter: str) -> bool:
    """Whether quotation marks stand only around whole cells, and doubled within those."""
    end = rf"\x{ord(delimiter):02x}\n"
    cells = rf'^(?:(?:"(?:[^"]|"")*"|[^"{end}]*)[{end}])*$'
    return pc.match_substring_regex(pa.scalar(text), cells).as_py()


def _split_at_spaces(text: bytes) -> Grid:
    lines = pc.split_pattern(pa.array([text[:-1]]).cast(pa.string()), "\n").flatten()
    words = pc.ascii_split_whitespace(pc.utf8_trim_whitespace(lines))
    lengths = pc.list_value_length(words).to_numpy()
    return Grid.of_cells(words.flatten(), lengths, np.arange(len(lines)))
