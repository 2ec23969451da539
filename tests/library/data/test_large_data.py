"""Memory maps, float32, sparse matrices and Dask arrays; threads and progress."""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster
from problems import awkward, basis, heavy_tailed, plain_ratio, sampled_gram
from threadpoolctl import threadpool_info, threadpool_limits
from watched import fetched_heights, watched_sparse

import coreset
from coreset import METHODS, domains


@pytest.fixture(autouse=True)
def pools_of_a_few_rows(small_pools, small_reservoir):
    small_pools(256)
    small_reservoir(256)


@pytest.mark.parametrize("method", METHODS)
def test_containers_give_the_same_coreset_in_blocks(method, tmp_path, small_blocks):
    small_blocks(600)
    A, B = (part.astype(np.float32) for part in heavy_tailed(3000, 4, omega=2))
    A[np.abs(A) < 0.3] = 0
    np.save(tmp_path / "A.npy", A)
    heights = []
    sparse = watched_sparse(A, lambda part: heights.append(len(part)))
    expected = coreset.build(A.astype(float), B.astype(float), 60, method, rng=0)
    solution = coreset.solve(A.astype(float), B.astype(float), expected)
    for stored in (np.load(tmp_path / "A.npy", mmap_mode="r"), sparse):
        assert coreset.build(stored, B, 60, method, rng=0) == expected
        np.testing.assert_array_equal(coreset.solve(stored, B, expected), solution)
        assert coreset.ratio(stored, B, expected) >= 1 - 1e-12
    assert max(heights) < 1500


@pytest.mark.parametrize("kind", ["dummy_trap", "timestamps", "exact", "nearly_exact"])
def test_ranks_survive_many_rows(kind):
    A, B, rank = awkward(kind, n=400_000)
    assert (coreset.rank(A), coreset.rank(A, B)) == (rank, rank + 2 * (kind != "exact"))


def test_the_result_does_not_depend_on_threads_and_they_are_restored(small_blocks):
    small_blocks(600)
    A, b = heavy_tailed(5000)
    results = []
    for threads in (1, 2):
        coreset.rank(A)  # every BLAS is loaded now
        with threadpool_limits(threads):
            before = threadpool_info()
            with ThreadPoolExecutor(3) as pool:
                results += pool.map(lambda _: coreset.build(A, b, 50), range(3))
            with pytest.raises(coreset.SizeError):
                coreset.build(A, b, 2)
            assert threadpool_info() == before
    assert all(c == results[0] for c in results)


def test_a_module_that_another_thread_is_still_importing_is_waited_for(tmp_path):
    """Dask's workers import scipy.sparse while their first task runs. Here xarray is as slow."""
    (tmp_path / "xarray.py").write_text("import time; time.sleep(0.3); DataArray = int", "utf-8")
    code = """
import sys, threading, time, coreset
coreset.rank([[1]])
threading.Thread(target=__import__, args=["xarray"]).start()
while "xarray" not in sys.modules:
    time.sleep(0.001)
assert coreset.rank([[1]]) == 1
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, timeout=120)


def test_progress_is_shown_on_request_only(capsys):
    coreset.build(*heavy_tailed(), 30)
    assert capsys.readouterr().err == ""
    coreset.build(*heavy_tailed(), 30, progress=True)
    assert "steps" in capsys.readouterr().err


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **options) as workers, Client(workers) as c:
        yield c


@pytest.mark.xdist_group("cluster")
class TestOnACluster:
    A, B = heavy_tailed(6000, 4, omega=2)

    def distributed(self):
        """A and B are cut differently, and A has an empty chunk and split columns."""
        chunks = ((1000, 0, 7, 4993), (3, 1))
        return da.from_array(self.A, chunks=chunks), da.from_array(self.B, chunks=2500)

    @pytest.mark.parametrize("method", METHODS)
    def test_indices_are_global_and_the_guarantee_holds(self, cluster, method):
        A, B = self.distributed()
        domain = domains.Shared() if method == "multi_objective" else None
        options = {"domain": domain, "norm": METHODS[method].norms[0]}
        with fetched_heights(cluster.get) as heights:
            c = coreset.build(A, B, 80, method, rng=0)
            measured = coreset.ratio(A, B, c, **options)
        assert max(heights) < 1200  # this process saw no more than a pool
        assert c.indices.max() > 1007
        assert measured == pytest.approx(coreset.ratio(self.A, self.B, c, **options))
        assert c.bound is None or measured <= c.bound + 1e-9

    def test_against_plain_numpy(self, cluster):
        A, B = self.distributed()
        c = coreset.build(A, self.B, 12, search="exhaustive")
        assert coreset.ratio(A, B, c) == pytest.approx(plain_ratio(self.A, self.B, c))
        kappa = np.linalg.cond(sampled_gram(basis(self.A, self.B), c))
        assert coreset.certify(A, B, c) == pytest.approx(kappa)
        assert kappa <= c.bound
        w = np.linspace(1, 4, 6000)
        expected = np.linalg.lstsq(self.A * w[:, None], self.B * w[:, None])[0]
        np.testing.assert_allclose(coreset.solve(A, B, weights=da.from_array(w**2, 999)), expected)

    def test_a_nan_is_located(self, cluster):
        A, B = self.distributed()
        A[4321, 1] = np.nan
        with pytest.raises(ValueError, match="NaN at row 4321, column 1"):
            coreset.build(A, B, 50)

    @pytest.mark.parametrize("ask", [{"size": 40}, {"epsilon": 9}])
    def test_barrier_reads_its_source_once(self, cluster, ask, tmp_path):
        def read(chunk):
            tempfile.NamedTemporaryFile(dir=tmp_path, delete=False).close()
            return chunk

        data = np.c_[self.A, self.B, np.linspace(1, 2, 6000)]
        source = da.from_array(data, (1000, 7)).map_blocks(read, meta=data[:0, :0])
        c = coreset.build(source[:, :4], source[:, 4:6], weights=source[:, 6], **ask)
        assert len(list(tmp_path.iterdir())) == 6
        assert coreset.certify(self.A, self.B, c, weights=data[:, 6]) <= c.bound <= 10
