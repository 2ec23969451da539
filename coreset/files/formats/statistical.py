"""The files of Stata, SAS and SPSS."""

import io
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa

from .._columns import NOMINAL, Column, Source
from .._limits import check_shape
from .._wording import reading
from .arrow import typed_column


def read_stata(data: bytes) -> Source:
    import pandas as pd

    with reading("a Stata file"), pd.read_stata(io.BytesIO(data), iterator=True) as reader:
        frame = reader.read(convert_categoricals=False)
        sets = reader.value_labels()
        # pandas has no public way to tell which set of labels a variable uses.
        uses = zip(frame, getattr(reader, "_lbllist", frame), strict=True)
    return _source(frame, {name: sets.get(used, {}) for name, used in uses})


def read_sas(data: bytes) -> Source:
    import pandas as pd

    with reading("a SAS file"):
        frame = pd.read_sas(io.BytesIO(data), format="sas7bdat", encoding="infer")
    return _source(frame, {})


def read_with_readstat(data: bytes, kind: str, function: str) -> Source:
    """SPSS, and SAS's transport files, in which pandas reads a zero as 5e-79."""
    try:
        import pyreadstat
    except ImportError:
        raise ValueError(
            f"this is {kind}, which needs the readstat extra: pip install pyreadstat"
        ) from None
    with tempfile.TemporaryDirectory() as folder, reading(kind):
        path = Path(folder, "data")
        path.write_bytes(data)
        frame, metadata = getattr(pyreadstat, function)(str(path))
    return _source(frame, metadata.variable_value_labels)


def _source(frame: Any, labels: Mapping[str, Mapping[Any, str]]) -> Source:
    check_shape(*frame.shape)
    return Source([[_column(name, frame[name], labels.get(name, {})) for name in frame]])


def _column(name: str, series: Any, labels: Mapping[Any, str]) -> Column:
    """A variable whose values all have labels holds codes, which those labels name."""
    cells = pa.array(series.to_numpy(), from_pandas=True)  # Arrow may not know of pandas.
    cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    column = typed_column(pa.field(name, cells.type), cells)
    if labels and column.values is not None and series.dropna().isin(list(labels)).all():
        column.cells = pa.array(
            series.map(labels).to_numpy(object), pa.large_string(), from_pandas=True
        )
        column.aside, column.nominal = NOMINAL, True
    return column
