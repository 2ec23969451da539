"""The command, run as a user would."""

import csv
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from installed import IMPORT_MAIN
from scipy.optimize import lsq_linear

import coreset


def design(frame):
    return frame[["a", "b", "c"]].assign(one=1.0).to_numpy()


def fit(frame, weights=1.0):
    root = np.sqrt(np.broadcast_to(weights, len(frame)))
    return np.linalg.lstsq(design(frame) * root[:, None], frame.y * root)[0]


def error(frame, x, weights=1.0):
    return np.sum(weights * (design(frame) @ x - frame.y) ** 2)


def written(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.mark.parametrize("weighted", [False, True])
def test_the_written_rows_achieve_the_printed_ratio(summary, frame, weighted):
    frame["w"] = np.arange(1.0, 121) if weighted else 1.0
    frame.loc[4, "a"] = np.nan
    frame.to_csv("data.csv", index=False)
    result = summary(
        "data.csv --size 30 --out small.csv", "--weights w" if weighted else "--drop w"
    )

    small, used = pd.read_csv("small.csv"), frame.dropna()
    assert list(small) == [*frame, "row", "weight"]
    np.testing.assert_array_equal(small[list(frame)], frame.iloc[small.row - 1])
    best = error(used, fit(used, used.w), used.w)
    assert result["rss"] == pytest.approx(best, rel=1e-12)
    assert result["ratio"] == pytest.approx(error(used, fit(small, small.weight), used.w) / best)
    assert 1 <= result["ratio"] <= result["certificate"] <= result["bound"]
    counts = [result[key] for key in ("rows_read", "rows_used", "features", "rank", "size")]
    assert counts == [120, 119, 3, 4, len(small)]


def test_the_summary_for_people(run):
    status, out, err = run("data.csv --size 30")
    assert (status, err) == (0, "")
    for label in ("rows read", "rows used", "rank", "size", "ratio", "certificate", "bound"):
        assert f"\n{label} " in f"\n{out}"
    assert "on any convex domain" in out
    assert "on any domain" in run("data.csv --size 30 --domain sparse:2")[1]


@pytest.mark.parametrize("method", coreset.METHODS)
def test_every_method_with_two_targets(summary, method):
    result = summary(f"data.csv --target c,y --size 60 --method {method} --out small.csv")
    assert 1 - 1e-9 <= result["ratio"] <= result["certificate"] + 1e-9
    assert (result["bound"] is not None) == coreset.METHODS[method].deterministic
    assert result["ratio"] <= (result["bound"] or np.inf) + 1e-9
    assert ("target" in pd.read_csv("small.csv")) == (method == "lifted")


def test_sizes_that_are_not_given(summary):
    assert summary("data.csv --epsilon 0.5")["bound"] <= 1.5
    assert summary("data.csv --method gradient")["ratio"] == pytest.approx(1)


def test_the_seed_is_fixed_unless_given(summary):
    line = "data.csv --size 30 --method uniform"
    assert summary(line) == summary(line) != summary(line, "--seed 1")


@pytest.mark.parametrize(
    ("domain", "low", "high"),
    [
        ("nnls", 0, np.inf),
        ("box:-0.5,1", -0.5, 1),
        ("box:0,inf", 0, np.inf),
        ("box:0,", 0, np.inf),
        ("box:,1", -np.inf, 1),
    ],
)
def test_a_domain_leaves_the_intercept_free(summary, frame, domain, low, high):
    frame["y"] -= 10
    frame.to_csv("data.csv", index=False)
    limits = [low] * 3 + [-np.inf], [high] * 3 + [np.inf]
    best = error(frame, lsq_linear(design(frame), frame.y, limits, "bvls").x)
    assert summary(f"data.csv --size 30 --domain {domain}")["rss"] == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("domain", ["l1:1", "simplex", "sparse:1", "simplex --no-intercept"])
def test_other_domains_bind(summary, domain):
    result = summary(f"data.csv --size 30 --domain {domain}")
    assert result["rss"] > 1.2 * summary("data.csv --size 30")["rss"]
    assert result["ratio"] <= result["certificate"]


def test_an_exact_fit_is_reported_with_a_hint(run, frame):
    frame.assign(y=frame.a + frame.b).to_csv("data.csv", index=False)
    _, out, err = run("data.csv --size 30 --json")
    assert (json.loads(out)["exact_fit"], json.loads(out)["ratio"]) == (True, 1)
    assert "exact fit" in err
    assert "leak" in err


def test_far_more_columns_than_rows(summary):
    values = np.random.default_rng(0).normal(size=(5, 4000)).round(4)
    pd.DataFrame(values).add_prefix("c").to_csv("data.csv", index=False)
    result = summary("data.csv --size 12")
    least_norm = np.linalg.lstsq(np.c_[values[:, :-1], np.ones(5)], values[:, -1])[0]
    np.testing.assert_allclose(list(result["coefficients"].values()), least_norm, atol=1e-12)


def test_an_infinite_certificate_is_null(summary):
    assert summary("data.csv --size 2 --method uniform")["certificate"] is None


def test_markers_may_start_with_a_minus(summary, frame):
    frame.loc[0, "a"], frame.loc[1, "b"], frame.loc[2, "c"] = -200, -999, -1e30
    frame.to_csv("data.csv", index=False)
    assert summary("data.csv --size 30 --missing -200,-999 --missing -1e30")["rows_used"] == 117


def test_text_stays_text_and_numbers_stay_numbers(run, saved, tmp_path):
    saved("=name;id;x;y\n=1+1;007;-1,5;1.200,5\n@cmd;8;2;-3\n-2+3;9;(4);5\n+Größe;10;1;1\n")
    assert run("data.csv --drop id --size 4 --out small.csv")[0] == 0
    assert written(tmp_path / "small.csv") == [
        ["'=name", "id", "x", "y", "row", "weight"],
        ["'=1+1", "007", "-1.5", "1200.5", "1", "1.0"],
        ["'@cmd", "8", "2", "-3", "2", "1.0"],
        ["'-2+3", "9", "-4", "5", "3", "1.0"],
        ["'+Größe", "10", "1", "1", "4", "1.0"],
    ]


@pytest.mark.parametrize(("x", "cell"), [("0,5", "1234"), ("5", "1.234")])
def test_a_dropped_column_is_rewritten_only_if_its_mark_is_known(run, saved, tmp_path, x, cell):
    saved(f"id;x;y\n1.234;{x};2\n7;2;3\n8;4;1\n")
    assert run("data.csv --drop id --size 3 --out small.csv")[0] == 0
    assert written(tmp_path / "small.csv")[1][0] == cell


def test_added_columns_take_no_name_of_the_users(run, frame):
    frame.set_axis(["Row", "weight", "coreset_weight", "y"], axis=1).to_csv("data.csv", index=False)
    _, _, err = run("data.csv --size 30 --out small.tsv")
    names = list(pd.read_csv("small.tsv", sep="\t"))
    assert names[4:] == ["coreset_row", "coreset_coreset_weight"]
    assert "coreset_row" in err


def test_sparse_rows_and_their_target_file_are_written(run, saved, tmp_path):
    saved("%%MatrixMarket matrix coordinate real general\n3 2 2\n1 1 2.5\n3 2 -1\n", "A.mtx")
    saved("4\n5\n7\n", "b.txt")
    assert run("A.mtx --target-file b.txt --size 3 --out small.csv")[0] == 0
    assert written(tmp_path / "small.csv")[::3] == [
        ["column_1", "column_2", "target", "row", "weight"],
        ["0", "-1", "7", "3", "1.0"],
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("nowhere.csv --size 30", "cannot read nowhere.csv"),
        ("data.csv", "pass --size"),
        ("data.csv --size 3", "at least 6"),
        ("data.csv --size 0", "size"),
        ("data.csv --size many", "whole number"),
        ("data.csv --size 30 --epsilon 0.1", "not allowed with"),
        ("data.csv --epsilon nan", "epsilon"),
        ("data.csv --epsilon 0.1 --method uniform", "pass --size"),
        ("data.csv --size 30 --method best", "none of: barrier"),
        ("data.csv --size 30 --domain box:1", "box:LOW,HIGH"),
        ("data.csv --size 30 --domain box:2,1", "--domain box:2,1"),
        ("data.csv --size 30 --domain nnls --method frobenius", "guarantees nothing"),
        ("data.csv --size 30 --target z", "no column 'z'"),
        ("data.csv --size 30 --out data.csv", "overwrite the input"),
        ("data.csv --size 30 --out link.csv", "overwrite the input"),
        ("old.csv --size 30 --target-file data.csv --out ./data.csv", "overwrite the input"),
        (". --size 30 --out small.csv", "a part of the input's folder"),
        ("data.csv --size 30 --out no/small.csv", "no folder"),
        ("data.csv --size 30 --out .", "is a folder"),
        ("data.csv --size 30 --out small.xlsx", "name a .csv or .tsv"),
        ("data.csv --size 3 --out old.csv", "too small"),
    ],
)
def test_an_error_is_one_line_and_changes_no_file(run, tmp_path, line, cause):
    (tmp_path / "link.csv").hardlink_to("data.csv")
    (tmp_path / "old.csv").write_bytes(b"kept")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = run(line)
    assert (status != 0, out, err.count("\n")) == (True, "", 1)
    assert cause in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_help_loads_no_reader():
    script = IMPORT_MAIN + (
        "import atexit, sys\n"
        "atexit.register(lambda: print({'pandas', 'pyarrow', 'sklearn'} & set(sys.modules)))\n"
        "main(['--help'])"
    )
    out = subprocess.check_output([sys.executable, "-c", script], encoding="ascii")
    assert "--target" in out
    assert out.endswith("set()\n")


PUBLIC = {
    "winequality-white.csv --target quality": (4898, 12, 2758.32860052),
    "AirQualityUCI.csv --target C6H6(GT) --missing -200": (827, 13, 289.682248789),
    "airfoil_self_noise.dat": (1503, 6, 34618.2191327),
    "Concrete_Data.xls": (1030, 9, 110428.156817),
    "hour.csv --drop instant,casual,registered,dteday": (17379, 13, 349427298.943),
    "housing.csv --target median_house_value": (20433, 9, 9.88560346114e13),
    "illc1033.mtx.gz --target-file illc1033_rhs1.mtx.gz": (1033, 320, 0.565741459446),
    "../nist/Longley.dat --target y": (16, 7, 836424.055505915),
}


@pytest.mark.parametrize("line", PUBLIC)
def test_public_files(summary, public_data, monkeypatch, line):
    monkeypatch.chdir(public_data / "files")
    result = summary(line, "--size 200 --method uniform")
    rows, rank, rss = PUBLIC[line]
    assert (result["rows_used"], result["rank"]) == (rows, rank)
    assert result["rss"] == pytest.approx(rss, rel=1e-9)
