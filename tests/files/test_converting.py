"""Numbers that are converted where they lie are those that splitting and reading would give."""

import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from coreset.files import read
from coreset.files._converted import Converted
from coreset.files.formats import converting, delimited, packing, splitting

FLOAT, INTEGER = pa.float64(), pa.int64()


def convert(text, plan, width=3):
    return converting.convert(
        text.encode(), ",", width, plan, partial(splitting._split, ",", width)
    )


@pytest.mark.parametrize("portion", [1, 200, 2**22])
def test_values_are_pythons_and_cells_are_as_written(monkeypatch, portion):
    monkeypatch.setattr(converting, "PORTION_BYTES", portion)
    rng = np.random.default_rng(0)
    floats = rng.normal(size=300) * 10.0 ** rng.integers(-300, 300, 300)
    rows = [
        [
            rng.choice([repr(float(x)), f"{x:.3E}", "", "-.5", "+7.", "inf"]),
            rng.choice(["é", "", "a b", "007"]),
            rng.choice([str(rng.integers(-(2**63), 2**63)), "007", ""]),
        ]
        for x in floats
    ]
    columns = convert("".join(",".join(row) + "\n" for row in rows), {0: FLOAT, 2: INTEGER})
    for j in (0, 2):
        np.testing.assert_array_equal(columns[j].values, [float(row[j] or "nan") for row in rows])
    for taken in (np.array([299, 0, 7, 7]), np.array([5, 6, 7, 8]), np.arange(300)):
        cells = [[cell or "" for cell in column.take(taken).to_pylist()] for column in columns]
        assert list(map(list, zip(*cells, strict=True))) == [rows[i] for i in taken]


@pytest.mark.parametrize(
    "text",
    [
        "1,2\n3,4,5,6\n",  # as many cells as two full rows
        "1,2\n3\n4,5,6\n",  # every third cell ends a line
        "1,2,3\n\n",
        "1,2,3,\n",
        "1,2,3.0\n",
        "1,2,99999999999999999999\n",
        "1.2.3,2,3\n",
        "-,2,3\n",
        "1e,2,3\n",
        "1 ,2,3\n",
    ],
)
def test_a_row_or_cell_that_breaks_the_plan_is_refused(text):
    with pytest.raises(pa.ArrowInvalid):
        convert("1,2,3\n" + text, {0: FLOAT, 2: INTEGER})


ROWS = "".join(f"{i % 13}.25,{i * 7 % 23},{'ab'[i % 2]},{i % 5}.5\n" for i in range(600))


@pytest.fixture
def blocks(monkeypatch):
    """Files come in blocks of about 60 rows. Lists how many columns of each were converted."""
    monkeypatch.setattr(packing, "PIECE_BYTES", 900)
    monkeypatch.setattr(delimited, "SAMPLE_BYTES", 100)
    monkeypatch.setattr(splitting, "_BYTES_PER_COLUMN", 1)
    counts, grids = [], splitting.Splitter.grids

    def spy(*arguments):
        for grid in grids(*arguments):
            counts.append(sum(isinstance(column, Converted) for column in grid.columns))
            yield grid

    monkeypatch.setattr(splitting.Splitter, "grids", spy)
    return counts


def test_a_clean_file_is_never_split_whole(saved, blocks, monkeypatch):
    monkeypatch.setattr(splitting, "PROBE", 5)
    monkeypatch.setattr("coreset.files.sniff.notation._PROOF_CELLS", 5)
    heights, split = [], splitting._split
    monkeypatch.setattr(
        splitting, "_split", lambda *given: heights.append(given[2].count(b"\n")) or split(*given)
    )
    assert len(read(saved("x,n,kind,y\n" + ROWS)).B) == 600
    assert (set(blocks), max(heights)) == ({3}, 5)


@pytest.mark.parametrize(
    ("row", "converted"), [("1.5,2.5,a,1.5", 3), ("NA,2,a,1.5", 2), ("1.5,2,a", 3), ("1, 2,a,1", 0)]
)
def test_conversion_goes_on_with_the_columns_that_stay_plain(saved, blocks, row, converted):
    read(saved("x,n,kind,y\n" + ROWS + f"{row}\n" + ROWS))
    assert (blocks[0], min(blocks), blocks[-1]) == (3, 0, converted)


@pytest.mark.parametrize("cell", ["0x1F", "0X1f"])
def test_a_hexadecimal_cell_is_no_number(saved, blocks, cell):
    table = read(saved("x,n,kind,y\n" + ROWS + f"1.5,{cell},a,1.5\n" + ROWS))
    assert len(table.B) == 1200
    assert any(f"'{cell}' in line 602" in notice for notice in table.notices)


@pytest.mark.parametrize("gaps", [0, 0.9])
def test_looking_at_every_column_costs_few_splits(tmp_path, monkeypatch, gaps):
    rng = np.random.default_rng(0)
    values = rng.uniform(1, 99, (500, 80)).round(3)  # 1.234 proves no decimal mark
    values[20:][rng.random((480, 80)) < gaps] = np.nan
    path = tmp_path / "wide.csv"
    pd.DataFrame(values).add_prefix("x").to_csv(path, index=False, float_format="%.3f")
    sizes, split = [], splitting._split
    monkeypatch.setattr(splitting, "_split", lambda *a: sizes.append(len(a[2])) or split(*a))
    np.testing.assert_array_equal(read(path).B, values[~np.isnan(values).any(axis=1), -1])
    assert sum(sizes) < 2.5 * path.stat().st_size
    assert len(sizes) <= 18


def test_a_line_too_long_to_split_is_named(saved):
    path = saved("x,n,kind,y\n" + ROWS + f"1.5,2,{'a' * 3 * 2**20},1.5\n" + ROWS)
    with pytest.raises(ValueError, match=r"line 602 .*a cell of over"):
        read(path, categorical="n")


def test_an_infinity_proves_no_decimal_mark(saved):
    table = read(saved("n;y\ninf;1,5\n" + "".join(f"{i * 7 % 23};{i},5\n" for i in range(9))))
    assert table.notices == [
        "left out 1 row where a cell is no finite number: 'inf' in line 2, column 'n'"
    ]


def test_the_command_imports_pandas_only_for_files_that_need_it(tmp_path, frame):
    frame.to_csv(tmp_path / "a.csv", index=False)
    when = pd.to_datetime(["2020-01-01", None] * 60)
    kind = pd.Categorical(["u", "v", "v"] * 40)
    frame.assign(when=when, kind=kind).to_stata(tmp_path / "a.dta", write_index=False)
    script = "import sys; from coreset._command import main; print(main(), 'pandas' in sys.modules)"

    def run(*words):
        line = [sys.executable, "-c", script, *words, "--target", "y", "--size", "30"]
        return subprocess.check_output(line, cwd=tmp_path, encoding="utf-8", errors="replace")

    spared = int(pa.__version__.split(".")[0]) >= 26  # Arrow 17 imports it in any case.
    assert ("\n0 False" if spared else "\n0 ") in run("a.csv", "--out", "b.csv")
    assert "kind=v" in (out := run("a.dta", "--categorical", "kind", "--json"))
    assert out.endswith("0 True\n")
