"""Numbers that are converted where they lie are those that splitting and reading would give."""

import csv
import itertools
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from coreset.files import read
from coreset.files._converted import Converted
from coreset.files.formats import converting, delimited, packing, splitting

FLOAT, INTEGER = pa.float64(), pa.int64()


def convert(text, plan, width=3):
    return converting.Cells(text.encode(), ",", width).columns(plan)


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
        '"1",2,3\n',
        '1,"2,3"\n',  # two cells
        '1,"a,3\n4,b",6\n',  # one row
    ],
)
def test_a_row_or_cell_that_breaks_the_plan_is_refused(text):
    with pytest.raises(pa.ArrowInvalid):
        convert("1,2,3\n" + text, {0: FLOAT, 2: INTEGER})


def test_quoted_text_is_what_csv_makes_of_it_or_is_refused():
    accepted = set()
    for length in range(6):
        for cell in map("".join, itertools.product('a" ,', repeat=length)):
            line = f"1,{cell},3\n"
            for width in (3, 4):
                with suppress(pa.ArrowInvalid):
                    cells = [c[:][0].as_py() or "" for c in convert(line, {0: FLOAT}, width)]
                    [row] = csv.reader([line], skipinitialspace=True, strict=True)
                    assert cells == [each.lstrip() for each in row]
                    accepted.add(cell)
    assert {'"a a"', '""', '"a",a', " a"} <= accepted


@pytest.mark.parametrize("least_step", [1, 7, 8, 30])
def test_marks_are_found_however_close_they_are(least_step):
    positions = np.cumsum(np.random.default_rng(0).integers(least_step, least_step + 4, 500)) - 1
    marked = np.isin(np.arange(positions[-1] + 1), positions)
    octets = np.packbits(marked, bitorder="little")
    np.testing.assert_array_equal(converting._positions(octets), positions)


@pytest.mark.parametrize("portion", [1, 200, 2**22])
@pytest.mark.parametrize("plan", ["fifif", "iiffi", "fi-if", "-i---", "iiiii"])
def test_each_mix_of_types_gives_the_same_values(monkeypatch, plan, portion):
    monkeypatch.setattr(converting, "PORTION_BYTES", portion)
    kinds = {j: {"f": FLOAT, "i": INTEGER}[c] for j, c in enumerate(plan) if c != "-"}
    rng = np.random.default_rng([portion, *plan.encode()])  # so that no stale memory can match
    expected = np.where(rng.random((5, 31)) < 0.2, np.nan, rng.integers(-999, 999, (5, 31)))
    text = "".join(",".join(f"{x:.0f}" for x in row) + "\n" for row in expected.T)
    columns = convert(text.replace("nan", ""), kinds, width=5)
    np.testing.assert_array_equal([columns[j].values for j in kinds], expected[list(kinds)])


def test_chunks_of_short_cells_are_cut_and_small_ones_joined(monkeypatch):
    monkeypatch.setattr(splitting, "_BYTES_PER_COLUMN", 100)
    monkeypatch.setattr(splitting, "_BLOCK_CELLS", 1280)
    short, long = b"1,2\n", b"1234567,1234567\n"
    chunks = [short * 2560, long * 640, *[short * 30] * 3]
    resized = list(splitting.resized(chunks, 2))
    assert b"".join(resized) == b"".join(chunks)
    assert [chunk.count(b"\n") for chunk in resized] == [641, 640, 640, 639, 640, 60, 30]
    # Two of the three cuts fall within the last line, and leave no empty chunk.
    lopsided = short * 1000 + b"1," + b"2" * 6000 + b"\n"
    assert list(splitting.resized([lopsided], 2)) == [short * 626, lopsided[4 * 626 :]]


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


@pytest.fixture
def splits(monkeypatch):
    """Lists the text of each split, by Arrow's reader or of lines that were converted."""
    texts = []
    for module, name in ((splitting, "_split"), (converting, "_split_again")):
        split = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, split=split: texts.append(a[2]) or split(*a))
    return texts


@pytest.mark.parametrize("word", ["a", '"a"'])
def test_a_clean_file_is_never_split_whole(saved, blocks, splits, monkeypatch, word):
    monkeypatch.setattr("coreset.files.sniff.notation._PROOF_CELLS", 5)
    assert len(read(saved("x,n,kind,y\n" + ROWS.replace("a", word))).B) == 600
    assert (set(blocks), max(text.count(b"\n") for text in splits)) == ({3}, 5)


@pytest.mark.parametrize(
    ("row", "converted"),
    [
        ("1.5,2.5,a,1.5", 3),
        ("NA,2,a,1.5", 2),
        ("1.5,2,a", 3),
        ("1, 2,a,1", 2),
        ('1,"2",a,1', 2),
        ('1,2,"a,b",1', 3),
        ('1,2,"a""b",1', 3),
    ],
)
def test_conversion_goes_on_with_the_columns_that_stay_plain(saved, blocks, row, converted):
    read(saved("x,n,kind,y\n" + ROWS + f"{row}\n" + ROWS))
    assert (blocks[0], min(blocks), blocks[-1]) == (3, 0, converted)


def test_conversion_starts_after_an_awkward_first_row(saved, blocks):
    read(saved('x,n,kind,y\n1,2,"a,b",1\n' + ROWS))
    assert (blocks[0], blocks[-1]) == (0, 3)


@pytest.mark.parametrize("word", ['"a,b"', '"a""b"'])
def test_conversion_is_given_up_if_it_keeps_failing(saved, blocks, word):
    table = read(saved("x,n,kind,y\n" + ROWS + ROWS.replace("a", word) + ROWS))
    assert (len(table.B), blocks[0], blocks[-1]) == (1800, 3, 0)


def test_a_cell_is_null_where_arrows_reader_makes_it_so():
    text = b'"a",1\n"",2\n,3\n" ",4\n ,5\n'
    ours, arrows = converting.Cells(text, ",", 2).texts([0]), splitting._split(",", 2, text)
    assert ours[0].to_pylist() == arrows[0].to_pylist() == ["a", None, None, "", ""]


@pytest.mark.parametrize("cell", ["0x1F", "0X1f"])
def test_a_hexadecimal_cell_is_no_number(saved, blocks, cell):
    table = read(saved("x,n,kind,y\n" + ROWS + f"1.5,{cell},a,1.5\n" + ROWS))
    assert len(table.B) == 1200
    assert any(f"'{cell}' in line 602" in notice for notice in table.notices)


@pytest.mark.parametrize("gaps", [0, 0.9])
def test_looking_at_every_column_costs_few_splits(tmp_path, splits, gaps):
    rng = np.random.default_rng(0)
    values = rng.uniform(1, 99, (500, 80)).round(3)  # 1.234 proves no decimal mark
    values[20:][rng.random((480, 80)) < gaps] = np.nan
    path = tmp_path / "wide.csv"
    pd.DataFrame(values).add_prefix("x").to_csv(path, index=False, float_format="%.3f")
    np.testing.assert_array_equal(read(path).B, values[~np.isnan(values).any(axis=1), -1])
    assert sum(map(len, splits)) < 2.5 * path.stat().st_size
    assert 0 < len(splits) <= 18


def test_a_line_too_long_to_split_is_named(saved):
    path = saved("x,n,kind,y\n" + ROWS + f"1.5,2,{'a' * 3 * 2**20},1.5\n" + ROWS)
    with pytest.raises(ValueError, match=r"line 602 .*a cell of over"):
        read(path, categorical="n")


def test_an_infinity_proves_no_decimal_mark(saved):
    table = read(saved("n;y\ninf;1,5\n" + "".join(f"{i * 7 % 23};{i},5\n" for i in range(9))))
    assert table.notices == [
        "left out 1 row where a cell is no finite number: 'inf' in line 2, column 'n'"
    ]


@pytest.mark.parametrize("start", ["#", " #", "\t%", "// ", '"# a"'])
def test_a_comment_is_found_in_a_first_column_of_words(saved, blocks, start):
    rows = "".join(f"{'ab'[i % 2]},{i % 13}.25,{i * 7 % 23}\n" for i in range(600))
    table = read(saved(f"kind,x,y\n{rows}{start},1.5,unsure\n{rows}"))
    assert len(table.B) == 1200
    assert any(notice.startswith("skipped 1 line of text: line 602") for notice in table.notices)


def test_lines_are_counted_across_converted_blocks_and_a_cell_of_several_lines(saved, blocks):
    rows = ROWS.replace("a", '"a"')
    table = read(saved(f'x,n,kind,y\n{rows}1.5,2,"a\n\nb",1.5\n{rows}oops,2,a,1.5\n{rows}'))
    assert any("'oops' in line 1205" in notice for notice in table.notices)
