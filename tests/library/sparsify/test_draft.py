"""The draft's kernel against its definition, and the check that catches a bad draft."""

import numpy as np
import pytest
from problems import heavy_tailed

from coreset._sparsify import draft, lemmas
from coreset.sparsifiers import single_set_spectral


def test_a_block_of_a_draft_is_the_quotient_rule_between_fixed_barriers():
    V = np.random.default_rng(0).normal(size=(30, 4))
    G, barriers, steps = V[:9].T @ V[:9], np.array([-20.0, 90.0]), np.array([1.0, 2.0])
    ours = draft._take(draft._resolvents(G, barriers), steps, V, 6)

    def scores(rows):
        S = np.linalg.inv(G - barriers[:, None, None] * np.eye(4))
        return np.array(
            [np.diag(rows @ (s @ s / m - s) @ rows.T) for s, m in zip(S, moves, strict=True)]
        )

    gaps = np.linalg.eigvalsh(G) - barriers[:, None]
    moves = steps * np.sum(gaps**-2, axis=1)
    lower, upper = scores(V)
    competing = np.argsort(np.where(lower > 0, upper / lower, np.inf))[:11]
    for row, weight in zip(*ours, strict=True):
        lower, upper = scores(V[competing])
        best = np.argmin(np.where(lower > 0, upper / lower, np.inf))
        assert (row, weight) == (competing[best], pytest.approx(2 / (lower + upper)[best]))
        G = G + weight * np.outer(V[row], V[row])


def test_a_draft_that_ends_outside_the_barriers_is_discarded(monkeypatch):
    Y, take = heavy_tailed(1500, 48)[0], draft._take
    drafted = single_set_spectral(Y, 150)

    def last_block_too_heavy(resolvents, steps, vectors, count):
        rows, weights = take(resolvents, steps, vectors, count)
        return rows, weights * (1 if count == 12 else 1000)

    monkeypatch.setattr(draft, "_take", last_block_too_heavy)
    repaired = single_set_spectral(Y, 150)
    monkeypatch.setattr(lemmas, "suits_a_draft", lambda ell, r: False)
    assert drafted != repaired == single_set_spectral(Y, 150)
