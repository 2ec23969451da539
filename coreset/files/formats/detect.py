"""Open a file and hand it to the reader of its format, told by content rather than by name."""

import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from typing import IO, Any

from .._columns import Options, Source, put_back
from .._limits import check_bytes
from .._wording import reading
from ..sniff.encoding import to_utf8
from ..sniff.notation import Evidence, typed
from . import arff, arrays, arrow, delimited, excel, libsvm, matrix_market, records, statistical
from .ahead import read_ahead
from .packing import Bytes, decompressed, only_table

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

#: `read_ahead`, with its thread stopped when the table is closed.
_Ahead = Callable[[Iterable[Any]], Iterator[Any]]


def _readstat(kind: str, function: str) -> Callable[[Bytes], Source]:
    return lambda data: statistical.read_with_readstat(data.read(), kind, function)


def _read_feather(data: Bytes) -> Source:
    data.hold()  # One batch may be the whole file.
    return arrow.read_feather(data.with_random_access())


_BINARY: dict[bytes, Callable[[Bytes], Source]] = {
    rb"PAR1\x15": lambda data: arrow.read_parquet(data.with_random_access(), data.streamed),
    rb"ARROW1\0|FEA1\0|\xff{4}...\0": _read_feather,
    rb"\x93NUMPY": lambda data: arrays.read_npy(data.read()),
    rb"MATLAB 5\.0 MAT": lambda data: arrays.read_matlab(data.read()),
    rb"<stata_dta>|[f-s][\x01\x02]\x01\0": lambda data: statistical.read_stata(data.read()),
    rb"\0{12}\xc2\xea\x81\x60": lambda data: statistical.read_sas(data.read()),
    rb"HEADER RECORD\*{7}LIB": _readstat("a SAS transport file", "read_xport"),
    rb"\$FL[23]@": _readstat("an SPSS file", "read_sav"),
    rb".{40}ASCII SPSS PORT FILE": _readstat("an SPSS portable file", "read_por"),
}
_UNREADABLE = {
    rb"\x80[\x02-\x05]": "a pickle, which could run code",
    rb"MATLAB 7\.3 MAT": "a MATLAB 7.3 file, which is HDF5 (MATLAB's save -v7 can be read)",
    rb"\x89HDF": "an HDF5 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"RD[ABX][23]\n|[ABX]\n\0\0\0[\x02\x03]": "an R data file",
    rb"\0{12}\xc2\xea\x81\x63|\*\*COMPRESSED\*\*": "a SAS catalogue or CPORT file",
    rb"SQLite format": "an SQLite database",
    rb".{8}DUCK.\0": "a DuckDB database",
    rb"\0\x01\0\0Standard (Jet|ACE)": "an Access database",
    rb"ORC[\0-\x08\n\x11]": "an ORC file",
    rb"Obj\x01": "an Avro file",
    rb"PARE\W": "an encrypted Parquet file",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|table|\?xml)": "HTML or XML",
    rb"version https://git-lfs": "a Git LFS pointer, not the data",
}
_UNPACK_FIRST = {
    rb".{257}ustar": "a tar archive",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    rb"\x04\x22\x4d\x18": "compressed with LZ4",
    rb"\x1f\x9d": "compressed with Unix compress",
}


@contextmanager
def open_table(
    file: IO[bytes], size: int | None, options: Options, evidence: Evidence | None = None
) -> Iterator[Source]:
    """Yield the file as typed blocks, which can be read once and only within the context."""
    with ExitStack() as threads:

        def ahead(items: Iterable[Any]) -> Iterator[Any]:
            return threads.enter_context(closing(read_ahead(items)))

        source = _open(decompressed(Bytes(file, size, options.streamed)), options, ahead)
        source.blocks = typed(source.blocks, options, source.point_is_usual, evidence or Evidence())
        yield source


def _open(data: Bytes, options: Options, ahead: _Ahead, in_archive: bool = False) -> Source:
    if data.head.startswith(_OLD_EXCEL):
        return excel.read(data.read(), options)
    if data.head.startswith(_ZIP):
        return _open_zip(data, options, ahead, in_archive)
    _refuse_sheet(options)
    for signature, read in _BINARY.items():
        if re.match(signature, data.head, re.DOTALL):
            return replace(source := read(data), blocks=ahead(source.blocks))
    remedies = {
        "save the table as CSV, Excel, Parquet or NPY": _UNREADABLE,
        "unpack it first": _UNPACK_FIRST,
    }
    for remedy, kinds in remedies.items():
        for signature, kind in kinds.items():
            if re.match(signature, data.head, re.DOTALL):
                raise ValueError(f"this is {kind}; {remedy}")
    return _open_text(data, options, ahead)


def _refuse_sheet(options: Options) -> None:
    if options.sheet is not None:
        raise ValueError("--sheet was given, but this is not a workbook")


def _open_zip(data: Bytes, options: Options, ahead: _Ahead, in_archive: bool) -> Source:
    file = data.with_random_access()
    with reading("a workbook or ZIP archive"):
        archive = zipfile.ZipFile(file)

    def whole() -> bytes:
        data.hold()
        check_bytes(sum(member.file_size for member in archive.infolist()))
        file.seek(0)
        return file.read()

    names = archive.namelist()
    if any(name.startswith("xl/") or name == "content.xml" for name in names):
        content = whole()
        excel.check_extent(archive)
        return excel.read(content, options)
    if names and all(name.endswith(".npy") for name in names):
        _refuse_sheet(options)
        return arrays.read_npz(whole(), archive)
    if "word/document.xml" in names:
        raise ValueError("this is a Word document; copy its table into a spreadsheet")
    if in_archive:
        raise ValueError("this is a ZIP archive within another; unpack it first")
    return _open(only_table(archive, options.streamed), options, ahead, in_archive=True)


def _open_text(data: Bytes, options: Options, ahead: _Ahead) -> Source:
    notices: list[str] = []
    chunks = to_utf8(ahead(data.pieces()), options.encoding, notices)
    head = b""
    while not head.strip():
        if (chunk := next(chunks, None)) is None:
            raise ValueError("the file is empty")
        head += chunk
        check_bytes(len(head))
    chunks = put_back(head, chunks)
    whole = [matrix_market, arff, records, *([libsvm] if options.delimiter is None else [])]
    if reader := next((module for module in whole if module.recognises(head)), None):
        data.hold()
        source = reader.read(b"".join(chunks))
        source.notices[:0] = notices
        return source
    return delimited.read(chunks, options, notices)
