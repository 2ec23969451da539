"""Every format gives the same problem, and refuses what is damaged, unsafe or too large."""

import gzip
import io
import json
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat
from sklearn.datasets import dump_svmlight_file

from coreset.files import read


def arff_text(frame, row):
    attributes = "".join(f"@ATTRIBUTE {name} NUMERIC\n" for name in frame)
    rows = "\n".join(map(row, frame.to_numpy().tolist()))
    return f"% a comment\n@RELATION\ttest\n{attributes}@DATA\n{rows}\n".encode()


def sparse_row(row):
    return "{" + ", ".join(f"{j} {value}" for j, value in enumerate(row)) + "}"


def dense_row(row):
    return ",".join(map(str, row))


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def write_ods(frame, path):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    rows = "".join(
        "<table:table-row>"
        + "".join(f"{cell(value)}</table:table-cell>" for value in row)
        + "</table:table-row>"
        for row in [list(frame), *frame.to_numpy().tolist()]
    )
    sheet = f'<office:spreadsheet><table:table table:name="Data">{rows}</table:table>'
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f"{sheet}</office:spreadsheet>",
    }
    zipped(path, members)


def readstat(function, since=None, **options):
    def write(frame, path):
        getattr(pytest.importorskip("pyreadstat", since), function)(frame, str(path), **options)

    return write


def write_json(make):
    return lambda frame, path: path.write_text(json.dumps(make(frame)), encoding="utf-8")


DENSE = {
    "a.ods": write_ods,
    "a.feather": lambda f, p: f.to_feather(p),
    "a.dta": lambda f, p: f.to_stata(p, write_index=False),
    "new.dta": lambda f, p: f.to_stata(p, write_index=False, version=118),
    "a.sav": readstat("write_sav"),
    "a.zsav": readstat("write_sav", compress=True),
    "a.por": readstat("write_por", since="1.3.8"),  # The writer of 1.2.8 corrupts memory.
    "a.xpt": readstat("write_xport"),
    "old.xpt": readstat("write_xport", file_format_version=5),
    "a.mat": lambda f, p: savemat(p, {"y": f.y.to_numpy(), "X": f.iloc[:, :3].to_numpy(), "n": 1}),
    "struct.mat": lambda f, p: savemat(p, {"s": f.to_dict("list")}, do_compression=True),
    "a.jsonl": lambda f, p: f.to_json(p, orient="records", lines=True),
    **{
        f"{orient}.json": lambda f, p, orient=orient: f.to_json(p, orient=orient, indent=1)
        for orient in ("records", "columns", "index", "split", "table", "values")
    },
    "lists.json": write_json(lambda f: f.to_dict("list")),
    "wrapped.json": write_json(lambda f: {"page": 1, "result": {"rows": f.to_dict("records")}}),
    "headed.json": write_json(lambda f: [list(f), *f.to_numpy().tolist()]),
    "a.zip": lambda f, p: zipped(
        p, {"d/": "", "d/a.csv": f.to_csv(), "__MACOSX/d/._a.csv": "", "README.txt": "1,2"}
    ),
    "parquet.zip": lambda f, p: zipped(p, {"a.parquet": f.to_parquet()}),
    "tabs.arff": lambda f, p: p.write_bytes(arff_text(f, dense_row).replace(b",", b"\t")),
    "a.xlsx": lambda f, p: f.to_excel(p, index=False),
    "index.xlsx": lambda f, p: f.to_excel(p, startrow=2, startcol=1),
    "a.parquet": lambda f, p: f.to_parquet(p),
    "index.parquet": lambda f, p: f.set_index(f.index[::-1].to_numpy() ** 2).to_parquet(p),
    "a.npy": lambda f, p: np.save(p, f.to_numpy()),
    "big-endian.npy": lambda f, p: np.save(p, f.to_numpy().astype(">f8")),
    "records.npy": lambda f, p: np.save(p, f.to_records(index=False)),
    "one.npz": lambda f, p: np.savez(p, f.to_numpy()),
    "label-first.npz": lambda f, p: np.savez(p, y=f.y, X=f.iloc[:, :3], names=["a", "b", "c"]),
    "columns.npz": lambda f, p: np.savez(p, **f.rename(columns={"y": "price"})),
    "a.arff": lambda f, p: p.write_bytes(arff_text(f, dense_row)),
    "a.mtx": lambda f, p: mmwrite(p, f.to_numpy()),
    "savetxt.txt.gz": lambda f, p: np.savetxt(p, f.to_numpy(), header="a b c y"),
}
SPARSE = {
    "sparse.mat": lambda f, p: savemat(p, {"A": sparse.csc_array(f.iloc[:, :3]), "b": f.y.values}),
    "sparse.mtx": lambda f, p: mmwrite(p, sparse.coo_array(f.to_numpy())),
    "sparse.npz": lambda f, p: sparse.save_npz(p, sparse.csr_array(f.to_numpy())),
    "sparse.arff": lambda f, p: p.write_bytes(arff_text(f, sparse_row)),
    "a.svm": lambda f, p: dump_svmlight_file(f.iloc[:, :3], f.y, str(p), zero_based=False),
    "zero-based": lambda f, p: dump_svmlight_file(f.iloc[:, :3], f.y, str(p), comment="made up"),
}
FORMATS = DENSE | SPARSE


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_problem(tmp_path, frame, name):
    FORMATS[name](frame, tmp_path / name)
    table = read(tmp_path / name)
    assert sparse.issparse(table.A) == (name in SPARSE)
    A = table.A.toarray() if name in SPARSE else table.A
    assert A.dtype == np.float64
    np.testing.assert_allclose(A, frame.assign(y=1.0), rtol=1e-15)
    np.testing.assert_allclose(table.B, frame.y, rtol=1e-15)


@pytest.mark.parametrize(
    "name",
    [
        "a.xlsx",
        "a.parquet",
        "a.npy",
        "one.npz",
        "sparse.mtx",
        "a.feather",
        "a.dta",
        "a.sav",
        "a.mat",
        "a.jsonl",
        "a.zip",
    ],
)
def test_a_truncated_file_is_refused_in_one_line(tmp_path, frame, name):
    path = tmp_path / name
    FORMATS[name](frame, path)
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(ValueError, match=r"^[^\n]*cannot be read as [^\n]*$"):
        read(path)


@pytest.mark.parametrize(
    "name", ["a.parquet", "a.npy", "sparse.npz", "a.xlsx", "a.arff", "a.dta", "a.sav", "a.jsonl"]
)
def test_missing_values_in_typed_formats(tmp_path, frame, name):
    frame.loc[3, "a"], frame.loc[5, "y"] = np.nan, -200
    FORMATS[name](frame, tmp_path / name)
    table = read(tmp_path / name, missing=-200)
    assert set(range(1, 121)) - set(table.row_numbers) == {4, 6}


def test_content_decides_the_format_not_the_name(saved):
    assert read(saved("x\ty\n1\t2\n3\t5\n", "export.xls")).B.tolist() == [2, 5]


def test_a_large_sparse_file_stays_sparse(saved):
    lines = "%%MatrixMarket matrix coordinate real general\n1000000 900 2\n1 1 2\n7 900 3\n"
    table = read(saved(lines), intercept=False)
    assert (table.A.shape, table.A.nnz, table.B[6]) == ((1_000_000, 899), 1, 3)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_sheets(tmp_path):
    path = workbook(
        tmp_path / "book.xlsx",
        Notes=[["Version", 2], ["Made by hand"]],
        First=[["x", "y"], [1, 2], [3, 5]],
        Second=[["x", "y"], [1, 7], [3, 8]],
    )
    assert read(path).B.tolist() == [2, 5]
    assert "read sheet 'First'" in read(path).notices[0]
    assert read(path, sheet="second ").B.tolist() == read(path, sheet=3).B.tolist() == [7, 8]
    with pytest.raises(ValueError, match="no sheet 'Third'; the sheets are 'Notes', 'First'"):
        read(path, sheet="Third")


def test_a_sheets_own_numbers_ignore_the_decimal_mark_of_its_text(tmp_path):
    rows = [["x", "y"], [1, 1.234], [2, "2,5"], [3, "1.234,5"], [4, "oops"], [5, 6]]
    table = read(workbook(tmp_path / "book.xlsx", Data=rows))
    assert table.B.tolist() == [1.234, 2.5, 1234.5, 6]
    assert "'oops' in sheet row 5, column 'y'" in table.notices[0]


def test_libsvm_positions_are_its_indices(saved):
    table = read(saved("1\n2 1:5 3:7 # note\n-1 2:4\n"), drop=2, intercept=False)
    assert table.A.toarray().tolist() == [[0, 0], [5, 7], [0, 0]]
    assert table.B.tolist() == [1, 2, -1]


def test_a_bad_libsvm_line_is_named(saved):
    with pytest.raises(ValueError, match="line 2 is not LIBSVM"):
        read(saved("1 1:2\n2 1:x\n3 2:1\n"))


def npy_bytes(array, save=np.save):
    file = io.BytesIO()
    save(file, array)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (npy_bytes(np.array([{}, 1])), "pickled objects"),
        (npy_bytes(np.array([{}, 1]), np.savez), "pickled objects"),
        (b"\x80\x04N.", "a pickle"),
        (npy_bytes(np.ones((2, 2, 2))), "3 dimensions"),
        (npy_bytes(np.ones((2, 2), complex)), "not real numbers"),
        (npy_bytes(np.ones((0, 2))), "no data rows"),
        (
            npy_bytes(np.ones((2, 2))).replace(b"(2, 2), }" + b" " * 9, b"(9999999999, 2), }"),
            "limit",
        ),
        ("%%MatrixMarket matrix array real general\n900000 9000\n1\n", "cells are more than"),
        ("%%MatrixMarket matrix coordinate real general\n9000000000 2 1\n1 1 1\n", "rows are more"),
        ("@relation r\n@attribute x real\n@data\n1\n5%,2\n", "line 5 is malformed"),
        ("1 1:2 900000000:1\n", "columns are more than the limit"),
        (b"MATLAB 7.3 MAT-file, Platform", "MATLAB 7.3"),
        (b"\x89HDF\r\n", "HDF5"),
        (gzip.compress(b"X\n\0\0\0\x03\0\4"), "an R data file"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip archive; unpack it first"),
        (b"a.csv".ljust(257, b"\0") + b"ustar\0", "a tar archive"),
        ('{"x": 1, "y": 2, "z": "a"}', "this JSON has no table"),
        ('{"p": [{"x": 1}], "q": [{"x": 2}]}', r"several tables \('p', 'q'\)"),
        ("[[1, 2], [3]]", "row 2 has 1 values, not 2"),
        ("1," * 30_000, "columns are more than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refusals_name_the_cause(saved, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(saved(content))


def test_a_far_off_cell_is_refused_before_the_sheet_is_allocated(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(ValueError, match="more than the limit"):
        read(tmp_path / "far.xlsx")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_decompression(saved, small_limits, pack):
    small_limits(2**20)
    with pytest.raises(ValueError, match="limit of 1 MiB"):
        read(saved(pack(b"1,2\n" * 2**19)))


@pytest.mark.parametrize("name", [name for name in FORMATS if not name.endswith(("xlsx", "ods"))])
def test_of_two_joined_files_none_is_lost_silently(tmp_path, saved, frame, name):
    parts = []
    for part in (frame[:60], frame[60:].reset_index(drop=True)):
        FORMATS[name](part, tmp_path / name)
        parts.append((tmp_path / name).read_bytes())
        (tmp_path / name).unlink()
    path = saved(b"".join(parts))
    if name.endswith(".xpt"):
        assert "--sheet selects another" in read(path).notices[0]
        np.testing.assert_allclose(read(path, sheet=2).B, frame.y[60:], rtol=1e-15)
    elif name != "wrapped.json" and name.endswith(("json", "jsonl", "npy", "gz", "svm", "based")):
        np.testing.assert_allclose(read(path).B, frame.y, rtol=1e-15)
    else:
        with pytest.raises(ValueError, match=r"joined end to end|cannot be read as|be numeric"):
            read(path)
