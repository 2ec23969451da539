"""Data that tells how the library reads it."""

import io
import pickle
import threading
import time
from contextlib import contextmanager, suppress

import numpy as np
import scipy.sparse

import coreset


class Stored:
    """An array as h5py offers one, which calls ``on_read`` with each part that is read."""

    def __init__(self, array, on_read):
        self.array, self.on_read = array, on_read
        self.shape, self.dtype = array.shape, array.dtype

    def __getitem__(self, rows):
        self.on_read(part := self.array[rows])
        return part


def watched_sparse(array, on_read):
    """A COO matrix that calls ``on_read`` with each part of it that is made dense."""

    class Watched:
        def toarray(self, *given, **options):
            on_read(part := super().toarray(*given, **options))
            return part

    class Csr(Watched, scipy.sparse.csr_array):
        """SciPy gives slices the class of the whole."""

    class Coo(Watched, scipy.sparse.coo_matrix):
        def tocsr(self, copy=False):
            return Csr(super().tocsr(copy))

    return Coo(array)


@contextmanager
def fetched_heights(get):
    """The height of each matrix that comes back to the caller from the Dask scheduler ``get``."""
    import dask

    heights = []

    class Finder(pickle.Pickler):
        def reducer_override(self, value):
            if isinstance(value, np.ndarray) and value.ndim == 2:
                heights.append(len(value))
            return NotImplemented

    def watched_get(*given, **options):
        Finder(io.BytesIO()).dump(results := get(*given, **options))
        return results

    with dask.config.set(scheduler=watched_get):
        yield heights


def reading_threads(expected):
    """How many threads a pass spends on a long array. The first reads wait for so many."""
    threads, enough = set(), threading.Event()

    def wait_and_stop(part):
        threads.add(threading.get_ident())
        if len(threads) >= expected:
            time.sleep(0.1)  # for any further thread to show itself
            enough.set()
        enough.wait(10)
        enough.set()
        raise InterruptedError

    with suppress(InterruptedError):
        coreset.rank(Stored(np.broadcast_to(1.0, (10**8, 1)), wait_and_stop))
    return len(threads)
