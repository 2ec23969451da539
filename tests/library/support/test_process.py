"""The library leaves the caller's process as it found it, and keeps within its limits."""

import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse
from problems import gaussian
from threadpoolctl import threadpool_info, threadpool_limits
from watched import Stored, reading_threads

import coreset


def python(code, **variables):
    """Run it in a new process, beside the tests' helpers."""
    options = {"env": os.environ | variables, "cwd": Path(__file__).parents[2]}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, **options)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode()


def counts():
    """The threads of each BLAS whose limit is for the whole process."""
    shared = (pool for pool in threadpool_info() if pool.get("threading_layer") == "pthreads")
    return [pool["num_threads"] for pool in shared]


def on_another_thread(function, *arguments):
    with ThreadPoolExecutor(1) as other:
        return other.submit(function, *arguments).result()


def start_and_pause(executor):
    """Leave a call waiting inside the library, and return a function that lets it finish."""
    inside, resume = threading.Event(), threading.Event()

    def pause(part):
        inside.set()
        resume.wait(60)

    call = executor.submit(coreset.rank, Stored(np.eye(2), pause))
    assert inside.wait(60)
    return lambda: resume.set() or call.result()


def test_threads_are_restored_when_the_first_caller_in_is_not_the_last_out():
    coreset.rank(np.eye(2))  # every BLAS is loaded now
    # threadpoolctl ignores other threads for as long as the one that set a limit lives.
    limit, pools = on_another_thread(threadpool_limits, 2, "blas"), len(counts())
    try:
        with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
            finish_first, finish_second = start_and_pause(first), start_and_pause(second)
            finish_first()
            meanwhile = counts()
            finish_second()
            assert (meanwhile, counts()) == ([1] * pools, [2] * pools)
            with threadpool_limits(1):  # nobody still owns the limit
                assert counts() == [1] * pools
    finally:
        on_another_thread(limit.restore_original_limits)


def test_a_limit_per_thread_is_set_and_lifted_by_each_thread(pretend_blas):
    class PerThread(threading.local):
        internal_api, num_threads = "mkl", 4

        def set_num_threads(self, count):
            self.num_threads = count

    def visit():
        inside = set()
        coreset.rank(Stored(np.eye(2), lambda part: inside.add(pool.num_threads)))
        return reading_threads(4), inside, pool.num_threads

    pretend_blas(pool := PerThread())
    visits = []
    coreset.rank(Stored(np.eye(2), lambda part: visits.append(on_another_thread(visit))))
    assert (visits, pool.num_threads) == ([(4, {1}, 4)], 4)


def test_importing_cvxpy_first_costs_no_threads():
    code = """
import cvxpy, threadpoolctl, watched
with threadpoolctl.threadpool_limits(2):
    print(watched.reading_threads(2))
"""
    assert int(python(code, VECLIB_MAXIMUM_THREADS="2")) == 2


def test_a_blas_that_cannot_be_asked_gets_the_cores(pretend_blas, monkeypatch):
    scs = SimpleNamespace(internal_api="openblas", threading_layer="disabled", num_threads=1)
    pretend_blas(scs)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(6), raising=False)
    for name in ("VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    assert reading_threads(6) == 6
    monkeypatch.setenv("VECLIB_MAXIMUM_THREADS", "3")
    assert reading_threads(3) == 3


def test_solving_on_several_threads_leaves_the_warning_filters_alone():
    A, b = gaussian()
    radii = np.linspace(0.1, 0.5, 24)

    def length(radius):
        domain = coreset.domains.Convex(lambda x: [cp.norm(x) <= radius])
        return np.linalg.norm(coreset.solve(A, b, domain=domain))

    length(0.1)  # imports may add filters
    before = list(warnings.filters)
    with ThreadPoolExecutor(3) as pool:
        np.testing.assert_allclose(list(pool.map(length, radii)), radii, rtol=1e-8)
    assert warnings.filters == before


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/jobs/7", {"jobs/7/memory.max": "max", "jobs/memory.max": "50000000"}),
        ("0::/", {"memory.max": "50000000"}),
        ("3:cpu:/\n4:memory:/docker/a", {"memory/memory.limit_in_bytes": "50000000"}),
    ],
)
def test_the_guard_reads_control_groups(membership, files, control_groups):
    for name, text in (files | {"cgroup": membership}).items():
        (control_groups / name).parent.mkdir(parents=True, exist_ok=True)
        (control_groups / name).write_bytes(f"{text}\n".encode())
    assert coreset.rank(scipy.sparse.eye_array(100)) == 100
    with pytest.raises(ValueError, match=r"0.05 GB \(this container or job\)"):
        coreset.rank(scipy.sparse.eye_array(1000))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
def test_the_guard_respects_the_address_space_limit():
    code = """
import resource, scipy.sparse, coreset
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))
try:
    coreset.rank(scipy.sparse.eye_array(6000))
except ValueError as error:
    print(error)
"""
    assert "left under ulimit -v" in python(code, OPENBLAS_NUM_THREADS="1")
