"""The command on data that it does not hold: large files, several files and pipes."""

import gzip
import io
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
from installed import COMMAND
from scipy import sparse

from coreset import Stream
from coreset.files import read

N = 3000


@pytest.fixture
def large():
    rng = np.random.default_rng(1)
    a, b = rng.standard_t(3, size=(2, N)).round(3)
    kind, w = rng.choice(["m", "n", "p"], N), rng.integers(1, 4, N)
    y = (a - 2 * b + (kind == "n") + rng.normal(size=N)).round(3)
    names = [f"item {i}" for i in range(N)]
    return pd.DataFrame({"name": names, "kind": kind, "a": a, "b": b, "w": w, "y": y}).astype(str)


@pytest.fixture
def pipe(monkeypatch):
    return lambda data: monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


def check_against(table, result, out="small.csv"):
    """The summary and the written rows agree with dense algebra on the table in memory."""
    A = table.A.toarray() if sparse.issparse(table.A) else table.A
    B = table.B.reshape(len(A), -1)
    w = np.ones(len(A)) if table.weights is None else table.weights
    small = pd.read_csv(out)
    kept = np.searchsorted(table.row_numbers, small.row)
    np.testing.assert_array_equal(table.row_numbers[kept], small.row)
    np.testing.assert_array_equal(small[table.targets].astype(float), B[kept])

    everything = np.hstack([A, B]) * np.sqrt(w)[:, None]
    chosen = np.hstack([A, B])[kept] * np.sqrt(small.weight.to_numpy())[:, None]
    fits = [np.linalg.lstsq(*np.hsplit(rows, [A.shape[1]]))[0] for rows in (everything, chosen)]
    best, achieved = (w @ np.square(A @ X - B).sum(axis=1) for X in fits)
    total = w @ np.square(B - np.average(B, axis=0, weights=w) * result["intercept"]).sum(axis=1)
    spectrum = scipy.linalg.eigvalsh(chosen.T @ chosen, everything.T @ everything)
    kappa = spectrum[-1] / spectrum[0]

    assert result["feature_names"] == table.features
    assert (result["rows_read"], result["rows_used"]) == (table.rows_read, len(A))
    figures = [result[key] for key in ("rss", "ratio", "r2", "coreset_r2", "certificate")]
    expected = [best, achieved / best, 1 - best / total, 1 - achieved / total]
    assert figures == pytest.approx([*expected, (kappa + 1) ** 2 / (4 * kappa)], rel=1e-7)
    for key, X in zip(("coefficients", "coreset_coefficients"), fits, strict=True):
        np.testing.assert_allclose(np.ravel(list(result[key].values())), X.ravel(), atol=1e-8)
    assert result["ratio"] <= result["certificate"] <= result["bound"]


# The column, how many of its cells change and to what, and the passes that this takes at the end.
SURPRISES = {
    "a bad cell": ("a", 1, "oops", 1),
    "a bad target": ("y", 2, "inf", 1),
    "gaps that cost many rows": ("b", 400, "", 1),
    "a new category": ("kind", 1, "z", 1),
    "a new baseline": ("kind", 2, "a", 1),
    "an answer like a gap": ("kind", 3, "none", 1),
    "a weight of zero": ("w", 5, "0", 1),
    "too many bad cells": ("a", 200, "oops", 2),
    "a negative weight": ("w", 1, "-1", 1),
    "a target of words": ("y", 200, "oops", 2),
}


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("surprise", SURPRISES)
def test_a_surprise_anywhere_is_handled_as_in_memory(run, large, stream, surprise, late):
    column, cells, cell, expected_passes = SURPRISES[surprise]
    large.loc[large.index[-cells:] if late else large.index[3 : 3 + cells], column] = cell
    large.to_csv("data.csv", index=False)
    line = "data.csv --categorical all --weights w --size 40 --out small.csv --json"
    try:
        table = read("data.csv", categorical="all", weights="w")
    except ValueError as error:
        stream()
        assert run(line) == (1, "", f"coreset: error: {error}\n")
        return
    passes = stream()
    status, out, err = run(line)
    assert (status, err) == (0, "".join(f"coreset: note: {note}\n" for note in table.notices))
    check_against(table, json.loads(out))
    assert passes[-1].held < N / 4
    assert not late or len(passes) == expected_passes


def test_a_column_of_numbers_that_turns_out_to_be_categories(summary, large, stream):
    large["kind"] = ["1", "2"] * 500 + ["x", "z"] * 1000
    large.to_csv("data.csv", index=False)
    table, passes = read("data.csv", categorical="all"), stream()
    check_against(table, summary("data.csv --categorical all --size 40 --out small.csv"))
    assert (table.features[:3], len(passes)) == (["kind=2", "kind=x", "kind=z"], 3)


def test_categories_that_turn_out_to_be_names(run, large, stream):
    large.loc[:999, "name"] = "same"
    large.to_csv("data.csv", index=False)
    table, passes = read("data.csv", categorical="all"), stream()
    _, out, err = run("data.csv --categorical all --size 40 --out small.csv --json")
    check_against(table, json.loads(out))
    assert ("'name' (2,001 values)" in err, len(passes)) == (True, 2)


def test_a_target_that_is_empty_at_first(summary, large, stream):
    large.loc[:999, "y"] = ""
    large.to_csv("data.csv", index=False)
    table = read("data.csv")
    stream()
    check_against(table, summary("data.csv --size 40 --out small.csv"))
    assert table.targets == ["y"]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--size 40 --method refined", {}),
        ("--epsilon 0.5", {}),
        ("--epsilon 0.05 --method refined", {}),
        ("--size 40 --target b,y", {"target": "b,y"}),
        ("--size 40 --no-intercept --categorical kind", {"intercept": 0, "categorical": "kind"}),
        ("--size 40 --drop y --target-file y.csv", {"drop": "y", "target_file": "y.csv"}),
    ],
)
def test_flags_work_on_a_stream(summary, large, stream, flags, options):
    large.to_csv("data.csv", index=False)
    large.y[::-1].rename("z").mask(np.arange(N) == 2900, "oops").to_csv("y.csv", index=False)
    table, passes = read("data.csv", **options), stream()
    check_against(table, result := summary("data.csv --out small.csv", flags))
    assert read("data.csv", **options).notices == table.notices  # now in blocks
    assert (passes[0].seen, len(passes)) == (len(table.B), 2)
    assert "epsilon" not in flags or result["bound"] <= 1 + float(flags.split()[1])


def test_a_domain_on_a_stream(summary, large, stream):
    large.to_csv("data.csv", index=False)
    whole = summary(line := "data.csv --size 40 --domain nnls --categorical kind")
    stream()
    assert summary(line)["coefficients"] == pytest.approx(whole["coefficients"], abs=1e-9)
    assert whole["coefficients"]["b"] == 0


@pytest.mark.parametrize("rows", [N - 1, N + 1, 5])
def test_a_target_file_of_another_length(run, large, stream, rows):
    large.to_csv("data.csv", index=False)
    Path("y.csv").write_text("z\n" + "1.5\n" * rows, encoding="ascii")
    stream()
    error = run("data.csv --target-file y.csv --size 40")[2]
    assert f"y.csv: it has {rows:,} rows, but the data has 3,000" in error


@pytest.mark.parametrize("form", ["csv", "parquet", "gz", "zip"])
@pytest.mark.parametrize("piped", [False, True])
def test_what_streams_is_beyond_the_limit(run, large, stream, pipe, small_limits, form, piped):
    large.loc[N - 300 :, "b"] = "oops"  # so that it is read twice
    large.to_csv("data.csv", index=False)
    table, text = read("data.csv"), Path("data.csv").read_bytes()
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as file:
        file.writestr("a.csv", text)
    forms = {"gz": gzip.compress(text), "parquet": large.to_parquet(), "zip": archive.getvalue()}
    Path("big").write_bytes(content := forms.get(form, text))
    stream()
    small_limits(90_000, rows=2100)
    pipe(content)
    status, out, err = run("-" if piped else "big", "--size 40 --out small.csv --json")
    assert status == 0, err
    check_against(table, json.loads(out))
    small = pd.read_csv("small.csv", dtype=str)
    assert list(small.name) == list(large.name[small.row.astype(int) - 1])
    assert "than the limit" in run("big --size 40 --method uniform")[2]


@pytest.mark.parametrize(
    ("start", "flags"),
    [
        *(
            (b"1,2\n", f)
            for f in ("--method leverage", "--groups 1", "--penalty 1", "--unmeasured")
        ),
        (b"\x93NUMPY", ""),
        (b"PK\x03\x04", "--method uniform"),
    ],
)
def test_what_cannot_stream_is_refused_unread(run, start, flags):
    """Most file systems store nothing for the zeros, which would be no table if they were read."""
    with Path("big").open("wb") as file:
        file.write(start)
        file.truncate(2**30 + 1)
    error = run("big --size 40", flags)[2]
    Path("big").unlink()
    assert "limit of 1,024 MiB" in error
    assert "barrier or refined" in error


def test_several_files_are_one_table(run, large, stream):
    large.loc[2000, "a"] = "oops"
    large.to_csv("data.csv", index=False)
    table = read("data.csv", categorical="kind")
    first = large[:1000].astype({"a": float, "b": float, "w": int, "y": float})
    total = first.iloc[:, 2:].sum().to_frame().T.assign(name="Total")
    pd.concat([first, total]).to_csv("1.csv", index=False)
    large[1000:1500].astype(first.dtypes).to_parquet("2.parquet", index=False)
    large[:0].to_parquet("empty.parquet", index=False)
    large[1500:].iloc[:, ::-1].rename(columns=str.upper).to_csv("3.tsv", sep="\t", index=False)
    stream()
    line = "1.csv 2.parquet --size 40 empty.parquet 3.tsv --categorical kind --out small.csv --json"
    _, out, err = run(line)
    check_against(table, json.loads(out))
    for notice in (
        "line 502 of 3.tsv",
        "line 1002 of 1.csv: totals",
        "empty.parquet: there are no",
    ):
        assert notice in err


def test_a_file_may_be_named_like_a_flag(run, frame):
    frame.to_csv("-a.csv", index=False)
    assert "rows read    240\n" in run("--size 30 -- -a.csv data.csv")[1]


def test_coresets_of_parts_read_back_together(summary, large):
    large[:1500].to_csv("1.csv", index=False)
    large[1500:].to_csv("2.csv", index=False)
    sizes = [summary(f"{j}.csv --size 40 --out small{j}.csv")["size"] for j in (1, 2)]
    both = summary("small1.csv small2.csv --size 40")
    assert (both["targets"], both["features"], both["rows_used"]) == (["y"], 3, sum(sizes))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("data.csv other.csv", "other.csv: its columns are not those of the first file"),
        ("data.csv other.csv", "it lacks 'c' and also has 'd'"),
        ("data.csv nowhere.csv", "cannot read nowhere.csv"),
        ("data.csv other.csv --out other.csv", "overwrite the input"),
        ("- -", "only once"),
        ("-", "standard input: the file is empty"),
    ],
)
def test_inputs_that_do_not_go_together(run, frame, pipe, line, cause):
    frame.rename(columns={"c": "d"}).to_csv("other.csv", index=False)
    pipe(b"")
    status, _, err = run(line, "--size 30")
    assert (status, err.count("\n")) == (1, 1)
    assert cause in err


def test_a_wrong_name_stops_a_pipe_that_is_still_open(large):
    words = [COMMAND, "-", "--size", "40", "--target", "z"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0) as child:
        rows = large.to_csv(index=False, header=False).encode()
        child.stdin.write(b"name,kind,a,b,w,y\n")
        with pytest.raises(OSError):
            for _ in range(1000):
                child.stdin.write(rows)
        assert child.wait(60) == 1
        assert b"no column 'z'" in child.stderr.read()


def test_a_pipe_needs_its_copy_only_to_be_read_twice(run, large, stream, pipe, monkeypatch):
    def full():
        raise OSError(28, "No space left on device")

    stream()
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    pipe(large.to_csv(index=False).encode())
    assert run("- --size 40")[0] == 0
    large.loc[N - 300 :, "b"] = "oops"
    pipe(large.to_csv(index=False).encode())
    assert "No space left on device); name a file, or set TMPDIR" in run("- --size 40")[2]


@pytest.mark.parametrize("failures", [1, 3])
def test_a_sample_without_an_admissible_row(run, large, stream, no_admissible_row, failures):
    large.to_csv("data.csv", index=False)
    table, passes = read("data.csv"), stream()
    no_admissible_row(lambda: len(passes) <= failures)
    _, out, err = run("data.csv --size 12 --out small.csv --json")
    check_against(table, result := json.loads(out))
    assert [each.capacity for each in passes] == [100, 400, 1600][: failures + 1]
    assert ("did not suffice" in err, err.count("left out")) == (failures == 3, 1)
    assert result["bound"] == pytest.approx(
        result["certificate"] if failures == 3 else (17 / 7) ** 2
    )


def test_late_categories_enlarge_the_sample_for_an_epsilon(summary, large, stream):
    large["kind"] = ["m"] * 2500 + list("abcdefghijklnopqrstu") * 25
    large.to_csv("data.csv", index=False)
    table, passes = read("data.csv", categorical="kind"), stream()
    check_against(
        table, result := summary("data.csv --categorical kind --epsilon 1 --out small.csv")
    )
    assert (len(passes), result["bound"] <= 2) == (2, True)


def test_the_progress_bar_is_for_terminals(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "reading" in run("data.csv --size 30")[2]


@pytest.mark.parametrize("late", ["o", "a"], ids=["among the others", "a new baseline"])
def test_a_late_category_leaves_the_rows_that_a_stream_would_choose(summary, large, stream, late):
    """The command's reservoir gains and reorders columns, where a Stream has them throughout."""
    large.loc[2500::10, "kind"] = late
    large.to_csv("data.csv", index=False)
    table, passes = read("data.csv", categorical="kind"), stream()
    check_against(table, summary("data.csv --categorical kind --size 40 --out small.csv"))
    assert [each.seen for each in passes] == [N]
    whole, small = Stream(40), pd.read_csv("small.csv")
    whole.update(table.A, table.B)
    expected = whole.build()[0]
    assert small.row.tolist() == table.row_numbers[expected.indices].tolist()
    np.testing.assert_allclose(small.weight, expected.weights)
