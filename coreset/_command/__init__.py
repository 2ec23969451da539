"""The `coreset` command; docs/command.md is its manual."""

import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from functools import cache

from ._arguments import parse
from ._console import complain, notify
from ._startup import importing

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status. Without ``argv`` it owns the process."""
    arguments = parse(sys.argv[1:] if argv is None else argv)
    try:
        with importing() if argv is None else nullcontext():
            from ._run import run  # after parsing, so that --help need not wait for the readers

        with warnings.catch_warnings():
            notify_once = cache(notify)  # Each pass over the rows may warn of the same thing.
            warnings.showwarning = lambda message, *_, **__: notify_once(str(message))
            warnings.simplefilter("always", UserWarning)
            run(arguments)
    except KeyboardInterrupt:
        complain("interrupted")
        return 130
    except MemoryError:
        complain("out of memory; use fewer rows or columns")
    except (ValueError, OSError, ArithmeticError, RuntimeError) as error:
        complain(str(error))
    except Exception as error:
        complain(f"unexpected {type(error).__name__}: {error}; please report this as a bug")
    else:
        return 0
    return 1
