"""Choose the coreset: among all rows if they are in memory, or else among a reservoir's."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .. import Coreset, build, certify
from .._certify import certificate
from .._choose import choose, choose_without_rereading, most_rows
from .._factor import Factor
from .._frame import joint_frame
from .._inputs import as_rows
from .._methods.contract import Job, Method
from .._reservoir import budget_for
from .._rows import Rows
from .._solve import coreset_rows
from .._sparsify.loop import NoAdmissibleRow
from .._stream import STREAMED_METHODS
from ..domains import Domain
from ..files._held import Piece, originals
from ..files._scan import Account, Scanner
from ._console import notify
from ._holder import Holder, Spread

#: A sample that does not suffice is drawn again, so many times larger, up to so many draws in all.
GROWTH, MOST_DRAWS = 4, 3


@dataclass(frozen=True)
class Wish:
    """What the user asks of the coreset."""

    method: Method
    size: int | None
    epsilon: float | None
    domain: Domain
    seed: int
    cells: bool  # whether the file's own cells of the chosen rows are needed
    progress: bool

    @property
    def streamed(self) -> bool:
        return self.method.name in STREAMED_METHODS

    def budget(self, columns: int, least: int = 0) -> int:
        """The rows that a reservoir needs, if [A, B] has so many columns."""
        size = self.size or most_rows(columns, self.epsilon or 0, self.domain.convex)
        if self.epsilon and self.method._select_within:  # With so many rows it is exact.
            size = min(size, columns * (columns + 1) // 2 + 1)
        return max(budget_for(size), least)


@dataclass(frozen=True)
class Choice:
    rows: Rows  # those in memory
    coreset: Coreset  # by position among them
    originals: Piece  # of the coreset's rows
    factor: Factor  # of all rows, like the rest
    spread: Spread
    certificate: Callable[[bool], float]  # given whether it is for convex domains


def choose_rows(scanner: Scanner, wish: Wish) -> tuple[Account, Choice]:
    """Read the files, tell their notices, and choose. Too poor a sample is drawn again."""
    least = 0
    for draw in range(MOST_DRAWS):
        budget = partial(wish.budget, least=least) if wish.streamed else None
        holder, account = scanner.scan(partial(Holder, budget, wish.cells))
        for notice in [] if draw else account.notices:
            notify(notice)
        if holder.reservoir is None:
            return account, _among_all(holder, account, wish)
        holder.fold()
        planned, needed = holder.reservoir.budget, wish.budget(holder.reservoir.cells.shape[1])
        if 2 * planned < needed:  # With --epsilon, late categories call for more rows.
            least = needed
            continue
        with suppress(NoAdmissibleRow):
            return account, _among_sampled(holder, account, wish, choose)
        if not scanner.repeatable:
            break
        least = GROWTH * planned
    notify(
        "the rows kept while reading did not suffice for the method's theorem, so the bound is "
        "the certificate of the rows chosen"
    )
    return account, _among_sampled(holder, account, wish, choose_without_rereading)


def _among_all(holder: Holder, account: Account, wish: Wish) -> Choice:
    A, B, weights = holder.stacked(account.features.order)
    holder.pieces = [piece._replace(A=None) for piece in holder.pieces]
    chosen = build(
        A,
        B,
        wish.size,
        method=wish.method.name,
        epsilon=wish.epsilon,
        weights=weights,
        rng=wish.seed,
        domain=wish.domain,
        progress=wish.progress,
    )
    certified = B.mean(axis=1) if wish.method.domains == "shared" and B.ndim > 1 else B
    factor = Factor.of(rows := as_rows(A, B, weights))
    kept = originals(holder.pieces, chosen.indices)
    proven = partial(certify, A, certified, chosen, weights=weights)
    return Choice(rows, chosen, kept, factor, holder.spread, proven)


def _among_sampled(
    holder: Holder, account: Account, wish: Wish, chooser: Callable[..., Coreset]
) -> Choice:
    assert holder.reservoir is not None
    reservoir = holder.reservoir.with_columns(account.features.order)
    job = Job.within(reservoir, wish.domain, wish.method._default_rule, progress=wish.progress)
    rows = job.rows
    chosen = chooser(wish.method, job, wish.size, wish.epsilon)
    kept = holder.originals_at(chosen.indices)
    local = np.searchsorted(reservoir.positions, chosen.indices)
    chosen = replace(chosen, indices=local, n=rows.n)
    vectors = joint_frame(coreset_rows(chosen, rows), job.factor).vectors(np.arange(len(local)))

    def proven(convex: bool) -> float:
        return certificate(vectors, convex) * job.factor.slack()  # as `certify` finds it

    return Choice(rows, chosen, kept, job.factor, holder.spread, proven)
