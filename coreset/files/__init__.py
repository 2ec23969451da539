"""Read a least-squares problem from a user's file; docs/files.md describes the formats."""

# `formats` turns a file into blocks of typed columns, with the guesses of `sniff`, and `design`
# turns those blocks into rows of A, B and weights. `_scan` drives both, for `read` and the command.

from ._read import read
from ._table import Table

__all__ = ["Table", "read"]
