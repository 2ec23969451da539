"""The quick passes, against plain dense linear algebra."""

import numpy as np
import pytest
from problems import basis, heavy_tailed
from watched import Stored, watched_sparse

import coreset


@pytest.mark.parametrize("method", ["barrier", "leverage", "caratheodory"])
def test_thin_sparse_data_is_never_made_dense(method):
    rng = np.random.default_rng(0)
    levels = np.eye(14)[rng.integers(14, size=20_000)]
    A = np.c_[levels, np.ones(20_000), np.zeros(20_000)]  # a dummy trap and an empty column
    b, w = rng.normal(size=20_000), rng.random(20_000)
    cells = []
    thin = watched_sparse(A, lambda part: cells.append(part.size))
    c = coreset.build(thin, b, 130, method, weights=w, rng=0)
    assert max(cells, default=0) < A.size / 10
    Q = basis(np.sqrt(w)[:, None] * np.c_[levels, b])[c.indices] / np.sqrt(w[c.indices, None])
    assert np.linalg.cond(Q.T * c.weights @ Q) <= (c.bound or 30)


def test_a_column_whose_squares_underflow_still_counts():
    A, b = heavy_tailed(300, 6)
    A[:, 2] *= 1e-200
    assert coreset.rank(A, b) == 7
    A[:, 2] = 1e-200 * A[:, 1]
    assert coreset.rank(A, b) == 6


@pytest.mark.parametrize("n", [4000, 5000], ids=["from_all_rows", "from_a_pool"])
@pytest.mark.parametrize("kind", ["heavy_tailed", "signs"])
def test_caratheodory_with_several_panels_of_null_vectors(kind, n):
    A, b = heavy_tailed(n, 15)
    A, b = (np.sign(A), np.sign(b)) if kind == "signs" else (A, b)
    heights = []
    c = coreset.build(Stored(A, lambda part: heights.append(len(part))), b, method="caratheodory")
    if n > 4096:  # Falling back on all rows takes a third pass, and would hide a fault in the pool.
        assert sum(heights) == 2 * n + len(c)
    Q = basis(A, b)[c.indices]
    assert len(c) <= 137
    np.testing.assert_allclose(Q.T * c.weights @ Q, np.eye(16), atol=1e-11)
