"""A least-squares problem read from a file."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Table:
    """The usable rows of a file, as :func:`read` returns them.

    Attributes
    ----------
    A : (n, d) float64 array, or CSR array if the file is sparse or a column is categorical
        The features, followed by a column of ones if there is an intercept.
    B : (n,) array for one target, else (n, omega)
    weights : (n,) positive array or None
    features : list of str
        The file's names for the columns of ``A``, and ``column=category`` for one-hot features.
        The intercept is not among them.
    targets : list of str
    rows_read : int
        The file's data rows, used or not. Headers, comments, empty rows, totals and skipped rows do
        not count.
    row_numbers : (n,) int64 array
        Which data row each row of ``A`` is, counted from 1. Skipped rows and totals within the
        table keep their numbers, so that the others' still point into it.
    notices : list of str
        What was left out or assumed, one line each.
    """

    A: np.ndarray | sparse.csr_array
    B: np.ndarray
    weights: np.ndarray | None
    features: list[str]
    targets: list[str]
    rows_read: int
    row_numbers: np.ndarray
    notices: list[str]

    def __repr__(self) -> str:
        return (
            f"<Table: {len(self.row_numbers)} of {self.rows_read} rows, "
            f"{len(self.features)} features, targets {self.targets}>"
        )
