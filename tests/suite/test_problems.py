"""The suite's quick ratio and certificate against the library's, and its data sets."""

import sys

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from coreset.experiments.problems import real, solvers
from coreset.experiments.problems.problem import Problem
from coreset.experiments.problems.user_file import in_suite_terms
from hydra.utils import get_object
from pytest import approx

import coreset


def data(kind, n=5000, d=4):
    rng = np.random.default_rng(0)
    A = rng.standard_t(3, size=(n, d))
    B = A @ rng.normal(size=(d, 2)) + rng.normal(size=(n, 2))
    rare = np.c_[A, np.arange(n) == 7]
    return {
        "plain": (A, B),
        "vector": (A, B[:, 0]),
        "scaled": (A * np.resize([1e-120, 1, 1e120, 1], d), B * 1e160),
        "repeated column": (np.c_[A, A[:, 0]], B),
        "rare level": (rare, B),
        "sparse": (scipy.sparse.coo_array(rare), B),
        "nearly exact": (A, A[:, 0] + 1e-7 * B[:, 0]),
        "one exact response": (A, np.c_[A[:, 0], B[:, 0]]),
    }[kind]


KINDS = [
    *("plain", "vector", "scaled", "repeated column", "rare level", "sparse"),
    *("nearly exact", "one exact response"),
]


@pytest.mark.parametrize("method", ["barrier", "uniform", "lifted"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_small_factor_gives_the_librarys_ratio_and_certificate(kind, method):
    A, B = data(kind)
    problem, c = Problem(A, B), coreset.build(A, B, 30, method, rng=0)
    # The library would solve the coreset itself, and ignore the solution that is passed.
    left_to_the_library = problem.ratio(c, problem.optimum(), None, "fro") != 1
    assert left_to_the_library == (kind == "one exact response")
    cases = [(None, "fro"), (coreset.domains.NonNegative(), "fro"), (None, "spectral")]
    for domain, norm in cases[: 2 if method == "lifted" else 3]:
        X = coreset.solve(A, B, c, domain, norm)
        assert problem.ratio(c, X, domain, norm) == approx(coreset.ratio(A, B, c, domain, norm))
    for convex in (False, True):
        assert problem.certificate(c, convex) == approx(coreset.certify(A, B, c, convex))


@pytest.mark.parametrize("method", ["barrier", "uniform", "lifted"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_basis_kept_for_wide_data_gives_the_librarys_certificate(kind, method):
    A, B = data(kind, n=1000, d=30)
    problem, c = Problem(A, B), coreset.build(A, B, 90, method, rng=0)
    for convex in (False, True):
        assert problem.certificate(c, convex) == approx(coreset.certify(A, B, c, convex))


@pytest.mark.parametrize("kind", ["plain", "vector", "repeated column"])
def test_the_normal_equations_fit_as_lstsq_does(kind):
    A, B = data(kind)
    assert A @ solvers.normal_equations(A, B) == approx(A @ np.linalg.lstsq(A, B)[0])


def test_categories_are_one_hot_coded_less_one_level(rdatasets):
    table = pd.DataFrame({"x": [1, 2, np.nan, 4, 5], "c": list("bcaab"), "y": [9, 8, 7, 6, 5]})
    rdatasets(table)
    problem = real.r_table("any", "y", ["x"], ["c"])
    assert problem.A.tolist() == [[1, 1, 0, 1], [2, 0, 1, 1], [4, 0, 0, 1], [5, 1, 0, 1]]
    sample = real.r_table("any", "y", ["x"], rows=3)
    assert (sample.A[:, 0] + sample.B).tolist() == [10] * 3
    assert sorted(sample.A[:, 0]) == sample.A[:, 0].tolist()


@pytest.mark.parametrize(
    "path",
    [
        *("real.file", "real.r_table", "synthetic.gaussian", "domains.box"),
        *("methods.lstsq", "methods.countsketch", "sweep.MergeShards"),
    ],
)
def test_released_targets_still_resolve(path):
    target = get_object(f"coreset.experiments.{path}")
    assert getattr(sys.modules[target.__module__], path.split(".")[1]) is target


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("if it is data, pass --header 0", "if it is data, pass dataset.header=0"),
        ("--target: there is no column '--drop'", "dataset.target: there is no column '--drop'"),
        ("--drop the worst columns", "dataset.drop the worst columns"),
        ("pass --decimal . or --target-file", "pass dataset.decimal=. or dataset.target_file"),
        ("try --categorical all", "try dataset.categorical=all"),
    ],
)
def test_the_readers_advice_names_the_suites_keys(theirs, ours):
    assert in_suite_terms(theirs) == ours
