"""The randomized methods against their theory. Each check is shown to fail a wrong sampler."""

import itertools

import numpy as np
import pytest
import scipy.stats
from problems import basis, heavy_tailed

import coreset

A, b = heavy_tailed(8, 2, seed=3)
U = basis(A)
LEVERAGE = np.sum(U**2, axis=1)
RESIDUAL = np.abs(b - U @ (U.T @ b))
ACCEPT, REJECT = 1e-3, 1e-6  # p-values


def normalised(mass):
    return mass / mass.sum()


CHANCES = {
    "uniform": np.full(8, 1 / 8),
    "leverage": LEVERAGE / 2,
    "leverage_joint": np.sum(basis(A, b) ** 2, axis=1) / 3,
    "leverage_residual": sum(map(normalised, (LEVERAGE, LEVERAGE**0.5 * RESIDUAL, RESIDUAL**2)))
    / 3,
}


def samples(method, size, count, design=A, response=b):
    return [coreset.build(design, response, size, method, rng=seed) for seed in range(count)]


@pytest.mark.parametrize("method", CHANCES)
def test_independent_draws_follow_their_distribution(method, small_blocks):
    small_blocks(rows=3)  # draws span several blocks
    counts = np.zeros(8)
    for c in samples(method, 7, 400):
        draws = c.weights * 7 * CHANCES[method][c.indices]  # each draw weighs 1/(r·p)
        np.testing.assert_allclose(draws, draws.round())
        counts[c.indices] += draws.round()
    for name, chances in CHANCES.items():
        p_value = scipy.stats.chisquare(counts, 2800 * chances).pvalue
        assert p_value > ACCEPT if name == method else p_value < REJECT


def test_uniform_weights_are_unbiased_for_weighted_rows():
    w = np.array([0, 1, 2, 0, 3, 4, 0, 0])
    c = coreset.build(A, size=6, method="uniform", weights=w, rng=0)
    assert np.sum(c.weights / w[c.indices]) == pytest.approx(4)


def test_leverage_fast_estimates_the_leverages():
    design, _ = heavy_tailed(4000, 5)
    chances = np.sum(basis(design) ** 2, axis=1) / 5
    c = coreset.build(design, size=30, method="leverage_fast", rng=0)
    single = chances[c.indices] < 1e-3  # too unlikely to be drawn twice
    assert single.any()
    np.testing.assert_allclose((30 * c.weights * chances[c.indices])[single], 1, rtol=0.5)


def support_p_value(coresets, law):
    """How well the observed sets of rows fit ``law``; rare sets count as one."""
    common = [rows for rows, chance in law.items() if chance * len(coresets) >= 5]
    seen = [frozenset(c.indices.tolist()) for c in coresets]
    counts, chances = [seen.count(rows) for rows in common], [law[rows] for rows in common]
    counts.append(len(seen) - sum(counts))
    chances.append(1 - sum(chances))
    return scipy.stats.chisquare(counts, np.multiply(chances, len(seen))).pvalue


def law_of_supports(chance_of_sequence, size):
    law = {}
    for sequence in itertools.product(range(8), repeat=size):
        rows = frozenset(sequence)
        law[rows] = law.get(rows, 0) + chance_of_sequence(list(sequence))
    return {rows: chance / sum(law.values()) for rows, chance in law.items()}


def test_volume_follows_the_determinant_law():
    q = LEVERAGE / 2
    law = law_of_supports(lambda s: np.linalg.det(U[s].T / q[s] @ U[s]) * q[s].prod(), 3)
    assert support_p_value(samples("volume", 3, 1200), law) > ACCEPT
    assert support_p_value(samples("leverage", 3, 400), law) < REJECT


def test_volume_is_unbiased_where_leverage_is_not():
    design = np.array([[1.0, 0], [1, 1], [1, -2], [3, 1]])
    response = design @ [10, 10] + [4, -1, 2, 0]
    optimum = np.linalg.lstsq(design, response)[0]

    def p_value(method):
        X = [coreset.solve(design, response, c) for c in samples(method, 2, 800, design, response)]
        return scipy.stats.ttest_1samp(X, optimum).pvalue.min()

    assert p_value("volume") > ACCEPT
    assert p_value("leverage") < REJECT


def chen_price_path(sequence, size=3, k=2):
    """The chance of a sequence of draws, and its weights, from the published recurrence."""
    gamma = 1 / np.sqrt(1 + size / (1.5 * k))
    low, up, G = -2 * k / gamma, 2 * k / gamma, np.zeros((k, k))
    chance, weights, mean = 1.0, np.zeros(8), 0.0
    for i in sequence:
        if up - low >= 8 * k / gamma:
            chance /= 8  # the run has stopped, so every continuation is the same outcome
            continue
        M = np.linalg.inv(up * np.eye(k) - G) + np.linalg.inv(G - low * np.eye(k))
        s = np.sum(U @ M * U, axis=1)
        chance *= s[i] / s.sum()
        G, mean = G + gamma / s[i] * np.outer(U[i], U[i]), mean + gamma / s.sum()
        weights[i] += gamma / s[i]
        low, up = low + gamma / s.sum() / (1 + gamma), up + gamma / s.sum() / (1 - gamma)
    return chance, weights / mean


def test_chen_price_follows_its_recurrence():
    paths = [chen_price_path(s) for s in itertools.product(range(8), repeat=3)]
    law = {}
    for chance, weights in paths:
        rows = frozenset(np.flatnonzero(weights).tolist())
        law[rows] = law.get(rows, 0) + chance
    drawn, possible = samples("chen_price", 3, 1200), np.array([weights for _, weights in paths])
    for c in drawn[:50]:
        assert np.abs(possible - np.bincount(c.indices, c.weights, 8)).max(axis=1).min() < 1e-9
    assert support_p_value(drawn, law) > ACCEPT
    assert support_p_value(samples("uniform", 3, 400), law) < REJECT


def test_chen_price_pulls_towards_neglected_directions():
    """On orthogonal groups of rows its counts are a one-dimensional chain, worked out exactly."""
    design = np.repeat(np.eye(2), 500, axis=0)
    size, gamma = 12, 1 / np.sqrt(5)
    states, law = [(1.0, 0, np.zeros(2), -4 / gamma, 4 / gamma)], np.zeros(size + 1)
    for step in range(size):
        following = []
        for chance, first, G, low, up in states:
            s = 1 / (up - G) + 1 / (G - low)
            low, up = low + gamma / s.sum() / (1 + gamma), up + gamma / s.sum() / (1 - gamma)
            for j in (0, 1):
                share, count = chance * s[j] / s.sum(), first + (j == 0)
                if up - low >= 16 / gamma or step == size - 1:
                    law[count] += share
                else:
                    following.append((share, count, G + np.eye(2)[j] * gamma / s, low, up))
        states = following
    variance = law @ np.arange(size + 1) ** 2 - (law @ np.arange(size + 1)) ** 2

    def p_value(method, runs):
        counts = [np.sum(c.indices < 500) for c in samples(method, size, runs, design, None)]
        statistic, law = (runs - 1) * np.var(counts, ddof=1) / variance, scipy.stats.chi2(runs - 1)
        return 2 * min(law.cdf(statistic), law.sf(statistic))

    assert p_value("chen_price", 1500) > ACCEPT
    assert p_value("leverage", 600) < REJECT  # and so all the more with 1500


def test_chen_price_uses_most_of_its_size():
    design, response = heavy_tailed(20_000, 5)
    design /= np.linalg.norm(design, axis=1, keepdims=True)
    for c in samples("chen_price", 100, 5, design, response):
        assert 85 <= len(c) <= 100
