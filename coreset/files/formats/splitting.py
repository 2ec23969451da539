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
from itertools import pairwise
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
from .converting import LONGEST_LINE, Cells, Plan
from .grid import Grid

_BYTES_PER_COLUMN = 2**14  # Each column of a block has a fixed cost, so wide blocks are larger.
_MOST_BLOCK_BYTES = 2**26
_BLOCK_CELLS, _COUNTED_SHARE = 2**20, 64  # Their number is judged by the first 64th of a chunk.
_CACHED_BYTES = LONGEST_LINE  # Arrow is twice as fast on portions that fit the processor's cache.
_MOST_FAILURES = 3  # chunks in a row that no plan suits, before conversion is given up

Records = list[tuple[int, list[str]]]


def line_start(text: bytes, lines_before: int) -> int:
    start = 0
    for _ in range(min(lines_before, len(text))):
        start = text.find(b"\n", start) + 1 or len(text)
    return start


def resized(chunks: Iterable[bytes], width: int) -> Iterator[bytes]:
    """The same lines, in chunks that repay their fixed cost and whose numbers take little room."""
    text, least = b"", min(width * _BYTES_PER_COLUMN, _MOST_BLOCK_BYTES)
    for chunk in chunks:
        check_bytes(len(text := text + chunk))
        if len(text) >= least:
            cells = width * text.count(b"\n", 0, len(text) // _COUNTED_SHARE) * _COUNTED_SHARE
            parts = max(1, min(round(cells / _BLOCK_CELLS), len(text) // least))
            ends = {text.find(b"\n", len(text) * k // parts) + 1 for k in range(1, parts)}
            for start, end in pairwise(sorted({0, *ends, len(text)})):
                yield text[start:end]
            text = b""
    if text:
        yield text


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


class _Chunk(NamedTuple):
    text: bytes
    plan: Plan
    last: bool


class _Attempt(NamedTuple):
    chunk: _Chunk
    grid: Grid | None  # with lines counted from 0; None if it is left to `csv`
    plan: Plan | None = None  # the best for this chunk, if its own failed


class Splitter:
    """Turns chunks of lines into grids."""

    def __init__(self, delimiter: str, width: int, notices: list[str]) -> None:
        self.delimiter, self.width, self.notices = delimiter, width, notices
        self.warned = False
        self.plan: Plan | None = None
        self.failures = 0

    def grids(self, chunks: Iterable[bytes], line: int) -> Iterator[Grid]:
        """Each chunk is split in advance, in the hope that no quoted cell runs on into it."""
        rest = b""
        tasks = (partial(self._locate, chunk) for chunk in self._planned(chunks))
        for (text, tried, last), grid, best in run_ahead(tasks):
            if rest:
                check_bytes(len(text := rest + text))
                grid = self._split_quickly(text)
            else:
                self._revise_plan(tried, best)
            if grid is None:
                rows, rest = split_slowly(text, self.delimiter, line, last)
                grid, lines = Grid.of_rows(rows), text.count(b"\n", 0, len(text) - len(rest))
            else:
                grid, rest = replace(grid, lines=line + grid.lines), b""
                one_line_each = grid.has_converted_columns or b'"' not in text
                lines = len(grid) if one_line_each else _count_lines(text)
            if len(grid) < lines and not self.warned:
                self._check_swallowed_rows(grid)
            yield grid
            line += lines

    def _planned(self, chunks: Iterable[bytes]) -> Iterator[_Chunk]:
        for text, last in with_last(resized(chunks, self.width)):
            if self.plan is None:
                self.plan = self._plan_for(text[: line_start(text, PROBE)])
            yield _Chunk(text, self.plan or {}, last)

    def _revise_plan(self, tried: Plan, best: Plan | None) -> None:
        """A plan that failed and is still the best failed on quotation marks, which may be rare."""
        self.failures = self.failures + 1 if best == tried else 0
        if self.failures >= _MOST_FAILURES:
            self.plan = {}
        elif best not in (None, tried):
            self.plan = best

    def _locate(self, chunk: _Chunk) -> Callable[[], _Attempt]:
        """Find the cells, and return what remains to be done."""
        if not chunk.plan:
            done = _Attempt(chunk, self._split_quickly(chunk.text))
            return lambda: done
        try:
            return partial(self._convert, chunk, Cells(chunk.text, self.delimiter, self.width))
        except pa.ArrowInvalid:
            return partial(self._plan_again, chunk)

    def _convert(self, chunk: _Chunk, cells: Cells) -> _Attempt:
        try:
            columns = cells.columns(chunk.plan)
        except pa.ArrowInvalid:
            return self._plan_again(chunk)
        return _Attempt(chunk, Grid.of_columns(columns, np.arange(len(columns[0]))))

    def _plan_again(self, chunk: _Chunk) -> _Attempt:
        if (grid := self._split_quickly(chunk.text)) is None:
            return _Attempt(chunk, None)
        best = self._plan_for(chunk.text)
        return _Attempt(chunk, grid, chunk.plan if best is None else best)

    def _plan_for(self, text: bytes) -> Plan | None:
        """None if the delimiters alone do not tell where the cells are."""
        if self.delimiter not in (SPACES, GAPS) and self.delimiter.isascii():
            with suppress(pa.ArrowInvalid):
                return Cells(text, self.delimiter, self.width).plan()
        return None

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
        if quoted and len(heights) < _count_lines(text):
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


def _count_lines(text: bytes) -> int:
    """Quicker than ``text.count``, and other threads may run meanwhile."""
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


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
