"""The bytes of a file, out of any compression or archive, and within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import PurePosixPath
from typing import IO, Any

from .._limits import check_bytes
from .._wording import count, listing, quote, reading

PIECE_BYTES = 2**23
_HEAD_BYTES, _LONG_LINE = 1024, 2**16
_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# What an archive may hold beside its table.
_PACKAGING = r"(?i)(.*/)?(\..*|(readme|licen[cs]e)[^/]*|thumbs\.db)|__MACOSX/.*|.*\.(md|pdf|names)"


class Bytes(io.BufferedIOBase):
    """A file, pipe or unpacked stream whose first bytes are known before it is read."""

    def __init__(
        self, file: IO[bytes], size: int | None, streamed: bool, packed_as: str = ""
    ) -> None:
        """``size`` is no more than its length, if anything is known of that."""
        self.size, self.streamed = size or 0, streamed
        self._file, self._packed_as, self._count = file, packed_as, 0
        self.head = self._unread = self._next(_HEAD_BYTES)

    def hold(self) -> None:
        """From here on, apply the limit for what is read whole."""
        self.streamed = False
        check_bytes(max(self.size, self._count))

    def read(self, size: int | None = -1) -> bytes:
        if size is None or size < 0:
            self.hold()
            return b"".join(self.pieces())
        known, self._unread = self._unread[:size], self._unread[size:]
        return known + self._next(size - len(known))

    def pieces(self) -> Iterator[bytes]:
        while piece := self.read(PIECE_BYTES + self._to_line_end(PIECE_BYTES)):
            yield piece

    def _to_line_end(self, offset: int) -> int:
        """How far it is from there to the end of a line, if that is cheap to see; or else 0.

        A piece of whole lines need not be copied again.
        """
        if self._packed_as or not self.size:
            return 0
        position = self._file.tell()
        self._file.seek(position - len(self._unread) + offset)
        further = len(self._file.readline(_LONG_LINE))
        self._file.seek(position)
        return further

    def with_random_access(self) -> IO[bytes]:
        if self._packed_as:
            return io.BytesIO(self.read())
        self.size = self._file.seek(0, io.SEEK_END)
        check_bytes(self.size, self.streamed)
        self._file.seek(0)
        return self._file

    def _next(self, size: int) -> bytes:
        with reading(self._packed_as) if self._packed_as else nullcontext():
            data = self._file.read(size)
        self._count += len(data)
        check_bytes(max(self.size, self._count), self.streamed)
        return data


def decompressed(data: Bytes) -> Bytes:
    for signature, opener in _COMPRESSED.items():
        if re.match(signature, data.head):
            data = Bytes(opener(data), data.size, data.streamed, "a compressed file")
    return data


def only_table(archive: zipfile.ZipFile, streamed: bool) -> Bytes:
    files = [member.filename for member in archive.infolist() if not member.is_dir()]
    tables = [name for name in files if not re.fullmatch(_PACKAGING, name)]
    if len(tables) != 1:
        names = listing((quote(PurePosixPath(name).name) for name in tables or files), 5)
        raise ValueError(
            f"this is a ZIP archive of {count(len(tables or files), 'file')} ({names}); "
            "unpack it and name the table"
        )
    with reading("a ZIP archive"):
        member = archive.open(tables[0])
    size = archive.getinfo(tables[0]).file_size
    return decompressed(Bytes(member, size, streamed, "a ZIP archive"))
