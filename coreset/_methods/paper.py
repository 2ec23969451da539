"""The paper's six constructions: each is one sparsifier on one basis."""

from dataclasses import replace

from .. import bounds
from .._frame import Frame, design_frame, joint_frame, lifted_frame, residual_frame
from .._sparsify.lemmas import Sparsifier
from .._types import Selection
from .contract import Job, Method

#: Luck in the working set moves κ − 1 by a quarter. Where several are tried, they may take so many
#: steps times columns in all.
TRIED_WORK = 500_000


def barrier(job: Job, r: int) -> Selection:
    """Algorithm 1: Lemma 2 on a basis of [A, B]."""
    frame = joint_frame(job.rows, job.factor)
    tries = min(job.tries, TRIED_WORK // (r * frame.width)) if job.n > job.rows.n else 1
    if tries <= 1:
        return _sparsifier(job, frame, r).single_set()
    frames = (replace(frame, phase=turn / tries) for turn in range(tries))
    return min((_sparsifier(job, each, r).single_set() for each in frames), key=job.certificate)


def lifted(job: Job, r: int) -> Selection:
    """Section 3.2: Lemma 2 on a basis of [I⊗A, vec B]."""
    sparsifier = _sparsifier(job, lifted_frame(job.rows, job.factor), r)
    return replace(sparsifier, k=job.factor.rank * job.rows.omega).single_set()


def spectral(job: Job, r: int) -> Selection:
    """Algorithm 3: Lemma 10 on U and E."""
    return _sparsifier(job, joint_frame(job.rows, job.factor), r).dual_spectral()


def frobenius(job: Job, r: int) -> Selection:
    """Algorithm 4: Lemma 11 on U and E."""
    return _sparsifier(job, residual_frame(job.rows, job.factor), r).dual_frobenius()


def agnostic(job: Job, r: int) -> Selection:
    """Theorem 12: Lemma 10 on U and Iₙ."""
    return _sparsifier(job, design_frame(job.rows, job.factor), r).dual_identity()


def above_rank(job: Job) -> int:
    return job.factor.rank + 1


def _sparsifier(job: Job, frame: Frame, r: int) -> Sparsifier:
    return Sparsifier(frame, job.factor.rank, r, job.rule, job.search)


def _lifted_rank(job: Job) -> int:
    return lifted_frame(job.rows, job.factor).width


def _theorem_1(job: Job, ell: int, r: int) -> float:
    return bounds.convex(ell, r) if job.convex else bounds.barrier(ell, r)


BARRIER = Method(
    "barrier",
    "Theorem 1: 1 + O(√(ℓ/r)) on any domain; 1 + O(ℓ/r) on convex ones",
    barrier,
    _least_size=lambda job: job.factor.joint_rank + 1,
    _bound=lambda job, r: _theorem_1(job, job.factor.joint_rank, r),
    _default_rule="quotient",
)

MULTI_OBJECTIVE = replace(
    BARRIER,  # on the mean column of B
    name="multi_objective",
    guarantee="Theorem 4: 1 + O(√(k/r)) for one x shared by all responses",
    domains="shared",
    norms=("fro",),
)

LIFTED = Method(
    "lifted",
    "Section 3.2: 1 + O(√(kω/r)) on any domain, with r entries of B",
    lifted,
    norms=("fro",),
    _least_size=lambda job: _lifted_rank(job) + 1,
    _bound=lambda job, r: _theorem_1(job, _lifted_rank(job), r),
    _default_rule="quotient",
    _picks_entries=True,
)

SPECTRAL = Method(
    "spectral",
    "Theorem 6: 2 + O(√(ω/r) + ω/r + √(k/r)), unconstrained, spectral norm",
    spectral,
    domains="unconstrained",
    norms=("spectral",),
    _least_size=above_rank,
    _bound=lambda job, r: bounds.spectral(job.factor.rank, job.rows.omega, r),
    _least_epsilon=1.0,
    _default_rule="cross",
)

FROBENIUS = Method(
    "frobenius",
    "Theorem 7: 2 + O(√(k/r)), unconstrained, Frobenius norm",
    frobenius,
    domains="unconstrained",
    norms=("fro",),
    _least_size=above_rank,
    _bound=lambda job, r: bounds.frobenius(job.factor.rank, r),
    _least_epsilon=1.0,
    _default_rule="cross",
)

AGNOSTIC = Method(
    "agnostic",
    "Theorem 12: O(n/r) for every B, unconstrained",
    agnostic,
    sees_b=False,
    domains="unconstrained",
    _least_size=above_rank,
    _bound=lambda job, r: bounds.agnostic(job.factor.rank, job.rows.n, r),
    _least_epsilon=1.0,
    _default_rule="quotient",
)
