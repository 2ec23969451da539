"""What makes the command start and end sooner. It changes the process, so no library may do it."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def importing() -> Iterator[None]:
    """Modules hold no garbage, so the collector need not search them, now or at the exit."""
    # SciPy's BLAS is not loaded yet. Its idle threads would spin for a tenth of a second.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    gc.disable()
    try:
        yield
        _keep_arrow_from_importing_pandas()
    finally:
        gc.freeze()
        gc.enable()
        atexit.register(gc.freeze)


class _NoPandas:
    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def _keep_arrow_from_importing_pandas() -> None:
    """Arrow looks for pandas once, with its first array, and the import takes longer than its own.

    pandas can still be imported afterwards, but Arrow must then be given arrays and not series.
    """
    import pyarrow as pa

    sys.meta_path.insert(0, _NoPandas)
    try:
        pa.array([0]).to_numpy()
    finally:
        sys.meta_path.remove(_NoPandas)
