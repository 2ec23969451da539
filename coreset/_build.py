"""Turn the caller's request into one method's job."""

import math
import numbers
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ._choose import choose, most_rows
from ._coreset import Coreset
from ._inputs import as_block, check_choice, check_whole, positive_integer
from ._methods import METHODS
from ._methods.contract import Job, Method
from ._methods.paper import BARRIER
from ._reservoir import Reservoir, budget_for
from ._rows import Rows
from ._sparsify.loop import SEARCHES, NoAdmissibleRow
from ._sparsify.potentials import RULES
from ._stream import TRIES
from ._threads import serial_blas
from ._types import Data
from .domains import Domain, Shared, _is_unconstrained, _resolve


def build(
    A: Data,
    B: Data = None,
    size: int | None = None,
    method: str = "barrier",
    *,
    epsilon: float | None = None,
    weights: Data = None,
    domain: Domain | None = None,
    rng: Any = None,
    search: str = "working_set",
    rule: str | None = None,
    progress: bool = False,
) -> Coreset:
    """Choose a few weighted rows whose least-squares fit is almost that of all rows.

    With ℓ = rank [A, B] and r = ``size``, the default method guarantees a ratio of squared errors
    of at most ((1 + √(ℓ/r)) / (1 − √(ℓ/r)))² on every domain, and ((r + ℓ)/(r − ℓ))² on convex
    ones. It reads the data twice (Dask data once), in O(nℓ²), and then takes r steps of O(ℓ³) each.

    Parameters
    ----------
    A : (n, d)
        Array, memory map, sparse matrix, or pandas, Dask, h5py, zarr or xarray object, of any
        rank. No intercept is added. It is read in blocks and never changed.
    B : (n,) or (n, ω)
        The responses. Methods that never see them do not need them.
    size : int
        The most rows to keep (entries of B for ``lifted``). With n or more (nω for ``lifted``),
        all are kept. ``gradient`` and ``caratheodory`` need no size.
    method : str
        A key of :data:`METHODS`.
    epsilon : float
        In place of ``size``: use the least size whose bound is at most 1 + epsilon. ``refined``
        searches for few rows whose own certificate meets it, which are far fewer.
    weights : (n,)
        Non-negative weights on the squared residuals. Rows of zero weight are never kept.
    domain : Domain
        Where the coreset will be solved, if known. A convex domain, ``Unconstrained()``
        included, earns the convex bound. ``gradient`` and ``refined`` also keep its optimum.
    rng : seed or numpy.random.Generator
        For the randomized methods.
    search : "working_set" or "exhaustive"
        Score a fixed sample of rows at each step, or all rows. The guarantee is the same.
        Methods that search a pool of rows put all rows in it if this is "exhaustive".
    rule : "first", "difference", "quotient" or "cross"
        Which admissible row the paper's methods take. The guarantee is the same.
    progress : bool
        Show progress bars on standard error.

    Raises
    ------
    SizeError
        If ``size`` is too small for the method's theorem.

    References
    ----------
    Boutsidis, Drineas and Magdon-Ismail, *Near-optimal coresets for least-squares regression*.

    Examples
    --------
    >>> import coreset
    >>> rng = np.random.default_rng(0)
    >>> A, b = rng.normal(size=(10_000, 5)), rng.normal(size=10_000)
    >>> c = coreset.build(A, b, size=60)
    >>> len(c) <= 60 and coreset.ratio(A, b, c) <= coreset.certify(A, b, c) <= c.bound
    True
    """
    check_choice(method, METHODS, "method")
    check_choice(search, SEARCHES, "search")
    chosen = METHODS[method]
    size = _checked_size(chosen, size, epsilon)
    rule = _checked_rule(chosen, rule)
    rows = as_block(A, B, weights, progress)
    job = Job(rows, domain, np.random.default_rng(rng), search, rule)
    _check_domain(chosen, domain, rows.omega)
    budget = _one_pass_budget(chosen, job, size, epsilon)
    if not budget:  # this reads the weights
        check_whole(rows)
    job = replace(job, rows=_visible_rows(chosen, rows))
    with serial_blas():
        if budget:
            with suppress(NoAdmissibleRow):  # then all rows are scanned, and Theorem 1 stands
                reservoir = Reservoir.of(rows, budget)
                sampled = Job.within(reservoir, domain, rule, tries=TRIES, progress=progress)
                return choose(chosen, sampled, size, epsilon)
        return choose(chosen, job, size, epsilon)


def _one_pass_budget(method: Method, job: Job, size: int | None, epsilon: float | None) -> int:
    """The rows to hold if the data is read only once, as Dask's is for ``barrier``; or else 0."""
    if not (method is BARRIER and job.search == "working_set" and job.rows.distributed):
        return 0
    size = size or most_rows(job.rows.d + job.rows.omega, epsilon or 0, job.convex)
    return budget_for(size) if size < job.n else 0


def _check_domain(method: Method, domain: Domain | None, omega: int) -> None:
    """Refuse to attach a bound to a domain on which it does not hold."""
    covered, scope = {
        "any": (True, ""),
        "shared": (omega == 1 or isinstance(domain, Shared | None), "Shared(...) domains"),
        "one convex": (_resolve(domain).convex, "convex domains"),
        "unconstrained": (_is_unconstrained(domain), "problems without constraints"),
    }[method.domains]
    if method.deterministic and not covered:
        raise ValueError(
            f"{method.name!r} guarantees nothing on {domain}, only on {scope}; "
            "'barrier' and 'caratheodory' cover every domain"
        )


def _checked_size(method: Method, size: int | None, epsilon: float | None) -> int | None:
    if epsilon is None:
        if size is None and not method.exact:
            raise ValueError("give size= (the most rows to keep) or epsilon= (the most excess)")
        return None if size is None else positive_integer(size, "size")
    if size is not None:
        raise ValueError("give size= or epsilon=, not both")
    if not isinstance(epsilon, numbers.Real):
        raise TypeError(f"epsilon must be a number, not {epsilon!r}")
    if not 0 < epsilon < math.inf:
        raise ValueError(f"epsilon must be positive and finite, not {epsilon}")
    if not method.deterministic:
        raise ValueError(f"{method.name!r} has no proven bound to meet epsilon with; give size=")
    return None


def _checked_rule(method: Method, rule: str | None) -> str:
    if rule is None:
        return method._default_rule
    check_choice(rule, RULES, "rule")
    if not method._default_rule:
        raise ValueError(f"{method.name!r} has no choice among admissible rows; omit rule=")
    return rule


def _visible_rows(method: Method, rows: Rows) -> Rows:
    """The data as the method may see it."""
    if not method.sees_b:
        rows.check_finite(design=False)
        return rows.without_responses()
    if rows.B is None:
        raise ValueError(
            f"{method.name!r} needs the responses B; 'agnostic' and 'leverage' do without them"
        )
    return replace(rows, averaged=method.domains == "shared")
