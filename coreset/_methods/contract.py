"""What a method is given, and what it declares."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from .._certify import certificate
from .._factor import Factor
from .._frame import joint_frame
from .._reservoir import Reservoir
from .._rows import Rows
from .._solve import minimise
from .._types import Floats, Norm, Selection
from ..domains import Domain


@dataclass(frozen=True, eq=False)
class Job:
    """One call of ``build``."""

    rows: Rows
    domain: Domain | None
    rng: np.random.Generator
    search: str
    rule: str
    reservoir: Reservoir | None = None  # if ``rows`` is only its sample of the data
    tries: int = 1  # the most working sets that ``barrier`` may try in that sample

    @classmethod
    def within(
        cls,
        reservoir: Reservoir,
        domain: Domain | None,
        rule: str,
        *,
        tries: int = 1,
        progress: bool = False,
    ) -> "Job":
        """With the reservoir's rows as the candidates, judged against the factor of all rows."""
        rows = replace(reservoir.sample(), progress=progress)
        unused = np.random.default_rng(0)  # Only deterministic methods can work on a reservoir.
        return cls(rows, domain, unused, "working_set", rule, reservoir, tries)

    @property
    def n(self) -> int:
        return (self.reservoir or self.rows).n

    @property
    def convex(self) -> bool:
        """Whether the caller has named a convex domain, and so earned the convex bound."""
        return self.domain is not None and self.domain.convex

    @cached_property
    def factor(self) -> Factor:
        if self.reservoir:
            (factor := self.reservoir.factor()).warn_of_close_call()
        else:
            factor = Factor.of(self.rows, try_gram=True)
        require_nonzero(factor)
        return factor

    @cached_property
    def solved(self) -> tuple[Factor, Floats]:
        """The optimum on the domain, and a factor with the accuracy of QR that it needs."""
        factor = Factor.of(self.rows) if self.factor.from_gram else self.factor
        return factor, minimise(factor, self.rows, self.domain, "fro")

    def certificate(self, selection: Selection, convex: bool = False) -> float:
        """No less than what ``certify`` finds, whose own factor has rounding and slack too."""
        ids, weights = selection
        vectors = joint_frame(self.rows, self.factor).vectors(ids) * np.sqrt(weights)[:, None]
        return certificate(vectors, convex) * self.factor.slack(factorisations=3)


def require_nonzero(factor: Factor) -> None:
    if factor.rank == 0:
        raise ValueError(
            "A is all zeros, or has zero weight, so every x fits equally well and no row matters"
        )


@dataclass(frozen=True)
class Method:
    """An entry of :data:`coreset.METHODS`.

    Attributes
    ----------
    name, guarantee : str
    sees_b : bool
        Whether the choice of rows depends on B.
    domains : str
        Where the guarantee holds: on "any" domain, on "shared" ones, on "one convex" domain that
        ``build`` is given, or "unconstrained".
    norms : tuple of str
        The norms in which it holds.
    exact : bool
        Whether the ratio is 1, to rounding.
    randomized : bool
        Whether the rows depend on ``rng``.
    """

    name: str
    guarantee: str
    _select: Callable[[Job, int], Selection] = field(repr=False)
    _: KW_ONLY
    sees_b: bool = True
    domains: Literal["any", "shared", "one convex", "unconstrained"] = "any"
    norms: tuple[Norm, ...] = ("fro", "spectral")
    exact: bool = False
    randomized: bool = False
    _least_size: Callable[[Job], int] = field(default=lambda job: 1, repr=False)
    _bound: Callable[[Job, int], float] | None = field(default=None, repr=False)
    #: The bound that the chosen rows prove, in place of the one known in advance.
    _achieved: Callable[[Job, Selection], float] | None = field(default=None, repr=False)
    #: Rows that meet an epsilon, for a method that can do with fewer than ``_bound`` asks.
    _select_within: Callable[[Job, float], Selection] | None = field(default=None, repr=False)
    _least_epsilon: float = field(default=0.0, repr=False)
    _default_rule: str = field(default="", repr=False)
    _picks_entries: bool = field(default=False, repr=False)

    @property
    def deterministic(self) -> bool:
        """Whether the method has a proven bound. One that has uses no randomness."""
        return self._bound is not None
