"""One pass: the same rows whatever the blocks, in bounded memory, with a bound for all rows."""

import itertools
import pickle

import dask
import dask.array as da
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from problems import AWKWARD, awkward, basis, gaussian, heavy_tailed, sampled_gram
from statsmodels.datasets import randhie
from watched import fetched_heights

import coreset
from coreset import Stream, bounds, certify, domains

CAPACITY = 4096  # the rows in a reservoir, for any size up to 512


def streamed(A, B, size, cuts=(), weights=None):
    stream = Stream(size)
    for start, stop in itertools.pairwise([0, *cuts, len(A)]):
        stream.update(
            A[start:stop], B[start:stop], None if weights is None else weights[start:stop]
        )
    return stream


def positions_held(stream):
    """From the documented pickle. A merge takes in the rows that were still waiting."""
    settled = Stream(stream.size)
    settled.merge(stream)
    return settled.__getstate__()["reservoir"]["positions"]


def splitmix64(count):
    """The generator's first outputs from a state of zero, in Python's own integers."""
    for step in range(1, count + 1):
        z = step * 0x9E3779B97F4A7C15 % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield z ^ z >> 31


def test_the_rows_held_are_those_whose_mark_is_below_their_chance():
    assert list(splitmix64(2)) == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]  # as published
    n = 30_000
    A, b = heavy_tailed(n)
    w = np.random.default_rng(0).integers(3, size=n)
    leverages = np.sum(basis(np.sqrt(w)[:, None] * np.c_[A, b]) ** 2, axis=1)
    marks = np.array([z / 2**64 for z in splitmix64(n)])
    expected = np.flatnonzero(marks < CAPACITY * leverages / 5).tolist()
    for cuts in ((), range(1, 9000, 13), range(0, n, CAPACITY + 1), (0, 0, n - 1)):
        assert positions_held(streamed(A, b, 20, cuts, w)).tolist() == expected


@pytest.mark.parametrize("method", ["barrier", "refined"])
@pytest.mark.parametrize("kind", AWKWARD)
def test_the_bound_holds_for_all_rows_on_awkward_data(kind, method):
    A, B, _ = awkward(kind, n=20_000)
    c, A_kept, B_kept = streamed(A, B, 14, range(0, 20_000, 2300)).build(method)
    assert (len(c) <= 14, c.n, c.method) == (True, 20_000, method)
    np.testing.assert_array_equal(np.c_[A_kept, B_kept], np.c_[A, B][c.indices])
    assert coreset.ratio(A, B, c, domains.NonNegative()) <= certify(A, B, c) <= c.bound
    assert c.bound <= bounds.barrier(coreset.rank(A, B), 14) * 1.01


def test_a_convex_domain_earns_the_convex_bound_and_the_fit():
    A, b = heavy_tailed(9000, 9)
    stream, domain = streamed(A, b, 40, [5000]), domains.NonNegative()
    assert stream.build(domain=domain)[0].bound == bounds.convex(10, 40)
    assert coreset.ratio(A, b, stream.build("refined", domain=domain)[0], domain) < 1 + 1e-10


@pytest.mark.parametrize("by_response", [False, True])
@pytest.mark.parametrize("size", [48, 120])
def test_it_is_about_as_good_as_two_passes(size, by_response):
    data = randhie.load_pandas()
    order = np.argsort(data.endog.to_numpy() * by_response, kind="stable")
    A, b = data.exog.to_numpy(float)[order], data.endog.to_numpy(float)[order]
    A = np.c_[A, np.ones(len(b)), np.arange(len(b)) > len(b) - 50]  # one column is zero until late
    c = streamed(A, b, size, range(0, len(b), 3000)).build()[0]
    assert certify(A, b, c) - 1 <= 1.25 * (certify(A, b, coreset.build(A, b, size)) - 1)


def test_wide_data_too_gets_the_best_of_several_pools(first_pool_only):
    """The first pool is sometimes the best, so one table proves nothing."""
    tables = (np.random.default_rng(seed).standard_t(3, (6000, 115)) for seed in range(6))
    for table in tables:
        A, b = table[:, :-1], table[:, -1]
        stream = streamed(A, b, 460)
        best = certify(A, b, stream.build()[0])
        first = certify(A, b, first_pool_only(stream.build)[0])
        assert best <= first * (1 + 1e-9)
        if best < first * (1 - 1e-6):
            return
    pytest.fail("no later pool was ever better than the first")


def test_every_kind_of_block_and_reused_memory():
    A, b = heavy_tailed(25_000)
    expected = streamed(A, b, 30).build()[0]
    kinds = [np.copy, scipy.sparse.csc_array, pd.DataFrame, lambda x: da.from_array(x, 700), list]
    for height in (1000, 5000):
        stream, buffer = Stream(30), np.empty(height)
        for kind, start in zip(itertools.cycle(kinds), range(0, 25_000, height)):
            buffer[:] = b[start : start + height]
            stream.update(kind(A[start : start + height]), buffer[:, None] if start else buffer)
        c, _, b_kept = stream.build()
        assert c.indices.tolist() == expected.indices.tolist()
        np.testing.assert_allclose(c.weights, expected.weights)
        assert b_kept.tolist() == b[c.indices].tolist()


def test_pickled_streams_merge_in_order_and_go_on():
    A, B = heavy_tailed(60_000, omega=2)
    parts = [streamed(A[i : i + 1000], B[i : i + 1000], 30) for i in range(0, 50_000, 1000)]
    stream = Stream(30)
    for part in [*parts, Stream(30)]:
        stream.merge(pickle.loads(pickle.dumps(part)))
    early = stream.build()[0]
    assert certify(A[:50_000], B[:50_000], early) <= early.bound == bounds.barrier(6, 30)
    stream.update(A[50_000:], B[50_000:])
    c, A_kept, _ = stream.build()
    assert (stream.n, parts[0].n) == (60_000, 1000)
    np.testing.assert_array_equal(A_kept, A[c.indices])
    assert np.linalg.cond(sampled_gram(basis(A, B), c)) <= c.bound


def test_memory_does_not_grow_with_the_rows():
    block = gaussian(5000)
    updated, merged, sizes = Stream(20), Stream(20), []
    for count in range(1, 65):
        updated.update(*block)
        merged.merge(streamed(*block, 20))  # every one of these favours the same positions
        if count in (4, 64):
            sizes.append([len(pickle.dumps(stream)) for stream in (updated, merged)])
    np.testing.assert_allclose(sizes[1], sizes[0], rtol=0.25)
    assert len(set(positions_held(merged) % 5000)) > 1000


@pytest.mark.filterwarnings("error")
def test_ranks_are_right_on_many_sorted_and_repeated_rows():
    level = np.sort(np.random.default_rng(0).integers(0, 3, 600_000))
    A, b = np.c_[np.eye(3), np.ones(3)][level], np.array([9.99, 19.99, 4.5])[level]
    c = streamed(A, b, 12, range(0, len(b), 5000)).build()[0]
    assert (c.bound, coreset.ratio(A, b, c)) == (bounds.barrier(3, 12), 1)


@pytest.mark.parametrize("height", [10, 5000])
def test_a_bad_block_leaves_the_stream_as_it_was(height):
    A, b = gaussian(5000)
    stream = streamed(A, b, 20, [4500])
    before = pickle.dumps(stream)
    A, b = A[:height], b[:height]
    hole = np.where(np.arange(height) == 7, np.nan, b)
    for block, message in [
        ((A, hole), "B contains NaN at row 7"),
        ((A[:, 1:], b), "A has 3 columns here, and had 4 before"),
        ((A, A), "B has 4 columns here, and had 1 before"),
        ((A, b[1:]), "B must have shape"),
        ((A, b, -np.ones(height)), "must not be negative"),
        ((A, None), "B is required"),
        ((np.full_like(A, 1.7e308), b), "overflows"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            stream.update(*block)
    for other, message in [(Stream(21), "sizes 20 and 21"), (streamed(A, A, 20), "4 columns")]:
        with pytest.raises(ValueError, match=message):
            stream.merge(other)
    assert pickle.dumps(stream) == before


def test_tables_must_keep_their_columns():
    table, stream = pd.DataFrame({"u": [1.0, 2], "v": [3.0, 5]}), Stream(5)
    for block in (table.to_numpy(), table, table.to_numpy()):
        stream.update(block, [1, 2])
    with pytest.raises(ValueError, match="A has the column 'v' where it had 'u' before"):
        stream.update(table[["v", "u"]], [1, 2])


def test_dask_data_is_not_held_when_every_row_is_kept():
    A, b = gaussian()
    with fetched_heights(dask.get) as heights:
        for ask in ({"size": 400}, {"epsilon": 1e-3}):
            assert len(coreset.build(da.from_array(A, 150), b, **ask)) == 400
    assert max(heights) <= 5  # a factor


def test_small_streams():
    A, b = gaussian(6)
    with pytest.raises(ValueError, match="has seen no rows"):
        Stream(5).build()
    with pytest.raises(ValueError, match="choose from barrier, refined"):
        streamed(A, b, 6).build("leverage")
    with pytest.raises(coreset.SizeError, match="at least 6"):
        streamed(A, b, 5).build()
    c = streamed(A, b, 6, [1, 2], np.arange(6)).build()[0]
    assert (c.indices.tolist(), c.weights.tolist(), c.bound) == ([*range(1, 6)],) * 2 + (1,)


@pytest.fixture
def too_few_rows_held(small_reservoir):
    """A reservoir of the usual capacity all but never lacks an admissible row."""
    small_reservoir(12, grows=False)


def test_without_an_admissible_row_the_bound_is_the_certificate(too_few_rows_held):
    A, b = gaussian(2000, 5)
    c = streamed(A, b, 1000).build()[0]
    assert bounds.barrier(6, 1000) < c.bound == pytest.approx(certify(A, b, c))


def test_dask_data_is_then_scanned_again(too_few_rows_held):
    A, b = gaussian(2000, 5)
    c = coreset.build(da.from_array(A, 700), b, 1000)
    assert certify(A, b, c) <= c.bound == bounds.barrier(6, 1000)


@pytest.mark.parametrize("n", [5, 5000])
def test_weights_that_are_all_zero_are_named(n):
    with pytest.raises(ValueError, match="weights are all zero"):
        streamed(*gaussian(n), 20, weights=np.zeros(n)).build()
