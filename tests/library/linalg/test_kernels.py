"""Kernels whose promises no result shows: each is as near the exact answer as it claims."""

from fractions import Fraction

import numpy as np
import pytest
from problems import basis, heavy_tailed

from coreset import Stream, certify
from coreset._data.rows import Rows
from coreset._linalg.factor import Factor
from coreset._linalg.frame import joint_frame
from coreset._linalg.whitening import MOST_STRETCH, reduce_whitened

exactly = np.vectorize(Fraction, otypes=[object])


def rows_with(offset, seed=0, n=1200):
    """The greater the offset, the nearer the columns are to the intercept."""
    rng = np.random.default_rng(seed)
    return np.c_[offset + rng.standard_t(3, size=(n, 3)), np.ones(n), rng.normal(size=n)]


def whitened(later, earlier):
    with np.errstate(all="ignore"):
        return reduce_whitened(Rows(later[:, :-1], later[:, -1]), np.linalg.qr(earlier, "r"))


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize("offset", [0, 30, 1000])
def test_whitening_gives_every_direction_its_exact_length_within_the_stretch(offset, scale):
    earlier, later = (rows_with(offset, seed) * [scale, 1, 1, 1, 1] for seed in (0, 1))
    (R, _, stretch), masses = whitened(later, earlier)
    directions = exactly(np.linalg.inv(np.linalg.qr(later, "r")))
    found, true = (np.sum((exactly(X) @ directions) ** 2, axis=0) for X in (R, later))
    assert np.abs(found / true - 1).max() < stretch <= MOST_STRETCH
    both = np.vstack([earlier, later]) / [scale, 1, 1, 1, 1]
    assert (masses >= np.sum(basis(both)[len(earlier) :] ** 2, axis=1)).all()


def changed(rows, where, value):
    rows[where] = value
    return rows


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (rows_with(1e7), rows_with(1e7, 1)),
        (rows_with(0), rows_with(1e4, 1)),
        (rows_with(0, n=4), rows_with(0, 1)),
        (changed(rows_with(0), np.s_[:, 0], 0), rows_with(0, 1)),
        (rows_with(0), changed(rows_with(0, 1), np.s_[:, 0], 0)),
        (rows_with(0), changed(rows_with(0, 1), 7, 1e9)),
        (rows_with(0), changed(rows_with(0, 1), (7, 1), np.nan)),
        (rows_with(0), rows_with(0, 1) * 1e-160),
        (rows_with(0), rows_with(0, 1) * 1e160),
    ],
)
def test_rows_that_whitening_would_spoil_are_left_to_qr(earlier, later):
    assert whitened(later, earlier) is None


def test_a_stream_whitens_and_its_bound_stays_tight():
    rows, stream = rows_with(30, n=30_000), Stream(30)
    for block in np.split(rows, 6):
        stream.update(block[:, :-1], block[:, -1])
    factors = stream.__getstate__()["reservoir"]["factors"].values()
    assert any(factor["stretch"] for factor in factors)  # QR has none
    c = stream.build("refined")[0]
    assert certify(rows[:, :-1], rows[:, -1], c) <= c.bound < 1 + 1e-7


@pytest.mark.parametrize("gap", [1e-3, 1e-5, 1e-8, 1e-10])
def test_weak_directions_of_a_gram_matrix_are_measured_again(gap):
    A, b = heavy_tailed(3000, 8)
    A[:, 1], A[:, 3] = A[:, 0] + gap * A[:, 1], A[:, 2] - A[:, 4]
    factor = Factor.of(Rows(A, b), try_gram=True)
    Q = np.c_[A, b] @ factor.joint_basis
    assert factor.from_gram
    assert Q.shape[1] == 8
    assert np.linalg.cond(Q) ** 2 <= min(factor.slack(), 1 + 1e-8 + 1e-14 / gap)


def test_the_pool_does_not_depend_on_the_basis():
    rows = Rows(*heavy_tailed(20_000, 30))
    by_qr, by_gram = (Factor.of(rows, try_gram=gram) for gram in (False, True))
    assert not np.allclose(by_qr.joint_basis, by_gram.joint_basis)
    first, second = (joint_frame(rows, factor).spread(1000)[0] for factor in (by_qr, by_gram))
    assert first.tolist() == second.tolist()
    assert 500 < len(first) <= 1010
