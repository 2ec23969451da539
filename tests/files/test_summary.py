"""What the command prints, and that what it writes reads back."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from installed import IMPORT_MAIN
from sklearn.linear_model import LinearRegression

from coreset.files import read


def line(out, label):
    return next(row[13:] for row in out.splitlines() if row[:13].strip() == label)


@pytest.fixture
def towns(run, frame):
    frame.insert(0, "town", np.resize(["Oslo", "Rome", "Bern"], 120))
    frame.insert(0, "zip", np.resize(["01067", "99084"], 120))
    frame.insert(0, "w", np.resize([1, 2, 3, 4, 5.5], 120))
    frame["y"] += 4 * (frame.town == "Rome")
    frame.to_csv("data.csv", index=False)
    return frame


def test_r2_and_coefficients_are_scikit_learns(summary, towns):
    result = summary("data.csv --size 30 --categorical all --drop zip --weights w --out small.csv")
    X = pd.get_dummies(towns[["town", "a", "b", "c"]], prefix_sep="=", drop_first=True)
    small = pd.read_csv("small.csv")
    models = {
        "": LinearRegression().fit(X, towns.y, towns.w),
        "coreset_": LinearRegression().fit(X.iloc[small.row - 1], small.y, small.weight),
    }
    for prefix, model in models.items():
        expected = dict(zip(X, model.coef_, strict=True), intercept=model.intercept_)
        assert result[f"{prefix}coefficients"] == pytest.approx(expected, rel=1e-9)
        assert result[f"{prefix}r2"] == pytest.approx(model.score(X, towns.y, towns.w), rel=1e-12)
    assert result["baselines"] == {"town": "Bern"}
    assert result["columns_covered"] == ["town", "a", "b", "c"]


def test_r2_without_an_intercept_or_a_variance(summary, frame):
    result = summary("data.csv --size 30 --no-intercept")
    assert result["r2"] == pytest.approx(1 - result["rss"] / (frame.y**2).sum())
    frame.assign(y=0.1).to_csv("data.csv", index=False)
    assert summary("data.csv --size 30")["r2"] is None


def test_each_target_and_each_namesake_has_its_coefficient(summary, frame):
    frame.set_axis(["intercept", "intercept", "c", "y"], axis=1).to_csv("data.csv", index=False)
    both = summary("data.csv --size 30 --target c,y")["coefficients"]
    one = summary("data.csv --size 30 --drop c")["coefficients"]
    assert len(one) == 3
    assert {name: pair[1] for name, pair in both.items()} == pytest.approx(one)


def test_the_summary_says_what_the_guarantee_covers(run, towns):
    out = run("data.csv --size 30 --drop zip --weights w")[1]
    assert line(out, "covers") == "fits on a, b, c; not fits that also use zip, town"
    out = run("data.csv --size 30 --features town,a --categorical all")[1]
    assert "\ntown=Rome " in out
    assert out.endswith("relative to town=Bern\n")


@pytest.mark.parametrize(
    ("flags", "scope", "words"),
    [
        ("", "convex", "on any convex domain"),
        ("--domain sparse:2", "any", "on any domain"),
        ("--target c,y --method multi_objective", "shared convex", "shared by the responses"),
    ],
)
def test_the_bound_says_where_it_holds(run, summary, flags, scope, words):
    assert summary("data.csv --size 30", flags)["scope"] == scope
    out = run("data.csv --size 30", flags)[1]
    assert line(out, "bound").endswith(words)
    assert line(out, "certificate").endswith(words)


def test_only_the_default_method_points_to_refined(run):
    assert run("data.csv --size 30")[1].count("--method refined") == 1
    assert "refined" not in run("data.csv --size 30 --method barrier")[1]


@pytest.mark.parametrize("domain", ["unconstrained", "nnls", "sparse:2"])
def test_the_bound_of_refined_is_its_certificate(summary, domain):
    result = summary(f"data.csv --epsilon 0.5 --method refined --domain {domain}")
    assert result["ratio"] <= result["bound"] <= 1.5
    assert result["bound"] == pytest.approx(result["certificate"], rel=1e-6)
    assert result["size"] < summary(f"data.csv --epsilon 0.5 --domain {domain}")["size"]


@pytest.mark.parametrize(("method", "randomized"), [("giga", False), ("uniform", True)])
def test_a_method_without_a_bound_need_not_be_randomized(run, method, randomized):
    out = run("data.csv --size 30 --method", method)[1]
    assert ("randomized" in line(out, "bound")) == randomized
    assert "randomized" not in run("data.csv --epsilon 1 --method uniform")[2]


def test_a_warning_is_one_notice(run, frame):
    frame.assign(near=frame.a + 3e-13 * frame.b**2).to_csv("data.csv", index=False)
    status, _, err = run("data.csv --target y --size 30")
    assert (status, err.count("a scaled singular value")) == (0, 1)


@pytest.mark.parametrize(("encoding", "label"), [("ascii", "R2"), ("cp1252", "R²")])
def test_narrow_consoles(run, frame, encoding, label):
    frame.assign(町="x").rename(columns={"a": "Größe\x1b[2J", "y": "价格"}).to_csv("data.csv")
    script = IMPORT_MAIN + (
        "assert main('data.csv --size 30 --target 5'.split()) == 0\n"
        "assert main('data.csv --size 30'.split()) == 1\n"
        "main(['--help'])"
    )
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    out = subprocess.check_output([sys.executable, "-c", script], env=environment).decode(encoding)
    assert (line(out, "target"), "\x1b" in out) == (r"\u4ef7\u683c", False)
    assert line(out, label).startswith("0.")
    assert "--categorical" in out


@pytest.mark.parametrize("out", ["small.csv", "small.parquet"])
@pytest.mark.parametrize("given", ["", "--weights weight"])
def test_the_output_reads_back_as_the_same_problem(summary, frame, out, given):
    frame.to_csv("data.csv")
    first = summary(f"data.csv --size 30 --out {out}")
    again = summary(f"{out} --size 12 {given} --out again.csv")
    assert (again["feature_names"], again["targets"]) == (["a", "b", "c"], ["y"])
    assert again["coefficients"] == pytest.approx(first["coreset_coefficients"])
    assert summary("again.csv --size 12")["coefficients"] == pytest.approx(
        again["coreset_coefficients"]
    )


@pytest.mark.parametrize("out", ["small.tsv", "small.parquet"])
@pytest.mark.parametrize(
    "flags",
    ["--weights w --categorical zip,all", "--features a,b --target c,y --no-intercept", "--drop b"],
)
def test_the_printed_flags_read_the_output_back(run, summary, towns, flags, out):
    first = summary(f"data.csv --size 40 {flags}")
    printed = line(run(f"data.csv --size 40 {flags} --out {out}")[1], "written")
    again = summary(printed.replace("read it with", "--size 40"))
    assert again["feature_names"] == first["feature_names"]
    for name, value in first["coreset_coefficients"].items():
        assert again["coefficients"][name] == pytest.approx(value)


def test_rows_that_repeat_for_several_targets_read_back_without_weights(run, frame):
    frame.to_csv("data.csv")
    assert run("data.csv --target c,y --size 200 --method lifted --out small.csv")[0] == 0
    table = read("small.csv", target="c,y")
    assert (table.features, table.weights) == (["a", "b"], None)


def test_a_users_own_rows_and_weights_are_data(saved):
    path = saved("x,z,row,weight\n1,5,1,2.5\n2,3,2,3.5\n4,4,3,1\n")
    assert (read(path).targets, read(path).features) == (["weight"], ["x", "z", "row"])


def test_parquet_keeps_types_and_text(run, saved):
    saved("name;id;n;x;y\n=1+1;007;1;-1,5;1.200,5\n;8;;2;-3\nb;9;3;(4);5\n")
    assert run("data.csv --drop id,n --size 3 --out small.parquet")[0] == 0
    small = pd.read_parquet("small.parquet")
    assert small.iloc[0].tolist() == ["=1+1", "007", 1, -1.5, 1200.5, 1, 1]
    assert small.isna().sum().sum() == 2

    typed = small[["x", "y"]].assign(when=pd.date_range("2024", periods=3), key=2**60 + 1)
    typed.to_parquet("typed.parquet")
    assert run("typed.parquet --features x --target y --size 3 --out small.parquet")[0] == 0
    pd.testing.assert_frame_equal(pd.read_parquet("small.parquet")[list(typed)], typed)
